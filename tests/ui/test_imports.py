"""Libraries that one of the server's threads imports while another draws."""

import subprocess
import sys
from pathlib import Path

# pandas is held half imported until the figure is drawn, or until the drawing waits for it.
RACE = """
import sys, threading, time
from mmulb.plots import plot_precedence
from mmulb.saving.samples import load_sample

half_way, drawn = threading.Event(), threading.Event()

def is_waiting():
    frame = sys._current_frames()[threading.main_thread().ident]
    return frame.f_code.co_name == "acquire" and frame.f_locals["self"].name == "pandas"

def hold(event, arguments):
    if event == "import" and arguments[0].startswith("pandas.") and not half_way.is_set():
        half_way.set()
        while not (drawn.wait(0.01) or is_waiting()):
            pass

assert "pandas" not in sys.modules
sys.addaudithook(hold)
threading.Thread(target=__import__, args=["pandas"]).start()
half_way.wait()
try:
    plot_precedence(load_sample("office-chair")).to_json()
finally:
    drawn.set()
"""


def run(script, *arguments):
    command = [sys.executable, "-c", script, *arguments]
    return subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, check=False)


def test_a_figure_is_drawn_while_another_thread_imports_pandas():
    assert run(RACE).stderr == ""


def test_the_first_page_does_without_the_slow_libraries():
    script = """
import sys
from streamlit.testing.v1 import AppTest
from mmulb.ui.common import warmup

warmup.begin = lambda: None
page = AppTest.from_file("app.py", default_timeout=240).run()
print(page.title[0].value, sorted({"pandas", "pyarrow", "networkx", "numba"} & set(sys.modules)))
"""
    assert run(script).stdout.splitlines() == ["Office chair []"]

"""Other people's machines: an empty or damaged compile cache, an old Python, a platform without Numba."""

import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from mmulb import InfeasibleError, Rules
from mmulb.cold_start import precompile
from mmulb.cold_start.child import start_module
from mmulb.cold_start.uncompiled import solve_uncompiled
from tests.lines import jackson

ROOT = Path(__file__).parents[1]
KERNEL = """
from mmulb.runtime.compiled import NotCompiledError, from_cache_only, kernel

@kernel
def double(number):
    return 2 * number

try:
    with from_cache_only():
        print("cached", double(2))
except NotCompiledError:
    print("compiled", double(2))
"""


def test_a_first_answer_needs_no_compiling(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    result = solve_uncompiled(jackson(), stop=threading.Event())
    assert result.instance == jackson()
    assert result.recommended.feasible
    assert list(tmp_path.rglob("*.nbi")) == []


def test_a_first_answer_says_what_is_impossible_and_can_be_stopped():
    stop = threading.Event()
    with pytest.raises(InfeasibleError, match="together"):
        solve_uncompiled(jackson(rules=Rules(together=[[1, 4]])), stop=stop)
    stop.set()
    assert solve_uncompiled(jackson(), stop=stop) is None


def test_a_damaged_cache_is_compiled_again(tmp_path):
    (tmp_path / "doubling.py").write_text(KERNEL)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(ROOT)}

    def run():
        return subprocess.check_output([sys.executable, "doubling.py"], cwd=tmp_path, env=environment).split()

    assert run() == [b"compiled", b"4"]
    for pattern in ("*.nbi", "*.nbc"):
        [file] = tmp_path.rglob(pattern)
        file.write_bytes(b"")
        assert run() == [b"compiled", b"4"]
    assert run() == [b"cached", b"4"]


@pytest.mark.parametrize(
    ("system", "machine", "wanted"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True)],
)
def test_numba_is_required_only_where_it_has_wheels(system, machine, wanted):
    [line] = [line for line in (ROOT / "requirements.txt").read_text().splitlines() if line[:5] == "numba"]
    assert Requirement(line).marker.evaluate({"sys_platform": system, "platform_machine": machine}) == wanted


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_an_old_python_is_refused_and_its_environment_replaced(tmp_path):
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    old, new = tmp_path / ".venv/bin/python", tmp_path / "new-python"
    old.parent.mkdir(parents=True)
    for path, script in ((old, "exit 1"), (new, 'echo "new $@"')):
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)

    def setup(python):
        return subprocess.run(["make", f"PYTHON={python}"], cwd=tmp_path, capture_output=True, text=True)

    assert "needs Python 3.11 or later" in setup(old).stderr
    assert "new -m venv --clear .venv" in setup(new).stdout


def test_a_child_that_takes_too_long_to_compile_is_ended(tmp_path, monkeypatch):
    children = []

    def start(*arguments, **options):
        children.append(start_module(*arguments, **options))
        return children[0]

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(precompile, "LONGEST_COMPILE_SECONDS", 0.01)
    monkeypatch.setattr(precompile, "start_module", start)
    precompile.compile_in_child()
    assert children[0].returncode not in (None, 0)
    assert children[0].stdin is None

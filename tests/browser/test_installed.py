"""An installed copy, used from outside the checkout. `.ci/check-wheel` makes one and runs these."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from mmulb.saving.samples import SAMPLES, load_sample
from tests.browser import serving

PROGRAM = os.environ.get("MMULB_INSTALLED", "")
pytestmark = pytest.mark.skipif(not PROGRAM, reason="Run by .ci/check-wheel, which installs a copy.")


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    # The command's test compiles a small search. Compiling them all again would take minutes.
    folder, uncompiled = tmp_path_factory.mktemp("elsewhere"), {"NUMBA_DISABLE_JIT": "1"}
    with serving.serve(program=[PROGRAM, "app"], folder=folder, environment=uncompiled) as running:
        yield running
    assert running.process.returncode == 0, "it did not stop cleanly when terminated"


def test_the_command_solves_a_table_and_writes_a_report(tmp_path):
    (tmp_path / "line.csv").write_text("task,time,predecessors\na,4,\nb,5,a\nc,4,b\n")
    command = [PROGRAM, "solve", "line.csv", "--cycle-time", "8", "--algorithm", "nsga2"]
    command += ["--json", "--output", "report.html"]
    result = json.loads(subprocess.check_output(command, cwd=tmp_path))
    assert result["balances"][0]["stations"][0] == {"front": ["a"], "back": ["c"]}
    assert "Operator 2" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_copy_has_every_file_of_the_package_and_the_app():
    (package,) = Path(PROGRAM).parents[1].glob("lib/*/site-packages/mmulb")
    places = {
        "mmulb": package,
        **{name: package / "_app" / name for name in ("pages", "sample_instances", ".streamlit")},
    }
    missing = [
        file
        for name, place in places.items()
        for file in (serving.ROOT / name).rglob("*.*")
        if file.suffix != ".pyc" and not (place / file.relative_to(serving.ROOT / name)).exists()
    ]
    assert missing == []


def test_every_page_is_served_with_the_samples(visitor):
    for path in ("/what_if", "/explore", "/run", "/"):
        visitor.open(path)
        expect(visitor.page.get_by_test_id("stTopNavLink").filter(has_text="What if").first).to_be_visible()
    name = "paper-example"
    visitor.choose(visitor.keyed("sample"), SAMPLES[name])
    expect(visitor.page.locator("h1")).to_have_text(load_sample(name).name)
    visitor.balance()
    assert visitor.stations().keys() == load_sample(name).index.keys()
    expect(visitor.page.get_by_text("The solver runs uncompiled")).to_be_visible()

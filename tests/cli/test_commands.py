"""The command line, run as a user runs it."""

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import pytest
from typer.testing import CliRunner

import mmulb
from mmulb.cli import program
from mmulb.saving.documents import result_from_document
from tests.lines import jackson
from tests.reading.fan import as_csv, mixed, plain

ROOT = Path(__file__).parents[2]
QUICK = ("--iterations", 2, "--algorithm", "nsga2", "--setting", "population=10")


@pytest.fixture
def run(command):
    """The status, output and errors of a command, in a folder that holds three small lines."""
    mmulb.write(jackson(), "jackson.json")
    Path("fan.csv").write_bytes(as_csv(mixed()))
    Path("bad.csv").write_bytes(as_csv(plain(times=[-1] * 12)))
    return command


def test_inspect_shows_roles_and_warns_on_standard_error(run):
    status, out, err = run("inspect", "fan.csv")
    assert status == 0
    assert "headers in row 1" in out
    assert "12 tasks, 13 precedence links" in out
    assert err.startswith("fan.csv: warning: No demand")


def test_options_change_the_line(run):
    options = (
        "--cycle-time 50 --layout straight --column Wall=ignore --demand Desk=3 --together 1,2 --apart 3,4"
    )
    options += " --apart 5,6 --allow 1=1,3-5 --peak-limit 1.2 --crossover-time 2"
    document = json.loads(run("inspect", "fan.csv", "--json", *options.split())[1])
    assert (document["cycle_time"], document["layout"]) == (50, "straight")
    assert document["models"] == [{"name": "Desk", "demand": 3}, {"name": "Floor", "demand": 1}]
    assert document["rules"] == {
        "together": [["1", "2"]],
        "apart": [["3", "4"], ["5", "6"]],
        "allowed_stations": {"1": [1, 3, 4, 5]},
        "peak_limit": 1.2,
        "crossover_time": 2,
    }


def test_pasted_text_comes_from_standard_input():
    done = CliRunner().invoke(program, ["inspect", "-", "--json"], input=as_csv(plain(), "\t"))
    assert len(json.loads(done.stdout)["tasks"]) == 12


def test_solve_says_what_is_proven_and_who_does_what(run):
    status, out, _ = run("solve", "jackson.json")
    assert status == 0
    assert "needs at least 5 operators: that is proven" in out
    assert "Recommended:" in out
    assert "Tasks in order" in out
    assert "of the demand" not in out


def test_todays_line_is_rated_beside_the_result(run):
    mmulb.write(jackson(current_stations={str(task): 1 + task // 4 for task in range(1, 12)}), "today.json")
    out = run("solve", "today.json", *QUICK)[1]
    assert out.partition("Today:")[2].startswith(" 3 operators")
    assert "over the cycle time" in out


def test_a_mixed_line_is_told_what_it_really_makes(run):
    out = run("solve", ROOT / "sample_instances/office-chair.json", "--iterations", 50)[1]
    assert "In one-piece flow this line makes" in out
    assert "`mmulb plan`" in out


@pytest.mark.parametrize("words", ["solve -o out.xlsx", "compare --seeds 1 -o out.csv"])
def test_the_file_is_saved_though_the_reader_of_the_output_has_left(run, words, monkeypatch):
    def closed(*_):
        raise BrokenPipeError

    monkeypatch.setattr("mmulb.cli.paragraphs.show", closed)
    with suppress(BrokenPipeError):
        run(*words.split(), "jackson.json", *QUICK)
    assert Path(words.split()[-1]).stat().st_size > 100


def test_the_answer_is_printed_though_it_cannot_be_saved(run):
    Path("taken.json").mkdir()
    status, out, err = run("solve", "jackson.json", "-o", "taken.json", *QUICK)
    assert (status, "Recommended:" in out, "Cannot write" in err, "Saved" in err) == (2, True, True, False)


def test_a_bad_file_does_not_lose_the_others(run):
    status, out, err = run(
        "solve", "jackson.json", "bad.csv", "missing.csv", "jackson.json", "--json", *QUICK
    )
    assert status == 2
    assert [result_from_document(json.loads(line)).algorithm for line in out.splitlines()] == ["nsga2"] * 2
    assert "bad.csv: error: In row 2" in err
    assert "missing.csv: error: Cannot open" in err


def test_a_file_may_ask_for_stations_in_place_of_a_cycle_time(run):
    Path("two.alb").write_text("<number of stations>\n2\n<task times>\n1 4\n2 5\n3 3\n<end>")
    assert json.loads(run("solve", "two.alb", "--json")[1])["instance"]["cycle_time"] == 7


@pytest.mark.parametrize("name", ["out.json", "out.xlsx"])
def test_a_saved_result_reopens(run, name):
    printed = json.loads(run("solve", "jackson.json", "--json", "--output", name, *QUICK)[1])
    assert mmulb.read_result(name) == result_from_document(printed)
    assert "Recommended:" in run("inspect", name)[1].replace("Chosen:", "Recommended:")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve fan.csv", "--cycle-time"),
        ("solve fan.csv --cycle-time 20", "shortest cycle time that works"),
        ("solve fan.csv --cycle-time 20", "add --share-long-tasks"),
        ("solve jackson.json --cycle-time 9 --stations 3", "not both"),
        ("solve jackson.json --algorithm magic", "no algorithm"),
        ("solve jackson.json --time-limit -1", "time limit"),
        ("solve jackson.json --setting oops", "NAME=VALUE"),
        ("solve jackson.json --together 1,99", "unknown task 99"),
        ("solve jackson.json --allow 1=first", "station numbers"),
        ("solve jackson.json --allow 1=5-3", "station numbers"),
        ("solve jackson.json --demand Z=1", "unknown model Z"),
        ("solve jackson.json --output out.pdf", ".xlsx"),
        ("solve jackson.json --output jackson.json", "overwrite"),
        ("solve jackson.json --output nowhere/out.json", "no folder"),
        ("solve jackson.json fan.csv --output out.json", "one file"),
        ("compare jackson.json --output out.xlsx", ".csv"),
    ],
)
def test_bad_input_gives_status_2_and_a_message(run, words, message):
    status, out, err = run(*words.split())
    assert (status, out) == (2, "")
    assert message in err


def test_ctrl_c_prints_the_best_so_far(run, monkeypatch):
    solve, once = mmulb.solve, threading.Lock()

    def interrupt(progress):
        if progress.points and once.acquire(blocking=False):
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(
        mmulb, "solve", lambda line, **options: solve(line, **options | {"on_progress": interrupt})
    )
    status, out, err = run(
        "solve", "jackson.json", "jackson.json", "--json", "--algorithm", "coin", "--iterations", 10**7
    )
    assert (status, len(out.splitlines())) == (130, 1)
    assert result_from_document(json.loads(out)).balances
    assert "Stopped" in err


def test_compare_runs_each_algorithm_with_each_seed(run):
    words = ("compare", "jackson.json", "--algorithm", "coin,nsga2", "--seeds", 2, "--iterations", 2)
    runs = json.loads(
        run(*words, "--json", "--jobs", 2, "--setting", "population=10", "--output", "runs.csv")[1]
    )["runs"]
    assert [(r["algorithm"], r["seed"]) for r in runs] == [
        ("coin", 1),
        ("coin", 2),
        ("nsga2", 1),
        ("nsga2", 2),
    ]
    assert len(Path("runs.csv").read_text().splitlines()) == 5
    assert "Hypervolume" in run(*words)[1]


def test_the_module_runs_on_a_console_without_the_names_alphabet(tmp_path):
    path = tmp_path / "thai.csv"
    path.write_text("Task,Name,Time\n1,ประกอบ\x1b[2J,4", encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    out = subprocess.check_output([sys.executable, "-m", "mmulb", "inspect", path], cwd=ROOT, env=environment)
    assert rb"\u0e1b" in out
    assert b"\x1b" not in out

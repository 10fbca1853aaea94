import json
from pathlib import Path

import pytest

import mmulb
from mmulb.saving.samples import sample_folder
from tests.flow.small_lines import worked_example
from tests.flow.test_cases import CASES


@pytest.fixture
def saved(tmp_path):
    mmulb.write(worked_example(10), tmp_path / "balance.xlsx")
    return "balance.xlsx"


def planned(command, *words):
    status, output, errors = command("plan", *words, "--json", "--iterations", 30)
    assert status == 0, errors
    document = json.loads(output)
    return document, document["plans"][document["recommended"]]


def test_it_answers_in_words_for_the_saved_balance(command, saved):
    status, output, _ = command("plan", saved, "--iterations", 30, "--cycle-time", 10.1)
    assert status == 0 and "Saved balance" in output
    for part in (
        "In one-piece flow this line makes",
        "Assumes fixed task times",
        "Launch over and over",
        "Starved",
    ):
        assert part in output


def test_it_starts_from_todays_line_or_else_from_a_search(command):
    espresso = sample_folder() / "espresso-machine.json"
    today = mmulb.evaluate(mmulb.read(espresso))
    _, best = planned(command, espresso)
    assert [mmulb.Station(**station) for station in best["stations"]] == list(today.stations)
    document, best = planned(command, sample_folder() / "office-chair.json")
    assert document["format"] == "mmulb-plan" and best["meets_demand"] and len(best["stations"]) == 4


def test_options_reach_the_search_and_the_file_reopens(command, saved):
    options = "--sequence", "A,A,B,B,C", "--max-spare", 1, "--variation", 0.1, "-o", "plan.json"
    document, best = planned(command, saved, *options)
    assert best["sequence"] == list("AABBC") and sum(best["spare"]) <= 1
    assert best["varied"]["mean"] > best["real_cycle_time"] and not best["meets_demand"]
    assert json.loads(Path("plan.json").read_bytes()) == document
    assert mmulb.understand("plan.json").balance.launch == (tuple("AABBC"), tuple(best["spare"]), 0.1)


def test_it_says_when_nothing_meets_the_demand_and_what_moves_cost(command, saved):
    _, output, _ = command("plan", saved, "--max-spare", 0, "--iterations", 10)
    assert "No plan was found that meets the demand" in output and "--move-tasks, or more operators" in output
    _, output, errors = command("plan", saved, "--max-spare", 0, "--iterations", 60, "--move-tasks")
    assert "With tasks moved" in output and "change operator" in output and "takes no time" in errors


def test_a_wrong_sequence_is_refused(command, saved):
    status, output, errors = command("plan", saved, "--sequence", "A,B")
    assert (status, output) == (2, "") and "lacks C" in errors


def test_it_chooses_the_balance_of_a_fresh_line_or_a_saved_front(command):
    fresh = CASES / "machine-never-meets.json"
    result = mmulb.solve(mmulb.read(fresh), iterations=5)
    mmulb.write(result, "front.json")
    mmulb.write(result, "picked.json", chosen=0)
    for words, operators in (([fresh], 2), (["front.json"], 2), (["picked.json"], 1)):
        assert len(planned(command, *words)[1]["stations"]) == operators
    _, output, _ = command("plan", "picked.json", "--choose", "--iterations", 30)
    assert "With 1 operator, no plan was found that meets the demand" in output and "114%" in output

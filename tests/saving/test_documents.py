"""The instance and result documents, and what is believed of a saved result."""

import dataclasses
import json
from pathlib import Path

import pytest

import mmulb
from mmulb import InputError, Result, Rules
from mmulb.opening import understand
from mmulb.saving.documents import (
    instance_from_document,
    instance_to_document,
    result_from_document,
    result_to_document,
)
from tests.balances import result_of
from tests.lines import jackson, line

SAVED = Path(__file__).parent / "saved"


def proven():
    """The chain keeps the two short tasks apart, which their times alone do not show."""
    instance = line([4, 8, 4], [(1, 2), (2, 3)], 10, layout="straight")
    balances = (mmulb.evaluate(instance, [["1"], ["2"], ["3"]]),)
    facts = {"algorithm": "beam", "seed": 7, "seconds": 0.25, "evaluations": 40}
    return Result(
        instance=instance, balances=balances, lower_bound=3, front_proven=True, cycle_time_bound=8, **facts
    )


def reading_of(document):
    return understand(json.dumps(document).encode())


def test_an_instance_keeps_every_field():
    rules = Rules(
        together=[["2", "6"]],
        apart=[["1", "4"]],
        allowed_stations={"1": [1, 2]},
        peak_limit=1.1,
        crossover_time=0.5,
    )
    instance = jackson(name="Fan", time_unit="s", layout="straight", rules=rules, current_stations={"1": 2})
    assert reading_of(instance_to_document(instance)).instance == instance


def test_a_result_reopens_whole_and_says_whose_claim_its_proofs_are():
    reading = reading_of(result_to_document(proven(), chosen=0))
    assert (reading.result, reading.chosen, reading.warnings) == (proven(), 0, ())
    assert "file's own claim" in reading.notes[0]


def test_files_of_version_1_still_open():
    assert mmulb.read_result(SAVED / "result-1.json") == proven()
    assert mmulb.read(SAVED / "instance-1.json").rules.together == (("2", "6"),)


def test_figures_are_worked_out_again():
    document = result_to_document(proven())
    document["balances"][0] |= {"groups": 1, "smoothness": 9}
    assert result_from_document(document).balances[0].point == proven().balances[0].point


@pytest.mark.parametrize(
    "edit",
    [
        lambda document: document["instance"].update(cycle_time=12),
        lambda document: document["instance"]["tasks"][0]["times"].update(A=2),
        lambda document: document.update(lower_bound=4),
        lambda document: document.update(cycle_time_bound=10),
        lambda document: document.pop("checksum"),
    ],
)
def test_an_edit_drops_the_proofs_and_says_so(edit):
    document = result_to_document(proven())
    edit(document)
    reading = reading_of(document)
    result = reading.result
    assert (result.lower_bound, result.front_proven, result.cycle_time_bound) == (2, False, None)
    assert "proofs are dropped" in reading.warnings[0]


def test_renaming_keeps_the_proofs():
    document = result_to_document(proven())
    document["instance"]["tasks"][0]["name"] = "Place base"
    assert result_from_document(document).stations_proven


def test_another_cycle_time_leaves_the_result_behind():
    reading = understand(SAVED / "result-1.json", cycle_time=12)
    assert (reading.instance.cycle_time, reading.result) == (12, None)


def test_an_infeasible_balance_is_refused():
    document = result_to_document(proven())
    document["balances"][0]["stations"] = [{"front": ["1", "2"]}, {"front": ["3"]}]
    with pytest.raises(InputError, match=r"balance 1 is not feasible.*load of 12"):
        result_from_document(document)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "newer mmulb"),
        ({"format": "mmulb-result"}, "format"),
        ({"cycle_time": "soon"}, "'cycle_time'"),
        ({"cycletime": 5}, "Did you mean 'cycle_time'"),
        ({"rules": {"nearby": []}}, "'nearby'"),
        ({"rules": {"together": ["1", "2"]}}, "list of lists"),
        ({"tasks": [{"id": "1"}]}, "'times' is missing from task 1"),
        ({"models": "A"}, "must be a list"),
    ],
)
def test_a_malformed_document_names_its_field(change, message):
    with pytest.raises(InputError, match=message):
        instance_from_document(instance_to_document(jackson()) | change)


def test_an_instance_is_not_a_result():
    with pytest.raises(InputError, match="no result"):
        mmulb.read_result(SAVED / "instance-1.json")


def test_the_proofs_do_not_depend_on_how_a_release_sorts_or_rates_balances(monkeypatch):
    result = dataclasses.replace(result_of(jackson()), front_proven=True)
    document = result_to_document(result)
    monkeypatch.setattr("mmulb.saving.documents.fronts_of", lambda balances: tuple(balances[:1]))
    assert len(result.balances) > 1
    assert result_from_document(document).front_proven


def test_scenarios_opened_as_a_line_say_where_they_open():
    assert "mmulb scenarios" in understand(SAVED / "scenarios-1.json").problems[0]


def test_a_correction_that_does_not_apply_gets_a_warning():
    assert "not a table" in understand(SAVED / "instance-1.json", sheet="Line 2").warnings[0]

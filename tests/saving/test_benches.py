"""A line's benches survive every format, and a planner can edit them in a workbook."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import mmulb
from mmulb import Bench, Cell, InputError
from mmulb.saving.documents import instance_from_document, instance_to_document, result_from_document
from mmulb.saving.link import from_link, to_link
from mmulb.saving.scenarios import read_scenarios, to_scenario_file
from mmulb.saving.write import to_file
from mmulb.ui.common.unfinished_line import Draft
from tests.lines import line
from tests.saving.test_workbook import after_edit

FREE = line([4, 5, 6, 3], [(1, 4)], 20, time_unit="s")
BENCHES = [Bench(["3", "1"], 1.2, "=Press, <b>"), Bench(["4"], 0), Bench(["2"], 0.6, "7")]
MEASURED = FREE.replace(cell=Cell(BENCHES, aisle=2, walk_per_metre=0.8, bend=1))
UNMEASURED = FREE.replace(cell=Cell([["2"], ["1", "4"], ["3"]]))


@pytest.mark.parametrize("given", [MEASURED, UNMEASURED])
@pytest.mark.parametrize("suffix", ["json", "xlsx", "csv"])
def test_benches_come_back_from_a_file(given, suffix, tmp_path):
    mmulb.write(given, tmp_path / f"line.{suffix}")
    assert mmulb.read(tmp_path / f"line.{suffix}").cell == given.cell


def test_benches_come_back_from_a_link_a_scenario_and_the_browser():
    balance = mmulb.solve(MEASURED).recommended
    assert from_link(to_link(balance)) == (MEASURED, balance)
    assert read_scenarios(to_scenario_file({"Now": balance})) == {"Now": balance}
    stored = json.loads(json.dumps(Draft.of(MEASURED).document))
    assert Draft.from_document(stored).to_instance() == MEASURED


def test_only_a_line_with_benches_needs_the_third_version():
    assert [instance_to_document(each)["version"] for each in (FREE, UNMEASURED)] == [1, 3]


def test_the_saved_example_keeps_its_benches_and_its_proofs():
    result = mmulb.read_result(Path(__file__).parent / "saved/result-3-cell.json")
    assert result.instance.cell == MEASURED.cell and result.front_proven


def test_a_proof_does_not_outlast_a_change_to_the_benches():
    document = json.loads(to_file(mmulb.solve(MEASURED), "result.json"))
    assert result_from_document(document).front_proven
    document["instance"]["cell"]["aisle"] = 1
    assert not result_from_document(document).front_proven


def test_a_misspelt_measure_is_not_lost():
    document = instance_to_document(UNMEASURED)
    document["cell"]["walk_per_meter"] = 0.9
    with pytest.raises(InputError, match="Did you mean 'walk_per_metre'"):
        instance_from_document(document)


@pytest.mark.parametrize("given", [MEASURED, UNMEASURED])
def test_the_visible_sheets_hold_the_benches(given):
    assert after_edit(given, Line_B4=30).instance == given.replace(cycle_time=30)


def test_a_planner_edits_the_benches_in_a_workbook():
    edited = after_edit(MEASURED, Benches_A2="1", Benches_A4="2, 3", Benches_C3=0.4, Line_B7=1).instance
    benches = [replace(BENCHES[0], tasks=["1"]), Bench(["4"], 0.4), Bench(["2", "3"], 0.6, "7")]
    assert edited.cell == MEASURED.cell.replace(benches=benches, aisle=1)


def test_a_workbook_whose_benches_lose_a_task_says_so():
    with pytest.raises(InputError, match="Task 3 is on no bench"):
        after_edit(MEASURED, Benches_A2="1").require_instance()


def test_a_workbook_without_its_benches_opens_free_and_says_so():
    reading = after_edit(MEASURED, lambda book: book.remove(book["Benches"]))
    assert reading.instance == FREE and "no benches" in reading.warnings[0]


def test_a_row_added_to_a_saved_table_gets_a_bench():
    table = to_file(MEASURED, "line.csv") + b"5,,2,4,,,,,,,\r\n"
    assert mmulb.read(table).cell.order == tuple("31452")
    assert mmulb.read(table, columns={"Bench": "ignore"}).cell is None

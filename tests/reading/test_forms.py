"""The example files in forms/: one made-up line saved in many ways, with the expected readings."""

import json
from pathlib import Path

import pytest

from mmulb.opening import understand

FORMS = Path(__file__).parent / "forms"
CASES = json.loads((FORMS / "reference.json").read_text(encoding="utf-8"))


def cases(*, bad):
    chosen = [case for case in CASES if ("error_names" in case) == bad]
    return pytest.mark.parametrize("case", chosen, ids=[case["file"] for case in chosen])


@cases(bad=False)
def test_a_good_form_gives_the_expected_line(case):
    line = understand(FORMS / case["file"]).require_instance()
    assert {t.id: [t.times[m.name] for m in line.models] for t in line.tasks} == case["times"]
    assert set(line.arcs) == set(map(tuple, case["arcs"]))
    if "demands" in case:
        assert [model.demand for model in line.models] == case["demands"]
    if "label" in case:
        assert line.tasks[0].name == case["label"]


@cases(bad=True)
def test_a_bad_form_is_refused_with_cause_and_place(case):
    message = "\n".join(understand(FORMS / case["file"]).problems).lower()
    assert [word for word in case["error_names"] if word not in message] == []


@pytest.mark.parametrize(
    "name",
    [
        "clean.csv",
        "models-with-demand-row.csv",
        "models-on-sheets.xlsx",
        "plant-workbook.xlsx",
        "from-to-sheet.xlsx",
        "unicode-text.txt",
        "successors.csv",
        "letters-any-order.csv",
        "ids-stay-text.csv",
    ],
)
def test_a_clear_form_needs_no_warning(name):
    assert understand(FORMS / name).warnings == ()


@pytest.mark.parametrize(
    ("name", "word"),
    [
        ("list-became-number.xlsx", "2.4"),
        ("unquoted-list-last.csv", "row 7"),
        ("german-excel.csv", "cp1252"),
        ("other-number-columns.csv", "the deviation from 'std_dev'"),
    ],
)
def test_a_repair_is_reported(name, word):
    assert any(word in warning for warning in understand(FORMS / name).warnings)


def test_a_reading_says_where_the_table_is_and_what_each_column_does():
    reading = understand(FORMS / "plant-workbook.xlsx")
    assert (reading.sheets, reading.sheet, reading.header_row) == (("Lists", "Line 2"), "Line 2", 5)
    roles = [(column.letter, column.role) for column in reading.columns]
    assert roles == [("B", "id"), ("C", "name"), ("D", "time"), ("E", "predecessors")]

import dataclasses
import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mmulb import Model, Rules, evaluate
from mmulb.generate import generate
from mmulb.opening import understand
from mmulb.saving.samples import load_sample
from mmulb.saving.workbook import to_workbook
from tests.awkward import NAMES, awkward_line, lines, typed_texts
from tests.balances import greedy, result_of

CHAIR = load_sample("office-chair").replace(rules=Rules())
RESULT = dataclasses.replace(result_of(CHAIR, 30), front_proven=True)


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def after_edit(subject, change=None, **cells):
    """Set cells given as Sheet_A1=value in another program, and upload the file."""
    book, out = opened(to_workbook(subject)), io.BytesIO()
    for place, value in cells.items():
        sheet, cell = place.split("_")
        book[sheet][cell] = value
    if change:
        change(book)
    book.save(out)
    return understand(out.getvalue())


@settings(derandomize=True, deadline=None, max_examples=20)
@given(lines())
def test_any_line_comes_back_exactly(line):
    reading = understand(to_workbook(line))
    assert (reading.instance, reading.warnings, reading.notes) == (line, (), ())


@settings(derandomize=True, deadline=None, max_examples=20)
@given(lines(typed_texts, st.integers(0, 90)))
def test_the_visible_sheets_alone_hold_the_whole_line(line):
    assert after_edit(line, Line_B4=777).instance == line.replace(cycle_time=777)


def test_a_result_comes_back_with_its_proofs_and_its_chosen_balance():
    reading = understand(to_workbook(RESULT, chosen=2))
    assert (reading.result, reading.chosen, reading.warnings) == (RESULT, 2, ())


def test_saving_it_again_in_another_program_changes_nothing():
    reading = after_edit(RESULT)
    assert (reading.result, reading.warnings) == (RESULT, ())


def test_the_sheets_show_the_chosen_balance():
    balance, book = RESULT.balances[1], opened(to_workbook(RESULT, chosen=1))
    stations = [f"Operator {number}" for number in range(1, len(balance.stations) + 1)]
    visible = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert visible == ["Summary", "Launch", *stations, "Loads", "Front", "Tasks", "Models", "Line", "Rules"]
    for name, number in zip(stations, balance.flow_order, strict=True):
        *rows, total = (row for row in book[name].iter_rows(min_row=9, values_only=True) if row[2])
        assert tuple(row[1] for row in rows if isinstance(row[0], int)) == balance.stations[number - 1].tasks
        assert sum(row[3] or 0 for row in rows) == pytest.approx(balance.loads[number - 1]) == total[3]
    loads = [balance.model_loads["Executive"][number - 1] for number in balance.flow_order]
    assert [cell.value for cell in book["Loads"]["F"][1:]] == loads
    assert len(book["Loads"]._charts[0].series) == len(CHAIR.models)
    assert book["Front"].max_row == len(RESULT.balances) + 1
    assert book["Front"]["H3"].value.startswith("chosen")


def test_many_stations_share_a_sheet_with_a_printed_page_each():
    balance = greedy(generate(150).replace(cycle_time=45))
    assert len(opened(to_workbook(balance))["Operators"].row_breaks.brk) == len(balance.stations) - 1 > 50


def test_names_are_text_and_never_formulas():
    book = opened(to_workbook(greedy(awkward_line())))
    assert [cell.value for cell in book["Tasks"]["B"][1:]] == NAMES
    assert not any(cell.data_type == "f" or cell.hyperlink for sheet in book for row in sheet for cell in row)


def test_a_new_name_keeps_every_balance_and_proof():
    reading = after_edit(RESULT, Tasks_B2="Lay out base")
    assert reading.instance.task("1").name == "Lay out base"
    assert [b.stations for b in reading.result.balances] == [b.stations for b in RESULT.balances]
    assert reading.result.front_proven


def test_a_new_time_is_honoured_and_ends_the_proofs():
    reading = after_edit(RESULT, Tasks_E2="8,5 s")
    assert reading.instance.task("1").times["Basic"] == 8.5
    assert reading.result.instance == reading.instance
    assert not reading.result.front_proven
    assert "edited after it was solved" in reading.warnings[0]


def test_a_new_task_joins_the_saved_balances():
    reading = after_edit(RESULT, lambda book: book["Tasks"].append([20, "Ship", "18; 19", 4, 5, None, 6]))
    assert reading.instance.task("20").predecessors == ("18", "19")
    assert (reading.instance.current_stations, reading.balance.new_tasks) == ({"20": 4}, ("20",))
    assert reading.result.balances and all(balance.feasible for balance in reading.result.balances)


def test_new_models_and_rules_are_honoured():
    def change(book):
        book["Models"].append(["Stool", 15])
        book["Rules"].append(["apart", "1 2"])
        book["Rules"].append(["Allowed stations", 19, "1, 3 - 5"])

    line = after_edit(CHAIR, change, Tasks_H1="Stool", Tasks_H2=7, Line_B6=1.2).instance
    assert (line.models[-1], line.task("1").times["Stool"]) == (Model("Stool", 15), 7)
    assert line.rules == Rules(apart=[["1", "2"]], allowed_stations={"19": [1, 3, 4, 5]}, peak_limit=1.2)


def test_a_lost_sheet_of_rules_is_said():
    reading = after_edit(load_sample("espresso-machine"), lambda book: book.remove(book["Rules"]))
    assert "no rules are read" in reading.warnings[0]


def test_what_is_not_read_is_said():
    warnings = " ".join(after_edit(RESULT, Tasks_H1="Stool", Tasks_H2=7, Loads_B2=1).warnings)
    assert "column 'Stool' is not used" in warnings
    assert "Changes on the sheet 'Loads' are not read" in warnings


def test_every_fault_is_listed_with_its_place():
    reading = after_edit(
        CHAIR, Tasks_E3="2 min", Tasks_C5="99", Tasks_C6=1.2, Models_B2=None, Rules_A2="Near"
    )
    places = [
        "'Tasks', row 3, column E",
        "'Tasks', row 5:",
        "'Tasks', row 6, column C",
        "'Models', row 2",
        "'Rules', row 2",
    ]
    assert len(reading.problems) == len(places)
    assert all(place in " ".join(reading.problems) for place in places)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"mmulb_B1": 99}, "newer mmulb"),
        ({"mmulb_A2": "{"}, "hidden sheet 'mmulb' is damaged"),
        ({"Tasks_E1": "Plain"}, "no column headed 'Basic'"),
        ({"change": lambda book: book.remove(book["Models"])}, "lost its sheet 'Models'"),
    ],
)
def test_a_workbook_that_cannot_be_opened_says_why(edit, message):
    assert message in after_edit(CHAIR, **edit).problems[0]


def test_a_balance_on_its_own_comes_back():
    balance = greedy(CHAIR)
    assert understand(to_workbook(balance)).result.balances == (balance,)


def test_an_infeasible_balance_comes_back_as_todays_line():
    balance = greedy(CHAIR, fill=1.5)
    reading = understand(to_workbook(balance))
    assert evaluate(reading.instance).station_of == balance.station_of
    assert "opens as today's line" in reading.warnings[0]


def test_an_infeasible_balance_comes_back_whole_beside_todays_line():
    line = CHAIR.replace(current_stations=greedy(CHAIR).station_of)
    balance = greedy(line, fill=1.5)
    reading = understand(to_workbook(balance), filename="edited.xlsx")
    assert (reading.instance, reading.balance) == (line, balance)

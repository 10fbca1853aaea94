"""The planner's own stations outlast the edits that they make in a saved workbook."""

from dataclasses import replace

import pytest

import mmulb
from mmulb import Editor, Rules, as_today, evaluate
from tests.lines import pressure_washer
from tests.model.test_carrying import work_of
from tests.saving.test_workbook import after_edit


@pytest.fixture(scope="module")
def adopted():
    """Today's line after a move by hand, with two people at the long test and a rule about task 30."""
    washer = pressure_washer().replace(current_operators={6: 2}, rules=Rules(together=[["20", "30"]]))
    today = evaluate(washer)
    return evaluate(as_today(Editor(today).move("410", today.labels.index("ST50") + 1)))


def row_of(book, task):
    return next(row for row in book["Tasks"].iter_rows(min_row=2) if row[0].value == task)


def retime_add_and_delete(book, deleted="30"):
    row_of(book, "20")[4].value = 60
    book["Tasks"].delete_rows(row_of(book, deleted)[0].row)
    book["Tasks"].append(["465", "Wipe the carton", "450", None, 5, 5, 5, 5])


def without(balance, *tasks):
    return [
        (name, many, [[t for t in leg if t not in tasks] for leg in legs])
        for name, many, legs in work_of(balance)
    ]


def test_todays_operators_do_the_same_work_after_retiming_adding_and_deleting(adopted):
    reading = after_edit(adopted, retime_add_and_delete)
    balance, line = reading.balance, reading.instance
    assert without(balance, "465") == without(adopted, "30")
    assert balance == evaluate(line) and balance.new_tasks == ("465",)
    assert line.task("20").times["PW110"] == 60 and line.task("40").predecessors == ("20",)
    assert not line.rules.together and "Task 30 (Insert axle and circlips) is gone" in reading.warnings[0]


def test_a_chosen_balance_that_no_longer_holds_opens_with_its_overload(adopted):
    line = adopted.instance.replace(rules=Rules(share_long_tasks=True))
    result = mmulb.solve(line, iterations=10, extra_stations=0, threads=1)

    def retime(book):
        row_of(book, "20")[4].value = 120

    reading, chosen = after_edit(result.recommended, retime), result.recommended
    assert work_of(reading.balance) == work_of(chosen)
    assert reading.balance.overloaded == (chosen.station_of["20"],)
    assert work_of(evaluate(reading.instance)) == work_of(adopted)


def test_a_renumbered_task_keeps_its_station_its_links_and_its_rules(adopted):
    def renumber(book):
        row_of(book, "30")[0].value = "35"

    reading = after_edit(adopted, renumber)
    assert reading.balance.stations[0].tasks == ("10", "20", "35", "40", "50", "60")
    assert reading.instance.task("40").predecessors == ("35",)
    assert reading.instance.rules.together == (("20", "35"),) and not reading.balance.new_tasks


def test_the_sheet_of_labels_says_how_many_work_at_each_station(adopted):
    assert after_edit(adopted, Labels_C2=3).balance.operators == (3, *adopted.operators[1:])
    assert "operators at today's station 1 is 0" in after_edit(adopted, Labels_C2=0).problems[0]


def test_the_benches_outlast_an_edit(adopted):
    fixed = replace(adopted, instance=mmulb.fix_benches(adopted, walk_per_metre=0.9))
    reading = after_edit(fixed, retime_add_and_delete)
    assert [task for task in reading.instance.cell.order if task != "465"] == [
        t for t in fixed.path if t != "30"
    ]
    assert reading.balance.path == reading.instance.cell.order

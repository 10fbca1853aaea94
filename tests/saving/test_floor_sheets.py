"""What the operators' sheets say, and plans saved with their balance."""

import datetime
import html
import json
import re
from dataclasses import replace

import pandas as pd
import pytest

import mmulb
from mmulb import Balance, Instance, Model, Rules, Station, Task
from mmulb.flow.shared_stations import way_of_working
from mmulb.flow.simulation import as_launched
from mmulb.model.benches import fix_benches
from mmulb.model.plan import Plans
from mmulb.plots.yamazumi import stack
from mmulb.saving.floor_sheets import combination, heading, heaviest_model
from mmulb.saving.proposal import against_today
from mmulb.saving.running import running
from mmulb.saving.workbook import to_workbook
from mmulb.saving.write import to_file
from tests.balances import greedy, planned_sewing_line
from tests.lines import jackson, line
from tests.saving.test_workbook import opened
from tests.studies.test_choosing import waiting_for_a_machine


def test_the_combination_chart_runs_machines_beside_the_operator_and_waits_for_the_takt():
    tasks = [Task("1", {"A": 4}, machine_time=10), Task("2", {"A": 1, "B": 1}), Task("3", {"A": 3, "B": 5})]
    instance = Instance(tasks, [Model("A"), Model("B")], cycle_time=10, rules=Rules(crossover_time=2))
    assert combination(Balance(instance, [Station(["1"], ["3"]), Station(["2"])]), 1) == [
        (0, "manual", 0, 2),
        (0, "machine", 2, 5),
        (1, "walk", 2, 1),
        (2, "manual", 3, 4),
        (3, "walk", 7, 1),
        (4, "wait", 8, 2),
    ]


def test_the_heaviest_model_has_its_own_times_and_the_whole_run_of_its_machine():
    tasks = [Task("1", {"Rare": 58}, machine_time=20), Task("2", {"Rare": 2, "Usual": 3})]
    balance = Balance(Instance(tasks, [Model("Usual", 9), Model("Rare")], cycle_time=10), [Station("12")])
    assert heaviest_model(balance, 1) == "Rare"
    assert combination(balance, 1)[:2] == [(0, "manual", 0, 5.8), (0, "machine", 5.8, pytest.approx(2))]
    assert combination(balance, 1, "Rare") == [
        (0, "manual", 0, 58),
        (0, "machine", 58, 20),
        (1, "manual", 58, 2),
        (2, "wait", 60, 0),
    ]
    assert b"Heaviest model: Rare" in to_file(balance, "line.html")
    assert heaviest_model(greedy(jackson()), 1) is None


def test_on_measured_benches_each_step_has_its_walk_and_they_add_up_to_the_load():
    chain = line([4, 5, 6], cycle_time=30)
    cell = fix_benches(Balance(chain, [Station("123")]), width=1, aisle=2, walk_per_metre=1, bend=2)
    bars = combination(Balance(cell, [Station("123")]), 1)
    assert [(bar.row, bar.time) for bar in bars if bar.kind == "walk"] == [(0, 1), (1, 2), (2, 2.24)]
    assert bars[-1].start == pytest.approx(20.24)
    assert sum(block.time for block in stack(Balance(cell, [Station("123")]))) == pytest.approx(20.24)


def texts(balance, **options):
    """All that the report and the workbook say, without the report's scripts."""
    report = re.sub(r"<script.*?</script>", "", to_file(balance, "a.html", **options).decode(), flags=re.S)
    sheets = [sheet for sheet in opened(to_file(balance, "a.xlsx", **options)) if sheet.title != "mmulb"]
    return report, " | ".join(str(cell) for sheet in sheets for row in sheet.values for cell in row if cell)


def test_a_slowed_line_is_judged_by_the_planners_takt():
    balance = Balance(line([5, 5, 10], cycle_time=10).with_cycle_time(20), [Station("123")])
    assert heading(balance).items()[-2:] == [("Takt", "10"), ("Cycle time", "20")]
    for text in texts(balance):
        assert "makes 50% of the demand" in text
        assert "200% of the takt" in text


def test_a_line_without_a_demand_gets_no_verdict():
    balance = Balance(line([5, 5, 10], cycle_time=None).with_cycle_time(20), [Station("123")])
    for text in texts(balance):
        assert "a piece every 20" in text
        assert "of the demand" not in text
        assert "of the takt" not in text


def test_a_missing_walk_is_said_to_be_missing():
    for text in texts(Balance(line([4, 9, 4], cycle_time=10), [Station("1", "3"), Station("2")])):
        assert "Walk over to the exit leg (no time is given)" in text
        assert "no walk is given" in text


def test_names_are_printed_only_when_asked_for_and_stay_text():
    balance = Balance(line([4, 9], cycle_time=10), [Station("1"), Station("2")])
    report, workbook = texts(balance, people=[["<P1>"], ["=P2"]])
    assert ("&lt;P1&gt;" in report, "<P1>" in report, "Who | =P2" in workbook) == (True, False, True)
    assert not any('"person"' in text or "Who | =" in text for text in texts(balance))
    with pytest.raises(mmulb.InputError, match="named for 1 station, but the balance has 2"):
        to_file(balance, "a.html", people=[["P1"]])


def test_notes_ways_of_working_and_boxes_for_signing_are_on_the_sheets():
    balance = planned_sewing_line()
    tasks = [replace(task, note="Mind the needle") for task in balance.instance.tasks]
    balance = replace(balance, instance=balance.instance.replace(tasks=tasks))
    for text in texts(balance):
        assert text.count("Mind the needle") >= len(tasks)
        assert way_of_working(running(balance).plan, 6) in html.unescape(text)
        assert text.count("Operator trained") >= len(balance.stations)


def test_a_long_sequence_is_printed_as_repeated_blocks():
    balance = Balance(line([(4, 9)], cycle_time=10, demands=(199, 1)), [Station("1")])
    report, workbook = texts(balance)
    assert 2 < report.count('class="piece"') < 10
    assert re.search(r"Block 1, launched \d+ times", workbook)


def test_the_manager_sees_today_against_the_proposal():
    tasks = [Task(id, {"A": 10}, equipment="Press" if id in "13" else "") for id in "1234"]
    today = {"1": 1, "2": 1, "3": 2, "4": 3}
    instance = Instance(tasks, [Model("A")], cycle_time=20, time_unit="s", current_stations=today)
    balance = Balance(instance, [Station("13"), Station("24")])
    proposal = against_today(balance)
    assert proposal.figures[:2] == [("Operators", "3", "2", "−1"), ("Pieces an hour", "180", "180", "")]
    assert proposal.equipment == [("Press", "2", "1", "−1")]
    assert len(proposal.moves) == len(mmulb.moves_between(mmulb.evaluate(instance), balance)) == 2
    assert all("With 2 operators instead of 3" in text for text in texts(balance))
    assert against_today(mmulb.evaluate(instance)) is None


def test_many_stations_keep_their_page_breaks_because_their_sheet_is_not_fitted():
    balance = Balance(line([1] * 51, cycle_time=1), [Station([task]) for task in range(1, 52)])
    sheet = opened(to_workbook(balance))["Operators"]
    assert len(sheet.row_breaks.brk) == 50
    assert not sheet.sheet_properties.pageSetUpPr or not sheet.sheet_properties.pageSetUpPr.fitToPage


def test_operators_who_share_a_station_have_a_takt_each():
    assert combination(planned_sewing_line(), 6)[-1] == (2, "wait", 80, 20)


def test_without_a_revision_the_sheets_of_two_balances_are_still_told_apart():
    one, other = greedy(jackson()), greedy(jackson(), fill=0.7)
    assert heading(one).revision == heading(greedy(jackson())).revision != heading(other).revision


def test_every_sheet_for_the_floor_has_the_heading():
    balance = planned_sewing_line()
    book = opened(to_file(balance, "cell.xlsx", revision="=B"))
    for name in ("Launch", *balance.labels):
        rows = dict(book[name].iter_rows(min_row=2, max_row=5, max_col=2, values_only=True))
        assert abs(datetime.date.today() - datetime.date.fromisoformat(rows.pop("Date"))).days <= 1
        assert rows == {"Line": "Sewing cell", "Revision": "=B", "Takt": "50 s"}
    assert [cell.value for cell in book["Launch"]["B"] if cell.value][-4:] == list(balance.launch.sequence)
    assert to_file(balance, "cell.html", revision="<B>").count(b"</small>&lt;B&gt;") == balance.head_count + 2


def test_any_labels_make_sheets_and_come_back():
    labels = ("Tasks", "a/b", "A:B", "'", "x" * 40, "x" * 41, "History")
    balance = Balance(line([1] * 7, cycle_time=1), [Station([task]) for task in range(1, 8)], labels)
    content = to_workbook(balance)
    assert [sheet["A1"].value for sheet in opened(content).worksheets[1:8]] == list(labels)
    assert mmulb.read_result(content).recommended.labels == labels


@pytest.mark.parametrize("instance", [jackson(), line([(0, 0)], cycle_time=1, demands=(1, 1))])
def test_one_model_or_no_work_gets_no_launch_page(instance):
    assert b'class="launch"' not in to_file(greedy(instance), "line.html")


def test_plans_are_saved_as_their_document_or_with_the_chosen_balance():
    plan, usual = as_launched(planned_sewing_line()), as_launched(replace(planned_sewing_line(), launch=None))
    plans = Plans(plans=(usual, plan), usual=usual)
    document = json.loads(to_file(plans, "plan.json", chosen=0))
    assert (document["format"], document["chosen"]) == ("mmulb-plan", 0)
    assert mmulb.read_result(to_file(plans, "plan.xlsx", chosen=0)).recommended.launch == usual.launch
    assert mmulb.read_result(to_file(plan, "plan.xlsx")).recommended.launch == plan.launch


def test_the_csv_names_operators_in_flow_order_without_false_precision(tmp_path):
    instance = line([(1, 2), (4, 4)], cycle_time=5, demands=(2, 1))
    mmulb.write(Balance(instance, [Station([], ["2"]), Station(["1"])]), tmp_path / "who.csv")
    table = pd.read_csv(tmp_path / "who.csv")
    assert table[["operator", "task", "time"]].to_numpy().tolist() == [
        ["Operator 1", 1, 1.33],
        ["Operator 2", 2, 4],
    ]


def test_a_fresh_result_is_printed_with_the_balance_that_meets_the_demand():
    result = mmulb.solve(waiting_for_a_machine(), iterations=5)
    assert not mmulb.plan(result.recommended, iterations=5).recommended.meets_demand
    for text in texts(result):
        assert "With 1 operator, no plan was found that meets the demand" in text
        assert "Operator 2" in text
    reading = mmulb.understand(to_workbook(result))
    assert (reading.result.balances, reading.result.balances[reading.chosen].head_count) == (
        result.balances,
        2,
    )
    assert "Operator 2" not in texts(result, chosen=0)[0]


def test_a_gain_that_comes_from_the_plan_alone_is_not_put_down_to_the_moves():
    swinging = line([(5, 15), (15, 5), (15, 5)], [], cycle_time=10, demands=(1, 1), layout="straight")
    today = swinging.replace(current_stations={"1": 1, "2": 2, "3": 3})
    swapped = mmulb.evaluate(today, [["1"], ["3"], ["2"]])
    planned = replace(swapped, launch=mmulb.plan(swapped).recommended.launch)
    assert (
        "50% more than today's line. In one-piece flow it makes as much as" in against_today(planned).summary
    )
    assert "one-piece flow" not in against_today(swapped).summary
    todays_plan = mmulb.plan(mmulb.evaluate(today)).recommended.balance
    report = to_file(planned, "report.html", todays_plan=todays_plan).decode()
    assert "the proposal makes as much as" in report and "spare pieces that it has" in report

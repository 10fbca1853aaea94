"""What the operators' sheets say, and plans saved with their balance."""

import datetime
import json
from dataclasses import replace

import pandas as pd
import pytest

import mmulb
from mmulb import Balance, Instance, Model, Rules, Station, Task
from mmulb.flow.simulation import as_launched
from mmulb.model.plan import Plans
from mmulb.saving.floor_sheets import combination, heading, running
from mmulb.saving.workbook import to_workbook
from mmulb.saving.write import to_file
from tests.balances import greedy, planned_cell
from tests.lines import jackson, line
from tests.saving.test_workbook import opened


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


def test_operators_who_share_a_station_have_a_takt_each():
    assert combination(planned_cell(), 6)[-1] == (2, "wait", 80, 20)


def test_without_a_revision_the_sheets_of_two_balances_are_still_told_apart():
    one, other = greedy(jackson()), greedy(jackson(), fill=0.7)
    assert heading(one).revision == heading(greedy(jackson())).revision != heading(other).revision


def test_every_sheet_for_the_floor_has_the_heading():
    balance = planned_cell()
    book = opened(to_file(balance, "cell.xlsx", revision="=B"))
    for name in ("Launch", *balance.labels):
        rows = dict(book[name].iter_rows(min_row=2, max_row=5, max_col=2, values_only=True))
        assert abs(datetime.date.today() - datetime.date.fromisoformat(rows.pop("Date"))).days <= 1
        assert rows == {"Line": "Sewing cell", "Revision": "=B", "Takt": "50 s"}
    assert [cell.value for cell in book["Launch"]["B"][-4:]] == list(balance.launch.sequence)
    assert to_file(balance, "cell.html", revision="<B>").count(b"</small>&lt;B&gt;") == balance.head_count + 2


def test_any_labels_make_sheets_and_come_back():
    labels = ("Tasks", "a/b", "A:B", "'", "x" * 40, "x" * 41, "History")
    balance = Balance(line([1] * 7, cycle_time=1), [Station([task]) for task in range(1, 8)], labels)
    content = to_workbook(balance)
    assert [sheet["A1"].value for sheet in opened(content).worksheets[1:8]] == list(labels)
    assert mmulb.read_result(content).recommended.labels == labels


@pytest.mark.parametrize("instance", [jackson(), line([(0, 0)], cycle_time=1, demands=(1, 1))])
def test_one_model_or_no_work_gets_no_launch_page(instance):
    assert running(greedy(instance)) is None
    assert b'class="launch"' not in to_file(greedy(instance), "line.html")


def test_plans_are_saved_as_their_document_or_with_the_chosen_balance():
    plan, usual = as_launched(planned_cell()), as_launched(replace(planned_cell(), launch=None))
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

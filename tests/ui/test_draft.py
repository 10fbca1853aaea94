"""The editable tables, as data."""

from dataclasses import replace

import pytest

from mmulb import InputError, Instance, Model, Rules, Task
from mmulb.saving.samples import SAMPLES, load_sample
from mmulb.ui.common.new_ids import next_id
from mmulb.ui.common.state import Workspace
from mmulb.ui.common.unfinished_line import Draft, read_number, read_stations, split_ids
from mmulb.ui.instance.cell_faults import model_faults, task_faults
from mmulb.ui.instance.rules import with_rule
from mmulb.ui.instance.table_edits import apply_edit
from tests.lines import jackson, line


def edited(draft, table, edited_rows=(), added_rows=(), deleted_rows=()):
    rows = getattr(draft, table)
    added = {f"new-{len(rows) + place}": row for place, row in enumerate(added_rows)}
    changed = {rows[place]["key"]: row for place, row in dict(edited_rows).items()} | added
    edit = {
        "insert": [[key, None] for key in added],
        "cells": [[key, column, text] for key, row in changed.items() for column, text in row.items()],
        "remove": [rows[place]["key"] for place in deleted_rows],
    }
    return replace(draft, **{table: apply_edit(rows, edit, fill_ids=table == "tasks")})


def holding(draft):
    work = Workspace(jackson())
    work.take_draft(draft)
    return work


@pytest.mark.parametrize("sample", SAMPLES)
def test_an_untouched_draft_is_the_same_line(sample):
    instance = load_sample(sample)
    assert Draft.of(instance).to_instance() == instance


def test_awkward_ids_and_times_survive_the_tables():
    ids = ["a,b", 'say "x"', "two words", "x;y", "007", "id", "ประกอบ"]
    tasks = [Task(id, {"name": 1 / 3, "id": 1e-7}, ids[:place]) for place, id in enumerate(ids)]
    instance = Instance(tasks, [Model("name", 0.1), Model("id", 1200)], cycle_time=5)
    assert Draft.of(instance).to_instance() == instance


def test_rows_are_changed_added_and_deleted_and_empty_ones_ignored():
    added = [{"id": "4", "model-0": "1,5", "predecessors": "1 2"}, {}]
    draft = edited(Draft.of(line([1, 2, 3])), "tasks", {1: {"model-0": "9"}}, added, [2])
    instance = draft.to_instance()
    assert instance.mean_times == {"1": 1, "2": 9, "4": 1.5}
    assert instance.task("4").predecessors == ("1", "2")


def test_a_renamed_model_keeps_its_times_and_a_new_one_starts_empty():
    draft = Draft.of(line([(1, 2)], demands=(1, 1)))
    draft = edited(draft, "models", {1: {"name": "Deluxe"}}, [{"name": "Mini", "demand": "5"}], [0])
    assert draft.to_instance().tasks[0].times == {"Deluxe": 2, "Mini": 0}


def test_every_fault_is_reported_with_its_row():
    changes = {1: {"model-0": "fast"}, 4: {"predecessors": "99"}, 0: {"predecessors": "11"}}
    first, second, third = holding(edited(Draft.of(jackson()), "tasks", changes)).problems
    assert "row 2" in first and "'fast'" in first
    assert "row 5" in second and "99" in second
    assert "row 1" in third and "loop" in third


@pytest.mark.parametrize(
    ("column", "text", "said"),
    [
        ("id", "", "needs a number"),
        ("id", "3", "earlier task"),
        ("model-0", "-1", "negative"),
        ("predecessors", "9, 99", "no task 99"),
        ("predecessors", "11", "loop"),
        ("machine_time", "long", "machine time is 'long'"),
    ],
)
def test_a_fault_is_traced_to_its_cell(column, text, said):
    work = holding(edited(Draft.of(jackson()), "tasks", {10: {column: text}}))
    fault = task_faults(work.draft, work.faults)[0]
    assert fault[:2] == ("task-11", column) and said in fault.message


def test_a_model_s_faults_are_traced_to_their_cells():
    draft = Draft.of(line([1]))
    draft = edited(draft, "models", {}, [{"name": draft.models[0]["name"], "demand": "many"}, {}])
    assert [fault[:2] for fault in model_faults(draft)] == [("new-1", "name"), ("new-1", "demand")]


@pytest.mark.parametrize(
    ("ids", "following"),
    [("6 7", "8"), ("9 3 2", "4"), ("T08 T09", "T10"), ("OP10 OP20", "OP30"), ("A B", "C"), ("Fit Box", "1")],
)
def test_a_new_id_goes_on_as_the_rows_above(ids, following):
    assert next_id(*ids.split()[-2:], set(ids.split())) == following


def test_new_rows_get_ids_but_an_empty_row_does_not():
    draft = edited(Draft.of(line([1, 2])), "tasks", {}, [{"name": "Wipe"}, {}, {"model-0": "4"}])
    assert [row.get("id") for row in draft.tasks] == ["1", "2", "3", None, "4"]


def test_table_edits_are_undone_and_redone_and_the_cycle_time_stays():
    work = Workspace(jackson())
    work.edit_table("tasks", work.draft.tasks[1:])
    work.edit(cycle_time=12)
    work.step_tables(back=True)
    assert (work.instance, work.problems) == (jackson(12), ())
    work.step_tables(back=True)
    work.step_tables(back=False)
    assert len(work.instance.tasks) == 10 and not work.problems


def test_only_the_columns_in_use_are_on_show_and_a_new_one_is_read():
    draft = Draft.of(line([1, 2]))
    assert not draft.columns
    instance = edited(draft, "tasks", {1: {"equipment": " Press ", "machine_time": "2,5"}}).to_instance()
    assert [(task.equipment, task.machine_time) for task in instance.tasks] == [("", 0), ("Press", 2.5)]
    assert Draft.of(instance).columns == ["equipment", "machine_time"]


@pytest.mark.parametrize(
    ("before", "typed", "numbers", "labels"),
    [
        ({}, ["2", "1", ""], [2, 1], {}),
        ({}, ["OP20", "OP100", "OP3"], [2, 3, 1], {1: "OP3", 2: "OP20", 3: "OP100"}),
        ({}, ["Weld", "Pack", "Weld"], [1, 2, 1], {1: "Weld", 2: "Pack"}),
        ({1: "OP10", 2: "OP20"}, ["OP10", "OP20", "OP15"], [1, 3, 2], {1: "OP10", 2: "OP15", 3: "OP20"}),
        ({1: "Weld", 2: "Pack"}, ["Test", "Pack", "Weld"], [3, 2, 1], {1: "Weld", 2: "Pack", 3: "Test"}),
        ({1: "10", 2: "20"}, ["20", "10", "10"], [2, 1, 1], {1: "10", 2: "20"}),
    ],
)
def test_todays_station_is_typed_as_the_planner_calls_it(before, typed, numbers, labels):
    today = line([1, 2, 3], current_stations={str(n): n for n in before}, station_labels=before)
    changes = {place: {"station": text} for place, text in enumerate(typed)}
    instance = edited(Draft.of(today), "tasks", changes).to_instance()
    assert (list(instance.current_stations.values()), instance.station_labels) == (numbers, labels)


@pytest.mark.parametrize(
    ("text", "number"),
    [("", 0), (" 12 ", 12), ("1,5", 1.5), ("0,125", 0.125), ("1,200", "1,200"), ("x", "x")],
)
def test_a_cell_is_read_only_where_it_is_unambiguous(text, number):
    assert read_number(text) == number


def test_predecessors_take_any_usual_separator():
    assert split_ids("1; 2 3,Fit lid", {"Fit lid"}) == ["1", "2", "3", "Fit lid"]


def test_stations_are_numbers_and_ranges():
    assert read_stations("5 – 7, 1;2") == [1, 2, 5, 6, 7]


@pytest.mark.parametrize("text", ["", "0", "3-1", "one", "1-9999"])
def test_bad_stations_are_refused(text):
    with pytest.raises(InputError, match="like 1, 3-5"):
        read_stations(text)


def test_rules_are_added_once_and_need_enough_tasks():
    rules = with_rule(with_rule(Rules(), "apart", ["1", "2"]), "allowed_stations", ["3"], "1-2")
    assert rules == Rules(apart=[["1", "2"]], allowed_stations={"3": [1, 2]})
    with pytest.raises(InputError, match="already"):
        with_rule(rules, "apart", ["2", "1"])
    with pytest.raises(InputError, match="at least two"):
        with_rule(rules, "together", ["1"])

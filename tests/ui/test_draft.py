"""The editable tables, as data."""

from dataclasses import replace

import pytest

from mmulb import InputError, Instance, Model, Rules, Task
from mmulb.saving.samples import SAMPLES, load_sample
from mmulb.ui.common.unfinished_line import Draft, apply_edits, read_number, read_stations, split_ids
from mmulb.ui.instance.rules import with_rule
from tests.lines import jackson, line


def edited(draft, table, edited_rows=(), added_rows=(), deleted_rows=()):
    edits = {"edited_rows": dict(edited_rows), "added_rows": added_rows, "deleted_rows": deleted_rows}
    return replace(draft, **{table: apply_edits(getattr(draft, table), edits, stamp="new")})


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
    added = [{"id": "4", "model-0": "1,5", "predecessors": "1 2", "name": None}, {}]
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
    with pytest.raises(InputError) as caught:
        edited(Draft.of(jackson()), "tasks", changes).to_instance()
    first, second, third = str(caught.value).splitlines()
    assert "row 2" in first and "'fast'" in first
    assert "row 5" in second and "99" in second
    assert "row 1" in third and "loop" in third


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

import random
from dataclasses import replace

import pytest

import mmulb
from mmulb import InputError, Rules, evaluate
from mmulb.saving.samples import load_sample
from mmulb.studies.choosing import leanest
from mmulb.studies.edits import Editor, solve_unlocked
from mmulb.studies.rebalancing import rebalance
from mmulb.studies.wording import machine_at_its_limit, move_columns, station_changes
from tests.balances import greedy
from tests.lines import jackson, line


@pytest.fixture
def editor():
    return Editor(evaluate(line([2, 3, 4, 1], [(1, 2), (2, 3), (3, 4)], 5), [["1", "2"], ["3"], ["4"]]))


def members(balance):
    return [set(station.tasks) for station in balance.stations]


def test_an_emptied_station_closes(editor):
    assert members(editor.move("3", 3)) == [{"1", "2"}, {"3", "4"}]
    assert editor.balance.feasible
    assert station_changes(editor.start, editor.balance).startswith("Freed: the former Operator")


def test_a_task_moved_back_along_a_u_goes_on_the_exit_leg(editor):
    first = editor.move("4", 1).stations[0]
    assert (first.front, first.back) == (("1", "2"), ("4",))
    assert [violation.rule for violation in editor.balance.violations] == ["cycle_time"]


def test_a_new_station_opens_anywhere_and_moves_only_its_task(editor):
    assert members(editor.move_to_new_station("2", 2)) == [{"1"}, {"2"}, {"3"}, {"4"}]
    assert move_columns(editor.start, editor.balance)["To"] == ["Operator 2 (new)"]
    assert members(editor.move_to_new_station("1")) == [{"2"}, {"3"}, {"4"}, {"1"}]


def test_undo_and_redo_return_the_very_same_balances(editor):
    swapped, moved = editor.swap("2", "3"), editor.move("4", 2)
    assert members(swapped) == [{"1", "3"}, {"2"}, {"4"}]
    assert editor.undo() is swapped and editor.redo() is moved
    assert [editor.undo() for _ in range(3)] == [swapped, editor.start, editor.start]
    editor.move("1", 1)  # no change, so nothing to undo, and nothing lost
    assert (editor.can_undo, editor.can_redo) == (False, True)
    editor.move("1", 2)
    assert (editor.can_undo, editor.can_redo) == (True, False)


@pytest.mark.parametrize("layout", ["u", "straight"])
def test_precedence_is_broken_only_if_it_must_be_and_then_by_the_moved_task(layout):
    start, dice = greedy(load_sample("bicycle").replace(layout=layout)), random.Random(1)
    broken = 0
    for task in dice.choices(list(start.station_of), k=150):
        edited = Editor(start).move(task, dice.randint(1, len(start.stations)))
        arcs = [v.tasks for v in edited.violations if v.rule == "precedence"]
        inferred = evaluate(edited.instance, [station.tasks for station in edited.stations])
        assert bool(arcs) == any(v.rule == "precedence" for v in inferred.violations)
        assert all(task in arc for arc in arcs)
        broken += bool(arcs)
    assert 0 < broken < 150


def test_other_stations_keep_their_order():
    stations = [{"front": ["2", "1"]}, {"front": ["3", "4"]}, {"front": ["5"]}]
    start = evaluate(line([1] * 5, cycle_time=2), stations)
    assert Editor(start).move("4", 3).stations[0].front == ("2", "1")


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_an_edited_balance_is_saved_and_opens_again_whole(editor, tmp_path, suffix):
    mmulb.write(editor.move("4", 2), tmp_path / f"edited{suffix}")
    assert mmulb.read_result(tmp_path / f"edited{suffix}").balances == (editor.balance,)


def test_bad_edits_are_named_and_change_nothing(editor):
    for edit, message in [
        (lambda: editor.move("9", 1), "no task 9"),
        (lambda: editor.move("1", 4), "from 1 to 3"),
        (lambda: editor.move_to_new_station("1", 0), "from 1 to 4"),
    ]:
        with pytest.raises(InputError, match=message):
            edit()
    assert editor.balance is editor.start


def test_solving_round_a_lock_keeps_that_station_and_claims_nothing_for_the_line():
    start = evaluate(jackson(), [["1"], *([task] for task in jackson().order[1:])])
    result = solve_unlocked(start, [1, 2], iterations=20)
    assert all(members(balance)[:2] == [{"1"}, {"2"}] for balance in result.balances)
    assert (result.instance, result.fewest_stations) == (jackson(), 6)
    assert not result.stations_proven and not result.front_proven


def test_the_leanest_option_saves_the_station_with_fewest_moves(editor):
    option = leanest(rebalance(editor.start, iterations=10))
    assert (len(option.balance.stations), len(option.moves)) == (2, 1)


def test_the_leanest_option_is_not_a_whole_new_line():
    start = evaluate(line([1] * 6, cycle_time=6), [["1", "2", "3"], ["4", "5", "6"]])
    options = rebalance(start, iterations=10)
    assert [len(option.moves) for option in options] == [0, 3] and leanest(options) is options[0]


def test_an_edit_does_not_add_the_helper_that_todays_line_lacks():
    plain = line([15, 4, 3], cycle_time=10, current_stations={"1": 1, "2": 2, "3": 2})
    today = evaluate(plain.replace(rules=Rules(share_long_tasks=True)))
    assert Editor(today).move_to_new_station("3").operators == (1, 1, 1)


def test_nobody_is_freed_who_goes_to_share_another_station():
    chain = line([4, 12], [(1, 2)], 10, rules=Rules(share_long_tasks=True))
    before = evaluate(chain.replace(current_stations={"1": 1, "2": 2}, current_operators={2: 1}))
    after = replace(evaluate(before.instance, [["1", "2"]]), labels=["2"])
    assert after.head_count == before.head_count == 2
    said = station_changes(before, after)
    assert said.startswith("Closed: Operator 1.") and "now takes 2 operators" in said


def test_equipment_that_exists_once_is_named_as_the_bottleneck():
    chain = line([4, 6], [(1, 2)], 10)
    tasks = [replace(task, equipment="Booth") for task in chain.tasks]
    one_booth = chain.replace(tasks=tasks, rules=Rules(single_equipment=["Booth"]))
    assert machine_at_its_limit(one_booth).startswith("The one Booth is the bottleneck")

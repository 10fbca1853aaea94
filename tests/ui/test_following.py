"""The visitor's balances follow what they edit in the tables and on the board."""

import json
import random
from dataclasses import replace

import pytest

import mmulb
from mmulb import Editor, Rules, Station, as_today, evaluate
from mmulb.saving.summary import result_of_one
from mmulb.ui.common.new_ids import id_between, id_for_part
from mmulb.ui.common.state import Workspace
from mmulb.ui.explore import history
from mmulb.ui.explore.board.changes import apply_change
from mmulb.ui.explore.board.task_edits import split
from mmulb.ui.instance.table_edits import apply_edit
from mmulb.ui.storage.snapshot import Recorder, workspace_of
from tests.balances import greedy, planned_sewing_line
from tests.lines import line, pressure_washer
from tests.model.test_carrying import work_of


def edit(work, **change):
    work.edit_table("tasks", apply_edit(work.draft.tasks, change, fill_ids=True))


def key_of(work, task):
    return next(row["key"] for row in work.draft.tasks if row.get("id") == task)


def type_in(work, task, column, text):
    edit(work, cells=[[key_of(work, task), column, text]])


def reloaded(work):
    record = json.loads(json.dumps(Recorder().follow(work)))
    return workspace_of(record | {"key": record["line"]})


@pytest.fixture
def washer():
    """With a move by hand selected, and rules about task 30."""
    rules = Rules(together=[["20", "30"]], apart=[["30", "90", "290"]], allowed_stations={"30": [1]})
    work = Workspace(pressure_washer().replace(rules=rules))
    today = work.today(work.instance)
    work.select(history.record(work, today, Editor(today).move("410", 5)))
    return work


@pytest.mark.parametrize("seed", range(15))
def test_no_edit_of_the_table_moves_a_task_that_it_did_not_name(seed):
    dice, made = random.Random(seed), mmulb.generate(16, models=2, seed=seed)
    work = Workspace(as_today(greedy(made, seed)))
    work.select(greedy(work.instance, seed + 1))
    start = [work_of(balance) for balance in (work.selected, work.today(work.instance))]
    for number in range(10):
        before = work.selected, work.today(work.instance)
        task = dice.choice([task for task in work.instance.index if task not in work.new_tasks])
        key, new = key_of(work, task), f"new-{number}"
        change, named, becomes = dice.choice(
            [
                ({"cells": [[key, "model-0", str(dice.randint(1, 200))]]}, None, None),
                ({"cells": [[key, "id", new]]}, task, new),
                ({"remove": [key]}, task, None),
                ({"insert": [[new, key]], "cells": [[new, "id", new], [new, "model-1", "9"]]}, None, new),
                ({"move": [[key], None]}, None, None),
            ]
        )
        edit(work, **change)
        assert not work.problems
        for was, now in zip(before, (work.selected, work.today(work.instance)), strict=True):
            assert work_of(now, but=becomes) == work_of(was, but=named)
            assert not (named and becomes) or now.path.index(becomes) == was.path.index(named)
    for _ in range(10):
        work.step_tables(back=True)
    assert [work_of(balance) for balance in (work.selected, work.today(work.instance))] == start


def test_a_deleted_task_hands_on_its_links_and_undo_brings_all_back(washer):
    line, balance = washer.instance, washer.selected
    edit(washer, remove=[key_of(washer, "20"), key_of(washer, "30")])
    assert washer.instance.task("40").predecessors == ("10",)
    assert washer.instance.rules == Rules(apart=[["90", "290"]])
    washer.step_tables(back=True)
    assert (washer.instance, washer.selected) == (line, balance)


def test_a_task_keeps_its_links_rules_bench_and_lock_even_by_way_of_an_id_in_use(washer):
    washer.edit(cell=mmulb.fix_benches(washer.selected, width={"30": 2}).cell)
    washer.locks = {frozenset(washer.selected.stations[0].tasks)}
    type_in(washer, "30", "id", "40")
    assert washer.problems
    edit(washer, cells=[["task-30", "id", "35"]])
    line, tasks = washer.instance, ("10", "20", "35", "40", "50", "60")
    assert (line.task("40").predecessors, line.task("340").predecessors) == (("35",), ("330", "40"))
    assert line.rules.together == (("20", "35"),) and line.cell.benches[2] == mmulb.Bench(["35"], 2)
    assert washer.selected.stations[0].tasks == tasks and washer.locks == {frozenset(tasks)}
    assert not washer.new_tasks


def test_pasting_other_tasks_over_rows_is_no_renumbering():
    work = Workspace(line([1, 2, 3], [], 9, current_stations={"1": 1, "2": 2, "3": 3}))
    work.select(evaluate(work.instance, [["1", "2"], ["3"]]))
    rows = {"task-2": ("3", "3", "3"), "task-3": ("2", "2", "2")}
    edit(
        work,
        cells=[
            [key, *cell]
            for key, row in rows.items()
            for cell in zip(("id", "model-0", "station"), row, strict=True)
        ],
    )
    assert work.selected.stations == (Station(["1", "2"]), Station(["3"]))


def test_a_new_row_is_numbered_between_its_neighbours_and_placed_as_it_is_typed(washer):
    edit(washer, insert=[["new", key_of(washer, "40")]], cells=[["new", "name", "Grease"]])
    type_in(washer, "35", "model-0", "4")
    type_in(washer, "35", "predecessors", "330")
    for balance in (washer.selected, washer.today(washer.instance)):
        assert balance.name_of(balance.station_of["35"]) in ("ST70", "ST80", "ST90")
        assert "precedence" not in {violation.rule for violation in balance.violations}
    assert reloaded(washer).new_tasks == {"35"}
    type_in(washer, "35", "station", "ST90")
    type_in(washer, "35", "model-0", "5")
    assert washer.instance.station_labels[washer.instance.current_stations["35"]] == "ST90"


@pytest.mark.parametrize(
    ("above", "below", "between"),
    [("30", "40", "35"), ("OP010", "OP020", "OP015"), ("", "10", "5"), ("3", "4", None), ("A1", "B9", None)],
)
def test_an_id_between_two_rows(above, below, between):
    assert id_between(above, below, {above, below}) == between


def test_an_id_is_never_one_that_is_taken():
    assert id_between("30", "33", {"31"}) == "32"
    assert id_for_part("3", "4", {"3", "3b", "4"}) == "3b2"


def test_a_new_name_keeps_the_search_with_its_proof_and_the_plan():
    planned = planned_sewing_line()
    work = Workspace(planned.instance)
    work.keep(replace(result_of_one(planned), front_proven=True), "search")
    type_in(work, planned.path[0], "name", "Another name")
    assert work.run.result.front_proven and work.selected is work.run.result.recommended
    assert work.selected.instance is work.instance
    type_in(work, planned.path[0], "model-0", "99")
    assert work.run is None and work.with_plan(work.selected).launch == planned.launch


def test_a_balance_for_another_head_count_keeps_its_cycle_time():
    work = Workspace(line([4, 4], [], 4))
    work.select(evaluate(work.instance.with_cycle_time(8), [["1", "2"]]))
    type_in(work, "1", "model-0", "3")
    assert (work.selected.loads, work.selected.instance.cycle, work.instance.cycle) == ((7,), 8, 4)


def test_an_adopted_balance_is_today_after_a_reload_and_undo_takes_it_back(washer):
    line, moved = washer.instance, washer.selected
    washer.adopt(moved)
    again = reloaded(washer)
    assert again.selected is again.today(again.instance) and work_of(again.selected) == work_of(moved)
    washer.step_tables(back=True)
    assert work_of(washer.today(washer.instance)) == work_of(evaluate(line))


def test_work_is_unsaved_until_a_file_holds_the_line_and_the_balance(washer):
    assert not Workspace(washer.instance).has_unsaved_work and washer.has_unsaved_work
    washer.note_saved(washer.instance, washer.selected)
    assert not reloaded(washer).has_unsaved_work
    type_in(washer, "10", "name", "Load")
    assert reloaded(washer).has_unsaved_work
    washer.note_saved(washer.instance, None)
    assert not washer.has_unsaved_work


def test_retiming_and_splitting_on_the_board_are_undone_in_turn_also_after_a_reload(washer):
    line, moved = washer.instance, washer.selected
    retime = {"kind": "retime", "task": line.index["20"], "times": [[0, 50]]}
    halve = {"kind": "split", "task": line.index["30"], "first": 4.1, "names": ["Axle", "Circlips"]}
    for change in (retime, halve):
        apply_change(change, washer.selected, washer)
    for balance in (washer.selected, washer.today(washer.instance)):
        assert balance.stations[0].tasks == ("10", "20", "30", "35", "40", "50", "60")
    work, last = reloaded(washer), washer.selected
    for by, times in ((-1, 50), (-1, 14), (1, 50), (-1, 14)):
        apply_change({"kind": "step", "by": by}, work.selected, work)
        assert work.instance.task("20").times["PW110"] == times and "35" not in work.instance.index
    assert (work.instance, work.selected) == (line, moved)
    for _ in range(2):
        apply_change({"kind": "step", "by": 1}, work.selected, work)
    assert work.selected == last


def test_the_parts_of_a_task_add_up_and_share_its_links_rules_and_bench(washer):
    line = mmulb.fix_benches(washer.selected, width=1, walk_per_metre=1)
    edited, part = split(line, "30", 4.1, ["Axle", "Circlips"])
    assert [list(edited.task(task).times.values()) for task in ("30", part)] == [
        [4, 4, 4, 5],
        [12, 12, 12, 15],
    ]
    assert (edited.task(part).predecessors, edited.task("40").predecessors) == (("30",), (part,))
    assert (part, "90", "290") in edited.rules.apart and edited.rules.allowed_stations[part] == (1,)
    assert edited.spots["40"] == line.spots["40"]


@pytest.mark.parametrize(
    "change",
    [
        {"kind": "retime", "task": 0, "times": [[0, -1]]},
        {"kind": "split", "task": 0, "first": 99, "names": "ab"},
    ],
)
def test_a_bad_edit_on_the_board_changes_nothing(washer, change):
    line, shown = washer.instance, washer.selected
    outcome = apply_change(change, shown, washer)
    assert outcome.balance is shown and washer.instance is line and "Nothing was changed" in outcome.said

"""A visitor's workspace."""

from dataclasses import replace

from mmulb import evaluate
from mmulb.saving.summary import result_of_one
from mmulb.ui.common import state
from mmulb.ui.common.state import MOST_RUNS, Workspace
from tests.lines import jackson, line

STATIONS = [["1", "11"], ["4"], ["3", "10"], ["2", "7", "9"], ["5", "6", "8"]]


def solved():
    return result_of_one(evaluate(jackson(), STATIONS))


def test_a_bad_edit_keeps_both_the_edit_and_the_last_valid_line():
    work = Workspace(jackson())
    work.edit(cycle_time=-1)
    assert (work.instance, work.draft.cycle_time) == (jackson(), -1)
    assert "cycle time" in work.problems[0]
    work.edit(cycle_time=12)
    assert (work.instance, work.problems) == (jackson(12), ())


def test_a_run_is_closed_only_while_the_line_differs():
    work = Workspace(jackson())
    run = work.keep(solved(), "first")
    work.edit(cycle_time=11)
    assert work.is_outdated(run) and work.run is None and work.selected.instance == jackson(11)
    work.edit(cycle_time=10)
    assert work.run is run and work.selected is run.result.recommended


def test_loading_another_line_can_be_undone_with_its_edits():
    work = Workspace(jackson())
    run = work.keep(solved(), "first")
    work.edit(cycle_time=0)
    work.load(line([1, 2]))
    assert work.selected is None and not work.problems
    work.go_back()
    assert (work.instance, work.draft.cycle_time, work.run) == (jackson(), 0, run)
    assert work.problems


def test_only_the_latest_runs_are_kept():
    work = Workspace(jackson())
    for _ in range(MOST_RUNS + 3):
        work.keep(solved(), "again")
    assert [run.number for run in work.runs] == list(range(4, MOST_RUNS + 4))


def test_large_runs_push_out_others_but_the_newest_always_stays(monkeypatch):
    monkeypatch.setattr(state, "_MOST_KEPT_TASKS", 30)
    work, small = Workspace(jackson()), solved()
    work.keep(small, "small")
    work.keep(replace(small, balances=small.balances * 5), "large")
    assert [run.label for run in work.runs] == ["large"]


def test_todays_line_needs_a_station_for_every_task_and_a_cycle_time():
    whole = line([1, 2], cycle_time=2, current_stations={"1": 1, "2": 1})
    work = Workspace(whole)
    assert work.today(whole).loads == (3,)
    assert work.today(whole.replace(current_stations={"1": 1})) is None
    assert work.today(whole.replace(cycle_time=None)) is None

"""What the changes that are made on the board do to the visitor's work."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.ui.common.line_edit import with_differences_kept
from mmulb.ui.common.state import Workspace
from mmulb.ui.explore import history
from mmulb.ui.explore.board.script_data import balance_from, ids
from mmulb.ui.explore.board.task_edits import retimed, split


class Outcome(NamedTuple):
    """The balance on the board after a change, and what to say of a change to the line."""

    balance: Balance
    said: str = ""


def why_tasks_are_fixed(work: Workspace, shown: Balance) -> str:
    """Why the tasks of this balance cannot be retimed or split, or nothing if they can."""
    if work.problems:
        return "The tables on the Line page have faults. Mend those first."
    if shown.instance.tasks != work.instance.tasks:
        return "This balance was made for other times than the line has now, so its tasks cannot be edited."
    return ""


def apply_change(change: Mapping[str, Any], shown: Balance, work: Workspace) -> Outcome:
    if change["kind"] == "lock":
        tasks = {frozenset(ids(shown.instance, change["tasks"]))}
        work.locks = work.locks | tasks if change["locked"] else work.locks - tasks
        return Outcome(shown)
    if change["kind"] in ("retime", "split"):
        try:
            return _edit_task(change, shown, work)
        except InputError as error:
            return Outcome(shown, f"Nothing was changed. {error}")
    if change["kind"] == "put":
        changed = history.record(work, shown, balance_from(shown.instance, change["stations"]))
        work.new_tasks -= {task for task in work.new_tasks if _who(shown, task) != _who(changed, task)}
    else:
        changed = history.step(work, shown, change["by"])
    if changed.instance != shown.instance:
        return Outcome(_return_to(changed, shown, work), "Undone." if change["by"] < 0 else "Redone.")
    if work.selected is None or work.selected is shown:  # unless a click has picked another since
        work.select(changed)
    return Outcome(changed)


def _who(balance: Balance, task: str) -> str | None:
    return balance.names[balance.station_of[task] - 1] if task in balance.station_of else None


def _edit_task(change: Mapping[str, Any], shown: Balance, work: Workspace) -> Outcome:
    if reason := why_tasks_are_fixed(work, shown):
        raise InputError(reason)
    line = shown.instance
    task = line.tasks[change["task"]]
    if change["kind"] == "retime":
        times = {line.models[model].name: time for model, time in change["times"]}
        changed = _change_line(work, shown, retimed(line, task.id, times))
        said = f"Task {task.label} has new times."
    else:
        edited, part = split(line, task.id, change["first"], change["names"])
        changed = _change_line(work, shown, edited, {part: task.id})
        said = f"Task {task.label} is now tasks {task.id} and {part}."
    return Outcome(history.record(work, shown, changed), said)


def _return_to(state: Balance, shown: Balance, work: Workspace) -> Balance:
    """Undo or Redo has passed an edit of a task, so the line too becomes as it was in that state."""
    _change_line(work, shown, state.instance)
    unseen = work.new_tasks
    work.show_carried(state)
    work.new_tasks, work.edits[work.edit_place] = unseen, work.selected or state
    return work.edits[work.edit_place]


def _change_line(
    work: Workspace, shown: Balance, line: Instance, split_from: Mapping[str, str] | None = None
) -> Balance:
    """The shown balance on its edited line. Each state of the history keeps its own line, for Undo."""
    states, place = work.edits, work.edit_place
    work.select(shown)
    work.edit_line(with_differences_kept(work.instance, shown.instance, line), split_from=split_from)
    changed = work.selected or shown
    # Moves on another balance would now be out of reach, so the latest of them follows the line.
    others = (
        balance for balance in history.edited_balances(work, changed).values() if balance is not changed
    )
    work.carried = work.carried or next(others, None)
    work.edits, work.edit_place = states, place
    return changed

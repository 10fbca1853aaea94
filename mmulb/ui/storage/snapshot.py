"""A workspace as a record for the browser, and back. Nothing here draws anything."""

import hashlib
import json
from operator import is_
from typing import Any

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.saving.work import SavedRun, Work, WorkWriter, is_same, work_from_document
from mmulb.ui.common.state import KeptRun, Workspace
from mmulb.ui.common.unfinished_line import Draft

Record = dict[str, Any]


class Recorder:
    """Follows one visitor's workspace. `record` is None while the browser has nothing new to keep."""

    def __init__(self) -> None:
        self.record: Record | None = None
        self._parts: tuple[object, ...] = ()
        self._values: tuple[object, ...] = ()
        self._serial = 0
        self._writer = WorkWriter()

    def begin_at(self, work: Workspace) -> None:
        """This state need not be stored: it is the first sample, or it came from the browser."""
        self.record, (self._parts, self._values) = None, _state(work)

    def follow(self, work: Workspace) -> Record | None:
        parts, values = _state(work)
        if values == self._values and len(parts) == len(self._parts) and all(map(is_, parts, self._parts)):
            return self.record
        document = self._writer.to_document(_as_work(work))
        stamp = hashlib.sha256(json.dumps(document).encode()).hexdigest()[:16]
        self._parts, self._values = parts, values
        if self.record and (self.record["line"], self.record["stamp"]) == (work.line_id, stamp):
            return self.record
        self._serial += 1
        self.record = {
            "line": work.line_id,
            "serial": self._serial,
            "stamp": stamp,
            "title": work.draft.name[:200] if work.problems else work.instance.name[:200],
            "origin": work.origin[:200],
            "detail": _detail(work),
            "untouched": not (work.edited or work.selected or work.scenarios or work.crew),
            "work": document,
        }
        return self.record


def workspace_of(record: Any) -> Workspace:
    """Raises InputError if the record cannot be opened."""
    if not isinstance(record, dict) or not isinstance(record.get("key"), str):
        raise InputError("It is damaged.")
    saved = work_from_document(record.get("work"))
    work = Workspace(
        saved.instance,
        saved.origin,
        line_id=record["key"],
        edited=not record.get("untouched"),
        todays_plan=saved.todays_plan,
        carried=saved.carried,
        new_tasks=set(saved.new_tasks),
        is_line_saved=not saved.is_unsaved,
        edit_place=saved.edit_place,
        locks=set(saved.locks),
        scenarios=dict(saved.scenarios),
        saved_scenarios=[] if saved.is_unsaved else list(saved.scenarios.values()),
        crew=saved.crew,
        pins=dict(saved.pins),
    )
    # Earlier releases kept today's plan only in `planned`. It must not replace a `todays_plan` that differs.
    if saved.planned and work.with_plan(saved.planned).launch == saved.planned.launch:
        work.keep_plan(saved.planned)
    if saved.unfinished is not None:
        work.take_draft(Draft.from_document(saved.unfinished))
    if run := saved.run:
        work.run = KeptRun(1, run.label, run.result, run.made_for, run.notes)
    work.edits = [_known(work, balance) for balance in saved.edits]
    work.selected = saved.selected and _known(work, saved.selected)
    if not saved.is_unsaved and (own := work.own_balance):
        work.saved_stations = own.stations
    return work


def _known(work: Workspace, balance: Balance) -> Balance:
    """The pages know today's line by its identity."""
    today = work.today(balance.instance)
    return today if today and is_same(today, balance) else balance


def _state(work: Workspace) -> tuple[tuple[object, ...], tuple[object, ...]]:
    """The frozen parts, to be compared by identity, and the small values."""
    draft = work.draft if work.problems else None
    parts = (
        work.instance,
        draft,
        work.run,
        work.selected,
        work.carried,
        work.planned,
        work.todays_plan,
        work.crew,
        *work.edits,
    )
    values: tuple[object, ...] = (work.line_id, work.edit_place, frozenset(work.locks), tuple(work.scenarios))
    values += (frozenset(work.new_tasks), work.has_unsaved_work, tuple(work.pins.items()))
    return (*parts, *work.scenarios.values()), values


def _as_work(work: Workspace) -> Work:
    run = work.run
    return Work(
        instance=work.instance,
        origin=work.origin,
        unfinished=work.draft.document if work.problems else None,
        run=SavedRun(run.result, run.label, run.made_for, run.notes) if run else None,
        selected=work.selected,
        carried=work.carried,
        new_tasks=work.new_tasks,
        is_unsaved=work.has_unsaved_work,
        planned=work.planned,
        todays_plan=work.todays_plan,
        edits=work.edits,
        edit_place=work.edit_place,
        locks=work.locks,
        scenarios=work.scenarios,
        crew=work.crew,
        pins=work.pins,
    )


def _detail(work: Workspace) -> str:
    parts = [count(len(work.instance.tasks), "task")]
    if work.selected:
        parts.append(count(work.selected.head_count, "operator"))
    if len(work.edits) > 1:
        parts.append("moves by hand")
    if work.problems:
        parts.append("unfinished edits")
    if work.scenarios:
        parts.append(count(len(work.scenarios), "scenario"))
    if work.has_unsaved_work:
        parts.append("not in a file")
    return " · ".join(parts)

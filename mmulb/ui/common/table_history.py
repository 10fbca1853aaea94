"""Undo and Redo for the tables of tasks and models."""

from dataclasses import replace
from typing import NamedTuple

from mmulb.model.station import Station
from mmulb.ui.common.task_ids import renumbered, with_ids_followed
from mmulb.ui.common.unfinished_line import Draft

# The fields of a draft that an edit of a table can change, though they are not part of it.
_LINKED_FIELDS = ("rules", "cell", "current_work", "operators")


class TableState(NamedTuple):
    """The tables at one moment, and the stations of the balance that was then selected."""

    draft: Draft
    stations: tuple[Station, ...]


class TableStep(NamedTuple):
    """One edit of the tables."""

    before: TableState
    after: TableState

    def reversed(self) -> "TableStep":
        return TableStep(self.after, self.before)

    def applied_to(self, current: Draft) -> Draft:
        """The draft with this step's tables. Settings and rules that were edited since stay as they are."""
        source, target = self.before.draft, self.after.draft
        renamed = renumbered(current, target)
        gone = current.ids - target.ids - renamed.keys()
        linked = {
            name: getattr(target, name)
            for name in _LINKED_FIELDS
            if getattr(current, name) == getattr(source, name)
        }
        draft = with_ids_followed(current, renamed, gone).changed(tasks=target.tasks, models=target.models)
        return replace(draft, former_ids=target.former_ids, labels=target.labels, **linked)

"""A line under the visitor's edits: the tables as typed, the last valid line, and Undo."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace

from mmulb.errors import InputError, Problem
from mmulb.model.instance import Instance
from mmulb.model.station import Station
from mmulb.model.timing import Timing
from mmulb.model.today import has_today, with_today_kept
from mmulb.ui.common.line_edit import LineEdit, changed_tasks
from mmulb.ui.common.table_history import TableState, TableStep
from mmulb.ui.common.task_ids import renumbered, with_references_kept
from mmulb.ui.common.unfinished_line import Draft, Row

_MOST_UNDO_STEPS = 100


@dataclass(eq=False)
class EditedLine(ABC):
    """The visitor's line and its edits. A subclass says what else follows each edit.

    `instance` is the last valid line, and `problems` says why the edits since then are not one yet.
    `new_tasks` were given an operator by an edit, and the visitor has yet to see them.
    """

    instance: Instance
    _: KW_ONLY
    edited: bool = False
    problems: tuple[str, ...] = ()
    faults: tuple[Problem, ...] = ()  # the same, with the places of their tasks
    new_tasks: set[str] = field(default_factory=set)
    undo_steps: list[TableStep] = field(default_factory=list)
    redo_steps: list[TableStep] = field(default_factory=list)
    _draft: Draft | None = None
    _valid_draft: Draft | None = None  # the one that gave `instance`, while there are problems
    _given_a_station: frozenset[str] = frozenset()  # the new tasks whose station today was not typed

    @property
    def draft(self) -> Draft:
        if self._draft is None:
            self._draft = Draft.of(self.instance)
        return self._draft

    def edit(self, **changes: object) -> None:
        """Change fields of the draft, and adopt it if it is a valid line."""
        self.edited = True
        self.take_draft(self.draft.changed(**changes))

    def set_timing(self, timing: Timing) -> None:
        """Change the cycle time, the takt and the working time together."""
        self.edit(**timing._asdict())

    def take_draft(self, draft: Draft, *, is_exact: bool = False) -> None:
        """Take up the draft's line, if it is valid.

        is_exact: the draft is an earlier one, whose today's line needs no carrying over.
        """
        valid, self._draft = self._valid_draft or self.draft, draft
        try:
            typed = draft.to_instance()
        except InputError as error:
            self.problems, self.faults = draft.with_rows(error.problems), error.problems
            self._valid_draft = valid
            return
        self.problems, self.faults, self._valid_draft = (), (), None
        if typed == self.instance:
            return
        if is_exact:
            self._take_line(LineEdit(self.instance, typed, renumbered(valid, draft)), marks_new_tasks=False)
        else:
            self._take_line(self._with_today_followed(typed, renumbered(valid, draft)), marks_new_tasks=True)

    def _with_today_followed(self, typed: Instance, renamed: Mapping[str, str]) -> LineEdit:
        """The edit that leads to the typed line. New tasks get a station today, also in their rows."""
        before, was, now = self.instance, self.instance.current_stations, typed.current_stations
        # A row is typed cell by cell, so a new task is placed anew until the visitor has seen where it went.
        again = changed_tasks(before, typed, self.new_tasks)
        untyped = {task for task in self._given_a_station if now.get(task) == was.get(task)}
        line = with_today_kept(before, typed, renamed=renamed, place_again=again & untyped)
        placed = (line.current_stations.keys() - now.keys()) | (again & untyped)
        if has_today(line):
            self._draft = self.draft.with_today_of(line, placed)
        edit = LineEdit(before, line, renamed, again)
        self._given_a_station = frozenset(edit.tasks(untyped) | placed)
        return edit

    def edit_line(
        self,
        line: Instance,
        *,
        renamed: Mapping[str, str] | None = None,
        split_from: Mapping[str, str] | None = None,
        marks_new_tasks: bool = False,
    ) -> None:
        """Take up a line that was edited elsewhere than in the tables, in a step that they can undo."""
        state, draft = self._table_state(), Draft.of(line)
        self._draft = replace(draft, columns=list(dict.fromkeys([*state.draft.columns, *draft.columns])))
        self.edited, self.problems, self.faults, self._valid_draft = True, (), (), None
        edit = LineEdit(self.instance, line, renamed or {}, split_from=split_from or {})
        self._take_line(edit, marks_new_tasks=marks_new_tasks)
        self._note_step(state)

    def add_column(self, name: str) -> None:
        self._draft = replace(self.draft, columns=[*self.draft.columns, name])

    def edit_table(self, table: str, rows: Sequence[Row]) -> None:
        """Change the `tasks` or the `models`, in a step that can be undone."""
        state, draft = self._table_state(), self.draft.changed(**{table: rows})
        self.edited = True
        self.take_draft(with_references_kept(state.draft, draft) if table == "tasks" else draft)
        self._note_step(state)

    def step_tables(self, *, back: bool) -> None:
        """Undo or redo an edit of the tables. Settings and rules that were edited since stay as they are."""
        source, target = (self.undo_steps, self.redo_steps) if back else (self.redo_steps, self.undo_steps)
        if not source:
            return
        target.append(source.pop())
        step = target[-1].reversed() if back else target[-1]
        is_untouched, stations = self._table_state().stations == step.before.stations, step.after.stations
        self.take_draft(step.applied_to(self.draft), is_exact=True)
        if is_untouched:  # a task that comes back returns to the very place that it had
            self._restore_stations(stations)

    def _table_state(self) -> TableState:
        return TableState(self.draft, self._selected_stations())

    def _note_step(self, before: TableState) -> None:
        step = TableStep(before, self._table_state())
        self.undo_steps, self.redo_steps = [*self.undo_steps, step][-_MOST_UNDO_STEPS:], []

    @abstractmethod
    def _take_line(self, edit: LineEdit, *, marks_new_tasks: bool) -> None:
        """Make the edited line the `instance`."""

    @abstractmethod
    def _selected_stations(self) -> tuple[Station, ...]:
        """Those of the balance that the visitor works on, if there is one."""

    @abstractmethod
    def _restore_stations(self, stations: tuple[Station, ...]) -> None:
        """Give that balance the stations that it had at an earlier step."""

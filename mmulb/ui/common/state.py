"""What one visitor is working on. It lives in their session, and nothing of it is shared."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from uuid import uuid4

import streamlit as st

from mmulb.errors import InputError, Problem
from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.carrying import carry_over
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact
from mmulb.model.result import Result
from mmulb.model.station import Station
from mmulb.model.timing import Timing
from mmulb.model.today import as_today, has_today, with_today_kept
from mmulb.saving.samples import SAMPLES, load_sample
from mmulb.saving.summary import result_of_one
from mmulb.saving.work import is_same
from mmulb.ui.common.line_edit import LineEdit, changed_tasks
from mmulb.ui.common.table_history import TableState, TableStep
from mmulb.ui.common.task_ids import renumbered, with_references_kept
from mmulb.ui.common.unfinished_line import Draft, Row

FIRST_SAMPLE = "office-chair"
MOST_RUNS = 12
_MOST_UNDO_STEPS = 100
# A kept balance costs about 100 bytes a task, so this holds a visitor's runs to about 50 MB.
_MOST_KEPT_TASKS = 500_000


@dataclass(frozen=True, eq=False)
class KeptRun:
    """A result, and the line that the visitor had when it was made. `label` is plain text."""

    number: int
    label: str
    result: Result
    made_for: Instance
    notes: Sequence[str] = ()

    @property
    def title(self) -> str:
        return f"Run {self.number}: {self.label}"


@dataclass(eq=False)
class Workspace:
    """`instance` is the last valid line; `problems` says why the edits since then are not one yet.

    `selected` is the balance in the explorer. It may be one of `run`, today's line or any other.
    `carried` is the balance that was selected when the line was edited. Both follow every edit.
    `new_tasks` were given an operator by an edit, and the visitor has yet to see them.
    `planned` is a balance with the plan that the visitor chose for it.
    `edits` are the states of a balance under hand edits, from its start; Undo and Redo move `edit_place`.
    `locks` are the sets of tasks that the visitor has locked at their operators.
    `scenarios` outlast a change of line.
    `edition` counts the lines loaded, and is part of the key of every widget that must then start afresh.
    `line_id` names the line in the browser's storage, through all its edits.
    `is_line_saved` and `saved_stations` say what a file holds of the line and of a balance.
    """

    instance: Instance
    origin: str = ""
    edition: int = 0
    line_id: str = field(default_factory=lambda: uuid4().hex)
    edited: bool = False
    problems: tuple[str, ...] = ()
    faults: tuple[Problem, ...] = ()  # the same, with the places of their tasks
    undo_steps: list[TableStep] = field(default_factory=list)
    redo_steps: list[TableStep] = field(default_factory=list)
    runs: list[KeptRun] = field(default_factory=list)
    run: KeptRun | None = None
    selected: Balance | None = None
    carried: Balance | None = None
    new_tasks: set[str] = field(default_factory=set)
    planned: Balance | None = None
    edits: list[Balance] = field(default_factory=list)
    edit_place: int = 0
    locks: set[frozenset[str]] = field(default_factory=set)
    scenarios: dict[str, Balance] = field(default_factory=dict)
    previous: "Workspace | None" = None
    is_line_saved: bool = True
    saved_stations: tuple[Station, ...] = ()
    _draft: Draft | None = None
    _valid_draft: Draft | None = None  # the one that gave `instance`, while there are problems
    _given_a_station: frozenset[str] = frozenset()  # the new tasks whose station today we chose
    _todays: list[Balance] = field(default_factory=list)  # of the line, and of its latest other versions

    @property
    def draft(self) -> Draft:
        if self._draft is None:
            self._draft = Draft.of(self.instance)
        return self._draft

    def load(self, instance: Instance, *, origin: str = "") -> None:
        """Work on another line. `origin` says where it came from. Earlier runs are kept."""
        self.take_up(Workspace(instance, origin))

    def go_back(self) -> None:
        """Return to the line before the last `load`, with its edits."""
        if self.previous:
            self.take_up(self.previous)

    def take_up(self, other: "Workspace") -> None:
        """Work on another workspace's line, with all that was done to it. Runs and scenarios stay."""
        before, run = replace(self, previous=None, runs=[]), other.run
        lasting = {"runs": self.runs, "scenarios": self.scenarios, "edition": self.edition + 1}
        vars(self).update(vars(other) | lasting | {"previous": before})
        if run and run not in self.runs:
            self.run = self._add_run(run.result, run.label, run.made_for, run.notes)

    def edit(self, **changes: object) -> None:
        """Change fields of the draft, and adopt it if it is a valid line."""
        self.edited = True
        self.take_draft(self.draft.changed(**changes))

    def set_timing(self, timing: Timing) -> None:
        """Change the cycle time, the takt and the working time together."""
        self.edit(**timing._asdict())

    def take_draft(self, draft: Draft, *, is_exact: bool = False) -> None:
        """Take up the draft's line, if it is valid. The balances follow it.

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
        before, renamed = self.instance, renumbered(valid, draft)
        # A row is typed cell by cell, so a new task is placed anew until the visitor has seen where it went.
        again = set() if is_exact else changed_tasks(before, typed, self.new_tasks)
        ours = {
            t
            for t in self._given_a_station
            if typed.current_stations.get(t) == before.current_stations.get(t)
        }
        line = (
            typed if is_exact else with_today_kept(before, typed, renamed=renamed, place_again=again & ours)
        )
        placed = (line.current_stations.keys() - typed.current_stations.keys()) | (again & ours)
        if has_today(line):
            self._draft = draft.with_today_of(line, placed)
        edit = LineEdit(before, line, renamed, again)
        self._given_a_station = frozenset(edit.tasks(ours) | placed)
        self._take_line(edit, marks_new_tasks=not is_exact)

    def edit_line(self, line: Instance, *, split_from: Mapping[str, str] | None = None) -> None:
        """Take up a line that was edited elsewhere than in the tables, in a step that they can undo."""
        state, draft = self._table_state(), Draft.of(line)
        self._draft = replace(draft, columns=list(dict.fromkeys([*state.draft.columns, *draft.columns])))
        self.edited, self.problems, self.faults, self._valid_draft = True, (), (), None
        self._take_line(LineEdit(self.instance, line, split_from=split_from or {}), marks_new_tasks=False)
        self._note_step(state)

    def adopt(self, balance: Balance) -> None:
        """Make a balance today's line, together with the settings that it was made for, and select it."""
        planned = self.with_plan(balance)
        adopted = as_today(balance)
        if adopted.tasks != self.instance.tasks:  # made for an earlier version, or for people of other paces
            adopted = as_today(carry_over(balance, self.instance.replace(**adopted.timing._asdict())))
        self.selected, self.carried, self.edits, self.edit_place, self.new_tasks = None, None, [], 0, set()
        self.edit_line(adopted)
        self.selected = today = self.today(adopted)
        if today is not None and planned.launch and today.stations == balance.stations:
            self.planned = replace(today, launch=planned.launch)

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
        if is_untouched and self.carried and self.selected is self.carried:
            with suppress(InputError):  # a task that comes back returns to the very place that it had
                self.selected = self.carried = replace(self.carried, stations=stations)

    def _table_state(self) -> TableState:
        return TableState(self.draft, self.selected.stations if self.selected else ())

    def _note_step(self, before: TableState) -> None:
        step = TableStep(before, self._table_state())
        self.undo_steps, self.redo_steps = [*self.undo_steps, step][-_MOST_UNDO_STEPS:], []

    def _take_line(self, edit: LineEdit, *, marks_new_tasks: bool) -> None:
        """Everything that was made for the line follows it."""
        was_today, today = self.today(edit.before), self.today(edit.after)
        own = [balance for balance in (self.selected, self.carried, *self.edits) if balance]
        if was_today and today:
            for balance in own:
                if balance is was_today or is_same(balance, was_today):
                    edit.replace_balance(balance, today)
        new = edit.after.index.keys() - edit.tasks(edit.before.index)
        self.new_tasks = edit.tasks(self.new_tasks) | (new if marks_new_tasks and (own or today) else set())
        self.instance, self.is_line_saved = edit.after, False
        self.locks = {
            frozenset(tasks) for lock in self.locks if (tasks := edit.locked_tasks(lock, self.selected))
        }
        self._follow_run(edit)
        self.edits, self.edit_place = edit.history(self.edits, self.edit_place)
        self.planned = self.planned and edit.balance(self.planned)
        self.carried = self.carried and edit.balance(self.carried)
        self.selected = self.selected and edit.balance(self.selected)
        front = self.run.result.balances if self.run else ()
        if self.selected and self.selected is not today:
            found = next((balance for balance in front if is_same(balance, self.selected)), None)
            self.selected, self.carried = found or self.selected, None if found else self.selected

    def _follow_run(self, edit: LineEdit) -> None:
        """A search whose figures no longer hold is closed. It stays among the earlier ones."""
        old = self.run
        result = edit.result(old.result) if old and old.made_for == edit.before else None
        if old is None or result is None:
            self.run = next((run for run in reversed(self.runs) if run.made_for == edit.after), None)
        else:
            self.run = replace(old, result=result, made_for=edit.after)
            self.runs = [self.run if run is old else run for run in self.runs]

    def keep(
        self, result: Result, label: str, *, made_for: Instance | None = None, notes: Sequence[str] = ()
    ) -> KeptRun:
        """Add a run and open it. Give `made_for` if the result is for a variation of the visitor's line."""
        run = self._add_run(replace(result, history=()), label, made_for or result.instance, notes)
        self.open(run)
        return run

    def improve(self, first: KeptRun, result: Result, label: str) -> None:
        """Put a better result in place of a first answer. A balance that the visitor picked stays."""
        run = replace(first, label=label, result=replace(result, history=()))
        self.runs = [run if other is first else other for other in self.runs]
        if self.run is first:
            untouched = self.selected is first.result.recommended and len(self.edits) < 2
            self.run = run
            if untouched:
                self.open(run)

    def keep_balance(self, balance: Balance, label: str) -> None:
        """Open a balance that no search of this session found. Only a feasible one can be kept as a run."""
        self.run = self.keep(result_of_one(balance), label) if balance.feasible else None
        self.select(balance)
        self.saved_stations = balance.stations

    def open(self, run: KeptRun) -> None:
        self.run = run
        self.select(run.result.recommended)

    def select(self, balance: Balance) -> None:
        """Show any balance in the explorer, beside the open run's front, with the plan saved in it."""
        self.selected = balance
        if balance.launch and balance != self.planned:
            self.planned = balance

    def show_carried(self, balance: Balance) -> None:
        """Select a balance that `carry_over` made, and mark its new tasks."""
        self.new_tasks = set(balance.new_tasks)
        today = self.today(balance.instance)
        front = self.run.result.balances if self.run else ()
        self.select(balance)  # for its plan
        known = (
            other for other in (*front, today) if other and (other, other.names) == (balance, balance.names)
        )
        self.selected = next(known, balance)
        self.carried = balance if self.selected is balance else None

    def with_plan(self, balance: Balance) -> Balance:
        """The balance with the plan that the visitor chose for it, if they did."""
        return (
            replace(balance, launch=self.planned.launch)
            if self.planned and self.planned == balance
            else balance
        )

    def today(self, line: Instance) -> Balance | None:
        """`line` as it stands, if every task has a station and there is a cycle time to judge it by."""
        if not has_today(line) or line.cycle_time is None:
            return None
        today = next((known for known in self._todays if known.instance == line), None)
        if today is None:
            today = evaluate(line)
            own = [known for known in self._todays[:-1] if known.instance == self.instance]
            self._todays = [*own, *self._todays[-1:], today]
        return today

    @property
    def has_unsaved_work(self) -> bool:
        """Whether edits, or a balance that no search would give again, are in no file."""
        own = self.selected or self.carried
        is_given = own is None or own.stations == self.saved_stations or own is self.today(self.instance)
        is_found = own is not None and place_in(self.run.result if self.run else None, own) is not None
        return bool(self.problems) or not self.is_line_saved or not (is_given or is_found)

    def note_saved(self, line: Instance, balance: Balance | None) -> None:
        """A file that opens again whole was made of this line and balance."""
        is_variation = self.run and not self.is_outdated(self.run) and line == self.run.result.instance
        if line == self.instance or is_variation:
            self.is_line_saved = True
        if balance is not None:
            self.saved_stations = balance.stations

    def is_outdated(self, run: KeptRun) -> bool:
        return run.made_for != self.instance

    def _add_run(self, result: Result, label: str, made_for: Instance, notes: Sequence[str]) -> KeptRun:
        self.runs.append(
            KeptRun(self.runs[-1].number + 1 if self.runs else 1, label, result, made_for, notes)
        )
        while len(self.runs) > MOST_RUNS or (len(self.runs) > 1 and self._kept_tasks() > _MOST_KEPT_TASKS):
            del self.runs[0]
        return self.runs[-1]

    def _kept_tasks(self) -> int:
        return sum(len(run.result.balances) * len(run.result.instance.tasks) for run in self.runs)


def workspace() -> Workspace:
    """This visitor's workspace. A first visit starts with a sample."""
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = Workspace(sample_line(FIRST_SAMPLE), sample_origin(FIRST_SAMPLE))
    return st.session_state["workspace"]


def sample_line(name: str) -> Instance:
    """A sample with a unit of time lists the pieces of one day, so its working time is known."""
    line = load_sample(name)
    if not line.time_unit:
        return line
    return line.replace(working_time=float(exact(line.cycle) * line.total_demand))


def sample_origin(name: str) -> str:
    return f"A sample with {SAMPLES[name].partition(': ')[2]}"


def place_in(result: Result | None, balance: Balance) -> int | None:
    """Where `balance` is in the result's balances, if it is one of them."""
    return next(
        (place for place, other in enumerate(result.balances if result else ()) if other is balance), None
    )

"""What one visitor is working on. It lives in their session, and nothing of it is shared."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from uuid import uuid4

import streamlit as st

from mmulb.errors import InputError, Problem
from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact
from mmulb.model.result import Result
from mmulb.model.timing import Timing
from mmulb.saving.samples import SAMPLES, load_sample
from mmulb.saving.summary import result_of_one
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
    `planned` is a balance with the plan that the visitor chose for it.
    `edits` are the states of a balance under hand edits, from its start; Undo and Redo move `edit_place`.
    `locks` are the sets of tasks that the visitor has locked at their operators.
    `scenarios` outlast a change of line.
    `edition` counts the lines loaded, and is part of the key of every widget that must then start afresh.
    `line_id` names the line in the browser's storage, through all its edits.
    """

    instance: Instance
    origin: str = ""
    edition: int = 0
    line_id: str = field(default_factory=lambda: uuid4().hex)
    edited: bool = False
    problems: tuple[str, ...] = ()
    faults: tuple[Problem, ...] = ()  # the same, with the places of their tasks
    undo_steps: list[Draft] = field(default_factory=list)
    redo_steps: list[Draft] = field(default_factory=list)
    runs: list[KeptRun] = field(default_factory=list)
    run: KeptRun | None = None
    selected: Balance | None = None
    planned: Balance | None = None
    edits: list[Balance] = field(default_factory=list)
    edit_place: int = 0
    locks: set[frozenset[str]] = field(default_factory=set)
    scenarios: dict[str, Balance] = field(default_factory=dict)
    previous: "Workspace | None" = None
    _draft: Draft | None = None
    _today: Balance | None = None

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

    def take_draft(self, draft: Draft) -> None:
        self._draft = draft
        try:
            self.instance, self.problems, self.faults = draft.to_instance(), (), ()
            if self.run is None:  # nothing would say that the balance is of an earlier version
                self.selected = None
        except InputError as error:
            self.problems, self.faults = draft.with_rows(error.problems), error.problems

    def add_column(self, name: str) -> None:
        self._draft = replace(self.draft, columns=[*self.draft.columns, name])

    def edit_table(self, table: str, rows: Sequence[Row]) -> None:
        """Change the `tasks` or the `models`, in a step that can be undone."""
        self.undo_steps, self.redo_steps = [*self.undo_steps, self.draft][-_MOST_UNDO_STEPS:], []
        self.edit(**{table: rows})

    def step_tables(self, *, back: bool) -> None:
        """Undo or redo an edit of the tables. The cycle time and the rules stay as they are."""
        source, target = (self.undo_steps, self.redo_steps) if back else (self.redo_steps, self.undo_steps)
        if source:
            target.append(self.draft)
            draft = source.pop()
            self.edit(tasks=draft.tasks, models=draft.models)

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

    def open(self, run: KeptRun) -> None:
        self.run = run
        self.select(run.result.recommended)

    def select(self, balance: Balance) -> None:
        """Show any balance in the explorer, beside the open run's front, with the plan saved in it."""
        self.selected = balance
        if balance.launch and balance != self.planned:
            self.planned = balance

    def with_plan(self, balance: Balance) -> Balance:
        """The balance with the plan that the visitor chose for it, if they did."""
        return (
            replace(balance, launch=self.planned.launch)
            if self.planned and self.planned == balance
            else balance
        )

    def today(self, line: Instance) -> Balance | None:
        """`line` as it stands, if every task has a station and there is a cycle time to judge it by."""
        if len(line.current_stations) < len(line.tasks) or line.cycle_time is None:
            return None
        if self._today is None or self._today.instance != line:
            self._today = evaluate(line)
        return self._today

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

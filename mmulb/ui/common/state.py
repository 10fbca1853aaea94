"""What one visitor is working on. It lives in their session, and nothing of it is shared."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from uuid import uuid4

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.carrying import carry_over, with_racks_of
from mmulb.model.crew import Crew
from mmulb.model.instance import Instance
from mmulb.model.launch import checked_launch
from mmulb.model.plan import needs_plan
from mmulb.model.references import renumbered_tasks
from mmulb.model.result import Result
from mmulb.model.station import Station
from mmulb.model.today import as_today, has_today
from mmulb.saving.summary import result_of_one
from mmulb.saving.work import is_same
from mmulb.ui.common.edited_line import EditedLine
from mmulb.ui.common.line_edit import LineEdit
from mmulb.ui.common.sample_lines import FIRST_SAMPLE, sample_line, sample_origin

MOST_RUNS = 12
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
class Workspace(EditedLine):
    """One visitor's line, with the searches, balances and scenarios that they have made for it.

    `selected` is the balance in the explorer. It may be one of `run`, today's line or any other.
    `carried` is the balance that was selected when the line was edited. Both follow every edit.
    `planned` is the latest balance with a plan, and `todays_plan` today's line as it was when given its plan.
    `edits` are the states of a balance under hand edits, from its start; Undo and Redo move `edit_place`.
    `locks` are the sets of tasks that the visitor has locked at their operators.
    `crew` has the people of this line, whose names go into no link or saved line.
    `pins` has the label of the station at which each of some of them must stay.
    `scenarios` outlast a change of line.
    `edition` counts the lines loaded, and is part of the key of every widget that must then start afresh.
    `line_id` names the line in the browser's storage, through all its edits.
    `is_line_saved`, `saved_stations` and `saved_scenarios` say what files hold of all this.
    """

    origin: str = ""
    edition: int = 0
    line_id: str = field(default_factory=lambda: uuid4().hex)
    runs: list[KeptRun] = field(default_factory=list)
    run: KeptRun | None = None
    selected: Balance | None = None
    carried: Balance | None = None
    planned: Balance | None = None
    todays_plan: Balance | None = None
    edits: list[Balance] = field(default_factory=list)
    edit_place: int = 0
    locks: set[frozenset[str]] = field(default_factory=set)
    crew: Crew | None = None
    pins: dict[str, str] = field(default_factory=dict)
    scenarios: dict[str, Balance] = field(default_factory=dict)
    previous: "Workspace | None" = None
    is_line_saved: bool = True
    saved_stations: tuple[Station, ...] = ()
    saved_scenarios: list[Balance] = field(default_factory=list)
    _todays: list[Balance] = field(default_factory=list)  # of the line, and of its latest other versions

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
        lasting = {name: getattr(self, name) for name in ("runs", "scenarios", "saved_scenarios")}
        vars(self).update(vars(other) | lasting | {"edition": self.edition + 1, "previous": before})
        if run and run not in self.runs:
            self.run = self._add_run(run.result, run.label, run.made_for, run.notes)

    def adopt(self, balance: Balance, *, with_demand: bool = False) -> None:
        """Make a balance today's line, and select it. The rules stay, and so does the demand unless asked."""
        line, made_for = self.instance, balance.instance
        if with_demand:
            line = line.replace(models=made_for.models, **made_for.timing._asdict())
        if made_for.cell and made_for.arcs == line.arcs and made_for.index == line.index:
            line = line.replace(cell=made_for.cell)  # its benches may stand in another order
        planned = self.with_plan(balance)
        adopted = carry_over(planned, line, renamed=renumbered_tasks(made_for.tasks, line.tasks))
        self.selected, self.carried, self.edits, self.edit_place, self.new_tasks = None, None, [], 0, set()
        line = as_today(adopted)
        self.edit_line(line if line.cycle_time else line.with_cycle_time(made_for.cycle))
        self.selected = today = self.today(self.instance)
        if today is not None and planned.launch:
            self.keep_plan(with_racks_of(planned, today))

    def _selected_stations(self) -> tuple[Station, ...]:
        return self.selected.stations if self.selected else ()

    def _restore_stations(self, stations: tuple[Station, ...]) -> None:
        if self.carried and self.selected is self.carried and stations != self.carried.stations:
            with suppress(InputError):  # they may be of tables that were not valid
                self.selected = self.carried = replace(self.carried, stations=stations)

    def _take_line(self, edit: LineEdit, *, marks_new_tasks: bool) -> None:
        """Everything that was made for the line follows it."""
        was_today, today = self.today(edit.before), self.today(edit.after)
        own = [balance for balance in (self.selected, self.carried, *self.edits) if balance]
        if was_today and today:
            for balance in own:
                if balance is was_today or is_same(replace(balance, launch=None), was_today):
                    edit.replace_balance(balance, today)
        new = edit.after.index.keys() - edit.tasks(edit.before.index)
        self.new_tasks = edit.tasks(self.new_tasks) | (new if marks_new_tasks and (own or today) else set())
        self.instance, self.is_line_saved = edit.after, False
        self.locks = {
            frozenset(tasks) for lock in self.locks if (tasks := edit.locked_tasks(lock, self.selected))
        }
        self.crew = self.crew and edit.crew(self.crew)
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
            self.keep_plan(balance)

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
        if self.todays_plan and self.is_today(balance):
            return with_racks_of(self.todays_plan, balance)
        if self.planned and self.planned == balance:
            return replace(balance, launch=self.planned.launch)
        return balance

    def as_run(self, balance: Balance) -> Balance:
        """The same, but today's line is a fact: until it is given a plan, it runs in one-piece flow."""
        balance = self.with_plan(balance)
        if balance.launch is None and self.is_today(balance) and needs_plan(balance.instance):
            return replace(balance, launch=checked_launch(balance))
        return balance

    def keep_plan(self, balance: Balance) -> None:
        """Note the plan that the balance carries. That of today's line outlasts a look at other balances."""
        self.planned = balance
        if self.is_today(balance):
            self.todays_plan = balance

    def is_today(self, balance: Balance) -> bool:
        return balance == self.today(self.instance)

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
    def own_balance(self) -> Balance | None:
        """The latest balance that no search would give again: moved by hand, or carried over an edit."""
        if self.carried and self.selected is self.carried:
            return self.carried
        return self.edits[self.edit_place] if self.edit_place else self.carried

    @property
    def has_unsaved_work(self) -> bool:
        """Whether edits of the line, moves by hand or scenarios are in no file."""
        own = self.own_balance
        is_held = own is None or own.stations == self.saved_stations or own is self.today(self.instance)
        return bool(self.problems) or not self.is_line_saved or not is_held or self.has_unsaved_scenarios

    @property
    def has_unsaved_scenarios(self) -> bool:
        return any(balance not in self.saved_scenarios for balance in self.scenarios.values())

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


def place_in(result: Result | None, balance: Balance) -> int | None:
    """Where `balance` is in the result's balances, if it is one of them."""
    return next(
        (place for place, other in enumerate(result.balances if result else ()) if other is balance), None
    )

"""A visitor's plans for the balances that they looked at last, and the search for them in the background."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import streamlit as st

from mmulb.flow.planning import plan
from mmulb.flow.simulation import Flow, simulate
from mmulb.model import plan as definitions
from mmulb.model.balance import Balance, Launch
from mmulb.model.instance import Instance
from mmulb.model.plan import Plans
from mmulb.model.sequence import level_sequence
from mmulb.ui.common import background
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.state import workspace

VERDICT_ITERATIONS = 600
_JOB = "plan"
_MOST_KEPT = 8


class Terms(NamedTuple):
    """What the visitor has set. It holds for every balance of the line."""

    sequence: tuple[str, ...] | None = None
    max_spare: int | None = None
    variation: float = 0


@dataclass(eq=False)
class Planning:
    """One balance's plans. `own` is a launch that the visitor picked, typed or opened."""

    balance: Balance
    terms: Terms
    own: Launch | None = None
    plans: Plans | None = None
    moved: Plans | None = None
    _flows: dict[Launch, Flow] = field(default_factory=dict)

    @property
    def launch(self) -> Launch | None:
        return self.own or (self.plans.recommended.launch if self.plans else None)

    @property
    def usual(self) -> Flow:
        """One-piece flow with a level sequence. It needs no search, and nothing compiled."""
        return self._flow(Launch(level_sequence(self.balance.instance), self._no_spare, self.terms.variation))

    @property
    def shown(self) -> Flow:
        return self._flow(self.launch) if self.launch else self.usual

    @property
    def _no_spare(self) -> tuple[int, ...]:
        return (0,) * (len(self.balance.places) - 1)

    def _flow(self, launch: Launch) -> Flow:
        for found in (*self.plans, self.plans.usual) if self.plans else ():
            if found.launch == launch and isinstance(found, Flow):
                return found
        if launch not in self._flows:
            self._flows = dict(list(self._flows.items())[-2:]) | {launch: simulate(self.balance, *launch)}
        return self._flows[launch]


@dataclass(eq=False)
class _Desk:
    line: Instance
    edition: int
    terms: Terms = field(default_factory=Terms)
    kept: list[Planning] = field(default_factory=list)
    asked: Planning | None = None


def needs_plan(balance: Balance) -> bool:
    """False for one model with fixed times, and for a line without any work."""
    line = balance.instance
    varied = bool(balance.launch and balance.launch.variation)
    return (definitions.needs_plan(line) or varied) and line.total_time > 0


def can_run(balance: Balance) -> bool:
    """An overloaded line runs slowly, but one whose tasks are out of order does not run at all."""
    return needs_plan(balance) and all(v.rule not in ("precedence", "layout") for v in balance.violations)


def adopt_plan(balance: Balance) -> None:
    """Make the balance's plan, if it has one yet, the workspace's. This simulates nothing."""
    if can_run(balance):
        _publish(planning_for(balance))


def planning_for(balance: Balance) -> Planning:
    desk = _desk(balance.instance)
    known = next((other for other in desk.kept if other.balance.stations == balance.stations), None)
    if known is None or known.balance.labels != balance.labels:
        known = Planning(balance, desk.terms, workspace().with_plan(balance).launch)
    elif known.balance is not balance and balance.launch not in (None, known.balance.launch):
        known.balance, known.own = balance, balance.launch  # the same stations, opened with another plan
    if known.own and known.own.variation != known.terms.variation:
        desk.terms = desk.terms._replace(variation=known.own.variation)
    if known.terms != desk.terms:
        own = known.own if known.own and known.own.variation == desk.terms.variation else None
        known = Planning(known.balance, desk.terms, own)
    others = [other for other in desk.kept if other.balance.stations != balance.stations]
    desk.kept = [*others[1 - _MOST_KEPT :], known]
    return known


def set_terms(planning: Planning, **changes: Any) -> None:
    """Every balance is then planned anew."""
    desk = _desk(planning.balance.instance)
    desk.terms = desk.terms._replace(**changes)
    for other in desk.kept:
        other.own = None
    workspace().planned = replace(planning.balance, launch=None)


def choose(planning: Planning, launch: Launch | None) -> None:
    """None goes back to the recommended plan."""
    planning.own = launch
    _publish(planning)


def is_searching(planning: Planning) -> bool:
    return _desk(planning.balance.instance).asked is planning and background.running(_JOB) is not None


def search_once(planning: Planning) -> None:
    """A search that was stopped or turned away is not started again by itself."""
    if planning.plans is None and _desk(planning.balance.instance).asked is not planning:
        search(planning)


def search(planning: Planning) -> None:
    balance, terms = planning.balance, planning.terms
    # A budget of work, so that a busy server gives the same plan a little later, and not a worse one.
    iterations, seconds = (VERDICT_ITERATIONS, 3) if len(balance.instance.tasks) <= 300 else (2_500, 6)

    def work(job: Job) -> Plans:
        return search_plans(job, balance, terms, time_limit=seconds, iterations=iterations)

    def keep(plans: Plans) -> None:
        planning.plans = plans
        if (selected := workspace().selected) is None or selected == balance:
            _publish(planning)

    _desk(balance.instance).asked = planning
    background.start(_JOB, "Planning the sequence and spare pieces", work, on_done=keep)


def search_plans(job: Job, balance: Balance, terms: Terms, **options: Any) -> Plans:
    return plan(
        balance,
        terms.max_spare,
        variation=terms.variation,
        sequence=terms.sequence,
        on_progress=lambda progress: job.report(progress.fraction),
        stop=job.stop,
        **options,
    )


def _publish(planning: Planning) -> None:
    work = workspace()
    if planning.launch and work.with_plan(replace(planning.balance, launch=None)).launch != planning.launch:
        work.planned = replace(planning.balance, launch=planning.launch)


def _desk(line: Instance) -> _Desk:
    """An edited line keeps the limit and the variation. A typed sequence lasts while the mix does."""
    desk: _Desk | None = st.session_state.get("plan-desk")
    edition = workspace().edition
    if desk is None or desk.edition != edition:
        desk = _Desk(line, edition)
    elif desk.line is not line and desk.line != line:
        desk = _Desk(
            line,
            edition,
            desk.terms if desk.line.models == line.models else desk.terms._replace(sequence=None),
        )
    desk.line = line
    st.session_state["plan-desk"] = desk
    return desk

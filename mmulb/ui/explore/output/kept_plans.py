"""A visitor's plans for the balances that they looked at last, and the search for them in the background."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import streamlit as st

from mmulb.flow import simulation
from mmulb.flow.planning import plan
from mmulb.flow.simulation import Flow, simulate
from mmulb.model import plan as definitions
from mmulb.model.balance import Balance, Launch
from mmulb.model.instance import Instance
from mmulb.model.plan import Plan, Plans
from mmulb.model.sequence import level_sequence
from mmulb.studies.real_output import is_worth_offering
from mmulb.ui.common import background, recommendation
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.state import workspace

# A budget of work, so that a busy server gives the same plan a little later, and not a worse one.
VERDICT_ITERATIONS, _MOST_SECONDS = 600, 3
_LONG_LINE_TASKS, _LONG_LINE_ITERATIONS, _LONG_LINE_SECONDS = 300, 2_500, 6
_JOB = "plan"
_MOST_KEPT = 8


class PlanSettings(NamedTuple):
    """What the visitor has set. It holds for every balance of the line."""

    sequence: tuple[str, ...] | None = None
    max_spare: int | None = None
    variation: float = 0


@dataclass(eq=False)
class BalancePlans:
    """All that is known about running one balance.

    `own` is a launch that the visitor picked, typed or opened. `plans` are those of a search, and `moved`
    those of one with tasks moved. Until there are `plans`, `first` is the launch that the front shows.
    """

    balance: Balance
    settings: PlanSettings
    own: Launch | None = None
    first: Launch | None = None
    plans: Plans | None = None
    moved: Plans | None = None
    _flows: dict[Launch, Flow] = field(default_factory=dict)

    @property
    def is_today(self) -> bool:
        return workspace().is_today(self.balance)

    @property
    def has_lost_sequence(self) -> bool:
        """Whether this is today's line, and the sequence that it was given does not fit the present mix."""
        given = workspace().todays_plan if self.is_today else None
        if given is None or given.launch is None or self.own is None:
            return False
        is_level = self.own.sequence == level_sequence(self.balance.instance)
        return is_level and given.launch.sequence != self.own.sequence

    @property
    def launch(self) -> Launch | None:
        """The launch in use. Today's line is a fact, so it gets a search's launch only if asked."""
        if self.own or self.is_today:
            return self.own
        return self.plans.recommended.launch if self.plans else self.first

    @property
    def usual(self) -> Flow:
        """One-piece flow with a level sequence. It needs no search."""
        no_spare = (0,) * (len(self.balance.places) - 1)
        return self._flow(Launch(level_sequence(self.balance.instance), no_spare, self.settings.variation))

    @property
    def shown(self) -> Flow:
        return self._flow(self.launch) if self.launch else self.usual

    @property
    def better(self) -> Plan | None:
        """The recommended plan, if the one in use misses the demand and makes clearly less."""
        best = self.plans.recommended if self.plans else None
        return best if best and is_worth_offering(best, self.shown) else None

    def _flow(self, launch: Launch) -> Flow:
        for found in (*self.plans, self.plans.usual) if self.plans else ():
            if found.launch == launch and isinstance(found, Flow):
                return found
        if launch not in self._flows:
            self._flows = dict(list(self._flows.items())[-2:]) | {launch: simulate(self.balance, *launch)}
        return self._flows[launch]


@dataclass(eq=False)
class _LinePlans:
    """The visitor's settings for one line, and the plans of its latest balances.

    `asked` is the balance for which a search was last started.
    """

    line: Instance
    edition: int
    settings: PlanSettings = field(default_factory=PlanSettings)
    kept: list[BalancePlans] = field(default_factory=list)
    asked: BalancePlans | None = None


def needs_plan(balance: Balance) -> bool:
    """False for a line whose loads already say what it makes, and for one without any work."""
    line = balance.instance
    varied = bool(balance.launch and balance.launch.variation)
    return (definitions.needs_plan(line) or varied) and line.total_time > 0


def can_run(balance: Balance) -> bool:
    return needs_plan(balance) and simulation.can_run(balance)


def adopt_plan(balance: Balance) -> None:
    """Make the balance's plan, if it has one yet, the workspace's. This simulates nothing."""
    if can_run(balance):
        _publish(plans_for(balance))


def plans_for(balance: Balance) -> BalancePlans:
    store = _line_plans(balance.instance)
    known = next((other for other in store.kept if other.balance == balance), None)
    if known is None or known.balance.labels != balance.labels:
        known = BalancePlans(balance, store.settings, workspace().with_plan(balance).launch)
    elif known.balance is not balance and balance.launch not in (None, known.balance.launch):
        known.balance, known.own = balance, balance.launch  # the same stations, opened with another plan
    if known.own and known.own.variation != known.settings.variation:
        store.settings = store.settings._replace(variation=known.own.variation)
    if known.settings != store.settings:
        own = known.own if known.own and known.own.variation == store.settings.variation else None
        known = BalancePlans(known.balance, store.settings, own)
    if known.plans is None and known.settings == PlanSettings():
        _take_from_front(known, balance)
    others = [other for other in store.kept if other.balance != balance]
    store.kept = [*others[1 - _MOST_KEPT :], known]
    return known


def settings_for(line: Instance) -> PlanSettings:
    """What the visitor has set for this line."""
    store: _LinePlans | None = st.session_state.get("line-plans")
    return store.settings if store and store.line == line else PlanSettings()


def change_settings(known: BalancePlans, **changes: Any) -> None:
    """Every balance is then planned anew. Today's line only takes the sequence, and keeps to the limit."""
    store = _line_plans(known.balance.instance)
    store.settings = store.settings._replace(**changes)
    for other in store.kept:
        if not other.is_today:
            other.own = None
    if known.is_today:
        choose(known, _within(known.shown.launch, store.settings))
    else:
        workspace().keep_plan(replace(known.balance, launch=None))


def forget_plan(known: BalancePlans) -> None:
    """Back to the recommended plan, or for today's line to none."""
    change_settings(known, **PlanSettings()._asdict())
    known.own = None
    workspace().keep_plan(replace(known.balance, launch=None))


def _within(launch: Launch, settings: PlanSettings) -> Launch:
    is_over = settings.max_spare is not None and sum(launch.spare) > settings.max_spare
    spare = (0,) * len(launch.spare) if is_over else launch.spare
    return launch._replace(sequence=settings.sequence or launch.sequence, spare=spare)


def change_variation(known: BalancePlans, variation: float) -> None:
    """The sequence and the spare pieces in use stay, so that the verdict shows what the variation costs."""
    store = _line_plans(known.balance.instance)
    known.own = known.shown.launch
    store.settings = store.settings._replace(variation=variation)
    for other in store.kept:
        other.own = other.own and other.own._replace(variation=variation)
    _publish(known)


def choose(known: BalancePlans, launch: Launch) -> None:
    known.own = launch
    _publish(known)


def is_searching(known: BalancePlans) -> bool:
    return _line_plans(known.balance.instance).asked is known and background.running(_JOB) is not None


def search_once(known: BalancePlans) -> None:
    """A search that was stopped or turned away is not started again by itself."""
    if known.plans is None and _line_plans(known.balance.instance).asked is not known:
        search(known)


def search(known: BalancePlans) -> None:
    balance, settings = known.balance, known.settings
    iterations, seconds = VERDICT_ITERATIONS, _MOST_SECONDS
    if len(balance.instance.tasks) > _LONG_LINE_TASKS:
        iterations, seconds = _LONG_LINE_ITERATIONS, _LONG_LINE_SECONDS
    start = replace(balance, launch=known.first or known.own)

    def work(job: Job) -> Plans:
        return search_plans(job, start, settings, time_limit=seconds, iterations=iterations)

    def keep(plans: Plans) -> None:
        known.plans = plans
        if known.first:
            recommendation.note_plan(balance, plans.recommended)
        if (selected := workspace().selected) is None or selected == balance:
            _publish(known)

    _line_plans(balance.instance).asked = known
    background.start(_JOB, "Planning the sequence and spare pieces", work, on_done=keep)


def search_plans(job: Job, balance: Balance, settings: PlanSettings, **options: Any) -> Plans:
    return plan(
        balance,
        settings.max_spare,
        variation=settings.variation,
        sequence=settings.sequence,
        on_progress=lambda progress: job.report(progress.fraction),
        stop=job.stop,
        **options,
    )


def _take_from_front(known: BalancePlans, balance: Balance) -> None:
    """The balances of a search have been planned already: the recommended one in full, the others briefly."""
    run = workspace().run
    front = recommendation.rated_front(run.result) if run else None
    if front and front.recommended is balance:
        known.plans = front.recommended_plans
    elif first := recommendation.known_plan_of(balance):
        known.first = first.launch


def _publish(known: BalancePlans) -> None:
    work = workspace()
    if known.launch and work.with_plan(replace(known.balance, launch=None)).launch != known.launch:
        work.keep_plan(replace(known.balance, launch=known.launch))


def _line_plans(line: Instance) -> _LinePlans:
    """An edited line keeps the limit and the variation. A typed sequence lasts while the mix does."""
    store: _LinePlans | None = st.session_state.get("line-plans")
    edition = workspace().edition
    if store is None or store.edition != edition:
        store = _LinePlans(line, edition)
    elif store.line is not line and store.line != line:
        same_mix = store.line.models == line.models
        store = _LinePlans(
            line, edition, store.settings if same_mix else store.settings._replace(sequence=None)
        )
    store.line = line
    st.session_state["line-plans"] = store
    return store

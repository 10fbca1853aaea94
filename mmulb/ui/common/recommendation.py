"""The real output of every balance of a search, and the balance that is recommended for it."""

import time
from dataclasses import dataclass

import streamlit as st

from mmulb.flow.planning import plan
from mmulb.flow.quick import quick_plan
from mmulb.flow.simulation import can_run
from mmulb.model.balance import Balance
from mmulb.model.plan import Plan, Plans
from mmulb.model.result import Result
from mmulb.ui.common import background
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.state import KeptRun, place_in, workspace

_JOB, _KEPT, _ASKED = "rate", "rated-fronts", "rating-asked-for"
_TITLE = "Working out the real output of each balance"
# The stations wait at most so long for the balances that the choice did not need. The rest follow later.
_MOST_SECONDS_BEFORE_DRAWING = 0.5


@dataclass(eq=False)
class RatedFront:
    """A result's balances with the best plan known for each, and the plans of the recommended balance."""

    balances: tuple[Balance, ...]
    plans: list[Plan | None]
    recommended: Balance
    recommended_plans: Plans
    reason: str


def rate(result: Result, job: Job) -> RatedFront | None:
    """For the job that found the result. None if the job was stopped, or the line cannot run."""
    if job.stop.is_set() or result.algorithm == "given" or not can_run(result.recommended):
        return None
    chosen = plan(result, stop=job.stop, on_progress=lambda now: job.report(now.fraction, f"{_TITLE}."))
    if (choice := chosen.choice) is None or job.stop.is_set():
        return None
    recommended = chosen.balance if choice.place is None else result.balances[choice.place]
    front = RatedFront(result.balances, list(choice.rated), recommended, chosen, choice.reason)
    _rate_the_rest(front, job, until=time.perf_counter() + _MOST_SECONDS_BEFORE_DRAWING)
    return front


def recommend(front: RatedFront | None) -> None:
    """For a run that has just been opened: keep its figures, and show its recommended balance."""
    work = workspace()
    if front is None:
        return
    _keep(front)
    if (
        work.run
        and work.run.result.balances is front.balances
        and work.selected is work.run.result.recommended
    ):
        work.select(front.recommended)


def open_run(run: KeptRun) -> None:
    """Go back to an earlier run, at its recommended balance."""
    workspace().open(run)
    recommend(rated_front(run.result))


def rated_front(result: Result) -> RatedFront | None:
    return next((front for front in _fronts() if front.balances is result.balances), None)


def recommended(result: Result) -> Balance:
    """The choice by real output, or the knee of the front while there is none."""
    front = rated_front(result)
    return front.recommended if front else result.recommended


def complete_in_background(result: Result) -> None:
    """Once for each result, work out the figures that it lacks. This never changes the selection."""
    front = rated_front(result)
    if (front and None not in front.plans) or st.session_state.get(_ASKED) is result.balances:
        return
    st.session_state[_ASKED] = result.balances

    def work(job: Job) -> RatedFront | None:
        rated = front or rate(result, job)
        if rated:
            _rate_the_rest(rated, job, until=float("inf"))
        return rated

    background.start(_JOB, _TITLE, work, on_done=lambda rated: _keep(rated) if rated else None)


def known_plan_of(balance: Balance) -> Plan | None:
    """The best plan known for a balance of the open run."""
    run = workspace().run
    front, place = (rated_front(run.result), place_in(run.result, balance)) if run else (None, None)
    return None if front is None or place is None else front.plans[place]


def note_plan(balance: Balance, better: Plan) -> None:
    """A longer search has planned this balance, so that the front shows the same figures as the headline."""
    for front in _fronts():
        if balance in front.balances:
            front.plans[front.balances.index(balance)] = better


def _rate_the_rest(front: RatedFront, job: Job, until: float) -> None:
    for place, balance in enumerate(front.balances):
        if front.plans[place] is None and time.perf_counter() < until and not job.stop.is_set():
            job.report(place / len(front.balances), f"{_TITLE}.")
            front.plans[place] = quick_plan(balance)


def _keep(front: RatedFront) -> None:
    """Only the fronts of runs that the visitor still has are kept."""
    wanted = [run.result.balances for run in workspace().runs]
    others = [other for other in _fronts() if other.balances is not front.balances]
    st.session_state[_KEPT] = [f for f in (*others, front) if any(f.balances is own for own in wanted)]


def _fronts() -> list[RatedFront]:
    return st.session_state.get(_KEPT, [])

"""How a search for plans spends its budget, and which of the plans found it returns."""

import time
from collections.abc import Sequence

import numpy as np

from mmulb.flow.belts import run_compiled
from mmulb.flow.effort import Effort
from mmulb.flow.ladder import Ladder, Wishes, up_to_recommended
from mmulb.flow.moving import move_tasks
from mmulb.flow.route import Route
from mmulb.flow.simulation import Flow, run_launch
from mmulb.model.balance import Balance
from mmulb.model.launch import checked_launch
from mmulb.model.plan import Plans
from mmulb.runtime.run import Run
from mmulb.solve import require_feasible

_PLANS_CHECKED = 5  # about as many times as long as the first, since the rest have a head start
_WORTH_MOVING = 0.001


def search(balance: Balance, wishes: Wishes, run: Run, *, moving: bool) -> Plans:
    effort, dice = Effort(run, balance.point), np.random.default_rng(run.seed)
    began, level = time.perf_counter(), checked_launch(balance, variation=wishes.launch.variation)
    same_draws = wishes.factors if len(level.sequence) == len(wishes.launch.sequence) else None
    usual = run_launch(Route(balance), level, run.seed, same_draws, run_compiled)
    effort.reserve = _PLANS_CHECKED * (time.perf_counter() - began)
    ladder = Ladder(balance, wishes, effort, dice)
    ladder.search(until=1 if not moving else 0.02 if wishes.max_spare == 0 else 0.1)
    plans = ladder.plans()
    if moving:
        plans = _with_tasks_moved(plans, balance, wishes, effort, dice)
    effort.report(1)
    return Plans(plans=tuple(plans), usual=usual, seed=run.seed, seconds=run.seconds)


def _with_tasks_moved(
    plans: list[Flow], home: Balance, wishes: Wishes, effort: Effort, dice: np.random.Generator
) -> list[Flow]:
    """First for one-piece flow. Then for one spare piece fewer than is needed, and for tidier stations."""
    for stage, until in enumerate((0.6, 0.85, 1) if len(plans) > 1 else (1,)):
        fewer = -2 if len(plans) > 1 and plans[-1].meets_demand else -1
        start, left = plans[(0, fewer, -1)[stage]], until - effort.spent
        polish = left * (0.12 if wishes.max_spare != 0 else 0.02)
        if left <= 0:
            continue
        moved = move_tasks(start, home, effort, left - polish, reorders=wishes.reorders, dice=dice)
        if moved is not None and moved.launch is not None:
            require_feasible([moved])
            ladder = Ladder(moved, wishes, effort, dice)
            ladder.search(until, [moved.launch])
            plans = _best_of(plans, ladder.plans())
    return plans


def _best_of(known: Sequence[Flow], found: Sequence[Flow]) -> list[Flow]:
    """One plan for each number of spare pieces, up to the recommended one."""
    # Today's line may break a rule, and then any balance that keeps them all is better.
    best = {plan.spare_pieces: plan for plan in known if plan.balance.feasible}
    for plan in found:
        if plan.spare_pieces not in best or _is_better(plan, best[plan.spare_pieces]):
            best[plan.spare_pieces] = plan
    return up_to_recommended([best[pieces] for pieces in sorted(best)])


def _is_better(plan: Flow, known: Flow) -> bool:
    if plan.meets_demand and known.meets_demand:
        return _scatter(plan.balance) < _scatter(known.balance)
    if plan.meets_demand or known.meets_demand:
        return plan.meets_demand
    return plan.output > known.output * (1 + _WORTH_MOVING)


def _scatter(balance: Balance) -> int:
    return balance.groups + len(balance.crossovers)

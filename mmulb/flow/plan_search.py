"""How the search for one balance's plans spends its budget, and which of the plans found it returns."""

import time
from collections.abc import Sequence

import numpy as np

from mmulb.flow.budget import Budget
from mmulb.flow.compiled_line import run_compiled
from mmulb.flow.handover_search import HandoverSearch
from mmulb.flow.launch_search import LaunchSearch
from mmulb.flow.request import PlanRequest
from mmulb.flow.route import Route
from mmulb.flow.simulation import Flow, run_launch
from mmulb.flow.task_move_search import move_tasks
from mmulb.model.balance import Balance, Launch
from mmulb.model.launch import checked_launch
from mmulb.model.plan import Plans, up_to_recommended
from mmulb.solve import require_feasible

# Checking all the plans takes about so many times as long as checking the first.
_CHECKING_TIME = 5
# The least gain in output that moving tasks is worth.
_WORTH_MOVING = 0.001
# Where tasks move, the shares of the budget at which each part ends. The last two need spare pieces.
_UNMOVED_END, _ONE_PIECE_FLOW_END, _FEWER_PIECES_END = 0.1, 0.6, 0.85
# The share of each part that goes to the launches of the balance that it found, with and without spare pieces
_FOR_LAUNCHES, _FOR_SEQUENCE_ALONE = 0.12, 0.02


def search_plans(
    balance: Balance,
    request: PlanRequest,
    budget: Budget,
    dice: np.random.Generator,
    starts: Sequence[Launch] = (),
    until: float = 1,
) -> Plans:
    """Spend the budget up to the share `until`. `starts` are launches that are known to be good."""
    began, level = time.perf_counter(), checked_launch(balance, variation=request.variation)
    usual = run_launch(Route(balance), level, request.seed, runner=run_compiled)
    budget.reserve = _CHECKING_TIME * (time.perf_counter() - began)
    search = LaunchSearch(balance, request, budget, dice)
    if request.move_tasks:
        unmoved = _FOR_SEQUENCE_ALONE if request.max_spare == 0 else _UNMOVED_END
        search.search(budget.spent + unmoved * (until - budget.spent), starts)
        plans = _with_tasks_moved(search.plans(), balance, request, budget, dice, until)
    else:
        search.search(until, starts)
        plans = search.plans()
    return Plans(plans=tuple(plans), usual=usual, seed=request.seed, seconds=budget.run.seconds)


def _with_tasks_moved(
    plans: list[Flow],
    home: Balance,
    request: PlanRequest,
    budget: Budget,
    dice: np.random.Generator,
    until: float,
) -> list[Flow]:
    """First for one-piece flow, then for one spare piece fewer than is needed, then for fewer task groups."""
    began = budget.spent
    for end in (_ONE_PIECE_FLOW_END, _FEWER_PIECES_END, 1) if len(plans) > 1 else (1,):
        part_until = began + end * (until - began)
        if (left := part_until - budget.spent) <= 0:
            continue
        if end == _ONE_PIECE_FLOW_END:
            start = plans[0]
        elif end == _FEWER_PIECES_END and len(plans) > 1 and plans[-1].meets_demand:
            start = plans[-2]
        else:
            start = plans[-1]
        share = left * (1 - (_FOR_SEQUENCE_ALONE if request.max_spare == 0 else _FOR_LAUNCHES))
        if (cell := home.instance.cell) is not None:
            moved = HandoverSearch(cell, start, home, request, dice).search(budget, share)
        else:
            moved = move_tasks(start, home, request, budget, share, dice)
        if moved is not None and moved.launch is not None:
            require_feasible([moved])
            search = LaunchSearch(moved, request, budget, dice)
            search.search(part_until, [moved.launch])
            plans = _best_of(plans, search.plans())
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
        return _groups_and_crossovers(plan.balance) < _groups_and_crossovers(known.balance)
    if plan.meets_demand or known.meets_demand:
        return plan.meets_demand
    return plan.output > known.output * (1 + _WORTH_MOVING)


def _groups_and_crossovers(balance: Balance) -> int:
    return balance.groups + len(balance.crossovers)

"""`plan`: the launch sequence and the spare pieces with which a balance meets the demand."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from numbers import Integral

import numpy as np

from mmulb.errors import InputError
from mmulb.flow.request import PlanRequest
from mmulb.flow.simulation import require_balance, simulate
from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance, Launch
from mmulb.model.instance import Instance
from mmulb.model.launch import checked_launch
from mmulb.model.parts import Model, Task
from mmulb.model.plan import Plans
from mmulb.model.result import Progress, Result
from mmulb.runtime.run import Run
from mmulb.solve import check_options

_SECONDS = 1
# Choosing a balance has a budget of work, so that the app, the report and the command line all agree.
# The time limit only guards a very long line, or a machine without Numba.
_CHOOSING_ITERATIONS_A_TASK, _MOST_CHOOSING_ITERATIONS, _MOST_CHOOSING_SECONDS = 40, 3_000, 10
# Broken rules that moving tasks cannot mend.
_PAST_MENDING = ("precedence", "layout", "benches", "machine_time")


def plan(
    balance: Balance | Result,
    max_spare: int | None = None,
    move_tasks: bool = False,
    variation: float = 0,
    time_limit: float | None = None,
    seed: int = 1,
    *,
    sequence: Iterable[str] | None = None,
    iterations: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Plans:
    """The best plan found for each number of spare pieces, from none until the demand is met.

    balance: the balance to plan. Given a result, this also chooses the balance: one that meets the demand
        with the fewest operators, then with few spare pieces and few task groups. `Plans.choice` says why.
    max_spare: the most spare pieces that there is room for.
    move_tasks: tasks may also move between the stations, within the rules.
    variation: the standard deviation of task times that have no `deviation`, as a share of their mean.
    time_limit: seconds, not counting one-off compilation. With neither limit, a balance gets 1 second, and
        a result a fixed budget of work that seldom takes more than 2.
    seed: for the random choices and the drawn times.
    sequence: keep this one, and only place the spare pieces.
    iterations: a budget of work. Without a time limit, a seed then gives the same plans on every run.
    on_progress: called now and then with a `Progress`.
    stop: when it is set, the search returns what it has.

    Raises InputError.
    """
    first = balance.recommended if isinstance(balance, Result) else balance
    require_balance(first)
    check_options(time_limit=time_limit, iterations=iterations, seed=seed)
    if max_spare is not None and (not isinstance(max_spare, Integral) or max_spare < 0):
        raise InputError(f"The limit on spare pieces is {max_spare!r}, but must be a whole number from 0 up.")
    launch = checked_launch(first, sequence, None, variation)
    if move_tasks and (fault := obstacle_to_moving(first)):
        raise InputError(fault)
    request = PlanRequest(
        line=first.instance,
        kept_sequence=None if sequence is None else launch.sequence,
        max_spare=None if max_spare is None else int(max_spare),
        variation=launch.variation,
        move_tasks=bool(move_tasks),
        seed=int(seed),
    )
    has_no_limit = time_limit is None and iterations is None
    by_work_alone = has_no_limit and isinstance(balance, Result)
    if by_work_alone:
        time_limit = _MOST_CHOOSING_SECONDS
        iterations = min(_MOST_CHOOSING_ITERATIONS, _CHOOSING_ITERATIONS_A_TASK * len(first.instance.tasks))
    elif has_no_limit:
        time_limit = _SECONDS
    compile_kernels(request.move_tasks and first.instance.cell is None)
    from mmulb.flow.budget import Budget  # importing Numba takes a while
    from mmulb.flow.choice import BalanceChooser
    from mmulb.flow.plan_search import search_plans

    run = Run(
        instance=first.instance,
        seed=request.seed,
        time_limit=time_limit,
        iterations=iterations,
        on_progress=on_progress,
        stop=stop,
    )
    budget = Budget(run, first.point, by_work_alone=by_work_alone)
    if isinstance(balance, Result):
        plans = BalanceChooser(balance, request, budget).choose()
    else:
        dice, starts = np.random.default_rng(request.seed), _carried_launch(balance, request)
        plans = search_plans(replace(balance, launch=None), request, budget, dice, starts)
    budget.report(1)
    return plans


def obstacle_to_moving(balance: Balance) -> str:
    """Why no search can move this balance's tasks, or nothing. Overloads and broken rules it can mend."""
    faults = [violation.message for violation in balance.violations if violation.rule in _PAST_MENDING]
    return f"Tasks cannot be moved until this is mended: {faults[0]}" if faults else ""


@cache
def compile_kernels(moving: bool = True) -> None:
    """Compile or load the kernels, once. Those for `moving` tasks take longest, and are needed least."""
    from mmulb.flow.compiled_line import compile_route
    from mmulb.flow.task_move_search import MoveAnnealing

    line = Instance([Task("1", {"A": 1})], [Model("A")], cycle_time=1)
    flow = simulate(evaluate(line, [["1"]]))
    compile_route(flow.route, 1, 0).measure()
    if moving:
        MoveAnnealing(flow, flow.balance, PlanRequest(line=line), seed=1).advance(0)


def _carried_launch(balance: Balance, request: PlanRequest) -> list[Launch]:
    """The launch that the balance carries, if the search can start from it."""
    launch = balance.launch
    if launch is None or len(launch.spare) != len(balance.places) - 1 or not request.could_find(launch):
        return []
    return [launch._replace(variation=request.variation)]

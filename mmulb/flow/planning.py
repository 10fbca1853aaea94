"""`plan`: the launch sequence and the spare pieces with which a balance meets the demand."""

import dataclasses
import threading
from collections.abc import Callable, Iterable
from functools import cache
from numbers import Integral

from mmulb.errors import InputError
from mmulb.flow.simulation import require_balance, simulate
from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.launch import checked_launch
from mmulb.model.parts import Model, Task
from mmulb.model.plan import Plans
from mmulb.model.result import Progress
from mmulb.runtime.run import Run
from mmulb.solve import check_options

_SECONDS = 1


def plan(
    balance: Balance,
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

    max_spare: the most spare pieces that there is room for.
    move_tasks: tasks may also move between the stations, within the rules.
    variation: the standard deviation of task times that have no `deviation`, as a share of their mean.
    time_limit: seconds, not counting one-off compilation. With neither limit, it is 1.
    sequence: keep this one, and only place the spare pieces.
    iterations: a budget of work. Without a time limit, a seed then gives the same plans on every run.
    stop: when it is set, the search returns what it has.

    Raises InputError.
    """
    require_balance(balance)
    check_options(time_limit=time_limit, iterations=iterations, seed=seed)
    if max_spare is not None and (not isinstance(max_spare, Integral) or max_spare < 0):
        raise InputError(f"The limit on spare pieces is {max_spare!r}, but must be a whole number from 0 up.")
    launch = checked_launch(balance, sequence, None, variation)
    if move_tasks and (fault := obstacle_to_moving(balance)):
        raise InputError(fault)
    compile_kernels(bool(move_tasks))
    run = Run(
        instance=balance.instance,
        seed=int(seed),
        time_limit=_SECONDS if time_limit is None and iterations is None else time_limit,
        iterations=iterations,
        on_progress=on_progress,
        stop=stop,
    )
    from mmulb.flow.ladder import Wishes  # importing Numba takes a while
    from mmulb.flow.plan_search import search

    most = None if max_spare is None else int(max_spare)
    wishes = Wishes(
        line=balance.instance,
        launch=launch,
        keep_sequence=sequence is not None,
        max_spare=most,
        seed=run.seed,
    )
    return search(dataclasses.replace(balance, launch=None), wishes, run, moving=bool(move_tasks))


def obstacle_to_moving(balance: Balance) -> str:
    """Why no search can move this balance's tasks, or nothing. Overloads and broken rules it can mend."""
    faults = [v.message for v in balance.violations if v.rule in ("precedence", "layout", "machine_time")]
    return f"Tasks cannot be moved until this is mended: {faults[0]}" if faults else ""


@cache
def compile_kernels(moving: bool = True) -> None:
    """Compile or load the kernels, once. Those for `moving` tasks take longest, and are needed least."""
    from mmulb.flow.belts import rig_for
    from mmulb.flow.moving import TaskMoves

    flow = simulate(evaluate(Instance([Task("1", {"A": 1})], [Model("A")], cycle_time=1), [["1"]]))
    rig_for(flow.route, 1, 0).measure()
    if moving:
        TaskMoves(flow, flow.balance, reorders=False, seed=1).advance(0)

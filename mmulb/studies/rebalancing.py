"""Improving a line that exists: with few tasks moved, or with some stations left as they are."""

import dataclasses
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.moves import Move, moves_between
from mmulb.model.naming import name_stations
from mmulb.model.result import Progress
from mmulb.runtime.run import Run
from mmulb.solve import check_options, prepare, require_feasible, require_tasks_fit, usable_cores

DEFAULT_SECONDS = 2.0


@dataclass(frozen=True)
class Rebalanced:
    """A feasible balance, and the moves that lead to it."""

    balance: Balance
    moves: tuple[Move, ...]


def rebalance(
    start: Balance,
    *,
    locked: Iterable[int] = (),
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> tuple[Rebalanced, ...]:
    """Trade the number of tasks moved against stations and smoothness. `start` may break any rule.

    The options are sorted by moves. Each has fewer stations or is smoother than every one before it.
    Nothing about them is proven.
    `locked` stations keep their number and exactly their tasks. The other options are those of `solve`;
    with neither limit, it takes 2 s.
    """
    check_options(time_limit=time_limit, iterations=iterations, seed=seed, threads=threads)
    instance = lock_stations(start, locked)
    require_tasks_fit(instance)
    prepare("beam")
    from mmulb.search.few_moves import FewMoves  # imports Numba

    run = Run(
        instance=instance,
        seed=int(seed),
        time_limit=time_limit or (None if iterations else DEFAULT_SECONDS),
        iterations=iterations,
        threads=threads or usable_cores(),
        on_progress=on_progress,
        stop=stop,
    )
    found = FewMoves(run, Balance(instance, start.stations))()
    require_feasible(found)
    options = [Rebalanced(Balance(start.instance, b.stations), moves_between(start, b)) for b in found]
    kept: list[Rebalanced] = []
    smoothest: dict[int, float] = {}
    for option in sorted(
        options, key=lambda o: (len(o.moves), len(o.balance.stations), o.balance.smoothness)
    ):
        stations, _, smoothness = option.balance.point
        if all(smoothness < best for count, best in smoothest.items() if count <= stations):
            kept.append(option)
            smoothest[stations] = smoothness
    return tuple(kept)


def lock_stations(balance: Balance, stations: Iterable[int]) -> Instance:
    """The balance's instance, with rules that keep exactly the present tasks at those stations.

    Solve it with `initial=balance` to re-solve the rest. The line may grow to twice its length.
    """
    instance, locked, count = balance.instance, set(stations), len(balance.stations)
    if unknown := sorted(locked.difference(range(1, count + 1))):
        raise InputError(f"The line has {count} stations, so {name_stations(unknown)} cannot be locked.")
    if not locked:
        return instance
    others = tuple(
        s for s in range(1, max(count, min(2 * count + 2, len(instance.tasks))) + 1) if s not in locked
    )
    allowed = {}
    for task, station in balance.station_of.items():
        choice = (station,) if station in locked else others
        if ruled := instance.rules.allowed_stations.get(task):
            choice = tuple(s for s in choice if s in ruled)
        if not choice:
            raise InputError(
                f"Task {instance.task(task).label} is allowed only at {name_stations(ruled or ())}, "
                f"which locking {name_stations(sorted(locked))} rules out."
            )
        allowed[task] = choice
    return instance.replace(rules=dataclasses.replace(instance.rules, allowed_stations=allowed))

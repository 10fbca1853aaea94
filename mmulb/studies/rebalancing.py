"""Improving a line that exists: with few tasks moved, or with some stations left as they are."""

import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from mmulb.model.assignment import rearranged
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.moves import Move, moves_between, with_labels_of
from mmulb.model.result import Progress
from mmulb.runtime.run import Run
from mmulb.solve import (
    check_options,
    lower_bound,
    prepare,
    require_feasible,
    require_tasks_fit,
    usable_cores,
)
from mmulb.studies.locks import blaming_locks, lock_stations
from mmulb.studies.mending import Mender

_DEFAULT_SECONDS = 2.0
_MENDING_SHARE = 0.4
_STEPS_PER_ITERATION = 100
# To move more of the tasks than this is to set up a whole new line.
_MODEST_SHARE = 1 / 3


@dataclass(frozen=True)
class Rebalanced:
    """A feasible balance, and the moves that lead to it."""

    balance: Balance
    moves: tuple[Move, ...]


def rebalance(
    start: Balance,
    *,
    locked: Iterable[int] = (),
    keep_places: bool = True,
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
    `locked` stations keep exactly their tasks, and with `keep_places` their number. The other options are
    those of `solve`; with neither limit, it takes 2 s.
    """
    check_options(time_limit=time_limit, iterations=iterations, seed=seed, threads=threads)
    locked = set(locked)
    instance = lock_stations(start, locked, keep_places=keep_places)
    require_tasks_fit(instance)
    from mmulb.search.few_moves import FewMoves  # imports Numba

    run = start_run(instance, time_limit, iterations, seed, threads, on_progress=on_progress, stop=stop)
    ruled = Balance(instance, start.stations)
    with blaming_locks(start, locked):
        annealing = FewMoves(run, ruled)
        mender = Mender(ruled, locked, allowance(run, _MENDING_SHARE))
        mended = list(mender.for_each_count(lower_bound(instance)))
        found = [*mended, *annealing(mended)]
    require_feasible(found)
    balances = [start] * start.feasible + [derived(start, balance) for balance in found]
    return _worth_their_moves(Rebalanced(balance, moves_between(start, balance)) for balance in balances)


def start_run(
    line: Instance,
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    threads: int | None,
    **more: Any,
) -> Run:
    """Its clock starts once the search is compiled."""
    prepare("beam")
    return Run(
        instance=line,
        seed=int(seed),
        time_limit=time_limit or (None if iterations else _DEFAULT_SECONDS),
        iterations=iterations,
        threads=threads or usable_cores(),
        **more,
    )


def allowance(run: Run, share: float) -> Callable[[], bool]:
    """Counts a `Mender`'s steps, and says whether they are still within a share of the run's budget."""
    steps = count()

    def may_go_on() -> bool:
        if run.iterations and next(steps) > run.iterations * _STEPS_PER_ITERATION:
            return False
        return not (run.interrupted() or (run.time_limit and run.seconds > share * run.time_limit))

    return may_go_on


def derived(start: Balance, found: Balance, *, away: int | None = None) -> Balance:
    """What a search found, as a change to `start`: on its line, with its labels and untouched stations."""
    changed = rearranged(start, [station.tasks for station in found.stations])
    if not changed.feasible:  # the search knew a split with a lower peak
        changed = Balance(start.instance, found.stations)
    return with_labels_of(start, changed, away=away)


def leanest(options: Sequence[Rebalanced], *, must_move: bool = True) -> Rebalanced:
    """Of the options of `rebalance`, the fewest stations for the fewest moves, short of a whole new line.

    must_move: if no station can be saved, prefer a small gain in smoothness to the line as it is.
    """
    most = max(len(options[0].moves), modest_moves(options[0].balance))
    modest = (option for option in options if len(option.moves) <= most)
    return min(modest, key=lambda o: (len(o.balance.stations), must_move and not o.moves, len(o.moves)))


def modest_moves(balance: Balance) -> float:
    return len(balance.station_of) * _MODEST_SHARE


def _worth_their_moves(options: Iterable[Rebalanced]) -> tuple[Rebalanced, ...]:
    def effort(option: Rebalanced) -> tuple[int, int, float]:
        # A line that holds is not shuffled for nothing: without moves, the first stays first.
        return len(option.moves), len(option.balance.stations), option.balance.smoothness * bool(option.moves)

    kept: list[Rebalanced] = []
    smoothest: dict[int, float] = {}
    for option in sorted(options, key=effort):
        stations, smoothness = len(option.balance.stations), option.balance.smoothness
        is_a_gain = all(smoothness < best for size, best in smoothest.items() if size <= stations)
        if is_a_gain and (option.moves or not kept):
            kept.append(option)
            smoothest[stations] = smoothness
    return tuple(kept)

"""Improving a line that exists: with few tasks moved, or with some stations left as they are."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from typing import Any

from mmulb.flow.quick import quick_plan
from mmulb.model.assignment import rearranged
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.moves import Move, moves_between, with_labels_of
from mmulb.model.plan import Plan
from mmulb.model.result import Progress
from mmulb.runtime.cores import usable_cores
from mmulb.runtime.run import Run
from mmulb.solve import (
    check_options,
    lower_bound,
    prepare,
    require_feasible,
    require_tasks_fit,
    search_for,
)
from mmulb.studies.locks import blaming_locks, lock_stations
from mmulb.studies.mending import Mender

# To move more of the tasks than this is to set up a whole new line.
_MODEST_SHARE = 1 / 3
# A small line's options take less than this each, and are all listed even after the time limit.
_NO_TIME = 0.005


@dataclass(frozen=True)
class Effort:
    """How a rebalancing spends its time or its budget of work."""

    # With neither limit: a fixed amount of work, so that the same question gets the same answer.
    usual_iterations: int = 1_500
    # Without Numba that would take minutes, so there it is a time.
    usual_seconds: float = 2.0
    # Of a time limit, this much is used. The rest is for a last step that takes longer than foreseen.
    share_of_limit: float = 0.95
    # The exhaustive search gets this share of the time, or else so many steps for each iteration.
    mending_share: float = 0.4
    mending_steps: int = 100
    # With more tasks than this, it either ends at once or finds nothing, and so gets less.
    large_line: int = 300
    mending_share_if_large: float = 0.15
    # With the usual work, its steps times the line's tasks. A step takes longer on a larger line.
    usual_mending_work: int = 2_500_000


EFFORT = Effort()


@dataclass(frozen=True)
class Rebalanced:
    """A feasible balance, and the moves that lead to it."""

    balance: Balance
    moves: tuple[Move, ...]

    @cached_property
    def plan(self) -> Plan | None:
        """What the balance really makes, with a sequence and few spare pieces from a short search.

        It is worked out when it is first asked for. None if the line cannot run.
        """
        return quick_plan(self.balance)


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

    start: the balance as it stands.
    locked: the stations, from 1, that keep exactly their tasks.
    keep_places: the locked stations keep their numbers too.
    time_limit: seconds, not counting one-off compilation. With neither limit, it does a fixed amount of
        work that takes about 2 s, so that the same question gets the same answer.
    iterations: a budget of work. Without a time limit, a seed then gives the same options on every run.
    seed: of the random choices.
    threads: how many to search with, under a time limit. By default, one for each core.
    on_progress: called now and then with a `Progress`.
    stop: when it is set, the search returns what it has.

    Raises InputError, InfeasibleError if no balance exists, or NotFoundError if none was found in time.
    """
    check_options(time_limit=time_limit, iterations=iterations, seed=seed, threads=threads)
    run = start_run(start.instance, time_limit, iterations, seed, threads, on_progress=on_progress, stop=stop)
    locked = set(locked)
    run.instance = lock_stations(start, locked, keep_places=keep_places)
    require_tasks_fit(run.instance)
    with blaming_locks(start, locked):
        found = _search(run, start, locked, is_usual=time_limit is None and iterations is None)
    unmoved = [Rebalanced(start, ())] if start.feasible else []
    return _worth_their_moves([*unmoved, *_options_in_time(run, start, found)])


def _search(run: Run, start: Balance, locked: set[int], *, is_usual: bool) -> Iterator[Balance]:
    """Balances that hold under the locks: first from the exhaustive search, and then from annealing.

    Fixed benches have an exact search of their own.
    """
    from mmulb.cell.driver import few_moves  # these import Numba
    from mmulb.runtime.compiled import COMPILING
    from mmulb.search.few_moves import FewMoves

    most_steps = None
    if is_usual and COMPILING:
        run.time_limit, run.iterations = None, EFFORT.usual_iterations
        most_steps = EFFORT.usual_mending_work // max(len(start.station_of), 25)
    ruled = Balance(run.instance, start.stations)
    if run.instance.cell:
        return iter(few_moves(run, ruled))
    is_large = len(start.station_of) > EFFORT.large_line
    share = EFFORT.mending_share_if_large if is_large else EFFORT.mending_share
    annealing = FewMoves(run, ruled)
    mender = Mender(ruled, locked, _mending_budget(run, share, most_steps))
    mended = list(mender.for_each_count(lower_bound(run.instance)))
    return chain(mended, annealing(mended, _seconds_for_an_option(start) if run.time_limit else 0))


def _seconds_for_an_option(start: Balance) -> float:
    """Measured, because it depends on the line's size, its rules and the computer."""
    began = time.perf_counter()
    _option(start, start)
    return time.perf_counter() - began


def _options_in_time(run: Run, start: Balance, found: Iterable[Balance]) -> Iterator[Rebalanced]:
    """At least one, and then as many as can be checked and listed within the time limit."""
    slowest, began = 0.0, run.seconds
    for balance in found:
        if start.feasible and not start.head_counts and balance.station_of == start.station_of:
            continue  # the line as it is has its option already
        require_feasible([balance])
        yield _option(start, balance)
        slowest, began = max(slowest, run.seconds - began), run.seconds
        if run.seconds + 2 * slowest > (run.time_limit or math.inf) and slowest > _NO_TIME:
            return


def _option(start: Balance, found: Balance) -> Rebalanced:
    balance = derived(start, found)
    return Rebalanced(balance, moves_between(start, balance))


def start_run(
    line: Instance,
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    threads: int | None,
    **more: Any,
) -> Run:
    """A run for these limits, whose clock starts once the search is compiled."""
    prepare(search_for(line))
    seconds = time_limit or (None if iterations else EFFORT.usual_seconds)
    return Run(
        instance=line,
        seed=int(seed),
        time_limit=None if seconds is None else seconds * EFFORT.share_of_limit,
        iterations=iterations,
        threads=threads or usable_cores(),
        **more,
    )


def _mending_budget(run: Run, share: float, most_steps: int | None) -> Callable[[], bool]:
    """A function that counts a `Mender`'s steps, and says whether it may take another."""
    steps = count()
    if most_steps is None and run.iterations:
        most_steps = run.iterations * EFFORT.mending_steps

    def may_go_on() -> bool:
        if most_steps is not None and next(steps) > most_steps:
            return False
        return not (run.interrupted() or (run.time_limit and run.seconds > share * run.time_limit))

    return may_go_on


def derived(start: Balance, found: Balance) -> Balance:
    """What a search found, as a change to `start`: on its line, with its labels and untouched stations."""
    changed = rearranged(start, [station.tasks for station in found.stations])
    if not changed.feasible:  # the search knew a split with a lower peak
        changed = Balance(start.instance, found.stations)
    return with_labels_of(start, changed)


def modest_moves(balance: Balance) -> float:
    """The most moves that still change this line, and do not set up a new one."""
    return len(balance.station_of) * _MODEST_SHARE


def _worth_their_moves(options: Iterable[Rebalanced]) -> tuple[Rebalanced, ...]:
    """Those that have fewer operators, or are smoother, than every one with fewer moves."""

    def effort(option: Rebalanced) -> tuple[int, int, float]:
        # A line that holds is not shuffled for nothing: without moves, the first stays first.
        return len(option.moves), option.balance.head_count, option.balance.smoothness if option.moves else 0

    kept: list[Rebalanced] = []
    smoothest: dict[int, float] = {}
    for option in sorted(options, key=effort):
        operators, smoothness = option.balance.head_count, option.balance.smoothness
        is_a_gain = all(smoothness < best for size, best in smoothest.items() if size <= operators)
        if is_a_gain and (option.moves or not kept):
            kept.append(option)
            smoothest[operators] = smoothness
    return tuple(kept)

"""The takt study: operators and efficiency against cycle time, for the U and the straight line together."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance, Layout
from mmulb.model.numbers import exact, number_fault, round_up
from mmulb.model.result import Result
from mmulb.model.station import Station
from mmulb.model.tidy import tidy
from mmulb.model.validation import MOST_TASKS
from mmulb.runtime.cores import usable_cores
from mmulb.runtime.run import Run
from mmulb.solve import check_options, prepare, require_feasible, search_for
from mmulb.studies.cycle_times import as_figure_up, slowest_step
from mmulb.studies.staircase import LAYOUTS, KnownStep

if TYPE_CHECKING:
    import pandas as pd

    from mmulb.studies.takt_search import TaktSearch

MOST_CYCLE_TIMES = 200
Status = Literal["proven", "best found", "impossible", "not found"]


class TaktPoint(NamedTuple):
    """One layout at one cycle time. Without a balance, there are no stations and no efficiency.

    Throughout the study, `stations` is a head count: a shared station counts once for each operator.
    """

    cycle_time: float
    layout: Layout
    stations: int | None
    efficiency: float | None
    status: Status


@dataclass(frozen=True, kw_only=True)
class Step:
    """A number of operators, from the shortest cycle time found for it until another takes over.

    With so many, no cycle time under `cycle_time_bound` works.
    """

    layout: Layout
    stations: int
    cycle_time: float
    until: float | None
    cycle_time_bound: float
    _work: tuple[Station, ...] = field(repr=False)
    _study: Result = field(repr=False, compare=False)

    @property
    def is_proven(self) -> bool:
        return self.cycle_time_bound == self.cycle_time

    @property
    def balance(self) -> Balance:
        return self.result.balances[0]

    @cached_property
    def result(self) -> Result:
        """Its balance at that cycle time, with what is proven. It is built when it is first asked for."""
        line = self._study.instance.replace(layout=self.layout).with_cycle_time(self.cycle_time)
        require_feasible(balances := (tidy(Balance(line, self._work)),))
        return replace(self._study, instance=line, balances=balances, cycle_time_bound=self.cycle_time_bound)


class Saving(NamedTuple):
    """Cycle times at which the U has fewer stations. Under `proven_until`, no straight line can match it."""

    start: float
    end: float
    stations: int
    proven_until: float


class Headroom(NamedTuple):
    """How far demand can grow on a step's stations, as a share: `growth` works, over `bound` cannot."""

    step: Step
    growth: float
    bound: float


@dataclass(frozen=True, kw_only=True)
class TaktStudy:
    """The operators that a line needs at each cycle time, as a U and as a straight line.

    `steps` are by layout, then by cycle time. `obstacles` says why a layout has impossible cycle times.
    """

    instance: Instance
    cycle_times: tuple[float, ...]
    points: tuple[TaktPoint, ...]
    steps: tuple[Step, ...]
    obstacles: Mapping[Layout, str]
    seconds: float

    def step_at(self, cycle_time: float, *, layout: Layout | None = None) -> Step | None:
        """The step with the fewest stations that holds at a cycle time. The default layout is the line's."""
        layout, reach = layout or self.instance.layout, round_up(exact(cycle_time))
        holding = (s for s in reversed(self.steps) if s.layout == layout and s.cycle_time <= reach)
        step = next(holding, None)
        # A shared task's helper leaves at a longer cycle time, and the balance may then not hold.
        has_ended = step and step.until and self.instance.rules.share_long_tasks and step.until <= cycle_time
        return None if has_ended else step

    def saving(self, cycle_time: float) -> int | None:
        """The stations that the U found needs fewer than the straight line found, if there are both."""
        u, straight = (self.step_at(cycle_time, layout=layout) for layout in LAYOUTS)
        return straight.stations - u.stations if u and straight else None

    @property
    def savings(self) -> list[Saving]:
        """The stretches of the range in which the U found has fewer stations than the straight line found."""
        first, last = self.cycle_times[0], self.cycle_times[-1]
        breaks = sorted({first, last, *(s.cycle_time for s in self.steps if first < s.cycle_time < last)})
        straight = [step for step in self.steps if step.layout == "straight"]
        found = []
        for start, end in pairwise(breaks):
            if (saved := self.saving(start)) and saved > 0 and (u := self.step_at(start, layout="u")):
                bounds = (s.cycle_time_bound for s in straight if s.stations >= u.stations)
                found.append(Saving(start, end, saved, min(end, max(start, *bounds))))
        return found

    @property
    def headroom(self) -> Headroom | None:
        """For the fewest operators who keep the line's cycle time and its takt, if there is a demand."""
        takt = self.instance.demand_takt
        if takt is None or (step := self.step_at(min(takt, self.instance.cycle_time or takt))) is None:
            return None
        able = (s for s in self.steps if s.layout == step.layout and s.stations <= step.stations)
        step = next(able)
        shortest = step.cycle_time_bound
        return Headroom(step, max(takt / step.cycle_time - 1, 0), max(takt / shortest - 1, 0))

    def to_frame(self) -> pd.DataFrame:
        """One row for each cycle time and layout."""
        import pandas as pd  # slow to import, and the command line rarely needs it

        return pd.DataFrame(self.points).astype({"stations": "Int64", "efficiency": float})


def study_takt(
    instance: Instance,
    cycle_times: Iterable[float] | None = None,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    threads: int | None = None,
    on_progress: Callable[[float], object] | None = None,
    on_first: Callable[[TaktStudy], object] | None = None,
    stop: threading.Event | None = None,
) -> TaktStudy:
    """The fewest operators at each cycle time, and between those the cycle times at which that changes.

    Each step's balance keeps the line's takt, so its real output is a share of the same demand.

    instance: the line. On fixed benches, every step keeps them.
    cycle_times: by default twenty round the line's own, which is always studied too.
    time_limit: seconds for the whole study. With neither limit it is 2 s, or up to 10 s on a large line.
    iterations: a budget of work for each search, which makes the study repeatable.
    seed: of the random choices.
    threads: how many to search with, under a time limit. By default, one for each core.
    on_progress: called with the share that is done.
    on_first: called with a first, rough staircase, while the study goes on to improve and prove it.
    stop: when it is set, the study returns what it has.
    """
    check_options(time_limit=time_limit, iterations=iterations, seed=seed, threads=threads)
    if not instance.total_time:
        raise InputError("Every task takes no time, so the cycle time makes no difference.")
    grid = _checked(evenly_spaced(*usual_range(instance)) if cycle_times is None else cycle_times)
    grid = tuple(sorted({*grid, instance.cycle_time or grid[0], instance.demand_takt or grid[0]}))
    if instance.rules.share_long_tasks and instance.total_time > MOST_TASKS * grid[0]:
        raise InputError(f"A cycle time of {grid[0]:g} would take over {MOST_TASKS:,} operators.")
    prepare(search_for(instance))
    from mmulb.studies.takt_search import TaktSearch  # imports Numba

    run = Run(
        instance=instance,
        seed=int(seed),
        time_limit=time_limit or (None if iterations else usual_seconds(instance)),
        iterations=iterations,
        threads=threads or usable_cores(),
        stop=stop,
    )
    search = TaktSearch(run, grid, on_progress or (lambda share: None))
    search(lambda: on_first and on_first(_study(search)))
    return _study(search)


def _study(search: TaktSearch) -> TaktStudy:
    return TaktStudy(
        instance=search.run.instance,
        cycle_times=tuple(search.cycle_times),
        points=tuple(_point(search, cycle, layout) for cycle in search.cycle_times for layout in LAYOUTS),
        steps=tuple(step for layout in LAYOUTS for step in _steps(search, layout)),
        obstacles={layout: reason for layout, (_, reason) in search.obstacles.items()},
        seconds=search.run.seconds,
    )


def usual_seconds(instance: Instance) -> float:
    return float(min(max(2, math.ceil(len(instance.tasks) / 50)), 10))


def usual_range(instance: Instance) -> tuple[float, float]:
    """From 60% to 150% of the line's cycle time, but not below what a machine or an unshared task needs."""
    longest = slowest_step(instance)
    middle = max(instance.cycle_time or 2 * max(longest, *instance.mean_times.values()), longest)
    return max(float(f"{0.6 * middle:.2g}"), as_figure_up(longest)), float(f"{1.5 * middle:.2g}")


def evenly_spaced(shortest: float, longest: float, count: int = 20) -> list[float]:
    """Cycle times from one to the other, with no more digits than it takes to tell them apart."""
    _checked([shortest, longest])
    if shortest >= longest:
        raise InputError(f"The shortest cycle time, {shortest:g}, must be under the longest, {longest:g}.")
    if not 2 <= count <= MOST_CYCLE_TIMES:
        raise InputError(f"A study has from 2 to {MOST_CYCLE_TIMES} cycle times, not {count}.")
    decimals = -math.floor(math.log10((longest - shortest) / (count - 1) / 2))
    between = np.linspace(shortest, longest, count)[1:-1].tolist()
    return [shortest, *(round(cycle, decimals) for cycle in between), longest]


def _checked(cycle_times: Iterable[float]) -> tuple[float, ...]:
    given = [cycle.item() if isinstance(cycle, np.generic) else cycle for cycle in cycle_times]
    if not 1 <= len(given) <= MOST_CYCLE_TIMES:
        raise InputError(f"A study has from 1 to {MOST_CYCLE_TIMES} cycle times, not {len(given):,}.")
    if faults := [fault for cycle in given if (fault := number_fault(cycle, positive=True))]:
        raise InputError(f"A cycle time of the study {faults[0]}.")
    return tuple(given)


def _point(search: TaktSearch, cycle_time: float, layout: Layout) -> TaktPoint:
    known, cycle = search.known, search.known.in_ticks(cycle_time)
    if (found := known.at(layout, cycle)) is None:
        impossible = known.is_impossible(layout, cycle)
        return TaktPoint(cycle_time, layout, None, None, "impossible" if impossible else "not found")
    efficiency = search.run.instance.total_time / (found.operators * cycle_time)
    proven = known.operators_bound(layout, cycle) == found.operators
    return TaktPoint(cycle_time, layout, found.operators, efficiency, "proven" if proven else "best found")


def _steps(search: TaktSearch, layout: Layout) -> list[Step]:
    """Those that reach into the range of the study."""
    first, last = (search.known.in_ticks(search.cycle_times[end]) for end in (0, -1))
    known_steps = search.known.steps(layout)
    return [
        _step(search, layout, found) for found in known_steps if found.cycle <= last and found.until > first
    ]


def _step(search: TaktSearch, layout: Layout, found: KnownStep) -> Step:
    known, grid, run = search.known, search.known.grid, search.run
    bound, helpers = known.cycle_bound(layout, found.operators), found.operators - len(found.stations)
    return Step(
        layout=layout,
        stations=found.operators,
        cycle_time=grid.cycle_time(found.cycle),
        until=None if isinstance(found.until, float) else grid.cycle_time(found.until),
        cycle_time_bound=grid.cycle_time(bound) if bound == found.cycle else float(bound * grid.ticks.unit),
        _work=found.stations,
        _study=Result(
            instance=run.instance,
            balances=(),
            algorithm="beam",
            seed=run.seed,
            seconds=run.seconds,
            lower_bound=known.operators_bound(layout, found.cycle) - helpers,
        ),
    )

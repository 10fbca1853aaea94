"""The takt study: stations and efficiency against cycle time, for the U and the straight line together."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance, Layout
from mmulb.model.numbers import exact, number_fault, round_up
from mmulb.model.result import Result
from mmulb.runtime.run import Run
from mmulb.solve import check_options, prepare, usable_cores
from mmulb.studies.staircase import LAYOUTS, Tread, longest_task
from mmulb.studies.takt_search import TaktSearch

if TYPE_CHECKING:
    import pandas as pd

MOST_CYCLE_TIMES = 200
Status = Literal["proven", "best found", "impossible", "not found"]


class TaktPoint(NamedTuple):
    """One layout at one cycle time. Without a balance, there are no stations and no efficiency."""

    cycle_time: float
    layout: Layout
    stations: int | None
    efficiency: float | None
    status: Status


@dataclass(frozen=True)
class Step:
    """A number of stations, from the shortest cycle time found for it until fewer will do.

    `result` holds its balance at that cycle time, with what is proven about both figures.
    """

    result: Result
    until: float | None

    @property
    def balance(self) -> Balance:
        return self.result.balances[0]

    @property
    def stations(self) -> int:
        return self.result.fewest_stations

    @property
    def operators(self) -> int:
        return self.result.fewest_operators

    @property
    def layout(self) -> Layout:
        return self.result.instance.layout

    @property
    def cycle_time(self) -> float:
        return self.result.instance.cycle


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
    """`steps` are by layout, then by cycle time. `obstacles` says why a layout has impossible cycle times."""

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
        return next(holding, None)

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
            if (saved := self.saving(start)) and (u := self.step_at(start, layout="u")):
                bounds = (s.result.cycle_time_bound or 0 for s in straight if s.stations >= u.stations)
                found.append(Saving(start, end, saved, min(end, max(start, *bounds))))
        return found

    @property
    def headroom(self) -> Headroom | None:
        """At the line's own cycle time and layout, if it has a balance there."""
        now = self.instance.cycle_time
        if now is None or (step := self.step_at(now)) is None:
            return None
        shortest = step.result.cycle_time_bound or step.cycle_time
        return Headroom(step, max(now / step.cycle_time - 1, 0), max(now / shortest - 1, 0))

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
    stop: threading.Event | None = None,
) -> TaktStudy:
    """The fewest stations at each cycle time, and between them the cycle times at which that number changes.

    cycle_times: by default twenty round the line's own, which is always studied too.
    time_limit: seconds for the whole study. With neither limit it is 2 s, or up to 10 s on a large line.
    iterations: a budget of work for each search, which makes the study repeatable.
    on_progress: called with the share that is done.
    stop: when it is set, the study returns what it has.
    """
    check_options(time_limit=time_limit, iterations=iterations, seed=seed, threads=threads)
    if not instance.total_time:
        raise InputError("Every task takes no time, so the cycle time makes no difference.")
    grid = _checked(evenly_spaced(*usual_range(instance)) if cycle_times is None else cycle_times)
    grid = tuple(sorted({*grid, instance.cycle_time or grid[0]}))
    prepare("beam")
    run = Run(
        instance=instance,
        seed=int(seed),
        time_limit=time_limit or (None if iterations else usual_seconds(instance)),
        iterations=iterations,
        threads=threads or usable_cores(),
        stop=stop,
    )
    search = TaktSearch(run, grid, on_progress or (lambda share: None))
    search()
    return TaktStudy(
        instance=instance,
        cycle_times=grid,
        points=tuple(_point(search, cycle, layout) for cycle in grid for layout in LAYOUTS),
        steps=tuple(step for layout in LAYOUTS for step in _steps(search, layout)),
        obstacles=search.obstacles,
        seconds=run.seconds,
    )


def usual_seconds(instance: Instance) -> float:
    return float(min(max(2, math.ceil(len(instance.tasks) / 50)), 10))


def usual_range(instance: Instance) -> tuple[float, float]:
    """From 60% to 150% of the line's cycle time, but not below its longest task."""
    longest = longest_task(instance)
    middle = max(instance.cycle_time or 2 * longest, longest)
    return max(float(f"{0.6 * middle:.2g}"), longest), float(f"{1.5 * middle:.2g}")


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
    known = search.known
    if (tread := known.at(layout, cycle_time)) is None:
        impossible = known.is_impossible(layout, cycle_time)
        return TaktPoint(cycle_time, layout, None, None, "impossible" if impossible else "not found")
    stations = len(tread.stations)
    efficiency = search.run.instance.total_time / (stations * cycle_time)
    proven = known.stations_bound(layout, cycle_time) == stations
    return TaktPoint(cycle_time, layout, stations, efficiency, "proven" if proven else "best found")


def _steps(search: TaktSearch, layout: Layout) -> list[Step]:
    """Those that reach into the range of the study."""
    steps: list[Step] = []
    until: Fraction | None = None
    for tread in search.known.treads(layout):
        if tread.cycle_time <= exact(search.grid[-1]) and (until is None or until > exact(search.grid[0])):
            steps.append(Step(_result(search, layout, tread), None if until is None else round_up(until)))
        until = tread.cycle_time
    return steps[::-1]


def _result(search: TaktSearch, layout: Layout, tread: Tread) -> Result:
    line = search.run.instance.replace(layout=layout, cycle_time=round_up(tread.cycle_time))
    bound = search.known.cycle_time_bound(layout, len(tread.stations))
    return Result(
        instance=line,
        balances=(Balance(line, tread.stations),),
        algorithm="beam",
        seed=search.run.seed,
        seconds=search.run.seconds,
        lower_bound=search.known.stations_bound(layout, line.cycle),
        cycle_time_bound=line.cycle_time if bound >= float(tread.cycle_time) else bound,
    )

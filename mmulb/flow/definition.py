"""The plain definition of a running line. Every plan's figures, and the kernels, are checked against it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mmulb.flow.route import Route


class Cycle(NamedTuple):
    """When, at each place, the operator began and finished one piece, and when that piece left."""

    began: list[int]
    finished: list[int]
    left: list[int]


class RunningLine:
    """A line that starts full at time 0. In one cycle, every place passes on one piece."""

    def __init__(self, route: Route, spare: Sequence[int]) -> None:
        self.route, self.spare, self.walks = route, spare, route.walks
        self.operator_free = [0] * len(route.balance.stations)
        self.machine_free = [0] * len(route.stages)
        # left[-k][p]: when place p passed on its piece, k cycles ago
        self.left = [[0] * route.places for _ in range(max(spare, default=0) + 1)]

    def run(self, manual: Iterable[Sequence[int]], machine: Iterable[Sequence[int]]) -> Iterator[Cycle]:
        """Run on. `manual` and `machine` have a row for each cycle, with the time of each stage."""
        route, spare, left = self.route, self.spare, self.left
        operator_free, machine_free = self.operator_free, self.machine_free
        places = list(enumerate(zip(route.stations, self.walks, route.early_stages, strict=True)))
        for work, runs in zip(manual, machine, strict=True):
            began, finished = [], []
            for place, (station, walk, early_stages) in places:
                arrived = left[-1 - spare[place - 1]][place - 1] if place else left[-1][place]
                now = max(operator_free[station], left[-1][place], arrived)
                began.append(now)
                for stage in early_stages:
                    now = max(now, machine_free[stage]) + work[stage]
                    machine_free[stage] = now + runs[stage]
                now += work[place]
                finished.append(now)
                operator_free[station] = now + walk
            leaving = finished.copy()
            left.append(leaving)
            for place in reversed(range(route.places - 1)):
                room = left[-1 - spare[place]][place + 1]
                if room > leaving[place]:
                    leaving[place] = room
            del left[0]
            yield Cycle(began, finished, leaving)

    def clocks(self) -> list[tuple[list[int], int]]:
        """Every time that the future depends on, as a list and a place in it."""
        route, spare = self.route, [0, *self.spare, 0]
        return [
            *((self.operator_free, station) for station in range(len(self.operator_free))),
            *((self.machine_free, stage) for stage in range(route.places, len(route.stages))),
            *(
                (self.left[-ago], place)
                for place in range(route.places)
                for ago in range(1, max(spare[place], spare[place + 1] + 1) + 1)
            ),
        ]


def times_by_cycle(table: np.ndarray, models_met: np.ndarray, rounds: int = 1) -> np.ndarray:
    """A row for each cycle, from a table by stage and model."""
    return np.tile(np.take_along_axis(table, models_met, axis=1).T, (rounds, 1))


def long_run_cycle(
    route: Route, sequence: Sequence[str], spare: Sequence[int], clocks: Sequence[int] = ()
) -> Fraction:
    """The mean time between two finished pieces in the long run, in the route's units.

    A line can take any number of cycles to settle, so this does not wait for it. Over one round of the
    sequence, each clock is set by a chain of work from one clock before it. The slowest circuit of such
    chains sets the cycle time. That is proven once no clock advances by more than it in a round.
    Any `clocks` to start from give the same answer, and good ones give it sooner.
    """
    line, met = RunningLine(route, spare), route.models_met(sequence, spare)
    size = len(line.clocks())
    # Times are multiples of `size`, so that the remainder can carry the clock where a chain started.
    manual, machine = (times_by_cycle(t * size, met).tolist() for t in (route.manual, route.machine))
    line.walks = [walk * size for walk in route.walks]
    times, source, length = list(clocks) or [0] * size, list(range(size)), [0] * size
    slowest, allowed, moved = Fraction(0), -math.inf, True
    while moved:
        for clock, (row, column) in enumerate(line.clocks()):
            row[column] = times[clock] * size + clock
        for _ in line.run(manual, machine):
            pass
        reached = [divmod(row[column], size) for row, column in line.clocks()]
        for clock, (time, start) in enumerate(reached):
            if time - allowed > times[clock]:
                source[clock], length[clock] = start, time - times[start]
        slowest = max(slowest, _slowest_circuit(source, length))
        allowed = math.ceil(slowest)
        later = [max(before, time - allowed) for before, (time, _) in zip(times, reached, strict=True)]
        times, moved = later, later != times
    return slowest / len(sequence)


def _slowest_circuit(source: Sequence[int], length: Sequence[int]) -> Fraction:
    """The highest mean length of the chains round any circuit. `source` leads from each clock to another."""
    slowest, seen_from = Fraction(0), [-1] * len(source)
    for first in range(len(source)):
        clock, path = first, []
        while seen_from[clock] < 0:
            seen_from[clock] = first
            path.append(clock)
            clock = source[clock]
        if seen_from[clock] == first:
            circuit = path[path.index(clock) :]
            slowest = max(slowest, Fraction(sum(length[member] for member in circuit), len(circuit)))
    return slowest

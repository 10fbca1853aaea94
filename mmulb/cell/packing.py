"""A line's benches as arrays for the kernels, and the kernels' answers as stations."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from mmulb.cell.kernels.loops import Limits, PackedCell
from mmulb.errors import InputError
from mmulb.model.cell import Cell
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact
from mmulb.model.station import Station
from mmulb.model.stretches import nested_order, stations_on
from mmulb.runtime.arrays import NO_EQUIPMENT, equipment_numbers

_NO_LIMIT = 2**62
_MOST_HELPERS = 100_000


class Remainder(NamedTuple):
    """The benches from `start` up to, but not including, `end`, which no station has yet."""

    start: int
    end: int


# A whole line: what is left after each station but the last.
Split = tuple[Remainder, ...]


class Benches:
    """A line on one order of its benches. The cycle time is no part of it."""

    def __init__(self, line: Instance, cell: Cell | None = None) -> None:
        """cell: the line's own benches in another order."""
        cell = cell or line.cell
        assert cell is not None
        self.line, self.cell, self.count = line, cell, len(cell.benches)
        self.rows = np.array([line.index[task] for task in cell.order])
        self.first_task = np.array([0, *accumulate(len(bench.tasks) for bench in cell.benches)])

    @cached_property
    def packed(self) -> PackedCell:
        line, ticks, cell = self.line, self.line.ticks, self.cell
        spots = cell.spots(line.layout)
        steps = (spot.centimetres_to(following) for spot, following in pairwise(spots))
        by_model = np.zeros((len(self.rows), 0), np.int64)
        if ticks.peak_limit:
            by_model = np.array(ticks.by_model, np.int64)[:, ticks.demanded]
        kinds = equipment_numbers(line)
        return PackedCell(
            work=self.running(ticks.mean),
            model_work=self.running(by_model),
            equipment=self.running(kinds[:, None] == np.arange(kinds.max(initial=NO_EQUIPMENT) + 1)),
            apart=self._running_pairs(line.rules.apart),
            together=self._running_pairs([pair for group in line.together for pair in pairwise(group)]),
            x=np.array([spot.x for spot in spots], np.float64),
            y=np.array([spot.y for spot in spots], np.float64),
            path=np.array([0, *accumulate(steps)], np.int64),
            centimetre=ticks.centimetre,
            crossover=ticks.walk,
            most_equipment=min(line.rules.max_equipment or _NO_LIMIT, _NO_LIMIT),
            is_u=line.layout == "u",
        )

    def running(self, of_tasks: Sequence[int] | np.ndarray) -> np.ndarray:
        """For values in the order of the line's tasks, the total before each bench and after the last."""
        in_order = np.asarray(of_tasks, np.int64)[self.rows]
        totals = np.zeros((len(in_order) + 1, *in_order.shape[1:]), np.int64)
        np.cumsum(in_order, axis=0, out=totals[1:])
        return np.ascontiguousarray(totals[self.first_task])

    def _running_pairs(self, groups: Sequence[Sequence[str]]) -> np.ndarray:
        """[r, c]: the pairs of benches, one before r and one before c, that hold two tasks of one group."""
        if not groups:
            return np.zeros((0, 0), np.int32)
        pairs = np.zeros((self.count + 1, self.count + 1), np.int32)
        for group in groups:
            places, tasks = np.unique([self.cell.bench_of[task] + 1 for task in group], return_counts=True)
            with_itself = pairs[places, places] | (tasks > 1)
            pairs[np.ix_(places, places)] = 1
            pairs[places, places] = with_itself
        return pairs.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)

    @cached_property
    def allowed(self) -> dict[int, set[int]]:
        """The positions at which a bench may be worked, for each bench that is not free."""
        allowed: dict[int, set[int]] = {}
        for task, positions in self.line.rules.allowed_stations.items():
            bench = self.cell.bench_of[task]
            allowed[bench] = allowed.get(bench, set(positions)).intersection(positions)
        return allowed

    def barred_at(self, position: int) -> np.ndarray:
        return self._running_count(bench for bench, at in self.allowed.items() if position not in at)

    def due_at(self, position: int) -> np.ndarray:
        """The running count of the benches that no later position may have."""
        return self._running_count(b for b, at in self.allowed.items() if max(at, default=0) <= position)

    def _running_count(self, benches: Iterable[int]) -> np.ndarray:
        counts = np.zeros(self.count + 1, np.int64)
        for bench in benches:
            counts[bench + 1 :] += 1
        return counts

    def own_limits(self) -> Limits:
        """The limits at the line's own cycle time."""
        ticks = self.line.ticks
        return self.limits(ticks.cycle / ticks.unit, ticks.helpers)

    def limits(self, cycle: Fraction, helpers: Sequence[int]) -> Limits:
        """The limits at a cycle time in ticks, at which each task brings so many `helpers`."""
        if sum(helpers) > _MOST_HELPERS:
            raise InputError(f"This cycle time would take over {_MOST_HELPERS:,} operators.")
        head_counts = range(1, sum(helpers) + 2)

        def most(for_one: Fraction | int) -> np.ndarray:
            return np.array([min(math.floor(many * for_one), _NO_LIMIT) for many in head_counts], np.int64)

        factor = self.line.rules.peak_limit
        running = self.running(helpers) if any(helpers) else np.zeros(self.count + 1, np.int64)
        return Limits(running, most(cycle), most(_NO_LIMIT if factor is None else cycle * exact(factor)))

    def loops_of(self, split: Split) -> list[tuple[int, int, int, int]]:
        """Each station's start, inner start, inner end and end."""
        outer = [Remainder(0, self.count), *split]
        inner = [*split, Remainder(outer[-1].end, outer[-1].end)]
        return [(out.start, *within, out.end) for out, within in zip(outer, inner, strict=True)]

    def stations(self, split: Split) -> tuple[Station, ...]:
        """Where no rule cares about positions, a station with one stretch is on the front if it can be."""
        order, first = self.cell.order, self.first_task.tolist()
        stations = [
            Station(order[first[start] : first[inner_start]], order[first[inner_end] : first[end]])
            for start, inner_start, inner_end, end in self.loops_of(split)
        ]
        if self.allowed or all(station.front for station in stations):
            return tuple(stations)
        groups = sorted((station.tasks for station in stations), key=lambda ids: self.cell.bench_of[ids[0]])
        nested = nested_order(self.cell, groups, self.line.layout) or []
        station_of = {task: number for number, group in enumerate(nested, 1) for task in groups[group]}
        return stations_on(self.cell, station_of, len(groups), self.line.layout)

    def split_of(self, stations: Sequence[Station]) -> Split:
        """The inverse of `stations`, for stations that keep the benches."""
        bench_of, start, end, split = self.cell.bench_of, 0, self.count, []
        for station in stations[:-1]:
            start = bench_of[station.front[-1]] + 1 if station.front else start
            end = bench_of[station.back[0]] if station.back else end
            split.append(Remainder(start, end))
        return tuple(split)

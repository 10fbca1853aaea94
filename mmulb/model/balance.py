"""A balance, and the definitions of its figures. Everything else in mmulb is checked against these."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from mmulb.errors import InputError
from mmulb.model import display, naming
from mmulb.model.instance import Instance
from mmulb.model.loops import Loop, loop_of, steps_of
from mmulb.model.station import Place, Station, peak_work, places_of, require_each_task_once, work_by_model
from mmulb.model.violations import Violation, violations_of

if TYPE_CHECKING:
    import pandas as pd


class Point(NamedTuple):
    """A balance's place on a front."""

    stations: int
    groups: int
    smoothness: float

    @property
    def relatedness(self) -> float:
        return self.stations - self.stations / self.groups


class Launch(NamedTuple):
    """How a balance is run: the models in launch order, and the spare pieces in each gap between places."""

    sequence: tuple[str, ...]
    spare: tuple[int, ...]
    variation: float = 0


@dataclass(frozen=True)
class Balance:
    """Every task at one station, listed from the entrance. It may break rules: see `violations`.

    `labels` are the planner's own names for the stations, one each, if the line has any.
    `launch` is that of the plan chosen for it, and is saved with it. `new_tasks` are those that
    `carry_over` placed. None of these three counts in comparing balances.
    `head_counts` says how many work at each station. It is empty unless that differs from what the rule for
    long tasks gives, as it can for today's line and after `carry_over`.
    """

    instance: Instance
    stations: tuple[Station, ...]
    labels: tuple[str, ...] = field(default=(), compare=False)
    launch: Launch | None = field(default=None, compare=False)
    head_counts: tuple[int, ...] = ()
    new_tasks: tuple[str, ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "labels", tuple(map(str, self.labels)))
        object.__setattr__(self, "stations", tuple(self.stations))
        require_each_task_once(self.instance, [task for s in self.stations for task in s.tasks])
        if len(self.labels) not in (0, len(self.stations)):
            raise InputError(f"There are {len(self.labels)} labels for {len(self.stations)} stations.")
        counts = tuple(self.head_counts)
        if counts and (len(counts) != len(self.stations) or any(type(n) is not int or n < 1 for n in counts)):
            raise InputError("The head counts must be one whole number from 1 up for each station.")
        object.__setattr__(
            self, "head_counts", counts if counts and counts != self._operators_by_rule() else ()
        )

    def __repr__(self) -> str:
        size = f"{len(self.stations)} stations, {self.groups} groups"
        return f"<Balance: {size}, smoothness {self.smoothness:.5g}>"

    def _repr_html_(self) -> str:
        rows = [
            display.Work(self.name_of(k), self.stations[k - 1], self.loads[k - 1], self.operators[k - 1])
            for k in self.flow_order
        ]
        faults = [violation.message for violation in self.violations] if self.instance.cycle_time else []
        return display.balance_html(
            self.instance, rows, groups=self.groups, smoothness=self.smoothness, faults=faults
        )

    @cached_property
    def station_of(self) -> Mapping[str, int]:
        """Each task's station, from 1."""
        return {task: number for number, s in enumerate(self.stations, 1) for task in s.tasks}

    @cached_property
    def crossovers(self) -> tuple[int, ...]:
        """The numbers of the stations that work on both legs. The last is the bend, and never counts."""
        return tuple(number for number, s in enumerate(self.stations[:-1], 1) if s.front and s.back)

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """The occupied sides of the stations, along the product's path."""
        return places_of(self.stations)

    @cached_property
    def path(self) -> tuple[str, ...]:
        """The task ids in the order in which the product meets them."""
        return tuple(task for place in self.places for task in place.tasks)

    @cached_property
    def needless_crossovers(self) -> tuple[int, ...]:
        """The crossovers that could work on one leg: nothing nearer the bend comes between their tasks."""
        if self.instance.cell:  # fixed benches always come between them
            return ()
        steps = [(self.station_of[before], self.station_of[after]) for before, after in self.instance.arcs]
        forced = {a for a, b in steps if a < b} & {b for a, b in steps if a > b}
        return tuple(number for number in self.crossovers if number not in forced)

    @cached_property
    def operators(self) -> tuple[int, ...]:
        """How many work at each station: one, unless they share a task longer than the cycle time."""
        return self.head_counts or self._operators_by_rule()

    def _operators_by_rule(self) -> tuple[int, ...]:
        if not self.instance.rules.share_long_tasks:
            return (1,) * len(self.stations)
        helpers, index = self.instance.ticks.helpers, self.instance.index
        return tuple(1 + sum(helpers[index[task]] for task in s.tasks) for s in self.stations)

    @property
    def head_count(self) -> int:
        return sum(self.operators)

    @cached_property
    def flow_order(self) -> tuple[int, ...]:
        """The stations' numbers in the order in which the product first meets them."""
        return naming.flow_order(self.stations)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """What a planner calls each station, in short: its label, or its operator's number in flow order."""
        return self.labels or naming.names_in_flow(self.flow_order, self.operators)

    def name_of(self, *stations: int) -> str:
        """The stations with these numbers, for a sentence or a heading: `Operator 3`, `Operators 1, 4`."""
        return naming.title(*(self.names[number - 1] for number in self.flow_order if number in stations))

    @cached_property
    def equipment(self) -> tuple[tuple[str, ...], ...]:
        """The kinds of equipment at each station."""
        kinds = ((self.instance.task(task).equipment for task in s.tasks) for s in self.stations)
        return tuple(tuple(dict.fromkeys(filter(None, at_station))) for at_station in kinds)

    @property
    def equipment_needed(self) -> dict[str, int]:
        """How many of each kind: one for each station that uses it, or for each operator who shares it."""
        needed: Counter[str] = Counter()
        for station, kinds, operators in zip(self.stations, self.equipment, self.operators, strict=True):
            needed.update(kinds)
            for id in station.tasks:
                if kind := self.instance.task(id).equipment:
                    needed[kind] += min(self.instance.ticks.helpers[self.instance.index[id]], operators - 1)
        return dict(sorted(needed.items()))

    @cached_property
    def loads(self) -> tuple[float, ...]:
        """Each station's mean times, plus its walk. Its operators hold that between them."""
        return tuple(map(self.instance.ticks.time, self.load_ticks))

    @cached_property
    def peak_loads(self) -> tuple[float, ...]:
        """Each station's load when each of its sides holds its heaviest model."""
        return tuple(map(self.instance.ticks.time, self.peak_ticks))

    @cached_property
    def model_loads(self) -> Mapping[str, tuple[float, ...]]:
        """For each model, each station's load when both sides hold that model."""
        unit = self.instance.ticks.unit
        work = [work_by_model(self.instance, station.tasks) for station in self.stations]
        return {
            model.name: tuple(
                (row[place] + walk) * unit.numerator / unit.denominator
                for row, walk in zip(work, self.walk_ticks, strict=True)
            )
            for place, model in enumerate(self.instance.models)
        }

    @cached_property
    def smoothness(self) -> float:
        loads = [
            load - (operators - 1) * self.instance.ticks.capacity if operators > 1 else load
            for load, operators in zip(self.load_ticks, self.operators, strict=True)
        ]
        top = max(loads)
        squares = sum((top - load) ** 2 for load in loads)
        return self.instance.ticks.time(math.sqrt(squares / len(self.stations)))

    @cached_property
    def groups(self) -> int:
        """The number of connected sets of tasks within stations."""
        leader = {task: task for task in self.station_of}

        def find(task: str) -> str:
            while leader[task] != task:
                leader[task] = leader[leader[task]]
                task = leader[task]
            return task

        for before, after in self.instance.arcs:
            if self.station_of[before] == self.station_of[after]:
                leader[find(before)] = find(after)
        return sum(task == head for task, head in leader.items())

    @property
    def relatedness(self) -> float:
        return self.point.relatedness

    @property
    def point(self) -> Point:
        return Point(len(self.stations), self.groups, self.smoothness)

    @property
    def efficiency(self) -> float:
        """The share of the operators' time that is spent on tasks."""
        return self.instance.total_time / (self.head_count * self.instance.cycle)

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        return violations_of(self)

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def overloaded(self) -> tuple[int, ...]:
        """The stations over the cycle time or the peak limit."""
        over = (v.stations[0] for v in self.violations if v.rule in ("cycle_time", "peak_limit"))
        return tuple(dict.fromkeys(over))

    def to_frame(self) -> pd.DataFrame:
        """One row for each task: station, side, order within the station, task, name and mean time."""
        import pandas as pd  # slow to import, and the command line rarely needs it

        rows = []
        for number, station in enumerate(self.stations, 1):
            for order, task in enumerate(station.tasks, 1):
                side = "front" if order <= len(station.front) else "back"
                name, time = self.instance.task(task).name, self.instance.mean_times[task]
                rows.append((number, side, order, task, name, time))
        return pd.DataFrame(rows, columns=["station", "side", "order", "task", "name", "time"])

    @cached_property
    def loops(self) -> tuple[Loop, ...]:
        """Each station's walk round its benches. Empty unless the line counts its walks by distance."""
        if not self.instance.spots:
            return ()
        return tuple(loop_of(self.instance, station.tasks) for station in self.stations)

    @cached_property
    def walks(self) -> tuple[float, ...]:
        """The time that each station walks in a cycle: round its loop, or else at a crossover."""
        return tuple(map(self.instance.ticks.time, self.walk_ticks))

    @cached_property
    def walk_ticks(self) -> list[int]:
        if self.instance.spots:
            centimetre = self.instance.ticks.centimetre
            return [centimetre * sum(steps_of(self.instance, station.tasks)) for station in self.stations]
        crossing, walk = set(self.crossovers), self.instance.ticks.walk
        return [walk if number in crossing else 0 for number in range(1, len(self.stations) + 1)]

    @cached_property
    def load_ticks(self) -> list[int]:
        mean, index = self.instance.ticks.mean, self.instance.index
        return [
            walk + sum(mean[index[task]] for task in station.tasks)
            for station, walk in zip(self.stations, self.walk_ticks, strict=True)
        ]

    @cached_property
    def peak_ticks(self) -> list[int]:
        return [
            walk + peak_work(self.instance, station)
            for station, walk in zip(self.stations, self.walk_ticks, strict=True)
        ]

    @property
    def shortest_cycle_ticks(self) -> Fraction:
        """In ticks: the shortest cycle time at which these operators and the machines keep up."""
        ticks = self.instance.ticks
        load = max(map(Fraction, self.load_ticks, self.operators))
        peak = max(map(Fraction, self.peak_ticks, self.operators)) if ticks.peak_limit else 0
        machine = max(self.instance.machine_cycles.values(), default=0) / ticks.unit
        return max(ticks.cycle_for(load, peak), machine)

"""A balance, and the definitions of its figures. Everything else in mmulb is checked against these."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.numbers import show

if TYPE_CHECKING:
    import pandas as pd

Rule = Literal[
    "cycle_time", "precedence", "layout", "empty", "together", "apart", "allowed_stations", "peak_limit"
]


@dataclass(frozen=True)
class Station:
    """One operator's task ids on each leg of the U, in the order the product meets them."""

    front: tuple[str, ...] = ()
    back: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "front", tuple(map(str, self.front)))
        object.__setattr__(self, "back", tuple(map(str, self.back)))

    @property
    def tasks(self) -> tuple[str, ...]:
        return self.front + self.back


@dataclass(frozen=True)
class Violation:
    """One way in which a balance breaks the instance. Stations count from 1."""

    rule: Rule
    message: str
    stations: tuple[int, ...] = ()
    tasks: tuple[str, ...] = ()


class Point(NamedTuple):
    """A balance's place on a front."""

    stations: int
    groups: int
    smoothness: float

    @property
    def relatedness(self) -> float:
        return self.stations - self.stations / self.groups


@dataclass(frozen=True)
class Balance:
    """Every task at one station, listed from the entrance. It may break rules: see `violations`."""

    instance: Instance
    stations: tuple[Station, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "stations", tuple(self.stations))
        require_each_task_once(self.instance, [task for s in self.stations for task in s.tasks])

    def __repr__(self) -> str:
        size = f"{len(self.stations)} stations, {self.groups} groups"
        return f"<Balance: {size}, smoothness {self.smoothness:.5g}>"

    @cached_property
    def station_of(self) -> Mapping[str, int]:
        """Each task's station, from 1."""
        return {task: number for number, s in enumerate(self.stations, 1) for task in s.tasks}

    @cached_property
    def crossovers(self) -> tuple[int, ...]:
        """The numbers of the stations that work on both legs. The last is the bend, and never counts."""
        return tuple(number for number, s in enumerate(self.stations[:-1], 1) if s.front and s.back)

    @cached_property
    def loads(self) -> tuple[float, ...]:
        """Each station's mean times, plus the walk at a crossover."""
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
                for row, walk in zip(work, self._walks, strict=True)
            )
            for place, model in enumerate(self.instance.models)
        }

    @cached_property
    def smoothness(self) -> float:
        top = max(self.load_ticks)
        squares = sum((top - load) ** 2 for load in self.load_ticks)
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
        return self.instance.total_time / (len(self.stations) * self.instance.cycle)

    @cached_property
    def violations(self) -> tuple[Violation, ...]:
        return (*self._load_violations(), *self._flow_violations(), *self._rule_violations())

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
    def _walks(self) -> list[int]:
        crossing = set(self.crossovers)
        return [self.instance.ticks.walk * (k + 1 in crossing) for k in range(len(self.stations))]

    @cached_property
    def load_ticks(self) -> list[int]:
        mean, index = self.instance.ticks.mean, self.instance.index
        return [
            walk + sum(mean[index[task]] for task in station.tasks)
            for station, walk in zip(self.stations, self._walks, strict=True)
        ]

    @cached_property
    def peak_ticks(self) -> list[int]:
        return [
            walk + peak_work(self.instance, station)
            for station, walk in zip(self.stations, self._walks, strict=True)
        ]

    @property
    def shortest_cycle_ticks(self) -> Fraction:
        """In ticks: the cycle time from which up the loads, and the peaks if they are limited, fit."""
        peak = max(self.peak_ticks) if self.instance.rules.peak_limit else 0
        return self.instance.ticks.cycle_for(max(self.load_ticks), peak)

    def _load_violations(self) -> Iterator[Violation]:
        instance = self.instance
        for number, (station, load) in enumerate(zip(self.stations, self.load_ticks, strict=True), 1):
            if not station.tasks:
                yield Violation("empty", f"Station {number} has no tasks.", (number,))
            if load > instance.ticks.capacity:
                over = f"{self.loads[number - 1]:.6g}, over the cycle time of {show(instance.cycle)}"
                yield Violation("cycle_time", f"Station {number} has a load of {over}.", (number,))
            if (
                instance.ticks.peak_capacity is not None
                and self.peak_ticks[number - 1] > instance.ticks.peak_capacity
            ):
                limit = (instance.rules.peak_limit or 0) * instance.cycle
                over = f"{self.peak_loads[number - 1]:.6g}, over the limit of {show(limit)}"
                yield Violation("peak_limit", f"Station {number} has a peak load of {over}.", (number,))

    def _flow_violations(self) -> Iterator[Violation]:
        for number, station in enumerate(self.stations, 1):
            if station.back and self.instance.layout == "straight":
                message = f"Station {number} has a back side, but the line is straight."
                yield Violation("layout", message, (number,), station.back)
        path = [task for s in self.stations for task in s.front]
        path += [task for s in reversed(self.stations) for task in s.back]
        step = {task: place for place, task in enumerate(path)}
        for before, after in self.instance.arcs:
            if step[before] > step[after]:
                message = f"Task {self._placed(after)} comes before its predecessor {self._placed(before)}."
                yield self._violation("precedence", message, (before, after))

    def _rule_violations(self) -> Iterator[Violation]:
        rules = self.instance.rules
        for group in rules.together:
            if len({self.station_of[task] for task in group}) > 1:
                message = f"These tasks must stay together: {', '.join(map(self._placed, group))}."
                yield self._violation("together", message, group)
        for group in rules.apart:
            counts = Counter(self.station_of[task] for task in group)
            if clash := [task for task in group if counts[self.station_of[task]] > 1]:
                message = f"These tasks must be kept apart: {', '.join(map(self._placed, clash))}."
                yield self._violation("apart", message, clash)
        for task, allowed in rules.allowed_stations.items():
            if self.station_of[task] not in allowed:
                message = f"Task {self._placed(task)} is allowed only at {name_stations(allowed)}."
                yield self._violation("allowed_stations", message, (task,))

    def _placed(self, task: str) -> str:
        return f"{self.instance.task(task).label} at station {self.station_of[task]}"

    def _violation(self, rule: Rule, message: str, tasks: Sequence[str]) -> Violation:
        return Violation(rule, message, tuple(sorted({self.station_of[t] for t in tasks})), tuple(tasks))


def work_by_model(instance: Instance, tasks: Sequence[str]) -> list[int]:
    """The ticks that each model spends on `tasks`."""
    rows = [instance.ticks.by_model[instance.index[task]] for task in tasks]
    return [sum(column) for column in zip(*rows, strict=True)] or [0] * len(instance.models)


def peak_work(instance: Instance, station: Station) -> int:
    """The ticks of the heaviest model on the front plus those of the heaviest on the back."""
    sides = (work_by_model(instance, station.front), work_by_model(instance, station.back))
    return sum(max(work[model] for model in instance.ticks.demanded) for work in sides)


def name_stations(numbers: Sequence[int]) -> str:
    """`station 2`, or `stations 1, 3-6`."""
    present = set(numbers)
    starts = sorted(n for n in present if n - 1 not in present)
    ends = sorted(n for n in present if n + 1 not in present)
    runs = [str(a) if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True)]
    return ("station " if len(present) == 1 else "stations ") + ", ".join(runs)


def require_each_task_once(instance: Instance, assigned: Sequence[str]) -> None:
    counts = Counter(assigned)
    faults = {
        "These tasks are not in the line": [task for task in counts if task not in instance.index],
        "These tasks are assigned more than once": [task for task, count in counts.items() if count > 1],
        "These tasks have no station": [task for task in instance.index if task not in counts],
    }
    if problems := [f"{what}: {', '.join(tasks)}." for what, tasks in faults.items() if tasks]:
        raise InputError(*problems)

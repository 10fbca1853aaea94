"""The problem: tasks, product models, a cycle time and shop-floor rules. Frozen and validated."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from immutabledict import immutabledict

from mmulb.errors import InputError
from mmulb.exact import Ticks, exact, to_ticks
from mmulb.validation import find_problems, plain_number, topological_order

Layout = Literal["u", "straight"]


def _ids(ids: Sequence[str]) -> tuple[str, ...]:
    return (ids,) if isinstance(ids, str) else tuple(dict.fromkeys(map(str, ids)))


def _set(frozen: object, **values: Any) -> None:
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


@dataclass(frozen=True)
class Model:
    """A product built on the line. Only the ratios of the demands matter to a balance."""

    name: str
    demand: float = 1

    def __post_init__(self) -> None:
        _set(self, name=str(self.name), demand=plain_number(self.demand))


@dataclass(frozen=True)
class Task:
    """One piece of work. `times` maps a model's name to its time; a model left out skips the task."""

    id: str
    times: Mapping[str, float]
    predecessors: Sequence[str] = ()
    name: str = ""

    def __post_init__(self) -> None:
        times = immutabledict({str(model): plain_number(time) for model, time in self.times.items()})
        _set(self, id=str(self.id), times=times, predecessors=_ids(self.predecessors), name=str(self.name))

    @property
    def label(self) -> str:
        """The task as a message names it: `7 (Wire switch)`."""
        return f"{self.id} ({self.name})" if self.name and self.name != self.id else self.id


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What the shop floor demands beyond precedence and the cycle time. False if there is nothing."""

    together: Sequence[Sequence[str]] = ()
    apart: Sequence[Sequence[str]] = ()
    allowed_stations: Mapping[str, Sequence[int]] = field(default_factory=immutabledict)
    peak_limit: float | None = None
    crossover_time: float = 0

    def __post_init__(self) -> None:
        allowed = {
            str(task): tuple(map(plain_number, where)) for task, where in self.allowed_stations.items()
        }
        _set(
            self,
            together=tuple(map(_ids, self.together)),
            apart=tuple(map(_ids, self.apart)),
            allowed_stations=immutabledict(allowed),
            peak_limit=plain_number(self.peak_limit),
            crossover_time=plain_number(self.crossover_time),
        )

    def __bool__(self) -> bool:
        return any(getattr(self, rule.name) for rule in dataclasses.fields(self))


@dataclass(frozen=True)
class Instance:
    """A line to balance. `current_stations` maps tasks to the stations that do them today, from 1.

    Raises InputError with every fault at once. The cycle time may be missing, or too short, until solving.
    """

    tasks: Sequence[Task]
    models: Sequence[Model]
    _: KW_ONLY
    cycle_time: float | None = None
    layout: Layout = "u"
    rules: Rules = field(default_factory=Rules)
    name: str = ""
    time_unit: str = ""
    current_stations: Mapping[str, int] = field(default_factory=immutabledict)

    def __post_init__(self) -> None:
        current = {str(task): plain_number(station) for task, station in self.current_stations.items()}
        _set(
            self,
            tasks=tuple(self.tasks),
            models=tuple(self.models),
            cycle_time=plain_number(self.cycle_time),
            current_stations=immutabledict(current),
        )
        if problems := find_problems(self):
            raise InputError(*problems)
        _set(self, tasks=tuple(map(self._with_every_model, self.tasks)))

    def _with_every_model(self, task: Task) -> Task:
        if len(task.times) == len(self.models):
            return task
        return dataclasses.replace(task, times={m.name: task.times.get(m.name, 0) for m in self.models})

    def __repr__(self) -> str:
        size = f"{len(self.tasks)} tasks, {len(self.models)} models"
        return f"<Instance {self.name!r}: {size}, cycle time {self.cycle_time}, layout {self.layout}>"

    def replace(self, **changes: Any) -> "Instance":
        """A validated copy with some fields changed."""
        return dataclasses.replace(self, **changes)

    def task(self, id: str) -> Task:
        return self.tasks[self.index[id]]

    @cached_property
    def index(self) -> Mapping[str, int]:
        """Each task id's place in `tasks`."""
        return {task.id: place for place, task in enumerate(self.tasks)}

    @cached_property
    def arcs(self) -> tuple[tuple[str, str], ...]:
        """Every (predecessor, successor) pair."""
        return tuple((before, task.id) for task in self.tasks for before in task.predecessors)

    @cached_property
    def order(self) -> tuple[str, ...]:
        """The task ids with predecessors first, and otherwise as listed."""
        return topological_order(self.tasks)

    @cached_property
    def mean_times(self) -> Mapping[str, float]:
        """Each task's time, weighted by demand."""
        return {task.id: self._ticks.time(t) for task, t in zip(self.tasks, self._ticks.mean, strict=True)}

    @property
    def total_time(self) -> float:
        """The mean work in one product."""
        return self._ticks.time(sum(self._ticks.mean))

    # The members below are shared within the package, and are not public.

    @cached_property
    def _ticks(self) -> Ticks:
        times = [[task.times[model.name] for model in self.models] for task in self.tasks]
        return to_ticks(times, [model.demand for model in self.models], self.rules.crossover_time)

    @property
    def _cycle(self) -> Fraction:
        if self.cycle_time is None:
            raise InputError("The line has no cycle time. Give one, or a number of stations to find it for.")
        return exact(self.cycle_time)

    @cached_property
    def _capacity(self) -> int:
        """The most ticks in a station's load."""
        return self._ticks.within(self._cycle)

    @cached_property
    def _peak_capacity(self) -> int | None:
        limit = self.rules.peak_limit
        return None if limit is None else self._ticks.within(exact(limit) * self._cycle)

    def _cycle_for(self, load: int, peak: int) -> Fraction:
        """The shortest cycle time, in ticks, that holds such a load and such a peak load."""
        limit = self.rules.peak_limit
        return max(Fraction(load), peak / exact(limit) if limit else Fraction(0))

    @cached_property
    def _demanded(self) -> tuple[int, ...]:
        """The places in `models` of those that count towards peak loads."""
        return tuple(place for place, model in enumerate(self.models) if model.demand > 0)

"""The problem: tasks, product models, a cycle time and shop-floor rules. Frozen and validated."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, Literal

from immutabledict import immutabledict

from mmulb.errors import InputError
from mmulb.model.numbers import plain_number
from mmulb.model.parts import Model, Rules, Task, set_frozen
from mmulb.model.precedence import topological_order
from mmulb.model.ticks import Ticks, required_cycle, to_ticks
from mmulb.model.validation import find_problems

Layout = Literal["u", "straight"]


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
        set_frozen(
            self,
            tasks=tuple(self.tasks),
            models=tuple(self.models),
            cycle_time=plain_number(self.cycle_time),
            current_stations=immutabledict(current),
        )
        if problems := find_problems(
            self.tasks, self.models, self.rules, self.cycle_time, self.layout, self.current_stations
        ):
            raise InputError(*problems)
        set_frozen(self, tasks=tuple(map(self._with_every_model, self.tasks)))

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
        return {task.id: self.ticks.time(t) for task, t in zip(self.tasks, self.ticks.mean, strict=True)}

    @property
    def total_time(self) -> float:
        """The mean work in one product."""
        return self.ticks.time(sum(self.ticks.mean))

    @property
    def cycle(self) -> float:
        """The cycle time. Raises InputError if the line has none."""
        return float(required_cycle(self.cycle_time))

    @cached_property
    def ticks(self) -> Ticks:
        """The line in whole numbers, for searches and for every test of whether work fits."""
        return to_ticks(self.tasks, self.models, self.rules, self.cycle_time)

"""The parts of a line: its product models, tasks and shop-floor rules."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from immutabledict import immutabledict

from mmulb.model.fields import Field, described, fields_of, task_ids
from mmulb.model.numbers import plain_number


def set_frozen(frozen: object, **values: Any) -> None:
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def _normalise(frozen: object, fields: Sequence[Field]) -> None:
    set_frozen(frozen, **{field.name: field.normalise(getattr(frozen, field.name)) for field in fields})


@dataclass(frozen=True)
class Model:
    """A product built on the line. Only the ratios of the demands matter to a balance."""

    name: str
    demand: float = 1

    def __post_init__(self) -> None:
        set_frozen(self, name=str(self.name), demand=plain_number(self.demand))


@dataclass(frozen=True)
class Task:
    """One piece of work. `times` maps a model's name to its time; a model left out skips the task."""

    id: str
    times: Mapping[str, float]
    predecessors: Sequence[str] = ()
    name: str = ""
    _: KW_ONLY
    equipment: str = described(
        "", "text", "Equipment", "The kind of machine or tool that the task needs", since=2
    )
    machine_time: float = described(
        0, "time", "Machine time", "How long a machine runs by itself after the manual work", since=2
    )
    deviation: float = described(
        0, "time", "Deviation", "The standard deviation of the task's mean time", since=2
    )
    category: str = described("", "text", "Category", "Such as value-adding or waste", since=2)
    note: str = described(
        "", "text", "Note", "For the operator's sheet: key points, safety and quality", since=3
    )

    def __post_init__(self) -> None:
        times = immutabledict({str(model): plain_number(time) for model, time in self.times.items()})
        predecessors = task_ids(self.predecessors)
        set_frozen(self, id=str(self.id), times=times, predecessors=predecessors, name=str(self.name))
        _normalise(self, TASK_FIELDS)

    @property
    def label(self) -> str:
        """The task as a message names it: `7 (Wire switch)`."""
        return f"{self.id} ({self.name})" if self.name and self.name != self.id else self.id


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What the shop floor demands beyond precedence and the cycle time. False if there is nothing."""

    together: Sequence[Sequence[str]] = described((), "groups", "Together", "Tasks for one station")
    apart: Sequence[Sequence[str]] = described((), "groups", "Apart", "Tasks that never share a station")
    allowed_stations: Mapping[str, Sequence[int]] = described(
        {}, "stations", "Allowed stations", "Where a task may be done, in positions from the entrance"
    )
    peak_limit: float | None = described(
        None, "factor", "Peak limit", "No peak load above this multiple of the cycle time"
    )
    crossover_time: float = described(
        0, "time", "Crossover time", "The walk of an operator who works on both legs"
    )
    max_equipment: int | None = described(
        None, "count", "Equipment limit", "The most kinds of equipment at one station", since=2
    )
    share_long_tasks: bool = described(
        False, "switch", "Share long tasks", "Operators share a task longer than the cycle time", since=2
    )
    single_equipment: Sequence[str] = described(
        (), "names", "Single equipment", "Kinds of equipment of which the plant has only one", since=3
    )

    def __post_init__(self) -> None:
        _normalise(self, RULE_FIELDS)

    def __bool__(self) -> bool:
        return any(getattr(self, rule.name) for rule in RULE_FIELDS)


# What a task may have beyond its id, name, times and predecessors.
TASK_FIELDS = fields_of(Task)
RULE_FIELDS = fields_of(Rules)

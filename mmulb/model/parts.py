"""The parts of a line: its product models, tasks and shop-floor rules."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from immutabledict import immutabledict

from mmulb.model.numbers import plain_number


def _ids(ids: Sequence[str]) -> tuple[str, ...]:
    return (ids,) if isinstance(ids, str) else tuple(dict.fromkeys(map(str, ids)))


def set_frozen(frozen: object, **values: Any) -> None:
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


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

    def __post_init__(self) -> None:
        times = immutabledict({str(model): plain_number(time) for model, time in self.times.items()})
        set_frozen(
            self, id=str(self.id), times=times, predecessors=_ids(self.predecessors), name=str(self.name)
        )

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
        set_frozen(
            self,
            together=tuple(map(_ids, self.together)),
            apart=tuple(map(_ids, self.apart)),
            allowed_stations=immutabledict(allowed),
            peak_limit=plain_number(self.peak_limit),
            crossover_time=plain_number(self.crossover_time),
        )

    def __bool__(self) -> bool:
        return any(getattr(self, rule.name) for rule in dataclasses.fields(self))

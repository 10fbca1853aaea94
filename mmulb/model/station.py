"""One station's tasks, and the work that they are."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from mmulb.errors import InputError
from mmulb.model.instance import Instance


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


class Place(NamedTuple):
    """An occupied side of a station, which holds one piece. Stations count from 1."""

    station: int
    tasks: tuple[str, ...]


def places_of(stations: Sequence[Station]) -> tuple[Place, ...]:
    """The places along the product's path. The bend is one place."""
    *legs, (last, bend) = enumerate(stations, 1)
    path = [*(Place(number, s.front) for number, s in legs), Place(last, bend.tasks)]
    path += [Place(number, s.back) for number, s in reversed(legs)]
    return tuple(place for place in path if place.tasks)


def work_by_model(instance: Instance, tasks: Sequence[str]) -> list[int]:
    """The ticks that each model spends on `tasks`."""
    rows = [instance.ticks.by_model[instance.index[task]] for task in tasks]
    return [sum(column) for column in zip(*rows, strict=True)] or [0] * len(instance.models)


def peak_work(instance: Instance, station: Station) -> int:
    """The ticks of the heaviest model on the front plus those of the heaviest on the back."""
    sides = (work_by_model(instance, station.front), work_by_model(instance, station.back))
    return sum(max(work[model] for model in instance.ticks.demanded) for work in sides)


def require_each_task_once(instance: Instance, assigned: Sequence[str]) -> None:
    counts = Counter(assigned)
    faults = {
        "These tasks are not in the line": [task for task in counts if task not in instance.index],
        "These tasks are assigned more than once": [task for task, count in counts.items() if count > 1],
        "These tasks have no station": [task for task in instance.index if task not in counts],
    }
    if problems := [f"{what}: {', '.join(tasks)}." for what, tasks in faults.items() if tasks]:
        raise InputError(*problems)

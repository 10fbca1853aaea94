"""An operator's walk from task to task and back to the first, on benches with measures."""

from collections.abc import Sequence
from typing import NamedTuple

from mmulb.model.cell import Spot
from mmulb.model.instance import Instance


class Loop(NamedTuple):
    """One station's walk. Each list has an entry for each of its `tasks`.

    A step is the walk to a task from the one before it. The first is the way back from the last task.
    """

    tasks: tuple[str, ...]
    spots: tuple[Spot, ...]
    step_centimetres: tuple[int, ...]
    step_ticks: tuple[int, ...]
    step_times: tuple[float, ...]

    @property
    def metres(self) -> float:
        return sum(self.step_centimetres) / 100

    @property
    def time(self) -> float:
        return sum(self.step_times)


def steps_of(instance: Instance, tasks: Sequence[str]) -> list[int]:
    """The centimetres to each task from the one before it, and to the first from the last."""
    spots = [instance.spots[task] for task in tasks]
    return [spots[place - 1].centimetres_to(spot) for place, spot in enumerate(spots)]


def loop_of(instance: Instance, tasks: Sequence[str]) -> Loop:
    """The walk round these tasks, in this order. The line must have a cell with measures."""
    spots = tuple(instance.spots[task] for task in tasks)
    centimetres = tuple(steps_of(instance, tasks))
    ticks = tuple(step * instance.ticks.centimetre for step in centimetres)
    above, below = instance.ticks.unit.as_integer_ratio()
    times = tuple(step * above / below for step in ticks)
    return Loop(tuple(tasks), spots, centimetres, ticks, times)

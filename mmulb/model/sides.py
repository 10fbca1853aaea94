"""Which leg of the U each of a station's tasks is done on."""

from collections.abc import Collection, Sequence

import numpy as np

from mmulb.model.instance import Instance
from mmulb.model.station import Station
from mmulb.model.work_order import in_order_of_work

# Splits to try for a lower peak: once the limit is kept, and while it is not.
_TRIES_WITHIN_LIMIT, _TRIES_OVER_LIMIT = 300, 50_000


def choose_sides(instance: Instance, tasks: Collection[str], front: set[str], back: set[str]) -> Station:
    """Use one side where that is possible, since it needs no walk and has the lowest peak.

    Precedence forces the tasks in `front` and `back`. One that is in both breaks it wherever it stands.
    """
    ordered = sorted(tasks, key=instance.rank.__getitem__)
    behind = back.intersection(tasks).difference(front)
    if behind and front.isdisjoint(tasks):
        behind = set(tasks)
    elif behind and instance.rules.peak_limit is not None:
        behind = _lowest_peak(instance, ordered, front, behind)
    station = Station(tuple(t for t in ordered if t not in behind), tuple(t for t in ordered if t in behind))
    return in_order_of_work(instance, station)


def _lowest_peak(instance: Instance, tasks: Sequence[str], front: set[str], back: set[str]) -> set[str]:
    """The tasks for the back, by branch and bound. `tasks` has predecessors first."""
    ticks, free = instance.ticks, [task for task in tasks if task not in front and task not in back]
    if not free:
        return back

    def times(some: Collection[str]) -> np.ndarray:
        rows = np.array([ticks.by_model[instance.index[task]] for task in some], np.int64)
        return rows[:, ticks.demanded]

    work, needs = times(free), [set(instance.task(task).predecessors) for task in free]
    # [task, model on the front, model on the back]: the least that this task and those after it add
    least = np.minimum(work[:, :, None], work[:, None, :])[::-1].cumsum(axis=0)[::-1]
    ahead, behind = times(front.intersection(tasks)).sum(axis=0), times(back).sum(axis=0)
    operators = 1 + sum(ticks.helpers[instance.index[task]] for task in tasks)
    limit = operators * (ticks.peak_capacity or 0) - ticks.walk if instance.cycle_time else 0
    best, chosen = (ahead + work.sum(axis=0)).max() + behind.max(), frozenset[str]()
    waited_for = set[str]().union(*needs)
    stack, seen = [(0, ahead, behind, chosen)], set[tuple[int, bytes, frozenset[str]]]()
    while stack and len(seen) < (_TRIES_WITHIN_LIMIT if best <= limit else _TRIES_OVER_LIMIT):
        done, ahead, behind, taken = stack.pop()
        if done == len(free):
            if (peak := ahead.max() + behind.max()) < best:
                best, chosen = peak, taken
        elif (state := (done, ahead.tobytes(), taken & waited_for)) not in seen:
            seen.add(state)
            if (ahead[:, None] + behind + least[done]).max() < best:
                steps = [(done + 1, ahead, behind + work[done], taken | {free[done]})]
                if taken.isdisjoint(needs[done]):
                    steps.append((done + 1, ahead + work[done], behind, taken))
                stack += sorted(steps, key=lambda step: -(step[1].max() + step[2].max()))
    return back | chosen

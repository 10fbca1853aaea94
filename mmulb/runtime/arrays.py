"""Precedence and equipment as arrays, for the kernels of every algorithm."""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from mmulb.model.instance import Instance
from mmulb.runtime.compiled import inline, step

NO_EQUIPMENT = -1


class Lists(NamedTuple):
    """A list for each task: those of task i are `items[start[i]:start[i + 1]]`."""

    start: np.ndarray
    items: np.ndarray


def pack(lists: Sequence[Sequence[int]]) -> Lists:
    start = np.fromiter(accumulate(map(len, lists), initial=0), np.int64)
    return Lists(start, np.fromiter(chain.from_iterable(lists), np.int64))


@inline
def entries(lists: Lists, index: int) -> range:
    """Where one list stands in `items`. A range costs a kernel less than a slice does."""
    return range(lists.start[index], lists.start[index + 1])


def invert(lists: Sequence[Sequence[int]]) -> list[list[int]]:
    """Successors from predecessors."""
    inverse: list[list[int]] = [[] for _ in lists]
    for task, others in enumerate(lists):
        for other in others:
            inverse[other].append(task)
    return inverse


def equipment_numbers(instance: Instance) -> np.ndarray:
    """Each task's kind of equipment, from 0. None has any unless there are more kinds than a station may."""
    kinds = dict.fromkeys(task.equipment for task in instance.tasks if task.equipment)
    is_limited = len(kinds) > (instance.rules.max_equipment or len(kinds))
    number = {kind: place for place, kind in enumerate(kinds) if is_limited}
    return np.array([number.get(task.equipment, NO_EQUIPMENT) for task in instance.tasks], np.int64)


@step
def find_leader(leader: np.ndarray, task: int) -> int:
    while leader[task] != task:
        leader[task] = leader[leader[task]]
        task = leader[task]
    return task


@step
def count_groups(predecessors: Lists, station_of: np.ndarray, leader: np.ndarray) -> int:
    """The connected sets of tasks within stations. `leader` is scratch space, one cell a task."""
    groups = len(leader)
    for task in range(len(leader)):
        leader[task] = task
    for task in range(len(leader)):
        for arc in range(predecessors.start[task], predecessors.start[task + 1]):
            before = predecessors.items[arc]
            if station_of[before] == station_of[task]:
                first, second = find_leader(leader, before), find_leader(leader, task)
                if first != second:
                    leader[first] = second
                    groups -= 1
    return groups

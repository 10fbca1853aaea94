"""Precedence as arrays, for the kernels of every algorithm."""

from collections.abc import Sequence
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from mmulb.runtime.compiled import step


class Lists(NamedTuple):
    """A list for each task: those of task i are `items[start[i]:start[i + 1]]`."""

    start: np.ndarray
    items: np.ndarray


def pack(lists: Sequence[Sequence[int]]) -> Lists:
    start = np.fromiter(accumulate(map(len, lists), initial=0), np.int64)
    return Lists(start, np.fromiter(chain.from_iterable(lists), np.int64))


def invert(lists: Sequence[Sequence[int]]) -> list[list[int]]:
    """Successors from predecessors."""
    inverse: list[list[int]] = [[] for _ in lists]
    for task, others in enumerate(lists):
        for other in others:
            inverse[other].append(task)
    return inverse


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

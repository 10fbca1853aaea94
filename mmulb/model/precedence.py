"""The order in which tasks can be done."""

import heapq
from bisect import bisect_left
from collections.abc import Sequence

from mmulb.model.parts import Task


def topological_order(tasks: Sequence[Task]) -> tuple[str, ...]:
    """Ids with predecessors first and ties as listed. Tasks in or behind a loop are left out."""
    places = {task.id: place for place, task in enumerate(tasks)}
    waiting = [0] * len(tasks)
    successors: list[list[int]] = [[] for _ in tasks]
    for place, task in enumerate(tasks):
        for before in filter(places.__contains__, task.predecessors):
            successors[places[before]].append(place)
            waiting[place] += 1
    ready = [place for place, count in enumerate(waiting) if not count]
    order = []
    while ready:
        place = heapq.heappop(ready)
        order.append(tasks[place].id)
        for after in successors[place]:
            waiting[after] -= 1
            if not waiting[after]:
                heapq.heappush(ready, after)
    return tuple(order)


def relatives_of(tasks: Sequence[Task], order: Sequence[str]) -> tuple[list[int], list[int]]:
    """For each task, all before it and all after it, as bits by their place in `tasks`."""
    places = {task.id: place for place, task in enumerate(tasks)}
    links = [(places[before], places[id]) for id in order for before in tasks[places[id]].predecessors]
    earlier, later = [0] * len(tasks), [0] * len(tasks)
    for before, after in links:
        earlier[after] |= earlier[before] | 1 << before
    for before, after in reversed(links):
        later[before] |= later[after] | 1 << after
    return earlier, later


def out_of_place(before: Sequence[str], after: Sequence[str]) -> list[str]:
    """The fewest tasks that must be carried elsewhere to turn one order into the other.

    All the rest are a longest increasing subsequence. A task that is in only one order does not count.
    """
    step = {task: place for place, task in enumerate(before)}
    shared = [task for task in after if task in step]
    ends: list[int] = []  # for each length, the lowest step at which a run of that length ends
    lengths = []
    for task in shared:
        length = bisect_left(ends, step[task])
        ends[length : length + 1] = [step[task]]
        lengths.append(length + 1)
    moved, wanted = [], len(ends)
    for task, length in zip(reversed(shared), reversed(lengths), strict=True):
        if length == wanted:
            wanted -= 1
        else:
            moved.append(task)
    return moved[::-1]

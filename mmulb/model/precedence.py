"""The order in which tasks can be done."""

import heapq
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

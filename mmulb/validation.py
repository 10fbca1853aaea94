"""What makes an instance valid. Every check names the cause and the task."""

from __future__ import annotations

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from mmulb.errors import Problem
from mmulb.exact import show

if TYPE_CHECKING:
    from mmulb.instance import Instance, Task

MOST_TASKS = 2_000
MOST_MODELS = 100
# Squares of sums of such numbers still fit a float.
_LARGEST_NUMBER = 1e100


def find_problems(instance: Instance) -> list[Problem]:
    return list(_size_problems(instance)) or [
        *_line_problems(instance),
        *_model_problems(instance),
        *_task_problems(instance),
        *_loop_problems(instance.tasks),
        *_rule_problems(instance),
    ]


def plain_number(value: Any) -> Any:
    """NumPy and decimal numbers as Python's own. Anything else is left for validation to name."""
    if type(value) in (int, float, bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isinstance(value, Real | Decimal) else value


def number_fault(value: Any, *, positive: bool = False) -> str | None:
    """Why `value` is no time, demand or limit; None if it is one."""
    if type(value) not in (int, float):
        return f"is {value!r}, which is not a number"
    if not abs(value) <= _LARGEST_NUMBER:
        return (
            f"is {value}, which is not a finite number"
            if value != value or abs(value) == math.inf
            else "is too large"
        )
    if value < 0:
        return f"is {show(value)}, but cannot be negative"
    return "is 0, but must be above 0" if positive and value == 0 else None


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


def _size_problems(instance: Instance) -> Iterator[Problem]:
    for what, count, most in (
        ("tasks", len(instance.tasks), MOST_TASKS),
        ("models", len(instance.models), MOST_MODELS),
    ):
        if not count:
            yield Problem(f"The line has no {what}.")
        elif count > most:
            yield Problem(f"The line has {count:,} {what}; the limit is {most:,}.")


def _line_problems(instance: Instance) -> Iterator[Problem]:
    if instance.cycle_time is not None and (fault := number_fault(instance.cycle_time, positive=True)):
        yield Problem(f"The cycle time {fault}.")
    if instance.layout not in ("u", "straight"):
        yield Problem(f"The layout is {instance.layout!r}, but must be 'u' or 'straight'.")


def _model_problems(instance: Instance) -> Iterator[Problem]:
    for name, count in Counter(model.name for model in instance.models).items():
        if not name.strip():
            yield Problem("A model has no name.")
        elif count > 1:
            yield Problem(f"Model {name} is listed {count} times.")
    for model in instance.models:
        if fault := number_fault(model.demand):
            yield Problem(f"The demand for model {model.name} {fault}.")
    if all(model.demand == 0 for model in instance.models):
        yield Problem("There is no demand at all: give at least one model a demand above 0.")


def _task_problems(instance: Instance) -> Iterator[Problem]:
    ids = {task.id for task in instance.tasks}
    models = {model.name for model in instance.models}
    seen = set()
    for place, task in enumerate(instance.tasks):
        if not task.id.strip():
            yield Problem(f"Task number {place + 1} in the list has no id.", place)
        elif task.id in seen:
            yield Problem(f"Duplicate task id {task.id}: an earlier task has it too.", place)
        seen.add(task.id)
        for model, time in task.times.items():
            if model not in models:
                yield Problem(f"Task {task.label} has a time for the unknown model {model}.", place)
            elif fault := number_fault(time):
                which = f" for model {model}" if len(models) > 1 else ""
                yield Problem(f"The time of task {task.label}{which} {fault}.", place)
        for before in task.predecessors:
            if before not in ids:
                yield Problem(f"Task {task.label} has the unknown predecessor {before}.", place)


def _loop_problems(tasks: Sequence[Task]) -> Iterator[Problem]:
    if len(topological_order(tasks)) == len(tasks):
        return
    import networkx as nx  # slow to import, and needed only to explain a loop

    places = {task.id: place for place, task in enumerate(tasks)}
    graph = nx.DiGraph([(before, task.id) for task in tasks for before in task.predecessors])
    for knot in nx.strongly_connected_components(graph):
        start = min(knot, key=lambda id: places.get(id, 0))
        closing = [before for before in graph.predecessors(start) if before in knot]
        if closing:
            paths = nx.single_source_shortest_path(graph, start)
            loop = " -> ".join([*min((paths[last] for last in closing), key=len), start])
            yield Problem(f"The precedence has a loop: {loop}. Remove one of these links.", places[start])


def _rule_problems(instance: Instance) -> Iterator[Problem]:
    rules, ids = instance.rules, {task.id for task in instance.tasks}
    for where, named in (
        ("The rule 'together'", [task for group in rules.together for task in group]),
        ("The rule 'apart'", [task for group in rules.apart for task in group]),
        ("The rule 'allowed stations'", rules.allowed_stations),
        ("Today's assignment", instance.current_stations),
    ):
        for task in dict.fromkeys(named):
            if task not in ids:
                yield Problem(f"{where} names the unknown task {task}.")
    for rule, groups in (("together", rules.together), ("apart", rules.apart)):
        for group in groups:
            if len(group) < 2:
                yield Problem(f"The rule '{rule}' needs two or more different tasks, not {list(group)}.")
    for task, stations in rules.allowed_stations.items():
        if not stations:
            yield Problem(f"The rule 'allowed stations' allows task {task} no station.")
        yield from _station_problems(f"An allowed station of task {task}", stations)
    for task, station in instance.current_stations.items():
        yield from _station_problems(f"Today's station of task {task}", [station])
    if rules.peak_limit is not None and (fault := number_fault(rules.peak_limit, positive=True)):
        yield Problem(f"The peak limit {fault}.")
    if fault := number_fault(rules.crossover_time):
        yield Problem(f"The crossover time {fault}.")


def _station_problems(what: str, stations: Sequence[Any]) -> Iterator[Problem]:
    for station in stations:
        if type(station) is not int or not 1 <= station <= MOST_TASKS:
            yield Problem(f"{what} is {station!r}, but must be a whole number from 1 to {MOST_TASKS:,}.")

"""The order of work within a station: related tasks stand together."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from mmulb.model.instance import Instance
from mmulb.model.parts import Task
from mmulb.model.precedence import topological_order
from mmulb.model.station import Station


def in_order_of_work(instance: Instance, station: Station) -> Station:
    """The same tasks on the same sides, as a1 a2 b1 b2 and never a1 b1 a2 b2. Predecessors come first."""
    if station.front and station.back:
        # Tasks that are related only through the other leg stand together too.
        tasks, back = [t for group in groups_of(instance, station.tasks) for t in group], set(station.back)
        station = Station(tuple(t for t in tasks if t not in back), tuple(t for t in tasks if t in back))
    return Station(_ordered(instance, station.front), _ordered(instance, station.back))


def in_given_order(
    instance: Instance, station: Station, step: Mapping[str, int], on_front: Collection[str]
) -> Station:
    """The same tasks in the order of their `step`, except that predecessors come first.

    A task that follows work on the back is done on the back too, unless it must be `on_front`.
    """
    links = _links_among(instance, sorted(station.tasks, key=step.__getitem__))
    front, back = list[str](), list[str]()
    for task in topological_order([Task(task, {}, befores) for task, befores in links.items()]):
        is_behind = task in station.back or (bool(back) and task not in on_front)
        (back if is_behind else front).append(task)
    return Station(tuple(front), tuple(back))


def in_earlier_order(
    instance: Instance, station: Station, was_at: Mapping[str, int], step: Mapping[str, int]
) -> Station:
    """The same tasks on the same sides, for an operator who has gained or lost some.

    was_at, step: each task's station before, and its place along the product's path.
    The tasks that stay keep their order. Each other one goes next to a task that it is linked to, or last.
    """
    if not station.tasks:
        return station
    [(home, _)] = Counter(was_at[task] for task in station.tasks).most_common(1)
    links = _links_among(instance, station.tasks)
    order = sorted((task for task in station.tasks if was_at[task] == home), key=step.__getitem__)
    for task in (task for task in station.tasks if was_at[task] != home):
        after = [place for place, other in enumerate(order, 1) if other in links[task]]
        before = (place for place, other in enumerate(order) if task in links[other])
        order.insert(after[-1] if after else next(before, len(order)), task)
    return in_given_order(instance, station, {task: k for k, task in enumerate(order)}, station.front)


def groups_of(instance: Instance, tasks: Sequence[str]) -> list[list[str]]:
    """The connected sets among these tasks, in the order given."""
    return _groups(_links_among(instance, tasks))


def _links_among(instance: Instance, tasks: Sequence[str]) -> dict[str, list[str]]:
    inside = set(tasks)
    return {task: list(filter(inside.__contains__, instance.task(task).predecessors)) for task in tasks}


def _groups(predecessors: Mapping[str, Sequence[str]]) -> list[list[str]]:
    group_of = {task: [task] for task in predecessors}
    for task, befores in predecessors.items():
        for before in befores:
            if group_of[before] is not group_of[task]:
                smaller, larger = sorted((group_of[before], group_of[task]), key=len)
                larger += smaller
                group_of.update(dict.fromkeys(smaller, larger))
    groups: dict[str, list[str]] = {}
    for task in predecessors:
        groups.setdefault(group_of[task][0], []).append(task)
    return list(groups.values())


def _ordered(instance: Instance, tasks: Sequence[str]) -> tuple[str, ...]:
    """Group by group, and within one each branch is finished before the next begins."""
    if len(tasks) < 2:
        return tuple(tasks)
    predecessors = _links_among(instance, tasks)
    begins: dict[str, tuple[int, int]] = {}  # where each task's branch begins, and where the task stands
    for place, (task, befores) in enumerate(predecessors.items()):
        begins[task] = min([place, *(begins[before][0] for before in befores if before in begins)]), place
    awaited = {before for befores in predecessors.values() for before in befores}
    done: dict[str, None] = {}
    for group in _groups(predecessors):
        stack = sorted((task for task in group if task not in awaited), key=begins.__getitem__, reverse=True)
        while stack:
            if missing := [before for before in predecessors.pop(stack[-1], ()) if before not in done]:
                stack += sorted(missing, key=begins.__getitem__, reverse=True)
            else:
                done[stack.pop()] = None
    return tuple(done)

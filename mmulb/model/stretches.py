"""Stations on fixed benches. Each is one stretch of benches, or two that enclose the stations after it."""

from collections.abc import Collection, Mapping, Sequence
from itertools import groupby

from mmulb.model.cell import Cell
from mmulb.model.station import Station


def stations_on(cell: Cell, station_of: Mapping[str, int], count: int, layout: str) -> tuple[Station, ...]:
    """Stations 1 to `count`, each with its tasks in the order of the benches.

    On a U, the fronts reach up to the last task of the innermost station, and the rest are backs.
    """
    innermost = max(station_of.values())
    turn = max(step for step, task in enumerate(cell.order) if station_of[task] == innermost)
    fronts: list[list[str]] = [[] for _ in range(count)]
    backs: list[list[str]] = [[] for _ in range(count)]
    for step, task in enumerate(cell.order):
        side = fronts if step <= turn or layout == "straight" else backs
        side[station_of[task] - 1].append(task)
    return tuple(Station(tuple(front), tuple(back)) for front, back in zip(fronts, backs, strict=True))


def nested_order(cell: Cell, groups: Sequence[Collection[str]], layout: str) -> list[int] | None:
    """The places of these groups of tasks, as stations from the entrance. None if two of their loops cross.

    The groups hold every task once. Where there is a choice, the one that is listed first comes first.
    """
    group_of = {task: place for place, group in enumerate(groups) for task in group}
    path = [group_of[task] for task in cell.order]
    if layout == "straight":
        runs = [group for group, _ in groupby(path)]
        return runs if len(runs) == len(groups) else None
    order, start, end = [], 0, len(path)
    while start < end:
        for group in sorted({path[start], path[end - 1]}):
            first, last = start, end
            while first < last and path[first] == group:
                first += 1
            while first < last and path[last - 1] == group:
                last -= 1
            if (first - start) + (end - last) == len(groups[group]):
                order.append(group)
                start, end = first, last
                break
        else:
            return None
    return order


def handed_over(cell: Cell, station_of: Mapping[str, int], task: str, station: int) -> tuple[str, ...]:
    """The tasks that go with `task` to `station`: its bench, and those up to the new hand-over point.

    If the two stations do not meet at either end of the task's stretch, that is the bench alone.
    """
    bench = cell.bench_of[task]
    owners = [station_of[each.tasks[0]] for each in cell.benches]
    runs = []
    for direction in (-1, 1):
        beyond = bench + direction
        while 0 <= beyond < len(owners) and owners[beyond] == owners[bench]:
            beyond += direction
        if 0 <= beyond < len(owners) and owners[beyond] == station:
            runs.append(range(bench, beyond, direction))
    places = sorted(min(runs, key=len, default=[bench]))
    return tuple(other for place in places for other in cell.benches[place].tasks)

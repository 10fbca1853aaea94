"""A balance as the arrays of the kernel that moves tasks, and back."""

from collections.abc import Sequence
from itertools import accumulate, chain

import numpy as np

from mmulb.flow.compiled_line import table_of
from mmulb.flow.kernels.assignment import NO_TASK, Assignment, Slot, StationEntry, TaskEntry, Totals
from mmulb.model.assignment import from_sides
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.work_order import in_order_of_work
from mmulb.runtime.arrays import invert


def assignment_of(balance: Balance, home: Balance, per_tick: float) -> tuple[Assignment, np.ndarray]:
    """The tables, and the time for each model of each slot and task. Moves are counted from `home`."""
    line, ticks, count = balance.instance, balance.instance.ticks, len(balance.stations)
    backs = [2 * count - 2 - k if line.layout == "u" else k for k in range(count)]
    slots = [Slot.new(station=min(slot, 2 * count - 2 - slot)) for slot in range(max(backs) + 1)]
    tasks, links = _tasks(home)
    times = np.array(ticks.by_model, np.int64)[:, ticks.demanded]
    sums, stations = np.zeros((len(slots), times.shape[1]), np.int64), []
    for number, (sides, operators) in enumerate(zip(balance.stations, balance.operators, strict=True)):
        chained = [NO_TASK, *map(line.index.__getitem__, sides.tasks), NO_TASK]
        for rank, member in enumerate(chained[1:-1]):
            task, slot = tasks[member], number if rank < len(sides.front) else backs[number]
            task.slot, task.completed_slot, task.station = slot, slot, number
            task.previous, task.next = chained[rank], chained[rank + 2]
            slots[slot].tasks += 1
            slots[slot].machines += task.machines
            sums[slot] += times[member]
        work = balance.load_ticks[number] - balance.walk_ticks[number]
        station = StationEntry.new(
            back=backs[number],
            load=work - (operators - 1) * ticks.capacity,
            crosses=number + 1 in balance.crossovers,
            overload=max(0, balance.load_ticks[number] - operators * ticks.capacity),
            first=chained[1],
            members=len(sides.tasks),
            operators=operators,
            needs_recount=True,
            stale=True,
        )
        stations.append(station)
    for before, after in line.arcs:
        first, second = balance.station_of[before] - 1, balance.station_of[after] - 1
        if first < second:
            stations[first].feeds += 1
        elif first > second:
            stations[second].follows += 1
    # No limit binds beyond all the work there is, and a larger one might not fit the kernel's integers.
    everything = int(times.max(axis=1).sum()) + ticks.walk + 1
    totals = Totals.new(
        models=times.shape[1],
        capacity=min(ticks.capacity, everything),
        peak_capacity=0 if ticks.peak_capacity is None else max(1, min(ticks.peak_capacity, everything)),
        walk=ticks.walk,
        most_kinds=min(line.rules.max_equipment or 0, len(tasks)),
        per_tick=per_tick,
        overload=sum(station.overload for station in stations),
        moved=sum(task.station != task.home for task in tasks),
    )
    tables = table_of(TaskEntry, tasks), table_of(Slot, slots), table_of(StationEntry, stations)
    return Assignment(totals, *tables, links), np.concatenate([sums.ravel(), times.ravel()])


def best_balance(assignment: Assignment, home: Balance) -> Balance:
    """The best balance that the kernel has noted."""
    line = home.instance
    slots = [int(assignment.tasks[task].best_slot) for task in range(len(line.tasks))]
    stations = [int(assignment.slots[slot].station) for slot in slots]
    found = from_sides(line, stations, [slot >= len(home.stations) for slot in slots])
    in_order = tuple(in_order_of_work(line, station) for station in found.stations)
    return Balance(line, in_order, head_counts=home.head_counts)


def _tasks(home: Balance) -> tuple[list[TaskEntry], np.ndarray]:
    line, rules, ticks = home.instance, home.instance.rules, home.instance.ticks
    before = [[line.index[other] for other in task.predecessors] for task in line.tasks]
    every = range(len(home.stations))
    allowed = (rules.allowed_stations.get(task.id) for task in line.tasks)
    barred = [[k for k in every if k + 1 not in numbers] if numbers else [] for numbers in allowed]
    partners = _partners(line, line.together), _partners(line, rules.apart)
    lists = list(chain.from_iterable(zip(before, invert(before), *partners, barred, strict=True)))
    starts, names = (
        list(accumulate(map(len, lists), initial=0)),
        ("predecessors", "successors", "together", "apart", "barred", "end"),
    )
    kinds = {"": NO_TASK}
    tasks = [
        TaskEntry.new(
            # Where the head counts are fixed, a long task brings no helpers with it.
            remainder=ticks.mean[number] if home.head_counts else ticks.remainders[number],
            helpers=0 if home.head_counts else ticks.helpers[number],
            machines=bool(task.machine_time),
            kind=kinds.setdefault(task.equipment, number),
            home=home.station_of[task.id] - 1,
            **{name: starts[5 * number + kind] for kind, name in enumerate(names)},
        )
        for number, task in enumerate(line.tasks)
    ]
    return tasks, np.fromiter(chain.from_iterable(lists), np.int64)


def _partners(line: Instance, groups: Sequence[Sequence[str]]) -> list[list[int]]:
    found: list[set[int]] = [set() for _ in line.tasks]
    for group in ([line.index[task] for task in group] for group in groups):
        for task in group:
            found[task].update(group)
    return [sorted(others - {task}) for task, others in enumerate(found)]

"""A line and its balances as the board's scripts read them, and back. A task is its place in the line."""

from collections.abc import Sequence
from typing import Any

from mmulb.model.balance import Balance
from mmulb.model.categories import category_times
from mmulb.model.instance import Instance
from mmulb.model.station import Station

# A station: its name, and its tasks on the front and on the back.
Row = tuple[str, tuple[int, ...], tuple[int, ...]]


def describe_line(line: Instance) -> dict[str, Any]:
    ticks, rules = line.ticks, line.rules
    categories = {name: place for place, name in enumerate(category_times(line))}
    return {
        "ids": list(line.index),
        "names": [task.name if task.name != task.id else "" for task in line.tasks],
        "equipment": [task.equipment for task in line.tasks],
        "category": [categories.get(task.category) for task in line.tasks],
        "categories": list(categories),
        "before": [places(line, task.predecessors) for task in line.tasks],
        "models": [model.name for model in line.models],
        "demanded": ticks.demanded,
        "mean": ticks.mean,
        "byModel": ticks.by_model,
        "helpers": ticks.helpers,
        "walk": ticks.walk,
        "capacity": ticks.capacity,
        "peakCapacity": ticks.peak_capacity,
        "cycle": float(ticks.cycle / ticks.unit),
        "tick": (ticks.unit.numerator, ticks.unit.denominator),
        "unit": line.time_unit,
        "straight": line.layout == "straight",
        "together": [places(line, group) for group in line.together],
        "apart": [places(line, group) for group in rules.apart],
        "allowed": [(line.index[task], positions) for task, positions in rules.allowed_stations.items()],
        "maxEquipment": rules.max_equipment,
        "slowMachines": places(line, tuple(line.slow_machines)),
    }


def rows_of(balance: Balance) -> list[Row]:
    line = balance.instance
    return [
        (name, places(line, station.front), places(line, station.back))
        for name, station in zip(balance.names, balance.stations, strict=True)
    ]


def balance_from(line: Instance, rows: Sequence[Row]) -> Balance:
    stations = tuple(Station(ids(line, front), ids(line, back)) for _, front, back in rows)
    return Balance(line, stations, tuple(name for name, _, _ in rows))


def places(line: Instance, tasks: Sequence[str]) -> tuple[int, ...]:
    return tuple(map(line.index.__getitem__, tasks))


def ids(line: Instance, tasks: Sequence[int]) -> tuple[str, ...]:
    return tuple(line.tasks[place].id for place in tasks)

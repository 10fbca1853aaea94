"""A line and its balances as the board's scripts read them, and back. A task is its place in the line."""

from collections.abc import Sequence
from typing import Any

from mmulb.model.balance import Balance
from mmulb.model.categories import category_times
from mmulb.model.cell import Cell
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact
from mmulb.model.station import Station

# A station: its name, its tasks on the front and on the back, and its head count, or 0 if the rules set it.
Row = tuple[str, tuple[int, ...], tuple[int, ...], int]


def describe_line(line: Instance) -> dict[str, Any]:
    ticks, rules, takt = line.ticks, line.rules, line.demand_takt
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
        "peakLimit": rules.peak_limit,
        "cell": line.cell and _describe_cell(line, line.cell),
        "cycle": float(ticks.cycle / ticks.unit),
        "takt": float(exact(takt) / ticks.unit) if takt and takt != line.cycle else None,
        "tick": (ticks.unit.numerator, ticks.unit.denominator),
        "unit": line.time_unit,
        "straight": line.layout == "straight",
        "together": [places(line, group) for group in rules.together],
        "singleEquipment": [places(line, users) for users in line.single_equipment_tasks.values()],
        "apart": [places(line, group) for group in rules.apart],
        "allowed": [(line.index[task], positions) for task, positions in rules.allowed_stations.items()],
        "maxEquipment": rules.max_equipment,
        "slowMachines": places(line, tuple(line.slow_machines)),
    }


def _describe_cell(line: Instance, cell: Cell) -> dict[str, Any]:
    return {
        "benches": [places(line, bench.tasks) for bench in cell.benches],
        "spots": [tuple(line.spots[task]) for task in line.index] if line.spots else None,
        "centimetre": line.ticks.centimetre,
    }


def rows_of(balance: Balance) -> list[Row]:
    line, head_counts = balance.instance, balance.head_counts or (0,) * len(balance.stations)
    return [
        (name, places(line, station.front), places(line, station.back), head_count)
        for name, station, head_count in zip(balance.names, balance.stations, head_counts, strict=True)
    ]


def balance_from(line: Instance, rows: Sequence[Row]) -> Balance:
    stations = tuple(Station(ids(line, front), ids(line, back)) for _, front, back, _ in rows)
    names, head_counts = tuple(row[0] for row in rows), tuple(row[3] for row in rows)
    return Balance(line, stations, names, head_counts=head_counts if all(head_counts) else ())


def places(line: Instance, tasks: Sequence[str]) -> tuple[int, ...]:
    return tuple(map(line.index.__getitem__, tasks))


def ids(line: Instance, tasks: Sequence[int]) -> tuple[str, ...]:
    return tuple(line.tasks[place].id for place in tasks)

"""The digest that ties a saved proof to what it is about."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from typing import Any

from mmulb.model.result import Result
from mmulb.model.station import Station


def checksum(result: Result, balances: Iterable[Sequence[Station]]) -> str:
    """A digest of the proofs and all that they are about. Saved files hold it, so it must never change.

    It therefore takes no figure that is worked out, and the `balances` in the order in which they were saved.
    """
    line = result.instance
    rules = line.rules
    subject: list[Any] = [
        [[t.id, sorted(t.predecessors), _digits(t.times[m.name] for m in line.models)] for t in line.tasks],
        _digits(model.demand for model in line.models),
        [line.layout, rules.together, rules.apart, sorted(rules.allowed_stations.items())],
        _digits([line.cycle_time, rules.peak_limit, rules.crossover_time, result.cycle_time_bound]),
        [[[station.front, station.back] for station in stations] for stations in balances],
        [int(result.lower_bound), bool(result.front_proven)],
    ]
    if rules.max_equipment or rules.share_long_tasks or line.machine_cycles:
        kinds = [task.equipment for task in line.tasks if rules.max_equipment]
        machines = _digits(task.machine_time for task in line.tasks)
        subject.append([kinds, machines, rules.max_equipment, rules.share_long_tasks])
    if rules.single_equipment:
        subject.append(sorted(line.single_equipment_tasks.items()))
    if cell := line.cell:
        measures = [cell.aisle, cell.walk_per_metre, cell.bend, *(bench.width for bench in cell.benches)]
        subject.append([[bench.tasks for bench in cell.benches], _digits(measures)])
    return hashlib.sha256(json.dumps(subject).encode()).hexdigest()[:16]


def _digits(numbers: Iterable[float | None]) -> list[str]:
    """Few enough digits to survive a spreadsheet."""
    return ["" if number is None else f"{number:.12g}" for number in numbers]

"""Made-up rules that a known balance keeps, so that its number of stations stays within reach."""

import random
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from mmulb import Balance, Instance, Rules
from mmulb.model.numbers import round_up

PAIRS = 5
KINDS = ("Press", "Welder", "Driver", "Tester", "Riveter", "Glue gun")


def with_zoning(known: Balance, seed: int) -> Instance:
    """Five pairs of tasks together, and five apart."""
    dice = random.Random(seed)
    shared = [station.tasks for station in known.stations if len(station.tasks) > 1]
    together = [dice.sample(tasks, 2) for tasks in dice.sample(shared, min(PAIRS, len(shared)))]
    apart = [[dice.choice(station.tasks) for station in dice.sample(known.stations, 2)] for _ in range(PAIRS)]
    return known.instance.replace(rules=Rules(together=together, apart=apart))


def with_equipment(known: Balance, seed: int) -> Instance:
    """Half the tasks need one of six kinds of equipment, and a station may have two."""
    dice, line = random.Random(seed), known.instance
    kinds = [[*dice.sample(KINDS, 2), "", ""] for _ in known.stations]
    tasks = [
        replace(task, equipment=dice.choice(kinds[known.station_of[task.id] - 1])) for task in line.tasks
    ]
    return line.replace(tasks=tasks, rules=Rules(max_equipment=2))


def with_peak_limit(known: Balance, seed: int) -> Instance:
    """The lowest limit that the balance keeps, and at least the cycle time. Nothing is drawn."""
    line = known.instance
    limit = round_up(Fraction(max(known.peak_loads) / line.cycle + 1e-9))
    return line.replace(rules=Rules(peak_limit=max(limit, 1)))


RULES: dict[str, Callable[[Balance, int], Instance]] = {
    "none": lambda known, seed: known.instance,
    "equipment": with_equipment,
    "zoning": with_zoning,
    "peak limit": with_peak_limit,
}

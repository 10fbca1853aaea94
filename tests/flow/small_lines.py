"""Seeded small lines with a balance, which use everything that a line can have."""

import dataclasses
import math
import random

from mmulb import Balance, Instance, Model, Rules, Station, Task, evaluate
from mmulb.model.cell import Bench, Cell
from mmulb.model.sequence import level_sequence
from tests.lines import line


def worked_example(cycle_time=12):
    """That of Kara, Ozcan and Peker (2006). At a cycle time of 10, one-piece flow falls short."""
    times = [(5, 4, 5), (2, 0, 7), (2, 6, 5), (4, 0, 2), (0, 6, 6)]
    times += [(4, 1, 5), (9, 4, 0), (3, 7, 5), (0, 6, 5), (3, 7, 1)]
    arcs = [(1, 4), (4, 5), (2, 6), (5, 6), (6, 7), (7, 8), (3, 9), (7, 9), (9, 10)]
    stations = [Station([1], [8]), Station([4, 5], [10]), Station([2, 6], [9]), Station([3, 7])]
    return Balance(line(times, arcs, cycle_time, (2, 2, 1)), stations)


def small_balance(seed, *, machines=True, demands=None, most_stations=5, ruled=False):
    """A balance that holds. Its line is drawn to fit it, with shared tasks, and with rules if `ruled`."""
    dice = random.Random(seed)
    demands = demands or [dice.randint(1, 3) for _ in range(dice.randint(2, 3))]
    models = [Model("ABC"[place], demand) for place, demand in enumerate(demands)]
    count, layout = dice.randint(2, most_stations), dice.choice(["u", "u", "straight"])
    slots = [
        dice.choice([k, 2 * count - 2 - k]) if layout == "u" else k for k in range(count) for _ in range(3)
    ]
    tasks, members = [], [[] for _ in range(count)]
    for number, slot in enumerate(sorted(slots)):
        longest = 40 if dice.random() < 0.08 else 9
        times = {model.name: dice.choice([0, *range(1, longest)]) / dice.choice([1, 2]) for model in models}
        before = [str(other) for other in range(max(0, number - 3), number) if dice.random() < 0.4]
        machine = dice.randint(2, 9) if machines and longest == 9 and dice.random() < 0.2 else 0
        tasks.append(
            Task(str(number), times, before, machine_time=machine, equipment=dice.choice(["", "x", "y", "z"]))
        )
        members[min(slot, 2 * count - 2 - slot)].append(str(number))
    rules = Rules(crossover_time=dice.choice([0, 1, 1.5]), share_long_tasks=True)
    for cycle_time in range(10, 200):
        balance = evaluate(
            Instance(tasks, models, cycle_time=cycle_time, layout=layout, rules=rules), members
        )
        if balance.feasible:
            return _with_rules(balance, dice) if ruled else balance
    raise AssertionError(balance.violations)


def _with_rules(balance, dice):
    stations, instance = balance.stations, balance.instance
    peak = max(
        load / operators for load, operators in zip(balance.peak_loads, balance.operators, strict=True)
    )
    bound = dice.choice(stations).tasks[0]
    rules = dataclasses.replace(
        instance.rules,
        together=[dice.sample(dice.choice(stations).tasks, 2)],
        apart=[[dice.choice(station.tasks) for station in dice.sample(stations, 2)]],
        allowed_stations={bound: [1, balance.station_of[bound]]},
        peak_limit=max(1, math.ceil(10 * peak / instance.cycle) / 10),
        max_equipment=max(1, *map(len, balance.equipment)),
    )
    return Balance(instance.replace(rules=rules), stations)


def any_launch(balance, seed):
    dice, sequence = random.Random(seed), level_sequence(balance.instance)
    return dice.sample(sequence, len(sequence)), [dice.choice([0, 0, 0, 1, 2]) for _ in balance.places[1:]]


def on_benches(balance, seed):
    """The same stations on benches of random widths, with a cycle time that leaves room for the walks."""
    dice = random.Random(seed)
    benches = [Bench([task], dice.choice([0.4, 0.7, 1.25])) for task in balance.path]
    instance = balance.instance.replace(cell=Cell(benches, aisle=1.5, walk_per_metre=0.9))
    for cycle_time in range(int(instance.cycle), 300):
        moved = Balance(instance.replace(cycle_time=cycle_time), balance.stations)
        if moved.feasible:
            return moved
    raise AssertionError(moved.violations)


def chain(times, demands, cycle_time=10, **fields):
    """One station for each task."""
    instance = line(times, cycle_time=cycle_time, demands=demands, **fields)
    return evaluate(instance, [[task.id] for task in instance.tasks])

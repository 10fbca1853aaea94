"""Small random cells, and every balance of them straight from the definitions, with no code of the search."""

import math
import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise

from mmulb import Bench, Cell
from tests import brute_force
from tests.brute_force import Outcome, number


def small_cell(seed, rules=(), most_tasks=7):
    """A random line on benches in a random order. Most have measures, and some benches hold two tasks."""
    line, dice = brute_force.tiny_line(seed, rules, most_tasks), random.Random(f"benches {seed}")
    benches, done = [], set()
    while len(done) < len(line.tasks):
        task = dice.choice([t.id for t in line.tasks if t.id not in done and done >= set(t.predecessors)])
        done.add(task)
        if benches and dice.random() < 0.15:
            benches[-1].append(task)
        else:
            benches.append([task])
    is_measured = dice.random() < (0.3 if "crossover_time" in rules else 0.8)
    cell = Cell(
        [Bench(tasks, dice.choice([0, 0.4, 0.5, 1.25])) for tasks in benches],
        aisle=dice.choice([0.5, 1.5]),
        walk_per_metre=round(line.cycle_time * dice.choice([0.02, 0.08]), 3) if is_measured else None,
        bend=dice.choice([None, None, 1]),
    )
    return line.replace(cell=cell)


def _spots(line):
    cell, start, spots = line.cell, 0, {}
    length = sum(number(bench.width) for bench in cell.benches)
    bend = length / 2 if cell.bend is None else number(cell.bend)
    for bench in cell.benches:
        middle, start = start + number(bench.width) / 2, start + number(bench.width)
        is_on_first_leg = middle <= bend or line.layout == "straight"
        spots |= dict.fromkeys(
            bench.tasks, (0, middle) if is_on_first_leg else (cell.aisle, 2 * bend - middle)
        )
    return spots


def _walk(line, spots, front, back):
    if line.cell.walk_per_metre is None:
        return number(line.rules.crossover_time) if front and back else 0
    stops = [spots[task] for task in (*front, *back, (*front, *back)[0])]
    centimetres = sum(math.ceil(round(100 * math.dist(a, b), 6)) for a, b in pairwise(stops))
    return number(line.cell.walk_per_metre) * Fraction(centimetres, 100)


def _splits(benches, is_u):
    """Every list of (front, back) that takes these benches from both ends."""
    yield [(sum(benches, ()), ())]
    for fronts in range(len(benches)):
        for backs in range(len(benches) - fronts if is_u else 1):
            if fronts or backs:
                inner_end = len(benches) - backs
                station = sum(benches[:fronts], ()), sum(benches[inner_end:], ())
                yield from ([station, *rest] for rest in _splits(benches[fronts:inner_end], is_u))


def all_balances(line):
    """As `brute_force.all_balances`, for a line with benches."""
    rules, mean, spots = line.rules, brute_force.mean_times(line), _spots(line)
    models = [model.name for model in line.models if model.demand]
    measured = {}

    def measure(sides):
        walk = _walk(line, spots, *sides)
        peak = walk + sum(max(sum(number(line.task(t).times[m]) for t in s) for m in models) for s in sides)
        load = walk + sum(mean[task] for side in sides for task in side)
        return load, peak / number(rules.peak_limit) if rules.peak_limit else 0

    for stations in _splits([bench.tasks for bench in line.cell.benches], line.layout == "u"):
        at = {task: k for k, sides in enumerate(stations, 1) for side in sides for task in side}
        kinds = {(at[task.id], task.equipment) for task in line.tasks if task.equipment}
        if not (
            any(len({at[task] for task in group}) > 1 for group in rules.together)
            or any(len({at[task] for task in group}) < len(group) for group in rules.apart)
            or any(at[task] not in allowed for task, allowed in rules.allowed_stations.items())
            or any(n > (rules.max_equipment or n) for n in Counter(k for k, _ in kinds).values())
            or any(sum(kind == single for _, kind in kinds) > 1 for single in rules.single_equipment)
        ):
            measured |= {sides: measure(sides) for sides in stations if sides not in measured}
            yield Outcome(at, *zip(*map(measured.get, stations), strict=True), True)

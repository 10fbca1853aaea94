"""Every balance of a tiny line, straight from the definitions and with no code of the search."""

import math
import random
from fractions import Fraction

import networkx as nx

from mmulb import Rules
from tests.lines import line


def number(value):
    return Fraction(str(value))


def placements(instance, stations):
    """Every way to give the tasks positions that follow the arcs and leave no station empty."""
    last = stations if instance.layout == "straight" else 2 * stations
    # The back of the bend adds nothing: its tasks can follow on the front, with a peak no higher.
    positions = [p for p in range(last) if p != stations]
    partial = [{}]
    for done, task in enumerate(instance.order, 1):
        before = instance.task(task).predecessors
        partial = [
            {**placed, task: position}
            for placed in partial
            for position in positions
            if all(placed[other] <= position for other in before)
        ]
        fewest_used = stations - (len(instance.tasks) - done)
        partial = [
            p for p in partial if len({min(x, 2 * stations - 1 - x) for x in p.values()}) >= fewest_used
        ]
    return partial


def outcomes(instance):
    """(stations, loads, shortest cycle time, each task's station) of all that keep the rules."""
    rules, demand = instance.rules, {m.name: number(m.demand) for m in instance.models if m.demand}
    times = {task.id: {model: number(task.times[model]) for model in demand} for task in instance.tasks}
    mean = {
        task: sum(demand[m] * by_model[m] for m in demand) / sum(demand.values())
        for task, by_model in times.items()
    }
    for stations in range(1, len(instance.tasks) + 1):
        for placed in placements(instance, stations):
            at = {task: min(p, 2 * stations - 1 - p) + 1 for task, p in placed.items()}
            if (
                any(len({at[task] for task in group}) > 1 for group in rules.together)
                or any(len({at[task] for task in group}) < len(group) for group in rules.apart)
                or any(at[task] not in allowed for task, allowed in rules.allowed_stations.items())
            ):
                continue
            loads, needed = [], 0
            for station in range(stations):
                sides = [[t for t in placed if placed[t] == p] for p in (station, 2 * stations - 1 - station)]
                walk = number(rules.crossover_time) if all(sides) else 0
                loads.append(walk + sum(mean[task] for side in sides for task in side))
                if rules.peak_limit:
                    peak = walk + sum(
                        max(sum(times[t][model] for t in side) for model in demand) for side in sides
                    )
                    needed = max(needed, peak / number(rules.peak_limit))
            yield stations, loads, max(needed, *loads), at


def exact_fronts(instance, found=None):
    """For each station count that works, its front as (groups, smoothness)."""
    best = {}
    for stations, loads, needed, at in outcomes(instance) if found is None else found:
        if needed <= number(instance.cycle_time):
            graph = nx.Graph([(a, b) for a, b in instance.arcs if at[a] == at[b]])
            key = stations, nx.number_connected_components(graph) + len(at) - len(graph)
            best[key] = min(best.get(key, math.inf), sum((max(loads) - load) ** 2 for load in loads))
    fronts = {}
    for (stations, groups), squares in sorted(best.items()):
        if all(squares < other for (m, g), other in best.items() if m == stations and g < groups):
            fronts.setdefault(stations, []).append((groups, math.sqrt(squares / stations)))
    return fronts


RULES = ("together", "apart", "allowed_stations", "peak_limit", "crossover_time")


def tiny_line(seed, rules=(), most_tasks=6):
    """A random line. Among them are lines of one task, one chain, no arcs, zero times and decimal times."""
    dice = random.Random(seed)
    count, density = dice.randint(2 if rules else 1, most_tasks), dice.choice([0, 0.3, 0.3, 0.6, "chain"])
    labels = dice.sample(range(1, count + 1), count)
    pairs = [(a, b) for b in range(count) for a in range(b)]
    arcs = [
        (labels[a], labels[b])
        for a, b in pairs
        if (b == a + 1 if density == "chain" else dice.random() < density)
    ]
    demands = dice.choice([(1,), (2, 1), (3, 0, 0.5)])
    choices = dice.choice([range(10), [0, 0, 3, 4], [0.1, 0.2, 0.3, 0.7, 1.25], range(4, 8)])
    times = [tuple(dice.choice(choices) for _ in demands) for _ in range(count)]
    longest = max(max(map(max, times)), 0.1)

    def group():
        return dice.sample(labels, min(count, dice.randint(2, 3)))

    drawn = {
        "together": [group() for _ in range(dice.randint(1, 2))],
        "apart": [group() for _ in range(dice.randint(1, 2))],
        "allowed_stations": {
            dice.choice(labels): dice.sample(range(1, 5), dice.randint(1, 2)) for _ in range(2)
        },
        "peak_limit": dice.choice([0.9, 1, 1.15]),
        "crossover_time": round(longest * dice.choice([0.1, 0.4]), 3),
    }
    return line(
        times,
        arcs,
        round(longest * dice.choice([1, 1.2, 1.6, 2, 3]), 3),
        demands,
        layout=dice.choice(["u", "u", "straight"]),
        rules=Rules(**{rule: drawn[rule] for rule in rules}),
    )

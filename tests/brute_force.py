"""Every balance of a tiny line, straight from the definitions and with no code of the search."""

import dataclasses
import math
import random
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import NamedTuple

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


class Outcome(NamedTuple):
    at: dict  # each task's station
    loads: tuple
    peaks: tuple  # as the cycle time that one operator would need for them
    is_tidy: bool


def mean_times(instance, extra=lambda task: 0):
    demand = {m.name: number(m.demand) for m in instance.models}
    return {
        task.id: sum(
            demand[m] * (number(time) + number(extra(task))) for m, time in task.times.items() if time
        )
        / sum(demand.values())
        for task in instance.tasks
    }


def all_balances(instance):
    """Every balance that keeps the rules which do not depend on the cycle time."""
    rules, mean = instance.rules, mean_times(instance)
    models = [model.name for model in instance.models if model.demand]
    times = {task.id: {model: number(task.times[model]) for model in models} for task in instance.tasks}

    @cache
    def measure(*sides):
        walk = number(rules.crossover_time) if all(sides) else 0
        peak = walk + sum(max(sum(times[t][model] for t in side) for model in models) for side in sides)
        load = walk + sum(mean[task] for side in sides for task in side)
        return load, peak / number(rules.peak_limit) if rules.peak_limit else 0

    for stations in range(1, len(instance.tasks) + 1):
        for placed in placements(instance, stations):
            at = {task: min(p, 2 * stations - 1 - p) + 1 for task, p in placed.items()}
            kinds = {(at[task.id], task.equipment) for task in instance.tasks if task.equipment}
            if (
                any(len({at[task] for task in group}) > 1 for group in rules.together)
                or any(len({at[task] for task in group}) < len(group) for group in rules.apart)
                or any(at[task] not in allowed for task, allowed in rules.allowed_stations.items())
                or any(n > (rules.max_equipment or n) for n in Counter(k for k, _ in kinds).values())
                or any(sum(kind == single for _, kind in kinds) > 1 for single in rules.single_equipment)
            ):
                continue
            sides = [
                [tuple(t for t in placed if placed[t] == p) for p in (station, 2 * stations - 1 - station)]
                for station in range(stations)
            ]
            feeds = {at[a] for a, b in instance.arcs if at[a] < at[b]}
            follows = {at[b] for a, b in instance.arcs if at[a] > at[b]}
            is_tidy = all(k in feeds & follows for k, both in enumerate(sides, 1) if all(both))
            yield Outcome(at, *zip(*(measure(*both) for both in sides), strict=True), is_tidy)


def outcomes(instance):
    """(stations, loads, shortest cycle time, each task's station) of them all, with no task shared."""
    machine = slowest_machine(instance)
    for at, loads, peaks, _ in all_balances(instance):
        yield len(loads), loads, max(machine, *loads, *peaks), at


def helpers_at(instance, cycle):
    shares = instance.rules.share_long_tasks
    return {task: max(0, math.ceil(time / cycle) - 1) * shares for task, time in mean_times(instance).items()}


def members(outcome):
    return [tuple(t for t, at in outcome.at.items() if at == k + 1) for k in range(len(outcome.loads))]


def crews(outcome, helpers):
    return [1 + sum(map(helpers.get, tasks)) for tasks in members(outcome)]


def cycle_needed(outcome, crews):
    needs = map(max, outcome.loads, outcome.peaks)
    return max(need if crew == 1 else need / crew for need, crew in zip(needs, crews, strict=True))


def slowest_machine(instance):
    busy = mean_times(instance, lambda task: task.machine_time)
    single = [
        sum(busy[task.id] for task in instance.tasks if task.equipment == kind)
        for kind in instance.rules.single_equipment
    ]
    return max((0, *single, *(busy[task.id] for task in instance.tasks if task.machine_time)))


def shortest_cycle_time(instance, found, operators):
    """None if there is none. Each point at which a task gains an operator begins a range to try."""
    parts = range(1, operators + 1) if instance.rules.share_long_tasks else [1]
    starts = sorted({time / part for time in mean_times(instance).values() if time for part in parts})
    machine = slowest_machine(instance)
    # Neither the order of the stations nor a needless crossover can shorten a cycle time.
    found = {
        frozenset(zip(members(o), o.loads, o.peaks, strict=True)): o for o in found if o.is_tidy
    }.values()
    for start, end in pairwise([*starts, math.inf]):
        helpers = helpers_at(instance, start)
        few = [outcome for outcome in found if len(outcome.loads) + sum(helpers.values()) <= operators]
        needed = min((cycle_needed(outcome, crews(outcome, helpers)) for outcome in few), default=math.inf)
        if max(start, needed, machine) < end:
            return max(start, needed, machine)
    return None


def exact_fronts(instance, found=None):
    """For each station count that works, its front as (groups, smoothness), without needless crossovers."""
    best, cycle = {}, number(instance.cycle_time)
    helpers, machines_keep_up = helpers_at(instance, cycle), slowest_machine(instance) <= cycle
    for outcome in all_balances(instance) if found is None else found:
        at, crew = outcome.at, outcome.is_tidy and crews(outcome, helpers)
        if machines_keep_up and crew and cycle_needed(outcome, crew) <= cycle:
            loads = [load - (k - 1) * cycle for load, k in zip(outcome.loads, crew, strict=True)]
            top = max(loads)
            graph = nx.Graph([(a, b) for a, b in instance.arcs if at[a] == at[b]])
            key = len(loads), nx.number_connected_components(graph) + len(at) - len(graph)
            best[key] = min(best.get(key, math.inf), sum((top - load) ** 2 for load in loads))
    fronts = {}
    for (stations, groups), squares in sorted(best.items()):
        if all(squares < other for (m, g), other in best.items() if m == stations and g < groups):
            fronts.setdefault(stations, []).append((groups, math.sqrt(squares / stations)))
    return fronts


RULES = ("together", "apart", "allowed_stations", "peak_limit", "crossover_time")
CELLS = ("share_long_tasks", "max_equipment", "machine_time")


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
    instance = line(
        times,
        arcs,
        round(longest * dice.choice([1, 1.2, 1.6, 2, 3]), 3),
        demands,
        layout=dice.choice(["u", "u", "straight"]),
    )
    drawn |= {"share_long_tasks": True, "max_equipment": dice.randint(1, 2), "single_equipment": ["P", "Q"]}
    tasks, cycle_time = list(instance.tasks), instance.cycle_time
    if "share_long_tasks" in rules:
        cycle_time = round(longest * dice.choice([0.3, 0.5, 0.7, 0.9]), 3)
        drawn["peak_limit"] = dice.choice([1, 1.15, 1.5])
    if "max_equipment" in rules or "single_equipment" in rules:
        tasks = [dataclasses.replace(task, equipment=dice.choice(["", *"PQRS"])) for task in tasks]
    if "machine_time" in rules:
        shortest = min(range(count), key=lambda place: sum(times[place]))
        runs = round(cycle_time * dice.choice([0.1, 0.3, 0.6]), 3)
        tasks[shortest] = dataclasses.replace(tasks[shortest], machine_time=runs)
    chosen = Rules(**{rule: drawn[rule] for rule in rules if rule != "machine_time"})
    return instance.replace(tasks=tasks, cycle_time=cycle_time, rules=chosen)

"""Balances and results made without a search, for tests of what draws and saves them."""

import random
from dataclasses import replace

from mmulb import Result, evaluate
from mmulb.model.assignment import from_sides
from mmulb.model.balance import Launch
from mmulb.model.result import fronts_of
from mmulb.saving.samples import load_sample
from mmulb.solve import lower_bound


def greedy(instance, seed=0, fill=1.0):
    """Fill each station to a share of the cycle time, from both ends of a U. It knows no rules."""
    rng, times = random.Random(seed), instance.mean_times
    before = {task.id: set(task.predecessors) for task in instance.tasks}
    after = {task.id: set() for task in instance.tasks}
    for first, second in instance.arcs:
        after[first].add(second)
    left, placed, station, load = list(instance.order), {}, 0, 0
    while left:
        ready = [(task, False) for task in left if not before[task]]
        ready += [(task, True) for task in left if not after[task] and instance.layout == "u"]
        fitting = [pair for pair in ready if not load or load + times[pair[0]] < instance.cycle_time * fill]
        if not fitting:
            station, load = station + 1, 0
            continue
        task, on_back = rng.choice(fitting)
        placed[task], load = (station, on_back), load + times[task]
        left.remove(task)
        for other in before[task]:
            after[other].discard(task)
        for other in after[task]:
            before[other].discard(task)
    return from_sides(instance, *zip(*(placed[task.id] for task in instance.tasks), strict=True))


def planned_sewing_line():
    """The sewing sample as it stands today, with its labels and a plan."""
    line = load_sample("sewing-cell")
    members = {number: [] for number in sorted(line.station_labels)}
    for task, number in line.current_stations.items():
        members[number].append(task)
    stations = [{"front": tasks} for tasks in members.values()]
    stations[0] = {"front": members[1][:-1], "back": members[1][-1:]}
    launch = Launch(("Plain", "Pocket", "Plain", "Logo"), (1, 2, 0, 0, 0, 0, 0, 0, 0, 1, 0), 0.1)
    return replace(evaluate(line, stations), labels=tuple(line.station_labels.values()), launch=launch)


def result_of(instance, tries=12):
    """The feasible fronts of a few greedy balances."""
    balances = [greedy(instance, seed, 1 - 0.1 * (seed % 3)) for seed in range(tries)]
    return Result(
        instance=instance,
        balances=fronts_of(balance for balance in balances if balance.feasible),
        algorithm="beam",
        seed=1,
        seconds=0.25,
        lower_bound=lower_bound(instance),
    )

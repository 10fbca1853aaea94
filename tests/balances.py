"""Balances and results made without a search, for tests of what draws and saves them."""

import random

from mmulb import Result
from mmulb.model.assignment import from_sides
from mmulb.model.result import fronts_of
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

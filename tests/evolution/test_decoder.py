"""The two-ended decoder, on worked cases and against a word-for-word reading of the paper."""

import random

import numpy as np
import pytest

from mmulb import Rules, Station
from mmulb.evolution.decoder import decode
from mmulb.evolution.encoded_line import to_line
from mmulb.evolution.operators import restore_precedence
from mmulb.model.assignment import from_sides
from tests.lines import jackson, line

PAPERS_ORDER = [1, 5, 3, 4, 7, 2, 6, 9, 8, 10, 11]


def decoded(instance, order, coins):
    """The balance, once it is checked that the decoder scored it as the definitions do."""
    tossed = np.array([np.broadcast_to(coins, len(order))], bool)
    one = decode(to_line(instance), np.array([order], np.int32) - 1, tossed)
    balance = from_sides(instance, one.station_of[0].tolist(), one.on_back[0].tolist())
    assert balance.violations == ()
    assert (one.stations[0], one.groups[0], instance.ticks.time(one.smoothness[0])) == balance.point
    return balance


def members(balance):
    return [{int(task) for task in station.tasks} for station in balance.stations]


def as_the_paper_says(instance, order, coins):
    left, stations, coins = [str(task) for task in order], [set()], iter(coins)
    while left:
        room = instance.cycle_time - sum(instance.mean_times[str(task)] for task in stations[-1])
        fitting = [task for task in left if instance.mean_times[task] <= room]
        front = [task for task in fitting if not any((other, task) in instance.arcs for other in left)]
        back = [task for task in fitting if not any((task, other) in instance.arcs for other in left)]
        candidates = front[:1] + back[-1:] * (instance.layout == "u")
        if candidates:
            task = candidates[-1 if next(coins) else 0]
            stations[-1].add(int(task))
            left.remove(task)
        else:
            stations.append(set())
    return stations


def random_line(seed, **fields):
    rng = random.Random(seed)
    count = rng.randint(1, 14)
    arcs = [(a, b) for b in range(1, count + 1) for a in range(1, b) if rng.random() < seed % 4 / 8]
    times = [(rng.randint(0, 9), rng.randint(0, 9)) for _ in range(count)]
    instance = line(times, arcs, rng.randint(9, 25), (1, 1), **fields)
    wish = np.array([rng.sample(range(count), count)], np.int32)
    order = restore_precedence(to_line(instance), wish)[0] + 1
    return instance, order.tolist(), [rng.random() < 0.5 for _ in range(count)]


def test_the_papers_first_steps():
    """Tasks 1 and 11 are the candidates; after 1, tasks 5 and 11; the next station is {10, 11}."""
    balance = decoded(jackson(), PAPERS_ORDER, [0, 0, 0, 1, 1, 0, 0, 0, 0, 0, 0])
    assert balance.stations[:2] == (Station(("1", "2", "5")), Station((), ("10", "11")))
    assert decoded(jackson(), PAPERS_ORDER, [0, 1] + [0] * 9).stations[0] == Station(("1",), ("11",))


def test_a_straight_line_scans_from_the_start_whatever_the_coins():
    balance = decoded(jackson(layout="straight"), PAPERS_ORDER, True)
    assert members(balance) == [{1, 5, 2}, {3, 6}, {4, 7}, {9}, {8}, {10, 11}]


@pytest.mark.parametrize("layout", ["u", "straight"])
def test_agrees_with_scanning_the_whole_order_for_every_task(layout):
    for seed in range(150):
        case = random_line(seed, layout=layout)
        assert members(decoded(*case)) == as_the_paper_says(*case)


def test_rules_are_kept_and_the_walk_is_scored():
    for seed in range(150):
        instance, order, coins = random_line(seed)
        apart = [order[:3], order[-2:]] if len(order) > 3 and seed % 2 else []
        rules = Rules(apart=apart, peak_limit=1 if seed % 3 else None, crossover_time=seed % 5)
        assert decoded(instance.replace(rules=rules), order, coins).feasible


def test_decimal_times_fit_exactly():
    assert members(decoded(line([0.1, 0.2], [], 0.3), [1, 2], False)) == [{1, 2}]


def test_the_walk_decides_whether_a_crossover_fits():
    def first_station(walk):
        instance = line([4, 9, 4], [(1, 2), (2, 3)], 10, rules=Rules(crossover_time=walk))
        return members(decoded(instance, [1, 2, 3], False))[0]

    assert (first_station(2), first_station(3)) == ({1, 3}, {1})

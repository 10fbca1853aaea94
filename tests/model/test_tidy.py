"""Tidying a balance: the order of work, needless crossovers, and the order of the stations."""

import random
from itertools import permutations

import pytest

from mmulb import Balance, Rules, Station
from mmulb.model.tidy import tidy, without_needless_crossovers
from mmulb.model.work_order import groups_of, in_order_of_work
from tests.lines import line


def balance_of(instance, *stations):
    return Balance(instance, tuple(Station(*sides) for sides in stations))


def random_balance(seed, **rules):
    """Tasks in order along the path of a U, with links that follow it."""
    dice = random.Random(seed)
    count = dice.randint(2, 5)
    positions = sorted([*range(count), *(dice.randrange(2 * count) for _ in range(count + 2))])
    tasks = range(1, len(positions) + 1)
    arcs = [(a, b) for b in tasks for a in range(1, b) if dice.random() < 0.1 + seed % 4 / 10]
    at = {p: [task for task in tasks if positions[task - 1] == p] for p in range(2 * count)}
    if rules.pop("confined", False):
        rules["allowed_stations"] = {at[k][0]: [k + 1, dice.randint(1, count)] for k in (0, count - 1)}
    instance = line([dice.randint(1, 9) for _ in tasks], arcs, 99, rules=Rules(**rules))
    return balance_of(instance, *((at[k], at[2 * count - 1 - k]) for k in range(count)))


def fewest_crossovers(balance):
    """Over every order of the stations, with each task on the back only if it must be."""
    instance, counts = balance.instance, []
    for stations in permutations(balance.stations):
        at, back = {task: k for k, s in enumerate(stations) for task in s.tasks}, set()
        for task in instance.order:
            befores = instance.task(task).predecessors
            if any(at[b] > at[task] or (at[b] == at[task] and b in back) for b in befores):
                back.add(task)
        sides = [([t for t in s.tasks if t not in back], [t for t in s.tasks if t in back]) for s in stations]
        if (other := balance_of(instance, *sides)).feasible:
            counts.append(len(other.crossovers) - len(other.needless_crossovers))
    return min(counts)


@pytest.mark.parametrize(
    ("arcs", "order"),
    [
        ([(1, 3), (2, 4)], "13245"),
        ([(1, 3), (2, 4), (3, 5), (4, 5)], "13245"),
        ([(1, 2), (1, 3), (2, 4), (3, 5)], "12435"),
        ([(1, 4), (3, 4), (2, 5), (4, 5)], "13425"),
        ([(1, 5), (3, 5)], "13524"),
        ([(4, 1)], "41235"),
    ],
)
def test_related_tasks_stand_together(arcs, order):
    assert "".join(in_order_of_work(line([1] * 5, arcs), Station(tuple("12345"))).front) == order


def test_a_long_chain_is_ordered_without_recursion():
    instance = line([1] * 1500, [(task, task + 1) for task in range(1, 1500)])
    assert in_order_of_work(instance, Station(instance.order[::-1])).front == instance.order


def test_a_needless_crossover_goes_to_the_leg_that_it_needs():
    instance = line([1] * 3, [(2, 3)], 9)
    assert without_needless_crossovers(balance_of(instance, ("1", "3"), ("2",))).stations[0] == Station(
        (), "13"
    )
    assert without_needless_crossovers(balance_of(instance, ("2", "1"), ("3",))).stations[0] == Station("21")


def test_a_line_that_runs_up_the_back_leg_is_turned():
    instance = line([1] * 3, [(1, 2), (2, 3)], 1)
    assert tidy(balance_of(instance, ("", "3"), ("", "2"), ("1",))) == balance_of(instance, "1", "2", "3")


def test_the_mouth_begins_the_product_where_that_costs_no_crossover():
    instance = line([1] * 4, [(1, 2), (2, 3), (2, 4)], 2)
    assert tidy(balance_of(instance, ("", "4"), ("1", "3"), ("2",))).stations[0] == Station("1", "3")


@pytest.mark.parametrize("confined", [False, True])
def test_no_order_of_the_stations_has_fewer_crossovers(confined):
    for seed in range(60):
        balance = random_balance(seed, confined=confined)
        tidied = tidy(balance)
        assert (tidied.feasible, tidied.needless_crossovers, tidied.point) == (True, (), balance.point)
        assert len(tidied.crossovers) == fewest_crossovers(balance)
        for station in tidied.stations:
            for group in groups_of(balance.instance, station.front):
                first = station.front.index(group[0])
                assert list(station.front[first : first + len(group)]) == group


def test_a_saved_walk_never_makes_the_line_rougher():
    for seed in range(100):
        balance = without_needless_crossovers(random_balance(seed, crossover_time=3, peak_limit=1))
        tidied = tidy(balance)
        assert (tidied.feasible, tidied.needless_crossovers) == (True, ())
        assert tidied.smoothness <= balance.smoothness
        assert len(tidied.crossovers) <= len(balance.crossovers)

"""The beam whose stations take whole task groups."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from mmulb import Rules, generate, solve
from mmulb.runtime.run import Run
from mmulb.search.driver import Search
from mmulb.search.kernels.group_nodes import GroupSettings
from mmulb.search.kernels.task_values import TaskValues
from mmulb.search.tactics import group_beam
from mmulb.search.tactics.group_beam import regroup
from mmulb.search.translation import from_balance, to_balance
from tests.lines import line
from tests.search.test_fewest import numbered
from tests.uncompiled import called_uncompiled

SHAPES = {"u": {}, "straight": {"layout": "straight"}, "walk": {"rules": Rules(crossover_time=3)}}


def made_up(count, shape, seed, cycle=100, times=range(5, 40), strength=0.5):
    dice, graph = random.Random(seed), generate(count, order_strength=strength, seed=seed)
    return line(dice.choices(times, k=count), numbered(graph), cycle).replace(**SHAPES[shape])


def regrouped(instance, stretch=None, weight=20, seed=1, start=None):
    """A first balance, and the lines that one beam makes of it, whether they hold or not."""
    start = start or solve(instance, iterations=1, stations_only=True).recommended
    search, found = Search(Run(instance=instance, seed=seed)), from_balance(start)
    worker, offered = search.dispatcher.free_worker(packed := search.findings.line), []
    worker.offer = lambda each, _: offered.append(each)
    cap = packed.limits.capacity
    settings = GroupSettings.new(
        cap=cap, idle_each=cap - packed.time.sum() / found.stations, group_weight=weight, effort=3_000
    )
    regroup(worker, search.findings, found, stretch or range(found.stations), settings)
    groups = sorted(
        worker.layers.nodes[node].groups for node in range(worker.layers.state.start, worker.layers.state.end)
    )
    return start, [to_balance(instance, each) for each in offered], groups


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("count", "strength"), [(12, 0.5), (40, 0.7), (90, 0.3), (260, 0.15)])
def test_every_line_holds_and_has_the_groups_that_the_beam_counted(shape, count, strength):
    lines = 0
    for seed in range(4):
        start, balances, counted = regrouped(made_up(count, shape, seed, strength=strength), seed=seed)
        assert all(each.feasible and len(each.stations) == len(start.stations) for each in balances)
        assert {each.groups for each in balances} <= set(counted)
        lines += bool(balances)
    assert lines


@pytest.mark.parametrize("shape", SHAPES)
def test_a_window_leaves_the_other_stations_alone(shape):
    lines = 0
    for seed in range(6):
        start, balances, _ = regrouped(made_up(50, shape, seed), range(2, 6), seed=seed)
        outside = {task: at for task, at in start.station_of.items() if not 3 <= at <= 6}
        for balance in balances:
            assert balance.feasible
            assert {task: at for task, at in balance.station_of.items() if not 3 <= at <= 6} == outside
        lines += bool(balances)
    assert lines >= 3


def test_a_group_is_found_that_only_its_last_task_joins():
    # Two fans of three into one. No task of a fan is linked to another until the last is added.
    fans = [(1, 4), (2, 4), (3, 4), (5, 8), (6, 8), (7, 8), (4, 8)]
    _, balances, _ = regrouped(line([1, 2, 3, 4, 4, 3, 2, 1], fans, 10))
    assert [(each.groups, each.smoothness) for each in balances[:1]] == [(2, 0)]


@pytest.mark.parametrize(("cycle", "ends"), [(8, True), (12, True), (16, False)])
def test_a_station_takes_up_to_three_groups(cycle, ends):
    assert bool(regrouped(line([4] * 12, [], cycle))[1]) == ends


def test_a_higher_price_gives_fewer_groups_and_a_rougher_line():
    instance = made_up(80, "u", 3, cycle=130)
    smooth, joined = (regrouped(instance, weight=weight)[1][0] for weight in (0.01, 200))
    assert joined.groups < smooth.groups
    assert joined.smoothness > smooth.smoothness


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("times", [[0, 0, 0, 1, 60, 100], [50], [0, 1]])
def test_odd_times_give_no_line_that_breaks(shape, times):
    result = solve(made_up(70, shape, 1, times=times), iterations=25)
    assert all(balance.feasible for balance in result.balances)


def first_costs(instance, monkeypatch, **values):
    """What each load for the first of two stations costs, in a beam that has only these values."""
    count = len(instance.tasks)
    given = TaskValues(np.zeros(count), **{"link": 0.0, "kind": 0.0} | values)
    monkeypatch.setattr(group_beam, "_task_values", lambda *_: given)
    search = Search(Run(instance=instance))
    worker = search.dispatcher.free_worker(search.findings.line)
    search.fewest.build_greedily(worker)
    start = search.findings.archive.front(2)[0].balance
    settings = GroupSettings.new(cap=search.findings.line.limits.capacity, group_weight=1, effort=1_000)
    regroup(worker, search.findings, start, range(2), settings)
    nodes, sets = worker.layers.nodes, worker.layers.sets
    firsts = [node for node in range(1, worker.layers.state.start) if nodes[node].parent == 0]
    return {
        frozenset(task for bit, task in enumerate(instance.order) if sets[node, 0] >> bit & 1): nodes[
            node
        ].cost
        for node in firsts
    }


def test_a_load_pays_once_for_each_link_that_it_takes_from_the_tasks_left(monkeypatch):
    # Either half has two links inside. Two join the halves of the diamond, and one those of the chain.
    diamond = line([1] * 6, [(1, 2), (1, 3), (2, 4), (3, 4), (4, 5), (5, 6)], 3)
    assert first_costs(diamond, monkeypatch, link=0.125)[frozenset("123")] == 1 + 4 * 0.125
    chain = line([1] * 6, list(pairwise(range(1, 7))), 3)
    assert first_costs(chain, monkeypatch, link=0.125)[frozenset("456")] == 1 + 3 * 0.125


def test_a_load_gains_most_by_taking_all_the_tasks_of_a_kind_of_equipment(monkeypatch):
    chain = line([1] * 4, [(1, 2), (2, 3), (3, 4)], 2)
    kinds = ["Press", "Press", "", "Welder"]
    tasks = [replace(task, equipment=kind) for task, kind in zip(chain.tasks, kinds, strict=True)]
    costs = first_costs(chain.replace(tasks=tasks, rules=Rules(max_equipment=1)), monkeypatch, kind=0.25)
    assert costs[frozenset("12")] == pytest.approx(1 - 0.25 * math.sqrt(2))
    assert costs[frozenset("34")] == pytest.approx(1 - 0.25)


def test_lines_with_next_to_no_idle_time_are_mostly_built():
    built = 0
    for seed in range(10):
        loose = made_up(60, "u", seed, cycle=10_000, times=range(500, 3_000))
        tight = loose.replace(cycle_time=int(loose.total_time) // 10 + 4)
        start = solve(tight, iterations=100, stations_only=True).recommended
        built += len(start.stations) == 10 and bool(regrouped(tight, start=start)[1])
    assert built >= 8


def fingerprints():
    lines = [regrouped(made_up(24, shape, 2))[1] for shape in SHAPES]
    return [[dict(balance.station_of) for balance in balances] for balances in lines]


def test_the_lines_are_the_same_uncompiled():
    assert all(fingerprints())
    assert called_uncompiled(fingerprints) == fingerprints()

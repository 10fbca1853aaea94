"""The beam whose stations take whole task groups."""

import random

import pytest

from mmulb import Rules, generate, solve
from mmulb.runtime.run import Run
from mmulb.search.driver import Search
from mmulb.search.kernels.group_nodes import GroupSettings
from mmulb.search.tactics.group_beam import regroup
from mmulb.search.translation import from_balance, to_balance
from tests.lines import line
from tests.search.test_fewest import numbered
from tests.uncompiled import called_uncompiled

SHAPES = {"u": {}, "straight": {"layout": "straight"}, "walk": {"rules": Rules(crossover_time=3)}}


def made_up(count, shape, seed, cycle=100, times=range(5, 40), strength=0.5):
    dice, graph = random.Random(seed), generate(count, order_strength=strength, seed=seed)
    return line(dice.choices(times, k=count), numbered(graph), cycle).replace(**SHAPES[shape])


def regrouped(instance, stretch=None, weight=20, seed=1):
    """A first balance, and the lines that one beam makes of it, whether they hold or not."""
    start = solve(instance, iterations=1, stations_only=True).recommended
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


def fingerprints():
    lines = [regrouped(made_up(24, shape, 2))[1] for shape in SHAPES]
    return [[dict(balance.station_of) for balance in balances] for balances in lines]


def test_the_lines_are_the_same_uncompiled():
    assert all(fingerprints())
    assert called_uncompiled(fingerprints) == fingerprints()

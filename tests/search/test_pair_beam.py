"""The beam for lines with few tasks to a station."""

import random

import numpy as np
import pytest

from mmulb import Rules, generate
from mmulb.runtime.run import Run
from mmulb.search.driver import Search
from mmulb.search.kernels.layers import BuiltLine as Built
from mmulb.search.kernels.packed_line import BACK_ONLY, BOTH_SIDES, FRONT_ONLY
from mmulb.search.kernels.pair_beam import advance_pairs
from mmulb.search.kernels.pair_loads import PairState, new_beam
from mmulb.search.kernels.pair_pool import new_pool, read_layers
from mmulb.search.translation import to_balance
from tests.lines import line
from tests.search.test_fewest import fewest_by_sets, numbered
from tests.uncompiled import called_uncompiled

DIRECTIONS = [FRONT_ONLY, BACK_ONLY, BOTH_SIDES]


def made_up(count, direction, seed, times=range(25, 76)):
    dice = random.Random(seed)
    graph = generate(count, order_strength=dice.uniform(0.1, 0.8), seed=seed)
    layout = "u" if direction == BOTH_SIDES else "straight"
    return line(dice.choices(times, k=count), numbered(graph), 100, layout=layout)


def built(instance, direction, width, most=None, work_at_once=10**9, values=None):
    search, count = Search(Run(instance=instance)), len(instance.tasks)
    packed = search.findings.line
    worker, at = (
        search.dispatcher.free_worker(packed),
        PairState.new(sides=direction, width=width, first_tries=count),
    )
    dominance, keys = search.findings.priorities.dominance, worker.loads.rest.keys
    values = packed.time / 100 if values is None else values(packed.time)
    beam = new_beam(packed, at, values, np.ones(count, np.bool_), keys, dominance, worker.draft.check)
    pool = new_pool(count, most or count, width)
    while not advance_pairs(packed, beam, pool, int(at.work) + work_at_once):
        pass
    if not at.is_whole:
        return None
    length = int(at.layer) + 1
    path = Built(read_layers(pool, length, count), np.zeros(count, np.bool_), length)
    return to_balance(instance, worker.balance_of(path, np.full(length, direction)))


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_a_wide_beam_finds_the_fewest_stations_of_short_lines_and_no_fewer(direction):
    for seed in range(15):
        instance = made_up(11, direction, seed)
        fewest = fewest_by_sets(instance)
        balance = built(instance, direction, 500)
        assert balance.feasible
        assert len(balance.stations) == fewest
        assert built(instance, direction, 500, most=fewest - 1) is None


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("count", [31, 32, 33, 64, 130])
def test_tasks_of_no_time_or_a_whole_cycle_are_all_placed(direction, count):
    assert built(made_up(count, direction, count, times=[0, 0, 0, 1, 2, 60, 100]), direction, 3).feasible


def test_a_rule_elsewhere_does_not_let_a_load_leave_out_a_task_that_it_has_released():
    # Short tasks are worth less than nothing, as they are under the weights of a bound.
    chain = line([70, 30] * 4, [(task, task + 1) for task in range(1, 8)], 100, layout="straight")
    ruled = chain.replace(rules=Rules(apart=[["1", "7"]]))
    balance = built(ruled, FRONT_ONLY, 1, values=lambda times: np.where(times == times.max(), 1.0, -0.1))
    assert balance.loads == (100,) * 4


def test_width_saves_stations():
    instance = made_up(200, FRONT_ONLY, 1)
    assert len(built(instance, FRONT_ONLY, 200).stations) < len(built(instance, FRONT_ONLY, 1).stations)


def fingerprints(work_at_once):
    balances = [
        built(made_up(70, direction, 2), direction, 5, work_at_once=work_at_once) for direction in DIRECTIONS
    ]
    return [dict(balance.station_of) for balance in balances]


def test_the_line_is_the_same_uncompiled_and_in_short_stretches():
    assert called_uncompiled(fingerprints, 1) == fingerprints(10**9)

"""The beam for lines with few tasks to a station."""

import random

import numpy as np
import pytest

from mmulb import generate
from mmulb.runtime.run import Run
from mmulb.search.driver import Search
from mmulb.search.kernels.layers import Path as Built
from mmulb.search.kernels.packed_line import BACK_ONLY, BOTH_SIDES, FRONT_ONLY
from mmulb.search.kernels.pair_beam import Course, advance_pairs, new_beam
from mmulb.search.kernels.pair_pool import new_pool, read_layers
from mmulb.search.translation import to_balance
from tests.lines import line
from tests.search.test_fewest import fewest_by_sets, numbered
from tests.uncompiled import called_uncompiled

WAYS = [FRONT_ONLY, BACK_ONLY, BOTH_SIDES]


def made_up(count, way, seed, times=range(25, 76)):
    dice = random.Random(seed)
    graph = generate(count, order_strength=dice.uniform(0.1, 0.8), seed=seed)
    layout = "u" if way == BOTH_SIDES else "straight"
    return line(dice.choices(times, k=count), numbered(graph), 100, layout=layout)


def built(instance, way, width, most=None, work_at_once=10**9):
    search, count = Search(Run(instance=instance)), len(instance.tasks)
    packed = search.findings.line
    worker, at = search.dispatcher.lead(packed), Course.new(sides=way, width=width, first_tries=count)
    rivals, keys = search.findings.priorities.rivals, worker.loads.rest.keys
    beam = new_beam(packed, at, packed.time / 100, np.ones(count, np.bool_), keys, rivals)
    pool = new_pool(count, most or count, width)
    while not advance_pairs(packed, beam, pool, int(at.work) + work_at_once):
        pass
    if not at.is_whole:
        return None
    length = int(at.layer) + 1
    path = Built(read_layers(pool, length, count), np.zeros(count, np.bool_), length)
    return to_balance(instance, worker.to_found(path, np.full(length, way)))


@pytest.mark.parametrize("way", WAYS)
def test_a_wide_beam_finds_the_fewest_stations_of_short_lines_and_no_fewer(way):
    for seed in range(15):
        instance = made_up(11, way, seed)
        fewest = fewest_by_sets(instance)
        balance = built(instance, way, 500)
        assert balance.feasible
        assert len(balance.stations) == fewest
        assert built(instance, way, 500, most=fewest - 1) is None


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("count", [31, 32, 33, 64, 130])
def test_tasks_of_no_time_or_a_whole_cycle_are_all_placed(way, count):
    assert built(made_up(count, way, count, times=[0, 0, 0, 1, 2, 60, 100]), way, 3).feasible


def test_width_saves_stations():
    instance = made_up(200, FRONT_ONLY, 1)
    assert len(built(instance, FRONT_ONLY, 200).stations) < len(built(instance, FRONT_ONLY, 1).stations)


def fingerprints(work_at_once):
    balances = [built(made_up(70, way, 2), way, 5, work_at_once=work_at_once) for way in WAYS]
    return [dict(balance.station_of) for balance in balances]


def test_the_line_is_the_same_uncompiled_and_in_short_stretches():
    assert called_uncompiled(fingerprints, 1) == fingerprints(10**9)

"""A weighing is valid if no set of tasks that fits one station outweighs its limit."""

from itertools import product

import numpy as np
import pytest

from mmulb import Rules
from mmulb.search.bounds import lower_bound, weighings
from mmulb.search.relaxation import stronger_weighings
from tests.lines import line

SUBSETS = np.array(list(product([0, 1], repeat=10)))


def strongest_weighing(times, capacity):
    *_, last = stronger_weighings(times, capacity)
    return last.best


@pytest.mark.parametrize("seed", range(60))
def test_no_weighing_overweighs_a_station(seed):
    random = np.random.default_rng(seed)
    capacity = int(random.choice([1, 2, 6, 12, 30, 101, 5_000, 2**50]))
    times = random.integers(0, capacity // random.choice([1, 1, 2, 3]) + 1, 10)
    times[:2] = capacity // 2, capacity // 3
    fitting = SUBSETS[SUBSETS @ times <= capacity]
    for weights, limit in [
        *weighings(times, capacity),
        strongest_weighing(times, capacity),
    ]:
        assert weights.min() >= 0
        assert (fitting @ weights).max() <= limit


def test_the_packing_relaxation_sees_what_the_simple_functions_miss():
    times = np.array([4, 6, 6, 8, 11, 11, 12])
    simple = max(weighing.stations for weighing in weighings(times, 20))
    assert strongest_weighing(times, 20).stations > simple


@pytest.mark.parametrize(
    ("times", "rules", "bound"),
    [
        ([5, 5, 5, 5], Rules(), 2),
        ([6, 6, 6], Rules(), 3),
        ([4, 4, 4, 4, 4], Rules(), 3),
        ([0, 0], Rules(), 1),
        ([1, 1, 1], Rules(apart=[[1, 2, 3]]), 3),
        ([1, 1, 1], Rules(allowed_stations={1: [2, 3]}), 2),
        ([3, 3, 3, 3, 3, 3], Rules(together=[[1, 2], [3, 4], [5, 6]]), 3),
        ([5, 5], Rules(peak_limit=0.9), 2),
    ],
)
def test_bounds_worked_out_on_paper(times, rules, bound):
    assert lower_bound(line(times, cycle_time=10, rules=rules)) == bound

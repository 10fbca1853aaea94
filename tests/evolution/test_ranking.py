"""Ranks, crowding and selection on worked cases, and against pymoo."""

import math

import numpy as np
import pytest

from mmulb.evolution.ranking import (
    crowded_tournaments,
    crowding_distances,
    pareto_ranks,
    survivors,
    update_elite,
)
from tests.evolution.scored import rows_of, scored

# Relatedness is 2, 3, 4 and 5.
FRONT = [(6, 1.5, 10), (6, 2, 6), (6, 3, 5), (6, 6, 0)]


def test_table_2_has_one_solution_in_each_rank():
    population = scored((7, 8, 4.2088), (5, 9, 1.4142), (6, 8, 2.0817), (7, 9, 4.3425), (6, 9, 2.9439))
    ranks = pareto_ranks(population)
    assert (ranks + 1).tolist() == [4, 1, 2, 5, 3]
    assert crowding_distances(population, ranks).tolist() == [math.inf] * 5


def test_fewer_stations_win_however_rough_and_equal_points_share_a_rank():
    assert pareto_ranks(scored((6, 6, 0), (5, 11, 9), (5, 11, 9), (5, 11, 10))).tolist() == [2, 0, 0, 1]


def test_crowding_distance_on_paper():
    distances = crowding_distances(scored(*FRONT), np.zeros(4, int))
    assert distances.tolist() == pytest.approx([math.inf, 5 / 10 + 2 / 3, 6 / 10 + 2 / 3, math.inf])


def test_a_rank_of_equal_points_has_no_nan():
    distances = crowding_distances(scored(*[(5, 6, 1)] * 4), np.zeros(4, int))
    assert sorted(distances) == [0, 0, math.inf, math.inf]


@pytest.mark.parametrize("seed", range(5))
def test_ranks_and_crowding_agree_with_pymoo(seed):
    sorting = pytest.importorskip("pymoo.util.nds.non_dominated_sorting")
    crowding = pytest.importorskip("pymoo.operators.survival.rank_and_crowding.metrics")
    rng = np.random.default_rng(seed)
    population = scored(*zip(rng.integers(5, 8, 150), rng.integers(8, 40, 150), rng.random(150), strict=True))
    objectives = np.column_stack([population.smoothness, population.relatedness])
    # A large penalty on both objectives is another way to say that fewer stations always win.
    penalised = objectives + 100 * population.stations[:, None]
    fronts, expected = sorting.NonDominatedSorting().do(penalised, return_rank=True)
    ranks = pareto_ranks(population)
    assert ranks.tolist() == expected.tolist()
    distances = crowding_distances(population, ranks)
    for front in fronts:
        if len(front) > 2:  # pymoo takes the mean over the objectives, where Deb takes the sum
            assert distances[front] == pytest.approx(2 * crowding.calc_crowding_distance(objectives[front]))


def test_tournaments_favour_rank_and_then_room():
    """Of the 25 draws, the worst row wins 1, the next 3, then 5, and the two ends share 16."""
    winners = crowded_tournaments(scored(*FRONT, (7, 7, 0)), 25_000, np.random.default_rng(1))
    assert np.bincount(winners) / 1000 == pytest.approx([8, 3, 5, 8, 1], abs=0.3)


def test_survivors_are_the_best_ranks_and_then_the_least_crowded():
    both = scored(*FRONT, (7, 7, 0), (6, 6, 10))
    assert sorted(rows_of(survivors(both.take([1, 4, 0]), both.take([2, 5, 3])))) == [0, 2, 3]


def test_the_elite_list_keeps_only_the_first_rank():
    both = scored((6, 2, 7), *FRONT)
    elite = update_elite(both.take([0, 1]), both.take([2, 3, 4]), 10, np.random.default_rng(1))
    assert rows_of(elite) == [1, 2, 3, 4]


def test_a_full_elite_list_drops_the_most_crowded():
    """Row 1 is the most crowded, so it loses every tournament."""
    both = scored(*FRONT)
    for seed in range(10):
        elite = update_elite(both.take([0, 1]), both.take([2, 3]), 3, np.random.default_rng(seed))
        assert sorted(rows_of(elite)) == [0, 2, 3]

"""Each measure on a case worked out on paper, and what happens at the edges."""

import math
import random

import numpy as np
import pytest

from mmulb.model.balance import Point
from mmulb.studies.metrics import Scores, Yardstick, convergence, first_rank, spread

# Relatedness is 11, 11.25 and 11.5, so the scaled points are (0, 1), (.5, .25), (1, 0).
BEST = [Point(12, 12, 8), Point(12, 16, 2), Point(12, 24, 0)]


def random_fronts(seed):
    rng = random.Random(seed)
    return [
        [Point(count, rng.randint(8, 12), rng.randint(0, 4)) for _ in range(rng.randint(1, 4))]
        for count in rng.choices([5, 6, 7], k=6)
    ]


def test_the_first_rank_has_the_fewest_stations_and_no_repeats():
    others = [Point(13, 13, 0), Point(12, 17, 2), Point(12, 12, 9)]
    assert first_rank(others + BEST * 2) == tuple(BEST)


def test_convergence_is_a_mean_over_the_reference():
    assert convergence(np.array([[3, 4], [9, 9]]), np.array([[0, 0], [3, 3]])) == (5 + 1) / 2


def test_spread_on_paper():
    reference = np.array([[0, 0], [0, 10]])
    assert spread(np.array([[0, 0], [0, 5], [0, 10]]), reference) == 0
    # The ends miss by 1 and 3, and the gaps of 1 and 5 are each 2 from their mean.
    assert spread(np.array([[0, 1], [0, 2], [0, 7]]), reference) == (1 + 3 + 4) / (1 + 3 + 6)
    assert spread(np.array([[0, 4]]), reference) == 1


def test_all_measures_on_paper():
    best, other = Yardstick([BEST, [BEST[0], Point(12, 24, 2)]]).scores()
    long, short = math.hypot(0.5, 0.75), math.hypot(0.5, 0.25)
    area = 0.5 * 0.1 + 0.5 * 0.85 + 0.1 * 1.1
    assert best == pytest.approx(Scores(12, 0, (long - short) / (long + short), 1, 1))
    assert other == pytest.approx(
        Scores(12, (0 + 0.5 + 0.25) / 3, 0.25 / 1.5, 0.5, (0.1 + 0.1 * 0.85) / area)
    )


def test_one_point_for_all_is_perfect():
    assert Yardstick([[Point(1, 1, 0)]] * 2).scores() == [Scores(1, 0, 0, 1, 1)] * 2


def test_a_reference_of_one_point_is_scaled_by_its_rivals():
    _, rival = Yardstick([[Point(5, 6, 100)], [Point(5, 6, 700)]]).scores()
    assert rival == pytest.approx(Scores(5, 1, 1, 0, 0.1 / 1.1))


def test_more_stations_never_look_better_and_nothing_is_nan():
    for seed in range(200):
        scores = Yardstick(random_fronts(seed)).scores()
        assert np.isfinite(scores).all()
        for short, long in ((a, b) for a in scores for b in scores if a.stations < b.stations):
            assert short.convergence < long.convergence
            assert short.spread < long.spread
            assert long.nondominated_ratio == long.hypervolume == 0


def test_hypervolume_agrees_with_pymoo():
    indicators = pytest.importorskip("pymoo.indicators.hv")
    rng = random.Random(1)
    fronts = [first_rank(Point(9, rng.randint(9, 60), rng.random()) for _ in range(30)) for _ in range(5)]
    rows = [np.array([(point.smoothness, point.relatedness) for point in front]) for front in fronts]
    together = np.vstack(rows)
    area = indicators.HV(ref_point=together.max(axis=0) + 0.1 * np.ptp(together, axis=0))
    expected = [area(front) / area(together) for front in rows]
    assert [scores.hypervolume for scores in Yardstick(fronts).scores()] == pytest.approx(expected)

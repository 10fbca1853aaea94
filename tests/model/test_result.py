"""What a result says about its balances."""

from types import SimpleNamespace

from mmulb import Result, solve
from mmulb.model.balance import Point
from mmulb.model.result import fronts_of
from tests.lines import jackson


def at(stations, groups, smoothness):
    point = Point(stations, groups, smoothness)
    return SimpleNamespace(stations=[()] * stations, groups=groups, smoothness=smoothness, point=point)


def result_of(*balances):
    return Result(instance=jackson(), balances=balances, algorithm="beam", seed=1, seconds=0, lower_bound=4)


def test_the_knee_of_the_shortest_line_is_recommended():
    result = result_of(at(5, 5, 10), at(5, 6, 2), at(5, 9, 1.5), at(5, 11, 1), at(6, 6, 0))
    assert result.recommended.point == (5, 6, 2)
    assert not result.stations_proven


def test_fronts_keep_what_no_line_of_the_same_length_dominates():
    kept = fronts_of([at(6, 6, 9), at(5, 7, 2), at(5, 6, 2), at(5, 6, 3), at(5, 8, 1)])
    assert [balance.point for balance in kept] == [(5, 6, 2), (5, 8, 1), (6, 6, 9)]


def test_a_longer_line_is_pareto_optimal_only_if_it_is_smoother_than_every_shorter_one():
    frame = solve(jackson()).to_frame()
    assert frame.loc[frame["pareto"], ["stations", "groups"]].to_numpy().tolist() == [
        [5, 6],
        [5, 8],
        [7, 10],
        [7, 11],
    ]

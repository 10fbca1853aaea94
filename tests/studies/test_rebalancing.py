"""Rebalancing with few moves, and locked stations."""

import pytest

from mmulb import InputError, evaluate, solve
from mmulb.generate import generate
from mmulb.model.moves import Move, moves_between
from mmulb.studies.rebalancing import lock_stations, rebalance
from tests.brute_force import outcomes
from tests.lines import jackson, line

LOOSE = [[1], [2, 5], [3], [4], [6, 8], [7, 9], [10, 11]]


def test_closing_a_station_moves_only_its_tasks():
    before = evaluate(jackson(), LOOSE)
    after = evaluate(jackson(), [[1, 2, 5], [3], [4], [6, 8], [7, 9], [10, 11]])
    assert moves_between(before, after) == (Move("1", 1, 1),)
    assert moves_between(after, before) == (Move("1", 1, 1),)
    assert moves_between(before, before) == ()


def test_each_option_gains_on_those_with_fewer_moves():
    start = evaluate(jackson(), LOOSE)
    options = rebalance(start, iterations=100)
    assert (options[0].balance.point, options[0].moves) == (start.point, ())
    assert min(len(option.balance.stations) for option in options) == 5
    for place, option in enumerate(options):
        stations, _, smoothness = option.balance.point
        assert option.balance.feasible
        assert option.moves == moves_between(start, option.balance)
        for earlier in options[:place]:
            assert stations < len(earlier.balance.stations) or smoothness < earlier.balance.smoothness


@pytest.mark.parametrize("layout", ["u", "straight"])
@pytest.mark.parametrize(
    "today", [[[1, 2, 3], [4], [5, 6]], [[3, 1], [2, 5], [4, 6]], [[1, 2, 3, 4, 5], [], [6]]]
)
def test_a_broken_line_is_mended_with_the_fewest_moves(layout, today):
    instance = line([4, 3, 5, 2, 4, 3], [(1, 2), (2, 3), (3, 4), (1, 5), (5, 6)], 8, layout=layout)
    start = evaluate(instance, today)
    assert not start.feasible
    fewest = min(
        sum(station != start.station_of[task] for task, station in at.items())
        for stations, _, needed, at in outcomes(instance)
        if stations == 3 and needed <= 8
    )
    options = rebalance(start, iterations=60)
    assert min(len(option.moves) for option in options if len(option.balance.stations) == 3) == fewest


def test_locked_stations_keep_exactly_their_tasks():
    instance = generate(40, models=2, seed=5)
    start = solve(instance, iterations=20).balances[-1]
    solved = solve(lock_stations(start, [2, 4]), initial=start, iterations=100).balances
    options = [option.balance for option in rebalance(start, locked=[2, 4], iterations=100)]
    for balances in (solved, options):
        assert any(balance.station_of != start.station_of for balance in balances)
        for balance in balances:
            assert [set(balance.stations[k].tasks) for k in (1, 3)] == [
                set(start.stations[k].tasks) for k in (1, 3)
            ]


def test_a_station_that_does_not_exist_cannot_be_locked():
    with pytest.raises(InputError, match="station 9 cannot be locked"):
        lock_stations(evaluate(jackson(), LOOSE), [9])

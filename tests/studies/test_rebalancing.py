"""Rebalancing with few moves, and locked stations."""

import dataclasses
import math
import random
from collections import Counter
from itertools import permutations
from pathlib import Path

import pytest

import mmulb
from mmulb import InfeasibleError, InputError, Rules, Station, evaluate, solve, solve_unlocked
from mmulb.generate import generate
from mmulb.model.moves import Move, moves_between
from mmulb.studies.locks import lock_stations
from mmulb.studies.rebalancing import rebalance
from tests.brute_force import RULES, number, outcomes, tiny_line
from tests.lines import jackson, line

LOOSE = [[1], [2, 5], [3], [4], [6, 8], [7, 9], [10, 11]]


def case(name):
    return evaluate(mmulb.read(Path(__file__).parent / "cases" / f"{name}.json"))


def fewest_moves(old, new):
    """Between two mappings of tasks to stations, by trying every pairing."""
    shared, size = Counter((old[task], new[task]) for task in old), max(*old.values(), *new.values())
    return len(old) - max(
        sum(map(shared.__getitem__, enumerate(p, 1))) for p in permutations(range(1, size + 1))
    )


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
        fewest_moves(start.station_of, at)
        for stations, _, needed, at in outcomes(instance)
        if stations == 3 and needed <= 8
    )
    options = rebalance(start, iterations=60)
    assert min(len(option.moves) for option in options if len(option.balance.stations) == 3) == fewest


@pytest.mark.parametrize("seed", range(60))
def test_every_head_count_takes_the_fewest_moves(seed):
    dice = random.Random(seed)
    instance = tiny_line(seed, dice.sample(RULES, seed % 3), most_tasks=5)
    start = evaluate(instance.replace(current_stations={task: dice.randint(1, 3) for task in instance.index}))
    locked = [1] * (seed % 4 == 0)
    kept = {task for station in locked for task in start.stations[station - 1].tasks}
    holding = {
        (stations, tuple(sorted(at.items())))
        for stations, _, needed, at in outcomes(instance)
        if needed <= number(instance.cycle_time) and kept == {task for task in at if at[task] in locked}
    }
    if not holding:
        with pytest.raises((InfeasibleError, InputError)):
            rebalance(start, locked=locked, iterations=10)
        return
    truth = [(stations, fewest_moves(start.station_of, dict(at))) for stations, at in holding]
    options = rebalance(start, locked=locked, iterations=10)
    found = [(len(option.balance.stations), len(option.moves)) for option in options]
    for most in range(1, len(instance.tasks) + 1):
        best, right = (min((k for m, k in ways if m <= most), default=math.inf) for ways in (found, truth))
        assert best == right
    for option in options:
        assert option.balance.feasible and not option.balance.needless_crossovers
        assert len(option.moves) == fewest_moves(start.station_of, option.balance.station_of)


def test_three_moves_are_found_among_tight_rules():
    options = rebalance(case("rebalance-misses-3-moves"), iterations=50)
    assert min(len(option.moves) for option in options if len(option.balance.stations) <= 9) <= 3


def test_more_stations_are_offered_where_they_take_fewer_moves():
    options = rebalance(case("rebalance-skips-count"), iterations=20)
    assert (len(options[0].moves), len(options[0].balance.stations)) == (2, 6)
    assert min(len(option.balance.stations) for option in options) == 5


def test_a_lock_does_not_limit_how_far_the_line_grows():
    start = case("lock-false-infeasible")
    assert {len(option.balance.stations) for option in rebalance(start, locked=[1], iterations=20)} == {8}
    assert solve_unlocked(start, [1], iterations=20).fewest_stations == 8


def test_a_locked_task_never_moves():
    options = rebalance(case("locked-task-moved"), locked=[3], iterations=50)
    assert len(options) > 1
    assert all(option.balance.stations[2].tasks == ("t3",) for option in options)
    assert "t3" not in {move.task for option in options for move in option.moves}


@pytest.mark.parametrize(
    "search", [lambda start: rebalance(start, locked=[1]), lambda s: solve_unlocked(s, [1])]
)
def test_an_impossible_lock_is_blamed_and_so_are_impossible_rules(search):
    chain = line([4, 4, 4], [(1, 2), (2, 3)], 8, layout="straight")
    with pytest.raises(InfeasibleError, match="because of the lock on Operator 1") as error:
        search(evaluate(chain, [["1", "3"], ["2"]]))
    assert "apart" not in str(error.value)
    with pytest.raises(InfeasibleError, match="together"):
        search(evaluate(chain.replace(rules=Rules(together=[["1", "2", "3"]])), [["1"], ["2", "3"]]))


def test_an_untouched_station_stays_as_the_planner_has_it():
    own = Station(["2", "1"], ["3"])  # a needless crossover, in an order of their own
    start = evaluate(line([3, 3, 3, 6, 6, 1], [(4, 5)], 10), [own, ["4", "5"], ["6"]])
    found = [option.balance for option in rebalance(start, iterations=20)]
    assert found[0].stations[0] == own
    for balance in [*found, *solve_unlocked(start, [1], iterations=20).balances]:
        assert all(balance.stations[number - 1] == own for number in balance.needless_crossovers)


def test_shared_tasks_equipment_and_machines_are_honoured():
    plain = line([15, 4, 4, 3, 3], [(1, 2), (2, 3), (3, 4), (4, 5)], 10)
    tasks = [dataclasses.replace(t, equipment=kind) for t, kind in zip(plain.tasks, "AABBC", strict=True)]
    cell = plain.replace(tasks=tasks, rules=Rules(share_long_tasks=True, max_equipment=1))
    first = rebalance(evaluate(cell, [["1"], ["2", "3"], ["4", "5"]]), iterations=20)[0]
    assert (len(first.moves), first.balance.head_count, first.balance.feasible) == (2, 4, True)
    slow = cell.replace(tasks=[*tasks[:4], dataclasses.replace(tasks[4], machine_time=9)])
    with pytest.raises(InfeasibleError, match="machine of task 5 is a bottleneck"):
        rebalance(evaluate(slow, first.balance.stations))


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

"""Shared tasks, equipment and machines in the searches. Brute force checks the proofs elsewhere."""

import dataclasses

import pytest

from mmulb import ALGORITHMS, InfeasibleError, InputError, Rules, generate, solve
from mmulb.search.bounds import lower_bound
from tests.lines import line

SHARING = Rules(share_long_tasks=True)
CHAIN = [(1, 2), (2, 3)]


def with_fields(instance, **columns):
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    return instance.replace(
        tasks=[dataclasses.replace(task, **row) for task, row in zip(instance.tasks, rows, strict=True)]
    )


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_shares_long_tasks_and_limits_equipment(algorithm):
    rules = Rules(share_long_tasks=True, max_equipment=1, peak_limit=3, crossover_time=1)
    shared = generate(24, models=2, seed=2).replace(cycle_time=30, rules=rules)
    result = solve(with_fields(shared, equipment=["Press", "", "Saw"] * 8), algorithm=algorithm, iterations=5)
    assert result.fewest_operators > result.fewest_stations >= result.lower_bound
    assert {max(map(len, balance.equipment)) for balance in result.balances} == {1}


def test_a_longer_cycle_time_can_need_more_operators():
    chain = line([3, 10, 3], CHAIN, layout="straight", rules=SHARING)
    assert [solve(chain.replace(cycle_time=c), stations_only=True).fewest_operators for c in (8, 10, 13)] == [
        2,
        3,
        2,
    ]
    result = solve(chain, stations=2)
    assert (result.instance.cycle_time, result.cycle_time_proven) == (8, True)
    assert {balance.operators for balance in result.balances} == {(2,)}


def test_a_head_count_may_exceed_the_tasks():
    result = solve(line([10], rules=SHARING), stations=3)
    assert (result.instance.cycle_time, result.fewest_operators, result.lower_bound) == (10 / 3, 3, 1)
    with pytest.raises(InputError, match="limit is 2,000"):
        solve(line([10], rules=SHARING), stations=10**9)


def test_a_machine_bounds_the_cycle_time_and_is_named_when_too_slow():
    machined = with_fields(line([2, 2, 2], CHAIN, 6), machine_time=[0, 7, 0])
    result = solve(machined, stations=3)
    assert (result.instance.cycle_time, result.cycle_time_proven, result.fewest_stations) == (9, True, 1)
    with pytest.raises(InfeasibleError, match=r"task 2 is a bottleneck.* 9,"):
        solve(machined)


def test_helpers_can_hold_a_peak_that_is_too_much_alone():
    rules = Rules(share_long_tasks=True, peak_limit=1.2)
    pair = line([(13, 0), (10.5, 10.5)], cycle_time=10, demands=(1, 1), rules=rules)
    assert solve(pair).recommended.operators == (2,)
    with pytest.raises(InputError, match="share long tasks"):
        solve(pair, algorithm="coin")


def test_each_kind_of_equipment_needs_its_stations():
    shared = line([6, 6, 1, 1], cycle_time=10, rules=Rules(max_equipment=1))
    assert lower_bound(with_fields(shared, equipment="PPQR")) == 4


def test_the_equipment_limit_is_blamed_and_sharing_never():
    rules = Rules(together=[[1, 2]], apart=[[2, 3]], max_equipment=1, share_long_tasks=True)
    with pytest.raises(InfeasibleError) as raised:
        solve(with_fields(line([12, 1, 1], CHAIN, 10, rules=rules), equipment=["Press", "Saw", ""]))
    assert str(raised.value).splitlines()[1:] == [
        "- together: tasks 1, 2",
        "- equipment limit: 1",
        "Tasks 1, 2 would share a station and need 2 kinds of equipment (Press, Saw), over the limit of 1.",
    ]

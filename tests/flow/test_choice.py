import threading

import pytest

import mmulb
from mmulb.flow.quick import quick_plan
from mmulb.saving.samples import load_sample
from tests.flow.small_lines import chain, small_balance
from tests.lines import jackson, line


@pytest.fixture(scope="module")
def result():
    return mmulb.solve(load_sample("espresso-machine"), iterations=30)


def test_no_balance_meets_the_demand_with_fewer_operators_spare_pieces_or_groups(result):
    plans = mmulb.plan(result, iterations=200)
    best, choice = plans.recommended, plans.choice
    assert best.meets_demand and plans.balance == result.balances[choice.place] == best.balance

    def rank(plan):
        return plan.balance.head_count, plan.spare_pieces, plan.balance.groups

    meeting = [plan for plan in choice.rated if plan and plan.meets_demand]
    assert len(meeting) > 1 and rank(best) == min(map(rank, meeting))


def test_the_same_result_gives_the_same_choice(result):
    first, second = mmulb.plan(result), mmulb.plan(result)
    assert first.plans == second.plans and first.choice == second.choice


def test_the_limits_hold_for_the_choice_too(result):
    plans = mmulb.plan(result, max_spare=0, iterations=100)
    assert {plan.spare_pieces for plan in (*plans, *filter(None, plans.choice.rated))} == {0}


def test_a_stopped_choice_still_has_a_plan(result):
    stop = threading.Event()
    stop.set()
    assert mmulb.plan(result, stop=stop).balance.head_count == result.fewest_operators


def test_one_model_with_fixed_times_keeps_the_knee():
    result = mmulb.solve(jackson(), iterations=10)
    assert mmulb.plan(result).balance == result.recommended


@pytest.mark.parametrize("seed", range(12))
def test_no_plan_claims_more_than_its_operators_can_make_of_the_demand(seed):
    demands = [(3, 1), (199, 1), (41, 17, 9)][seed % 3]
    balance = small_balance(seed, demands=demands, most_stations=3)
    instance = balance.instance
    slowed = mmulb.carry_over(balance, instance.with_cycle_time(instance.cycle * (1 + seed % 2)))
    most = instance.cycle / max(load / n for load, n in zip(slowed.loads, slowed.operators, strict=True))
    for plan in (quick_plan(slowed), *mmulb.plan(slowed, move_tasks=False, iterations=5)):
        assert plan.output <= most * (1 + 1e-9) and plan.meets_demand == (plan.output >= 1 - 1e-9)


def test_a_quick_plan_repeats_and_is_none_for_a_line_that_cannot_run():
    balance = chain([(5, 15), (15, 5), (15, 5)], [1, 1])
    assert quick_plan(balance) == quick_plan(balance) and quick_plan(balance).spare_pieces == 1
    backwards = mmulb.Balance(line([1, 1], [(1, 2)], 5), [mmulb.Station(["2"]), mmulb.Station(["1"])])
    assert quick_plan(backwards) is None

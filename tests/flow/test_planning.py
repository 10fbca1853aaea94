import dataclasses
import json
import threading
from itertools import permutations, product

import pytest

import mmulb
from mmulb import InputError, Station, simulate
from mmulb.flow import verdict
from mmulb.flow.compiled_line import compile_route, run_compiled
from mmulb.flow.simulation import run_launch
from mmulb.model.sequence import blocks_of, level_sequence
from tests.flow.small_lines import any_launch, chain, on_benches, small_balance, worked_example
from tests.lines import line
from tests.uncompiled import called_uncompiled


@pytest.mark.parametrize("seed", range(30))
def test_the_kernels_agree_with_the_plain_definition(seed):
    balance = small_balance(seed) if seed < 20 else on_benches(small_balance(seed), seed)
    flows = [simulate(balance, *any_launch(balance, seed + turn)) for turn in range(4)]
    route = flows[0].route
    compiled = compile_route(route, len(flows[0].sequence), 30)
    for flow in flows:  # each starts from the clocks of the one before
        compiled.set_launch(route.numbered(flow.sequence), flow.spare)
        assert route.time(compiled.measure()) == pytest.approx(flow.real_cycle_time, rel=1e-9)
    if seed < 5:
        varied = flows[0].launch._replace(variation=0.3)
        assert run_launch(route, varied, seed, runner=run_compiled) == simulate(balance, *varied, seed)


@pytest.mark.parametrize("seed", range(12))
def test_small_lines_get_the_best_of_all_sequences_and_racks(seed):
    balance = small_balance(seed, demands=(2, 1, 1), most_stations=3)
    orders = {(*order, "C") for order in permutations("AAB")}
    racks = list(product(range(3), repeat=len(balance.places) - 1))
    best = [
        min(
            simulate(balance, order, spare).real_cycle_time
            for order in orders
            for spare in racks
            if sum(spare) == n
        )
        for n in range(3)
    ]
    plans = mmulb.plan(balance, max_spare=2, iterations=200)
    assert [plan.real_cycle_time for plan in plans] == pytest.approx(best[: len(plans)])
    assert [plan.spare_pieces for plan in plans] == list(range(len(plans)))
    meeting = [n for n, time in enumerate(best) if time <= balance.instance.cycle]
    assert plans.recommended is plans[-1] and plans.recommended.meets_demand == bool(meeting)
    assert plans.recommended.spare_pieces == (meeting[0] if meeting else best.index(min(best)))
    assert all(plan.balance == balance and plan.balance.launch == plan.launch for plan in plans)


@pytest.mark.parametrize("seed", range(16))
def test_moved_tasks_keep_every_rule_and_never_lose_output(seed):
    balance = small_balance(seed, ruled=True)
    balance = dataclasses.replace(balance, labels=[f"OP{k}0" for k in range(len(balance.stations))])
    most = [0, 1, None][seed % 3]
    kept = mmulb.plan(balance, most, iterations=30)
    moved = mmulb.plan(balance, most, move_tasks=True, iterations=100, seed=seed)
    for plan in moved:
        assert plan.balance.feasible and sorted(plan.balance.labels) == sorted(balance.labels)
        assert plan.balance == balance or not plan.balance.needless_crossovers
        assert plan == dataclasses.replace(simulate(plan.balance, *plan.launch), seed=seed)
    assert min(1, moved[0].output) >= min(1, kept[0].output) - 0.01


@pytest.mark.parametrize("seed", range(6))
def test_moved_tasks_keep_the_benches(seed):
    balance = on_benches(small_balance(seed), seed)
    kept = mmulb.plan(balance, seed % 2, iterations=10)
    for plan in mmulb.plan(balance, seed % 2, move_tasks=True, iterations=60):
        assert plan.balance.feasible and plan.balance.path == balance.path
        assert plan.balance.head_count == balance.head_count
        assert min(1, plan.output) >= min(1, kept[0].output) - 0.01


def test_a_hand_over_point_shifts_to_mend_an_overload():
    instance = line([4, 4, 4, 4], cycle_time=8, layout="straight")
    uneven = mmulb.evaluate(instance, [["1"], ["2", "3", "4"]])
    best = mmulb.plan(mmulb.Balance(mmulb.fix_benches(uneven), uneven.stations), 0, True, iterations=20)
    assert [station.tasks for station in best.recommended.balance.stations] == [("1", "2"), ("3", "4")]


def test_moved_tasks_keep_todays_head_counts_and_single_equipment():
    tasks = [mmulb.Task(id, {"A": 5}, equipment="Press" if id in "12" else "") for id in "123456"]
    rules = mmulb.Rules(single_equipment=["Press"])
    instance = mmulb.Instance(tasks, [mmulb.Model("A")], cycle_time=10, rules=rules)
    today = mmulb.Balance(instance, [Station("134"), Station("256")], head_counts=(1, 2))
    best = mmulb.plan(today, move_tasks=True, iterations=30).recommended
    assert best.meets_demand and best.balance.operators == (1, 2) and best.balance.loads == (10, 20)
    assert best.balance.station_of["1"] == best.balance.station_of["2"]


def test_a_long_sequence_keeps_its_mix_and_its_blocks():
    balance = chain([(5, 15, 9), (12, 5, 9), (12, 6, 5)], [317, 142, 55])
    for move_tasks in (False, True):
        for plan in mmulb.plan(balance, 2, move_tasks, iterations=40):
            assert sorted(plan.sequence) == sorted(level_sequence(balance.instance))
            assert sum(len(block.models) for block in blocks_of(plan.sequence)) <= 40


def test_a_search_starts_from_the_launch_that_a_balance_carries():
    balance = small_balance(4, demands=(5, 4, 3))
    good = mmulb.plan(balance, 0, iterations=60).recommended
    assert mmulb.plan(good.balance, 0, iterations=1, seed=9).recommended.output >= good.output


def test_moving_tasks_evens_out_the_models_and_mends_an_overload():
    instance = line([(8, 2), (8, 2), (2, 8), (2, 8)], cycle_time=10, demands=(2, 2), layout="straight")
    for stations in ([["1", "2"], ["3", "4"]], [["1", "2", "3"], ["4"]]):
        before = mmulb.evaluate(instance.replace(models=[mmulb.Model("A", 3), mmulb.Model("B", 2)]), stations)
        assert not mmulb.plan(before, 0, iterations=5).recommended.meets_demand
        best = mmulb.plan(before, 0, move_tasks=True, iterations=30).recommended
        assert best.meets_demand and best.balance.feasible and best.balance.loads == (10, 10)


def test_once_the_demand_is_met_it_seeks_few_task_groups():
    instance = line([(2, 3)] * 4, [(1, 2), (3, 4)], 10, (1, 1))
    scattered = mmulb.evaluate(instance, [["1", "3"], ["2", "4"]])
    best = mmulb.plan(scattered, move_tasks=True, iterations=30).recommended
    assert best.meets_demand and (scattered.groups, best.balance.groups) == (4, 2)
    assert (
        verdict.price_of_moves(scattered, best.balance)
        == "2 tasks change operator. Task groups go from 4 to 2."
    )


def test_a_free_walk_is_warned_of():
    before = mmulb.evaluate(line([(2, 3)] * 3, [(1, 2), (2, 3)], 10, (1, 1)), [["1"], ["2", "3"]])
    after = dataclasses.replace(before, stations=[Station(["1"], ["3"]), Station(["2"])])
    assert "takes no time" in verdict.free_walk_warning(before, after)
    assert verdict.free_walk_warning(after, before) == verdict.free_walk_warning(after, after) == ""


def test_variation_takes_spare_pieces_even_for_one_model():
    balance = mmulb.evaluate(line([9.5] * 4, cycle_time=10), [["1"], ["2"], ["3"], ["4"]])
    assert len(mmulb.plan(balance, iterations=10)) == 1
    plans = mmulb.plan(balance, variation=0.2, iterations=50)
    best = plans.recommended
    assert [plan.meets_demand for plan in plans] == [False] * best.spare_pieces + [True]
    assert best.spare_pieces > 1 and best == simulate(balance, *best.launch)


def test_an_overloaded_line_gets_the_most_that_it_can_make():
    balance = mmulb.evaluate(
        line([(6, 18), (14, 2), (14, 2)], cycle_time=10, demands=(1, 1)), [["1"], ["2"], ["3"]]
    )
    best = mmulb.plan(balance, iterations=20).recommended
    assert (best.real_cycle_time, best.meets_demand) == (12, False) and best.spare_pieces <= 2
    assert "No sequence or spare piece" in verdict.shortfall(best)


def test_a_given_sequence_is_kept():
    plans = mmulb.plan(worked_example(), sequence="AABBC" * 2, iterations=20)
    assert {plan.sequence for plan in plans} == {tuple("AABBC" * 2)}
    assert plans.usual.sequence == level_sequence(plans.instance)


def test_progress_is_told_and_stop_keeps_what_was_found():
    stop, told = threading.Event(), []

    def watch(progress):
        told.append(progress.fraction)
        stop.set()

    plans = mmulb.plan(worked_example(), move_tasks=True, iterations=10**9, on_progress=watch, stop=stop)
    assert told and told == sorted(told)
    # Stop comes at any point, and once the demand is met the search trades output for fewer task groups.
    assert plans.usual.meets_demand and plans.recommended.meets_demand


@pytest.mark.parametrize(
    "options", [{"max_spare": -1}, {"max_spare": 1.5}, {"time_limit": 0}, {"iterations": 0}]
)
def test_wrong_options_are_refused(options):
    with pytest.raises(InputError):
        mmulb.plan(worked_example(), **options)


def test_tasks_that_are_out_of_order_are_not_moved():
    backwards = mmulb.Balance(line([(1, 2)] * 2, [(1, 2)], 5, (1, 1)), [Station(["2"]), Station(["1"])])
    with pytest.raises(InputError, match="before its predecessor"):
        mmulb.plan(backwards, move_tasks=True)


def seeded_plans():
    plans = mmulb.plan(small_balance(3, ruled=True), 1, move_tasks=True, iterations=1, seed=5)
    return json.dumps([[[s.tasks for s in plan.balance.stations], *plan.launch] for plan in plans])


def test_a_seed_gives_the_same_plans_compiled_or_not():
    assert seeded_plans() == seeded_plans() == called_uncompiled(seeded_plans)

import dataclasses
from itertools import permutations

import numpy as np
import pytest

import mmulb
from mmulb import InputError, Instance, Model, Task, simulate
from mmulb.flow import verdict
from mmulb.model.plan import needs_plan
from tests.flow.shop_floor import ShopFloor
from tests.flow.small_lines import any_launch, chain, on_benches, small_balance, worked_example
from tests.lines import line


@pytest.mark.parametrize("seed", range(30))
def test_the_real_cycle_time_and_the_waits_are_those_of_a_simpy_model(seed):
    balance = small_balance(seed) if seed < 20 else on_benches(small_balance(seed), seed)
    flow = simulate(balance, *any_launch(balance, seed))
    floor, pieces = ShopFloor(balance, flow.sequence, flow.spare), 60 * len(flow.sequence)
    assert flow.real_cycle_time == pytest.approx(floor.cycle_time(pieces), rel=1e-9)
    assert flow.real_cycle_time >= max(np.divide(balance.loads, balance.operators)) - 1e-9
    table = flow.to_frame().set_index("station").drop(columns="operator")
    assert table.sum(axis=1).tolist() == pytest.approx([flow.real_cycle_time] * len(table))
    for station in table.index:
        for wait in ("starved", "blocked"):
            assert table[wait][station] == pytest.approx(floor.waits[station, wait] / pieces, abs=0.2)


@pytest.mark.parametrize("seed", range(4))
def test_with_variation_it_agrees_with_simpy_within_the_interval(seed):
    balance = small_balance(seed, most_stations=3)
    first, *rest = balance.instance.tasks
    tasks = [dataclasses.replace(first, deviation=balance.instance.mean_times[first.id] * 0.8), *rest]
    balance = dataclasses.replace(balance, instance=balance.instance.replace(tasks=tasks))
    flow = simulate(balance, *any_launch(balance, seed), variation=0.4, seed=seed)
    low, high = flow.interval
    other = ShopFloor(balance, flow.sequence, flow.spare, 0.4, seed).cycle_time(3_000)
    assert flow.fixed_cycle_time <= low <= flow.real_cycle_time < high < 1.03 * low
    assert other == pytest.approx(flow.real_cycle_time, abs=3 * (high - flow.real_cycle_time))
    assert flow == simulate(balance, flow.sequence, flow.spare, 0.4, seed)


def test_the_demand_is_met_only_if_the_whole_interval_meets_it():
    mean = simulate(chain([5, 5], [1]), variation=0.3).real_cycle_time
    close = simulate(chain([5, 5], [1], mean * 1.0001), variation=0.3)
    assert close.output > 1 and not close.meets_demand
    assert "too close" in verdict.verdict(close)
    assert simulate(chain([5, 5], [1], mean * 1.02), variation=0.3).meets_demand


def test_the_interval_covers_the_long_run_of_an_even_line_with_spare_pieces():
    instance = line([59 / 9] * 360, cycle_time=59.21, layout="straight")
    balance = mmulb.evaluate(instance, [[str(9 * k + n) for n in range(1, 10)] for k in range(40)])
    flows = [simulate(balance, spare=[3] * 39, variation=0.3, seed=seed) for seed in range(1, 21)]
    long_run = 59.22  # from a run of 300,000 cycles
    assert sum(flow.interval[0] <= long_run <= flow.interval[1] for flow in flows) >= 18
    assert sum(flow.meets_demand for flow in flows) <= 1
    assert all(flow.interval[1] - flow.interval[0] < 0.3 for flow in flows)


def test_a_line_that_takes_long_to_settle_gets_its_true_pace():
    assert simulate(chain([10, 9.999, 10.001], [1]), spare=[300, 300]).real_cycle_time == 10.001


def test_the_worked_example():
    balance = worked_example()
    assert simulate(balance, "ABABC").adw == pytest.approx(41.6)
    others = {(*order, "C") for order in permutations("AABB")} - {tuple("ABABC")}
    assert len(others) == 5 and all(simulate(balance, order).adw > 41.7 for order in others)


@pytest.mark.parametrize(("demands", "length"), [(range(1, 101), 550), ([5000, *[1] * 49], 600)])
def test_every_one_of_many_models_is_launched(demands, length):
    models = [Model(f"M{number}", demand) for number, demand in enumerate(demands)]
    tasks = [
        Task(id, {model.name: 1 + k * step % 7 for k, model in enumerate(models)})
        for id, step in (("1", 2), ("2", 3))
    ]
    balance = mmulb.evaluate(Instance(tasks, models, cycle_time=5), [["1"], ["2"]])
    plan = mmulb.plan(balance, iterations=20).recommended
    assert set(plan.sequence) == {model.name for model in models} and len(plan.sequence) == length
    assert "comes close" in verdict.assumptions(plan)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sequence": ["A", "B", "X"]}, "names 'X', but the line's models are A, B, C"),
        ({"sequence": "A, B, A, B"}, "lacks C. It needs 2 × A, 2 × B, 1 × C"),
        ({"sequence": "a b c"}, "holds 1 × A, 1 × B, 1 × C, which is not the mix"),
        ({"sequence": []}, "is empty"),
        ({"sequence": 5}, "list of model names"),
        ({"sequence": "ABABC" * 200}, "limit of 600"),
        ({"spare": [1]}, "6 gaps between its places, but the spare pieces are 1 number"),
        ({"spare": 3}, "one number for each gap"),
        ({"spare": [0, -1, 0, 0, 0, 0]}, "gap 2 are -1"),
        ({"spare": [0, 0, 0.5, 0, 0, "1"]}, "gap 3 are 0.5.*\n.*gap 6"),
        ({"spare": [10**9, 0, 0, 0, 0, 0]}, "over the limit of 1,000"),
        ({"variation": 10}, "write 0.1 for 10%"),
        ({"variation": float("nan")}, "not a finite number"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_wrong_launch_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        simulate(worked_example(), **options)


def test_typed_names_may_hold_commas_and_spaces():
    names = ["Desk", "Desk, tall", "Floor lamp"]
    instance = Instance([Task("1", dict.fromkeys(names, 1))], list(map(Model, names)), cycle_time=1)
    flow = simulate(mmulb.evaluate(instance, [["1"]]), "floor lamp,Desk, tall; Desk")
    assert flow.sequence == ("Floor lamp", "Desk, tall", "Desk")


def test_what_cannot_run_is_refused():
    with pytest.raises(InputError, match="one balance"):
        simulate(worked_example().instance)
    with pytest.raises(InputError, match="no demand"):
        simulate(chain([(1, 2)], [1, 0]), "AB")


def test_the_verdict_says_what_the_line_makes_and_what_it_takes():
    balance = chain([(5, 15), (15, 5), (15, 5)], [1, 1], time_unit="s")
    assert (
        verdict.verdict(simulate(balance))
        == "In one-piece flow this line makes 67% of the demand, or 240 pieces an hour."
    )
    assert verdict.verdict(simulate(balance), simulate(balance, spare=[0, 1])) == (
        "In one-piece flow this line makes 67% of the demand. "
        "With this sequence and 1 spare piece it makes 100%, or 360 pieces an hour."
    )
    assert verdict.percent(simulate(chain([10.001], [1]))) == "99.9%"
    assert needs_plan(balance.instance) and not needs_plan(chain([(1, 2)], [1, 0]).instance)

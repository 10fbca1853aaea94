"""Made-up lines on which a verdict or a recommendation is easy to get wrong."""

from collections import Counter
from pathlib import Path

import pytest

import mmulb
from mmulb.flow import verdict
from mmulb.flow.quick import quick_plan
from mmulb.saving.samples import load_sample

CASES = Path(__file__).with_name("cases")


@pytest.mark.parametrize(("operators", "output"), [(2, 0.55), (3, 0.81)])
def test_a_slower_cycle_time_does_not_become_the_demand(operators, output):
    result = mmulb.solve(load_sample("office-chair"), stations=operators, iterations=20)
    for subject in (result, result.recommended):
        best = mmulb.plan(subject, iterations=30).recommended
        assert best.balance.head_count == operators and not best.meets_demand
        assert best.output == pytest.approx(output, abs=0.025)
        assert "over the takt" in verdict.shortfall(best)


def test_a_line_that_never_had_a_cycle_time_gets_no_verdict():
    line = load_sample("office-chair").replace(cycle_time=None)
    plans = mmulb.plan(mmulb.solve(line, stations=3, iterations=20), variation=0.1, iterations=10)
    best = plans.recommended
    assert not best.has_demand and not best.meets_demand and 0.8 < best.output <= 1
    said = verdict.verdict(plans.usual, best), verdict.output_phrase(best), verdict.assumptions(best)
    assert all("a piece every" in text and "demand" not in text for text in said)


def test_a_neighbour_that_meets_the_demand_comes_before_another_operator():
    saved = mmulb.read_result(CASES / "sewing-recommended.json")
    assert not mmulb.plan(saved.recommended, iterations=50).recommended.meets_demand
    best = mmulb.plan(saved, iterations=200).recommended
    assert best.meets_demand and best.balance.head_count == saved.fewest_operators == 12


@pytest.mark.parametrize("extra_stations", [0, 2])
def test_a_wait_for_a_machine_takes_the_next_head_count(extra_stations):
    line = mmulb.read(CASES / "machine-never-meets.json")
    result = mmulb.solve(line, iterations=5, extra_stations=extra_stations)
    plans = mmulb.plan(result)
    assert result.recommended.head_count == 1 and plans.balance.head_count == 2
    assert plans.recommended.output == pytest.approx(8 / 7) and plans.choice.rated[0].output == 0.8
    assert plans.choice.place == (1 if extra_stations else None)
    assert "the best makes 80%" in plans.choice.reason and "waiting for a machine" in plans.choice.reason


def test_a_rare_light_model_does_not_hide_an_overload():
    today = mmulb.evaluate(mmulb.read(CASES / "rare-light.json"))
    short = mmulb.simulate(today, ["Std"] * 59 + ["Kit"], [1])
    assert short.real_cycle_time < today.instance.cycle
    for plan in (short, mmulb.plan(today, iterations=20).recommended):
        assert not plan.meets_demand and plan.output < 0.9905


def test_a_rare_heavy_model_is_launched_as_rarely_as_it_is_needed():
    best = quick_plan(mmulb.evaluate(mmulb.read(CASES / "rare-heavy.json")))
    assert Counter(best.sequence) == {"Std": 199, "Special": 1}
    assert best.meets_demand and best.output == pytest.approx(52 / 51.75)


def test_every_seed_finds_the_fewest_spare_pieces_of_a_small_line():
    balance = mmulb.read_result(CASES / "spare-not-fewest.json").recommended
    plans = [mmulb.plan(balance, seed=seed, iterations=30).recommended for seed in range(1, 21)]
    assert {(plan.spare_pieces, plan.meets_demand) for plan in plans} == {(2, True)}

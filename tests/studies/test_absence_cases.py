"""Absences that an earlier release answered wrongly. The lines are made up."""

from pathlib import Path

import pytest

from mmulb import NotFoundError, Rules, evaluate, generate, read_result, solve, study_absence
from mmulb.model.benches import fix_benches
from mmulb.saving.samples import load_sample
from tests.balances import greedy
from tests.lines import line

CASES = Path(__file__).parent / "cases"


@pytest.fixture(scope="module")
def chair():
    return solve(load_sample("office-chair"), iterations=30, threads=1).recommended


def test_the_demand_stays_what_it_is(chair):
    study = study_absence(chair, 2, iterations=40)
    assert max(cover.output for cover in study.options) == pytest.approx(0.82, abs=0.02)
    for cover in study.options:
        assert cover.balance.instance.demand_takt == chair.instance.cycle_time
        assert not cover.plan.meets_demand and cover.plan.output < 1.005 * cover.output


def test_a_second_absence_is_measured_against_the_same_demand(chair):
    first = study_absence(chair, 2, iterations=10).recommended
    second = study_absence(first.balance, 1, iterations=10).recommended
    assert second.output == chair.instance.cycle_time / second.balance.instance.cycle < 0.6


def test_an_equipment_limit_does_not_hide_a_way():
    study = study_absence(read_result(CASES / "absence-false-no-way.json").recommended, 2, iterations=60)
    fastest = study.options[-1].balance
    assert fastest.head_count == 5 and fastest.instance.cycle <= 50


def test_a_shared_station_slows_down_no_more_than_it_must():
    study = study_absence(read_result(CASES / "absence-shared-slow.json").recommended, 5, iterations=60)
    cycles = {len(cover.moves): cover.balance.instance.cycle for cover in study.options}
    assert cycles[0] <= 23.7 and min(cycle for moves, cycle in cycles.items() if moves <= 2) <= 12.6


def test_fixed_benches_stay_in_their_order(chair):
    start = evaluate(fix_benches(chair), chair.stations)
    assert {cover.balance.path for cover in study_absence(start, 3, iterations=10).options} == {chair.path}


def test_no_way_is_said_only_with_a_proof():
    tasks = [[str(task)] for task in range(1, 4)]
    start = evaluate(line([3, 3, 3], cycle_time=4, rules=Rules(apart=[["1", "2", "3"]])), tasks)
    with pytest.raises(NotFoundError, match="There is no way to do without Operator 2"):
        study_absence(start, 2, iterations=20)
    with pytest.raises(NotFoundError, match="though one may exist"):
        study_absence(start, 2, time_limit=1e-9)


def test_without_a_limit_the_same_question_gets_the_same_answer():
    start = greedy(generate(12, seed=3))
    assert study_absence(start, 1).options == study_absence(start, 1).options

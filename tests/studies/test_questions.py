"""Demand changes by so many percent, and an operator is away."""

import math
from itertools import takewhile

import pytest

from mmulb import InputError, NotFoundError, Rules, evaluate
from mmulb.saving.samples import load_sample
from mmulb.studies.absence import study_absence
from mmulb.studies.demand import study_demand
from mmulb.studies.wording import (
    absence_answer,
    growth_text,
    mix_findings,
    rebalancing_answer,
)
from tests.balances import greedy
from tests.brute_force import outcomes, tiny_line
from tests.lines import line

AT = {"1": 1, "2": 1, "3": 2, "4": 2, "5": 3, "6": 3}


def today(times=(5, 4, 3, 3, 4, 2), cycle_time=10, **fields):
    chain = [(task, task + 1) for task in range(1, 6)]
    return evaluate(line(times, chain, cycle_time, current_stations=AT, time_unit="s", **fields))


@pytest.mark.parametrize(
    ("percent", "cycle_time", "answer"),
    [
        (10, 9.0909, "No task has to move. The line holds with 3 operators."),
        (25, 8, "Move 1 task, and the line holds with 4 operators, 1 more than now."),
        (100, 5, "Move 3 tasks, and the line holds with 6 operators, 3 more than now."),
        (-20, 12.5, "Move 2 tasks, and the line holds with 2 operators, 1 fewer than now."),
    ],
)
def test_other_demand_is_met_with_few_moves(percent, cycle_time, answer):
    study = study_demand(today(layout="straight"), percent, iterations=10)
    assert study.after.instance.cycle_time == cycle_time and study.growth == pytest.approx(percent / 100)
    assert rebalancing_answer(study.before, study.recommended) == answer
    assert f" by {abs(percent)}%" in " ".join(mix_findings(study))


def test_a_lock_keeps_the_work_and_lets_a_station_open_before_it():
    study = study_demand(today(layout="straight"), 60, locked=[3], iterations=10)
    assert study.recommended.balance.stations[-1].tasks == ("5", "6")
    assert study.recommended.balance.labels[-1] == "3" and study.recommended.balance.head_count == 4


def test_a_task_that_grows_too_long_for_one_is_shared():
    study = study_demand(today((1, 8, 3, 3, 4, 2), rules=Rules(share_long_tasks=True)), 60, iterations=10)
    assert (study.overloaded, study.shortest_cycle_time) == ((1,), 9)
    assert rebalancing_answer(study.before, study.options[0]).endswith("4 operators, 1 more than now.")


@pytest.mark.parametrize("percent", [-100, math.nan, math.inf, "10"])
def test_a_change_that_is_no_percentage_is_refused(percent):
    with pytest.raises(InputError, match="must be a percentage above -100"):
        study_demand(today(), percent)


def test_growth_is_never_overstated():
    assert [growth_text(share, signed=True) for share in (0.2, 0.07699, -1 / 3, -1e-9)] == [
        *("+20%", "+7.6%", "-33.3%", "0%")
    ]
    assert growth_text(0.07601, is_bound=True) == "7.7%"


def test_the_others_take_over_and_the_output_that_remains_is_told():
    study = study_absence(today(layout="straight"), 2, iterations=10)
    [cover] = study.options
    assert ([move.task for move in cover.moves], cover.balance.labels) == (["3", "4"], ("1", "3"))
    assert absence_answer(study, cover) == (
        "Without Operator 2, move 2 tasks. With 2 operators, the mean loads fit a cycle time of 12 s. "
        "Real output: 83% of the demand without spare pieces (300 pieces an hour). "
        "The load of Operator 3 is 12, over the takt of 10. No sequence or spare piece makes up for that."
    )
    roomy = study_absence(today(cycle_time=12), 2, iterations=10)
    assert "Real output: 100% of the demand" in absence_answer(roomy, roomy.recommended)


@pytest.mark.parametrize("seed", range(20))
def test_no_way_to_hand_out_only_the_absent_operators_tasks_is_faster(seed):
    instance = tiny_line(seed, [(), ("peak_limit", "crossover_time")][seed % 2], most_tasks=5)
    start = evaluate(
        instance, [[task] for task in instance.order[:2]] + [instance.order[2:]] * (len(instance.order) > 2)
    )
    if len(start.stations) < 3:
        start = today(layout=instance.layout, cycle_time=5 + seed)
    cover = study_absence(start, 3, iterations=30).options[0]
    one, other = start.stations[0].tasks, start.stations[1].tasks
    fastest = min(
        needed
        for stations, _, needed, at in takewhile(lambda outcome: outcome[0] <= 2, outcomes(start.instance))
        if stations == 2 and sorted([{at[t] for t in one}, {at[t] for t in other}], key=min) == [{1}, {2}]
    )
    assert {move.task for move in cover.moves} == set(start.stations[2].tasks)
    assert cover.balance.instance.cycle == pytest.approx(max(fastest, start.instance.cycle), rel=0.01)


def test_on_a_real_line_each_further_move_gains_output_and_locks_hold():
    start = greedy(load_sample("office-chair"))
    study = study_absence(start, 2, locked=[1], iterations=30)
    assert {move.task for move in study.options[0].moves} == set(start.stations[1].tasks)
    assert [o.output for o in study.options] == sorted({o.output for o in study.options})
    for cover in study.options:
        assert cover.balance.feasible and cover.balance.head_count < start.head_count
        assert set(start.stations[0].tasks) in [set(station.tasks) for station in cover.balance.stations]


def test_one_of_two_who_share_a_task_is_away():
    start = today((1, 18, 5, 5, 5, 5), rules=Rules(share_long_tasks=True))
    study = study_absence(start, 1, iterations=20)
    assert (start.head_count, {cover.balance.head_count for cover in study.options}) == (4, {3})
    assert (study.options[0].moves, study.options[0].balance.instance.cycle) == ((), 19)
    assert study.options[-1].balance.instance.cycle < 18
    assert absence_answer(study, study.options[0]).startswith("Without one of Operator")


def test_an_operator_whom_nobody_can_replace_is_named():
    with pytest.raises(NotFoundError, match=r"without Operator 2: .* the rules keep the others"):
        study_absence(today(rules=Rules(apart=[["1", "3", "5"]])), 2, iterations=10)
    with pytest.raises(InputError, match="only one operator"):
        study_absence(evaluate(line([1], cycle_time=1), [["1"]]), 1)
    with pytest.raises(InputError, match="from 1 to 3"):
        study_absence(today(), 4)

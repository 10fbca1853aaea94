"""Options are chosen by what they really make, and the same question gets the same answer."""

from dataclasses import replace

import pytest

from mmulb import evaluate, rebalance, study_demand
from mmulb.saving.samples import load_sample
from mmulb.studies import rebalancing
from mmulb.studies.choosing import leanest, safer_loading
from mmulb.studies.rebalancing import Rebalanced
from mmulb.studies.wording import rebalancing_answer, station_changes
from tests.lines import line


def waiting_for_a_machine(machine_time=45):
    """One operator has a mean load of 35 at a takt of 40, but waits for the machine on every other piece."""
    plain = line([(0, 10), (30, 30)], [(1, 2)], 40, (1, 1), current_stations={"1": 1, "2": 1})
    return plain.replace(tasks=[replace(plain.tasks[0], machine_time=machine_time), plain.tasks[1]])


def test_an_operator_is_not_freed_if_the_rest_then_miss_the_demand():
    options = rebalance(evaluate(waiting_for_a_machine(), [["1"], ["2"]]), iterations=5)
    assert [(o.balance.head_count, o.plan.meets_demand) for o in options] == [(2, True), (1, False)]
    assert leanest(options) is options[0]
    assert "misses the demand" in rebalancing_answer(options[0].balance, options[1])


def test_a_fall_in_demand_frees_an_operator_only_once_the_other_keeps_up():
    start = evaluate(waiting_for_a_machine(), [["1"], ["2"]])
    studies = [study_demand(start, percent, iterations=5) for percent in (-2, -10)]
    assert [study.recommended.balance.head_count for study in studies] == [2, 1]


@pytest.mark.parametrize(("machine_time", "loading"), [(45, 80), (60, None), (5, None)])
def test_a_lower_loading_is_proposed_where_it_is_needed_and_the_machines_allow_it(machine_time, loading):
    assert safer_loading(Rebalanced(evaluate(waiting_for_a_machine(machine_time)), ()).plan) == loading


def test_the_same_question_gets_the_same_moves_whatever_the_clock_says(monkeypatch):
    effort = replace(rebalancing.EFFORT, usual_iterations=60, usual_mending_work=50_000, usual_seconds=1e-6)
    monkeypatch.setattr(rebalancing, "EFFORT", effort)
    today = evaluate(load_sample("espresso-machine"))
    first, *others = ([o.moves for o in study_demand(today, 10).options] for _ in range(3))
    assert len(first) > 3 and others == [first, first]


def test_an_answer_says_how_much_moves_on_the_floor():
    free = line([3, 3, 3, 3], cycle_time=9, layout="straight")
    before = evaluate(free, [["1", "2"], ["3", "4"]])
    assert "every task stays" in station_changes(before, evaluate(free, [["1"], ["2", "3", "4"]]))
    assert "1 task must be set up at" in station_changes(before, evaluate(free, [["2"], ["1", "3", "4"]]))

"""An instance is valid or refused, with every cause named."""

import math
import pickle
from decimal import Decimal

import numpy as np
import pytest

from mmulb import InputError, Instance, Model, Rules, Task
from tests.lines import jackson, line

ONE = [Model("A")]


def test_mean_times_are_weighted_by_demand():
    instance = line([(10, 20), (6, 0)], demands=(3, 1))
    assert instance.mean_times == {"1": 12.5, "2": 4.5}
    assert instance.total_time == 17


def test_a_model_left_out_skips_the_task():
    instance = Instance([Task("1", {"A": 4})], [Model("A"), Model("B")])
    assert instance.task("1").times == {"A": 4, "B": 0}


def test_numpy_and_decimal_numbers_are_taken():
    instance = Instance(
        [Task(1, {"A": np.float64(0.5)})], [Model("A", np.int64(2))], cycle_time=Decimal("1.5")
    )
    assert instance == line([0.5], cycle_time=1.5, demands=(2,))


def test_an_instance_is_frozen_hashable_and_survives_pickling():
    instance = jackson(rules=Rules(allowed_stations={1: [1]}))
    with pytest.raises(TypeError):
        instance.tasks[0].times["A"] = 1
    assert {instance: "found"}[pickle.loads(pickle.dumps(instance))] == "found"


def test_order_puts_predecessors_first_and_is_otherwise_as_listed():
    assert line([1] * 4, [(3, 1)]).order == ("2", "3", "1", "4")


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: line([1] * 4, [(1, 2), (2, 3), (3, 4), (4, 2)]), "loop: 2 -> 3 -> 4 -> 2"),
        (lambda: line([1], [(1, 1)]), "loop: 1 -> 1"),
        (lambda: line([1, 1], [(9, 2)]), "Task 2 has the unknown predecessor 9"),
        (lambda: Instance([Task("a", {}), Task("a", {})], ONE), "Duplicate task id a"),
        (lambda: Instance([Task(" ", {})], ONE), "has no id"),
        (lambda: Instance([Task("a", {"Z": 1})], ONE), "unknown model Z"),
        (lambda: Instance([Task("a", {"A": -2}, name="Drill")], ONE), r"a \(Drill\) is -2"),
        (lambda: line([math.nan]), "task 1 is nan, which is not a finite"),
        (lambda: line([math.inf]), "task 1 is inf, which is not a finite"),
        (lambda: line(["5"]), "not a number"),
        (lambda: line([(1, 1)], demands=(0, 0)), "no demand at all"),
        (lambda: line([1], demands=(-1,)), "demand for model A is -1"),
        (lambda: line([1], cycle_time=0), "cycle time is 0"),
        (lambda: line([1], layout="round"), "'u' or 'straight'"),
        (lambda: line([]), "no tasks"),
        (lambda: line([1] * 2001), "limit is 2,000"),
        (lambda: line([1], rules=Rules(together=[[1, 7]])), "'together' names the unknown task 7"),
        (lambda: line([1], rules=Rules(apart=[[1, 1]])), "two or more different tasks"),
        (lambda: line([1], rules=Rules(allowed_stations={1: [0]})), "whole number from 1"),
        (lambda: line([1], rules=Rules(allowed_stations={1: []})), "no station"),
        (lambda: line([1], rules=Rules(peak_limit=0)), "peak limit is 0"),
        (lambda: line([1], rules=Rules(crossover_time=-1)), "crossover time is -1"),
        (lambda: line([1], current_stations={1: 1.5}), "Today's station of task 1 is 1.5"),
    ],
)
def test_a_fault_is_named(make, words):
    with pytest.raises(InputError, match=words):
        make()


def test_all_faults_come_at_once_with_their_tasks():
    with pytest.raises(InputError) as raised:
        line([-1, 1, 1], [(8, 2), (3, 3)])
    assert [problem.task for problem in raised.value.problems] == [0, 1, 2]
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)

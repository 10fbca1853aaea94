"""Shared tasks, equipment and machines, by their definitions."""

import dataclasses
import math

import pytest

import mmulb
from mmulb import Balance, InfeasibleError, InputError, Rules, Station, Task
from mmulb.saving.documents import instance_from_document, instance_to_document
from tests.lines import line

SHARING = Rules(share_long_tasks=True)


def with_fields(instance, **by_task):
    tasks = [dataclasses.replace(task, **by_task.get(f"t{task.id}", {})) for task in instance.tasks]
    return instance.replace(tasks=tasks)


def fronts(instance, *stations):
    return Balance(instance, tuple(Station(tuple(tasks)) for tasks in stations))


def test_a_long_task_brings_operators_and_keeps_its_idle_time():
    balance = fronts(line([25, 4, 6], cycle_time=10, rules=SHARING), "12", "3")
    assert (balance.operators, balance.head_count, balance.loads) == ((3, 1), 4, (29, 6))
    assert balance.smoothness == pytest.approx(math.sqrt(3**2 / 2))
    assert balance.efficiency == 35 / 40
    assert balance.feasible
    assert (balance.name_of(1), balance.name_of(2)) == ("Operators 1–3", "Operator 4")


def test_a_shared_station_holds_exactly_its_operators_cycles():
    assert fronts(line([4, 1], cycle_time=2.5, rules=SHARING), "12").feasible
    [fault] = fronts(line([4, 2], cycle_time=2.5, rules=SHARING), "12").violations
    assert fault.message == "Operators 1–2 have a load of 3 each, over the cycle time of 2.5."


def test_a_task_of_whole_cycles_needs_no_further_operator():
    assert fronts(line([0.6], cycle_time=0.3, rules=SHARING), "1").operators == (2,)


def test_a_long_task_is_offered_for_sharing():
    with pytest.raises(InfeasibleError, match=r"that works is 25\. Or let operators share"):
        mmulb.solve(line([25, 4], cycle_time=10))


def test_equipment_is_counted_and_limited():
    cell = line([15, 1, 1, 1], cycle_time=10, rules=Rules(max_equipment=1, share_long_tasks=True))
    cell = with_fields(cell, t1={"equipment": "Press"}, t2={"equipment": "Saw"}, t3={"equipment": "Saw"})
    assert fronts(cell, "14", "23").feasible
    assert fronts(cell, "14", "23").equipment_needed == {"Press": 2, "Saw": 1}
    assert [(v.rule, v.stations) for v in fronts(cell, "12", "34").violations] == [("max_equipment", (1,))]


def test_a_machine_runs_only_for_the_models_that_use_it():
    cell = with_fields(line([(4, 0)], cycle_time=10, demands=(1, 1)), t1={"machine_time": 16})
    assert fronts(cell, "1").feasible
    assert fronts(cell, "1").loads == (2,)
    with pytest.raises(InfeasibleError, match=r"task 1 is a bottleneck.*allows a cycle time of 10, not 9"):
        mmulb.solve(cell.replace(cycle_time=9))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rules": Rules(max_equipment=0)}, "equipment limit is 0"),
        ({"rules": Rules(share_long_tasks="no")}, "must be true or false"),
        ({"tasks": [Task("1", {"A": 1}, machine_time=-1)]}, "machine time of task 1 is -1"),
        ({"rules": Rules(crossover_time=1e20)}, "crossover time is 1e\\+20"),
    ],
)
def test_a_wrong_value_is_named(change, message):
    with pytest.raises(InputError, match=message):
        line([1]).replace(**change)


def test_only_a_line_that_uses_the_additions_is_saved_in_version_2():
    plain = line([1, 2], current_stations={"1": 1, "2": 2}, station_labels={1: "OP10", 2: "Packing"})
    cell = with_fields(
        plain.replace(rules=Rules(max_equipment=2)), t1={"category": "Check", "deviation": 0.5}
    )
    for instance, version in ((plain, 1), (cell, 2), (plain.replace(rules=SHARING), 2)):
        document = instance_to_document(instance)
        assert document["version"] == version
        assert instance_from_document(document) == instance


def test_a_model_with_demand_and_no_work_is_doubted():
    assert line([(1, 0)], demands=(1, 0)).doubts == ()
    [doubt] = line([(1, 0)], demands=(1, 1)).doubts
    assert doubt.startswith("Model B has demand but no task times")

"""A balance follows its line: no edit moves a task that it did not name."""

import random
from dataclasses import replace

import pytest

import mmulb
from mmulb import Model, Rules, Station, Task, as_today, carry_over, evaluate
from mmulb.model.benches import fit_cell
from mmulb.model.references import renumbered_tasks
from mmulb.model.today import with_today_kept
from tests.balances import greedy, planned_sewing_line
from tests.lines import line

CHAIN = [(1, 2), (2, 3), (3, 4)]


def with_task(old, task, before=()):
    """`before` are the tasks that wait for the new one."""
    tasks = [replace(t, predecessors=[*t.predecessors, task.id]) if t.id in before else t for t in old.tasks]
    return old.replace(tasks=[*tasks, task])


def without_task(old, gone):
    tasks = [
        replace(t, predecessors=[p for p in t.predecessors if p != gone]) for t in old.tasks if t.id != gone
    ]
    return old.replace(
        tasks=tasks, current_stations={t: k for t, k in old.current_stations.items() if t != gone}
    )


def random_edit(old, dice, number):
    """The edited line, and the task that the edit adds or takes away."""
    task, other = dice.sample(old.tasks, 2)
    first, second = sorted((task.id, other.id), key=old.order.index)

    def changed(id, **fields):
        return old.replace(tasks=[replace(t, **fields) if t.id == id else t for t in old.tasks])

    times = {model.name: dice.randint(1, 3 * int(max(task.times.values())) + 1) for model in old.models}
    rules = Rules(
        share_long_tasks=dice.random() < 0.5,
        peak_limit=dice.choice([None, 1.1]),
        crossover_time=dice.randint(0, 3),
    )
    edits = [
        lambda: (changed(task.id, times=times), None),
        lambda: (changed(task.id, name="Another name", equipment="Press"), None),
        lambda: (changed(second, predecessors=[first]), None),
        lambda: (old.replace(tasks=dice.sample(old.tasks, len(old.tasks))), None),
        lambda: (old.replace(cycle_time=round(old.cycle * dice.uniform(0.5, 1.5), 1), rules=rules), None),
        lambda: (old.replace(models=[Model(m.name, dice.randint(1, 9)) for m in old.models]), None),
        lambda: (without_task(old, task.id), task.id),
        lambda: (with_task(old, Task(f"new {number}", times, [first]), [second]), f"new {number}"),
    ]
    return dice.choice(edits)()


def work_of(balance, *, but=None):
    """Each operator's head count and legs, in order from the entrance."""
    rows = zip(balance.names, balance.operators, balance.stations, strict=True)
    work = [
        (name, many, [[t for t in leg if t != but] for leg in (s.front, s.back)]) for name, many, s in rows
    ]
    return [row for row in work if any(row[2])]


@pytest.mark.parametrize("seed", range(40))
def test_no_edit_moves_a_task_that_it_did_not_name(seed):
    dice = random.Random(seed)
    balance = greedy(mmulb.generate(dice.randint(12, 25), models=dice.choice([1, 3]), seed=seed), seed)
    for number in range(8):
        edited, named = random_edit(balance.instance, dice, number)
        carried = carry_over(balance, edited)
        assert work_of(carried, but=named) == work_of(balance, but=named)
        assert carried.names == balance.names and carried.instance is edited
        balance = carried


@pytest.mark.parametrize("seed", range(20))
def test_no_edit_moves_a_task_of_todays_line_that_it_did_not_name(seed):
    dice = random.Random(seed)
    old = as_today(greedy(mmulb.generate(dice.randint(12, 25), models=2, seed=seed), seed))
    for number in range(8):
        edited, named = random_edit(old, dice, number)
        edited = with_today_kept(old, edited)
        assert work_of(evaluate(edited), but=named) == work_of(evaluate(old), but=named)
        old = edited


@pytest.mark.parametrize("seed", range(40))
def test_a_new_task_keeps_the_precedence_and_overloads_no_more_than_anywhere_else(seed):
    dice = random.Random(seed)
    balance = greedy(mmulb.generate(12, models=1, seed=seed), seed)
    old, (first, second) = balance.instance, sorted(dice.sample(range(12), 2))
    task = Task("new", {old.models[0].name: old.cycle // 3}, [balance.path[first]])
    carried = carry_over(balance, with_task(old, task, [balance.path[second]]))
    assert carried.new_tasks == ("new",) and {v.rule for v in carried.violations} <= {"cycle_time"}
    allowed = {balance.station_of[task] for task in balance.path[first : second + 1]}
    least = min(max(balance.loads[k - 1] + old.cycle // 3 - old.cycle, 0) for k in allowed)
    assert max(carried.loads[carried.station_of["new"] - 1] - old.cycle, 0) <= least


def test_a_new_task_keeps_the_rules_where_it_can():
    start = evaluate(line([1, 1, 3, 3], [], 9), [["1", "2"], ["3", "4"]])
    edited = with_task(start.instance, Task("5", {"A": 1}))
    assert carry_over(start, edited).station_of["5"] == 1
    for rules in (
        Rules(apart=[["1", "5"]]),
        Rules(together=[["3", "5"]]),
        Rules(allowed_stations={"5": [2]}),
    ):
        assert carry_over(start, edited.replace(rules=rules)).station_of["5"] == 2


def test_operators_stay_with_an_overload_or_with_nothing_to_do():
    start = evaluate(line([15, 5], [(1, 2)], 10, rules=Rules(share_long_tasks=True)), [["1"], ["2"]])
    slower = carry_over(start, start.instance.replace(cycle_time=6))
    assert slower.operators == (2, 1) and slower.overloaded == (1,)
    idle = carry_over(start, without_task(start.instance, "2"))
    assert idle.names == ("1–2", "3") and [v.rule for v in idle.violations] == ["empty"]


def test_a_renumbered_task_stays_where_it_is():
    old = line([1] * 4, CHAIN, 2)
    old = old.replace(tasks=[replace(task, name=f"Step {task.id}") for task in old.tasks])
    shifted = [
        Task(str(int(t.id) + 1), t.times, [str(int(p) + 1) for p in t.predecessors], t.name)
        for t in old.tasks
    ]
    new = old.replace(tasks=shifted)
    carried = carry_over(
        evaluate(old, [["1", "4"], ["2", "3"]]), new, renamed=renumbered_tasks(old.tasks, new.tasks)
    )
    assert carried.stations == (Station(["2"], ["5"]), Station(["3", "4"])) and not carried.new_tasks


def test_the_plan_is_kept_while_it_fits_the_places_and_the_mix():
    planned = planned_sewing_line()
    old = planned.instance
    assert carry_over(planned, old.replace(cycle_time=old.cycle - 5)).launch == planned.launch
    mixed = old.replace(models=[Model(m.name, 10 ** (2 * k)) for k, m in enumerate(old.models)])
    assert carry_over(planned, mixed).launch is None
    fewer_places = without_task(old.replace(rules=Rules()), planned.stations[0].back[0])
    assert carry_over(planned, fewer_places).launch is None


@pytest.mark.parametrize("seed", range(10))
def test_on_fixed_benches_a_new_task_goes_to_an_operator_beside_its_bench(seed):
    free = greedy(mmulb.generate(15, models=1, seed=seed), seed)
    start = carry_over(free, mmulb.fix_benches(free, walk_per_metre=0.9))
    old = start.instance
    tasks = [*old.tasks, Task("new", {old.models[0].name: 1}, [start.path[seed]])]
    carried = carry_over(start, old.replace(tasks=tasks, cell=fit_cell(old.cell, tasks)))
    assert carried.path == carried.instance.cell.order
    assert work_of(carried, but="new") == work_of(start)

"""Equipment that the plant has only once: every search keeps its tasks at one station."""

import json
from dataclasses import replace

import pytest

import mmulb
from mmulb import InfeasibleError, InputError, Rules, evaluate, solve
from mmulb.saving.link import from_link, to_link
from mmulb.saving.workbook import to_workbook
from mmulb.saving.write import to_json
from tests.lines import jackson, line

BOOTH = 'Test booth, "north"'


def with_booth(instance, users, **rules):
    tasks = [replace(task, equipment=BOOTH) if task.id in users else task for task in instance.tasks]
    return instance.replace(tasks=tasks, rules=Rules(single_equipment=[BOOTH], **rules))


LINE = with_booth(jackson(), ["2", "5", "7"])
TWO_BOOTHS = [["1", "2"], ["3", "6"], ["4", "5"], ["7", "8"], ["9", "10"], ["11"]]


def test_every_balance_needs_just_one():
    for result in (solve(LINE, iterations=50), solve(LINE, stations=4, iterations=50)):
        assert {balance.equipment_needed[BOOTH] for balance in result.balances} == {1}


def test_a_balance_that_needs_more_says_so_and_can_be_mended():
    broken = evaluate(LINE, TWO_BOOTHS)
    (violation,) = broken.violations
    assert (violation.rule, violation.tasks) == ("single_equipment", ("2", "5", "7"))
    assert violation.message.startswith(f"There is only one {BOOTH}, so")
    assert {option.balance.equipment_needed[BOOTH] for option in mmulb.rebalance(broken, iterations=50)} == {
        1
    }


def test_sharing_a_long_task_does_not_ask_for_a_second_one():
    shared = with_booth(line([25, 4, 4], cycle_time=10), ["1"], share_long_tasks=True)
    with pytest.raises(InfeasibleError, match=r"only one .* with task 1, it allows a cycle time of 25"):
        solve(shared, iterations=10)
    assert solve(shared, stations=5, iterations=10).instance.cycle_time == 25


def test_a_contradiction_names_the_equipment():
    with pytest.raises(InfeasibleError, match=r"apart: tasks 2, 7\n- single equipment: only one Test booth"):
        solve(with_booth(jackson(), ["2", "7"], apart=[["2", "7"]], peak_limit=2), iterations=10)


def test_the_papers_algorithms_refuse_it_by_name():
    with pytest.raises(InputError, match="cannot honour the rule 'single equipment'"):
        solve(LINE, algorithm="nsga2", iterations=2)


def test_a_kind_that_no_task_needs_is_doubted():
    (doubt,) = jackson(rules=Rules(single_equipment="Press")).doubts
    assert "names Press, which no task needs" in doubt


def test_it_is_saved_in_every_format():
    document = json.loads(to_json(LINE))
    assert (document["version"], document["rules"]) == (3, {"single_equipment": [BOOTH]})
    assert mmulb.read(to_json(LINE)) == mmulb.read(to_workbook(LINE)) == LINE
    assert from_link(to_link(LINE)).instance == LINE

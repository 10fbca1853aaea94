import dataclasses
import json
from pathlib import Path

import pytest

import mmulb
from mmulb.saving.plan_document import plans_from_document, plans_to_document
from tests.flow.small_lines import small_balance

SAVED = Path(__file__).with_name("saved")


def saved(version):
    return json.loads((SAVED / f"plan-{version}.json").read_bytes())


@pytest.mark.parametrize("version", [1, 2])
def test_a_saved_example_opens_as_it_was_saved(version):
    document = saved(version)
    plans = plans_from_document(document)
    assert document["version"] == version and plans.picked is plans[document["chosen"]]
    assert [plan.fixed_cycle_time for plan in plans] == [
        plan["real_cycle_time"] for plan in document["plans"]
    ]
    opened = mmulb.understand(SAVED / f"plan-{version}.json").balance
    assert (opened, opened.launch, opened.labels) == (
        plans.picked.balance,
        plans.picked.launch,
        plans[0].balance.labels,
    )


@pytest.mark.parametrize("variation", [0, 0.2])
def test_plans_come_back_whole(variation):
    balance = small_balance(4)
    balance = dataclasses.replace(balance, labels=[f"<b>{k}</b>" for k in range(len(balance.stations))])
    plans = mmulb.plan(balance, 2, move_tasks=True, variation=variation, iterations=20, seed=3)
    back = plans_from_document(json.loads(json.dumps(plans_to_document(plans))))
    assert back == plans and [plan.balance.labels for plan in back] == [plan.balance.labels for plan in plans]


def test_figures_are_not_taken_on_trust():
    document = saved(1)
    document["plans"][0] |= {"real_cycle_time": 1, "meets_demand": True}
    assert not plans_from_document(document)[0].meets_demand


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"spare": [1]}, "Saved plan 2: The line has 6 gaps"),
        ({"sequence": ["A"]}, "Saved plan 2: The sequence lacks B, C"),
        ({"sequence": None}, "'sequence' is missing"),
        ({"stations": []}, "no stations"),
    ],
)
def test_a_damaged_plan_is_named(change, message):
    document = saved(1)
    document["plans"][1] |= change
    with pytest.raises(mmulb.InputError, match=message):
        plans_from_document(document)

"""Every format carries a cell's fields, labels and plan, and whatever is saved opens again."""

import json
import random
from dataclasses import replace
from pathlib import Path

import pytest

import mmulb
from mmulb import InputError, Instance, Model, Task
from mmulb.model.balance import Launch
from mmulb.model.parts import TASK_FIELDS
from mmulb.opening import understand
from mmulb.saving import packing
from mmulb.saving.documents import balance_from_document, balance_to_document
from mmulb.saving.link import from_link, to_link
from mmulb.saving.samples import load_sample
from mmulb.saving.scenarios import read_scenarios, to_scenario_file
from mmulb.saving.workbook import to_workbook
from mmulb.saving.write import to_json
from tests.balances import greedy, planned_sewing_line, result_of
from tests.lines import jackson
from tests.saving.test_workbook import after_edit, opened

HERE = Path(__file__).parent
PLANNED = planned_sewing_line()
FORMATS = {
    "saved/result-2.json": (to_json, lambda content: mmulb.read_result(content).recommended),
    "written/version-2.xlsx": (to_workbook, lambda content: mmulb.read_result(content).recommended),
    "written/version-2-link.txt": (
        lambda b: to_link(b).encode(),
        lambda text: from_link(text.decode()).balance,
    ),
    "saved/scenarios-2.json": (lambda b: to_scenario_file({"Now": b}), lambda c: read_scenarios(c)["Now"]),
}


def whole(balance):
    return balance, balance.labels, balance.launch


@pytest.mark.parametrize("example", FORMATS)
def test_a_planned_cell_comes_back_whole_from_a_new_file_and_from_the_saved_example(example):
    save, reopen = FORMATS[example]
    assert whole(reopen(save(PLANNED))) == whole(reopen((HERE / example).read_bytes())) == whole(PLANNED)


def test_the_sample_uses_every_addition():
    line = mmulb.read(HERE / "saved/instance-2.json")
    assert line == PLANNED.instance
    assert line.task_fields == tuple(field for field in TASK_FIELDS if field.since == 2)
    assert (line.rules.max_equipment, PLANNED.head_count - len(PLANNED.stations)) == (2, 2)


def versions(balance):
    return [
        json.loads(to_json(balance.instance))["version"],
        json.loads(to_json(balance))["version"],
        json.loads(to_scenario_file({"Now": balance}))["version"],
        opened(to_workbook(balance))["mmulb"]["B1"].value,
        int(to_link(balance).removeprefix("?line=")[0]),
    ]


def test_only_a_line_with_additions_gets_the_new_version():
    plain = greedy(jackson(current_stations={"1": 1}, station_labels={1: "OP10"}))
    plain = replace(plain, launch=Launch(("A",), (0,) * (len(plain.places) - 1)))
    assert (versions(plain), versions(PLANNED)) == ([1] * 5, [2] * 5)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"labels": ["OP10"]}, "1 labels for 11 stations"),
        ({"stations": []}, "no stations"),
        ({"launch": {"sequence": ["Vest"], "spare": []}}, "names 'Vest'"),
        ({"launch": {"sequence": [], "spare": []}}, "sequence is empty"),
        ({"launch": {"sequence": ["Plain"], "spare": [1]}}, "has 11 gaps"),
        ({"launch": {"sequence": ["Plain"], "spare": [-1] * 11}}, "whole number from 0 up"),
    ],
)
def test_a_damaged_balance_names_its_fault(change, message):
    with pytest.raises(InputError, match=message):
        balance_from_document(PLANNED.instance, balance_to_document(PLANNED) | change)


def test_a_plan_for_another_mix_is_left_out_so_that_the_file_opens():
    stale = replace(PLANNED, launch=PLANNED.launch._replace(sequence=("Plain",)))
    assert whole(from_link(to_link(stale)).balance) == (PLANNED, PLANNED.labels, None)


def test_a_planner_adds_a_field_and_a_rule_to_any_workbook():
    def change(book):
        book["Line"].append(["Share long tasks", "Yes"])

    reading = after_edit(load_sample("office-chair"), change, Tasks_H1="Machine time", Tasks_H2="12 s")
    assert (reading.instance.task("1").machine_time, reading.instance.rules.share_long_tasks) == (12, True)
    assert reading.warnings == ()


def test_todays_stations_are_edited_by_their_labels():
    assert after_edit(PLANNED.instance, Tasks_D2="OP20").instance.current_stations["1"] == 2
    assert "not a label on the sheet 'Labels'" in after_edit(PLANNED.instance, Tasks_D2="OP5").problems[0]


def test_a_plan_outlasts_a_new_name_but_not_a_new_mix():
    assert after_edit(PLANNED, Tasks_B2="Open bundle").result.recommended.launch == PLANNED.launch
    reading = after_edit(PLANNED, Models_B2=300)
    assert (reading.result.recommended.launch, reading.result.recommended.labels) == (None, PLANNED.labels)
    assert "launch sequence is dropped" in reading.warnings[0]


def wide_line():
    rng, models = random.Random(1), [Model(f"{'A very long name ' * 6}{number}") for number in range(10)]
    tasks = [Task(f"{'Long id ' * 5}{k}", {m.name: rng.randint(1, 9) for m in models}) for k in range(60)]
    return Instance(tasks, models, cycle_time=40)


@pytest.mark.parametrize(("limit", "is_packed"), [(40_000, False), (8_000, True)])
def test_a_document_past_the_limit_is_shortened_and_opens_again(limit, is_packed, monkeypatch):
    monkeypatch.setattr(packing, "MOST_BYTES", limit)
    result = replace(result_of(wide_line()), front_proven=True)
    content = to_json(result, chosen=1)
    reading = understand(content)
    assert (len(content) <= limit, b'"packed"' in content, json.loads(content)["version"]) == (
        True,
        is_packed,
        2,
    )
    assert (reading.result, reading.chosen, reading.warnings) == (result, 1, ())
    turned = greedy(result.instance.replace(models=result.instance.models[::-1]))
    scenarios = {"One": result.recommended, "Other": turned}
    assert read_scenarios(to_scenario_file(scenarios)) == scenarios
    assert mmulb.read(to_json(result.instance)) == result.instance


def test_what_could_not_be_opened_again_is_not_saved(monkeypatch):
    monkeypatch.setattr(packing, "MOST_BYTES", 300)
    with pytest.raises(InputError, match="Not saved"):
        to_json(wide_line())


def test_a_damaged_packed_document_is_refused():
    document = {"format": "mmulb-result", "version": 2, "packed": "abcd"}
    assert "'packed' is damaged" in understand(json.dumps(document).encode()).problems[0]

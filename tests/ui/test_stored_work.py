"""A workspace's way into the browser's storage and back, without a browser."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from mmulb import InputError, Rules, evaluate, solve
from mmulb.model.balance import Launch
from mmulb.saving import work as stored_form
from mmulb.saving.samples import SAMPLES, load_sample
from mmulb.ui.common.state import Workspace
from mmulb.ui.storage.snapshot import Recorder, workspace_of
from tests.lines import jackson, line

EXAMPLE = Path(__file__).parents[1] / "saving" / "saved" / "work-1.json"


@pytest.fixture(scope="module")
def result():
    return solve(jackson(name="Jackson"), iterations=2)


def busy_workspace(result):
    work = Workspace(result.instance, "From jackson.csv")
    work.keep(result, "first", notes=["A note."])
    start = result.balances[1]
    moved = replace(evaluate(work.instance, [range(1, 7), range(7, 12)]), labels=("OP10", "Packing"))
    work.edits, work.edit_place, work.selected = [start, moved, replace(moved, labels=("A", "B"))], 1, moved
    sequence = (work.instance.models[0].name,)
    work.planned = replace(start, launch=Launch(sequence, (1,) * (len(start.places) - 1), 0.1))
    work.locks = {frozenset({"1", "2"})}
    work.scenarios = {"Slower": evaluate(jackson(50), [range(1, 12)]), "Planned": work.planned}
    work.edit_table("tasks", [{**work.draft.tasks[0], "model-0": "slow"}, *work.draft.tasks[1:]])
    work.edit(rules=Rules(apart=[["1", "3"]], allowed_stations={"2": [1]}, peak_limit=-1))
    return work


def stored(work):
    return json.loads(json.dumps(Recorder().follow(work))) | {"key": "k"}


def test_everything_comes_back(result):
    work = busy_workspace(result)
    back = workspace_of(stored(work))
    for name in ("instance", "origin", "problems", "edits", "edit_place", "locks", "scenarios"):
        assert getattr(back, name) == getattr(work, name)
    assert (back.draft.tasks, back.draft.rules) == (work.draft.tasks, work.draft.rules)
    assert back.run.result == result and not back.is_outdated(back.run)
    assert back.selected is back.edits[1] and back.edits[0] is back.run.result.balances[1]
    assert [edit.labels for edit in back.edits] == [(), ("OP10", "Packing"), ("A", "B")]
    assert back.with_plan(back.edits[0]).launch == back.scenarios["Planned"].launch == work.planned.launch


def test_the_saved_example_opens():
    work = workspace_of(json.loads(EXAMPLE.read_bytes()))
    assert (work.instance, work.origin) == (jackson(name="Jackson"), "From jackson.csv")
    assert work.draft.tasks[0]["model-0"] == "slow" and "row 1" in work.problems[0]
    assert work.draft.rules == Rules(apart=[["1", "3"]], allowed_stations={"2": [1]}, peak_limit=-1)
    assert work.run.result.fewest_stations == 5 and work.run.result.stations_proven
    assert work.selected is work.edits[1] and work.selected.labels == ("OP10", "Packing")
    assert (work.planned.launch.variation, work.locks) == (0.1, {frozenset({"1", "2"})})
    assert {name: b.instance.cycle_time for name, b in work.scenarios.items()} == {
        "Slower": 50,
        "Planned": 10,
    }


@pytest.mark.parametrize("sample", SAMPLES)
def test_each_sample_comes_back_with_todays_line_as_today(sample):
    work = Workspace(load_sample(sample))
    work.selected = work.today(work.instance)
    back = workspace_of(stored(work))
    assert back.instance == work.instance and back.selected is back.today(back.instance)


def test_the_work_holds_without_its_front(result):
    record = stored(busy_workspace(result))
    record["work"]["run"] = None
    back = workspace_of(record)
    assert back.run is None and back.selected is back.edits[1]


def test_nothing_is_sent_until_something_changes():
    work, recorder = Workspace(jackson()), Recorder()
    recorder.begin_at(work)
    assert work.draft and recorder.follow(work) is None
    work.edit(cycle_time=11)
    first = recorder.follow(work)
    assert recorder.follow(work) is first
    work.scenarios["One"] = evaluate(work.instance, [range(1, 12)])
    assert recorder.follow(work)["stamp"] != first["stamp"]


def test_a_move_packs_only_the_new_balance(result, monkeypatch):
    work, recorder, packed = busy_workspace(result), Recorder(), []
    recorder.follow(work)
    monkeypatch.setattr(stored_form, "_pack", lambda part: packed.append(part) or "")
    work.select(evaluate(work.instance, [range(1, 12)]))
    recorder.follow(work)
    assert [list(part) for part in packed] == [["stations"]]


def test_another_line_gets_another_record_and_going_back_returns_to_the_first(result):
    work = busy_workspace(result)
    first, edits = work.line_id, work.edits
    work.load(line([1, 2]))
    assert work.line_id != first and not work.edits and len(work.scenarios) == 2
    work.go_back()
    assert (work.line_id, work.edits) == (first, edits)


def places(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("junk", [None, "x", 99, [[]], stored_form._pack([])])
def test_any_damage_is_refused_in_words_or_does_no_harm(junk):
    refused = 0
    for *path, last in list(places(json.loads(EXAMPLE.read_bytes())))[1:]:
        record = holder = json.loads(EXAMPLE.read_bytes())
        for key in path:
            holder = holder[key]
        holder[last] = junk
        try:
            assert workspace_of(record).instance.tasks == jackson().tasks
        except InputError:
            refused += 1
    assert refused > 20


def test_a_newer_version_is_named():
    record = json.loads(EXAMPLE.read_bytes())
    record["work"]["version"] += 1
    with pytest.raises(InputError, match="newer mmulb"):
        workspace_of(record)

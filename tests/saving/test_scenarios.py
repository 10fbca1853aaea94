import json
from pathlib import Path

import pytest
from hypothesis import given, settings

from mmulb import InputError, evaluate
from mmulb.saving.scenarios import read_scenarios, to_scenario_file, write_scenarios
from mmulb.saving.write import to_json
from tests.awkward import lines, texts
from tests.lines import jackson

SAVED = Path(__file__).parent / "saved" / "scenarios-1.json"


def test_a_file_saved_in_version_1_opens():
    scenarios = read_scenarios(SAVED)
    facts = {name: (len(b.stations), b.instance.cycle_time, b.feasible) for name, b in scenarios.items()}
    assert facts == {"Today": (7, 120, False), "Rebalanced": (6, 120, True), "More Pro": (6, 100, False)}
    assert [model.demand for model in scenarios["More Pro"].instance.models] == [120, 60, 60]
    assert scenarios["Today"].station_of == evaluate(scenarios["Today"].instance).station_of
    for saved in json.loads(SAVED.read_bytes())["scenarios"]:
        opened = scenarios[saved["name"]].stations
        assert [{"front": list(s.front), "back": list(s.back)} for s in opened] == saved["stations"]


@settings(derandomize=True, max_examples=40, deadline=None)
@given(lines(), texts)
def test_any_scenarios_come_back_whole_and_in_order(instance, name):
    scenarios = {
        name + "!": evaluate(instance, [[task] for task in instance.order]),
        name: evaluate(instance.replace(cycle_time=1), [instance.order]),
    }
    content = to_scenario_file(scenarios)
    assert list(read_scenarios(content).items()) == list(scenarios.items())
    assert len(json.loads(content)["task_tables"]) == 1


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: d.update(version=99), "newer mmulb"),
        (lambda d: d.update(scenarios=[]), "from 1 to 30 scenarios"),
        (lambda d: d["scenarios"][1].update(name="Today"), "Two scenarios are named 'Today'"),
        (lambda d: d["scenarios"][1].update(task_table=5), "'Rebalanced': Its task table"),
        (lambda d: d["scenarios"][1]["stations"].pop(), "'Rebalanced': These tasks have no station"),
        (lambda d: d["scenarios"][0]["instance"].update(cycle_time=None), "no cycle time"),
    ],
)
def test_a_damaged_file_is_refused_with_the_place(spoil, message):
    document = json.loads(SAVED.read_bytes())
    spoil(document)
    with pytest.raises(InputError, match=message):
        read_scenarios(json.dumps(document).encode())


@pytest.mark.parametrize("content", [b"", b"Task,Time\n1,2", b"PK\x03\x04\x00", to_json(jackson())])
def test_other_files_are_refused(content):
    with pytest.raises(InputError, match="not a file of scenarios"):
        read_scenarios(content)


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match="Cannot write"):
        write_scenarios(read_scenarios(SAVED), tmp_path / "none" / "scenarios.json")

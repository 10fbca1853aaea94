"""A task's note survives every format, and only a line that has one needs format version 3."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import mmulb
from mmulb.saving.link import from_link, to_link
from mmulb.saving.scenarios import read_scenarios, to_scenario_file
from mmulb.saving.write import to_file
from mmulb.ui.common.unfinished_line import Draft
from tests.balances import greedy
from tests.lines import jackson
from tests.saving.test_workbook import after_edit

NOTE = "Wear gloves.\n=Torque <4 Nm>, then check; twice"


def with_note(line):
    return line.replace(tasks=[replace(line.tasks[0], note=NOTE), *line.tasks[1:]])


@pytest.mark.parametrize("suffix", ["json", "xlsx", "csv"])
def test_a_note_comes_back_from_a_file(suffix, tmp_path):
    path = tmp_path / f"line.{suffix}"
    mmulb.write(with_note(jackson()), path)
    assert [task.note for task in mmulb.read(path).tasks] == [NOTE] + [""] * 10


def test_a_note_comes_back_from_a_link_a_scenario_and_the_table_in_the_app():
    line = with_note(jackson())
    assert from_link(to_link(line)).instance == line
    assert read_scenarios(to_scenario_file({"Now": greedy(line)}))["Now"].instance == line
    assert Draft.of(line).to_instance().task("1").note == NOTE


def test_only_a_line_with_a_note_needs_the_third_version():
    versions = [
        json.loads(to_file(line, "line.json"))["version"] for line in (jackson(), with_note(jackson()))
    ]
    assert versions == [1, 3]


def test_the_saved_example_keeps_its_note():
    assert mmulb.read(Path(__file__).parent / "saved/instance-3-note.json").task("1").note == NOTE


def test_a_planner_adds_notes_to_a_saved_workbook():
    assert after_edit(jackson(), Tasks_F1="Note", Tasks_F2="Hot part").instance.task("1").note == "Hot part"

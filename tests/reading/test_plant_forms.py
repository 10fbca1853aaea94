"""The example files in plant_forms/: made-up tables in the shapes that plants keep."""

import json
from pathlib import Path

import pytest

from mmulb.opening import understand

FORMS = Path(__file__).parent / "plant_forms"
CASES = json.loads((FORMS / "reference.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=[case["file"] for case in CASES])
def test_a_plant_form_gives_the_expected_line_or_names_its_fault(case):
    columns = dict(option.split("=") for option in case.get("options", [])[1::2])
    reading = understand(FORMS / case["file"], columns=columns)
    if "error_names" in case:
        assert [word for word in case["error_names"] if word not in "\n".join(reading.problems)] == []
        return
    line = reading.require_instance()
    assert [[task.times[m.name] for m in line.models] for task in line.tasks] == list(case["times"].values())
    expected = dict(zip(line.index, case["times"], strict=True))
    assert {(expected[a], expected[b]) for a, b in line.arcs} == set(map(tuple, case["arcs"]))
    assert "label" not in case or case["label"] in [task.name for task in line.tasks]

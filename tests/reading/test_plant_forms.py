"""Made-up tables in the shapes that plants keep, and in those of routings and other exports."""

import json
from pathlib import Path

import pytest

from mmulb.opening import understand

HERE = Path(__file__).parent
CASES = [
    case | {"path": HERE / folder / case["file"]}
    for folder in ("plant_forms", "field_forms")
    for case in json.loads((HERE / folder / "reference.json").read_text(encoding="utf-8"))
]


def options_of(words):
    """The options of `understand` for those of the command line."""
    options, words = {}, iter(words)
    for flag in words:
        name = flag.removeprefix("--").replace("-", "_")
        if name == "column":
            column, _, role = next(words).rpartition("=")
            options.setdefault("columns", {})[column] = role
        elif name in ("keep_row", "skip_row"):
            options.setdefault(f"{name}s", []).append(int(next(words)))
        else:
            options[name] = (
                True if name == "in_order" else int(next(words)) if name == "header_row" else next(words)
            )
    return options


@pytest.mark.parametrize("case", CASES, ids=[case["file"] for case in CASES])
def test_a_form_gives_the_expected_line_or_names_its_fault(case):
    check(case, understand(case["path"], **options_of(case.get("options", []))))


def check(case, reading):
    if "error_names" in case:
        assert [word for word in case["error_names"] if word not in "\n".join(reading.problems)] == []
        return
    line = reading.require_instance()
    assert [[task.times[m.name] for m in line.models] for task in line.tasks] == list(case["times"].values())
    expected = dict(zip(line.index, case["times"], strict=True))
    assert {(expected[a], expected[b]) for a, b in line.arcs} == set(map(tuple, case["arcs"]))
    assert "label" not in case or case["label"] in [task.name for task in line.tasks]

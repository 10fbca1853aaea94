"""Each example of an export can be mapped by a few clicks on its preview."""

import pytest

from mmulb.opening import understand
from mmulb.ui.instance.mapping import after_click
from tests.reading.test_plant_forms import CASES, check

# The header row, the column of tasks, those of the times, and that of the links.
CLICKS = {
    "routing-setup-and-run.csv": (1, 2, [4], None),
    "bulletin-with-targets.csv": (1, 2, [3], None),
    "named-time-keeps-guesses.csv": (1, 1, [2], None),
    "routings-by-item.csv": (1, 2, [4], None),
    "links-from-start.xlsx": (1, 2, [4], 3),
    "variants-by-key.json": (1, 1, [3], None),
    "readings-list.json": (1, 1, [4], 5),
    "two-halves-zh.md": (1, 2, [4], 3),
    "video-stamps.csv": (1, 1, [2, 3], None),
    "running-sum-ru.xlsx": (1, 2, [3, 4], None),
    "capacity-sheet.csv": (1, 1, [3], None),
    "task-called-label.csv": (1, 1, [2, 3, 4], None),
    "nested-operations.json": (1, 1, [2], None),
    "list-became-huge-number.xlsx": (1, 1, [2], 3),
    "step-names-lost.csv": (1, 3, [4], 5),
    "routing-parent-row.csv": (1, 1, [4], None),
    "takt-row-under-stations.xlsx": (1, 1, [3, 4, 5], None),
    "bare-times.txt": (0, None, [1], None),
    "spare-rows-poste.xlsx": (1, 1, [5], 3),
}


def mapped(source, header, task, times, links):
    marks = [("task", task), *(("time", column) for column in times), ("predecessors", links)]
    clicks = [{"what": "header", "row": header}, *({"what": w, "column": c} for w, c in marks if c)]
    reading, given = understand(source), {}
    for click in clicks:
        assert reading.cells
        given |= after_click(click, reading, given)
        reading = understand(source, **given)
    return reading


@pytest.mark.parametrize(
    "case", [c for c in CASES if c["path"].parent.name == "field_forms"], ids=lambda c: c["file"]
)
def test_an_export_is_mapped_by_hand(case):
    check(case, mapped(case["path"], *CLICKS[case["file"]]))


def test_a_second_click_takes_a_column_back():
    content = b"Task,Desk,Floor,Wall\nCut,4,5,6\nBend,7,8,9"
    assert [model.name for model in mapped(content, 1, 1, [2, 3, 4, 3], None).instance.models] == [
        "Desk",
        "Wall",
    ]

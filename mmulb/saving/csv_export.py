"""CSV that a spreadsheet opens as text and numbers, never as formulas."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable
from numbers import Number
from typing import TYPE_CHECKING, Any

from mmulb.saving.summary import with_unit

if TYPE_CHECKING:
    import pandas as pd

    from mmulb.model.instance import Instance

# The start of a cell, also where a spreadsheet that splits at semicolons, tabs or lines would start one.
_FORMULA = re.compile(r"^(?=\s*[-=+@＝＋－＠])|(?<=[;\t\r\n])(?=[-=+@])")


def to_csv(frame: pd.DataFrame) -> bytes:
    """Any data frame as CSV. Its index is included if that has a name."""
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    headers = [
        " ".join(map(str, name)).strip() if isinstance(name, tuple) else name for name in frame.columns
    ]
    cells = frame.astype(object).where(frame.notna(), None)
    return rows_to_csv([headers, *cells.to_numpy().tolist()])


def rows_to_csv(rows: Iterable[Iterable[Any]]) -> bytes:
    """Text that would start a formula gets an apostrophe in front. Excel needs the mark to see UTF-8."""
    out = io.StringIO()
    csv.writer(out).writerows(map(_cell, row) for row in rows)
    return out.getvalue().encode("utf-8-sig", errors="replace")


def _cell(value: Any) -> Any:
    return value if value is None or isinstance(value, Number) else _FORMULA.sub("'", str(value))


def task_rows(instance: Instance) -> list[list[Any]]:
    """The line as a planner's table: headers, a row of demand, and the tasks."""
    models, today = [model.name for model in instance.models], instance.current_stations
    rows: list[list[Any]] = [
        [
            "Task",
            "Name",
            *(with_unit(model, instance) for model in models),
            "Predecessors",
            "Current station",
        ],
        ["Demand", "", *(model.demand for model in instance.models), "", ""],
    ]
    for task in instance.tasks:
        times = [task.times[model] for model in models]
        rows.append([task.id, task.name, *times, ", ".join(task.predecessors), today.get(task.id)])
    return rows if today else [row[:-1] for row in rows]

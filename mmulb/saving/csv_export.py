"""CSV that a spreadsheet opens as text and numbers, never as formulas."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterable
from numbers import Number
from typing import TYPE_CHECKING, Any

from mmulb.reading.sheet import Sheet, trim
from mmulb.saving import csv_benches, csv_table, csv_today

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
    """The line as a planner's table: headers, a row of demand, and the tasks. It reads back as it is."""
    models, unit = [model.name for model in instance.models], instance.time_unit
    optional = _optional_columns(instance)
    headers = [*csv_table.FIRST_HEADERS, *(_header(model, unit) for model in models), csv_table.LINKS_HEADER]
    demand = [
        csv_table.DEMAND_LABEL,
        "",
        *(model.demand for model in instance.models),
        "",
        *[""] * len(optional),
    ]
    joint = "\n" if any("," in task for task in instance.index) else ", "
    rows = [
        [task.id, task.name, *(task.times[model] for model in models), joint.join(task.predecessors), *cells]
        for task, *cells in zip(instance.tasks, *optional.values(), strict=True)
    ]
    headers += optional
    if not _reads_back([headers, demand, *rows], models, unit):
        demand[1] = csv_table.spelt_out(models, unit)
    version = max((field.since for field in instance.task_fields), default=1)
    if instance.current_work or instance.current_operators or instance.cell:
        version = 3
    if version > 1:
        rows.insert(0, [*csv_table.version_row(version, len(models)), *[""] * len(optional)])
    return [headers, demand, *rows]


def _optional_columns(instance: Instance) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    for field in instance.task_fields:
        header = _header(field.label, instance.time_unit if field.kind == "time" else "")
        columns[header] = [getattr(task, field.name) or None for task in instance.tasks]
    today = [instance.current_stations.get(task.id) for task in instance.tasks]
    if instance.current_stations:
        columns[csv_table.STATION_HEADER] = today
    if instance.station_labels:
        columns[csv_table.LABEL_HEADER] = [instance.station_labels.get(station or 0) for station in today]
    return columns | csv_today.today_columns(instance) | csv_benches.bench_columns(instance)


def _header(title: str, unit: str) -> str:
    """On one line, and without what reading would strip."""
    text = unicodedata.normalize("NFC", f"{title} ({unit})" if unit else title)
    return trim("".join(letter if letter.isprintable() else " " for letter in text)).lstrip("'") or "Model"


def _reads_back(rows: list[list[Any]], models: list[str], unit: str) -> bool:
    found = csv_table.own_roles(
        Sheet(rows=[["" if cell is None else str(cell) for cell in row] for row in rows])
    )
    has_guard = any(";'" in name for name in models)  # reading may take it for a formula's guard
    return (
        found is not None
        and not has_guard
        and (list(found.models.values()), found.own_unit) == (models, unit)
    )

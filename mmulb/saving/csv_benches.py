"""A line's benches as columns of the table that we save as CSV."""

from collections.abc import Mapping, Sequence
from typing import Any

from mmulb.errors import InputError
from mmulb.model.benches import fit_cell
from mmulb.model.cell import Bench, Cell
from mmulb.model.instance import Instance
from mmulb.reading import sheet
from mmulb.reading.tables.values import whole

BENCH, STEP, NAME, WIDTH = "Bench", "Step on bench", "Bench name", "Bench width (m)"
# These hold for the whole cell. Every row has them, so that deleting a row loses nothing.
_MEASURES = {"Walk per metre": "walk_per_metre", "Aisle (m)": "aisle", "Bend (m)": "bend"}
HEADERS = (BENCH, STEP, NAME, WIDTH, *_MEASURES)


def bench_columns(line: Instance) -> dict[str, list[Any]]:
    """The cells under each header that the line needs, one for each task."""
    if (cell := line.cell) is None:
        return {}
    rows = {}
    for number, bench in enumerate(cell.benches, 1):
        for step, task in enumerate(bench.tasks, 1):
            measures = [getattr(cell, name) for name in _MEASURES.values()]
            rows[task] = [number, step, bench.name or None, bench.width, *measures]
    columns = {header: [rows[task][k] for task in line.index] for k, header in enumerate(HEADERS)}
    return {header: cells for header, cells in columns.items() if any(one is not None for one in cells)}


def with_bench_columns(
    line: Instance, headers: Sequence[str], rows: Mapping[str, Sequence[sheet.Cell]]
) -> Instance:
    """The line with what those columns say. `rows` has each task's cells. One with no bench gets one."""
    members: dict[float, list[_Row]] = {}
    for task, cells in rows.items():
        row = _Row(task, dict(zip(headers, map(sheet.text_of, cells), strict=False)))
        if (number := row.number(BENCH)) is not None:
            members.setdefault(number, []).append(row)
    if not members:
        return line
    benches = [
        Bench(
            [row.task for row in sorted(group, key=lambda row: row.number(STEP) or 0)],
            _first_number(group, WIDTH),
            next(filter(None, (row.texts.get(NAME) for row in group)), ""),
        )
        for _, group in sorted(members.items())
    ]
    placed = [row for group in members.values() for row in group]
    cell = Cell(benches, **{name: _first_number(placed, header) for header, name in _MEASURES.items()})
    return line.replace(cell=cell if len(placed) == len(line.tasks) else fit_cell(cell, line.tasks))


class _Row:
    """One task's texts by their headers."""

    def __init__(self, task: str, texts: Mapping[str, str]) -> None:
        self.task, self.texts = task, texts

    def number(self, header: str) -> Any:
        """None for a blank. A spreadsheet may have saved it with a decimal comma."""
        text = self.texts.get(header, "")
        try:
            return whole(float(text.replace(",", "."))) if text else None
        except (ValueError, OverflowError):
            message = f"The column {header!r} has {text!r} for task {self.task}, but needs a number."
            raise InputError(message) from None


def _first_number(rows: Sequence[_Row], header: str) -> Any:
    return next((number for row in rows if (number := row.number(header)) is not None), None)

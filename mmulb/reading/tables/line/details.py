"""Each task's optional fields, such as its equipment. A cell that cannot be used gets a warning."""

import statistics
from collections import Counter
from collections.abc import Sequence
from typing import Any

from mmulb.model.fields import Field
from mmulb.model.parts import TASK_FIELDS
from mmulb.reading.sheet import Cell, text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.log import Log, quoted
from mmulb.reading.tables.rows.task_rows import TaskRow
from mmulb.reading.tables.values import choose_decimal, convert, is_error, is_nothing, read_amount, whole
from mmulb.reading.tables.words import plant_lexicon
from mmulb.reading.tables.words.headers import is_one_of, model_in, spelling


class Details:
    """Collects the optional fields `of` each task. `times` has its time for each model, in `unit`."""

    def __init__(self, times: dict[str, dict[str, float]], unit: str, decimal: str | None, log: Log) -> None:
        self.of: dict[str, dict[str, Any]] = {task: {} for task in times}
        self._times, self._unit, self._decimal, self._log = times, unit, decimal, log

    def add(self, roles: Roles, rows: Sequence[TaskRow]) -> list[str]:
        """Returns what was picked up, and where."""
        rows, table, picked = [row for row in rows if row.id in self.of], roles.table, []
        if (notes := roles.all("note")) and self._add_notes(roles, rows, notes):
            picked.append(f"the note from {table.labels(notes)}")
        for field in (field for field in TASK_FIELDS if field.name != "note"):
            if (column := roles.one(field.name)) is not None and self._add_column(roles, rows, field, column):
                picked.append(f"the {field.label.lower()} from {table.label(column)}")
        readings = roles.all("time" if roles.times == "readings" else "reading")
        if len(readings) > 1 and roles.one("deviation") is None:
            self._add_scatter(roles, rows, readings)
            picked.append("the deviation from the readings")
        if roles.times == "parts" and roles.one("category") is None and self._add_parts(roles, rows):
            picked.append("the category of each task that is in one of those columns only")
        return picked

    def _add_notes(self, roles: Roles, rows: Sequence[TaskRow], columns: list[int]) -> bool:
        """Several columns make one note, with a line for each that begins with its header."""
        titles = {c: f"{roles.table.headers[c]}: " if len(columns) > 1 else "" for c in columns}
        for row in rows:
            filled = [c for c in columns if roles.is_own or not is_nothing(row.cells[c])]
            lines = [titles[column] + text_of(row.cells[column]) for column in filled]
            if any(lines):
                self.of[row.id].setdefault("note", "\n".join(lines))
        return any("note" in fields for fields in self.of.values())

    def _add_column(self, roles: Roles, rows: Sequence[TaskRow], field: Field, column: int) -> bool:
        mark, what, found = self._mark(roles, rows, [column]), field.label.lower(), False
        usual = {} if roles.is_own else _usual_spellings([row.cells[column] for row in rows])
        for row in rows:
            cell, place = row.cells[column], roles.table.sheet.place(row.number, column)
            if cell == "" or (not roles.is_own and _means_none(field, cell)):
                continue
            text = usual.get(cell, text_of(cell))
            value = text if field.kind == "text" else self._time(roles, row, column, mark)
            if value is None or (is_error(cell) and not roles.is_own):
                self._log.warn(f"{quoted(text_of(cell))} is no {what}, and is not used.", place)
            elif value and self.of[row.id].setdefault(field.name, value) != value:
                self._log.warn(f"task {row.id} has a second {what}, which is not used.", place)
            found |= field.name in self.of[row.id]
        return found

    def _time(self, roles: Roles, row: TaskRow, column: int, mark: str) -> float | None:
        amount, meanings = read_amount(row.cells[column], mark), roles.table.meanings
        if amount is None or not 0 <= amount.value < 1e100:
            return None
        if amount.unit == "%":
            return amount.value / 100 * self._mean_time(row.id)
        unit = amount.unit or meanings[column].unit or next((meanings[c].unit for c in roles.all("time")), "")
        if unit not in ("", "s") and not self._unit:
            label = roles.table.label(column)
            self._log.warn(f"{label} has a unit, so the task times are taken to have the same.")
        return whole(convert(amount.value, unit, self._unit) if unit and self._unit else amount.value)

    def _add_scatter(self, roles: Roles, rows: Sequence[TaskRow], readings: Sequence[int]) -> None:
        """A standard time scatters by the same share as the readings that it comes from."""
        mark = self._mark(roles, rows, readings)
        for row in rows:
            for column in readings if roles.times != "readings" else ():
                if not is_nothing(cell := row.cells[column]) and read_amount(cell, mark) is None:
                    place = roles.table.sheet.place(row.number, column)
                    self._log.warn(f"{quoted(text_of(cell))} is no reading, and is not used.", place)
            amounts = [amount for column in readings if (amount := read_amount(row.cells[column], mark))]
            values = [convert(a.value, a.unit, "s") if a.unit not in ("", "%") else a.value for a in amounts]
            if len(values := [value for value in values if 0 < value < 1e100]) > 1:
                deviation = statistics.stdev(values) / statistics.fmean(values) * self._mean_time(row.id)
                self.of[row.id].setdefault("deviation", whole(float(f"{deviation:.6g}")))

    def _add_parts(self, roles: Roles, rows: Sequence[TaskRow]) -> bool:
        table, parts, found = roles.table, roles.all("time"), False
        if roles.models or len({table.meanings[column].unit for column in parts} - {""}) > 1:
            return False
        for row in rows:
            filled = [c for c in parts if (amount := read_amount(row.cells[c], ".")) and amount.value]
            if len(filled) == 1 and (header := table.headers[filled[0]]):
                self.of[row.id].setdefault("category", model_in(header) or header)
                found = True
        return found

    def _mean_time(self, task: str) -> float:
        return statistics.fmean([time for time in self._times[task].values() if time] or [0])

    def _mark(self, roles: Roles, rows: Sequence[TaskRow], columns: Sequence[int]) -> str:
        cells = (row.cells[column] for row in rows for column in (*columns, *roles.all("time")[:1]))
        return self._decimal or choose_decimal(cells, roles.table.sheet.separator)[0]


def _usual_spellings(cells: Sequence[Cell]) -> dict[Cell, str]:
    """`SNLS`, `snls` and `SNLS.` are one kind of machine, and are all spelt as most of them are."""
    first: dict[str, str] = {}
    ranked = [cell for cell, _ in Counter(cells).most_common()]
    return {cell: first.setdefault(spelling(text_of(cell)), text_of(cell)) for cell in ranked}


def _means_none(field: Field, cell: Cell) -> bool:
    if field.name == "equipment" and is_one_of(text_of(cell), plant_lexicon.BY_HAND):
        return True
    return is_nothing(cell) and not (field.kind == "text" and is_one_of(text_of(cell), "finish, start, end"))

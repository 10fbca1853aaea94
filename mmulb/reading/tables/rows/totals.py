"""What a table's rows add up to, and whether that agrees with the totals that the sheet states."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice, pairwise

from mmulb.model.numbers import figures_apart
from mmulb.reading.sheet import Cell, text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.layout.header_rows import MOST_TITLE_ROWS
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.values import Amount, choose_decimal, convert, is_amount, read_amount
from mmulb.reading.tables.words import lexicon
from mmulb.reading.tables.words.headers import Kind, meaning, mentions

_LONGEST_RUN = 2_100
_ROUNDING = 2e-3


class Sums:
    """Adds up the times in rows of a table, to find its totals and check them. Rows count from 0."""

    def __init__(self, roles: Roles, decimal: str | None) -> None:
        table, times = roles.table, roles.all("time")
        self._table, self._times, self._rows = table, times, table.sheet.rows
        self._are_parts = roles.times in ("stations", "parts") and not roles.models
        cells = (cell for column in times[:3] for cell in table.columns[column])
        self._mark = decimal or choose_decimal(cells, table.sheet.separator)[0]
        self._units = [about.unit for about in table.meanings]
        typed = filter(None, (read_amount(cell, self._mark) for cell in table.columns[times[0]][:50]))
        self._unit = self._units[times[0]] or next((a.unit for a in typed if a.unit not in ("", "%")), "")
        self._row_sum = cache(lambda number: self._sum([number], times))

    def run_above(self, number: int, tasks: Sequence[int], *, fewest: int = 2) -> list[int]:
        """The last of `tasks`, if some of them add up to this row."""
        return self._run(number, reversed(tasks), fewest)[::-1]

    def run_below(self, number: int, *, fewest: int = 2) -> list[int]:
        return self._run(number, range(number + 1, len(self._rows)), fewest)

    def check(self, totals: Sequence[int], tasks: Sequence[int], log: Log) -> None:
        """Each total must add up the tasks next to it, and a lone one under the table all of them."""
        for number in totals:
            above, below = [n for n in tasks if n < number], [n for n in tasks if n > number]
            is_grand = len(totals) == 1 and not (above and below)
            if not is_grand and (self.run_above(number, above, fewest=1) or self._run(number, below, 1)):
                continue
            start = max((n for n in totals if n < number), default=-1)
            block = [n for n in above if n > start]
            self._compare(number, tasks if is_grand or not block else block, tasks, log)
        self._check_title(tasks, log)

    def warn_of_sum_at_end(self, tasks: Sequence[int], log: Log) -> None:
        if len(tasks) > 3 and len(self.run_above(tasks[-1], tasks[:-1])) == len(tasks) - 1:
            said, last = "this is read as a task, though it takes as long as all the others.", tasks[-1] + 1
            place = self._table.sheet.place(tasks[-1])
            log.advise(said, f"row {last} is their total", place, ask=True, skip_rows=[last])

    def _compare(self, number: int, block: Sequence[int], tasks: Sequence[int], log: Log) -> None:
        stated = [column for column in self._times if is_amount(self._rows[number][column])]
        for column in stated:
            said, ours = self._value(number, column), self._sum(block, [column])
            also = [self._sum(tasks, [column])]
            if self._are_parts:  # one figure may stand for all the columns
                also += [self._sum(rows, self._times) for rows in (block, tasks)]
            cell = self._rows[number][column]
            if not any(self._agree(cell, said, found) for found in (ours, *also)):
                self._report(said, ours, self._table.sheet.place(number, column), log)

    def _check_title(self, tasks: Sequence[int], log: Log) -> None:
        """`Total SMV | 12.4`, above the headers."""
        for number, row in enumerate(self._rows[: min(self._table.header_row or 0, MOST_TITLE_ROWS)]):
            cells = [part for cell in row if cell != "" for part in _label_and_figure(cell)]
            for label, cell in pairwise(cells):
                about, amount = meaning(label), read_amount(cell, self._mark)
                if amount is None or about.kind is not Kind.TOTAL or not mentions(str(label), lexicon.TIME):
                    continue
                unit = amount.unit or about.unit
                said = self._in_unit(amount.value, unit)
                sums = [self._sum(tasks, [column]) for column in self._times]
                sums = [sum(sums)] if self._are_parts else sums
                # Without units, the title may be in minutes and the table in seconds.
                scales = (1,) if unit and self._units[self._times[0]] else (1, 60, 1 / 60)
                if len(sums) == 1 and not any(self._agree(cell, said, sums[0] * scale) for scale in scales):
                    self._report(said, sums[0], self._table.sheet.place(number), log)

    @staticmethod
    def _report(said: float, ours: float, place: str, log: Log) -> None:
        if math.isfinite(said):
            stated, found = figures_apart(said, ours)
            difference = f"the total is {stated}, but its tasks add up to {found}."
            log.warn(f"{difference} Check that none is missing.", place)

    @staticmethod
    def _agree(cell: Cell, said: float, ours: float) -> bool:
        """A total may be rounded to the digits that it shows."""
        decimals = re.search(r"[.,](\d+)", text_of(cell))
        half_a_digit = 0.5 * 10.0 ** -len(decimals[1] if decimals else "")
        return math.isclose(said, ours, rel_tol=_ROUNDING, abs_tol=min(half_a_digit, 0.02 * abs(ours)))

    def _run(self, number: int, rows: Iterable[int], fewest: int) -> list[int]:
        target, running, run = self._row_sum(number), 0.0, []
        for row in islice(rows, _LONGEST_RUN) if target > 0 else ():
            running += self._row_sum(row)
            run.append(row)
            if len(run) >= fewest and math.isclose(running, target, rel_tol=_ROUNDING / 2):
                return run
            if running >= target:
                break
        return []

    def _sum(self, rows: Iterable[int], columns: Sequence[int]) -> float:
        return sum(self._value(row, column) for row in rows for column in columns)

    def _value(self, number: int, column: int) -> float:
        value, unit = read_amount(self._rows[number][column], self._mark) or Amount(0)
        return self._in_unit(value, unit or self._units[column]) if abs(value) < 1e100 else 0.0

    def _in_unit(self, value: float, unit: str) -> float:
        return convert(value, unit, self._unit) if unit not in ("", "%") and self._unit else value


def _label_and_figure(cell: Cell) -> list[Cell]:
    if not isinstance(cell, str) or is_amount(cell):
        return [cell]
    return [part.strip() for part in re.split("[:=：]", cell, maxsplit=1) if part.strip()]

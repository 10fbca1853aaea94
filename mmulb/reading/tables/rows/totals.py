"""What a table's rows add up to, and whether that agrees with the totals that the sheet states."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice, pairwise

from mmulb.model.numbers import figures_apart
from mmulb.reading.sheet import Cell, text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.layout.header_rows import MOST_TITLE_ROWS
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.values import CLOCK, choose_decimal, convert, is_amount, read_amount
from mmulb.reading.tables.words import lexicon
from mmulb.reading.tables.words.headers import Kind, meaning, mentions

_LONGEST_RUN = 2_100
_ROUNDING = 2e-3


class Sums:
    """Adds up the times in rows of a table, to find its totals and check them. Rows count from 0."""

    def __init__(self, roles: Roles, decimal: str | None) -> None:
        self._table, self._times, self._given_mark = roles.table, roles.all("time"), decimal
        self._rows = roles.table.sheet.rows
        self._are_parts = roles.times in ("stations", "parts") and not roles.models
        self._of_row: dict[int, float] = {}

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
            said, last = "this is read as a task, though it takes as long as all the others.", tasks[-1]
            log.advise(
                said,
                f"row {last + 1} is their total",
                self._table.sheet.place(last),
                ask=True,
                skip_rows=[last + 1],
            )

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
                if (
                    about.kind is not Kind.TOTAL
                    or not mentions(text_of(label), lexicon.TIME)
                    or amount is None
                ):
                    continue
                unit = amount.unit or about.unit
                said = self._in_unit(amount.value, unit)
                sums = [self._sum(tasks, [column]) for column in self._times]
                sums = [sum(sums)] if self._are_parts else sums
                # Without units, the title may be in minutes and the table in seconds.
                scales = (1,) if unit and self._unit(self._times[0]) else (1, 60, 1 / 60)
                if len(sums) == 1 and not any(self._agree(cell, said, sums[0] * scale) for scale in scales):
                    self._report(said, sums[0], self._table.sheet.place(number), log)

    @staticmethod
    def _report(said: float, ours: float, place: str, log: Log) -> None:
        if not math.isfinite(said):
            return
        stated, found = figures_apart(said, ours)
        log.warn(
            f"the total is {stated}, but its tasks add up to {found}. Check that none is missing.", place
        )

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

    def _row_sum(self, number: int) -> float:
        if number not in self._of_row:
            self._of_row[number] = self._sum([number], self._times)
        return self._of_row[number]

    def _sum(self, rows: Iterable[int], columns: Sequence[int]) -> float:
        return sum(self._value(row, column) for row in rows for column in columns)

    def _value(self, number: int, column: int) -> float:
        amount = read_amount(self._rows[number][column], self._mark)
        return (
            0.0
            if amount is None or not abs(amount.value) < 1e100
            else self._in_unit(amount.value, amount.unit or self._unit(column))
        )

    def _unit(self, column: int) -> str:
        return self._table.meanings[column].unit

    def _in_unit(self, value: float, unit: str) -> float:
        target = self._unit(self._times[0]) or self._cell_unit
        return convert(value, unit, target) if unit not in ("", "%") and target else value

    @cached_property
    def _cell_unit(self) -> str:
        amounts = (read_amount(cell, self._mark) for cell in self._table.columns[self._times[0]][:50])
        return next(
            (amount.unit for amount in amounts if amount and amount.unit in (CLOCK, *lexicon.UNITS)), ""
        )

    @cached_property
    def _mark(self) -> str:
        cells = (cell for column in self._times[:3] for cell in self._table.columns[column])
        return self._given_mark or choose_decimal(cells, self._table.sheet.separator)[0]


def _label_and_figure(cell: Cell) -> list[Cell]:
    is_phrase = isinstance(cell, str) and not is_amount(cell)
    return (
        [part.strip() for part in re.split("[:=：]", text_of(cell), maxsplit=1) if part.strip()]
        if is_phrase
        else [cell]
    )

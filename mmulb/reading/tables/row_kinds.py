"""Which rows of the table are tasks, as opposed to headings, totals and notes."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property, lru_cache
from typing import NamedTuple

from mmulb.reading.sheet import text_of
from mmulb.reading.tables import content, lexicon
from mmulb.reading.tables.headers import Kind, meaning, mentions
from mmulb.reading.tables.labels import Row, count_filled, is_demand, is_summary, label_of
from mmulb.reading.tables.roles import Roles
from mmulb.reading.tables.values import is_amount, is_nothing


class RowKind(Enum):
    TASK = auto()
    MORE = auto()  # of the task above: another model or link
    DEMAND = auto()
    TOTAL = auto()
    NOTE = auto()
    DOUBTFUL = auto()  # left out, though it might be a task


class _Signs(NamedTuple):
    cells: Row
    label: str
    id: str
    name: str
    linked: bool
    timed: bool


def sums_up(total: Row, parts: Sequence[Row], column: int, *, fewest: int = 2) -> bool:
    """Whether the time in `column` is the sum of the last `fewest` or more of `parts`."""
    target, running = content.figures([total[column]])[0], 0.0
    for count, part in enumerate(reversed(parts), 1):
        running += content.figures([part[column]])[0]
        if count >= fewest and target > 0 and math.isclose(running, target, rel_tol=1e-3):
            return True
        if running >= target:
            break
    return False


@lru_cache(maxsize=4096)
def _shape(text: str) -> str:
    """What ids of one style have in common: `a9` for OP10, `9` for 2.1, `a` for B and `w` for Fit blade."""
    shape = re.sub(r"[^\W\d]+(?:\W+[^\W\d]+)*\W*", "a", re.sub(r"\d+(?:[.-]\d+)*", "9", text))
    return "w" if shape == "a" and len(text) > 2 else shape


class RowSorter:
    """Judges the rows from the top down. A row that may be a broken task counts as one, to be reported."""

    def __init__(self, roles: Roles) -> None:
        self._sheet, self._last_record = roles.table.sheet, max(roles.table.records, default=-1)
        self._times, self._links = roles.all("time"), roles.all("predecessors", "successors")
        self._id, self._name, self._model = roles.one("id"), roles.one("name"), roles.one("model")
        owners = roles.owners()
        shapes = [_shape(owner) for owner in owners]
        has_codes = self._id is not None and any(shapes) and not content.are_wordy(owners)
        self._usual = Counter(filter(None, shapes)).most_common(1)[0][0] if has_codes else None
        coded = (number for number in reversed(roles.table.body) if self._is_coded(number))
        filled = (number for number in coded if count_filled(self._sheet.rows[number]) > 1)
        self._last_coded = next(filled, len(self._sheet.rows))
        self._tasks: list[Row] = []
        self._last_task = -1
        self._below_total = False

    def kind_of(self, number: int) -> RowKind:
        kind = (
            RowKind.TASK
            if self._sheet.from_json
            else self._by_id(number) or self._judge(number, self._signs(number))
        )
        if kind in (RowKind.TASK, RowKind.MORE):
            self._tasks.append(self._sheet.rows[number])
            self._last_task, self._below_total = number, False
        self._below_total |= kind is RowKind.TOTAL and bool(self._tasks)
        return kind

    def _signs(self, number: int) -> _Signs:
        cells = self._sheet.rows[number]
        task, name = ("" if column is None else text_of(cells[column]) for column in (self._id, self._name))
        linked = any(not is_nothing(cells[column]) for column in self._links)
        timed = any(is_amount(cells[column]) for column in self._times)
        return _Signs(cells, text_of(label_of(cells)), task, name, linked, timed)

    def _is_coded(self, number: int) -> bool:
        return self._id is not None and _shape(text_of(self._sheet.rows[number][self._id])) == self._usual

    def _by_id(self, number: int) -> RowKind | None:
        """A row with an id like the others is a task, unless it is an unused row of a numbered form."""
        cells = self._sheet.rows[number]
        if not self._is_coded(number):
            return None
        if number >= self._last_coded and self._is_numbered_total(number):
            return RowKind.DOUBTFUL
        is_unused = number > self._last_coded and self._name is not None and count_filled(cells) == 1
        return RowKind.DOUBTFUL if is_unused else RowKind.TASK

    def _is_numbered_total(self, number: int) -> bool:
        row = self._signs(number)
        says_so = meaning(row.name).kind is Kind.TOTAL and not row.linked
        return says_so and sums_up(row.cells, self._tasks, self._times[0])

    def _judge(self, number: int, row: _Signs) -> RowKind:
        may_be_task = row.linked and self._usual is None
        if is_demand(row.cells) and not (may_be_task and len(self._times) == 1):
            return RowKind.DEMAND
        if not may_be_task and self._is_total(row):
            return RowKind.TOTAL
        if self._continues(row):
            return RowKind.MORE
        if self._is_prose(row):
            return RowKind.DOUBTFUL if row.timed else RowKind.NOTE
        return RowKind.TASK if row.linked else self._judge_unlinked(number, row)

    def _judge_unlinked(self, number: int, row: _Signs) -> RowKind:
        is_footer = self._below_total or (number > self._last_task + 1 and number > self._last_coded)
        if is_footer:
            return RowKind.DOUBTFUL if row.timed else RowKind.NOTE
        if row.timed and (self._is_total_by_figures(number, row) or self._is_statistic(number, row)):
            return RowKind.DOUBTFUL
        if row.timed or (row.id and any(row.cells[column] != "" for column in self._times)):
            return RowKind.TASK
        is_name = self._usual is None and bool(row.id or row.name)
        return RowKind.DOUBTFUL if is_name or (row.id and count_filled(row.cells) > 1) else RowKind.NOTE

    def _is_total_by_figures(self, number: int, row: _Signs) -> bool:
        """Whatever it is called. Among tasks that go by name, only a last row that sums up all of them."""
        if self._usual is not None:
            return sums_up(row.cells, self._tasks, self._times[0])
        is_last = number == self._last_record and len(self._tasks) > 3
        return is_last and sums_up(row.cells, self._tasks, self._times[0], fewest=len(self._tasks))

    def _is_statistic(self, number: int, row: _Signs) -> bool:
        """`Bottleneck | 30` above or below tasks that have codes, where no link names it."""
        is_outside = self._usual is not None and (number > self._last_coded or not self._tasks)
        if not is_outside or row.name or _shape(row.id) != "w":
            return False
        has_time = any(content.figures([row.cells[column] for column in self._times]))
        return has_time and row.id.casefold() not in self._linked_text

    @cached_property
    def _linked_text(self) -> str:
        return " ".join(text_of(row[column]) for row in self._sheet.rows for column in self._links).casefold()

    def _continues(self, row: _Signs) -> bool:
        if self._id is None or row.id or not self._tasks:
            return False
        for_model = self._model is not None and row.cells[self._model] != ""
        return for_model or (row.linked and not row.timed and not row.name)

    def _is_prose(self, row: _Signs) -> bool:
        """A comma in a note spills it over several cells."""
        is_sentence = self._usual is not None and not row.timed and row.label.count(" ") > 2
        return (is_sentence and row.label != row.name) or row.label.startswith(("# ", "//"))

    def _is_total(self, row: _Signs) -> bool:
        if not row.timed:
            return False
        if is_summary(row.cells):
            return self._usual is not None or len(self._tasks) > 1
        says_so = mentions(row.label, lexicon.TOTAL)
        if row.linked or not (says_so or not (row.id or row.name)):
            return False
        return (says_so and self._usual is not None) or sums_up(row.cells, self._tasks, self._times[0])

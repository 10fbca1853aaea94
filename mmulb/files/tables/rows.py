"""Which rows of the table are tasks, as opposed to headings, totals and notes."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from mmulb.files.sheet import Cell, text_of
from mmulb.files.tables import content, words
from mmulb.files.tables.headers import mentions
from mmulb.files.tables.log import Log, quoted
from mmulb.files.tables.roles import Roles
from mmulb.files.tables.table import first_filled, is_demand, is_summary
from mmulb.files.tables.values import is_amount, is_nothing


class TaskRow(NamedTuple):
    number: int
    id: str
    name: str
    model: str
    cells: Sequence[Cell]
    place: str


def task_rows(roles: Roles, log: Log) -> list[TaskRow]:
    sorter = _Sorter(roles, log)
    for number in roles.table.body:
        sorter.take(number)
    rows = _without_parents(sorter.tasks, roles.all("time"), log)
    _check_lengths(roles, rows, log)
    if roles.one("id") is None:
        log.warn("No column holds task ids, so the tasks are numbered from 1 in the order of their rows.")
    return rows if roles.one("model") is None else _with_models_filled_down(rows)


def _shape(text: str) -> str:
    """What ids of one style have in common: `a9` for OP10, and `a` for B and for Fit blade."""
    return re.sub(r"[^\W\d]+(?:\W+[^\W\d]+)*\W*", "a", re.sub(r"\d+(?:[.-]\d+)*", "9", text))


class _Sorter:
    """Takes the rows from the top down."""

    def __init__(self, roles: Roles, log: Log) -> None:
        self.roles, self.log, self.sheet = roles, log, roles.table.sheet
        self.times, self.links = roles.all("time"), roles.all("predecessors", "successors")
        self.id, self.name, self.model = roles.one("id"), roles.one("name"), roles.one("model")
        owners = [owner for owner in roles.owners() if owner]
        self.shape = Counter(map(_shape, owners)).most_common(1)[0][0] if owners else "9"
        self.ids_are_names = self.id is None or content.are_wordy(owners)
        self.tasks: list[TaskRow] = []
        self.below_total = self.after_gap = False
        self.last = -1

    def take(self, number: int) -> None:
        cells, place = self.sheet.rows[number], self.sheet.place(number)
        task, name, model = ("" if c is None else text_of(cells[c]) for c in (self.id, self.name, self.model))
        if self.id is None:
            task = str(len(self.tasks) + 1)
        self.after_gap |= bool(self.tasks) and number > self.last + 1
        self.last = number
        linked = any(not is_nothing(cells[column]) for column in self.links)
        timed = any(is_amount(cells[column]) for column in self.times)
        continues = not task and self.tasks and (model or (linked and not timed and not name))
        if (
            self._is_aside(cells, task, linked=linked, timed=timed, place=place)
            if not continues
            else is_summary(cells)
        ):
            return
        if continues:
            task = self.tasks[-1].id
        if not task:
            self.log.problem(f"{quoted(name) if name else 'the task'} has no id.", place)
            return
        self.tasks.append(
            TaskRow(
                number, task, name or task * self.ids_are_names * (self.id is not None), model, cells, place
            )
        )
        self.below_total = self.after_gap = False

    def _is_aside(self, cells: Sequence[Cell], task: str, *, linked: bool, timed: bool, place: str) -> bool:
        label = text_of(first_filled(cells))
        usual = (
            bool(task)
            and not self.ids_are_names
            and _shape(task) == self.shape
            and (self.shape != "a" or len(task) < 4)
        )
        filled = len(cells) - cells.count("")
        if self.sheet.from_json:
            return False
        if not usual and is_demand(cells) and not (linked and self.ids_are_names and len(self.times) == 1):
            return True
        if not usual and timed and self._is_total(cells, label, linked=linked):
            self.below_total = True
            self.log.note("a total, which is not a task.", place)
            return True
        if usual and filled == 1 and self.name is not None and self.last > self.roles.table.records[-1]:
            self.log.warn(f"there is nothing but the id {task}, so the row is left out.", place)
            return True
        # A comma in a note spills it over several cells.
        prose = (
            not timed and label.count(" ") > 2 and not self.ids_are_names or label.startswith(("# ", "//"))
        )
        if usual or (
            linked and not prose and (timed or bool(task) or self.name is not None and cells[self.name] != "")
        ):
            return False
        misplaced = self.below_total or (
            self.after_gap and not self.ids_are_names and self.last >= self._last_usual()
        )
        if (timed and not misplaced and not prose) or (
            not timed
            and task
            and not prose
            and self._has_bad_time(cells)
            and not self.below_total
            and self.tasks
        ):
            return False
        tell = (
            self.log.warn
            if timed or (task and not prose and not self.below_total and (self.ids_are_names or filled > 1))
            else self.log.note
        )
        tell(f"{quoted(label)} is taken for a heading or a note, and not for a task.", place)
        return True

    def _has_bad_time(self, cells: Sequence[Cell]) -> bool:
        return not self.after_gap and any(cells[column] != "" for column in self.times)

    def _last_usual(self) -> int:
        records = zip(self.roles.table.records, self.roles.owners(), strict=True)
        return max((number for number, owner in records if _shape(owner) == self.shape), default=0)

    def _is_total(self, cells: Sequence[Cell], label: str, *, linked: bool) -> bool:
        says_so = mentions(label, words.TOTAL)
        if (is_summary(cells) and not (linked and self.ids_are_names)) or (
            says_so and not self.ids_are_names and not linked
        ):
            return True
        unlabelled = all(column is None or cells[column] == "" for column in (self.id, self.name))
        return (says_so or unlabelled) and not linked and _sums_up(cells, self.tasks, self.times)


def _sums_up(cells: Sequence[Cell], rows: Sequence[TaskRow], times: Sequence[int]) -> bool:
    """Whether the first time is the sum of the last two or more rows."""
    total, running = content.figures([cells[times[0]]])[0], 0.0
    for count, row in enumerate(reversed(rows), 1):
        running += content.figures([row.cells[times[0]]])[0]
        if count > 1 and math.isclose(running, total, rel_tol=1e-3):
            return True
    return False


def _without_parents(rows: list[TaskRow], times: list[int], log: Log) -> list[TaskRow]:
    """In an outline, row 2 only heads or sums up 2.1 and 2.2."""
    children: dict[str, list[TaskRow]] = {}
    for row in rows:
        children.setdefault(row.id.rpartition(".")[0], []).append(row)
    kept = []
    for row in rows:
        own = children.get(row.id, [])
        if own and (all(row.cells[c] == "" for c in times) or _sums_up(row.cells, own, times)):
            log.warn(
                f"{row.id} is taken for the heading of {own[0].id} and the rest, and not for a task.",
                row.place,
            )
        else:
            kept.append(row)
    return kept


def _with_models_filled_down(rows: list[TaskRow]) -> list[TaskRow]:
    """Where tasks repeat, a model that is named once holds for the block below it."""
    named = [row for row in rows if row.model]
    in_blocks = len(named) == len({row.model for row in named}) > 1 and len({row.id for row in rows}) < len(
        rows
    )
    if not in_blocks or not rows[0].model:
        return rows
    filled: list[TaskRow] = []
    for row in rows:
        filled.append(row if row.model else row._replace(model=filled[-1].model))
    return filled


def _check_lengths(roles: Roles, rows: list[TaskRow], log: Log) -> None:
    """A separator too many or too few shifts every cell after it."""
    sheet, top = roles.table.sheet, roles.table.header_row
    if top is None or not sheet.lengths:
        return
    expected = sheet.lengths[top]
    last_header = max(column for column, header in enumerate(roles.table.headers) if header)
    ends_in_list = roles.of.get(last_header) in ("predecessors", "successors")
    keeps_blanks = any(
        sheet.lengths[row.number] == expected and row.cells[expected - 1] == "" for row in rows
    )
    regular = sum(sheet.lengths[row.number] == expected for row in rows) > len(rows) / 2
    advice = f"If a cell holds a '{sheet.separator}', put that cell in quotes."
    for row in rows:
        length = sheet.lengths[row.number]
        counts = f"there are {length} cells under {expected} headers."
        if any(cell != "" for cell in row.cells[expected:]):
            if ends_in_list:
                log.warn(
                    f"{counts} The extra ones are read as more of {roles.table.label(last_header)}.",
                    row.place,
                )
            else:
                log.problem(f"{counts} {advice}", row.place)
        elif regular and (
            length > expected or (length <= last_header and (keeps_blanks or not ends_in_list))
        ):
            log.warn(f"{counts} Check that none has slipped into the wrong column.", row.place)

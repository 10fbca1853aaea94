"""Which rows are tasks. A row with a time is one, unless something other than its figures says no."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from enum import Enum
from functools import cached_property, lru_cache
from itertools import takewhile
from typing import NamedTuple

from mmulb.reading.sheet import Row, count_filled, text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.rows.totals import Sums
from mmulb.reading.tables.values import is_amount, is_error, is_nothing
from mmulb.reading.tables.words import content, lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import TIME_KINDS, Kind, is_one_of, meaning, mentions
from mmulb.reading.tables.words.ids import TaskIds
from mmulb.reading.tables.words.labels import is_demand, is_spare, is_summary, label_of, names_station

_LONGEST_FOOTER = 8


class RowKind(Enum):
    """What a row of the table is. For a row that is no task, the value is the reason that users see."""

    TASK = "a task"
    MORE = "more of the task above: another model or link"
    DEMAND = "the demand"
    TOTAL = "a total"
    AVERAGE = "an average"
    NOTE = "a heading or a note"
    UNTIMED = "a heading, as it has no time"
    UNUSED = "an unused row of the form"
    UNNAMED_TOTAL = "a note or a total"
    FOOTER = "a remark on the whole line"
    OUTLINE = "the heading of the tasks under it"
    SKIPPED = "left out at your wish"


class _Row(NamedTuple):
    """A row of the table with its id and name. It is `timed` if a column of times has a figure."""

    number: int
    cells: Row
    id: str
    name: str
    timed: bool

    @property
    def label(self) -> str:
        return text_of(label_of(self.cells))


@lru_cache(maxsize=4096)
def _shape(text: str) -> str:
    """What ids of one style have in common: `a9` for OP10, `9` for 2.1, `a` for B and `w` for Fit blade."""
    shape = re.sub(r"[^\W\d]+(?:\W+[^\W\d]+)*\W*", "a", re.sub(r"\d+(?:[.-]\d+)*", "9", text))
    return "w" if shape == "a" and (len(text) > 2 or max(text) > "\u2e80") else shape


class RowSorter:
    """Decides what each row is. A row that may be a faulty task counts as a task, so that it is reported."""

    def __init__(self, roles: Roles, sums: Sums) -> None:
        self._roles, self._sums, self._sheet = roles, sums, roles.table.sheet
        self._times, self._links = roles.all("time"), roles.links
        self._id, self._name, self._model = roles.one("id"), roles.one("name"), roles.one("model")
        self._station = roles.one("station")
        task_ids = roles.row_ids()
        shapes = Counter(filter(None, map(_shape, task_ids)))
        has_codes = self._id is not None and shapes and not content.are_wordy(task_ids)
        # The style of the ids, or None where the tasks go by their names.
        self._id_style = shapes.most_common(1)[0][0] if has_codes else None
        self._rows = {number: self._row(number, self._sheet.rows[number]) for number in roles.table.body}
        timed = [row for row in self._rows.values() if row.timed]
        self._last_timed = timed[-1].number if timed else -1
        self._last_coded = next((row.number for row in reversed(timed) if self._is_coded(row)), -1)
        self._last_record = max(roles.table.records, default=0)
        self._kinds: dict[int, RowKind] = {}
        self._tasks: list[int] = []

    def sort(self, keep: Collection[int], skip: Collection[int]) -> dict[int, RowKind]:
        """The kind of each row of the body. The user's word on the rows to `keep` and `skip` is final."""
        is_certain = self._sheet.from_json or self._roles.is_own
        for number, row in self._rows.items():
            kind = RowKind.SKIPPED if number in skip else RowKind.TASK
            self._kinds[number] = kind if is_certain or number in keep or number in skip else self._judge(row)
            if self._kinds[number] in (RowKind.TASK, RowKind.MORE):
                self._tasks.append(number)
        left_out = {} if is_certain else self._footer() | self._outline_headings()
        return self._kinds | {number: kind for number, kind in left_out.items() if number not in keep}

    def times(self, cells: Row) -> list[float]:
        return content.figures([cells[column] for column in self._times])

    def is_filled_in(self, number: int, cells: Row) -> bool:
        """Whether the row has an id of the usual style, and all that the tasks have."""
        row = self._row(number, cells)
        has_id = self._is_coded(row) or (self._id_style is None and not self._is_nameless(row))
        return has_id and self._is_like_tasks(row) and not names_station(row.label)

    def is_known_task(self, number: int, cells: Row) -> bool:
        """Whether links show the row to be a task, or its id does although it was taken for a setting."""
        row = self._row(number, cells)
        return self._is_in_links(row) or (self._is_coded(row) and cells != self._sheet.rows[number])

    def _row(self, number: int, cells: Row) -> _Row:
        task, name = ("" if column is None else text_of(cells[column]) for column in (self._id, self._name))
        timed = any(is_amount(cells[column]) or is_error(cells[column]) for column in self._times)
        return _Row(number, cells, task, name, timed)

    def _judge(self, row: _Row) -> RowKind:
        if row.id in self._roles.headings:
            return RowKind.OUTLINE
        last = self._last_record
        if row.number > last and not row.id and is_spare(row.cells, self._sheet.rows[last]):
            return RowKind.UNUSED
        if self._is_coded(row):
            return self._judge_coded(row)
        if row.label.startswith(("# ", "//")):
            return RowKind.FOOTER if row.timed else RowKind.NOTE
        is_linked_name = self._id_style is None and self._is_in_links(row)
        if is_demand(row.cells) and not (is_linked_name and len(self._times) == 1):
            return RowKind.DEMAND
        if self._continues(row):
            return RowKind.MORE
        if not is_linked_name and row.timed and (kind := self._as_total(row)):
            return kind
        is_sentence = row.label.count(" ") > 2 and row.label != row.name
        if is_sentence and self._id_style is not None and not row.timed:
            return RowKind.NOTE  # a comma in it may have spilt it over several cells
        if self._is_in_links(row) and not self._repeats_headers(row):
            return RowKind.TASK
        if not row.timed:
            return self._judge_untimed(row)
        return RowKind.FOOTER if self._is_about_the_line(row) else RowKind.TASK

    def _judge_coded(self, row: _Row) -> RowKind:
        """A row with an id like the others is a task, unless it is empty or calls itself a total."""
        if row.timed and mentions(row.name, lexicon.TOTAL) and not self._is_in_links(row):
            run = self._sums.run_above(row.number, self._tasks)
            if run and self._starts_block(run[0]):
                return RowKind.TOTAL
        is_empty = not row.name and row.number > self._last_used and not self._is_in_links(row)
        return RowKind.UNUSED if is_empty else RowKind.TASK

    def _judge_untimed(self, row: _Row) -> RowKind:
        is_below = row.number > self._last_timed and self._starts_block(row.number)
        if is_below or not (row.id or row.name) or self._repeats_headers(row) or is_summary(row.cells):
            return RowKind.NOTE
        if any(not is_nothing(row.cells[column]) for column in self._times):
            return RowKind.TASK
        is_alone = count_filled(row.cells) == 1
        is_heading = (is_alone or not row.id) if self._id_style else is_alone and not self._is_like_tasks(row)
        return RowKind.NOTE if is_heading else RowKind.UNTIMED

    def _as_total(self, row: _Row) -> RowKind | None:
        """It is called a total and nothing else; or it adds up other rows, and also differs from them."""
        is_called = meaning(row.name).kind is Kind.TOTAL or is_summary(row.cells)
        says_so = any(mentions(text, lexicon.TOTAL) for text in (row.label, row.name))
        if is_called or (says_so and self._id_style is not None and not self._is_in_links(row)):
            return RowKind.TOTAL if says_so else RowKind.AVERAGE
        run = self._sums.run_above(row.number, self._tasks, fewest=1 if says_so else 2)
        if says_so and ((run and self._starts_block(run[0])) or not self._is_like_tasks(row)):
            return RowKind.TOTAL
        if self._is_in_links(row):
            return None
        if names_station(row.id or row.name) and (run or self._sums.run_below(row.number, fewest=1)):
            return RowKind.TOTAL
        return RowKind.UNNAMED_TOTAL if (run and self._closes(row, run)) or self._opens(row) else None

    def _closes(self, row: _Row, run: Sequence[int]) -> bool:
        """Whether a row that adds up the `run` above it also differs from those tasks."""
        if self._is_nameless(row):
            return True
        if not self._starts_block(run[0]):
            return False
        if self._id_style is not None and _shape(row.id) in ("", "w"):
            return True
        is_isolated = row.number == self._last_timed and all(self._is_in_links(self._rows[n]) for n in run)
        return is_isolated or (self._ends_block(row.number) and not self._is_like_tasks(row))

    def _opens(self, row: _Row) -> bool:
        """A total may also stand above what it adds up."""
        differs = self._is_nameless(row) or (self._id_style is not None and _shape(row.id) == "w")
        differs = differs or (self._starts_block(row.number) and not self._is_like_tasks(row))
        return differs and bool(self._sums.run_below(row.number))

    def _is_about_the_line(self, row: _Row) -> bool:
        """`Bottleneck | 30`, above or below the tasks."""
        times = set(self.times(row.cells))
        if self._roles.times == "stations" and len(times) == 1 and 0 not in times:
            return True  # a takt or a target, drawn as one figure under all stations
        if self._id_style is None:
            is_last = self._is_nameless(row) and row.number == self._last_timed
            is_statistic = is_one_of(row.id or row.name, plant_lexicon.STATISTIC)
            return is_last or (is_statistic and not self._has_all_details(row))
        is_below = row.number > self._last_coded
        if (self._tasks and not is_below) or _shape(row.id) not in ("", "w"):
            return False
        is_set_off = is_below and row.number - 1 not in self._tasks[-1:]
        return not row.name or (is_set_off and not self._has_all_details(row))

    def _footer(self) -> dict[int, RowKind]:
        """A few rows under the total of everything, unless they are filled in as tasks are."""
        totals = [number for number, kind in self._kinds.items() if kind is RowKind.TOTAL]
        if not totals or self._id_style is not None:
            return {}
        last, above = self._rows[totals[-1]], [number for number in self._tasks if number < totals[-1]]
        below = [self._rows[number] for number in self._tasks[len(above) :]]
        is_partial = mentions(last.label, plant_lexicon.SUBTOTAL) or not is_summary(last.cells)
        is_partial |= len(totals) > 1 and len(self._sums.run_above(last.number, above)) < len(above)
        if is_partial or len(below) > min(len(above), _LONGEST_FOOTER) or any(map(self._is_in_links, below)):
            return {}
        return {row.number: RowKind.FOOTER for row in below if not self._has_all_details(row)}

    def _outline_headings(self) -> dict[int, RowKind]:
        """In an outline, row 2 only heads or sums up 2.1 and 2.2."""
        children: dict[str, list[int]] = {}
        for number in self._tasks:
            children.setdefault(self._rows[number].id.rpartition(".")[0], []).append(number)
        parents = [row for row in map(self._rows.__getitem__, self._tasks) if row.id and row.id in children]
        headings = (r for r in parents if not r.timed or self._sums.run_above(r.number, children[r.id]))
        return {row.number: RowKind.OUTLINE for row in headings}

    def _is_coded(self, row: _Row) -> bool:
        return _shape(row.id) == self._id_style

    def _is_nameless(self, row: _Row) -> bool:
        if self._id is None and self._name is None:
            return {row.cells[column] for column in self._usual_columns} == {""}
        return not row.id and not row.name

    def _is_like_tasks(self, row: _Row) -> bool:
        if self._roles.times == "stations" and sum(map(bool, self.times(row.cells))) > 1:
            return False
        return all(row.cells[column] != "" for column in self._usual_columns)

    def _has_all_details(self, row: _Row) -> bool:
        return bool(self._usual_columns) and self._is_like_tasks(row)

    def _repeats_headers(self, row: _Row) -> bool:
        return not row.timed and any(meaning(row.cells[c]).kind in TIME_KINDS for c in self._times)

    def _continues(self, row: _Row) -> bool:
        if self._id is None or row.id or not self._tasks:
            return False
        for_model = self._model is not None and row.cells[self._model] != "" and not is_summary(row.cells)
        return for_model or (not row.timed and not row.name and self._is_in_links(row))

    def _starts_block(self, number: int) -> bool:
        follows_task = self._kinds.get(number - 1) in (RowKind.TASK, RowKind.MORE)
        return not follows_task or self._changes_station(number)

    def _ends_block(self, number: int) -> bool:
        below = self._rows.get(number + 1)
        return not (below and below.timed) or is_summary(below.cells) or self._changes_station(number + 1)

    def _changes_station(self, number: int) -> bool:
        rows, station = self._sheet.rows, self._station
        return station is not None and rows[number][station] not in ("", rows[number - 1][station])

    def _is_in_links(self, row: _Row) -> bool:
        has_own = any(not content.lists_none(row.cells[c]) for c in self._links)
        return has_own or (row.id or row.name) in self._named_by_links

    @cached_property
    def _last_used(self) -> int:
        """Forms fill their spare rows with zeros, but one task may take no time."""
        coded = [row for row in self._rows.values() if self._is_coded(row)]
        spare = list(takewhile(self._is_blank, reversed(coded)))
        is_one_zero = len(spare) == 1 and spare[0].timed and self._name is None
        return len(self._sheet.rows) if len(spare) in (0, len(coded)) or is_one_zero else spare[-1].number - 1

    def _is_blank(self, row: _Row) -> bool:
        is_sound = all(is_nothing(row.cells[c]) or is_amount(row.cells[c]) for c in self._times)
        return is_sound and not row.name and not any(self.times(row.cells))

    @cached_property
    def _usual_columns(self) -> list[int]:
        """What tasks have filled in, beyond their id, name, times and links."""
        table, main = self._roles.table, {self._id, self._name, *self._times, *self._links}
        usual = [c for c, cells in enumerate(table.columns) if count_filled(cells) >= 0.6 * len(cells) > 0]
        return [column for column in usual if column not in main]

    @cached_property
    def _named_by_links(self) -> set[str]:
        table, rows, named = self._roles.table, self._rows.values(), set[str]()
        tasks = TaskIds(filter(None, (row.id for row in rows)), ((row.name, row.id) for row in rows))
        lists = set(self._roles.clues.linked)
        for column in self._links:
            if table.kind(column) is None and (headed := tasks.find(table.headers[column])):
                named.update([headed] if content.ticked(table.columns[column]) else [])
            else:
                lists.update(table.columns[column])
        return set() if self._id is None else named.union(*(tasks.listed(cell).ids for cell in lists))

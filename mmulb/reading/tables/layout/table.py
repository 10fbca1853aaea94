"""Find the tables in a sheet: their headers and the rows below them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from mmulb.errors import InputError
from mmulb.reading.sheet import Cell, Sheet, text_of
from mmulb.reading.tables.layout.folds import unfold
from mmulb.reading.tables.layout.header_rows import MOST_TITLE_ROWS, find_header, heads_matrix, read_headers
from mmulb.reading.tables.log import some_of
from mmulb.reading.tables.words import content, lexicon
from mmulb.reading.tables.words.headers import Kind, Meaning, core_kinds, meaning, mentions, plain
from mmulb.reading.tables.words.labels import (
    Row,
    count_filled,
    demand_rows,
    exact_kinds,
    first_filled,
    has_figures,
    is_demand,
    is_spare,
    is_summary,
)
from mmulb.reading.understanding import Role, column_letter

_MOST_TABLES = 8
_MOST_RECORDS = 4000


@dataclass
class Table:
    """The headers of a table in a sheet, and its `body`: the rows below them, with any notes and totals."""

    sheet: Sheet
    header_row: int | None
    headers: list[str]
    body: list[int]
    _figures: dict[int, list[float]] = field(default_factory=dict, repr=False)

    @property
    def header_number(self) -> int:
        """The header row as users count it, with 0 for none."""
        return 0 if self.header_row is None else self.header_row + 1

    @cached_property
    def meanings(self) -> list[Meaning]:
        return [meaning(header) for header in self.headers]

    @cached_property
    def records(self) -> list[int]:
        """The first rows that look like data, from which the columns' roles are judged."""
        numbers = list(islice(self.data_rows(), _MOST_RECORDS))
        while len(numbers) > 2 and is_spare(self.sheet.rows[numbers[-1]], self.sheet.rows[numbers[0]]):
            numbers.pop()
        return numbers

    def data_rows(self) -> Iterator[int]:
        for number in self.body:
            row = self.sheet.rows[number]
            if count_filled(row) >= min(2, len(row)) and not is_summary(row) and not is_demand(row):
                yield number

    @cached_property
    def columns(self) -> list[Sequence[Cell]]:
        rows = [self.sheet.rows[row] for row in self.records]
        return list(zip(*rows, strict=True)) or [() for _ in self.headers]

    @cached_property
    def used(self) -> list[int]:
        """The columns that hold something."""
        return [column for column, cells in enumerate(self.columns) if any(cell != "" for cell in cells)]

    @cached_property
    def demand_rows(self) -> list[int]:
        return demand_rows(self.sheet)

    def figures(self, column: int) -> list[float]:
        """A column of the records, with 0 for whatever is no number."""
        if column not in self._figures:
            self._figures[column] = content.figures(self.columns[column])
        return self._figures[column]

    def kind(self, column: int) -> Kind | None:
        return self.meanings[column].kind

    def says(self, column: int, words: str) -> bool:
        """Whether the column's header has one of the words."""
        return mentions(self.headers[column], words)

    def has_figures(self, column: int) -> bool:
        return content.are_figures(self.columns[column])

    def variety(self, column: int) -> int:
        """How many different cells the column has."""
        return len(set(self.columns[column]))

    def resemble(self, column: int, other: int) -> bool:
        """Whether the two columns could be two models' times for the same tasks."""
        both = [
            (a, b) for a, b in zip(self.figures(column), self.figures(other), strict=True) if min(a, b) > 0
        ]
        return bool(both) and sum(0.5 <= a / b <= 2 for a, b in both) >= 0.85 * len(both)

    def of_kind(self, *kinds: Kind | None) -> list[int]:
        return [column for column, about in enumerate(self.meanings) if about.kind in kinds]

    def label(self, column: int) -> str:
        """The column as a message names it."""
        return f"'{self.headers[column]}'" if self.headers[column] else self.sheet.column_name(column)

    def labels(self, columns: Sequence[int]) -> str:
        return some_of(list(map(self.label, columns)))

    def option(self, columns: Sequence[int], role: Role) -> dict[str, Role]:
        """The option `columns` that gives them a role: by their headers where those are short and differ."""
        headers = [self.headers[column] for column in columns]
        if all(self.headers.count(h) == 1 and re.fullmatch(r"\w[^\n=]{0,40}", h) for h in headers):
            return dict.fromkeys(headers, role)
        return {column_letter(column + 1): role for column in columns}


def tables_in(sheet: Sheet, header_row: int | None = None) -> Iterator[Table]:
    """Each table from the top down. `header_row` counts from 1, and is 0 for no headers."""
    numbers = [number for number, row in enumerate(sheet.rows) if count_filled(row)]
    if header_row and header_row - 1 not in numbers:
        raise InputError(f"Row {header_row} is empty, so it cannot hold the headers.")
    for _ in range(_MOST_TABLES):
        if not numbers:
            return
        table, numbers = _first_table(sheet, numbers, header_row)
        yield _unfolded(table)
        header_row = None


def _first_table(sheet: Sheet, numbers: list[int], header_row: int | None) -> tuple[Table, list[int]]:
    """The table at the top of the given rows, and the rows after it."""
    if header_row is not None:
        top = header_row - 1 if header_row else None
    elif sheet.from_json and numbers[0] == 0:
        top = 0
    else:
        top = find_header(sheet, numbers)
    if top is None:
        headers, body = [""] * sheet.width, numbers
    else:
        headers, body = read_headers(sheet, top, [number for number in numbers if number > top])
        body = [number for number in body if not _repeats(sheet.rows[number], sheet.rows[top])]
    end = next((k for k in range(1, len(body)) if _starts_table(sheet, body, k)), len(body))
    return Table(sheet, top, headers, body[:end]), body[end:]


def _unfolded(table: Table) -> Table:
    if (
        table.header_row is None
        or (unfolded := unfold(table.sheet, table.header_row, table.headers, table.body)) is None
    ):
        return table
    sheet, headers = unfolded
    body = [number for number in sheet.origins if count_filled(sheet.rows[number])]
    return Table(sheet, table.header_row, headers, body)


def runs_across(sheet: Sheet) -> bool:
    """Whether the tasks are the columns, with the headers down the side."""
    if sheet.from_json or len(sheet.rows) > 2 * MOST_TITLE_ROWS:
        return False
    wide = [row for row in sheet.rows if count_filled(row) > 3]
    if len(wide) < 2 or any(len(exact_kinds(row)) > 1 for row in wide):
        return False
    side = [first_filled(row) for row in wide]
    is_flat = count_filled(wide[0]) > len(wide) + 1
    if _is_plain(sheet, wide[0], is_flat=is_flat):
        return False
    if len(exact_kinds(side)) > 1:
        return True
    has_models_down = mentions(text_of(side[0]), lexicon.MODEL) and not exact_kinds(wide[0]) - {Kind.TASK}
    return is_flat and (has_models_down or (bool(exact_kinds(side)) and len(core_kinds(side)) > 1))


def _is_plain(sheet: Sheet, top: Row, *, is_flat: bool) -> bool:
    """Whether words head rows of figures that are tasks, though some may have a name such as `Label`."""
    below = [row for row in sheet.rows[sheet.rows.index(list(top)) + 1 :] if count_filled(row) > 1]
    below = [row for row in below if row[top.index(first_filled(top))] != ""]  # a row of units has no label
    if has_figures(top) or not all(map(has_figures, below)):
        return False
    kinds = [about.kind if (about := meaning(first_filled(row))).exact else None for row in below]
    is_timed = Kind.TIME in kinds or Kind.CYCLE in kinds
    return (kinds.count(None) > 1 and not is_flat) or not (is_timed or is_flat) or len(below) > sheet.width


def _repeats(row: Row, headers: Row) -> bool:
    return (
        row.count("") == headers.count("")
        and not has_figures(row[:1])
        and all(plain(text_of(a)) == plain(text_of(b)) for a, b in zip(row, headers, strict=True))
    )


def _starts_table(sheet: Sheet, body: list[int], k: int) -> bool:
    """Whether the headers of another table stand here, after a gap or a title."""
    is_set_off = body[k] > body[k - 1] + 1 or count_filled(sheet.rows[body[k - 1]]) == 1
    if sheet.from_json or not is_set_off or k + 1 == len(body):
        return False
    rows = [sheet.rows[number] for number in body[k : k + 4]]
    return heads_matrix(rows) or (len(exact_kinds(rows[0])) > 1 and not has_figures(rows[0]))

"""Find the tables in a sheet: their headers and the rows below them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from mmulb.errors import InputError
from mmulb.reading.sheet import Cell, Row, Sheet, count_filled, first_filled, text_of
from mmulb.reading.tables.layout import header_rows
from mmulb.reading.tables.log import some_of
from mmulb.reading.tables.values import has_figures, is_nothing
from mmulb.reading.tables.words import content, labels, lexicon
from mmulb.reading.tables.words.headers import LABEL_KINDS, Kind, Meaning, core_kinds, meaning, mentions
from mmulb.reading.tables.words.labels import STATION_WORDS, exact_kinds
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
        while len(numbers) > 2 and labels.is_spare(self.sheet.rows[numbers[-1]], self.sheet.rows[numbers[0]]):
            numbers.pop()
        return numbers

    def data_rows(self) -> Iterator[int]:
        for number in self.body:
            row = self.sheet.rows[number]
            if (
                count_filled(row) >= min(2, len(row))
                and not labels.is_summary(row)
                and not labels.is_demand(row)
            ):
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
        return labels.demand_rows(self.sheet)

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
        pairs = zip(self.figures(column), self.figures(other), strict=True)
        ratios = [a / b for a, b in pairs if min(a, b) > 0]
        return sum(0.5 <= ratio <= 2 for ratio in ratios) >= 0.85 * len(ratios) > 0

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
        top = header_rows.find_header(sheet, numbers)
    if top is None:
        headers, body = [""] * sheet.width, numbers
    else:
        headers, body = header_rows.read_headers(sheet, top, [number for number in numbers if number > top])
        body = [number for number in body if not header_rows.repeats(sheet.rows[number], sheet.rows[top])]
    end = next((k for k in range(1, len(body)) if _starts_table(sheet, body, k)), len(body))
    return Table(sheet, top, headers, body[:end]), body[end:]


def runs_across(sheet: Sheet) -> bool:
    """Whether the tasks are the columns, with the headers down the side."""
    if sheet.from_json or len(sheet.rows) > 2 * header_rows.MOST_TITLE_ROWS:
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


def _starts_table(sheet: Sheet, body: list[int], k: int) -> bool:
    """Whether the headers of another table stand here, after a gap or a title."""
    is_set_off = body[k] > body[k - 1] + 1 or count_filled(sheet.rows[body[k - 1]]) == 1
    if sheet.from_json or not is_set_off or k + 1 == len(body):
        return False
    rows = [sheet.rows[number] for number in body[k : k + 4]]
    return header_rows.heads_matrix(rows) or (len(exact_kinds(rows[0])) > 1 and not has_figures(rows[0]))


def _unfolded(table: Table) -> Table:
    """Parts may stand side by side under the same headers: of a long table, or for each model or station.

    They are put below each other, in a new sheet.
    """
    sheet, top, body = table.sheet, table.header_row, table.body
    if top is None or sheet.transposed or sheet.from_json or not body:
        return table
    # The parts' titles may have been taken for an upper row of headers.
    headers = table.headers if _parts(table.headers) else list(map(text_of, sheet.rows[top]))
    if not (parts := _parts(headers)):
        return table
    left = 0 if meaning(headers[parts[0].start]).kind in LABEL_KINDS else parts[0].start
    if any(count_filled(sheet.rows[n][:left] + sheet.rows[n][parts[-1].stop :]) for n in body):
        return table
    titles = [text_of(first_filled(sheet.rows[top - 1][part])) if top else "" for part in parts]
    what = _what_parts_are(table, headers, parts, titles)
    if len(set(titles) - {""}) < len(parts):
        titles = [f"Model {number}" for number in range(1, len(parts) + 1)]
    rows, origins = [row[: parts[0].stop] for row in sheet.rows[: body[0]]], {}
    for part, title in zip(parts, titles, strict=True):
        added: list[Cell] = [title.rpartition(":")[2].strip()] if what else []
        for number in range(body[0], body[-1] + 1):
            origins[len(rows)] = (number, part.start - parts[0].start)
            cells = sheet.rows[number][part]
            is_data = cells != headers[part] and not all(map(is_nothing, cells))
            rows.append([*[""] * parts[0].start, *cells, *added] if is_data else [])
    long = Sheet(rows=rows, name=sheet.name, hidden=sheet.hidden, separator=sheet.separator, origins=origins)
    body = [number for number in origins if count_filled(rows[number])]
    return Table(long, top, [*headers[: parts[0].stop], what][: long.width], body)


def _what_parts_are(table: Table, headers: list[str], parts: list[slice], titles: list[str]) -> str:
    """The header of a column for the parts' titles. The same tasks again are another model's."""
    if all(mentions(title, STATION_WORDS) for title in titles):
        return "Station"
    named = [k for k, header in enumerate(headers[parts[0]]) if meaning(header).kind in LABEL_KINDS] or [0]
    tasks = [{tuple(table.sheet.rows[n][part][k] for k in named) for n in table.body} for part in parts]
    tasks = [{t for t in own if not is_nothing(t[0]) and not meaning(t[0]).exact} for own in tasks]
    return "Model" if len(set().union(*tasks)) < 0.8 * sum(map(len, tasks)) else ""


def _parts(headers: Sequence[str]) -> list[slice]:
    """The columns of each part, if the headers repeat from that of the tasks on."""
    headed = [column for column, header in enumerate(headers) if header]
    kind = meaning(first := headers[headed[0]]).kind if headed else Kind.OTHER
    if kind not in (*LABEL_KINDS, Kind.SEQUENCE, None):
        return []
    starts = [column for column in headed if headers[column] == first]
    width = headed[-1] + 1 - starts[-1]
    parts = [slice(start, start + width) for start in starts]
    are_alike = all(headers[part] == headers[parts[0]] for part in parts)
    covered = len(parts) * sum(map(bool, headers[parts[0]]))
    return parts if len(parts) > 1 and width > 1 and are_alike and covered == len(headed) else []

"""Find the table in a sheet: its headers and the rows below them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from mmulb.errors import InputError
from mmulb.files.sheet import Cell, Sheet, text_of
from mmulb.files.tables import words
from mmulb.files.tables.headers import (
    LABEL_KINDS,
    LINK_KINDS,
    Kind,
    Meaning,
    core_kinds,
    is_one_of,
    meaning,
    mentions,
    plain,
    unit_named,
)
from mmulb.files.tables.values import is_amount

_MOST_TITLE_ROWS = 60
_MOST_TABLES = 8


@dataclass
class Table:
    """`header_row` is None without headers. `body` has every row that is not blank, notes and totals too."""

    sheet: Sheet
    header_row: int | None
    headers: list[str]
    body: list[int]

    @cached_property
    def meanings(self) -> list[Meaning]:
        return [meaning(header) for header in self.headers]

    @cached_property
    def records(self) -> list[int]:
        """The rows that look like data, from which the columns' roles are judged."""
        rows = self.sheet.rows
        return [
            r for r in self.body if _count(rows[r]) > 1 and not is_summary(rows[r]) and not is_demand(rows[r])
        ]

    @cached_property
    def columns(self) -> list[Sequence[Cell]]:
        rows = [self.sheet.rows[row] for row in self.records]
        return list(zip(*rows, strict=True)) or [() for _ in self.headers]

    def of_kind(self, *kinds: Kind) -> list[int]:
        return [column for column, about in enumerate(self.meanings) if about.kind in kinds]

    def label(self, column: int) -> str:
        """The column as a message names it."""
        return f"'{self.headers[column]}'" if self.headers[column] else self.sheet.column_name(column)


def tables_in(sheet: Sheet, header_row: int | None = None) -> Iterator[Table]:
    """Each table from the top down. `header_row` counts from 1, and is 0 for no headers."""
    rows = [number for number, row in enumerate(sheet.rows) if any(cell != "" for cell in row)]
    if header_row and header_row - 1 not in rows:
        raise InputError(f"Row {header_row} is empty, so it cannot hold the headers.")
    if header_row is None and _runs_across(sheet, rows):
        yield from tables_in(sheet.transpose())
        return
    for _ in range(_MOST_TABLES):
        if not rows:
            return
        top = _find_header(sheet, rows) if header_row is None else header_row - 1 if header_row else None
        headers, body = _headers(sheet, rows, top)
        end = next((k for k in range(1, len(body)) if _starts_table(sheet, body, k, top)), len(body))
        yield Table(sheet, top, headers, [r for r in body[:end] if not _repeats(sheet, r, top)])
        rows, header_row = body[end:], None


def first_filled(row: Sequence[Cell]) -> Cell:
    return next((cell for cell in row if cell != ""), "")


def is_summary(row: Sequence[Cell]) -> bool:
    """A row labelled as a total or an average, and as nothing else."""
    label = first_filled(row)
    about = meaning(label)
    totals = about.kind is Kind.TOTAL or (about.kind is Kind.TIME and is_one_of(about.rest, words.DERIVED))
    return totals or (about.kind is None and bool(about.rest) and is_one_of(about.rest, words.DERIVED))


def is_demand(row: Sequence[Cell]) -> bool:
    """A row labelled as demand, with nothing after the label but figures and maybe their unit."""
    label = first_filled(row)
    if meaning(label).kind is not Kind.DEMAND:
        return False
    rest = [cell for cell in row if cell not in ("", label)]
    figures = sum(map(is_amount, rest))
    # "Mix" with one figure is more likely a task than the mix of one model.
    return figures > is_one_of(text_of(label), "mix") and figures >= len(rest) - 2


def _count(row: Sequence[Cell]) -> int:
    return len(row) - row.count("")


def _exact_kinds(cells: Sequence[Cell]) -> set[Kind]:
    return core_kinds(cell for cell in cells if meaning(cell).exact)


def _runs_across(sheet: Sheet, rows: list[int]) -> bool:
    """Whether the tasks are the columns, with the headers down the side."""
    if sheet.transposed or sheet.from_json or not 2 <= len(rows) <= 2 * _MOST_TITLE_ROWS or sheet.width < 4:
        return False
    wide = [sheet.rows[row] for row in rows if _count(sheet.rows[row]) > 2]
    if not wide or any(len(_exact_kinds(row)) > 1 for row in wide):
        return False
    side = [first_filled(row) for row in wide]
    by_model = mentions(text_of(side[0]), words.MODEL) and len(wide) > 1 and _count(wide[0]) > len(wide) + 1
    return (
        len(core_kinds(side)) > 1 <= len(_exact_kinds(side))
        and sheet.width > len(wide)
        or (
            by_model
            and not _exact_kinds(wide[0]) - {Kind.TASK}
            and meaning(side[0]).kind in (Kind.MODEL, Kind.TASK)
        )
    )


def _find_header(sheet: Sheet, rows: list[int]) -> int | None:
    """The row that names the most kinds of column. Failing that, the text right above the figures."""
    early = [sheet.rows[row] for row in rows[: 2 * _MOST_TITLE_ROWS]]
    with_figures = [_count(row) > 1 and any(map(is_amount, row)) for row in early]
    widths = Counter(_count(row) for row, figures in zip(early, with_figures, strict=True) if figures)
    usual = widths.most_common(1)[0][0] if widths else 2

    def merit(k: int) -> tuple[int, int]:
        row = early[k]
        if _count(row) < max(2, usual / 2):
            return (0, 0)
        exact = _exact_kinds(row)
        if with_figures[k]:  # models or tasks may be named by numbers
            labelled = meaning(first_filled(row)).kind in LABEL_KINDS and meaning(first_filled(row)).exact
            return (2 * len(exact), _count(row)) if len(exact) > 1 or labelled else (0, 0)
        return (
            (len(exact) + len(core_kinds(row)), _count(row))
            if any(with_figures[k + 1 : k + 4]) or len(exact) > 1
            else (0, 0)
        )

    best = max(range(min(len(early), _MOST_TITLE_ROWS)), key=merit)
    if merit(best)[0] > 1:
        return rows[best]
    first = next(
        (
            k
            for k, row in enumerate(early)
            if with_figures[k] and _count(row) >= usual - 1 and not is_demand(row)
        ),
        0,
    )
    above = [k for k in range(first) if _count(early[k]) >= max(2, usual - 1) and not with_figures[k]]
    return rows[above[-1]] if above else None


def _headers(sheet: Sheet, rows: list[int], top: int | None) -> tuple[list[str], list[int]]:
    """The header of each column, which may take two rows, and the rows below."""
    if top is None:
        return [""] * sheet.width, rows
    main, body = sheet.rows[top], [row for row in rows if row > top]
    if sheet.from_json:
        return list(map(text_of, main)), body
    if len(body) > 1 and body[0] == top + 1 and _is_second_header(main, *(sheet.rows[r] for r in body[:2])):
        return _joined(main, sheet.rows[top + 1]), body[1:]
    if top - 1 in rows and _is_first_header(sheet.rows[top - 1], main):
        return _joined(sheet.rows[top - 1], main), body
    return list(map(text_of, main)), body


def _is_second_header(main: Sequence[Cell], row: Sequence[Cell], data: Sequence[Cell]) -> bool:
    start = main.index(first_filled(main))
    if row[start] not in ("", main[start]) or is_demand(row) or row == main:
        return False
    over_figures = [c for c in range(start + 1, len(row)) if row[c] != "" and is_amount(data[c])]
    if any(map(is_amount, row)):
        return (
            _count(row) > 1
            and row[start + 1] in ("", main[start + 1])
            and any(main[c] == "" for c in over_figures)
        )
    return bool(over_figures)


def _is_first_header(row: Sequence[Cell], main: Sequence[Cell]) -> bool:
    """A row that groups the headers below it, as opposed to a title."""
    start = main.index(first_filled(main))
    groups = [cell for cell in row[start + 1 :] if cell != ""]
    named = [cell for cell in main if cell != ""]
    if is_demand(row) or not groups:
        return False
    if len(set(named)) < len(named) and len(groups) > 1:
        return True
    return row[start] in ("", main[start]) and any(
        meaning(c).kind in (Kind.TIME, *LINK_KINDS) for c in groups
    )


def _joined(upper: Sequence[Cell], lower: Sequence[Cell]) -> list[str]:
    """A header that spans several columns stands only in the first of them."""
    headers, group = [], ""
    for above, below in zip(map(text_of, upper), map(text_of, lower), strict=True):
        group = above or (group if below else "")
        kind, over = meaning(below).kind, meaning(group).kind
        if below and unit_named(below) and (len(below) > 1 or below.islower() or below[0] == "S" == below):
            headers.append(f"{group} ({below})")
        elif not below or below == group:
            headers.append(above)
        elif (
            kind is Kind.TIME
            or (kind is None and over in (Kind.TIME, *LINK_KINDS))
            or (above and kind in LABEL_KINDS)
        ):
            headers.append(f"{group} {below}".strip())
        else:
            headers.append(below)
    return headers


def _repeats(sheet: Sheet, row: int, top: int | None) -> bool:
    if top is None or isinstance(first_filled(sheet.rows[row]), float):
        return False
    return all(
        plain(text_of(a)) == plain(text_of(b)) for a, b in zip(sheet.rows[row], sheet.rows[top], strict=True)
    )


def _starts_table(sheet: Sheet, body: list[int], k: int, top: int | None) -> bool:
    """Whether the headers of another table stand here: links, a matrix, or the names above a demand row."""
    row = sheet.rows[body[k]]
    if sheet.from_json or _count(row) < 2 or k + 1 == len(body):
        return False
    if is_demand(sheet.rows[body[k + 1]]) and not any(map(is_amount, row)):
        return True
    if body[k] == body[k - 1] + 1 and _count(sheet.rows[body[k - 1]]) > 1:
        return False
    below = [first_filled(sheet.rows[r]) for r in body[k + 1 : k + 4]]
    filled = [cell for cell in row if cell != ""]
    is_matrix = len(below) == 3 and below in (filled[:3], filled[1:4])
    return is_matrix or (
        len(_exact_kinds(row)) > 1 and not any(map(is_amount, row)) and not _repeats(sheet, body[k], top)
    )

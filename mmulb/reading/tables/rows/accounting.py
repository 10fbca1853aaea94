"""Account for every row of the sheet: what is no task is listed, with the reason."""

from collections.abc import Collection, Mapping

from mmulb.errors import InputError
from mmulb.reading.sheet import Sheet, shown, text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.log import Log, quoted
from mmulb.reading.tables.rows.row_kinds import RowKind
from mmulb.reading.tables.values import is_amount
from mmulb.reading.tables.words.labels import Row, count_filled, label_of
from mmulb.reading.understanding import LeftOut

MOST_SHOWN_ROWS, _MOST_SHOWN_COLUMNS = 3_000, 120
# These go by what a row looks like, and not by what it calls itself.
_GUESSES = (RowKind.UNTIMED, RowKind.UNNAMED_TOTAL, RowKind.FOOTER, RowKind.OUTLINE)
_ABOVE = "above the headers"


def take_back(table: Table, keep: Collection[int], skip: Collection[int]) -> None:
    """Put the rows to keep into the table's body, as they were before anything was cut out of them."""
    sheet = table.sheet
    seen = sheet.uncut or sheet.rows
    for number in sorted({*keep, *skip}):
        if number >= len(seen) or not count_filled(seen[number]) or number == table.header_row:
            raise InputError(f"Row {number + 1} is empty or holds the headers, so it cannot be a task.")
    for number in keep:
        sheet.rows[number] = list(seen[number])
    table.body = sorted({*table.body, *keep})


def list_left_out(
    roles: Roles, kinds: Mapping[int, RowKind], doubtful: Collection[int], log: Log
) -> list[LeftOut]:
    """`kinds` has the rows of the table's body. A guess gets a warning, and a `doubtful` row a question."""
    table, sheet, times = roles.table, roles.table.sheet, roles.all("time")
    left_out: list[LeftOut] = []
    unused = []
    for number, row in enumerate(sheet.uncut or sheet.rows):
        kind = kinds.get(number)
        if kind in (RowKind.TASK, RowKind.MORE) or number == table.header_row or not count_filled(row):
            continue
        if kind is None and len(left_out) > MOST_SHOWN_ROWS:
            continue
        label, has_time = text_of(label_of(row)), any(is_amount(row[column]) for column in times)
        reason = _why_outside(table, number, row) if kind is None else kind.value
        left_out.append(LeftOut(number + 1, label, reason, has_time))
        if kind in _GUESSES or number in doubtful:
            said, place = f"{quoted(label)} is taken for {reason}, not a task.", sheet.place(number)
            if has_time:
                log.advise(
                    said, f"row {number + 1} is a task", place, ask=number in doubtful, keep_rows=[number + 1]
                )
            else:
                log.warn(said, place)
        elif kind is RowKind.UNUSED:
            unused.append(number)
    if unused:
        log.warn(
            "this row and any like it below have no time, and are taken for unused.", sheet.place(unused[0])
        )
    _warn_of_tasks_above(
        roles, [row.row - 1 for row in left_out if row.reason == _ABOVE and row.has_time], log
    )
    return left_out


def cells_shown(sheet: Sheet) -> list[list[str]]:
    rows = sheet.uncut or sheet.rows
    return [[shown(cell) for cell in row[:_MOST_SHOWN_COLUMNS]] for row in rows[:MOST_SHOWN_ROWS]]


def _why_outside(table: Table, number: int, row: Row) -> str:
    if row != table.sheet.rows[number]:
        return "a setting, a demand or a link"
    if table.header_row is not None and number < table.header_row:
        return _ABOVE
    return "more headers" if number < max(table.body[-1:], default=0) else "part of another table"


def _warn_of_tasks_above(roles: Roles, timed: list[int], log: Log) -> None:
    rows, labels = roles.table.sheet.rows, roles.all("id", "name")
    like_tasks = [number for number in timed if all(rows[number][column] != "" for column in labels)]
    if len(like_tasks) > 1:
        said, place = (
            "rows with times above the headers are not read.",
            roles.table.sheet.place(like_tasks[0]),
        )
        log.advise(said, "they are tasks", place, keep_rows=[number + 1 for number in like_tasks])

"""The rows of a table that are tasks, each with its id, name and model; and why each other row is none."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from mmulb.errors import InputError
from mmulb.model.validation import MOST_TASKS
from mmulb.reading.sheet import MOST_SHOWN_ROWS, Row, count_filled, text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.log import Log, quoted
from mmulb.reading.tables.rows import shifted_cells
from mmulb.reading.tables.rows.odd_names import oddly_named
from mmulb.reading.tables.rows.row_kinds import RowKind, RowSorter
from mmulb.reading.tables.rows.totals import Sums
from mmulb.reading.tables.values import is_amount, is_error, why_no_value
from mmulb.reading.tables.words import content
from mmulb.reading.tables.words.headers import Kind
from mmulb.reading.tables.words.labels import label_of, names_station
from mmulb.reading.understanding import LeftOut, Overrides

# These go by what a row looks like, and not by what it calls itself.
_GUESSES = (RowKind.UNTIMED, RowKind.UNNAMED_TOTAL, RowKind.FOOTER, RowKind.OUTLINE)
_ABOVE = "above the headers"


class TaskRow(NamedTuple):
    """A row that holds a task. `number` counts from 0, and `place` names the row in messages."""

    number: int
    id: str
    name: str
    model: str
    cells: Row
    place: str


class TaskTable(NamedTuple):
    """A table with the rows that hold its tasks, and the rows that were left out."""

    roles: Roles
    rows: list[TaskRow]
    left_out: Sequence[LeftOut] = ()


def rows_at(roles: Roles, numbers: Iterable[int]) -> Iterator[TaskRow]:
    sheet, columns = roles.table.sheet, (roles.one("id"), roles.one("name"), roles.one("model"))
    for number in numbers:
        cells = sheet.rows[number]
        task, name, model = ["" if column is None else text_of(cells[column]) for column in columns]
        yield TaskRow(number, task, name, model, cells, sheet.place(number))


def task_table(roles: Roles, overrides: Overrides, log: Log) -> TaskTable:
    """Every row of the sheet that is not blank is a task, or is left out, or holds the headers."""
    _require_tasks(roles, overrides)
    if roles.table.sheet.origins:
        log.note("The headers repeat across the sheet, so the parts under them are read as one table.")
    keep, skip = ({number - 1 for number in rows} for rows in (overrides.keep_rows, overrides.skip_rows))
    _take_back(roles.table, keep, skip)
    shifted_cells.rejoin_lists(roles, log)
    sums = Sums(roles, overrides.decimal)
    sorter = RowSorter(roles, sums)
    kinds = sorter.sort(keep, skip)
    is_certain = roles.is_own or roles.table.sheet.from_json
    odd, doubtful = (set(), set()) if is_certain else oddly_named(roles, sorter, kinds)
    if odd := odd - skip:
        _take_back(roles.table, odd, skip)
        kinds = RowSorter(roles, Sums(roles, overrides.decimal)).sort(keep | odd, skip)
        for row in rows_at(roles, sorted(odd)):
            said = f"{quoted(row.name or row.id)} is read as a task, like the rows around it."
            log.advise(said, f"row {row.number + 1} is none", row.place, skip_rows=[row.number + 1])
    tasks = [number for number, kind in kinds.items() if kind in (RowKind.TASK, RowKind.MORE)]
    left_out = _list_left_out(roles, kinds, doubtful - skip, log)
    shifted_cells.check_lengths(roles, tasks, log)
    if tasks and not is_certain:
        totals = [number for number, kind in kinds.items() if kind in (RowKind.TOTAL, RowKind.UNNAMED_TOTAL)]
        sums.check(totals, tasks, log)
        if tasks[-1] not in keep and content.are_wordy(roles.row_ids()) == (roles.one("id") is not None):
            sums.warn_of_sum_at_end(tasks, log)
    rows = [_without_errors(roles, row, log) for row in rows_at(roles, tasks)]
    rows = _with_ids(roles, rows, {n for n in tasks if kinds[n] is RowKind.MORE}, keep, log)
    return TaskTable(roles, _with_models_of_blocks(roles, rows, log), left_out)


def _require_tasks(roles: Roles, overrides: Overrides) -> None:
    table = roles.table
    if not table.records and (table.header_row is not None or table.sheet.from_json):
        raise InputError("The table is empty: there are no tasks under its headers.")
    is_bare = len(table.headers) == 1 and table.kind(0) is not Kind.TIME and not overrides.is_about_table
    if is_bare or not roles.all("time"):
        raise InputError(
            f"No column of task times was found among {table.labels(table.used)}. A table needs a column of "
            "tasks and one of times. If they are there, set the header row or the columns' roles."
        )
    if len(set(roles.row_ids())) > MOST_TASKS + 100:  # some may be notes
        raise InputError(f"The table has {len(table.body):,} rows; the limit is {MOST_TASKS:,} tasks.")


def _without_errors(roles: Roles, row: TaskRow, log: Log) -> TaskRow:
    if roles.is_own or "#" not in row.id + row.name + row.model:
        return row
    for what, text in (("id", row.id), ("model", row.model)):
        if is_error(text):
            log.problem(f"the task's {what} {why_no_value(text)}", row.place)
    if not is_error(row.name):
        return row
    log.warn(f"the task has no name, as that cell {why_no_value(row.name)}", row.place)
    return row._replace(name="")


def _with_ids(roles: Roles, rows: list[TaskRow], more: set[int], keep: set[int], log: Log) -> list[TaskRow]:
    """The rows in `more` go on with the task above them, and those in `keep` need no id."""
    if roles.one("id") is None:
        log.warn("No column holds task ids, so the tasks are numbered from 1 in the order of their rows.")
        return [row._replace(id=str(number)) for number, row in enumerate(rows, 1)]
    if roles.one("name") is None and content.are_wordy(roles.row_ids()):
        rows = [row._replace(name=row.id) for row in rows]
    known: list[TaskRow] = []
    for row in rows:
        if row.id:
            known.append(row)
        elif row.number in more and known:
            known.append(row._replace(id=known[-1].id))
        elif row.number not in keep and (roles.links or roles.table.sheet.from_json):
            log.problem(f"{quoted(row.name) if row.name else 'the task'} has no id.", row.place)
        else:
            known.append(row._replace(id=f"Row {row.number + 1}"))
            log.warn(f"the task has no id, and is called {known[-1].id}.", row.place)
    return known


def filled_down(labels: Sequence[str]) -> list[str]:
    """Labels that are each written once, repeated in the blanks below them. Empty for other labels."""
    written = list(filter(None, labels))
    head_blocks = 1 < len(set(written)) == len(written) < len(labels) and labels[0] != ""
    filled: Iterable[str] = accumulate(labels, lambda above, label: label or above)
    return list(filled) if head_blocks else []


def _with_models_of_blocks(roles: Roles, rows: list[TaskRow], log: Log) -> list[TaskRow]:
    """Where tasks repeat, a model may be named once for a block: in its first row, or in a title above it."""
    if len({row.id for row in rows}) >= 0.8 * len(rows):
        return rows
    by_title = roles.one("model") is None and len(roles.all("time")) == 1
    labels = [row.model for row in rows]
    if by_title:
        labels = [title.rpartition(":")[2].strip() for title in titles_above(roles, rows)]
    if not (models := filled_down(labels)):
        return rows
    if by_title:
        log.warn("Tasks repeat, so the title above each block of rows is read as its model.")
    return [row._replace(model=model) for row, model in zip(rows, models, strict=True)]


def titles_above(roles: Roles, rows: Sequence[TaskRow]) -> list[str]:
    """For each task, the lone text or the name of a station between it and the task before."""
    titles = []
    for after, before in pairwise([-1, *(row.number for row in rows)]):
        rows_between = roles.table.sheet.rows[after + 1 : before]
        labels = [(text_of(label_of(row)), count_filled(row)) for row in rows_between]
        found = [label for label, cells in labels if cells == 1 or (names_station(label) and cells < 4)]
        titles.append(found[-1] if found else "")
    return titles


def _take_back(table: Table, keep: set[int], skip: set[int]) -> None:
    """Put the rows to keep into the table's body, as they were before anything was cut out of them."""
    sheet, seen = table.sheet, table.sheet.uncut or table.sheet.rows
    for number in sorted({*keep, *skip}):
        if number >= len(seen) or not count_filled(seen[number]) or number == table.header_row:
            raise InputError(f"Row {number + 1} is empty or holds the headers, so it cannot be a task.")
    for number in keep:
        sheet.rows[number] = list(seen[number])
    table.body = sorted({*table.body, *keep})


def _list_left_out(roles: Roles, kinds: dict[int, RowKind], doubtful: set[int], log: Log) -> list[LeftOut]:
    """`kinds` has the rows of the table's body. A guess gets a warning, and a `doubtful` row a question."""
    table, sheet, times = roles.table, roles.table.sheet, roles.all("time")
    left_out: list[LeftOut] = []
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
                claim = f"row {number + 1} is a task"
                log.advise(said, claim, place, ask=number in doubtful, keep_rows=[number + 1])
            else:
                log.warn(said, place)
    if unused := [sheet.place(number) for number, kind in kinds.items() if kind is RowKind.UNUSED]:
        log.warn("this row and any like it below have no time, and are taken for unused.", unused[0])
    above = [row.row for row in left_out if row.reason == _ABOVE and row.has_time]
    above = [n for n in above if all(sheet.rows[n - 1][c] != "" for c in roles.all("id", "name"))]
    if len(above) > 1:
        said = "rows with times above the headers are not read."
        log.advise(said, "they are tasks", sheet.place(above[0] - 1), keep_rows=above)
    return left_out


def _why_outside(table: Table, number: int, row: Row) -> str:
    if row != table.sheet.rows[number]:
        return "a setting, a demand or a link"
    if table.header_row is not None and number < table.header_row:
        return _ABOVE
    return "more headers" if number < max(table.body[-1:], default=0) else "part of another table"

"""The rows of a table that are tasks, each with its id, name and model."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mmulb.reading.sheet import text_of
from mmulb.reading.tables import content
from mmulb.reading.tables.labels import Row, count_filled, label_of
from mmulb.reading.tables.log import Log, quoted
from mmulb.reading.tables.roles import Roles
from mmulb.reading.tables.row_kinds import RowKind, RowSorter, sums_up


class TaskRow(NamedTuple):
    number: int
    id: str
    name: str
    model: str
    cells: Row
    place: str


def rows_at(roles: Roles, numbers: Iterable[int]) -> Iterator[TaskRow]:
    sheet, columns = roles.table.sheet, (roles.one("id"), roles.one("name"), roles.one("model"))
    for number in numbers:
        cells = sheet.rows[number]
        task, name, model = ["" if column is None else text_of(cells[column]) for column in columns]
        yield TaskRow(number, task, name, model, cells, sheet.place(number))


def task_rows(roles: Roles, log: Log) -> list[TaskRow]:
    rows = list(_sorted_out(roles, log))
    if roles.one("id") is None:
        log.warn("No column holds task ids, so the tasks are numbered from 1 in the order of their rows.")
        rows = [row._replace(id=str(number)) for number, row in enumerate(rows, 1)]
    elif roles.one("name") is None and content.are_wordy(roles.owners()):
        rows = [row._replace(name=row.id) for row in rows]
    for row in rows:
        if not row.id:
            log.problem(f"{quoted(row.name) if row.name else 'the task'} has no id.", row.place)
    rows = _without_parents([row for row in rows if row.id], roles.all("time"), log)
    _check_lengths(roles, rows, log)
    return _with_models_of_blocks(roles, rows, log)


def _sorted_out(roles: Roles, log: Log) -> Iterator[TaskRow]:
    sorter, above = RowSorter(roles), ""
    for row in rows_at(roles, roles.table.body):
        kind = sorter.kind_of(row.number)
        if kind is RowKind.TASK:
            above = row.id
            yield row
        elif kind is RowKind.MORE:
            yield row._replace(id=above)
        elif kind is not RowKind.DEMAND:
            tell = log.warn if kind is RowKind.DOUBTFUL else log.note
            what = {RowKind.TOTAL: "a total", RowKind.NOTE: "a heading or a note"}.get(
                kind, "a note or a total"
            )
            tell(f"{quoted(text_of(label_of(row.cells)))} is taken for {what}, not a task.", row.place)


def _without_parents(rows: list[TaskRow], times: list[int], log: Log) -> list[TaskRow]:
    """In an outline, row 2 only heads or sums up 2.1 and 2.2."""
    children: dict[str, list[Row]] = {}
    for row in rows:
        children.setdefault(row.id.rpartition(".")[0], []).append(row.cells)
    kept = []
    for row in rows:
        own = children.get(row.id, [])
        if own and (all(row.cells[column] == "" for column in times) or sums_up(row.cells, own, times[0])):
            log.warn(f"{row.id} is taken for the heading of the tasks {row.id}.x, not a task.", row.place)
        else:
            kept.append(row)
    return kept


def heads_blocks(labels: Sequence[str]) -> bool:
    """Whether each label is written once, to hold for the blanks below it."""
    written = list(filter(None, labels))
    return 1 < len(set(written)) == len(written) < len(labels) and labels[0] != ""


def filled_down(labels: Iterable[str]) -> list[str]:
    filled = [""]
    for label in labels:
        filled.append(label or filled[-1])
    return filled[1:]


def _with_models_of_blocks(roles: Roles, rows: list[TaskRow], log: Log) -> list[TaskRow]:
    """Where tasks repeat, a model may be named once for a block: in its first row, or in a title above it."""
    if len({row.id for row in rows}) >= 0.8 * len(rows):
        return rows
    by_title = roles.one("model") is None and len(roles.all("time")) == 1
    labels = _titles(roles, rows) if by_title else [row.model for row in rows]
    if not heads_blocks(labels):
        return rows
    if by_title:
        log.warn("Tasks repeat, so the title above each block of rows is read as its model.")
    return [row._replace(model=model) for row, model in zip(rows, filled_down(labels), strict=True)]


def _titles(roles: Roles, rows: list[TaskRow]) -> list[str]:
    """For each task, the lone text between it and the task before: `Desk`, also for `Model: Desk`."""
    titles = []
    for after, before in pairwise([-1, *(row.number for row in rows)]):
        lone = [row for row in roles.table.sheet.rows[after + 1 : before] if count_filled(row) == 1]
        titles.append(text_of(label_of(lone[-1])).rpartition(":")[2].strip() if lone else "")
    return titles


def _check_lengths(roles: Roles, rows: list[TaskRow], log: Log) -> None:
    """A separator too many or too few shifts every cell after it."""
    table, lengths = roles.table, roles.table.sheet.lengths
    if table.header_row is None or not lengths:
        return
    last = max(column for column, header in enumerate(table.headers) if header)
    expected = max(lengths[table.header_row], last + 1)
    ends_in_list = roles.of.get(last) in ("predecessors", "successors")
    full = [row for row in rows if lengths[row.number] == expected]
    may_be_short = ends_in_list and all(row.cells[last] != "" for row in full)
    for row in rows:
        length = lengths[row.number]
        counts = f"there are {length} cells under {expected} headers."
        spills = any(cell != "" for cell in row.cells[expected:])
        is_odd = length > expected or (length <= last and not may_be_short)
        if spills and ends_in_list:
            log.warn(f"{counts} The extra ones are read as more of {table.label(last)}.", row.place)
        elif spills:
            log.problem(f"{counts} Put a cell that holds a '{table.sheet.separator}' in quotes.", row.place)
        elif is_odd and len(full) > len(rows) / 2:
            log.warn(f"{counts} Check that none has slipped into the wrong column.", row.place)

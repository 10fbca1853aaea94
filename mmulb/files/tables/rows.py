"""The rows of a table that are tasks, each with its id, name and model."""

from collections.abc import Iterator
from typing import NamedTuple

from mmulb.files.sheet import text_of
from mmulb.files.tables import content
from mmulb.files.tables.labels import Row, first_filled
from mmulb.files.tables.log import Log, quoted
from mmulb.files.tables.roles import Roles
from mmulb.files.tables.row_kinds import RowKind, RowSorter, sums_up


class TaskRow(NamedTuple):
    number: int
    id: str
    name: str
    model: str
    cells: Row
    place: str


def row_at(roles: Roles, number: int) -> TaskRow:
    sheet, cells = roles.table.sheet, roles.table.sheet.rows[number]
    columns = (roles.one("id"), roles.one("name"), roles.one("model"))
    task, name, model = ("" if column is None else text_of(cells[column]) for column in columns)
    return TaskRow(number, task, name, model, cells, sheet.place(number))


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
    return _with_models_filled_down(rows)


def _sorted_out(roles: Roles, log: Log) -> Iterator[TaskRow]:
    sorter, above = RowSorter(roles), ""
    for number in roles.table.body:
        kind, row = sorter.kind_of(number), row_at(roles, number)
        if kind in (RowKind.TASK, RowKind.MORE):
            above = above if kind is RowKind.MORE else row.id
            yield row._replace(id=above)
        elif kind is not RowKind.DEMAND:
            tell = log.warn if kind is RowKind.DOUBTFUL else log.note
            what = "a total" if kind is RowKind.TOTAL else "a heading or a note"
            tell(f"{quoted(text_of(first_filled(row.cells)))} is taken for {what}, not a task.", row.place)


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


def _with_models_filled_down(rows: list[TaskRow]) -> list[TaskRow]:
    """Where tasks repeat, a model that is named once holds for the block below it."""
    named = [row.model for row in rows if row.model]
    tasks_repeat = len({row.id for row in rows}) < len(rows)
    if not (tasks_repeat and rows[0].model and len(named) == len(set(named)) > 1):
        return rows
    filled: list[TaskRow] = []
    for row in rows:
        filled.append(row if row.model else row._replace(model=filled[-1].model))
    return filled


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

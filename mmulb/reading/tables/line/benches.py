"""The fixed benches of a line, from the columns for bench and width."""

import re
from collections.abc import Sequence

from mmulb.errors import InputError
from mmulb.model.benches import cell_from_columns
from mmulb.model.instance import Instance
from mmulb.reading.sheet import text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.log import Log, quoted
from mmulb.reading.tables.rows.task_rows import TaskRow, filled_down, heads_blocks
from mmulb.reading.tables.values import choose_decimal, is_nothing, read_amount

_METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
_LENGTH = re.compile(r"(?i)(?<![a-z])(m|cm|mm|ft)\b")


def with_benches(line: Instance, roles: Roles, rows: Sequence[TaskRow], log: Log) -> Instance:
    """Benches that do not fit the line are a problem if the user named their column, and else a warning."""
    if not (columns := roles.all("bench", "width")):
        return line
    bench = roles.one("bench")
    names = [
        "" if bench is None or is_nothing(row.cells[bench]) else text_of(row.cells[bench]) for row in rows
    ]
    by_task = dict(
        zip((row.id for row in rows), filled_down(names) if heads_blocks(names) else names, strict=True)
    )
    try:
        line = line.replace(cell=cell_from_columns(line.tasks, by_task, _widths(roles, rows), line.time_unit))
    except InputError as error:
        if roles.given.keys() & set(columns):
            raise
        log.warn(f"The benches in {roles.table.labels(columns)} are not used. {error}")
    else:
        said = f"The line keeps the benches in {roles.table.labels(columns)} where they are."
        if not roles.is_own and not roles.given.keys() & set(columns):
            log.advise(said, "the work may stand anywhere", columns=roles.table.option(columns, "ignore"))
    return line


def _widths(roles: Roles, rows: Sequence[TaskRow]) -> dict[str, float]:
    """In metres. The cell or the header may name another unit."""
    if (column := roles.one("width")) is None:
        return {}
    rows = [row for row in rows if not is_nothing(row.cells[column])]
    texts = [text_of(row.cells[column]) for row in rows]
    mark, widths = choose_decimal(texts, roles.table.sheet.separator)[0], {}
    for row, text in zip(rows, texts, strict=True):
        amount = read_amount(_LENGTH.sub("", text).strip(), mark)
        if amount is None:
            raise InputError(f"In {roles.table.sheet.place(row.number, column)}: {quoted(text)} is no width.")
        unit = _LENGTH.search(f"{text} {roles.table.headers[column]}")
        widths[row.id] = round(amount.value * _METRES[unit[1].lower() if unit else "m"], 6)
    return widths

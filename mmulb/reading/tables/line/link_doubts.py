"""Lists of tasks that read without a fault, and yet may not say what was meant."""

import re
from collections.abc import Collection, Sequence

from mmulb.reading.sheet import text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.rows.task_rows import TaskRow
from mmulb.reading.tables.words import lexicon
from mmulb.reading.tables.words.content import natural_key
from mmulb.reading.tables.words.headers import mentions
from mmulb.reading.tables.words.ids import TaskIds

_LIKE_DECIMAL = re.compile(r"(\d+),(\d+)")
_FEWEST_TO_JUDGE = 4


def warn_of_lost_zeros(roles: Roles, column: int, rows: Sequence[TaskRow], tasks: TaskIds, log: Log) -> None:
    """Where the decimal mark is a comma, a spreadsheet takes the list 7,10 for a number and saves 7,1."""
    sheet = roles.table.sheet
    if sheet.separator not in (";", "\t"):
        return
    lists = [(row, pair) for row in rows if (pair := _LIKE_DECIMAL.fullmatch(text_of(row.cells[column])))]
    # A spreadsheet drops the last zero of a number. Where one is kept, as in 3,10, the cells are text.
    if not lists or any(pair[2].endswith("0") for _, pair in lists):
        return
    if any("." in text_of(row.cells[time]) for time in roles.all("time") for row in rows):
        return
    for row, pair in lists:
        first, longer, own = tasks.find(pair[1]), tasks.find(f"{pair[2]}0"), tasks.place[row.id]
        if (
            first
            and longer
            and first != longer
            and (tasks.place[first] - own) * (tasks.place[longer] - own) > 0
        ):
            log.warn(
                f"'{pair[0]}' is read as tasks {pair[1]} and {pair[2]}, but a spreadsheet also saves "
                f"{pair[0]}0 like this. If that was meant, type '{pair[1]}, {pair[2]}0'.",
                sheet.place(row.number, column),
            )


def warn_if_backward(
    roles: Roles, columns: Sequence[int], arcs: Collection[tuple[str, str]], tasks: TaskIds, log: Log
) -> None:
    """A header such as `Before` or `After` is used in both senses. Tables rarely start with the last task."""
    headers = (roles.table.headers[column] for column in columns)
    is_sure = all(mentions(header, lexicon.UNMISTAKABLE) for header in headers)
    if is_sure or columns[0] in roles.given or len(arcs) < _FEWEST_TO_JUDGE:
        return
    if all(tasks.place[a] > tasks.place[b] and natural_key(a) > natural_key(b) for a, b in arcs):
        role = roles.of[columns[0]]
        other = "successors" if role == "predecessors" else "predecessors"
        said = f"With {roles.table.label(columns[0])} read as the {role}, every link runs up the table."
        log.advise(said, f"it lists the {other}", ask=True, columns=roles.table.option(columns, other))

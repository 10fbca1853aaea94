"""Where the work is done: the station of each task today, and the fixed benches."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mmulb.errors import InputError
from mmulb.model.benches import cell_from_columns
from mmulb.model.instance import Instance
from mmulb.model.validation import MOST_TASKS
from mmulb.reading.sheet import text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.log import Log, quoted, some_of
from mmulb.reading.tables.rows.task_rows import TaskRow, filled_down, titles_above
from mmulb.reading.tables.values import choose_decimal, is_error, is_nothing, read_amount
from mmulb.reading.tables.words import content, lexicon
from mmulb.reading.tables.words.headers import Kind, mentions, split_unit, without
from mmulb.reading.tables.words.labels import STATION_WORDS

_NUMBERED = re.compile(r"((\D*)(\d{1,9}))(?:\.0)?(?:\W*(?:f|b|front|back))?", re.IGNORECASE)
_METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
_LENGTH = re.compile(r"(?i)(?<![a-z])(m|cm|mm|ft)\b")


class Today(NamedTuple):
    """Today's line: the number of each task's station, and the planner's label for each number."""

    stations: dict[str, int]
    labels: dict[int, str]


def read_today(roles: Roles, rows: Sequence[TaskRow], log: Log) -> Today | None:
    """From a column of stations, from the column that holds each time, or from titles above the tasks."""
    column = roles.one("station")
    if column is None and roles.times == "stations":
        return _from_time_columns(roles, rows, log)
    cells = _from_titles(roles, rows, log) if column is None else _from_column(roles, rows, column, log)
    labels: dict[str, str] = {}
    for row, label in zip(rows, cells, strict=False):
        if label and labels.setdefault(row.id, label) != label:
            log.warn(f"task {row.id} has a second station, which is not used.", row.place)
    if not labels:
        return None
    if not roles.is_own and (unplaced := [row for row in rows if row.id not in labels]):
        log.warn(f"task {unplaced[0].id} has no station, so today's line is incomplete.", unplaced[0].place)
    numbers = _station_numbers(list(dict.fromkeys(labels.values())), roles, log)
    stations = {task: numbers[label] for task, label in labels.items()}
    return Today(stations, _names_beside(roles, rows, stations) or _own_labels(numbers))


def _from_column(roles: Roles, rows: Sequence[TaskRow], column: int, log: Log) -> list[str]:
    cells = [text_of(row.cells[column]) for row in rows]
    if filled_down(cells) and not roles.is_own:
        log.warn(f"A blank in {roles.table.label(column)} is read as the station above it.")
        cells = filled_down(cells)
    # Where stations have words for names, "Start" and "Finish" are names too, and do not mean "none".
    is_worded = content.are_wordy(cells)
    named = {cell for cell in cells if is_worded and mentions(cell, "start, end, finish")}
    return ["" if is_error(cell) or (is_nothing(cell) and cell not in named) else cell for cell in cells]


def _from_titles(roles: Roles, rows: Sequence[TaskRow], log: Log) -> list[str]:
    titles = titles_above(roles, rows)
    if not filled_down(titles) or not all(mentions(title, STATION_WORDS) for title in filter(None, titles)):
        return []
    log.note("The title above each block of tasks is read as their station today.")
    return filled_down(titles)


def _from_time_columns(roles: Roles, rows: Sequence[TaskRow], log: Log) -> Today:
    columns, stations = roles.all("time"), {}
    for row in rows:
        figures = content.figures([row.cells[column] for column in columns])
        if any(figures):
            stations[row.id] = figures.index(max(figures)) + 1
        if sum(map(bool, figures)) > 1:
            log.warn(f"task {row.id} has times at several stations, which are added up.", row.place)
    headers = (split_unit(roles.table.headers[column])[1] for column in columns)
    labels = (header if without(header, lexicon.TIME) else "" for header in headers)
    return Today(stations, _own_labels({label: number for number, label in enumerate(labels, 1) if label}))


def _own_labels(numbers: dict[str, int]) -> dict[int, str]:
    """None where each is just the station's number."""
    labels = {n: found[1] if (found := _NUMBERED.fullmatch(label)) else label for label, n in numbers.items()}
    return {} if all(label.lstrip("0") == str(number) for number, label in labels.items()) else labels


def _names_beside(roles: Roles, rows: Sequence[TaskRow], stations: dict[str, int]) -> dict[int, str]:
    """A second column about stations, with one name for each."""
    for column in roles.free(Kind.STATION):
        placed = [row for row in rows if row.id in stations and row.cells[column] != ""]
        named = {(stations[row.id], text_of(row.cells[column])) for row in placed}
        if len(dict(named)) == len(named) and (roles.is_own or not roles.table.has_figures(column)):
            return dict(sorted(named))
    return {}


def _station_numbers(labels: list[str], roles: Roles, log: Log) -> dict[str, int]:
    """Station 3, WS3 and 3 are all station 3. Other labels are numbered in their order."""
    parts = {label: part for label in labels if (part := _NUMBERED.fullmatch(label))}
    numbers = {label: int(part[3]) for label, part in parts.items()}
    if len(numbers) == len(labels) and len({part[2].strip().lower() for part in parts.values()}) <= 1:
        order = sorted(set(numbers.values()))
        if roles.is_own or (order[0] >= 1 and order[-1] <= min(2 * len(order) + 5, MOST_TASKS)):
            return numbers
        numbers = {label: order.index(number) + 1 for label, number in numbers.items()}
    else:
        in_order = labels if content.are_wordy(labels) else sorted(labels, key=content.natural_key)
        numbers = {label: number for number, label in enumerate(in_order, 1)}
    in_order = sorted(numbers, key=numbers.__getitem__)
    log.warn(f"Today's stations are taken in this order: {some_of(in_order)}.")
    return numbers


def with_benches(line: Instance, roles: Roles, rows: Sequence[TaskRow], log: Log) -> Instance:
    """Benches that do not fit the line are a problem if the user named their column, and else a warning."""
    if not (columns := roles.all("bench", "width")):
        return line
    bench = roles.one("bench")
    cells = ["" if bench is None else row.cells[bench] for row in rows]
    names = ["" if is_nothing(cell) else text_of(cell) for cell in cells]
    by_task = {row.id: name for row, name in zip(rows, filled_down(names) or names, strict=True)}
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

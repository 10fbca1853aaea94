"""The station that does each task today, and what the planner calls it."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mmulb.model.validation import MOST_TASKS
from mmulb.reading.sheet import text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.log import Log, some_of
from mmulb.reading.tables.rows.task_rows import TaskRow, filled_down, heads_blocks, titles_above
from mmulb.reading.tables.values import is_error, is_nothing
from mmulb.reading.tables.words import content, lexicon
from mmulb.reading.tables.words.headers import Kind, mentions, split_unit, without
from mmulb.reading.tables.words.labels import STATION_WORDS

_NUMBERED = re.compile(r"((\D*)(\d{1,9}))(?:\.0)?(?:\W*(?:f|b|front|back))?", re.IGNORECASE)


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
    if heads_blocks(cells) and not roles.is_own:
        log.warn(f"A blank in {roles.table.label(column)} is read as the station above it.")
        cells = filled_down(cells)
    # Where stations have words for names, "Start" and "Finish" are names too, and do not mean "none".
    is_worded = content.are_wordy(cells)
    return [
        "" if is_error(c) or (is_nothing(c) and not (is_worded and mentions(c, "start, end, finish"))) else c
        for c in cells
    ]


def _from_titles(roles: Roles, rows: Sequence[TaskRow], log: Log) -> list[str]:
    titles = titles_above(roles, rows)
    if not heads_blocks(titles) or not all(mentions(title, STATION_WORDS) for title in filter(None, titles)):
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
        named = {
            (stations[r.id], text_of(r.cells[column]))
            for r in rows
            if r.id in stations and r.cells[column] != ""
        }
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
    log.warn(
        f"Today's stations are taken in this order: {some_of(sorted(numbers, key=numbers.__getitem__))}."
    )
    return numbers

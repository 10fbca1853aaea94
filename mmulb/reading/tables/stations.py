"""The station that does each task today."""

import re
from collections.abc import Sequence

from mmulb.model.validation import MOST_TASKS
from mmulb.reading.sheet import text_of
from mmulb.reading.tables import content
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.roles import Roles
from mmulb.reading.tables.rows import TaskRow, filled_down, heads_blocks
from mmulb.reading.tables.values import is_nothing


def current_stations(roles: Roles, rows: Sequence[TaskRow], log: Log) -> dict[str, int]:
    """Station 3, WS3 and 3 are all station 3. Other labels are numbered in their order."""
    if (column := roles.one("station")) is None:
        return {}
    labels: dict[str, str] = {}
    cells = [text_of(row.cells[column]) for row in rows]
    if heads_blocks(cells):
        log.warn(f"A blank in {roles.table.label(column)} is read as the station above it.")
        cells = filled_down(cells)
    for row, label in zip(rows, cells, strict=True):
        if not is_nothing(label) and labels.setdefault(row.id, label) != label:
            log.warn(f"task {row.id} has a second station, which is not used.", row.place)
    if labels and (unplaced := [row for row in rows if row.id not in labels]):
        log.warn(f"task {unplaced[0].id} has no station, so today's line is incomplete.", unplaced[0].place)
    numbers = _station_numbers(list(dict.fromkeys(labels.values())), roles.table.label(column), log)
    return {task: numbers[label] for task, label in labels.items()}


def _station_numbers(labels: list[str], column: str, log: Log) -> dict[str, int]:
    parts = [
        re.fullmatch(r"(\D*)(\d{1,9})(?:\.0)?(?:\W*(?:f|b|front|back))?", label.lower()) for label in labels
    ]
    numbers = {label: int(part[2]) for label, part in zip(labels, parts, strict=True) if part}
    if len(numbers) == len(labels) and len({part[1].strip() for part in parts if part}) <= 1:
        order = sorted(set(numbers.values()))
        if not order or (order[0] >= 1 and order[-1] <= min(2 * len(order) + 5, MOST_TASKS)):
            return numbers
        numbers = {label: order.index(number) + 1 for label, number in numbers.items()}
    else:
        in_order = labels if content.are_wordy(labels) else sorted(labels, key=content.natural_key)
        numbers = {label: number for number, label in enumerate(in_order, 1)}
    shown = ", ".join(sorted(numbers, key=numbers.__getitem__)[:8])
    log.warn(
        f"The stations in {column} are numbered from 1 in this order: {shown}{', ...' * (len(numbers) > 8)}."
    )
    return numbers

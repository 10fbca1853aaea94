"""Today's order of work and head counts as columns of the table that we save as CSV."""

from collections.abc import Mapping, Sequence
from typing import Any

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.reading.sheet import Cell, text_of

POSITION, LEG, STEP, OPERATORS = HEADERS = "Station position", "Leg", "Step", "Station operators"
_LEGS = ("front", "back")


def today_columns(line: Instance) -> dict[str, list[Any]]:
    """The cells under each header that the line needs, one for each task."""
    cells: dict[str, dict[str, Any]] = {}
    for position, (front, back) in enumerate(line.current_work, 1):
        for step, task in enumerate([*front, *back], 1):
            leg = "front" if step <= len(front) else "back"
            for header, value in ((POSITION, position), (LEG, leg), (STEP, step)):
                cells.setdefault(header, {})[task] = value
    if line.current_operators:
        cells[OPERATORS] = {task: line.operators_today(at) for task, at in line.current_stations.items()}
    return {header: [of_task.get(task) for task in line.index] for header, of_task in cells.items()}


def with_today_columns(
    line: Instance, headers: Sequence[str], rows: Mapping[str, Sequence[Cell]]
) -> Instance:
    """The line with what those columns say. `rows` has each task's cells."""
    steps: list[tuple[int, int, str, int]] = []
    operators: dict[int, int] = {}
    for task, station in line.current_stations.items():
        texts = {h: text_of(cell) for h, cell in zip(headers, rows[task], strict=False) if h in HEADERS}
        if many := _number(texts, OPERATORS, task):
            operators[station] = max(many, operators.get(station, 1))
        if position := _number(texts, POSITION, task):
            if (leg := texts.get(LEG, "").lower() or "front") not in _LEGS:
                raise InputError(f"The leg of task {task} is {leg!r}, but must be front or back.")
            steps.append((position, _number(texts, STEP, task), task, _LEGS.index(leg)))
    work: dict[int, tuple[list[str], list[str]]] = {}
    for position, _, task, side in sorted(steps):
        work.setdefault(position, ([], []))[side].append(task)
    return line.replace(current_work=list(work.values()), current_operators=operators or None)


def _number(texts: Mapping[str, str], header: str, task: str) -> int:
    """0 for a blank."""
    text = texts.get(header, "") or "0"
    if not (text.isdecimal() and len(text) < 9):
        raise InputError(f"The column {header!r} has {text!r} for task {task}, but needs a whole number.")
    return int(text)

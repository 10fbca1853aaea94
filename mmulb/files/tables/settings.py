"""The cycle time, time unit and layout that a sheet states, and today's stations."""

import re
from collections.abc import Sequence

from mmulb.files.sheet import text_of
from mmulb.files.tables import content
from mmulb.files.tables.asides import Setting, layout_named
from mmulb.files.tables.headers import Kind, unit_named
from mmulb.files.tables.log import Log
from mmulb.files.tables.roles import Roles
from mmulb.files.tables.rows import TaskRow
from mmulb.files.tables.values import (
    CLOCK,
    choose_decimal,
    convert,
    is_amount,
    is_nothing,
    read_amount,
    whole,
)
from mmulb.instance import Layout
from mmulb.validation import MOST_TASKS


def settings_in_columns(roles: Roles) -> list[Setting]:
    """A column that gives the same cycle time in every row."""
    table, found = roles.table, []
    for column in roles.free(Kind.CYCLE):
        values = set(table.columns[column]) - {""}
        if len(values) == 1 and is_amount(value := values.pop()):
            found.append(Setting(Kind.CYCLE, value, table.meanings[column].unit, table.label(column)))
    return found


def stated_unit(settings: Sequence[Setting]) -> str:
    return next((unit_named(text_of(s.value)) for s in settings if s.kind is Kind.UNIT), "")


def stated_layout(settings: Sequence[Setting]) -> Layout:
    return next((layout_named(text_of(s.value)) for s in settings if s.kind is Kind.LAYOUT), None) or "u"


def stated_cycle_time(settings: Sequence[Setting], unit: str, decimal: str | None, log: Log) -> float | None:
    """In `unit`, the unit of the tasks' times if that is known."""
    found: dict[float, str] = {}
    for setting in settings:
        mark, doubt = (decimal, "") if decimal else choose_decimal([setting.value], "")
        amount = read_amount(setting.value, mark) if setting.kind is Kind.CYCLE else None
        if amount is None or amount.unit == "%" or not 0 < amount.value < 1e100:
            continue
        own = amount.unit or setting.unit
        if doubt:
            log.warn(doubt, setting.place)
        if own not in ("", "s", CLOCK) and not unit:
            log.warn(f"the cycle time is in {own}, so the task times are taken to be too.", setting.place)
        found.setdefault(
            whole(convert(amount.value, own, unit) if own and unit else amount.value), setting.place
        )
    for number, (value, place) in enumerate(found.items()):
        if number:
            log.warn(
                f"a second cycle time, {value:g}, is not used. The first is {next(iter(found)):g}.", place
            )
        else:
            log.note(f"the cycle time, {value:g}.", place)
    return next(iter(found), None)


def current_stations(roles: Roles, rows: Sequence[TaskRow], log: Log) -> dict[str, int]:
    """Station 3, WS3 and 3 are all station 3. Other labels are numbered in their order."""
    if (column := roles.one("station")) is None:
        return {}
    labels: dict[str, str] = {}
    for row in rows:
        label = text_of(row.cells[column])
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

"""The cycle time, time unit and layout that a sheet states."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from mmulb.model.instance import Layout
from mmulb.reading.sheet import Cell, Sheet, text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.log import Log, quoted
from mmulb.reading.tables.values import CLOCK, choose_decimal, convert, is_amount, read_amount, whole
from mmulb.reading.tables.words import lexicon
from mmulb.reading.tables.words.headers import (
    Kind,
    core_kinds,
    is_one_of,
    meaning,
    mentions,
    plain,
    unit_named,
)
from mmulb.reading.tables.words.labels import count_filled, first_filled

_LAYOUTS: dict[Layout, str] = {"u": lexicon.U_LINE, "straight": lexicon.STRAIGHT_LINE}
_LABEL_AND_VALUE = re.compile(
    r"([^\d:=,;|#]{2,40}?)(?:\s*[:=：]\s*|\s+(?=\d))([^\s,;)|]+(?:,\d+)?(?: [^\W\d]+)?)"
)
_START_OF_PHRASE = re.compile(r"[-–(]\s|\s\((?=\w{4})")


class Setting(NamedTuple):
    kind: Kind
    value: Cell
    unit: str
    place: str


def cut_setting(sheet: Sheet, number: int, column: int) -> Setting | None:
    """The setting that this cell labels or spells out, which is then blanked."""
    if sheet.rows[number][column] == "":
        return None
    if meaning(sheet.rows[number][column]).kind in (Kind.CYCLE, Kind.UNIT, Kind.LAYOUT):
        return _cut_beside(sheet, number, column) or _cut_below(sheet, number, column)
    return _cut_sentence(sheet, number, column)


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
    for setting in (setting for setting in settings if setting.kind is Kind.CYCLE):
        mark, doubt = (decimal, "") if decimal else choose_decimal([setting.value], "")
        amount = read_amount(setting.value, mark)
        if amount is None or amount.unit == "%" or not 0 < amount.value < 1e100:
            log.warn(f"{quoted(text_of(setting.value))} is not a cycle time, and is not used.", setting.place)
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


def layout_named(text: str) -> Layout | None:
    return next((layout for layout, names in _LAYOUTS.items() if is_one_of(text, names)), None)


def _fits(kind: Kind, value: Cell) -> bool:
    if kind is Kind.CYCLE:
        return is_amount(value)
    text = text_of(value)
    return bool(unit_named(text) if kind is Kind.UNIT else kind is Kind.LAYOUT and layout_named(text))


def _cut_beside(sheet: Sheet, number: int, column: int) -> Setting | None:
    row = sheet.rows[number]
    kind, _, unit = meaning(row[column])
    right = [c for c in range(column + 1, len(row)) if row[c] != ""]
    if kind is None or not right:
        return None
    value = row[right[0]]
    is_mistyped = kind is Kind.CYCLE and count_filled(row) == 2 and meaning(value).kind is None
    if not _fits(kind, value) and not is_mistyped:
        return None
    after = row[right[1]] if len(right) > 1 else ""
    heads_row_of_times = is_amount(after) and after != value
    if heads_row_of_times or _is_task(sheet, number, column, right[0]):
        return None
    own_unit = unit_named(text_of(after))
    for c in right:
        if row[c] == value or (own_unit and c == right[1]):
            row[c] = ""
    row[column] = ""
    return Setting(kind, value, own_unit or unit, sheet.place(number))


def _is_task(sheet: Sheet, number: int, label: int, figure: int) -> bool:
    """After an id, or among other times, "Cycle" is the name of a task."""
    row = sheet.rows[number]
    if count_filled(row[:label]) == 1 and is_amount(first_filled(row)):
        return True
    around = sheet.rows[max(0, number - 1) : number + 2]
    return (
        sheet.width > 2
        and is_one_of(text_of(row[label]), "cycle, pitch")
        and sum(is_amount(r[figure]) for r in around) > 1
    )


def _cut_below(sheet: Sheet, number: int, column: int) -> Setting | None:
    row = sheet.rows[number]
    kind, _, unit = meaning(row[column])
    value, after = [*(below[column] for below in sheet.rows[number + 1 : number + 3]), "", ""][:2]
    if kind is None or not _fits(kind, value) or after != "" or core_kinds(row) - {Kind.CYCLE, Kind.NAME}:
        return None
    row[column] = sheet.rows[number + 1][column] = ""
    return Setting(kind, value, unit, sheet.place(number))


def _cut_sentence(sheet: Sheet, number: int, column: int) -> Setting | None:
    """`Cycle time: 45 s` or `All times in minutes`, in a title or a note."""
    row = sheet.rows[number]
    text, is_alone = text_of(row[column])[:200], count_filled(row) == 1
    if not is_alone and not re.search("[:=：]", text):
        return None
    if sheet.separator == "," and count_filled(row) == 2 and text[-1].isdigit() and column + 1 < len(row):
        text += f",{row[column + 1]}"  # a decimal comma, taken for a separator
    for found in _LABEL_AND_VALUE.finditer(text):
        kind, _, unit = meaning(_START_OF_PHRASE.split(found[1])[-1].strip())
        for value in (found[2].rstrip("."), found[2].split()[0].rstrip(".")):
            if kind is not None and _fits(kind, value):
                row[column] = ""
                return Setting(kind, value, unit, sheet.place(number))
    if is_alone and mentions(text, lexicon.TIME) and not re.search(r"\d", text):
        units = {unit_named(word) for word in plain(text).split()[1:] if len(word) > 2} - {""}
        return Setting(Kind.UNIT, units.pop(), "", sheet.place(number)) if len(units) == 1 else None
    return None

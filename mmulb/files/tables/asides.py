"""What stands around the task table: settings, lists of arcs and lists of demand.

Each is cut out of its sheet when it is found, so that what is left is the tasks.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from mmulb.files.sheet import Cell, Sheet, text_of
from mmulb.files.tables import words
from mmulb.files.tables.headers import (
    LABEL_KINDS,
    LINK_KINDS,
    Kind,
    core_kinds,
    is_one_of,
    meaning,
    mentions,
    plain,
    unit_named,
    without,
)
from mmulb.files.tables.values import is_amount, is_nothing
from mmulb.instance import Layout

_LAYOUTS: dict[Layout, str] = {
    "u": "u, u line, u shape, u shaped, u shaped line, u form, u linie, en u, u cell",
    "straight": "straight, straight line, i, i line, linear, gerade, droite, recta",
}
_IN_A_SENTENCE = re.compile(
    r"([^\d:=,;|#]{2,40}?)(?:\s*[:=：]\s*|\s+(?=\d))([^\s,;)|]+(?:,\d+)?(?: [^\W\d]+)?)"
)
_WIDEST_LIST = 6


class Setting(NamedTuple):
    kind: Kind
    value: Cell
    unit: str
    place: str


class Pair(NamedTuple):
    """A row of a list of arcs. `model` is blank unless the list says whose arc it is."""

    before: Cell
    after: Cell
    model: str
    place: str


class Demand(NamedTuple):
    model: str
    amount: Cell
    place: str


@dataclass
class Asides:
    settings: list[Setting] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)
    demands: list[Demand] = field(default_factory=list)


def cut_asides(sheet: Sheet, into: Asides) -> None:
    for number, row in enumerate(sheet.rows):
        worded = _worded(row)
        for column in worded:
            if row[column] != "" and (setting := _cut_setting(sheet, number, column)):
                into.settings.append(setting)
        if len(worded) > 1:
            for run in _runs(row):
                into.pairs += _cut_pairs(sheet, number, run)
                into.demands += _cut_demands(sheet, number, run)


def layout_named(text: str) -> Layout | None:
    return next((layout for layout, names in _LAYOUTS.items() if is_one_of(text, names)), None)


def _worded(row: Sequence[Cell]) -> list[int]:
    return [c for c, cell in enumerate(row) if isinstance(cell, str) and cell and not cell[0].isdigit()]


def _runs(row: Sequence[Cell]) -> Iterator[list[int]]:
    """Each stretch of filled cells that is as short as a list's headers."""
    for filled, columns in groupby(range(len(row)), key=lambda column: row[column] != ""):
        if filled and 1 < len(run := list(columns)) <= _WIDEST_LIST:
            yield run


def _fits(kind: Kind | None, value: Cell) -> bool:
    if kind is Kind.CYCLE:
        return is_amount(value)
    text = text_of(value)
    return bool(unit_named(text) if kind is Kind.UNIT else kind is Kind.LAYOUT and layout_named(text))


def _cut_setting(sheet: Sheet, number: int, column: int) -> Setting | None:
    row, place = sheet.rows[number], sheet.place(number)
    about = meaning(row[column])
    if about.kind not in (Kind.CYCLE, Kind.UNIT, Kind.LAYOUT):
        return _cut_sentence(sheet, number, column)
    before, after = (c for c in range(column) if row[c] != ""), range(column + 1, len(row))
    right = [c for c in after if row[c] != ""]
    figures = {row[c] for c in right[:3] if is_amount(row[c])}
    # After an id, "Cycle" is a task's name. Before several figures, it heads a row of times.
    is_task = sum(1 for _ in before) == 1 and is_amount(next(cell for cell in row if cell != ""))
    is_row = len(right) > 1 and is_amount(row[right[1]]) and len(figures) > 1
    if right and _fits(about.kind, row[right[0]]) and not is_task and not is_row:
        value = row[right[0]]
        unit = unit_named(text_of(row[right[1]])) if len(right) > 1 else ""
        for c in (column, *(c for c in right if row[c] == value), *right[1 : 1 + bool(unit)]):
            row[c] = ""
        return Setting(about.kind, value, unit or about.unit, place)
    below = [later[column] for later in sheet.rows[number + 1 : number + 3]]
    if (
        below
        and _fits(about.kind, below[0])
        and not any(below[1:])
        and not core_kinds(row) - {Kind.CYCLE, Kind.NAME}
    ):
        row[column] = sheet.rows[number + 1][column] = ""
        return Setting(about.kind, below[0], about.unit, place)
    return None


def _cut_sentence(sheet: Sheet, number: int, column: int) -> Setting | None:
    """`Cycle time: 45 s` or `All times in minutes`, in a title or a note."""
    row = sheet.rows[number]
    text = text_of(row[column])[:200]
    beside = [cell for cell in row if cell not in ("", text)]
    if beside and not re.search("[:=：]", text):
        return None
    if len(beside) == 1 and sheet.separator == "," and text[-1].isdigit():
        text += f",{beside[0]}"  # a decimal comma, taken for a separator
    for found in _IN_A_SENTENCE.finditer(text):
        about = meaning(re.split(r"[-–(]\s|\s\((?=\w{4})", found[1])[-1].strip())
        for value in (found[2].rstrip("."), found[2].split()[0].rstrip(".")):
            if about.kind is not None and _fits(about.kind, value):
                row[column] = ""
                return Setting(about.kind, value, about.unit, sheet.place(number))
    units = {unit_named(word) for word in plain(text).split() if len(word) > 2} - {""}
    if not beside and len(units) == 1 and mentions(text, words.TIME) and not re.search(r"\d", text):
        return Setting(Kind.UNIT, units.pop(), "", sheet.place(number))
    return None


def _cut_list(
    sheet: Sheet, top: int, run: list[int], needed: Sequence[int]
) -> Iterator[tuple[int, list[Cell]]]:
    """The rows under the headers in `run`, up to a gap after which something else begins."""
    rows, after_gap = sheet.rows, False
    for number in range(top, len(rows)):
        row = list(rows[number])
        if all(row[column] == "" for column in run):
            after_gap = True
            continue
        headed = any(meaning(row[c]).exact for c in run)
        if after_gap and (headed or any(row[column] == "" for column in needed)):
            return
        after_gap = False
        rows[number][run[0] : run[-1] + 1] = [""] * len(run)
        if number > top:
            yield number, row


def _end_columns(row: Sequence[Cell], run: list[int]) -> tuple[int, int] | None:
    """The columns of the earlier and of the later task, if this run heads a list of arcs."""
    names = {column: without(text_of(row[column]), words.TASK, words.ID) for column in run}
    for starts, ends in ((words.FROM, words.TO), (words.PREDECESSORS, words.SUCCESSORS)):
        before = [column for column in run if is_one_of(names[column], starts)]
        after = [column for column in run if is_one_of(names[column], ends) and column not in before]
        if len(before) == len(after) == 1:
            others = {meaning(row[c]).kind or text_of(row[c]).lower() for c in run if c not in before + after}
            allowed = {Kind.MODEL, Kind.OTHER, Kind.SEQUENCE, "type", *[Kind.ID] * (starts is words.FROM)}
            return (before[0], after[0]) if others <= allowed else None
    return None


def _cut_pairs(sheet: Sheet, top: int, run: list[int]) -> list[Pair]:
    row = sheet.rows[top]
    if (
        top + 1 == len(sheet.rows)
        or any(is_amount(row[c]) for c in run)
        or not (ends := _end_columns(row, run))
    ):
        return []
    first = [sheet.rows[top + 1][column] for column in ends]
    # Single letters may be two tasks, and a first row with a gap belongs to a table of tasks.
    in_letters = all(len(text_of(row[column])) == 1 for column in ends)
    if (
        any(map(is_nothing, first))
        and len(row) - row.count("") > len(run)
        or (in_letters and not all(map(is_amount, first)))
    ):
        return []
    model = next((column for column in run if meaning(row[column]).kind is Kind.MODEL), None)
    return [
        Pair(
            cells[ends[0]],
            cells[ends[1]],
            "" if model is None else text_of(cells[model]),
            sheet.place(number),
        )
        for number, cells in _cut_list(sheet, top, run, ends)
    ]


def _cut_demands(sheet: Sheet, top: int, run: list[int]) -> list[Demand]:
    row = sheet.rows[top]
    kinds = {column: meaning(row[column]).kind for column in run}
    amounts = [column for column in run if kinds[column] is Kind.DEMAND]
    names = [column for column in run if kinds[column] is Kind.MODEL]
    if not amounts or not names or {Kind.TASK, Kind.TIME, *LINK_KINDS} & {*kinds.values()}:
        return []
    if Kind.ID in kinds.values() and sum(kind in LABEL_KINDS or kind is None for kind in kinds.values()) > 1:
        return []
    amount = min(amounts, key=lambda column: "%" in text_of(row[column]))
    return [
        Demand(text_of(cells[names[0]]), cells[amount], sheet.place(number))
        for number, cells in _cut_list(sheet, top, run, [names[0], amount])
        if cells[names[0]] != "" and meaning(cells[names[0]]).kind is not Kind.TOTAL
    ]

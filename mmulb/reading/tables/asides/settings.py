"""Find the settings that a sheet states, such as `Cycle time | 45` or `Working time: 450 min`."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from mmulb.model.instance import Layout
from mmulb.reading.sheet import Cell, Sheet, count_filled, text_of
from mmulb.reading.tables.values import is_amount
from mmulb.reading.tables.words import headers, lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import Kind, meaning, mentions, unit_named, without
from mmulb.reading.tables.words.labels import is_demand, label_rows

_LAYOUTS: dict[Layout, str] = {"u": lexicon.U_LINE, "straight": lexicon.STRAIGHT_LINE}
_OF_THE_LINE = {Kind.CYCLE: "cycle", Kind.UNIT: "unit", Kind.LAYOUT: "layout"}
_UNITS = ", ".join(names for _, names in lexicon.UNITS.values())
_ANY = "net, netto, neto, total, number, no, anzahl, a, au, al, na, za, effective, diario, 每, 当たり, 1"
_BESIDE = (", ".join(plant_lexicon.PERIODS.values()), _UNITS, lexicon.FILLER, _ANY)
# What the label of a figure about the shift may say, and the words that it may have besides.
_OF_THE_SHIFT = {
    "shift": (plant_lexicon.COUNT_OF["shift"],),
    "day": (plant_lexicon.COUNT_OF["day"],),
    "breaks": (plant_lexicon.BREAKS, lexicon.TIME),
    "working": (plant_lexicon.WORKING_TIME, lexicon.TIME, "work, d"),
    "output": (f"{plant_lexicon.OUTPUT}, {lexicon.DEMAND}", "customer, kunden, rate"),
}
_CYCLE_WORDS = f"{lexicon.CYCLE}, tt, t t"
_SHIFT_WORDS = ", ".join(words[0] for words in _OF_THE_SHIFT.values())
_LABEL_WORDS = f"{_CYCLE_WORDS}, {lexicon.TIME}, {lexicon.UNIT}, {lexicon.LAYOUT}, {_SHIFT_WORDS}"
_FIGURE_AND_WORDS = re.compile(r"(\d[\d.,:' ]*?)\s*([^\d.,:' ]\D*)?")
_LABEL_AND_VALUE = re.compile(
    r"([^\d:=,;|#]{2,40}?)(?:\s*[:=：]\s*|\s+(?=\d))([^\s,;)|]+(?:,\d+)?(?: [^\W\d]+)?)"
)
_START_OF_PHRASE = re.compile(r"[-–(]\s|\s\((?=\w{4})")
_MOST_COLUMNS = 60

Cells = list[tuple[int, int]]  # by row and column


class Setting(NamedTuple):
    """A value that a sheet states, and where. A figure about the shift is for a `period`, such as a day.

    `what` is `cycle`, `unit`, `layout`, a key of `_OF_THE_SHIFT`, or `some cycle` as in `Design cycle time`.
    """

    what: str
    value: Cell
    unit: str
    place: str
    period: str = ""


def cut_settings(sheets: Sequence[Sheet]) -> list[Setting]:
    """Blank their cells. Without a working time or an hourly output, `Output` and `Break` may be tasks."""
    found = [(sheet, setting, cells) for sheet in sheets for setting, cells in _settings_in(sheet) if setting]
    if not any(s.what == "working" or (s.what, s.period) == ("output", "hour") for _, s, _ in found):
        found = [entry for entry in found if entry[1].what not in _OF_THE_SHIFT]
    for sheet, setting, cells in found:
        if setting.what != "output" or not is_demand(sheet.rows[cells[0][0]]):
            for number, column in cells:
                sheet.rows[number][column] = ""
    return [setting for _, setting, _ in found]


def layout_named(text: str) -> Layout | None:
    return next((layout for layout, names in _LAYOUTS.items() if headers.is_one_of(text, names)), None)


def _settings_in(sheet: Sheet) -> Iterator[tuple[Setting | None, Cells]]:
    """For each cell that may be a label, its setting and the cells that state it."""
    for number in label_rows(sheet):
        for column, cell in enumerate(sheet.rows[number][:_MOST_COLUMNS]):
            if not isinstance(cell, str) or not cell or cell[0].isdigit() or not mentions(cell, _LABEL_WORDS):
                continue
            label, *inline = (part.strip() for part in re.split("[:=：]", cell, maxsplit=1))
            if (what := _what(label)) and not any(inline):
                setting, cells = _beside(sheet, number, column, what)
                yield (setting, cells) if setting else _below(sheet, number, column, what)
            elif what in _OF_THE_SHIFT:
                yield _setting(what, label, inline[0], sheet.place(number)), [(number, column)]
            else:
                yield _in_sentence(sheet, number, column), [(number, column)]


@lru_cache(maxsize=4096)
def _what(label: str) -> str:
    if (kind := meaning(label).kind) in _OF_THE_LINE:
        return _OF_THE_LINE[kind]
    qualities = f"{lexicon.STANDARD}, actual, design, customer, current, ideal, goal, soll, ist"
    if headers.says_only(label, _CYCLE_WORDS, lexicon.TIME, qualities, *_BESIDE):
        return "some cycle"
    said = (what for what, words in _OF_THE_SHIFT.items() if headers.says_only(label, *words, *_BESIDE))
    what = next(said, "")
    is_timed = mentions(label, f"{lexicon.TIME}, {_UNITS}, available, length, jornada")
    return what if what != "working" or is_timed else ""


def _setting(what: str, label: Cell, value: Cell, place: str, words: str = "") -> Setting | None:
    """None unless the value fits the label. `words` stand beside the value, such as `min per shift`."""
    if what in ("unit", "layout"):
        is_named = unit_named(text_of(value)) if what == "unit" else layout_named(text_of(value))
        return Setting(what, value, "", place) if is_named else None
    if not is_amount(value) and (found := _FIGURE_AND_WORDS.fullmatch(text_of(value))):
        value, words = found[1], found[2] or ""
    text = f"{label} {words}"
    periods = [name for name, said in plant_lexicon.PERIODS.items() if mentions(text, said)]
    unit = next(filter(None, map(unit_named, reversed(headers.plain(text).split()))), "")
    if what != "output":
        periods = [period for period in periods if period not in ("hour", what)]
    return Setting(what, value, unit, place, next(iter(periods), "")) if is_amount(value) else None


def _beside(sheet: Sheet, number: int, column: int, what: str) -> tuple[Setting | None, Cells]:
    """`Takt | 45 | s`, `Takt | s | 45` or `Takt | 45 | 45`, but not a row of different figures."""
    row = sheet.rows[number]
    right = [c for c in range(column + 1, len(row)) if row[c] != ""]
    texts = {c: text_of(row[c]) for c in right[:3] if what != "unit" and not is_amount(row[c])}
    words = [c for c, text in texts.items() if not without(text, *_BESIDE) and not _what(text)]
    if not (values := [c for c in right if c not in words]):
        return None, []
    value, place = row[values[0]], sheet.place(number)
    figures = list(takewhile(lambda c: is_amount(row[c]), right[right.index(values[0]) + 1 :]))
    words = [c for c in words if right.index(c) <= right.index(values[0]) + 1]
    if any(row[c] != value or what in _OF_THE_SHIFT for c in figures):
        return None, []
    setting = _setting(what, row[column], value, place, " ".join(text_of(row[c]) for c in words))
    is_label = meaning(value).kind is not None or _what(text_of(value))
    if setting is None and what == "cycle" and count_filled(row) == 2 and not is_label:
        setting = Setting(what, value, "", place)  # mistyped, and reported later
    return setting, [(number, c) for c in (column, values[0], *words, *figures)]


def _below(sheet: Sheet, number: int, column: int, what: str) -> tuple[Setting | None, Cells]:
    """One value under its label, but not the first of a column."""
    row = sheet.rows[number]
    value, after = [*(below[column] for below in sheet.rows[number + 1 : number + 3]), "", ""][:2]
    kinds = headers.core_kinds(cell for cell in row if not _what(text_of(cell)))
    if after != "" or Kind.TASK in kinds or (what not in _OF_THE_SHIFT and kinds - {Kind.NAME}):
        return None, []
    return _setting(what, row[column], value, sheet.place(number)), [(number, column), (number + 1, column)]


def _in_sentence(sheet: Sheet, number: int, column: int) -> Setting | None:
    """`Cycle time: 45 s` or `All times in minutes`, in a title or a note."""
    row, place = sheet.rows[number], sheet.place(number)
    text, is_alone = text_of(row[column])[:200], sum(c != "" and ":" not in text_of(c) for c in row) <= 1
    if not is_alone and not re.search("[:=：]", text):
        return None
    if sheet.separator == "," and count_filled(row) == 2 and text[-1].isdigit() and column + 1 < len(row):
        text += f",{row[column + 1]}"  # a decimal comma, taken for a separator
    for found in _LABEL_AND_VALUE.finditer(text):
        what = _what(label := _START_OF_PHRASE.split(found[1])[-1].strip())
        for value in (found[2], found[2].split()[0]) if what and what not in _OF_THE_SHIFT else ():
            if setting := _setting(what, label, value.rstrip("."), place):
                return setting
    if count_filled(row) == 1 and mentions(text, lexicon.TIME) and not re.search(r"\d", text):
        units = {unit_named(word) for word in headers.plain(text).split()[1:] if len(word) > 2} - {""}
        return Setting("unit", units.pop(), "", place) if len(units) == 1 else None
    return None

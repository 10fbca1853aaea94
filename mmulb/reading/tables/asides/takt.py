"""A takt that a sheet gives as working time and output."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mmulb.model.numbers import figure
from mmulb.reading.sheet import Cell, Sheet, text_of
from mmulb.reading.tables.layout.header_rows import MOST_TITLE_ROWS
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.values import CLOCK, Amount, choose_decimal, convert, is_amount, read_amount, whole
from mmulb.reading.tables.words import lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import Kind, meaning, mentions, plain, unit_named, without
from mmulb.reading.tables.words.labels import count_filled, is_demand

_UNITS = ", ".join(names for _, names in lexicon.UNITS.values())
_PERIODS = ", ".join(plant_lexicon.PERIODS.values())
_BESIDE = (
    _PERIODS,
    _UNITS,
    lexicon.FILLER,
    "net, netto, neto, total, number, no, anzahl, a, au, al, na, za, effective, diario, daily, 每, 当たり, 1",
)
# What a label may say, and the words that it may have besides.
_LABELS = {
    "shift": (plant_lexicon.COUNT_OF["shift"], ()),
    "day": (plant_lexicon.COUNT_OF["day"], ()),
    "breaks": (plant_lexicon.BREAKS, (lexicon.TIME,)),
    "working": (plant_lexicon.WORKING_TIME, (lexicon.TIME, "work, d")),
    "output": (f"{plant_lexicon.OUTPUT}, {lexicon.DEMAND}", ("customer, kunden, rate",)),
}
_ANY_LABEL = ", ".join(words.strip() for words, _ in _LABELS.values())
_FIGURE_AND_WORDS = re.compile(r"(\d[\d.,:' ]*?)\s*([^\d.,:' ]\D*)?")


class Stated(NamedTuple):
    """A figure, of which `what` is a key of `_LABELS`. `period` is what it is given for, such as a shift."""

    what: str
    value: Cell
    unit: str
    period: str
    place: str


def cut_shift_figures(sheets: Sequence[Sheet]) -> list[Stated]:
    """Without a working time or an hourly output, `Output` and `Break` are more likely tasks, and stay."""
    found = [(sheet, *entry) for sheet in sheets for entry in _labelled(sheet)]
    if not any(s.what == "working" or (s.what, s.period) == ("output", "hour") for _, s, _ in found):
        return []
    for sheet, _, cells in found:
        for number, column in cells if not is_demand(sheet.rows[cells[0][0]]) else ():
            sheet.rows[number][column] = ""
    return [stated for _, stated, _ in found]


def worked_out_takt(
    stated: Sequence[Stated], demand: float, unit: str, work: float, log: Log
) -> float | None:
    """In `unit`. The models' `demand` stands in for an output. `work` is a product's whole time."""
    first = {entry.what: entry for entry in reversed(stated)}
    outputs, working = [entry for entry in stated if entry.what == "output"], first.get("working")
    output = min(
        outputs, key=lambda o: o.period not in ("", working.period if working else "hour"), default=None
    )
    pieces = _number(output.value, counts=True).value if output else demand
    if output and output.period == "hour":
        seconds = 3600.0
    elif working is None:
        return None
    else:
        seconds = _seconds(working) - sum(
            _seconds(entry, "min") for entry in stated if entry.what == "breaks"
        )
        seconds *= _periods_in(output.period if output else "", working.period, first)
    place = (working or outputs[0]).place
    if not (0 < seconds < 1e12 and 0 < pieces < 1e12):
        log.warn("a takt needs a working time and an output for the same period, so none is set.", place)
        return None
    # A takt is no longer than all the work.
    taken = unit or ("s" if seconds / pieces <= work else "min")
    takt = whole(convert(seconds / pieces, "s", taken))
    assumed = "" if unit else f" The task times are taken to be in {taken} too."
    log.warn(
        f"{figure(seconds / 60)} min of working time for {figure(pieces)} pieces give the cycle time, "
        f"{figure(takt)} {taken}.{assumed}",
        place,
    )
    return takt


def _periods_in(long: str, short: str, first: dict[str, Stated]) -> float:
    """How often the working time goes into the output's period; 0 if the sheet does not say."""
    shifts, days = (_number(first[what].value).value if what in first else 0 for what in ("shift", "day"))
    short = short or ("shift" if shifts else "day" if days else long)
    long = long or ("day" if shifts else short)
    per_day = (shifts or 1) if short == "shift" else 1
    if long == short:
        return 1
    if (short, long) == ("day", "shift"):
        return 1 / (shifts or 1)
    if short not in ("shift", "day"):
        return 0
    return per_day * (1 if long == "day" else days if days and first["day"].period in ("", long) else 0)


def _number(cell: Cell, *, counts: bool = False) -> Amount:
    return read_amount(cell, choose_decimal([cell], "", counts=counts)[0]) or Amount(0)


def _seconds(entry: Stated, usual: str = "") -> float:
    value, unit = _number(entry.value, counts=True)
    if unit == CLOCK:  # nobody works 7:30 minutes
        return value * (60 if entry.what == "working" and value < 1500 else 1)
    unit = entry.unit if unit in ("", "%") else unit
    return convert(value, unit or usual or ("h" if value <= 24 else "min" if value <= 1440 else "s"), "s")


def _labelled(sheet: Sheet) -> Iterator[tuple[Stated, list[tuple[int, int]]]]:
    """Each such figure near the top or the bottom, with the cells that state it."""
    count = len(sheet.rows)
    for number in sorted(
        {*range(min(count, MOST_TITLE_ROWS)), *range(max(0, count - MOST_TITLE_ROWS), count)}
    ):
        for column, cell in enumerate(sheet.rows[number][:MOST_TITLE_ROWS]):
            if not isinstance(cell, str) or not cell or not mentions(cell, _ANY_LABEL):
                continue
            label, *inline = re.split("[:=：]", cell, maxsplit=1)
            if (what := _what(label)) and (
                found := _figure_for(sheet, number, column, "".join(inline).strip())
            ):
                value, words, cells = found
                yield (
                    Stated(what, value, *_unit_and_period(what, f"{label} {words}"), sheet.place(number)),
                    cells,
                )


def _what(label: str) -> str:
    for what, (words, beside) in _LABELS.items():
        if mentions(label, words) and not without(label, words, *beside, *_BESIDE):
            has_time = mentions(label, f"{lexicon.TIME}, {_UNITS}") or mentions(
                label, "available, length, jornada"
            )
            return what if what != "working" or has_time else ""
    return ""


def _unit_and_period(what: str, text: str) -> tuple[str, str]:
    periods = [name for name, words in plant_lexicon.PERIODS.items() if mentions(text, words)]
    if what == "output":
        return "", next(iter(periods), "")
    unit = next(filter(None, map(unit_named, reversed(plain(text).split()))), "")
    return unit, next((period for period in periods if period not in ("hour", what)), "")


def _figure_for(
    sheet: Sheet, number: int, column: int, inline: str
) -> tuple[Cell, str, list[tuple[int, int]]] | None:
    """In the label's own cell, beside it or under it, with any words after it. Not one of a row or column."""
    row, cells = sheet.rows[number], [(number, column)]
    right = [c for c in range(column + 1, len(row)) if row[c] != ""][:2]
    below = [*(other[column] for other in sheet.rows[number + 1 : number + 3]), "", ""]
    value: Cell = inline
    after: Cell = ""
    if not inline and right and _starts_with_figure(row[right[0]]):
        value, after = row[right[0]], row[right[1]] if len(right) > 1 else ""
        is_task = count_filled(row[:column]) == 1 and is_amount(row[column - 1]) and count_filled(row) > 2
        if is_amount(after) or is_task:
            return None
        is_unit = after != "" and not without(text_of(after), *_BESIDE)
        cells, after = cells + [(number, c) for c in right[: 1 + is_unit]], after if is_unit else ""
    elif not inline and below[1] == "" and Kind.TASK not in {meaning(cell).kind for cell in row}:
        value, cells = below[0], [*cells, (number + 1, column)]
    if not _starts_with_figure(value):
        return None
    if not is_amount(value) and (found := _FIGURE_AND_WORDS.fullmatch(text_of(value))):
        value, after = found[1], found[2] or ""
    return (value, text_of(after), cells) if is_amount(value) else None


def _starts_with_figure(cell: Cell) -> bool:
    return text_of(cell)[:1].isdigit()

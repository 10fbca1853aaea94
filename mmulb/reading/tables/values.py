"""Numbers and durations as people type them."""

import datetime
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from mmulb.model.validation import MOST_TASKS
from mmulb.reading.sheet import UNCALCULATED, Cell, Measured, Row, text_of
from mmulb.reading.tables.words import lexicon
from mmulb.reading.tables.words.headers import is_one_of, unit_named

CLOCK = "clock"
_DIGIT = re.compile(r"\d")
_PLAIN = re.compile(r"[0-9]+(?:\.[0-9]{1,2})?")
_FIGURE = r"[-+]?(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d[\d.,]*|[.,]\d+)(?:[eE][-+]?\d{1,3})?"
_AMOUNT = re.compile(rf"({_FIGURE})\s*([^\d\s.,:+-][^\d\s]*)?")
_AMOUNTS = re.compile(r"(\d+(?:[.,]\d+)?)\s*([^\d\s.,:+-][^\d\s]*)\s*")
_CLOCK = re.compile(r"(?:0 days )?(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d(?:[.,]\d+)?)")
_ONE_GROUP = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{mark}]\d{{2,3}})*[{mark}]\d{{3}}") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}
_SIGNS = {"m": "min", "'": "min", "′": "min", '"': "s", "''": "s", "′′": "s"}
_ERROR = re.compile(r"#(?:[^\W\d][\w/]*[!?]|N/A|NV)")
_LONGEST = 40


class Amount(NamedTuple):
    """A number with the unit that was typed or shown beside it, if any."""

    value: float
    unit: str = ""


def is_nothing(cell: Cell) -> bool:
    """Blank, a dash, or a word such as `none`. An error such as #N/A is not."""
    if not isinstance(cell, str) or cell[:1].isdigit() or cell.startswith("#"):
        return False
    return not cell.strip("-–—―−‐－_./\\*∅[](){} ") or cell == "set()" or is_one_of(cell, lexicon.NOTHING)


def is_error(cell: Cell) -> bool:
    """What a spreadsheet shows for a formula that fails, or what we put for one without a result."""
    return isinstance(cell, str) and cell.startswith("#") and bool(_ERROR.fullmatch(cell))


def why_no_value(error: str) -> str:
    """The end of a sentence about a cell with an error."""
    if error == UNCALCULATED:
        return "is a formula that was never calculated. Open the file in a spreadsheet, and save it again."
    return f"is the error {error}. Mend its formula."


def is_amount(cell: Cell) -> bool:
    return read_amount(cell, ".") is not None


def read_amount(cell: Cell, decimal: str) -> Amount | None:
    """A number with its unit, if any. `decimal` settles only what can be read both ways, such as 1,250."""
    if isinstance(cell, str):
        return _read_text(cell, decimal) if len(cell) < _LONGEST else None
    if isinstance(cell, float):
        return Amount(float(cell), cell.unit) if isinstance(cell, Measured) else Amount(cell)
    if isinstance(cell, datetime.timedelta):
        return Amount(round(cell.total_seconds(), 3), CLOCK)
    return None


@lru_cache(maxsize=65536)
def _read_text(text: str, decimal: str) -> Amount | None:
    if _PLAIN.fullmatch(text):
        return Amount(float(text))
    if not _DIGIT.search(text):
        return None
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("٫", ".")
    if amount := _AMOUNT.fullmatch(text):
        value, unit = _read_figure(amount[1], decimal), unit_signed(amount[2] or "")
        return None if value is None or (amount[2] and not unit) else Amount(value, unit)
    if clock := _CLOCK.fullmatch(text):
        seconds = 3600 * int(clock[1] or 0) + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
        return Amount(round(seconds, 9), CLOCK)
    return _read_sum(text.removeprefix("PT"))


def _read_sum(text: str) -> Amount | None:
    """`1 min 24 s`, or `1M24S` as in ISO 8601."""
    parts = [(float(figure.replace(",", ".")), unit_signed(unit)) for figure, unit in _AMOUNTS.findall(text)]
    if not parts or _AMOUNTS.sub("", text) or not all(unit in lexicon.UNITS for _, unit in parts):
        return None
    return Amount(sum(convert(value, unit, "s") for value, unit in parts), "s")


def unit_signed(text: str) -> str:
    return text if text in ("", "%") else _SIGNS.get(text.lower()) or unit_named(text)


def _read_figure(figure: str, decimal: str) -> float | None:
    figure = re.sub("[ '’]", "", figure)
    mark = _decimal_mark(figure) or decimal
    whole, _, fraction = figure.partition(mark)
    if _OTHER_MARK[mark] in whole and not _GROUPED[_OTHER_MARK[mark]].fullmatch(whole):
        return None
    try:
        return float(whole.replace(_OTHER_MARK[mark], "") + (f".{fraction}" if mark in figure else ""))
    except ValueError:
        return None


def _decimal_mark(figure: str) -> str | None:
    """The mark that this figure must be using, if it shows."""
    marks = [sign for sign in figure if sign in ".,"]
    if not marks or _ONE_GROUP.fullmatch(figure):
        return None
    return _OTHER_MARK[marks[0]] if marks.count(marks[-1]) > 1 else marks[-1]


def read_stations(text: str) -> list[int]:
    """The stations in `1, 3-5`, and none if any part is not a number or a run."""
    items = re.findall(r"[^,;\s]+", re.sub(r"\s*[-–]\s*", "-", text))
    runs = [re.fullmatch(r"(\d{1,4})(?:-(\d{1,4}))?", item) for item in items]
    spans = [range(int(run[1]), int(run[2] or run[1]) + 1) if run else range(0) for run in runs]
    is_sound = all(spans) and sum(map(len, spans)) <= MOST_TASKS
    return [station for span in spans for station in span] if is_sound else []


def convert(value: float, unit: str, target: str) -> float:
    lengths = [lexicon.UNITS["s" if name == CLOCK else name][0] for name in (unit, target)]
    return value if lengths[0] == lengths[1] else float(f"{value * lengths[0] / lengths[1]:.15g}")


def whole(value: float) -> float:
    """12 for 12.0, as it was typed."""
    return int(value) if abs(value) < 1e15 and value == int(value) else value


def choose_decimal(cells: Iterable[Cell], separator: str, *, counts: bool = False) -> tuple[str, str]:
    """The decimal mark of these cells, and a warning if a figure such as 1,250 made that a guess."""
    texts = dict.fromkeys(cell for cell in cells if isinstance(cell, str) and len(cell) < _LONGEST)
    figures = [amount[1] for text in texts if (amount := _AMOUNT.fullmatch(text))]
    shown = {_decimal_mark(figure) for figure in figures} - {None}
    doubtful = next((figure for figure in figures if _ONE_GROUP.fullmatch(figure)), None)
    if len(shown) == 1 or doubtful is None:
        return ("," if shown == {","} else "."), ""
    mark = doubtful[-4]
    if mark == "." and separator == "," and not shown:
        return ".", ""
    # Beside 735, 1,960 is surely thousands. Beside 2, it is surely not.
    thousands = counts or any(figure.isdigit() and len(figure) == 3 for figure in figures)
    decimal = _OTHER_MARK[mark] if thousands else mark
    value = text_of(_read_figure(doubtful, decimal) or 0.0)
    said = f"{doubtful} is read as {value}, with '{decimal}' as the decimal mark."
    return decimal, f"{said} If that is wrong, set the decimal mark to '{_OTHER_MARK[decimal]}'."


def has_figures(row: Row) -> bool:
    return any(map(is_amount, row))

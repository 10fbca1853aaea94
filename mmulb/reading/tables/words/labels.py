"""What a single row shows about itself, before any column has a role."""

from functools import lru_cache

from mmulb.model.validation import MOST_TASKS
from mmulb.reading.sheet import Cell, Row, Sheet, count_filled, first_filled, text_of
from mmulb.reading.tables.values import is_amount, is_nothing
from mmulb.reading.tables.words import lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import Kind, Meaning, core_kinds, is_one_of, meaning, mentions, plain

STATION_WORDS = f"{lexicon.STATION}, {plant_lexicon.OPERATOR}"
_FIRST_ROWS, _LAST_ROWS = 2 * MOST_TASKS, MOST_TASKS
_ROW_LABELS = f"{lexicon.TOTAL}, {lexicon.DEMAND}, {lexicon.DERIVED}"


def label_rows(sheet: Sheet) -> list[int]:
    """The rows in which to look for labels. In the middle of a huge sheet there is only data."""
    count = len(sheet.rows)
    return [*range(min(count, _FIRST_ROWS)), *range(max(_FIRST_ROWS, count - _LAST_ROWS), count)]


def demand_rows(sheet: Sheet) -> list[int]:
    return [number for number in label_rows(sheet) if is_demand(sheet.rows[number])]


def label_of(row: Row) -> Cell:
    """What the row is called: its first cell, or its last where all the others are figures."""
    last = first_filled(reversed(row))
    says_so = _label_meaning(last).kind in (Kind.TOTAL, Kind.DEMAND)
    return last if says_so and sum(map(is_amount, row)) == count_filled(row) - 1 else first_filled(row)


@lru_cache(maxsize=16384)
def _label_meaning(cell: Cell) -> Meaning:
    """Classifying is slow, and most cells fail a quick test for the words that label a row."""
    return meaning(cell) if isinstance(cell, str) and mentions(cell, _ROW_LABELS) else Meaning()


def exact_kinds(row: Row) -> set[Kind]:
    """The main kinds of column that a cell names, and says nothing besides."""
    return core_kinds(cell for cell in row if meaning(cell).exact)


def is_summary(row: Row) -> bool:
    """Labelled as a total or an average, and as nothing else."""
    about = _label_meaning(label_of(row))
    is_average = about.kind in (None, Kind.TIME) and is_one_of(about.rest, lexicon.DERIVED)
    return about.kind is Kind.TOTAL or is_average


def is_spare(row: Row, first: Row) -> bool:
    """Whether this is an unused row of a form: it has a 0, and none of the words that the `first` row has."""
    words = [c for c, cell in enumerate(first) if not is_amount(cell) and not is_nothing(cell)]
    has_zero = any(text_of(cell).strip("0.,:") == "" for cell in row if cell != "")
    return bool(words) and has_zero and all(is_nothing(cell) or is_amount(cell) for cell in row)


def names_station(label: str) -> bool:
    """`Station 2`, `Operator B: wiring` or `WS3`, but not `Walk to station 2` or `Station 2 total`."""
    words = plain(label).split()
    is_counted = len(words) > 1 and (words[1].isdecimal() or len(words[1]) == 1)
    return is_counted and is_one_of(words[0], STATION_WORDS) and not mentions(label, lexicon.TOTAL)


def is_demand(row: Row) -> bool:
    """Labelled as demand, with little after the label but figures."""
    label = label_of(row)
    if _label_meaning(label).kind is not Kind.DEMAND:
        return False
    rest = [cell for cell in row if cell not in ("", label)]
    figures = sum(text_of(cell)[0].isdigit() for cell in rest)
    # "Mix" with one figure is more likely a task than the mix of one model.
    least = 2 if is_one_of(text_of(label), "mix") else 1
    return figures >= max(least, len(rest) - 2)

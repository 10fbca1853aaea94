"""What sort of time a column of figures is, by its header."""

from enum import Enum, auto

from mmulb.model.validation import MOST_MODELS
from mmulb.reading.tables.columns import fields
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.values import has_figures, is_error
from mmulb.reading.tables.words import content, lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import Kind, is_one_of, mentions, says_only, split_unit, without

MOST_COLUMNS = 4 * MOST_MODELS  # whose content is studied


class Sort(Enum):
    """What a header says about its figures. Where one column gives the times, the first sort here wins."""

    PLAIN = auto()  # Time
    STANDARD = auto()  # Standard time
    NAMED = auto()  # Time Desk, or Model A
    TOTAL = auto()
    DERIVED = auto()  # Weighted time
    PARTIAL = auto()  # Walk time
    CYCLE = auto()
    UNKNOWN = auto()  # Desk
    DOUBTFUL = auto()  # Side table, or Labour cost
    OTHER = auto()


_STATE = (lexicon.CYCLE, lexicon.TIME, "state, method")
_QUALITIES = {
    Sort.STANDARD: f"{lexicon.STANDARD}, {plant_lexicon.RUN}",
    Sort.DERIVED: lexicon.DERIVED,
    Sort.PARTIAL: lexicon.PARTIAL,
}


def with_figures(table: Table, columns: list[int]) -> list[int]:
    """Those that could hold times at all."""
    never = (Kind.ID, Kind.SEQUENCE, Kind.DEMAND, Kind.FREQUENCY, Kind.OTHER)
    ruled_out = {column for column in table.of_kind(*never) if table.meanings[column].exact}
    return [c for c in columns[:MOST_COLUMNS] if c not in ruled_out and table.has_figures(c)]


def sort_columns(table: Table, columns: list[int]) -> dict[int, Sort]:
    sorts = {column: _sort(table, column) for column in columns}
    # Beside `Max`, `Min` is no unit.
    extremes = [column for column in sorts if is_one_of(table.headers[column], "min, max, minimum, maximum")]
    if len(extremes) > 1:
        sorts |= dict.fromkeys(extremes, Sort.PARTIAL)
    titles = {column: split_unit(table.headers[column])[1] for column in with_figures(table, columns)}
    now = [column for column in titles if says_only(titles[column], plant_lexicon.AS_IT_IS, *_STATE)]
    then = [column for column in titles if says_only(titles[column], plant_lexicon.AS_PROPOSED, *_STATE)]
    return sorts | {now[0]: Sort.PLAIN} | dict.fromkeys(then, Sort.PARTIAL) if now and then else sorts


def of_sort(sorts: dict[int, Sort], *wanted: Sort) -> list[int]:
    return [column for column, sort in sorts.items() if sort in wanted]


def _sort(table: Table, column: int) -> Sort:
    about, header, cells = table.meanings[column], table.headers[column], table.columns[column]
    if about.kind is Kind.TIME and about.exact:
        is_part = is_one_of(split_unit(header)[1], lexicon.SURELY_PARTIAL)  # in one word, as German has it
        return Sort.PARTIAL if is_part else Sort.PLAIN
    if not content.are_figures([0.0 if is_error(cell) else cell for cell in cells]):
        return Sort.DOUBTFUL if about.kind in (None, Kind.TIME) and has_figures(cells) else Sort.OTHER
    if about.kind in (Kind.CYCLE, Kind.TOTAL):
        return Sort.CYCLE if about.kind is Kind.CYCLE else Sort.TOTAL
    if about.kind is Kind.UNIT and mentions(header, lexicon.TIME):  # the time for one unit
        return Sort.STANDARD
    if fields.is_deviation(table, column):
        return Sort.OTHER
    if about.kind is Kind.TIME or (about.unit and is_one_of(about.rest, plant_lexicon.RUN)):
        if without(about.rest, lexicon.TOTAL, *_QUALITIES.values()):
            return Sort.NAMED
        return next((sort for sort, said in _QUALITIES.items() if mentions(about.rest, said)), Sort.TOTAL)
    if about.kind not in (None, Kind.MODEL):
        return Sort.OTHER if about.exact or content.count_up(cells) else Sort.DOUBTFUL
    if says_only(about.rest, lexicon.DERIVED, lexicon.FILLER):
        return Sort.DERIVED
    if is_one_of(about.rest, lexicon.SURELY_PARTIAL):
        return Sort.PARTIAL
    return Sort.NAMED if mentions(header, lexicon.MODEL) else Sort.UNKNOWN

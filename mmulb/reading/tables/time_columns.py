"""Which columns of figures are task times, one for each model, and which are something else."""

import re
from collections.abc import Collection
from enum import Enum, auto

from mmulb.reading.tables import content, lexicon
from mmulb.reading.tables.headers import Kind, is_one_of, mentions, model_in, model_key, split_unit, without
from mmulb.reading.tables.labels import demand_rows, has_figures
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.table import Table
from mmulb.reading.tables.values import convert, is_nothing

_FEWEST_TO_JUDGE = 5
_TRIAL = re.compile(r"(obs\w*|trial|reading|cycle|run|sample|measurement|messung) \d+")


class Sort(Enum):
    """In the order in which a line without models takes its one column of times."""

    PLAIN = auto()  # Time
    STANDARD = auto()  # Standard time
    NAMED = auto()  # Time Desk, or Model A
    TOTAL = auto()
    DERIVED = auto()  # Weighted time
    PARTIAL = auto()  # Walk time
    CYCLE = auto()
    UNKNOWN = auto()  # Desk
    TRIAL = auto()  # Observation 3
    DOUBTFUL = auto()  # Side table, or Labour cost
    OTHER = auto()


_QUALITIES = {
    Sort.STANDARD: lexicon.STANDARD,
    Sort.DERIVED: lexicon.DERIVED,
    Sort.PARTIAL: lexicon.PARTIAL,
}


def choose_time_columns(
    table: Table, free: list[int], given: list[int], demanded: Collection[str], log: Log
) -> list[int]:
    """The columns to add to those that the user has `given` the role."""
    sorts = {column: _sort(table, column) for column in free}
    sorts |= dict.fromkeys(_parts_of_time(table, sorts), Sort.PARTIAL)
    if given:
        # Naming one more model keeps the others, but naming the one column of times replaces it.
        everything = {**{column: _sort(table, column) for column in given}, **sorts}
        models = _by_demand(table, everything, demanded) or _models(table, everything, Log())
        return [column for column in models if column in sorts] if len(models) > 1 else []
    chosen = [column for column in table.sheet.models if column in sorts]
    chosen = chosen or _with_flags(table, sorts, demanded) or _by_demand(table, sorts, demanded)
    chosen = chosen or _models(table, sorts, log) or _single(table, sorts, log)
    if chosen:
        _warn_of_unused(table, sorts, chosen, log)
    return chosen


def _warn_of_unused(table: Table, sorts: dict[int, Sort], chosen: list[int], log: Log) -> None:
    left = [c for c, sort in sorts.items() if c not in chosen and sort is not Sort.OTHER]
    if len(chosen) > 1:
        left = [column for column in left if sorts[column] not in (Sort.TOTAL, Sort.DERIVED)]
    if left := [c for c in left if sorts[c] is not Sort.CYCLE or len(set(table.columns[c]) - {""}) > 1]:
        log.warn(
            f"The times are taken from {_labels(table, chosen)}. The figures in {_labels(table, left)} "
            "are not used; give a column the role 'time' to use it."
        )
    for column in table.of_kind(Kind.FREQUENCY):
        if set(content.figures(table.columns[column])) - {0, 1}:
            log.warn(f"The times are not multiplied by {table.label(column)}.")


def _sort(table: Table, column: int) -> Sort:
    about, header, cells = table.meanings[column], table.headers[column], table.columns[column]
    if about.kind is Kind.TIME and about.exact:
        is_part = is_one_of(split_unit(header)[1], lexicon.SURELY_PARTIAL)  # in one word, as German has it
        return Sort.PARTIAL if is_part else Sort.PLAIN
    if not content.are_figures(cells):
        return Sort.DOUBTFUL if about.kind in (None, Kind.TIME) and has_figures(cells) else Sort.OTHER
    if about.kind in (Kind.CYCLE, Kind.TOTAL):
        return Sort.CYCLE if about.kind is Kind.CYCLE else Sort.TOTAL
    if _TRIAL.fullmatch(without(header, lexicon.TIME)):
        return Sort.TRIAL
    if about.kind is Kind.TIME:
        if without(about.rest, lexicon.TOTAL, *_QUALITIES.values()):
            return Sort.NAMED
        return next((sort for sort, said in _QUALITIES.items() if mentions(about.rest, said)), Sort.TOTAL)
    if about.kind not in (None, Kind.MODEL):
        return Sort.OTHER if about.exact or content.count_up(cells) else Sort.DOUBTFUL
    if mentions(about.rest, lexicon.DERIVED) and not without(about.rest, lexicon.DERIVED, lexicon.FILLER):
        return Sort.DERIVED
    return Sort.NAMED if mentions(header, lexicon.MODEL) else Sort.UNKNOWN


def _parts_of_time(table: Table, sorts: dict[int, Sort]) -> list[int]:
    """`Manual` and `Auto` may be two products, but not beside `Walk`. Beside `Max`, `Min` is no unit."""
    parts = [c for c in _of(sorts, Sort.UNKNOWN) if is_one_of(table.meanings[c].rest, lexicon.PARTIAL)]
    are_parts = any(is_one_of(table.meanings[column].rest, lexicon.SURELY_PARTIAL) for column in parts)
    extremes = [column for column in sorts if is_one_of(table.headers[column], "min, max, minimum, maximum")]
    return parts * are_parts + extremes * (len(extremes) > 1)


def _of(sorts: dict[int, Sort], *wanted: Sort) -> list[int]:
    return [column for column, sort in sorts.items() if sort in wanted]


def _with_demand(table: Table, demanded: Collection[str]) -> set[int]:
    """The columns that are named in a list of demand, or filled in a row of it."""
    rows = [table.sheet.rows[number] for number in demand_rows(table.sheet)]
    return {
        column
        for column, header in enumerate(table.headers)
        if any(not is_nothing(row[column]) for row in rows)
        or (header and any(model_key(name) in demanded for name in (header, model_in(header))))
    }


def _by_demand(table: Table, sorts: dict[int, Sort], demanded: Collection[str]) -> list[int]:
    """Whatever has a demand is a model, however it is called."""
    found = [
        column
        for column in _with_demand(table, demanded) & sorts.keys()
        if sorts[column] not in (Sort.TOTAL, Sort.DERIVED, Sort.PLAIN)
        and (content.are_figures(table.columns[column]) or not content.filled(table.columns[column]))
    ]
    if not found or len(found) < len(demanded):
        return []
    undemanded = [c for c in _of(sorts, Sort.UNKNOWN) if _is_alike(table, c, Sort.UNKNOWN, found[0])]
    return sorted({*found, *undemanded, *_of(sorts, Sort.NAMED)})


def _with_flags(table: Table, sorts: dict[int, Sort], demanded: Collection[str]) -> list[int]:
    """One column of times, and for each model a column that ticks the tasks it needs."""
    times, in_demand = _of(sorts, Sort.PLAIN, Sort.STANDARD), _with_demand(table, demanded)
    models = [c for c in sorts if c in in_demand or mentions(table.headers[c], lexicon.MODEL)]
    flags = [c for c in models if c not in times and content.are_marks(table.columns[c])]
    return [times[0], *flags] if times and len(flags) > 1 else []


def _models(table: Table, sorts: dict[int, Sort], log: Log) -> list[int]:
    """The columns of several models, or the one whose header says nothing."""
    named, unknown = _of(sorts, Sort.NAMED), _of(sorts, Sort.UNKNOWN)
    if _of(sorts, Sort.PLAIN):  # beside it, "Drying time" is no model, but "Time A" is
        sure = [
            c for c in named if mentions(table.headers[c], lexicon.MODEL) or len(table.meanings[c].rest) < 3
        ]
        return sure if len(sure) > 1 else []
    sure = [column for column in named if not mentions(table.meanings[column].rest, lexicon.PARTIAL)] or named
    labelled = _of(sorts, Sort.STANDARD, Sort.PARTIAL, Sort.CYCLE, Sort.DERIVED, Sort.TOTAL)
    if not sure and len(unknown) > bool(labelled):
        sure = _plausible(table, unknown)
    alike = [
        c for c in sorts if c not in sure and any(_is_alike(table, c, sorts[c], model) for model in sure[:3])
    ]
    standard = _of(sorts, Sort.STANDARD)
    if standard and (not named or len(sure + alike) < 2):
        return []
    if len(sure + alike) == 1 and not named:
        log.warn(f"From its content, {table.label(sure[0])} is read as the task times.")
    return sorted(sure + alike)


def _is_alike(table: Table, column: int, sort: Sort, model: int) -> bool:
    """Whether a column holds another model's times. A header that speaks against it asks for more."""
    if sort in (Sort.STANDARD, Sort.DOUBTFUL) and table.meanings[column].kind is not Kind.OTHER:
        return _size(table, model) / 2 <= _size(table, column) <= _size(table, model) * 2
    may_be = sort in (Sort.NAMED, Sort.UNKNOWN, Sort.DOUBTFUL, Sort.PARTIAL)
    return may_be and content.resemble(table.columns[column], table.columns[model])


def _size(table: Table, column: int) -> float:
    return convert(content.typical(table.columns[column]), table.meanings[column].unit or "s", "s")


def _plausible(table: Table, unknown: list[int]) -> list[int]:
    """Without row numbers, stations, constants, and figures of quite another size than most."""
    columns = table.columns
    left = [
        c for c in unknown if not (content.count_up(columns[c]) or content.look_like_stations(columns[c]))
    ]
    if len(table.records) >= _FEWEST_TO_JUDGE:
        left = [column for column in left if len(set(columns[column])) > 1] or left
        sizes = {column: _size(table, column) for column in left}
        kin = {a: [b for b in left if sizes[a] / 4 <= sizes[b] <= sizes[a] * 4] for a in left}
        left = kin[max(left, key=lambda column: (len(kin[column]), sizes[column]))] if left else []
    return left or unknown[:1]


def _single(table: Table, sorts: dict[int, Sort], log: Log) -> list[int]:
    best = min(sorts, key=lambda column: sorts[column].value, default=None)
    if best is None or sorts[best] is Sort.OTHER:
        return []
    if sorts[best] is Sort.TRIAL:
        log.warn("Each observation is read as a model, so that the line is balanced for their mean.")
        return _of(sorts, Sort.TRIAL)
    if sorts[best] is Sort.DOUBTFUL:
        log.warn(f"From its content, {table.label(best)} is read as the task times.")
    return [best]


def _labels(table: Table, columns: list[int]) -> str:
    return ", ".join(map(table.label, columns[:12])) + " and more" * (len(columns) > 12)

"""Which columns of figures are task times, one for each model, and which are something else."""

import re
from collections.abc import Collection
from enum import Enum, auto

from mmulb.files.tables import content, words
from mmulb.files.tables.headers import Kind, mentions, model_in, model_key, without
from mmulb.files.tables.log import Log
from mmulb.files.tables.table import Table, is_demand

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


def choose_time_columns(
    table: Table, free: list[int], given: list[int], demanded: Collection[str], log: Log
) -> list[int]:
    """The columns to add to those that the user has `given` the role."""
    sorts = {column: _sort(table, column) for column in free}
    if given:
        # Naming one more model keeps the others, but naming the one column of times replaces it.
        everything = {**{column: _sort(table, column) for column in given}, **sorts}
        models = _by_demand(table, everything, demanded) or _models(table, everything, Log())
        return [column for column in models if column in sorts] if len(models) > 1 else []
    chosen = [column for column in table.sheet.models if column in sorts]
    chosen = chosen or _with_flags(table, sorts, demanded) or _by_demand(table, sorts, demanded)
    chosen = chosen or _models(table, sorts, log) or _single(table, sorts, log)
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
    return chosen


def _sort(table: Table, column: int) -> Sort:
    about, header, cells = table.meanings[column], table.headers[column], table.columns[column]
    if about.kind is Kind.TIME and about.exact:
        return Sort.PLAIN
    if not content.are_figures(cells) and (content.filled(cells) or about.kind is not Kind.TIME):
        return Sort.OTHER
    if about.kind in (Kind.CYCLE, Kind.TOTAL):
        return Sort.CYCLE if about.kind is Kind.CYCLE else Sort.TOTAL
    if _TRIAL.fullmatch(without(header, words.TIME)):
        return Sort.TRIAL
    if about.kind is Kind.TIME:
        qualities = {Sort.STANDARD: words.STANDARD, Sort.DERIVED: words.DERIVED, Sort.PARTIAL: words.PARTIAL}
        only_qualities = not without(about.rest, words.TOTAL, *qualities.values())
        fitting = (sort for sort, vocabulary in qualities.items() if mentions(about.rest, vocabulary))
        return next(fitting, Sort.TOTAL) if only_qualities else Sort.NAMED
    if (
        about.kind is None
        and about.rest
        and not without(about.rest, words.DERIVED, words.FILLER)
        and mentions(about.rest, words.DERIVED)
    ):
        return Sort.DERIVED
    if about.kind in (None, Kind.MODEL):
        return Sort.NAMED if mentions(header, words.MODEL) else Sort.UNKNOWN
    return Sort.OTHER if about.exact or content.count_up(cells) else Sort.DOUBTFUL


def _of(sorts: dict[int, Sort], *wanted: Sort) -> list[int]:
    return [column for column, sort in sorts.items() if sort in wanted]


def _is_demanded(table: Table, column: int, demanded: Collection[str]) -> bool:
    header = table.headers[column]
    return bool(header) and bool({model_key(header), model_key(model_in(header))} & set(demanded))


def _by_demand(table: Table, sorts: dict[int, Sort], demanded: Collection[str]) -> list[int]:
    """Whatever has a demand is a model, however it is called."""
    rows = [row for row in table.sheet.rows if is_demand(row)] if not demanded else []
    candidates = [c for c, sort in sorts.items() if sort not in (Sort.TOTAL, Sort.DERIVED, Sort.PLAIN)]
    found = [
        column
        for column in candidates
        if (content.are_figures(table.columns[column]) or not content.filled(table.columns[column]))
        and (_is_demanded(table, column, demanded) or any(content.are_figures([row[column]]) for row in rows))
    ]
    return sorted({*found, *_of(sorts, Sort.NAMED)}) if found and len(found) >= len(demanded) else []


def _with_flags(table: Table, sorts: dict[int, Sort], demanded: Collection[str]) -> list[int]:
    """One column of times, and for each model a column that ticks the tasks it needs."""
    times = _of(sorts, Sort.PLAIN, Sort.STANDARD)
    rows = [row for row in table.sheet.rows if is_demand(row)] if times else []
    flags = [
        column
        for column in sorts
        if column not in times
        and content.are_marks(table.columns[column])
        and (
            _is_demanded(table, column, demanded)
            or mentions(table.headers[column], words.MODEL)
            or any(row[column] != "" and content.are_figures([row[column]]) for row in rows)
        )
    ]
    return [times[0], *flags] if times and len(flags) > 1 else []


def _models(table: Table, sorts: dict[int, Sort], log: Log) -> list[int]:
    """The columns of several models, or the one whose header says nothing."""
    named, unknown = _of(sorts, Sort.NAMED), _of(sorts, Sort.UNKNOWN)
    if _of(sorts, Sort.PLAIN):
        are_models = all(
            mentions(table.headers[c], words.MODEL) or len(table.meanings[c].rest) < 3 for c in named
        )
        return named if len(named) > 1 and are_models else []
    sure = [column for column in named if not mentions(table.meanings[column].rest, words.PARTIAL)] or named
    if not sure and (
        len(unknown) > 1 or not _of(sorts, Sort.STANDARD, Sort.PARTIAL, Sort.CYCLE, Sort.DERIVED, Sort.TOTAL)
    ):
        sure = _plausible(table, unknown)
        if (
            sure
            and _of(sorts, Sort.STANDARD)
            and not content.resemble(*(table.columns[c] for c in (sure[0], _of(sorts, Sort.STANDARD)[0])))
        ):
            return []
        if len(sure) == 1:
            log.warn(f"From its content, {table.label(sure[0])} is read as the task times.")
    maybe = _of(sorts, Sort.NAMED, Sort.UNKNOWN, Sort.DOUBTFUL, Sort.STANDARD, Sort.PARTIAL)
    alike = [
        c
        for c in maybe
        if c not in sure and any(content.resemble(table.columns[c], table.columns[s]) for s in sure)
    ]
    if len(sure) == 1 and not alike and _of(sorts, Sort.STANDARD):
        return []
    return sorted(sure + alike)


def _plausible(table: Table, unknown: list[int]) -> list[int]:
    """Without row numbers, stations, and figures far too small to be times of the same tasks."""
    columns = table.columns
    left = [
        c for c in unknown if not content.count_up(columns[c]) and not content.look_like_stations(columns[c])
    ]
    left = [column for column in left if len(set(columns[column])) > 1] or left
    sizes = {column: content.typical(columns[column]) for column in left}
    return [column for column in left if sizes[column] >= max(sizes.values()) / 4] or unknown[:1]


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

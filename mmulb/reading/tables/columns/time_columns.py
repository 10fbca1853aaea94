"""Which columns of figures are task times, and which are something else."""

import re

from mmulb.reading.tables.columns import fields, spreads
from mmulb.reading.tables.columns.model_columns import by_demand, likely_models, with_demand, with_flags
from mmulb.reading.tables.columns.other_figures import other_figures, time_stamps
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.columns.sorts import MOST_COLUMNS, Sort, of_sort, sort_columns, with_figures
from mmulb.reading.tables.columns.spreads import Spread
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.words import lexicon
from mmulb.reading.tables.words.headers import Meaning
from mmulb.reading.understanding import TIME_COLUMNS, TimeColumns


def choose_times(roles: Roles, meaning: TimeColumns | None) -> None:
    """`meaning` is the user's word on what several columns of times are."""
    table, log, chosen = roles.table, roles.log, roles.all("time")
    if not chosen and (chosen := roles.all("reading")):
        meaning = "readings"
    sorts = sort_columns(table, roles.free()[:MOST_COLUMNS])
    empty = [c for c in table.of_kind(None) if c not in roles.of and table.headers[c] and c not in table.used]
    sorts |= dict.fromkeys(sorted(with_demand(roles).intersection(empty)), Sort.UNKNOWN)
    named = [column for column in roles.models if column in sorts]
    known = [] if chosen else named or with_flags(roles, sorts) or by_demand(roles, sorts)
    stamps = [] if known else _drop_other_figures(table, sorts)
    _set_machine_time_apart(roles, sorts, known)
    if chosen:
        spread = _meaning_of(roles, chosen)
    elif stamps and not any(sort.value <= Sort.CYCLE.value for sort in sorts.values()):
        spread = Spread(stamps, "stamps")
    else:
        spread = _found(table, sorts, known, log)
    if meaning is not None:
        several = with_figures(table, of_sort(sorts, Sort.NAMED, Sort.PARTIAL, Sort.UNKNOWN))
        is_one_guess = not chosen and len(spread.columns) < 2 <= len(several)
        spread = Spread(several if is_one_guess else spread.columns, meaning)
    columns = spread.columns
    if spread.meaning == "readings" and not chosen and (standard := _standard_time(table, sorts, columns)):
        roles.of.update(dict.fromkeys(columns, "reading") | {standard[0]: "time"})
        taken = f"The times are taken from {table.label(standard[0])}"
        log.warn(f"{taken}, not the readings {table.labels(columns)}.")
        return
    roles.of.update(dict.fromkeys(columns, "time"))
    if len(columns) > 1:
        _say_what_they_are(roles, spread)


def _drop_other_figures(table: Table, sorts: dict[int, Sort]) -> list[int]:
    """Leave in `sorts` only what may be the work on one piece. Returns the time stamps, if there are any."""
    figures = with_figures(table, list(sorts))
    figures = [c for c in figures if sorts[c] is not Sort.OTHER or spreads.is_part(table, c)]
    stamps = time_stamps(table, figures)
    for column in stamps + other_figures(table, [c for c in figures if c not in stamps]):
        del sorts[column]
    return stamps


def _meaning_of(roles: Roles, columns: list[int]) -> Spread:
    """What the columns of times are, where it is known which they are."""
    table = roles.table
    if len(columns) == 1 or "time" not in roles.given.values() or with_demand(roles) >= set(columns):
        return Spread(columns, "models")
    if time_stamps(table, columns) == columns:
        return Spread(columns, "stamps")
    spread = spreads.find_spread(table, columns)
    return spread if spread and spread.columns == columns else _as_models(table, columns)


def _found(table: Table, sorts: dict[int, Sort], known: list[int], log: Log) -> Spread:
    if len(known) > 1:
        return Spread(known, "models")
    spread = spreads.find_spread(table, with_figures(table, list(sorts)))
    if spread is not None:
        wholes = [c for c in of_sort(sorts, Sort.PLAIN, Sort.STANDARD, Sort.TOTAL) if c not in spread.columns]
        if spread.meaning == "readings" or not wholes or spreads.models_of_parts(table, spread.columns):
            return spread
        if spread.meaning == "stations" and spreads.adds_up(table, wholes[0], spread.columns):
            return spread
        if spread.meaning == "parts":
            return Spread([min(wholes, key=lambda column: sorts[column].value)], "models")
    if columns := known or likely_models(table, sorts, log):
        return _as_models(table, columns)
    best = sorted((c for c in sorts if sorts[c] is not Sort.OTHER), key=lambda c: sorts[c].value)[:1]
    if best and sorts[best[0]] is Sort.DOUBTFUL:
        log.warn(f"From its content, {table.labels(best)} is read as the task times.")
    return Spread(best, "models")


def _as_models(table: Table, columns: list[int]) -> Spread:
    """Unless their headers say `model`, columns that only count up, or differ in size, leave a doubt."""
    are_named = any(table.says(column, lexicon.MODEL) for column in columns)
    are_alike = all(table.resemble(c, columns[0]) for c in columns[1:4])
    return Spread(columns, "models", are_named or (are_alike and not spreads.series(table, columns)))


def _standard_time(table: Table, sorts: dict[int, Sort], readings: list[int]) -> list[int]:
    """The times worked out from the readings. Of mean, normal and standard time, the last counts."""
    others = [column for column in reversed(sorts) if column not in readings]
    labelled = [c for c in others if sorts[c] is Sort.STANDARD or table.says(c, "sam, smv")]
    times = [column for column in others if sorts[column] not in (Sort.OTHER, Sort.DOUBTFUL)]
    times = [column for column in times if not table.says(column, "min, max, minimum, maximum, mode, median")]
    worked_out = [column for column in times if spreads.follows_mean(table, column, readings)]
    return labelled or worked_out or [column for column in others if sorts[column] is Sort.PLAIN]


def _set_machine_time_apart(roles: Roles, sorts: dict[int, Sort], known: list[int]) -> None:
    """A machine's own time does not load the operator, so neither does a total that includes it."""
    table = roles.table
    figures = [c for c in with_figures(table, list(sorts)) if sorts[c] is not Sort.OTHER]
    machine = roles.one("machine_time")
    if machine is None:
        machine = fields.machine_time_among(table, figures + roles.all("time"))
    if machine is None or machine in known or roles.of.setdefault(machine, "machine_time") != "machine_time":
        return
    sorts.pop(machine, None)
    others = [column for column in figures if column != machine and column not in known]
    parts = [c for c in others if spreads.is_part(table, c)] or of_sort(sorts, Sort.PLAIN)[:1]
    for column in others:
        if parts and column not in parts and spreads.adds_up(table, column, [*parts, machine]):
            del sorts[column]


def _say_what_they_are(roles: Roles, spread: Spread) -> None:
    roles.times, table = spread.meaning, roles.table
    with_unit = [column for column in spread.columns if table.meanings[column].unit]
    is_in_brackets = any(re.search(r"[(\[]", table.headers[column]) for column in with_unit)
    if spread.meaning == "models" and len(with_unit) == 1 and not is_in_brackets:
        table.meanings[with_unit[0]] = Meaning()  # a model called Min has no other unit than the rest
    if spread.meaning == "parts":
        roles.models = spreads.models_of_parts(table, spread.columns)
    said = f"{table.labels(spread.columns)} are read as {TIME_COLUMNS[spread.meaning]}."
    if not spread.is_clear:
        other: TimeColumns = "parts" if spread.meaning == "models" else "models"
        roles.log.advise(said, f"they are {TIME_COLUMNS[other]}", ask=True, times=other)
    elif spread.meaning != "models":
        roles.log.warn(said)

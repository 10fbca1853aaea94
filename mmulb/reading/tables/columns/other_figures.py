"""Figures beside the task times, such as set-up, rates and running totals, and the warnings about them."""

import math
import re
from itertools import pairwise

from mmulb.reading.tables.columns import spreads
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.columns.sorts import MOST_COLUMNS, Sort, sort_columns
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.values import has_figures
from mmulb.reading.tables.words import content, lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import TIME_KINDS, Kind, mentions
from mmulb.reading.tables.words.labels import STATION_WORDS

_PER = r"(?:/|(?<![a-z])(?:per|pro|je|par|por))[ _]*"
_PER_PERIOD = re.compile(_PER + r"(?:h|hr|hour|std|shift|day)(?![a-z])", re.IGNORECASE)
_MOST_COMPARED = 30
_FEWEST_ROWS = 3


def other_figures(table: Table, columns: list[int]) -> list[int]:
    """Those of the columns of figures that are not the work on one piece. At least one column is left."""
    words = plant_lexicon.NOT_ONE_CYCLE
    if all(any(table.says(c, said) for c in columns) for said in (plant_lexicon.SETUP, plant_lexicon.RUN)):
        words += f", {plant_lexicon.SETUP}, {plant_lexicon.BETWEEN_STEPS}"
    elif sum(spreads.is_part(table, column) for column in columns) < 2:
        # Set-up is left out, unless the time is split into parts. Then it is one of them.
        words += f", {plant_lexicon.SETUP}"
    others = [c for c in columns if table.says(c, words) or _is_rate(table.headers[c])]
    rest = [column for column in columns if column not in others]
    varied = [c for c in rest if len(set(table.figures(c)) - {0}) > 1 and "%" not in table.headers[c]]
    if not any(table.kind(c) in TIME_KINDS or table.says(c, plant_lexicon.RUN) for c in varied):
        # Beside names of models or stations, `Shift lever` may be one more.
        stations = spreads.one_figure_a_row(table, columns)
        alike = [c for c in others if any(table.resemble(c, r) for r in columns[:12] if r != c)]
        others = [] if stations else [column for column in others if column not in alike]
    if len(rest) <= _MOST_COMPARED and len(table.records) >= _FEWEST_ROWS:
        others += [c for c in rest if _is_running_total(table, c, rest) or _is_shift_length(table, c, rest)]
    return others if len(others) < len(columns) else []


def time_stamps(table: Table, columns: list[int]) -> list[int]:
    """A start and a finish, if there are such: each task starts when the one above it ends, or later."""
    for first, second in pairwise(columns):
        starts, ends = table.figures(first), table.figures(second)
        are_headed = table.says(first, plant_lexicon.START) and table.says(second, plant_lexicon.FINISH)
        follow = len(starts) > _FEWEST_ROWS and spreads.agrees(starts[1:], ends[:-1])
        if (follow or (are_headed and _rises(starts))) and _mostly_below(starts, ends):
            return [first, second]
    return []


def _is_rate(header: str) -> bool:
    is_timed = mentions(header, f"{lexicon.TIME}, {lexicon.CYCLE}, sec*, min*, hours, hrs")
    return bool(_PER_PERIOD.search(header)) or (mentions(header, plant_lexicon.RATE) and not is_timed)


def _is_running_total(table: Table, column: int, columns: list[int]) -> bool:
    """Whether it grows by another column, or by all the others together. It may start again at a station."""
    totals = table.figures(column)
    if not _rises(totals):
        return False
    steps = [total - before if total > before else total for before, total in pairwise([0, *totals])]
    others = [table.figures(c) for c in columns if c != column]
    others.append([math.fsum(row) for row in zip(*others, strict=True)])
    return any(len(set(other)) > 1 and spreads.agrees(steps, other) for other in others)


def _is_shift_length(table: Table, column: int, columns: list[int]) -> bool:
    """One or two large figures for all rows, beside times that differ."""
    values = set(table.figures(column))
    timed = [table.figures(c) for c in columns if table.kind(c) in TIME_KINDS]
    is_large = any(len(set(times)) > 1 and 3 * max(times) < min(values) for times in timed)
    return len(values) <= 2 and is_large


def _rises(values: list[float]) -> bool:
    return _mostly_below(values[:-1], values[1:])


def _mostly_below(low: list[float], high: list[float]) -> bool:
    return sum(a < b for a, b in zip(low, high, strict=True)) >= 0.65 * len(low) > 0


def warn_of_unused(roles: Roles, log: Log) -> None:
    """Name each unused column with figures, links or stations, unless it only numbers the rows."""
    table, tasks, figures = roles.table, roles.tasks(), []
    for column in [] if roles.is_own else roles.free()[:MOST_COLUMNS]:
        cells, unused = table.columns[column], f"{table.label(column)} is not used."
        if content.are_figures(cells) or (table.kind(column) is Kind.TIME and has_figures(cells)):
            is_setting = table.kind(column) is Kind.CYCLE and len(set(cells) - {""}) == 1
            if not is_setting and not content.count_up(cells):
                figures.append(column)
        elif table.says(column, STATION_WORDS) and len(set(cells)) > 1:
            log.advise(unused, "it gives today's stations", columns=table.option([column], "station"))
        elif content.lists_other_tasks(cells, roles.row_ids(), tasks):
            log.advise(unused, "it lists the predecessors", columns=table.option([column], "predecessors"))
    if figures:
        _warn_of_figures(roles, figures, log)


def _warn_of_figures(roles: Roles, unused: list[int], log: Log) -> None:
    """Advise the likeliest other reading: as more models if they look so, or else in place of the times."""
    table, times = roles.table, roles.all("time")
    said = f"The times are taken from {table.labels(times)}."
    said += f" The figures in {table.labels(unused)} are not used."
    sorts, aside = sort_columns(table, unused + times), other_figures(table, unused + times)
    are_models = len(times) > 1 or sorts[times[0]] is Sort.UNKNOWN
    twins = [c for c in unused if are_models and all(table.resemble(c, time) for time in times[:4])]
    possible = [c for c in unused if c in twins or (sorts[c] is not Sort.OTHER and c not in aside)]
    possible = [column for column in possible if not spreads.is_worked_out(table, column, times)]
    alike = [c for c in possible if table.resemble(c, times[0])]
    models = [c for c in alike if sorts[c] in (Sort.UNKNOWN, Sort.NAMED) or are_models]
    if "time" in roles.given.values() or roles.all("reading") or not possible:
        log.warn(said)
    elif models and roles.times == "models" and sorts[times[0]] is not Sort.TOTAL:
        claim, option = f"{table.labels(times + models)} are models", table.option(times + models, "time")
        log.advise(said, claim, ask=models == possible, columns=option, times="models")
    else:
        best = min(possible, key=lambda column: sorts[column].value)
        claim, ask = f"the times are in {table.label(best)}", sorts[best].value <= sorts[times[0]].value
        log.advise(said, claim, ask=ask and len(times) == 1, columns=table.option([best], "time"))

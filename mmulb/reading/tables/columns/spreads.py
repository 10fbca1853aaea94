"""Columns of figures that are not models: today's stations, stopwatch readings, or parts of a time."""

import math
import re
import statistics
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.values import convert
from mmulb.reading.tables.words import lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import Kind, mentions, plain, says_only, split_unit, without
from mmulb.reading.tables.words.labels import STATION_WORDS
from mmulb.reading.understanding import TimeColumns

_NUMBERED = re.compile(r"(\D*?) ?(\d{1,3}|\b[ivx]{1,4}\b)(?:st|nd|rd|th|er|re|e|o|a)?\b ?(\D*)")
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6, "vii": 7, "viii": 8, "ix": 9, "x": 10}
_STATIONS = f"{STATION_WORDS}, op"
_PARTS = (plant_lexicon.VALUE_OR_WASTE, plant_lexicon.HAND_WORK)


class Spread(NamedTuple):
    """The columns over which the task times are spread, what they mean, and whether that is beyond doubt."""

    columns: list[int]
    meaning: TimeColumns
    is_clear: bool = True


def find_spread(table: Table, columns: list[int]) -> Spread | None:
    """`columns` hold figures, and are not known to be models."""
    undecided = [column for column in columns if not table.says(column, lexicon.MODEL)]
    finders = (_named_parts, _minutes_and_seconds, one_figure_a_row, _readings, _unlike_models)
    return next(filter(None, (find(table, undecided) for find in finders)), None)


def one_figure_a_row(table: Table, columns: list[int]) -> Spread | None:
    """A yamazumi: each task's time stands under its station. A row of totals may fill them all."""
    sparse = [column for column in columns if 0 in table.figures(column)]
    for run in runs(table, sparse):
        for part in (run, run[1:], run[:-1]):
            rows = _rows(table, part)
            single = [row.index(max(row, key=abs)) for row in rows if sum(map(bool, row)) == 1]
            several = sum(sum(map(bool, row)) > 1 for row in rows)
            are_named = all(table.says(column, _STATIONS) for column in part)
            may_have_totals = are_named or len(single) > len(part)
            totals = sum(map(all, rows if are_named else rows[-3:])) if may_have_totals else 0
            are_mostly_single = len(single) >= 0.6 * (len(rows) - totals)
            if len(set(single)) > 1 and are_mostly_single and several - totals <= len(single) // 10:
                are_steps = sum(a != b for a, b in pairwise(single)) < len(part) + len(single) // 10
                return Spread(part, "stations", are_named or (are_steps and len(single) > len(part)))
    return None


def adds_up(table: Table, whole: int, parts: Sequence[int]) -> bool:
    return agrees(table.figures(whole), [sum(row) for row in _rows(table, parts)])


def is_worked_out(table: Table, column: int, others: Sequence[int]) -> bool:
    """Whether a column is headed as a total, a mean or a time, and is the others' sum or among them."""
    rows = zip(table.figures(column), _rows(table, others), strict=True)
    words = f"{lexicon.TOTAL}, {lexicon.DERIVED}, {lexicon.TIME}, {lexicon.CYCLE}, min, max"
    is_among = all(min(row) <= value <= max(row) for value, row in rows)
    return len(others) > 1 and table.says(column, words) and (is_among or adds_up(table, column, others))


def row_means(table: Table, columns: Sequence[int]) -> list[float]:
    return [statistics.fmean([value for value in row if value] or [0]) for row in _rows(table, columns)]


def follows_mean(table: Table, column: int, readings: Sequence[int]) -> bool:
    """Whether a column is the readings' mean with some rating or allowance, and not their least or most."""
    values, rows = table.figures(column), _rows(table, readings)
    ratios = [a / b for a, b in zip(values, row_means(table, readings), strict=True) if a and b]
    is_extreme = any(agrees(values, [pick(row) for row in rows]) for pick in (min, max))
    is_steady = bool(ratios) and 0.6 <= min(ratios) <= max(ratios) <= min(1.9, 1.6 * min(ratios))
    return is_steady and not is_extreme


def series(table: Table, columns: Sequence[int]) -> list[int]:
    """The longest set of columns whose headers differ only in counting up from 1."""
    stems: dict[tuple[str, str], dict[int, int]] = {}
    for column in columns:
        if found := _NUMBERED.fullmatch(plain(split_unit(table.headers[column])[1])):
            number = int(found[2]) if found[2].isdecimal() else _ROMAN.get(found[2], 0)
            stems.setdefault((found[1], found[3]), {})[column] = number
    counted = (own for own in stems.values() if sorted(own.values()) == list(range(1, len(own) + 1)))
    longest = max(map(list, counted), key=len, default=[])
    return longest if len(longest) > 1 else []


def models_of_parts(table: Table, parts: Sequence[int]) -> dict[int, str]:
    """`Desk VA`, `Desk waste`, `Floor VA` and `Floor waste` are two models. Empty if there is one."""
    names = {}
    for column in parts:
        label = split_unit(table.headers[column])[1]
        rest = without(label, *_PARTS, lexicon.TIME, lexicon.JOINING).split()
        words = [word for word in label.split() if plain(word) and set(plain(word).split()) <= set(rest)]
        names[column] = " ".join(words)
    counts = [list(names.values()).count(name) for name in set(names.values())]
    return names if all(names.values()) and len(counts) > 1 and min(counts) > 1 else {}


def is_part(table: Table, column: int) -> bool:
    label = split_unit(table.headers[column])[1]
    is_hand_work = says_only(label, _PARTS[1], lexicon.TIME, lexicon.JOINING)
    is_named = is_hand_work or mentions(label, _PARTS[0])
    return is_named and "%" not in label and not mentions(label, lexicon.TOTAL)


def _named_parts(table: Table, columns: list[int]) -> Spread | None:
    parts = [column for column in columns if is_part(table, column)]
    if not any(table.says(column, plant_lexicon.VALUE_OR_WASTE) for column in parts):
        return None
    unknown = [c for c in columns if c not in parts and _says_little(table, c)]
    if len(parts) == 1:
        return Spread(sorted(parts + unknown), "parts", False) if len(unknown) == 1 else None
    between = [column for column in unknown if parts[0] < column < parts[-1]]
    return Spread(sorted(parts + between), "parts", not between)


def _minutes_and_seconds(table: Table, columns: list[int]) -> Spread | None:
    for first, second in pairwise(columns):
        left, right = table.meanings[first], table.meanings[second]
        if (left.unit, right.unit) == ("min", "s") and (left.rest == right.rest or not right.rest):
            minutes, seconds = table.figures(first), table.figures(second)
            is_same_time = agrees(seconds, [convert(value, "min", "s") for value in minutes])
            are_whole = all(value.is_integer() for value in minutes)
            if are_whole and not is_same_time and statistics.median(seconds) < 60:
                return Spread([first, second], "parts")
    return None


def _readings(table: Table, columns: list[int]) -> Spread | None:
    """Their headers say so; or they count up, and a mean or a standard time is worked out from them."""
    numbered = series(table, columns)
    group = numbered or _under_one_header(table, columns)
    if group and table.says(group[0], plant_lexicon.READING):
        return Spread(group, "readings")
    group = group or max(runs(table, [c for c in columns if table.kind(c) is None]), key=len, default=[])
    for readings in (group,) if numbered else (group, group[:-1], group[:-2]):
        if len(readings) < 3 or not _scatter_like_readings(table, readings):
            continue
        others = [column for column in columns if column not in readings]
        means = [c for c in others if agrees(table.figures(c), row_means(table, readings))]
        rest = [column for column in others if column not in means]
        has_standard = any(table.says(c, f"{lexicon.STANDARD}, sam, smv") for c in rest)
        has_standard |= bool(means) and any(follows_mean(table, c, readings) for c in rest)
        extremes = [[pick(row) for row in _rows(table, readings)] for pick in (min, max)]
        has_range = all(any(agrees(table.figures(c), extreme) for c in others) for extreme in extremes)
        # M1, P2 and V3 are how papers number their models.
        are_counted = bool(numbered) and not re.fullmatch(r"[mpv] ?1", plain(table.headers[group[0]]))
        if (has_standard and (means or numbered)) or (has_range and numbered):
            return Spread(readings, "readings")
        if (are_counted and (means or len(readings) > 3)) or (numbered and means and len(readings) > 4):
            return Spread(readings, "readings", bool(means) and len(readings) > 3)
    return None


def _under_one_header(table: Table, columns: list[int]) -> list[int]:
    """`Observations`, merged over several columns or repeated."""
    for run in runs(table, columns):
        for start, first in enumerate(run):
            if mentions(header := table.headers[first], plant_lexicon.READING):
                others = (k for k in range(start, len(run)) if table.headers[run[k]] not in ("", header))
                if (end := next(others, len(run))) - start > 1:
                    return run[start:end]
    return []


def _scatter_like_readings(table: Table, columns: list[int]) -> bool:
    """Readings of one task lie close, and seldom agree. Models share some times, and skip other tasks."""
    rows = [row for row in _rows(table, columns) if any(row)]
    taken = [[value for value in row if value] for row in rows]
    close = sum(max(row) <= 2.5 * min(row) and len(row) > len(columns) / 2 for row in taken)
    same = sum(max(row) == min(row) for row in taken)
    return close >= 0.8 * len(rows) and same <= len(rows) / 2


def _unlike_models(table: Table, columns: list[int]) -> Spread | None:
    """Models share most tasks, at similar times. Parts seldom meet, or one of them is small."""
    undecided = [column for column in columns if _says_little(table, column)]
    for run in runs(table, [column for column in undecided if 0 in table.figures(column)]):
        counts = [sum(map(bool, row)) for row in _rows(table, run)]
        if counts.count(1) > max(2, len(counts) / 2) and counts.count(0) <= len(counts) / 5:
            return Spread(run, "parts", False)
    worded = [c for c in undecided if table.kind(c) is Kind.TIME and len(table.meanings[c].rest) > 3]
    if len(worded) in (2, 3) and len(worded) == len(columns):
        small, *_, large = sorted(worded, key=lambda column: sum(table.figures(column)))
        is_small = sum(table.figures(small)) < sum(table.figures(large)) / 2
        if is_small and not table.resemble(small, large):
            return Spread(worded, "parts", False)
    return None


def _says_little(table: Table, column: int) -> bool:
    """Whether the header leaves open what these times are."""
    about = table.meanings[column]
    said = f"{lexicon.STANDARD}, {lexicon.DERIVED}, {lexicon.TOTAL}"
    return about.kind in (None, Kind.TIME) and not about.exact and not mentions(about.rest, said)


def runs(table: Table, columns: Sequence[int]) -> list[list[int]]:
    """Two or more columns side by side. An empty column does not part them."""
    runs: list[list[int]] = []
    for column in columns:
        if runs and not any(any(table.figures(c)) for c in range(runs[-1][-1] + 1, column)):
            runs[-1].append(column)
        else:
            runs.append([column])
    return [run for run in runs if len(run) > 1]


def _rows(table: Table, columns: Sequence[int]) -> list[tuple[float, ...]]:
    return list(zip(*map(table.figures, columns), strict=True))


def agrees(values: Sequence[float], expected: Sequence[float]) -> bool:
    """In nearly every row, up to rounding."""
    pairs = [(a, b) for a, b in zip(values, expected, strict=True) if a or b]
    return sum(math.isclose(a, b, rel_tol=0.02) for a, b in pairs) >= 0.8 * len(pairs) > 0

"""Which row holds a table's headers, and what they are where they take two rows."""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from mmulb.reading.sheet import Row, Sheet, count_filled, first_filled, text_of
from mmulb.reading.tables.values import has_figures, is_amount, is_nothing
from mmulb.reading.tables.words import content, headers, lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import LABEL_KINDS, LINK_KINDS, TIME_KINDS, Kind, core_kinds, meaning
from mmulb.reading.tables.words.labels import STATION_WORDS, exact_kinds, is_demand

MOST_TITLE_ROWS = 60
_COUNTED = f"{lexicon.MODEL}, {STATION_WORDS}, {plant_lexicon.READING}"


def find_header(sheet: Sheet, numbers: list[int]) -> int | None:
    """Of the given rows, the one that names the most kinds of column, or else the text above the data."""
    rows = [sheet.rows[number] for number in numbers[: 2 * MOST_TITLE_ROWS]]
    is_data = [count_filled(row) > 1 and has_figures(row) for row in rows]
    widths = Counter(count_filled(row) for row, data in zip(rows, is_data, strict=True) if data)
    usual = widths.most_common(1)[0][0] if widths else 2
    merits = [
        _merit(row, leads_data=any(is_data[k + 1 : k + 4])) if count_filled(row) >= max(2, usual / 2) else 0
        for k, row in enumerate(rows[:MOST_TITLE_ROWS])
    ]
    first = next((k for k, merit in enumerate(merits) if merit > 1 and not is_data[k]), len(merits))
    for k in takewhile(is_data.__getitem__, range(first + 1, len(merits))):
        if count_filled(rows[k]) <= count_filled(rows[first]):
            merits[k] = 0  # a task, even if it is called Label
    best = max(range(len(merits)), key=lambda k: (merits[k], count_filled(rows[k])))
    if (matrix := next((k for k in range(best + 3) if heads_matrix(rows[k : k + 4])), None)) is not None:
        return numbers[matrix]
    if merits[best] > 1:
        is_set_off = numbers[best] + 1 not in numbers[best : best + 2]
        if skipped := _rows_of_a_form(rows[best:], is_data[best:], merits[best:], is_set_off=is_set_off):
            return find_header(sheet, numbers[best + skipped :])
        return numbers[best]
    wide = [k for k, row in enumerate(rows) if count_filled(row) >= max(2, usual - 1) and not is_demand(row)]
    start = next((k for k in wide if is_data[k]), 0)
    return max((numbers[k] for k in wide if k < start), default=None)


def heads_matrix(rows: Sequence[Row]) -> bool:
    """Whether the first of four rows lists what the next three begin with, above nothing but ticks."""
    if len(rows) < 4:
        return False
    across, *below = ([cell for cell in row if cell != ""] for row in rows)
    down = list(dict.fromkeys(row[0] for row in below))
    return len(down) == 3 and down in (across[:3], across[1:4]) and content.are_marks(below[0][1:])


def read_headers(sheet: Sheet, top: int, body: list[int]) -> tuple[list[str], list[int]]:
    """The header of each column, and what is left of `body`."""
    main = sheet.rows[top]
    if not sheet.from_json:
        below = [sheet.rows[number] for number in body[1:MOST_TITLE_ROWS]]
        data = list(map(first_filled, zip(*below, strict=True)))  # a station's first time may be far down
        if below and body[0] == top + 1 and _is_lower_half(main, sheet.rows[top + 1], data):
            return _joined(main, sheet.rows[top + 1]), body[1:]
        if top and _is_upper_half(sheet.rows[top - 1], main):
            return _joined(sheet.rows[top - 1], main), body
    return list(map(text_of, main)), body


def _merit(row: Row, *, leads_data: bool) -> int:
    exact = exact_kinds(row)
    if has_figures(row):  # models or tasks may be named by numbers
        labelled = not exact_kinds([first_filled(row)]).isdisjoint(LABEL_KINDS)
        return 2 * len(exact) if len(exact) > 1 or labelled else 0
    return len(exact) + len(core_kinds(row)) if leads_data or len(exact) > 1 else 0


def _rows_of_a_form(rows: Sequence[Row], is_data: list[bool], merits: list[int], *, is_set_off: bool) -> int:
    """If the first row is like `Process | Assembly | Date`, how far down the real headers are. Else 0."""
    has_colons = any(text_of(cell).endswith((":", "：")) for cell in rows[0])
    for k in range(1 if has_colons or is_set_off else 2, min(len(merits), len(rows) - 2)):
        if sum(is_data[1:k]) > 2:
            break
        if is_data[k + 1] and is_data[k + 2] and rows[k] != rows[0] and (merits[k] > 1 or not is_data[k]):
            over_figures = [rows[0][c] for c, cell in enumerate(rows[k + 1]) if is_amount(cell)]
            if not has_colons and not is_data[0] and not core_kinds(over_figures).isdisjoint(TIME_KINDS):
                return 0
            words = sum(not is_nothing(cell) and not headers.unit_named(text_of(cell)) for cell in rows[k])
            return k if merits[k] > 1 or words >= count_filled(rows[0]) else 0
    return 0


def _is_lower_half(main: Row, row: Row, data: Row) -> bool:
    """Names of models, or units, that stand between the headers and the figures."""
    start = main.index(first_filled(main))
    if is_demand(row) or row == main:
        return False
    if not is_nothing(row[start]) and row[start] != main[start]:
        is_label = meaning(row[start]).exact or bool(headers.unit_named(text_of(row[start])))
        return is_label and not has_figures(row) and has_figures(data)
    over_figures = [c for c in range(start + 1, len(row)) if row[c] != "" and is_amount(data[c])]
    if has_figures(row):
        return len(over_figures) > 1 and any(main[column] == "" for column in over_figures)
    return bool(over_figures)


def _is_upper_half(row: Row, main: Row) -> bool:
    """A row that groups the headers below it, as opposed to a title."""
    start = main.index(first_filled(main))
    groups = [cell for cell in row[start + 1 :] if cell != ""]
    if is_demand(row) or not groups:
        return False
    if len(groups) > 1 and len(set(main) - {""}) < count_filled(main):
        return True
    return row[start] in ("", main[start]) and not core_kinds(groups).isdisjoint((Kind.TIME, *LINK_KINDS))


def _joined(upper: Row, lower: Row) -> list[str]:
    """A header that spans several columns stands only in the first of them."""
    joined, group = [], ""
    for above, below in zip(map(text_of, upper), map(text_of, lower), strict=True):
        below = "" if is_nothing(below) and not any(map(str.isupper, below)) else below
        group = above or (group if below else "")
        kind = meaning(below).kind
        qualifies = kind is Kind.TIME or (kind is None and meaning(group).kind in (Kind.TIME, *LINK_KINDS))
        qualifies |= below.isdecimal() and headers.mentions(group, _COUNTED)
        qualifies |= kind is None and lower.count(below) > 1
        if not below or below == group:
            joined.append(above)
        elif (unit := headers.unit_named(below)) and below not in ("S", "H"):  # S and H may name models
            joined.append(f"{group} ({unit})")
        elif group and lower.count(below) > 1 and headers.is_one_of(below, lexicon.DERIVED):
            joined.append(group)  # each model has its "Mean"
        elif qualifies or (above and kind in LABEL_KINDS):
            joined.append(f"{group} {below}".strip())
        else:
            joined.append(below)
    return joined


def repeats(row: Row, top: Row) -> bool:
    """Whether a row only repeats the headers at the `top`."""
    are_same = (headers.plain(text_of(a)) == headers.plain(text_of(b)) for a, b in zip(row, top, strict=True))
    return row.count("") == top.count("") and not has_figures(row[:1]) and all(are_same)

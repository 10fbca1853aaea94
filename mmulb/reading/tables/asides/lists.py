"""What stands around the task table: settings, lists of arcs and lists of demand.

Each is cut out of its sheet when it is found, so that what is left is the tasks.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from mmulb.reading.sheet import Cell, Row, Sheet, count_filled, first_filled, text_of
from mmulb.reading.tables.asides.settings import Setting, cut_settings
from mmulb.reading.tables.values import has_figures, is_amount, is_nothing
from mmulb.reading.tables.words import headers, lexicon
from mmulb.reading.tables.words.headers import LABEL_KINDS, LINK_KINDS, Kind, meaning, mentions, without
from mmulb.reading.tables.words.labels import demand_rows, label_rows

_WIDEST_LIST = 6
_HEADERS = f"{lexicon.DEMAND}, {lexicon.FROM}, {lexicon.PREDECESSORS}"  # each list has one of these


class Pair(NamedTuple):
    """A row of a list of links. `model` is blank unless the list says whose link it is."""

    before: Cell
    after: Cell
    model: str
    place: str


class Demand(NamedTuple):
    """A model's demand as it was typed, and where."""

    model: str
    amount: Cell
    place: str


@dataclass
class Asides:
    """All that was cut out of a file's sheets."""

    settings: list[Setting] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)
    demands: list[Demand] = field(default_factory=list)


def cut_asides(sheets: Sequence[Sheet]) -> Asides:
    for sheet in sheets:
        sheet.uncut = [list(row) for row in sheet.rows]
    asides = Asides(cut_settings(sheets))
    for sheet in sheets:
        for number in label_rows(sheet):
            for run in _runs(sheet.rows[number]):
                asides.pairs += _cut_pairs(sheet, number, run)
                asides.demands += _cut_demand_list(sheet, number, run)
        asides.demands += _cut_labelled_demands(sheet) + _cut_demand_row(sheet)
        if not asides.demands and meaning(sheet.name).kind in (Kind.DEMAND, Kind.MODEL):
            asides.demands += named_figures(sheet)
    return asides


def named_figures(sheet: Sheet) -> list[Demand]:
    """A sheet of nothing but names with one figure each, down or across."""
    numbers = [number for number, row in enumerate(sheet.rows) if count_filled(row) > 1]
    entries = [([cell for cell in sheet.rows[number] if cell != ""], number) for number in numbers]
    if len(numbers) == 2 and not has_figures(sheet.rows[numbers[0]]):
        entries = [(list(cells), numbers[1]) for cells in zip(*(sheet.rows[n] for n in numbers), strict=True)]
    pairs = [(cells, number) for cells, number in entries if len(cells) == 2 and is_amount(cells[1])]
    return _of_models([Demand(text_of(name), amount, sheet.place(n)) for (name, amount), n in pairs])


def _of_models(demands: list[Demand]) -> list[Demand]:
    return [demand for demand in demands if demand.model and meaning(demand.model).kind is not Kind.TOTAL]


def _runs(row: Row) -> list[list[int]]:
    """Each stretch of filled cells that could be a list's headers."""
    if not any(isinstance(cell, str) and cell[:1].isalpha() and mentions(cell, _HEADERS) for cell in row):
        return []
    stretches = (list(run) for filled, run in groupby(range(len(row)), lambda c: row[c] != "") if filled)
    narrow = (run for run in stretches if 1 < len(run) <= _WIDEST_LIST)
    return [run for run in narrow if not has_figures([row[column] for column in run])]


def _cut_list(sheet: Sheet, top: int, run: list[int], needed: Sequence[int]) -> Iterator[tuple[int, Row]]:
    """The rows under the headers in `run`, up to a gap after which something else begins."""
    after_gap = False
    for number in range(top, len(sheet.rows)):
        row = list(sheet.rows[number])
        if all(row[column] == "" for column in run):
            after_gap = True
            continue
        if after_gap and (any(meaning(row[c]).exact for c in run) or any(row[c] == "" for c in needed)):
            return
        after_gap = False
        sheet.rows[number][run[0] : run[-1] + 1] = [""] * len(run)
        if number > top:
            yield number, row


def _end_columns(row: Row, run: list[int]) -> tuple[int, int] | None:
    """The columns of the earlier and of the later task, if this run heads a list of arcs."""
    names = {column: without(text_of(row[column]), lexicon.TASK, lexicon.ID) for column in run}
    extras: set[object] = {Kind.MODEL, Kind.OTHER, Kind.SEQUENCE, "type"}
    for starts, ends, allowed in (
        (lexicon.FROM, lexicon.TO, extras | {Kind.ID}),
        (lexicon.PREDECESSORS, lexicon.SUCCESSORS, extras),
    ):
        before = [column for column in run if headers.is_one_of(names[column], starts)]
        after = [column for column in run if headers.is_one_of(names[column], ends) and column not in before]
        if len(before) == len(after) == 1:
            others = {meaning(row[c]).kind or names[c] for c in run if c not in before + after}
            return (before[0], after[0]) if others <= allowed else None
    return None


def _cut_pairs(sheet: Sheet, top: int, run: list[int]) -> list[Pair]:
    row = sheet.rows[top]
    if top + 1 == len(sheet.rows) or not (ends := _end_columns(row, run)):
        return []
    first = [sheet.rows[top + 1][column] for column in ends]
    is_end_of_task_table = count_filled(row) > len(run) and any(map(is_nothing, first))
    are_two_tasks = all(len(text_of(row[column])) == 1 for column in ends) and not all(map(is_amount, first))
    if is_end_of_task_table or are_two_tasks:
        return []
    model = [column for column in run if meaning(row[column]).kind is Kind.MODEL]
    return [
        Pair(cells[ends[0]], cells[ends[1]], text_of(cells[model[0]]) if model else "", sheet.place(number))
        for number, cells in _cut_list(sheet, top, run, ends)
    ]


def _cut_demand_list(sheet: Sheet, top: int, run: list[int]) -> list[Demand]:
    """Under the headers `Model | Demand`."""
    row = sheet.rows[top]
    kinds = [meaning(row[column]).kind for column in run]
    has_ids = Kind.ID in kinds and sum(kind in (*LABEL_KINDS, None) for kind in kinds) > 1
    is_task_table = has_ids or not {Kind.TASK, Kind.TIME, *LINK_KINDS}.isdisjoint(kinds)
    if Kind.DEMAND not in kinds or Kind.MODEL not in kinds or is_task_table:
        return []
    name = run[kinds.index(Kind.MODEL)]
    amounts = [column for column, kind in zip(run, kinds, strict=True) if kind is Kind.DEMAND]
    amount = min(amounts, key=lambda column: "%" in text_of(row[column]))
    rows = _cut_list(sheet, top, run, [name, amount])
    return _of_models([Demand(text_of(cells[name]), cells[amount], sheet.place(n)) for n, cells in rows])


def _cut_labelled_demands(sheet: Sheet) -> list[Demand]:
    """Two or more rows such as `Demand for Desk | 300`. One alone may be a task."""
    found = {}
    for number in label_rows(sheet):
        row = sheet.rows[number]
        if count_filled(row) == 2 and not is_amount(first_filled(row)):
            label, amount = (cell for cell in row if cell != "")
            text = text_of(label)
            if is_amount(amount) and mentions(text, "demand, nachfrage, demanda") and not meaning(text).exact:
                model = without(text, lexicon.DEMAND, "for, of, für")
                found[number] = Demand(model, amount, sheet.place(number))
    if len(found) < 2:
        return []
    for number in found:
        sheet.rows[number] = [""] * sheet.width
    return list(found.values())


def _cut_demand_row(sheet: Sheet) -> list[Demand]:
    """A demand row under its own row of names. One in the task table goes by that table's columns."""
    for number in filter(None, demand_rows(sheet)):
        names, row = sheet.rows[number - 1 : number + 1]
        figures = [column for column, cell in enumerate(row) if is_amount(cell)]
        texts = {names[column] for column in figures if not is_nothing(names[column])}
        if len(figures) < 2 or len(texts) < len(figures) or has_figures(list(texts)):
            continue
        others = (meaning(cell).kind for c, cell in enumerate(names) if cell != "" and c not in figures)
        is_lower_header = number > 1 and any(meaning(c).kind is Kind.TIME for c in sheet.rows[number - 2])
        if set(others) <= {Kind.MODEL} and not is_lower_header:
            demands = [Demand(text_of(names[c]), row[c], sheet.place(number)) for c in figures]
            names[:] = row[:] = [""] * len(row)
            return _of_models(demands)
    return []

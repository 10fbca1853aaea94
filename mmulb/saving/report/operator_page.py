"""What an operator's page holds, and how large it can be printed."""

import math
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.folding import fold, sides
from mmulb.plots.drawing import Drawing
from mmulb.plots.floor import draw_floor
from mmulb.saving import floor_sheets
from mmulb.saving.floor_sheets import People, WorkStep
from mmulb.saving.report.combination_chart import CombinationChart, combination_chart
from mmulb.saving.report.place_map import place_map
from mmulb.saving.report.rendering import PAGE_WIDTH
from mmulb.saving.running import ways_of_working

# So many models' times stand beside the names of the steps. More get tables of their own, this wide.
_MODELS_BESIDE, _MODELS_APART = 5, 10
# More operators at one station get one page between them.
_MOST_COPIES = 6
_MOST_FAULTS = 3


class PrintSize(NamedTuple):
    """How large a page's steps are printed, in pixels. `is_dense` puts the two drawings side by side."""

    text: float
    padding: float
    chart_row: int
    is_dense: bool = False


# From the largest to the smallest that can still be read.
_SIZES = (
    PrintSize(17, 11, 34),
    PrintSize(16, 8, 27),
    PrintSize(15, 5, 22),
    PrintSize(13.5, 3, 18),
    PrintSize(12, 1.5, 14),
    PrintSize(11, 1, 12),
)
_DENSE_SIZES = (
    PrintSize(12, 2, 20, is_dense=True),
    PrintSize(10.5, 1, 15, is_dense=True),
    PrintSize(9, 0, 12, is_dense=True),
    PrintSize(9, 0, 9, is_dense=True),
)
_SMALLEST_SIZES = (PrintSize(10, 0, 10), PrintSize(9, 0, 8))
# In pixels, as the style sheet lays them out. `_ROOM` is between a page's title and its boxes for signing.
_ROOM, _MAP_HEIGHT, _CHART_MARGINS, _REMARK_HEIGHT = 760, 190, 110, 46
_ROUND_OWN_BENCHES = 46
# As shares: a dense chart of its full size, and a column of the page's width.
_DENSE_CHART_SCALE, _COLUMN_SHARE = 0.68, 0.08
_GOOD_CELL_SCALE, _SMALLEST_CELL_SCALE = 0.65, 0.55
_LETTERS_A_REMARK = 170

# A small map stands beside the chart or beside lines to write on. A cell stands under the chart, or overleaf.
FloorPlace = Literal["beside", "with lines", "under", "overleaf"]


class StepTable(NamedTuple):
    """A station's steps and their total, with the columns that they fill.

    `beside` are the places in `models` of those whose times stand beside the steps. Each range in `apart`
    gets a table of its own.
    """

    steps: list[WorkStep]
    total: WorkStep
    models: list[str]
    beside: range
    apart: list[range]
    has_task_ids: bool
    has_walks: bool
    has_machines: bool


class OperatorPage(NamedTuple):
    """The page that hangs at one operator's station. `person` is empty unless names were asked for."""

    title: str
    person: str
    facts: str
    way_of_working: str
    faults: list[str]
    table: StepTable
    chart: CombinationChart
    floor: Drawing
    floor_place: FloorPlace
    size: PrintSize


def operator_pages(balance: Balance, people: People | None = None) -> Iterator[OperatorPage]:
    """A page for each operator, in the order of the flow. `people` has the names at each station."""
    ways = ways_of_working(balance)
    rows, side_of = fold(balance), sides(balance)
    names_at = floor_sheets.checked_people(balance, people)
    faults: dict[int, list[str]] = {}
    for violation in balance.violations:
        for number in violation.stations:
            faults.setdefault(number, []).append(violation.message)
    for number in balance.flow_order:
        table, own_faults = _step_table(balance, number), faults.get(number, [])[:_MOST_FAULTS]
        remarks = len(own_faults) + math.ceil(len(ways.get(number, "")) / _LETTERS_A_REMARK)
        room = _ROOM - _REMARK_HEIGHT * remarks
        if balance.instance.cell:
            size, floor, floor_place = _layout_with_cell(table, room, balance, number)
        else:
            floor = place_map(balance, rows, number)
            size, floor_place = _layout_with_map(table, room)
        page = OperatorPage(
            title=balance.name_of(number),
            person=", ".join(names_at[number - 1]),
            facts=floor_sheets.station_facts(balance, number, side_of[number]),
            way_of_working=ways.get(number, ""),
            faults=own_faults,
            table=table,
            chart=combination_chart(balance, number),
            floor=floor,
            floor_place=floor_place,
            size=size,
        )
        yield from _copies(page, balance, number, names_at[number - 1])


def _copies(
    page: OperatorPage, balance: Balance, number: int, names: Sequence[str]
) -> Iterator[OperatorPage]:
    """The station's page for each of the operators who share it."""
    operators = balance.operators[number - 1]
    if not 1 < operators <= _MOST_COPIES:
        yield page
        return
    for turn in range(operators):
        if balance.labels:
            title = f"{page.title} ({turn + 1} of {operators})"
        else:
            title = f"Operator {int(balance.names[number - 1].partition('–')[0]) + turn}"
        yield page._replace(title=title, person=names[turn] if turn < len(names) else "")


def _step_table(balance: Balance, number: int) -> StepTable:
    steps, models = floor_sheets.steps(balance, number), floor_sheets.shown_models(balance.instance)
    beside = range(len(models) if len(models) <= _MODELS_BESIDE else 0)
    # The models are spread evenly over as few tables as hold them.
    wide = math.ceil(len(models) / math.ceil(len(models) / _MODELS_APART)) if models else 1
    starts = range(len(beside), len(models), wide)
    return StepTable(
        steps=steps,
        total=floor_sheets.total(balance, number),
        models=models,
        beside=beside,
        apart=[range(start, min(len(models), start + wide)) for start in starts],
        has_task_ids=any(step.task and step.name for step in steps),
        has_walks=any(step.walk for step in steps),
        has_machines=any(step.machine_time for step in steps),
    )


def _layout_with_map(table: StepTable, room: float) -> tuple[PrintSize, FloorPlace]:
    if size := _largest(_SIZES[:-1], table, room - _MAP_HEIGHT):
        return size, "with lines"
    if size := _largest(_DENSE_SIZES, table, room):
        return size, "beside"
    return _SIZES[-1], "with lines"  # so long a list runs on to a second page


def _layout_with_cell(
    table: StepTable, room: float, balance: Balance, number: int
) -> tuple[PrintSize, Drawing, FloorPlace]:
    """The whole cell if it fits under the chart, or else the station's own part of it."""
    whole = draw_floor(balance, highlight=number)
    benches = [rect.box for rect in whole.boxes if rect.station == number]
    own = whole
    if benches:
        top, bottom = min(box.top for box in benches), max(box.bottom for box in benches)
        own = whole.between(top - _ROUND_OWN_BENCHES, bottom + _ROUND_OWN_BENCHES)
    for floor, sizes, scale in (
        (whole, _SIZES[:-2], _GOOD_CELL_SCALE),
        (own, _SIZES, _GOOD_CELL_SCALE),
        (own, [_SIZES[-1], _SMALLEST_SIZES[0]], _SMALLEST_CELL_SCALE),
    ):
        if size := _largest(sizes, table, room - scale * floor.height):
            return size, floor, "under"
    return _largest([*_SIZES, *_SMALLEST_SIZES], table, room) or _SIZES[-1], whole, "overleaf"


def _largest(sizes: Sequence[PrintSize], table: StepTable, room: float) -> PrintSize | None:
    return next((size for size in sizes if _height(table, size) <= room), None)


def _height(table: StepTable, size: PrintSize) -> float:
    """An estimate of the table and the chart together. A letter is about half as wide as it is high."""
    optional_columns = [table.has_task_ids, table.has_machines, table.has_walks].count(True)
    narrow_columns = 2 + len(table.beside) + optional_columns
    page_letters = 2 * PAGE_WIDTH / size.text
    name_letters = max(10, page_letters * (1 - _COLUMN_SHARE * narrow_columns))
    lines = 0
    for step in table.steps:
        lines += math.ceil((len(step.name or step.task) + len(step.place) + 2) / name_letters)
        lines += sum(math.ceil(1.1 * len(part) / page_letters) for part in step.note.splitlines())
    rows = len(table.steps) + 2
    steps = 1.3 * size.text * (lines + 3) + (2 * size.padding + 1) * rows
    models = len(table.apart) * (rows + 2) * (1.3 * size.text + 2 * size.padding + 1)
    chart = _CHART_MARGINS + size.chart_row * (len(table.steps) + 1)
    return steps + models + (max(_DENSE_CHART_SCALE * chart, _MAP_HEIGHT) if size.is_dense else chart)

"""The sheets to hang at the line: each operator's work, and the launch."""

import math
import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.folding import sides
from mmulb.model.instance import Instance
from mmulb.model.plurals import count
from mmulb.model.sequence import blocks_of
from mmulb.saving import floor_sheets
from mmulb.saving.floor_sheets import OPERATOR_SIGNERS, SIGNERS, Heading, People, WorkStep
from mmulb.saving.running import Running, ways_of_working
from mmulb.saving.summary import with_unit
from mmulb.saving.workbook.writing import Book, Page, time_look

# With more stations, their work is on one sheet with a printed page for each.
_MOST_STATION_SHEETS = 50
_MODELS_A_PAGE = 10
_LONGEST_SHEET_NAME = 31
# The widths of the columns, in letters, that fill a landscape page at full size.
_LETTERS_A_PAGE = 120
_SMALLEST_PRINT_PERCENT = 55


class _Column(NamedTuple):
    """A column of a station's sheet, and how to get its cell from a step."""

    title: str
    width: int
    look: str
    cell: Callable[[WorkStep], object]


def write_stations(
    book: Book, balance: Balance, heading: Heading, taken: Collection[str], people: People | None = None
) -> None:
    """`taken` are the names of the workbook's other sheets. `people` has the names at each station."""
    line, side_of, ways = balance.instance, sides(balance), ways_of_working(balance)
    words, times = _word_columns(line), _time_columns(line)
    columns, names_at = [*words, *times], floor_sheets.checked_people(balance, people)
    widths, looks = [column.width for column in columns], [column.look for column in columns]

    def write_station(page: Page, number: int) -> None:
        who = [("Who", ", ".join(names_at[number - 1]))] if names_at[number - 1] else []
        page.heading(balance.name_of(number), [*heading.items(), *who])
        page.sentence(floor_sheets.station_facts(balance, number, side_of[number]))
        if number in ways:
            page.sentence(ways[number], "bold")
        page.header([column.title for column in columns], text_columns=len(words), freeze=False)
        for step in floor_sheets.steps(balance, number):
            page.add([column.cell(step) for column in columns], "ruled", looks)
        total = floor_sheets.total(balance, number)
        page.add([column.cell(total) for column in columns], "bold", looks)
        page.sign_off(OPERATOR_SIGNERS)

    if len(balance.stations) <= _MOST_STATION_SHEETS:
        used = {name.lower() for name in taken}
        pages_across = max(1, math.ceil(len(floor_sheets.shown_models(line)) / _MODELS_A_PAGE))
        for number in balance.flow_order:
            page = _landscape(book, _sheet_name(balance.name_of(number), used), widths)
            page.sheet.fit_to_pages(pages_across, 1)
            write_station(page, number)
        return
    # A sheet that is fitted to pages loses its page breaks, so this one gets a fixed scale.
    page, first_rows = _landscape(book, "Operators", widths), []
    page.sheet.set_print_scale(min(100, max(_SMALLEST_PRINT_PERCENT, 100 * _LETTERS_A_PAGE // sum(widths))))
    for number in balance.flow_order:
        first_rows.append(len(page.rows))
        write_station(page, number)
    page.sheet.set_h_pagebreaks(first_rows[1:])


def write_launch(book: Book, heading: Heading, plan: Running) -> None:
    page = book.page("Launch", [11, 52, 12, 12])
    page.sheet.hide_gridlines(2)
    page.heading("Launch and spare pieces", heading.items())
    page.sentence(plan.verdict, "bold")
    page.sentence(plan.assumptions, "note")
    page.add()
    page.add(["Spare pieces"], "bold")
    page.sentence(plan.spare_advice)
    if plan.spare:
        page.header(["Rack", "Between", "Start with", "Room for"], text_columns=2, freeze=False)
    for rack, (gap, pieces) in enumerate(plan.spare, 1):
        page.add([rack, gap, pieces, 2 * pieces], "ruled", ["left", "wrapped"])
    if len(set(plan.sequence)) > 1:
        page.add()
        page.add([f"Launch sequence of {count(len(plan.sequence), 'piece')}"], "bold")
        page.sentence(plan.sequence_advice)
        _sequence(page, plan.sequence)
    page.sign_off(SIGNERS)


def _sequence(page: Page, sequence: tuple[str, ...]) -> None:
    blocks = blocks_of(sequence)
    for number, block in enumerate(blocks, 1):
        title = "Model"
        if len(blocks) > 1 or block.repeats > 1:
            title = f"Block {number}, launched {'once' if block.repeats == 1 else f'{block.repeats} times'}"
        page.header(["Turn", title], text_columns=2, freeze=False)
        for turn, model in enumerate(block.models, 1):
            page.add([turn, model], "ruled", ["left", "text"])


def _landscape(book: Book, name: str, widths: Sequence[float]) -> Page:
    """Upright, the models' columns would shrink the print past reading."""
    page = book.page(name, widths, fitted=False)
    page.sheet.hide_gridlines(2)
    page.sheet.set_landscape()
    page.sheet.repeat_columns(0, 2)
    return page


def _word_columns(line: Instance) -> list[_Column]:
    columns = [
        _Column("Step", 11, "left", lambda step: step.order or None),
        _Column("Task", 10, "text", lambda step: step.task),
        _Column("Work", 38, "text wrapped", lambda step: step.name),
    ]
    if line.cell:
        columns.append(_Column("Bench", 20, "text wrapped", lambda step: step.bench))
    if any(task.note for task in line.tasks):
        columns.append(_Column("Note", 34, "text wrapped", lambda step: step.note))
    if any(task.equipment for task in line.tasks):
        columns.append(_Column("Equipment", 20, "text wrapped", lambda step: step.equipment))
    return columns


def _time_columns(line: Instance) -> list[_Column]:
    def column(title: str, time: Callable[[WorkStep], float]) -> _Column:
        return _Column(with_unit(title, line), 12, time_look(line), lambda step: time(step) or None)

    def model_column(place: int, model: str) -> _Column:
        return column(model, lambda step: step.by_model[place])

    columns = [column("Mean" if len(line.models) > 1 else "Time", lambda step: step.mean)]
    columns += [model_column(place, model) for place, model in enumerate(floor_sheets.shown_models(line))]
    if any(task.machine_time for task in line.tasks):
        columns.append(column("Machine", lambda step: step.machine_time))
    if line.spots:
        columns.append(column("Walk to next", lambda step: step.walk))
    return columns


def _sheet_name(title: str, used: set[str]) -> str:
    """As near to the title as a spreadsheet allows. `used` takes it in."""
    plain = "".join(sign if sign.isprintable() else " " for sign in re.sub(r"[\[\]:*?/\\'_]", " ", title))
    # A spreadsheet counts a name's length in UTF-16 units. Five are kept free for a number in brackets.
    units = plain.encode("utf-16-le")[: 2 * (_LONGEST_SHEET_NAME - 5)]
    name = stem = units.decode("utf-16-le", "ignore").strip()
    copy = 1
    while not name or name.lower() in used or name.lower() == "history":
        copy += 1
        name = f"{stem} ({copy})".strip()
    used.add(name.lower())
    return name

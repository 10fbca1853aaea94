"""The sheets to hang at the line: each operator's work, and the launch."""

import re
from collections.abc import Collection

from mmulb.model.balance import Balance
from mmulb.model.folding import Side, sides
from mmulb.model.plurals import count
from mmulb.saving import floor_sheets
from mmulb.saving.floor_sheets import Heading, Running
from mmulb.saving.summary import with_unit
from mmulb.saving.workbook.pen import Book, Page, time_look

# With more stations, their work is on one sheet with a printed page for each.
_MOST_STATION_SHEETS = 50
_MODELS_A_PAGE = 10
_LONGEST_SHEET_NAME = 31


def write_stations(book: Book, balance: Balance, heading: Heading, taken: Collection[str]) -> None:
    """`taken` are the names of the workbook's other sheets."""
    line, side_of, used = balance.instance, sides(balance), {name.lower() for name in taken}
    models, fields = floor_sheets.shown_models(line), {field.name for field in line.task_fields}
    texts = {"Step": 9, "Task": 10, "Work": 38} | ({"Equipment": 20} if "equipment" in fields else {})
    times = [
        "Mean" if len(line.models) > 1 else "Time",
        *models,
        *["Machine"] * ("machine_time" in fields),
    ]
    headers = [*texts, *(with_unit(title, line) for title in times)]
    apart, breaks = len(balance.stations) <= _MOST_STATION_SHEETS, []
    for turn, number in enumerate(balance.flow_order):
        if apart or not turn:
            name = _sheet_name(balance.name_of(number), used) if apart else "Operators"
            page = book.page(name, [*texts.values(), *[13] * len(times)])
            page.sheet.hide_gridlines(2)
            page.sheet.set_landscape()  # upright, the models' columns shrink the print past reading
            page.sheet.fit_to_pages(1 + max(0, len(models) - 1) // _MODELS_A_PAGE, int(apart))
            page.sheet.repeat_columns(0, 2)
        else:
            page.add()
            breaks.append(len(page.rows))
        _station(page, balance, number, side_of[number], heading, headers, len(texts))
    page.sheet.set_h_pagebreaks(breaks)


def write_launch(book: Book, heading: Heading, plan: Running) -> None:
    page = book.page("Launch", [11, 52, 12, 12])
    page.sheet.hide_gridlines(2)
    order, racks = floor_sheets.how_to_launch(plan)
    _heading(page, "Launch and spare pieces", heading)
    page.sentence(plan.verdict, "bold")
    page.sentence(plan.assumptions, "note")
    page.add()
    page.add(["Spare pieces"], "bold")
    page.sentence(racks)
    if plan.spare:
        page.header(["Rack", "Between", "Start with", "Room for"], text_columns=2, freeze=False)
    for rack, (gap, pieces) in enumerate(plan.spare, 1):
        page.add([rack, gap, pieces, 2 * pieces], "ruled", ["left", "wrapped"])
    if len(set(plan.sequence)) > 1:
        page.add()
        page.add([f"Launch sequence of {count(len(plan.sequence), 'piece')}"], "bold")
        page.sentence(order)
        page.header(["Turn", "Model"], text_columns=2, freeze=False)
        for turn, model in enumerate(plan.sequence, 1):
            page.add([turn, model], "ruled", ["left", "text"])


def _heading(page: Page, title: str, heading: Heading) -> None:
    page.title(title)
    for name, value in heading.items():
        page.add([name, value], each=["note", "text"])
    page.add()


def _station(
    page: Page, balance: Balance, number: int, side: Side, heading: Heading, headers: list[str], texts: int
) -> None:
    _heading(page, balance.name_of(number), heading)
    page.sentence(floor_sheets.station_facts(balance, number, side))
    page.header(headers, text_columns=texts, freeze=False)
    looks = ["left", "text", *["text wrapped"] * (texts - 2), *[time_look(balance.instance)] * len(headers)]
    total = floor_sheets.total(balance, number)
    for step in [*floor_sheets.steps(balance, number), total]:
        words = [step.order or None, step.task, step.name, step.equipment][:texts]
        cells = [*words, step.mean, *step.by_model, step.machine_time or None][: len(headers)]
        page.add(cells, "bold" if step is total else "ruled", looks)


def _sheet_name(title: str, used: set[str]) -> str:
    """As near to the title as a spreadsheet allows. `used` takes it in."""
    plain = "".join(sign if sign.isprintable() else " " for sign in re.sub(r"[\[\]:*?/\\'_]", " ", title))
    name = stem = (
        plain.encode("utf-16-le")[: 2 * (_LONGEST_SHEET_NAME - 5)].decode("utf-16-le", "ignore").strip()
    )
    copy = 1
    while not name or name.lower() in used or name.lower() == "history":
        copy += 1
        name = f"{stem} ({copy})".strip()
    used.add(name.lower())
    return name

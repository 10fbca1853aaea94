"""The workbook of a line, or of a chosen balance with everything that led to it."""

from typing import Any

from mmulb.model.balance import Balance
from mmulb.model.result import Result
from mmulb.reading.source import MOST_BYTES
from mmulb.saving import documents, packing, summary
from mmulb.saving.workbook import line_sheets, record
from mmulb.saving.workbook.pen import BLUE, RED, Book, Page

# With more stations, their work is on one sheet with a printed page for each.
_MOST_STATION_SHEETS = 50
_MOST_CHARTED_MODELS, _MOST_CHARTED_STATIONS = 6, 40
_MOST_FAULTS = 30
# Past this many letters of models' names, the record lists times without them.
_MOST_REPEATED_LETTERS = 2_000_000
_MODEL_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")


def to_workbook(subject: summary.Subject, *, chosen: int | None = None) -> bytes:
    """An xlsx file that opens again whole. `chosen` is a place in a result's balances."""
    instance, result, balance = summary.contents(subject, chosen)
    book = Book()
    if balance:
        _summary(book, balance, result)
        _stations(book, balance)
        _loads(book, balance)
    if result and balance:
        _front(book, result, balance)
    line_sheets.write_line(book, instance)
    saved = {
        "instance": documents.instance_to_document(instance),
        "digests": {page.sheet.name: record.digest(page.rows) for page in book.pages},
        **(_saved_balances(balance, result) if balance else {}),
    }
    if (
        len(instance.tasks) * sum(len(ascii(model.name)) for model in instance.models)
        > _MOST_REPEATED_LETTERS
    ):
        saved = packing.with_listed_times(saved)
    hidden = book.page(record.SHEET)
    hidden.sheet.hide()
    for row in record.to_rows(saved):
        hidden.add(row)
    if len(content := book.close()) > MOST_BYTES:
        raise packing.too_large("Save it as .json, which takes less room.")
    return content


def _saved_balances(balance: Balance, result: Result | None) -> dict[str, Any]:
    if not balance.feasible:
        return {"infeasible": documents.balance_to_document(balance)}
    result = result or summary.result_of_one(balance)
    document = documents.result_to_document(result, chosen=result.balances.index(balance))
    del document["instance"]
    document["balances"] = [documents.balance_to_document(one, figures=False) for one in result.balances]
    return {"result": document}


def _time_look(balance: Balance) -> str:
    return "time" if balance.instance.ticks.cycle >= 1 else "fine"


def _summary(book: Book, balance: Balance, result: Result | None) -> None:
    line = balance.instance
    page = book.page("Summary", [18, 14, 8, 60])
    page.sheet.hide_gridlines(2)
    page.add([line.name or "Line balance"], "title")
    page.add([summary.describe(line)], "note")
    page.add()
    for figure in summary.key_figures(balance):
        look = "share" if figure.is_share else "" if isinstance(figure.value, int) else _time_look(balance)
        page.add(
            [figure.name, figure.value, figure.unit, figure.meaning],
            "ruled",
            ["", f"bold {look}", "", "note"],
        )
    page.add()
    for sentence in summary.proofs(result):
        page.add([sentence])
    for sentence in summary.faults(balance, _MOST_FAULTS):
        page.add([sentence], "alert")
    page.add()
    page.add(
        [f"To change the line, edit the sheets from {line_sheets.TASKS} on and upload this file."], "note"
    )
    page.add(["The other sheets show the balance as it was saved, and do not recalculate."], "note")


def _stations(book: Book, balance: Balance) -> None:
    count, headers = len(balance.stations), summary.step_headers(balance.instance)
    widths = [6, 13, 10, 40, *[14] * (len(headers) - 4)]
    apart, breaks = count <= _MOST_STATION_SHEETS, []
    for number in range(1, count + 1):
        if apart or number == 1:
            page = book.page(f"Station {number}" if apart else "Stations", widths)
            page.sheet.hide_gridlines(2)
            page.sheet.set_landscape()  # upright, the models' columns shrink the print past reading
        else:
            page.add()
            breaks.append(len(page.rows))
        _station(page, balance, number, headers)
    page.sheet.set_h_pagebreaks(breaks)


def _station(page: Page, balance: Balance, number: int, headers: list[str]) -> None:
    page.add([f"Station {number}"], "title")
    page.add([summary.station_facts(balance, number)], "note")
    page.header(headers, text_columns=4, freeze=False)
    looks = ["left", "", "text", "text wrapped", *[_time_look(balance)] * (len(headers) - 4)]
    steps = summary.steps(balance, number)
    for step in steps:
        page.add([*step[:-1], *step.times], "bold" if step is steps[-1] else "ruled", looks)


def _loads(book: Book, balance: Balance) -> None:
    line, cycle, time = balance.instance, balance.instance.cycle, _time_look(balance)
    models = list(balance.model_loads) if len(line.models) > 1 else []
    titles = [summary.with_unit(title, line) for title in ("Mean load", "Peak load", "Cycle time", *models)]
    page = book.page("Loads", [8, *[13] * len(titles)])
    page.sheet.set_landscape()
    page.header(["Station", *titles], text_columns=1)
    for place, (mean, peak) in enumerate(zip(balance.loads, balance.peak_loads, strict=True)):
        loads = [mean, peak, cycle, *(balance.model_loads[model][place] for model in models)]
        page.add(
            [place + 1, *loads], "ruled", ["left", *(time + " alert" * (load > cycle) for load in loads)]
        )
    count = len(balance.stations)
    by_model = 0 < len(models) <= _MOST_CHARTED_MODELS and count <= _MOST_CHARTED_STATIONS
    chart = _load_chart(book, count, range(4, 4 + len(models)) if by_model else range(1, 2))
    chart.set_y_axis(
        {"name": "Load", "min": 0, "num_format": "General", "major_gridlines": {"visible": False}}
    )
    page.sheet.insert_chart(*((count + 2, 0) if count <= 25 else (1, len(titles) + 2)), chart)


def _load_chart(book: Book, count: int, bar_columns: range) -> Any:
    def series(column: int, **look: Any) -> dict[str, Any]:
        cells = {"categories": ["Loads", 1, 0, count, 0], "values": ["Loads", 1, column, count, column]}
        return {"name": ["Loads", 0, column], **cells, **look}

    chart, lines = book.excel.add_chart({"type": "column"}), book.excel.add_chart({"type": "line"})
    for column, colour in zip(bar_columns, _MODEL_COLOURS, strict=False):
        chart.add_series(series(column, fill={"color": colour}, gap=60))
    tick = {"type": "long_dash", "size": 9, "fill": {"color": RED}, "border": {"none": True}}
    lines.add_series(series(2, line={"none": True}, marker=tick))
    lines.add_series(series(3, line={"color": "#1C2530", "width": 1.5, "dash_type": "dash"}))
    chart.combine(lines)
    chart.set_title({"name": "Loads by station", "name_font": {"size": 13, "color": BLUE}})
    chart.set_x_axis({"name": "Station"})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 900, "height": 380})
    return chart


def _front(book: Book, result: Result, chosen: Balance) -> None:
    smoothness = summary.with_unit("Smoothness", result.instance)
    titles = ["Stations", "Task groups", "Relatedness", smoothness, "Efficiency", "Crossovers"]
    titles.append(summary.pareto_title(result))
    page = book.page(
        "Front", [*[15] * len(titles), 24], ["", "", "fine", "fine", "share", "", "right", "right"]
    )
    page.header([*titles, "Note"], text_columns=0)
    marks = (("chosen", chosen), ("recommended", result.recommended))
    for one in result.balances:
        figures = [len(one.stations), one.groups, one.relatedness, one.smoothness, one.efficiency]
        note = ", ".join(name for name, marked in marks if marked is one)
        pareto = "yes" if result.is_pareto(one) else "no"
        page.add([*figures, len(one.crossovers), pareto, note], "ruled bold" if one is chosen else "ruled")

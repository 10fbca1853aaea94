"""The workbook of a line, or of a chosen balance with everything that led to it."""

import io
import zipfile
from collections.abc import Sequence
from typing import Any

from mmulb.model.balance import Balance
from mmulb.model.categories import category_times
from mmulb.model.result import Result
from mmulb.reading.formats.spreadsheet import MOST_UNPACKED_BYTES
from mmulb.reading.source import MOST_BYTES
from mmulb.saving import documents, floor_sheets, packing, summary
from mmulb.saving.floor_sheets import People
from mmulb.saving.proposal import against_today
from mmulb.saving.running import Running, running
from mmulb.saving.shown_balance import contents_to_print
from mmulb.saving.workbook import line_sheets, playbook_sheets, record, station_sheets
from mmulb.saving.workbook.proposal_sheet import write_proposal
from mmulb.saving.workbook.writing import BLUE, RED, Book, time_look
from mmulb.studies.playbook import Playbook
from mmulb.studies.proofs import proofs

_OWN_SHEETS = ("Summary", "Proposal", "Launch", "Loads", "Front", *line_sheets.SHEETS, record.SHEET)
_MOST_CHARTED_MODELS, _MOST_CHARTED_STATIONS = 6, 40
_MOST_FAULTS, _MOST_LOADS_ON_ONE_PAGE = 30, 25
# Past this many letters of models' names, the record lists times without them.
_MOST_REPEATED_LETTERS = 2_000_000
_MODEL_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")


def to_workbook(
    subject: summary.Subject,
    *,
    chosen: int | None = None,
    revision: str = "",
    people: People | None = None,
    todays_plan: Balance | None = None,
) -> bytes:
    """An xlsx file that opens again whole. The parameters are those of `to_file`."""
    (instance, result, balance), reason = contents_to_print(subject, chosen, within_result=True)
    book, taken = Book(), list(_OWN_SHEETS)
    if isinstance(subject, Playbook):
        playbook_sheets.write_playbook(book, subject, revision)
        taken += playbook_sheets.sheet_names(subject)
    if balance:
        heading, plan = floor_sheets.heading(balance, revision), running(balance)
        _summary(book, balance, plan, [reason, *proofs(result)])
        if proposal := against_today(balance, todays_plan):
            write_proposal(book, heading, proposal)
        if plan and plan.has_launch:
            station_sheets.write_launch(book, heading, plan)
        station_sheets.write_stations(book, balance, heading, taken, people)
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
    content = book.close()
    unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
    if len(content) > MOST_BYTES or unpacked > MOST_UNPACKED_BYTES:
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


def _summary(book: Book, balance: Balance, plan: Running | None, remarks: Sequence[str]) -> None:
    line, time = balance.instance, time_look(balance.instance)
    page = book.page("Summary", [22, 12, 8, 48])
    page.sheet.hide_gridlines(2)
    page.title(line.name or "Line balance")
    page.add([summary.describe(line)], "note")
    for sentence in summary.faults(balance, _MOST_FAULTS):
        page.sentence(sentence, "alert")
    if plan:
        page.sentence(plan.verdict, "bold")
        for sentence in (*plan.cautions, plan.assumptions):
            page.sentence(sentence, "note")
    page.add()
    for figure in summary.key_figures(balance):
        look = "" if isinstance(figure.value, int) else time
        if figure.is_share:
            look = "share"
        page.add(
            [figure.name, figure.value, figure.unit, figure.meaning],
            "ruled",
            ["", f"bold {look}", "", "note"],
        )
    for title, amounts, unit, look in (
        ("Equipment needed", balance.equipment_needed, "", ""),
        ("Work by category", category_times(line), line.time_unit, time),
    ):
        if amounts:
            page.add()
            page.add([title], "bold")
        for name, amount in amounts.items():
            page.add([name, amount, unit], "ruled", ["text wrapped", f"bold {look}"])
    page.add()
    for sentence in filter(None, remarks):
        page.sentence(sentence)
    page.sentence(
        f"To change the line, edit the sheets from {line_sheets.TASKS} on, and upload this file. "
        "The other sheets show the balance as it was saved, and do not recalculate.",
        "note",
    )


def _loads(book: Book, balance: Balance) -> None:
    """Those of one operator, also where several share a station."""
    line, cycle, time = balance.instance, balance.instance.cycle, time_look(balance.instance)
    models = floor_sheets.shown_models(line)
    titles = [summary.with_unit(title, line) for title in ("Mean load", "Peak load", "Cycle time", *models)]
    page = book.page("Loads", [18, *[13] * len(titles)])
    page.sheet.set_landscape()
    fits_one_page = len(balance.stations) <= _MOST_LOADS_ON_ONE_PAGE
    if fits_one_page:
        page.sheet.fit_to_pages(1, 1)
    page.header(["Who", *titles], text_columns=1)
    for number in balance.flow_order:
        whole = (balance.loads, balance.peak_loads, *(balance.model_loads[model] for model in models))
        mean, peak, *each = (loads[number - 1] / balance.operators[number - 1] for loads in whole)
        loads = [mean, peak, cycle, *each]
        looks = ["text", *(f"{time} alert" if load > cycle * (1 + 1e-12) else time for load in loads)]
        page.add([balance.name_of(number), *loads], "ruled", looks)
    count = len(balance.stations)
    by_model = 0 < len(models) <= _MOST_CHARTED_MODELS and count <= _MOST_CHARTED_STATIONS
    chart = _load_chart(book, count, range(4, 4 + len(models)) if by_model else range(1, 2))
    chart.set_y_axis(
        {"name": "Load", "min": 0, "num_format": "General", "major_gridlines": {"visible": False}}
    )
    row, column = (count + 2, 0) if fits_one_page else (1, len(titles) + 2)
    page.sheet.insert_chart(row, column, chart)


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
    chart.set_title({"name": "Load of each operator", "name_font": {"size": 13, "color": BLUE}})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 900, "height": 380})
    return chart


def _front(book: Book, result: Result, chosen: Balance) -> None:
    unevenness = summary.with_unit("Unevenness", result.instance)
    titles = ["Operators", "Task groups", unevenness, "Efficiency", "Crossovers", "Relatedness"]
    looks = ["", "", "decimals-2", "share", "", "decimals-3", "right", "right"]
    page = book.page("Front", [*[14] * 7, 26], looks)
    page.header([*titles, summary.pareto_title(result), "Note"], text_columns=0)
    marks = (("chosen", chosen), ("knee of the front", result.recommended))
    for one in result.balances:
        figures = [one.head_count, one.groups, one.smoothness, one.efficiency, len(one.crossovers)]
        note = ", ".join(name for name, marked in marks if marked == one)
        pareto = "yes" if result.is_pareto(one) else "no"
        page.add([*figures, one.relatedness, pareto, note], "ruled bold" if one == chosen else "ruled")

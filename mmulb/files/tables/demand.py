"""Each model's demand, from a row, a column, a list or the headers."""

import re
from collections.abc import Collection, Sequence

from mmulb.files.sheet import Cell, Sheet, text_of
from mmulb.files.tables import words
from mmulb.files.tables.asides import Demand
from mmulb.files.tables.headers import Kind, meaning, model_in, model_key, without
from mmulb.files.tables.log import Log, quoted
from mmulb.files.tables.roles import Roles
from mmulb.files.tables.rows import TaskRow
from mmulb.files.tables.table import first_filled, is_demand
from mmulb.files.tables.times import Times
from mmulb.files.tables.values import choose_decimal, is_amount, is_nothing, read_amount, whole
from mmulb.instance import Model

_SHARE_IN_HEADER = re.compile(r"(.*\S)\s*\(\s*([\d.,]+\s*%)\s*\)")
_COUNT_WITH_UNIT = re.compile(r"(?<=\d)\s*(?:[^\W\d]{2,}|/)\D*$")


def loose_demands(sheet: Sheet) -> list[Demand]:
    """Demand that is no list under headers: a row under the names, a sheet of its own, or `Demand Desk | 300`."""
    rows = [(n, row) for n, row in enumerate(sheet.rows) if any(cell != "" for cell in row)]
    is_own_sheet = meaning(sheet.name).kind is Kind.DEMAND or (
        meaning(sheet.name).kind is Kind.MODEL and len(rows) < 102
    )
    found = []
    for (_, above), (number, row) in zip([(0, []), *rows], rows, strict=False):
        cells = [cell for cell in row if cell != ""]
        figures = (
            [column for column, cell in enumerate(row) if is_amount(cell)]
            if is_own_sheet or is_demand(row)
            else []
        )
        under_names = (
            above and len(figures) > 1 and not any(above[c] == "" or is_amount(above[c]) for c in figures)
        )
        if under_names and (is_demand(row) or len(rows) == 2) and not found and _only_names(above, figures):
            return _without_totals([Demand(text_of(above[c]), row[c], sheet.place(number)) for c in figures])
        if len(cells) == 2 and isinstance(cells[0], str) and not is_amount(cells[0]) and is_amount(cells[1]):
            name = without(cells[0], words.DEMAND, "for, of") if not cells[0][0].isdigit() else cells[0]
            labelled = (
                meaning(cells[0]).kind is None
                and name != without(cells[0], "for, of")
                and cells[0].split()[0].lower() == "demand"
            )
            if is_own_sheet or labelled:
                found.append(Demand(name if labelled else cells[0], cells[1], sheet.place(number)))
    return _without_totals(found)


def _only_names(row: Sequence[Cell], figures: Collection[int]) -> bool:
    """As opposed to the headers of the task table, whose demand row goes by column."""
    others = [meaning(cell).kind for column, cell in enumerate(row) if cell != "" and column not in figures]
    return set(others) <= {Kind.MODEL}


def _without_totals(demands: list[Demand]) -> list[Demand]:
    return [demand for demand in demands if meaning(demand.model).kind is not Kind.TOTAL]


def demands_in_table(roles: Roles, rows: Sequence[TaskRow], times: Times) -> list[Demand]:
    sheet = roles.table.sheet
    if (column := roles.one("demand")) is not None:
        return [
            Demand(r.model or times.models[0], r.cells[column], r.place)
            for r in rows
            if r.cells[column] != ""
        ]
    tasks = {row.number for row in rows}
    numbers = [n for n, row in enumerate(sheet.rows) if n not in tasks and is_demand(row)]
    numbers = [n for n in numbers if any(sheet.rows[n][column] != "" for column in times.columns)]
    if numbers and times.models == list(times.columns.values()):
        number = min(numbers, key=lambda n: "%" in text_of(first_filled(sheet.rows[n])))
        return [
            Demand(model, sheet.rows[number][c], sheet.place(number, c)) for c, model in times.columns.items()
        ]
    shares = {model: _SHARE_IN_HEADER.fullmatch(model) for model in times.models}
    return [
        Demand(m, share[2], "the headers") for m, share in shares.items() if share and all(shares.values())
    ]


def read_models(
    names: Sequence[str], demands: Sequence[Demand], decimal: str | None, log: Log
) -> list[Model]:
    if not demands:
        if len(names) > 1:
            log.warn(f"No demand is given, so the models count equally: {', '.join(names)}.")
        return [Model(name) for name in names]
    amounts = _amounts(demands, decimal, log)
    model_of = {model_key(name): name for name in names} | {name: name for name in names}
    found: dict[str, float] = {}
    strangers = []
    for demand, amount in zip(demands, amounts, strict=True):
        spellings = (demand.model, model_key(demand.model), model_key(model_in(demand.model)))
        model = next((model_of[spelling] for spelling in spellings if spelling in model_of), None)
        if model is None:
            strangers.append(demand)
        elif amount is not None and found.setdefault(model, amount) != amount:
            log.problem(
                f"model {model} has a second demand, {amount:g} after {found[model]:g}.", demand.place
            )
    missing = [name for name in names if name not in found]
    if len(names) == len(strangers) == len(missing) == 1:
        return [Model(names[0], amounts[0] or 1)]
    for demand in strangers:
        tell = log.problem if missing and len(names) > 1 else log.warn
        tell(
            f"there is a demand for {quoted(demand.model)}, but the times are for {', '.join(names)}.",
            demand.place,
        )
    if missing and len(names) > 1 and not strangers:
        log.warn(f"No demand is given for {', '.join(missing)}, so it is read as 0.")
    return [Model(name, found.get(name, 0 if found else 1)) for name in names]


def _amounts(demands: Sequence[Demand], decimal: str | None, log: Log) -> list[float | None]:
    cells = [_COUNT_WITH_UNIT.sub("", d.amount) if isinstance(d.amount, str) else d.amount for d in demands]
    mark, doubt = (decimal, "") if decimal else choose_decimal(cells, "", counts=True)
    if doubt:
        log.warn(f"In the demand, {doubt}")
    amounts = [read_amount(cell, mark) for cell in cells]
    for demand, amount in zip(demands, amounts, strict=True):
        if (amount is None and not is_nothing(demand.amount)) or (
            amount and (amount.value < 0 or amount.unit not in ("", "%"))
        ):
            shown = quoted(text_of(demand.amount))
            log.problem(
                f"the demand for {demand.model} is {shown}, but must be a number from 0 up.", demand.place
            )
    if len({amount.unit for amount in amounts if amount and amount.value}) > 1:
        log.problem("some demands are percentages, and others are not.", demands[0].place)
    return [None if amount is None else whole(abs(amount.value)) for amount in amounts]

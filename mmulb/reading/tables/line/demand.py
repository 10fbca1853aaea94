"""Each model's demand, from a row, a column, a list or the headers."""

import re
from collections.abc import Sequence

from mmulb.model.parts import Model
from mmulb.reading.sheet import text_of
from mmulb.reading.tables.asides.lists import Demand, named_figures
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.line.times import Times
from mmulb.reading.tables.log import Log, quoted
from mmulb.reading.tables.rows.task_rows import TaskRow, TaskTable
from mmulb.reading.tables.values import choose_decimal, is_nothing, read_amount, whole
from mmulb.reading.tables.words.headers import Kind, meaning, model_in, model_key
from mmulb.reading.tables.words.labels import first_filled

_SHARE_IN_HEADER = re.compile(r"(.*\S)\s*\(\s*([\d.,]+\s*%)\s*\)")
_COUNT_WITH_UNIT = re.compile(r"(?<=\d)\s*(?:[^\W\d]{2,}|/)\D*$")


def find_demands(
    tables: Sequence[TaskTable], listed: list[Demand], others: Sequence[Roles], times: Times, log: Log
) -> list[Demand]:
    """Those in the table of tasks, or else those `listed` beside it, or else a sheet of figures."""
    own = _in_table(tables[0].roles, tables[0].rows, times) if len(tables) == 1 else []
    if own and listed:
        log.warn("this demand is not used, as the table of tasks has its own.", listed[0].place)
    return own or listed or _elsewhere(others, times.models, log)


def _in_table(roles: Roles, rows: Sequence[TaskRow], times: Times) -> list[Demand]:
    sheet = roles.table.sheet
    if (column := roles.one("demand")) is not None:
        given = {(row.model or times.models[0], row.cells[column]): row.place for row in rows}
        return [Demand(model, amount, place) for (model, amount), place in given.items() if amount != ""]
    tasks = {row.number for row in rows}
    numbers = [number for number in roles.table.demand_rows if number not in tasks]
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


def _elsewhere(others: Sequence[Roles], models: Sequence[str], log: Log) -> list[Demand]:
    """A sheet with a figure for each model, and no header that says what else it might be."""
    for table in (roles.table for roles in others if not roles.table.sheet.hidden):
        figures = named_figures(table.sheet)
        said = {meaning(text).kind for text in (table.sheet.name, *table.headers)}
        is_open = said.isdisjoint((Kind.OTHER, Kind.TIME, Kind.CYCLE, Kind.TOTAL))
        if (
            is_open
            and len(models) > 1
            and {model_key(f.model) for f in figures} == set(map(model_key, models))
        ):
            log.warn("the figures beside the models' names are read as their demand.", figures[0].place)
            return figures
    return []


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

"""Each task's time for each model, in one unit."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from mmulb.errors import InputError
from mmulb.files.sheet import Cell, text_of
from mmulb.files.tables import content, words
from mmulb.files.tables.headers import Kind, is_one_of, model_in, unit_named, without
from mmulb.files.tables.log import Log, quoted
from mmulb.files.tables.roles import Roles
from mmulb.files.tables.rows import TaskRow
from mmulb.files.tables.values import CLOCK, Amount, choose_decimal, convert, is_nothing, read_amount, whole
from mmulb.validation import MOST_MODELS

ONLY_MODEL = "Product"


@dataclass
class Times:
    """What the rows say about the tasks. `columns` has the model of each column of a table that has them."""

    amounts: dict[str, dict[str, Amount]] = field(default_factory=dict)
    models: list[str] = field(default_factory=list)
    columns: dict[int, str] = field(default_factory=dict)
    rows: dict[str, TaskRow] = field(default_factory=dict)
    decimal: str = "."


def read_times(roles: Roles, rows: Sequence[TaskRow], decimal: str | None, log: Log) -> Times:
    columns, table = roles.all("time"), roles.table
    cells = [row.cells[column] for row in rows for column in columns]
    mark, doubt = (
        (decimal, "")
        if decimal
        else choose_decimal(cells, "," if table.sheet.from_json else table.sheet.separator)
    )
    if doubt:
        log.warn(doubt)
    _warn_about_clocks(cells, log)
    times = Times(columns=_model_columns(roles, log), decimal=mark)
    by_row = roles.one("model") is not None and len(columns) == 1
    named = [model for row in rows for model in models_in(row.model)] if by_row else []
    spellings = _spellings(named)
    times.models = list(spellings.values() or times.columns.values())
    if len(times.models) > MOST_MODELS:
        raise InputError(f"The table has {len(times.models):,} models; the limit is {MOST_MODELS:,}.")
    if len(named) > 1 and len(times.models) > 1 and len({row.id for row in rows}) == len(rows):
        log.warn(f"Each task is read as needed only by the models in {table.label(roles.all('model')[0])}.")
    base = _base_column(roles)
    for row in rows:
        amounts = _row_amounts(roles, row, times, base, log)
        if named:
            models = [spellings[model.casefold()] for model in models_in(row.model)] or times.models
            amounts = {model: amount for amount in amounts.values() for model in models}
        _add(times, row, amounts, roles, log)
    for task, amounts in times.amounts.items():
        row = times.rows[task]
        if not amounts and all(is_nothing(row.cells[column]) for column in columns):
            log.problem(f"task {task} has no time. Enter 0 if it takes none.", row.place)
    return times


def in_one_unit(times: Times, stated: str, log: Log) -> tuple[dict[str, dict[str, float]], str]:
    """The times as plain numbers, and their unit: seconds where units are mixed."""
    every = [amount for amounts in times.amounts.values() for amount in amounts.values()]
    units = Counter(amount.unit or stated for amount in [a for a in every if a.value] or every[:1])
    bare = units.pop("", 0)
    unit = stated if not units else "s" if len(units) > 1 or CLOCK in units else next(iter(units))
    if bare and units:
        is_likely = units.keys() <= {CLOCK, "s"} or (len(units) == 1 and units.total() > bare)
        _report_bare_time(times, unit if is_likely else None, log)

    def number(amount: Amount) -> float:
        return whole(convert(amount.value, amount.unit or stated or unit, unit) if unit else amount.value)

    return {task: {m: number(a) for m, a in amounts.items()} for task, amounts in times.amounts.items()}, unit


def _report_bare_time(times: Times, likely_unit: str | None, log: Log) -> None:
    def first(*, with_unit: bool) -> str:
        fitting = (
            t
            for t, own in times.amounts.items()
            if any(a.value and bool(a.unit) == with_unit for a in own.values())
        )
        return times.rows[next(fitting)].place

    if likely_unit:
        log.warn(
            f"times without a unit, such as this one, are read in {likely_unit}.", first(with_unit=False)
        )
    else:
        advice = "Put the usual unit in the header, as in 'Time (s)'."
        log.problem(
            f"this time has a unit, but the one in {first(with_unit=False)} has none. {advice}",
            first(with_unit=True),
        )


def models_in(text: str) -> list[str]:
    """The models that a row is for. None stands for all."""
    if not text or text == "*" or is_one_of(text, words.EVERY_MODEL):
        return []
    return [name.strip() for name in re.split(r"[,;|]", text) if name.strip()]


def _spellings(models: Sequence[str]) -> dict[str, str]:
    first: dict[str, str] = {}
    for model in models:
        first.setdefault(model.casefold(), model)
    return first


def _base_column(roles: Roles) -> int | None:
    """The one column of times, where the others only tick the models that need the task."""
    first, *flags = sorted(roles.all("time"), key=lambda c: roles.table.meanings[c].kind is not Kind.TIME)
    about = roles.table.meanings[first]
    is_plain = about.kind is Kind.TIME and (about.exact or is_one_of(about.rest, words.STANDARD))
    return (
        first
        if is_plain and len(flags) > 1 and all(content.are_marks(roles.table.columns[c]) for c in flags)
        else None
    )


def _model_columns(roles: Roles, log: Log) -> dict[int, str]:
    table, base = roles.table, _base_column(roles)
    columns = [column for column in roles.all("time") if column != base]
    names = {c: table.sheet.models.get(c) or model_in(table.headers[c]) or table.headers[c] for c in columns}
    if len(columns) == 1 and not table.sheet.models:
        about = table.meanings[columns[0]]
        names_no_model = about.kind is not None and not without(
            about.rest, words.STANDARD, words.DERIVED, words.PARTIAL
        )
        return {column: ONLY_MODEL if names_no_model or not name else name for column, name in names.items()}
    names = {column: name or f"Model {number}" for number, (column, name) in enumerate(names.items(), 1)}
    for name, count in Counter(names.values()).items():
        if count > 1:
            log.problem(f"{count} columns of times are headed {quoted(name)}. Give each model its own name.")
    return names


def _row_amounts(roles: Roles, row: TaskRow, times: Times, base: int | None, log: Log) -> dict[str, Amount]:
    table, amounts = roles.table, {}
    row_unit = next((unit_named(text_of(row.cells[c])) for c in table.of_kind(Kind.UNIT)), "")
    for column, model in times.columns.items():
        source = column if base is None else base
        cell = row.cells[source] if base is None or content.is_ticked(row.cells[column]) else 0.0
        amount = read_amount(cell, times.decimal)
        if amount is None and is_nothing(cell):
            continue
        if fault := _fault(cell, amount):
            log.problem(f"the time of task {row.id} {fault}", table.sheet.place(row.number, source))
            amount = None
        value, unit = amount or Amount(0)
        if (
            unit == CLOCK
            and text_of(cell).count(":") == 1
            and re.search("h:mm(?!:)", table.headers[source].lower())
        ):
            value *= 60
        amounts[model] = Amount(value, unit or row_unit or table.meanings[source].unit)
    return amounts


def _fault(cell: Cell, amount: Amount | None) -> str:
    if isinstance(cell, datetime.date):
        return f"has become the date {cell:%Y-%m-%d}. Format the column as numbers, and type it again."
    if amount is None or amount.unit == "%" or not amount.value < 1e100:
        return f"is {quoted(text_of(cell))}, which is not a time."
    return f"is {text_of(cell)}, but cannot be negative." if amount.value < 0 else ""


def _add(times: Times, row: TaskRow, amounts: dict[str, Amount], roles: Roles, log: Log) -> None:
    known, first = times.amounts.setdefault(row.id, {}), times.rows.setdefault(row.id, row)
    if known.keys() & amounts.keys():
        links = roles.all("predecessors", "successors")
        same_task = amounts.items() <= known.items() and row.name in ("", first.name)
        if same_task and any(row.cells[c] not in ("", first.cells[c]) for c in links):
            log.warn(f"task {row.id} is listed again, which is read as more of its links.", row.place)
        else:
            whose = f" for model {row.model}" if row.model else ""
            log.problem(f"duplicate task id {row.id}{whose}: {first.place} has it too.", row.place)
    else:
        known.update(amounts)


def _warn_about_clocks(cells: Sequence[Cell], log: Log) -> None:
    """A spreadsheet takes 1:24 for hours and minutes, where the planner meant minutes and seconds."""
    clocks = [cell for cell in cells if isinstance(cell, datetime.timedelta) and cell]
    if clocks and not any(clock.total_seconds() % 60 for clock in clocks):
        seconds = clocks[0].total_seconds()
        log.warn(
            f"Every clock time is whole minutes: {clocks[0]} is read as {seconds:g} s. "
            "If minutes and seconds were meant, type 1:24 as 0:01:24."
        )

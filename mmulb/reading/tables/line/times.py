"""Each task's time for each model, in one unit."""

import datetime
import re
import statistics
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain

from mmulb.errors import InputError
from mmulb.model.validation import MOST_MODELS
from mmulb.reading.sheet import Cell, text_of
from mmulb.reading.tables import values
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.log import Log, quoted
from mmulb.reading.tables.rows.task_rows import TaskRow, TaskTable
from mmulb.reading.tables.values import CLOCK, Amount, convert, is_nothing, read_amount, whole
from mmulb.reading.tables.words import content, lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import Kind, is_one_of, model_in, spelling, unit_named, without

ONLY_MODEL = "Product"
_QUALITIES = (lexicon.STANDARD, lexicon.DERIVED, lexicon.PARTIAL, plant_lexicon.AS_IT_IS, plant_lexicon.RUN)


@dataclass
class Times:
    """Each task's time for each model as it was typed, with its row. `columns` has each column's model."""

    amounts: dict[str, dict[str, Amount]] = field(default_factory=dict)
    models: list[str] = field(default_factory=list)
    columns: dict[int, str] = field(default_factory=dict)
    rows: dict[str, TaskRow] = field(default_factory=dict)
    decimal: str = "."
    base: int | None = None  # see _base_column


def read_times(tables: Sequence[TaskTable], decimal: str | None, log: Log) -> Times:
    """Of several tables, each is one model and is named by its sheet."""
    each = [_times_in(table.roles, table.rows, decimal, log) for table in tables]
    if len(each) == 1:
        return each[0]
    merged = Times(models=[table.roles.table.sheet.name for table in tables])
    for model, times in zip(merged.models, each, strict=True):
        for task, amounts in times.amounts.items():
            merged.amounts.setdefault(task, {}).update((model, amount) for amount in amounts.values())
            first, row = merged.rows.setdefault(task, times.rows[task]), times.rows[task]
            if row.name.casefold() != first.name.casefold():
                log.warn(f"task {task} is '{row.name}' here, but '{first.name}' in {first.place}.", row.place)
    return merged


def _times_in(roles: Roles, rows: Sequence[TaskRow], decimal: str | None, log: Log) -> Times:
    columns, sheet = roles.all("time"), roles.table.sheet
    cells = [row.cells[column] for row in rows for column in columns]
    separator = "," if sheet.from_json else sheet.separator
    mark, doubt = (decimal, "") if decimal else values.choose_decimal(cells, separator)
    if doubt:
        log.warn(doubt)
    _warn_about_clocks(cells, log)
    _warn_about_merged(roles, rows, log)
    times = Times(columns=_model_columns(roles, log), decimal=mark, base=_base_column(roles))
    by_row = _models_by_label(roles, rows, log)
    times.models = list(dict.fromkeys(chain(*by_row.values()))) or list(dict.fromkeys(times.columns.values()))
    if len(times.models) > MOST_MODELS:
        raise InputError(f"The table has more models than the limit of {MOST_MODELS}.")
    for row in rows:
        amounts = _row_amounts(roles, row, times, log)
        if by_row:
            amounts = {model: a for a in amounts.values() for model in by_row[row.model] or times.models}
        _add(times, row, amounts, roles, log)
    for task in (task for task, amounts in times.amounts.items() if not amounts):
        log.problem(f"task {task} has no time. Enter 0 if it takes none.", times.rows[task].place)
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
    first: dict[bool, str] = {}  # the place of the first time with a unit, and of the first without
    for task, amounts in times.amounts.items():
        first = {bool(a.unit): times.rows[task].place for a in amounts.values() if a.value} | first
    if likely_unit:
        log.warn(f"times without a unit, such as this one, are read in {likely_unit}.", first[False])
    else:
        advice = "Put the usual unit in the header, as in 'Time (s)'."
        log.problem(f"this time has a unit, but the one in {first[False]} has none. {advice}", first[True])


def _models_by_label(roles: Roles, rows: Sequence[TaskRow], log: Log) -> dict[str, list[str]]:
    """The models that each entry of the model column stands for. No models stands for all."""
    column, labels = roles.one("model"), dict.fromkeys(row.model for row in rows)
    if len(roles.all("time")) > 1 and (roles.times == "models" or roles.models):
        return {}
    alone, tasks_repeat = set(map(spelling, labels)), len({row.id for row in rows}) < len(rows)
    first: dict[str, str] = {}
    models = {}
    for label in labels:
        own = [piece.strip() for piece in re.split(r"[,;|]", label) if piece.strip()]
        # "Desk, Shelf" lists two models, but "Desk, large" is the name of one.
        is_list = not tasks_repeat or any(spelling(piece) in alone for piece in own)
        is_for_all = label in ("", "*") or is_one_of(label, lexicon.EVERY_MODEL)
        names = [] if is_for_all else own if is_list else [label]
        models[label] = [first.setdefault(spelling(name), name) for name in names]
    if column is not None and len(first) > 1 and not tasks_repeat:
        log.warn(f"Each task is read as needed only by the models in {roles.table.label(column)}.")
    return models if first else {}


def _base_column(roles: Roles) -> int | None:
    """The one column of times, where the others only tick the models that need the task."""
    first, *flags = sorted(roles.all("time"), key=lambda c: roles.table.kind(c) is not Kind.TIME)
    about = roles.table.meanings[first]
    is_plain = about.kind is Kind.TIME and (about.exact or is_one_of(about.rest, lexicon.STANDARD))
    are_ticks = len(flags) > 1 and all(content.are_marks(roles.table.columns[c]) for c in flags)
    return first if is_plain and are_ticks else None


def _model_columns(roles: Roles, log: Log) -> dict[int, str]:
    table, base = roles.table, _base_column(roles)
    if roles.times != "models":
        of_part = roles.models if roles.times == "parts" else {}
        return {column: of_part.get(column, ONLY_MODEL) for column in roles.all("time")}
    columns = [column for column in roles.all("time") if column != base]
    names = {c: roles.models.get(c) or model_in(table.headers[c]) or table.headers[c] for c in columns}
    if len(columns) == 1 and not roles.models:
        about = table.meanings[columns[0]]
        is_time = about.kind is not None or bool(about.unit) or is_one_of(about.rest, plant_lexicon.AS_IT_IS)
        has_other_times = roles.all("reading", "machine_time")
        names_no_model = has_other_times or (is_time and not without(about.rest, *_QUALITIES))
        return {column: ONLY_MODEL if names_no_model or not name else name for column, name in names.items()}
    names = {column: name or f"Model {number}" for number, (column, name) in enumerate(names.items(), 1)}
    for name, count in Counter(names.values()).items():
        if values.is_error(name) and not roles.is_own:
            log.problem(f"The header of a column of times {values.why_no_value(name)}")
        elif count > 1:
            log.problem(f"{count} columns of times are headed {quoted(name)}. Give each model its own name.")
    return names


def _row_amounts(roles: Roles, row: TaskRow, times: Times, log: Log) -> dict[str, Amount]:
    table, base, amounts = roles.table, times.base, dict[str, list[Amount]]()
    row_unit = next((unit_named(text_of(row.cells[column])) for column in table.of_kind(Kind.UNIT)), "")
    for column, model in times.columns.items():
        if roles.times != "models" and table.sheet.merged.get((row.number, column), (0, column))[1] != column:
            continue  # a merged cell counts once
        source = column if base is None else base
        cell = row.cells[source] if base is None or content.is_ticked(row.cells[column]) else 0.0
        amount = read_amount(cell, times.decimal)
        if amount is None and is_nothing(cell):
            continue
        if fault := _fault(cell, amount):
            log.problem(f"the time of task {row.id} {fault}", table.sheet.place(row.number, source))
            amount = None
        value, unit = amount or Amount(0)
        is_short_clock = unit == CLOCK and text_of(cell).count(":") == 1
        if is_short_clock and re.search("(?i)h:mm(?!:)", table.headers[source]):
            value *= 60
        amounts.setdefault(model, []).append(Amount(value, unit or row_unit or table.meanings[source].unit))
    if roles.times == "stamps" and (stamps := amounts.pop(ONLY_MODEL, [])):
        if len(stamps) != 2 or stamps[1].value < stamps[0].value:
            log.problem(f"task {row.id} needs a start, and a finish that is not before it.", row.place)
        amounts[ONLY_MODEL] = [Amount(-stamps[0].value, stamps[0].unit), stamps[-1]]
    return {model: _combined(own, mean=roles.times == "readings") for model, own in amounts.items()}


def _combined(amounts: list[Amount], *, mean: bool) -> Amount:
    """The sum of a time's parts, or the mean of its readings. A reading of 0 was not taken."""
    if len(amounts := [amount for amount in amounts if amount.value] or amounts[:1]) == 1:
        return amounts[0]
    units = {amount.unit for amount in amounts} - {""}
    unit = "s" if len(units) > 1 else next(iter(units), "")
    times = [convert(value, own, unit) if own else value for value, own in amounts]
    return Amount(float(f"{statistics.fmean(times) if mean else sum(times):.10g}"), unit)


def _fault(cell: Cell, amount: Amount | None) -> str:
    if amount is not None and amount.unit != "%" and amount.value < 1e100:
        return "" if amount.value >= 0 else f"is {text_of(cell)}, but cannot be negative."
    if isinstance(cell, datetime.date):
        return f"has become the date {cell:%Y-%m-%d}. Format the column as numbers, and type it again."
    if values.is_error(cell):
        return values.why_no_value(text_of(cell))
    return f"is {quoted(text_of(cell))}, which is not a time."


def _add(times: Times, row: TaskRow, amounts: dict[str, Amount], roles: Roles, log: Log) -> None:
    known, first = times.amounts.setdefault(row.id, {}), times.rows.setdefault(row.id, row)
    is_same_task = amounts.items() <= known.items() and row.name in ("", first.name)
    if known.keys().isdisjoint(amounts):
        known.update(amounts)
    elif is_same_task and any(row.cells[c] not in ("", first.cells[c]) for c in roles.links):
        log.warn(f"task {row.id} is listed again, which is read as more of its links.", row.place)
    else:
        whose = f" for model {row.model}" if row.model else ""
        log.problem(f"duplicate task id {row.id}{whose}: {first.place} has it too.", row.place)


def _warn_about_merged(roles: Roles, rows: Sequence[TaskRow], log: Log) -> None:
    merged, ids = roles.table.sheet.merged, {row.number: row.id for row in rows}
    for row in rows if merged else ():
        tops = {merged.get((row.number, column), (row.number,))[0] for column in roles.all("time")}
        if others := sorted({ids.get(top, row.id) for top in tops} - {row.id}):
            said = f"tasks {others[0]} and {row.id} share a merged cell, and each is given its whole time."
            log.warn(said, row.place)


def _warn_about_clocks(cells: Sequence[Cell], log: Log) -> None:
    """A spreadsheet takes 1:24 for hours and minutes, where the planner meant minutes and seconds."""
    clocks = [cell for cell in cells if isinstance(cell, datetime.timedelta) and cell]
    if clocks and not any(clock.total_seconds() % 60 for clock in clocks):
        said = f"Every clock time is whole minutes: {clocks[0]} is read as {clocks[0].total_seconds():g} s."
        log.warn(f"{said} If minutes and seconds were meant, type 1:24 as 0:01:24.")

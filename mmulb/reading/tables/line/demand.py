"""How much is to be made: each model's demand, and the cycle time that is stated or follows from it."""

import math
import re
from collections.abc import Sequence

from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.model.parts import Model
from mmulb.reading.sheet import Cell, first_filled, text_of
from mmulb.reading.tables.asides.lists import Demand, named_figures
from mmulb.reading.tables.asides.settings import Setting
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.line.times import Times
from mmulb.reading.tables.log import Log, quoted
from mmulb.reading.tables.rows.task_rows import TaskRow, TaskTable
from mmulb.reading.tables.values import CLOCK, Amount, choose_decimal, convert, is_nothing, read_amount, whole
from mmulb.reading.tables.words.headers import Kind, meaning, model_in, model_key

_SHARE_IN_HEADER = re.compile(r"(.*\S)\s*\(\s*([\d.,]+\s*%)\s*\)")
_COUNT_WITH_UNIT = re.compile(r"(?<=\d)\s*(?:[^\W\d]{2,}|/)\D*$")


def find_demands(tables: list[TaskTable], listed: list[Demand], times: Times, log: Log) -> list[Demand]:
    """Those in the table of tasks, or else those `listed` beside it."""
    own = _in_table(tables[0].roles, tables[0].rows, times) if len(tables) == 1 else []
    if own and listed:
        log.warn("this demand is not used, as the table of tasks has its own.", listed[0].place)
    return own or listed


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
        row = sheet.rows[number]
        return [Demand(model, row[c], sheet.place(number, c)) for c, model in times.columns.items()]
    shares = [share for model in times.models if (share := _SHARE_IN_HEADER.fullmatch(model))]
    return [Demand(share[0], share[2], "the headers") for share in shares if len(shares) == len(times.models)]


def unlabelled_demands(others: Sequence[Roles], models: Sequence[str], log: Log) -> list[Demand]:
    """A sheet with a figure for each model, and no header that says what else it might be."""
    for table in (roles.table for roles in others if not roles.table.sheet.hidden):
        figures = named_figures(table.sheet)
        said = {meaning(text).kind for text in (table.sheet.name, *table.headers)}
        is_open = said.isdisjoint((Kind.OTHER, Kind.TIME, Kind.CYCLE, Kind.TOTAL))
        if is_open and len(models) > 1 and {model_key(f.model) for f in figures} == {*map(model_key, models)}:
            log.warn("the figures beside the models' names are read as their demand.", figures[0].place)
            return figures
    return []


def read_models(names: list[str], demands: list[Demand], decimal: str | None, log: Log) -> list[Model]:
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
            said = f"model {model} has a second demand, {amount:g} after {found[model]:g}."
            log.problem(said, demand.place)
    missing = [name for name in names if name not in found]
    if len(names) == len(strangers) == len(missing) == 1:
        return [Model(names[0], amounts[0] or 1)]
    for demand in strangers:
        tell = log.problem if missing and len(names) > 1 else log.warn
        said = f"there is a demand for {quoted(demand.model)}, but the times are for {', '.join(names)}."
        tell(said, demand.place)
    if missing and len(names) > 1 and not strangers:
        log.warn(f"No demand is given for {', '.join(missing)}, so it is read as 0.")
    return [Model(name, found.get(name, 0 if found else 1)) for name in names]


def _amounts(demands: Sequence[Demand], decimal: str | None, log: Log) -> list[float | None]:
    cells = [_COUNT_WITH_UNIT.sub("", d.amount) if isinstance(d.amount, str) else d.amount for d in demands]
    mark, doubt = (decimal, "") if decimal else choose_decimal(cells, "", counts=True)
    if doubt:
        log.warn(f"In the demand, {doubt}")
    amounts = [read_amount(cell, mark) for cell in cells]
    for (model, cell, place), amount in zip(demands, amounts, strict=True):
        is_sound = amount.value >= 0 and amount.unit in ("", "%") if amount else is_nothing(cell)
        if not is_sound:
            typed = quoted(text_of(cell))
            log.problem(f"the demand for {model} is {typed}, but must be a number from 0 up.", place)
    if len({amount.unit for amount in amounts if amount and amount.value}) > 1:
        log.problem("some demands are percentages, and others are not.", demands[0].place)
    return [None if amount is None else whole(abs(amount.value)) for amount in amounts]


def with_timing(
    line: Instance, settings: Sequence[Setting], pieces: float, decimal: str | None, log: Log
) -> Instance:
    """A stated cycle time comes before one that is worked out. `pieces` is the models' whole demand, or 0."""
    stated = [s for s in settings if s.what == "cycle"] or [s for s in settings if s.what == "some cycle"]
    cycle_time, unit = _stated_cycle_time(line, stated, decimal, log)
    seconds, pieces, place = _working_time(settings, pieces)
    if not (0 < seconds < 1e12 and 0 < pieces < 1e12):
        if place and cycle_time is None:
            log.warn("a takt needs a working time and an output for the same period, so none is set.", place)
        return line.replace(cycle_time=cycle_time, time_unit=unit)
    # A takt is no longer than all the work.
    taken = unit or ("s" if seconds / pieces <= _work(line) else "min")
    takt, working_time = (whole(convert(time, "s", taken)) for time in (seconds / pieces, seconds))
    said = f"{figure(seconds / 60)} min of working time for {figure(pieces)} pieces give"
    if cycle_time is None:
        assumed = "" if unit else f" The task times are taken to be in {taken} too."
        log.warn(f"{said} the cycle time, {figure(takt)} {taken}.{assumed}", place)
        return line.replace(cycle_time=takt, time_unit=taken, working_time=working_time)
    line = line.replace(cycle_time=cycle_time, time_unit=unit, working_time=working_time if unit else None)
    if math.isclose(takt, cycle_time, rel_tol=0.01):
        return line
    if unit and pieces == line.total_demand:
        log.note(f"{said} the takt, {figure(takt)} {unit}.", place)
        return line.replace(takt=takt, working_time=working_time)
    log.warn(f"{said} {figure(takt)} {taken}, but the stated cycle time is used.", place)
    return line


def _stated_cycle_time(
    line: Instance, stated: Sequence[Setting], decimal: str | None, log: Log
) -> tuple[float | None, str]:
    """The first that is stated, and the line's unit. Times without a unit take that of the cycle time."""
    first, unit = None, line.time_unit
    for setting in stated:
        mark, doubt = (decimal, "") if decimal else choose_decimal([setting.value], "")
        amount, place = read_amount(setting.value, mark), setting.place
        if amount is None or amount.unit == "%" or not 0 < amount.value < 1e100:
            log.warn(f"{quoted(text_of(setting.value))} is not a cycle time, and is not used.", place)
            continue
        if doubt:
            log.warn(doubt, place)
        own = amount.unit or setting.unit
        if own and not unit and first is None:
            own_unit, longest = "s" if own == CLOCK else own, max(max(t.times.values()) for t in line.tasks)
            fits = longest / 10 < amount.value < 10 * _work(line)
            tell = log.note if fits and own_unit == "s" else log.warn
            tell(f"the cycle time is in {own_unit}, so the task times are taken to be too.", place)
            unit = own_unit if fits else ""
        value = whole(convert(amount.value, own, unit) if own and unit else amount.value)
        if first is None:
            first = value
            log.note(f"the cycle time, {value:g}.", place)
        elif value != first:
            log.warn(f"a second cycle time, {value:g}, is not used. The first is {first:g}.", place)
    return first, unit


def _work(line: Instance) -> float:
    return sum(max(task.times.values()) for task in line.tasks)


def _working_time(settings: Sequence[Setting], pieces: float) -> tuple[float, float, str]:
    """The seconds of work in a period, the pieces that are needed in it, and where that is stated."""
    first = {setting.what: setting for setting in reversed(settings)}
    outputs, working = [s for s in settings if s.what == "output"], first.get("working")
    period = working.period if working else "hour"
    output = min(outputs, key=lambda setting: setting.period not in ("", period), default=None)
    pieces = _number(output.value, counts=True).value if output else pieces
    if output and output.period == "hour":
        return 3600, pieces, (working or output).place
    if working is None:
        return 0, 0, ""
    seconds = _seconds(working) - sum(_seconds(s, "min") for s in settings if s.what == "breaks")
    return seconds * _periods_in(output.period if output else "", period, first), pieces, working.place


def _periods_in(long: str, short: str, first: dict[str, Setting]) -> float:
    """How often the working time goes into the output's period; 0 if the sheet does not say."""
    shifts, days = (_number(first[what].value).value if what in first else 0 for what in ("shift", "day"))
    short = short or ("shift" if shifts else "day" if days else long)
    long = long or ("day" if shifts else short)
    per_day = (shifts or 1) if short == "shift" else 1
    if long == short:
        return 1
    if (short, long) == ("day", "shift"):
        return 1 / (shifts or 1)
    if short not in ("shift", "day"):
        return 0
    return per_day * (1 if long == "day" else days if days and first["day"].period in ("", long) else 0)


def _number(cell: Cell, *, counts: bool = False) -> Amount:
    return read_amount(cell, choose_decimal([cell], "", counts=counts)[0]) or Amount(0)


def _seconds(setting: Setting, usual: str = "") -> float:
    value, unit = _number(setting.value, counts=True)
    # A working time of 7:30 means hours and minutes, and not minutes and seconds.
    if unit == CLOCK:
        return value * (60 if setting.what == "working" and value < 1500 else 1)
    unit = setting.unit if unit in ("", "%") else unit
    return convert(value, unit or usual or ("h" if value <= 24 else "min" if value <= 1440 else "s"), "s")

"""The cycle time that a sheet states, or that follows from its working time and output."""

import math
from collections.abc import Sequence

from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.reading.sheet import Cell, text_of
from mmulb.reading.tables.asides.settings import Setting
from mmulb.reading.tables.log import Log, quoted
from mmulb.reading.tables.values import CLOCK, Amount, choose_decimal, convert, read_amount, whole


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
            unit = _unit_for_tasks(line, Amount(amount.value, "s" if own == CLOCK else own), place, log)
        value = whole(convert(amount.value, own, unit) if own and unit else amount.value)
        if first is None:
            first = value
            log.note(f"the cycle time, {value:g}.", place)
        elif value != first:
            log.warn(f"a second cycle time, {value:g}, is not used. The first is {first:g}.", place)
    return first, unit


def _unit_for_tasks(line: Instance, cycle_time: Amount, place: str, log: Log) -> str:
    longest = max(max(task.times.values()) for task in line.tasks)
    fits = longest / 10 < cycle_time.value < 10 * _work(line)
    tell = log.note if fits and cycle_time.unit == "s" else log.warn
    tell(f"the cycle time is in {cycle_time.unit}, so the task times are taken to be too.", place)
    return cycle_time.unit if fits else ""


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

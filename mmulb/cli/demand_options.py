"""The options that change what a line must make: its demand, working time, takt and target loading."""

from collections.abc import Mapping
from typing import Any

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact, number_fault
from mmulb.model.timing import SECONDS_IN, Timing


def with_demand_options(
    line: Instance,
    *,
    demand: Mapping[str, Any],
    working_hours: float | None,
    takt: float | None,
    loading: float | None,
    cycle_time: float | None,
) -> Instance:
    """The line with these options applied. A `cycle_time` that was given stays, whatever the takt."""
    _check(line, demand, working_hours, takt, loading, cycle_time)
    if demand:
        line = line.with_demand(demand)
    timing = line.timing
    if working_hours is not None:
        working_time = float(exact(working_hours) * SECONDS_IN["h"] / SECONDS_IN[line.time_unit])
        timing = timing._replace(working_time=working_time).for_demand(line.total_demand)
    if takt is not None:
        timing = timing._replace(working_time=None).with_takt(takt)
    if loading is not None:
        timing = _loaded(timing, loading)
    if cycle_time is not None and timing.cycle_time != cycle_time:
        timing = timing.with_cycle_time(cycle_time)
    return line if timing == line.timing else line.with_timing(timing)


def _loaded(timing: Timing, percent: float) -> Timing:
    if timing.demand_takt is None:
        raise InputError("--loading is a share of the takt, and the line has none. Give --takt T.")
    return timing.with_loading(float(exact(percent) / 100))


def _check(
    line: Instance,
    demand: Mapping[str, Any],
    working_hours: float | None,
    takt: float | None,
    loading: float | None,
    cycle_time: float | None,
) -> None:
    names = [model.name for model in line.models]
    if unknown := [name for name in demand if name not in names]:
        raise InputError(f"--demand names the unknown model {unknown[0]}. The models: {', '.join(names)}.")
    for flag, value in (("--working-hours", working_hours), ("--takt", takt), ("--loading", loading)):
        if value is not None and (fault := number_fault(value, positive=True)):
            raise InputError(f"{flag} {fault}.")
    if loading is not None and not 1 < loading <= 100:
        raise InputError(
            f"--loading is {loading:g}, but must be a percentage above 1 and up to 100, like 90."
        )
    if working_hours is not None and takt is not None:
        raise InputError("The working time sets the takt, so give either --working-hours or --takt.")
    if loading is not None and cycle_time is not None:
        raise InputError("The loading sets the cycle time. Give --takt T with --loading, not --cycle-time.")
    if working_hours is not None and line.time_unit not in SECONDS_IN:
        raise InputError("--working-hours needs task times in s, min or h. For this line, give --takt T.")

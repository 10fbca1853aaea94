"""All that is known about one line's stations against its cycle time, for both layouts.

A balance also holds at every longer cycle time, and a straight one also as a U. A proof that some number of
stations is too few also holds at every shorter cycle time, and one for the U also for the straight line.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance, Layout
from mmulb.model.numbers import exact, round_up
from mmulb.model.result import Result
from mmulb.model.station import Station

LAYOUTS: tuple[Layout, ...] = ("u", "straight")


class Tread(NamedTuple):
    """Stations that hold from `cycle_time` up."""

    cycle_time: Fraction
    stations: tuple[Station, ...]


class _Proof(NamedTuple):
    """No line of at most `stations` has a cycle time under `shortest`."""

    layout: Layout
    stations: int
    shortest: float


def shortest_cycle_time(balance: Balance, operators: Sequence[int] | None = None) -> Fraction:
    """The fastest that the stations keep up, with their own operators or with so many."""
    line = balance.instance
    if not any(line.ticks.helpers) and operators in (None, balance.operators):
        return balance.shortest_cycle_ticks * line.ticks.unit
    # Without a cycle time the unit is coarse, and so the times are exact.
    untimed, crews = Balance(line.replace(cycle_time=None), balance.stations), operators or balance.operators
    ticks = untimed.instance.ticks
    load, peak = (max(map(Fraction, work, crews)) for work in (untimed.load_ticks, untimed.peak_ticks))
    return max([ticks.cycle_for(load, peak) * ticks.unit, *line.machine_cycles.values()])


def longest_task(instance: Instance) -> float:
    """Its time, as a cycle time that it fits."""
    return round_up(max(instance.ticks.mean) * instance.ticks.unit)


def sharing_points(instance: Instance, shortest: float | None = None) -> list[Fraction]:
    """The cycle times above `shortest`, or the line's own, at which a shared task takes an operator fewer."""
    if not instance.rules.share_long_tasks:
        return []
    ticks, least = instance.replace(cycle_time=None).ticks, exact(shortest or instance.cycle)
    times = {time * ticks.unit for time in ticks.mean}
    return sorted({time / parts for time in times for parts in range(1, math.ceil(time / least))})


class Staircase:
    def __init__(self, instance: Instance) -> None:
        self._best: dict[Layout, dict[int, Tread]] = {layout: {} for layout in LAYOUTS}
        self._proofs: list[_Proof] = []
        self._tasks, self._work = len(instance.tasks), instance.total_time
        self._longest_task = max(instance.mean_times.values())

    def add(self, result: Result, *, stations: int | None = None) -> None:
        """Learn from a search: at its own cycle time, or for the shortest one with `stations`."""
        line, balance = result.instance, result.recommended
        tread = Tread(shortest_cycle_time(balance), balance.stations)
        for layout in ("u",) if any(station.back for station in tread.stations) else LAYOUTS:
            known = self._best[layout].get(len(tread.stations), tread)
            self._best[layout][len(tread.stations)] = min(tread, known, key=lambda t: t.cycle_time)
        self.rule_out(line.layout, stations=result.lower_bound - 1, up_to=line.cycle)
        if stations and result.cycle_time_bound:
            # A proven cycle time is reported rounded up, which is more than was proven.
            self._proofs.append(
                _Proof(line.layout, stations, min(result.cycle_time_bound, float(tread.cycle_time)))
            )

    def rule_out(self, layout: Layout, *, stations: int | None = None, up_to: float = math.inf) -> None:
        """Note that no line of at most `stations`, or of any length, has a cycle time of `up_to` or less."""
        most = self._tasks if stations is None else stations
        self._proofs.append(_Proof(layout, most, math.nextafter(up_to, math.inf)))

    def treads(self, layout: Layout) -> list[Tread]:
        """From the fewest stations up, each with a shorter cycle time than the one before."""
        kept: list[Tread] = []
        for _, tread in sorted(self._best[layout].items()):
            if not kept or tread.cycle_time < kept[-1].cycle_time:
                kept.append(tread)
        return kept

    def at(self, layout: Layout, cycle_time: float) -> Tread | None:
        """The fewest stations known to hold at this cycle time."""
        meant = exact(cycle_time)
        return next((tread for tread in self.treads(layout) if tread.cycle_time <= meant), None)

    def within(self, layout: Layout, stations: int) -> Tread | None:
        """The shortest cycle time known for at most so many stations."""
        return next((t for t in reversed(self.treads(layout)) if len(t.stations) <= stations), None)

    def stations_bound(self, layout: Layout, cycle_time: float) -> int:
        """A proven bound on the stations. More than there are tasks means that no balance exists."""
        meant = float(exact(cycle_time))
        return 1 + max((p.stations for p in self._proofs_for(layout) if meant < p.shortest), default=0)

    def cycle_time_bound(self, layout: Layout, stations: int) -> float:
        proven = (proof.shortest for proof in self._proofs_for(layout) if proof.stations >= stations)
        return max(self._longest_task, math.nextafter(self._work / stations, 0), *proven)

    def is_impossible(self, layout: Layout, cycle_time: float) -> bool:
        return self.stations_bound(layout, cycle_time) > self._tasks

    def _proofs_for(self, layout: Layout) -> list[_Proof]:
        return [proof for proof in self._proofs if proof.layout in (layout, "u")]

"""A complete balance that can be changed task by task. It keeps precedence, and may break anything else."""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.packed_line import (
    BACK,
    BOTH_SIDES,
    FRONT,
    NO_BUNDLE,
    UNLIMITED,
    PackedLine,
    first_of_bundle,
    neighbours,
    predecessors,
    successors,
    with_side,
)
from mmulb.search.kernels.station_rules import StationCheck, count_faults, new_check, peak_work


class StationFigures(Record):
    """The load, task groups and broken rules of one station of a draft."""

    load: int
    groups: int
    excess: int  # time over the cycle time and over the peak limit
    faults: int  # other broken rules


class LineTotals(Record):
    """The stations' figures, added up over the whole draft."""

    stations: int
    groups: int
    excess: int
    faults: int
    moved: int  # tasks away from their home
    busiest: int  # a station with the highest load
    base: int  # loads are summed as differences from this, which keeps their squares small
    total: float
    squares: float
    visit: int  # counts the searches for task groups, so that `visited` needs no clearing


class Draft(NamedTuple):
    """The balance that annealing is working on, with each station's tasks and figures."""

    sums: LineTotals
    position: np.ndarray  # of each task
    station: np.ndarray
    home: np.ndarray  # when rebalancing, the station of the operator who does the task today
    members: np.ndarray  # [station, slot]
    size: np.ndarray  # how many tasks each station has
    slot: np.ndarray  # each task's place among its station's members
    figures: Any  # StationFigures, for each station
    visited: np.ndarray  # this and the stack serve the search for task groups
    stack: np.ndarray
    check: StationCheck


def new_draft(line: PackedLine) -> Draft:
    count = len(line.time)
    return Draft(
        sums=LineTotals.new(),
        position=np.zeros(count, np.int64),
        station=np.zeros(count, np.int64),
        home=np.zeros(count, np.int64),
        members=np.empty((count, count), np.int16),
        size=np.zeros(count, np.int64),
        slot=np.zeros(count, np.int64),
        figures=StationFigures.table(count),
        visited=np.zeros(count, np.int64),
        stack=np.zeros(count, np.int64),
        check=new_check(line),
    )


@inline
def opposite(draft: Draft, position: int) -> int:
    """The other side of the same station."""
    return 2 * draft.sums.stations - 1 - position


@inline
def last_position(line: PackedLine, draft: Draft) -> int:
    return 2 * draft.sums.stations - 1 if line.limits.sides == BOTH_SIDES else draft.sums.stations - 1


@inline
def station_at(draft: Draft, position: int) -> int:
    return min(position, opposite(draft, position))


@step
def measure_all(line: PackedLine, draft: Draft) -> None:
    """Work out everything else from the positions."""
    sums = draft.sums
    sums.groups = sums.excess = sums.faults = sums.moved = sums.busiest = 0
    sums.total = sums.squares = 0.0
    for station in range(sums.stations):
        draft.size[station] = 0
    for task in range(len(draft.position)):
        _enrol(draft, task, station_at(draft, draft.position[task]))
    for station in range(sums.stations):
        figures = draft.figures[station]
        measure(line, draft, station, figures)
        count_in(sums, figures, 1)
        if figures.load > draft.figures[sums.busiest].load:
            sums.busiest = station


@inline
def count_in(sums: LineTotals, figures: StationFigures, sign: int) -> None:
    """Add a station's figures to the totals with a `sign` of 1, or take them out with -1."""
    load = float(figures.load - sums.base)
    sums.groups += sign * figures.groups
    sums.excess += sign * figures.excess
    sums.faults += sign * figures.faults
    sums.total += sign * load
    sums.squares += sign * load * load


@inline
def refile(draft: Draft, task: int) -> None:
    """Bring the member lists up to date with the task's position."""
    old = draft.station[task]
    draft.size[old] -= 1
    last = draft.members[old, draft.size[old]]
    draft.members[old, draft.slot[task]], draft.slot[last] = last, draft.slot[task]
    if old != draft.home[task]:
        draft.sums.moved -= 1
    _enrol(draft, task, station_at(draft, draft.position[task]))


@inline
def _enrol(draft: Draft, task: int, station: int) -> None:
    draft.station[task], draft.slot[task] = station, draft.size[station]
    draft.members[station, draft.size[station]] = task
    draft.size[station] += 1
    if station != draft.home[task]:
        draft.sums.moved += 1


@inline
def measure(line: PackedLine, draft: Draft, station: int, figures: StationFigures) -> None:
    """Work out the figures of one station from its members."""
    draft.sums.visit += 1
    load, groups, visit = 0, 0, draft.sums.visit
    for slot in range(draft.size[station]):
        seed = draft.members[station, slot]
        load += line.time[seed]
        if draft.visited[seed] == visit:
            continue
        groups += 1
        draft.visited[seed], draft.stack[0], size = visit, seed, 1
        while size:
            size -= 1
            task = draft.stack[size]
            for link in neighbours(line, task):
                other = line.linked[link]
                if draft.station[other] == station and draft.visited[other] != visit:
                    draft.visited[other], draft.stack[size] = visit, other
                    size += 1
    figures.load, figures.groups, figures.excess = load, groups, 0
    figures.faults = 0 if groups else 1  # no station may be empty
    if line.limits.has_rules:
        _measure_rules(line, draft, station, figures)
    figures.excess += max(0, figures.load - line.limits.capacity)


@step
def _measure_rules(line: PackedLine, draft: Draft, station: int, figures: StationFigures) -> None:
    tasks, size, sides = draft.members[station], draft.size[station], 0
    figures.faults += count_faults(line, draft.check, tasks, size, station)
    for slot in range(size):
        task = tasks[slot]
        sides = with_side(sides, FRONT if draft.position[task] == station else BACK)
        bundle = line.rules.bundle_of[task]
        if bundle != NO_BUNDLE and draft.station[first_of_bundle(line, bundle)] != station:
            # The distance counts too, so that annealing sees a parted bundle come closer.
            figures.faults += 1 + abs(draft.station[first_of_bundle(line, bundle)] - station)
    crosses = line.limits.sides_matter and sides == BOTH_SIDES and _needs_both_legs(line, draft, station)
    walk = line.limits.walk if crosses else 0
    figures.load += walk
    if line.limits.peak < UNLIMITED:
        for slot in range(size):
            draft.check.on_back[tasks[slot]] = crosses and draft.position[tasks[slot]] != station
        figures.excess = max(0, walk + peak_work(line, draft.check, tasks, size) - line.limits.peak)


@inline
def _needs_both_legs(line: PackedLine, draft: Draft, station: int) -> bool:
    """Whether the station has work both before and after that of stations nearer the bend."""
    feeds = follows = False
    for slot in range(draft.size[station]):
        task = draft.members[station, slot]
        for link in successors(line, task):
            feeds |= draft.station[line.linked[link]] > station
        for link in predecessors(line, task):
            follows |= draft.station[line.linked[link]] > station
    return feeds and follows


@inline
def squared_idle(draft: Draft) -> float:
    """The sum of (highest load - load) squared, free of the rounding that builds up in `sums`."""
    top, cost = draft.figures[draft.sums.busiest].load, 0.0
    for station in range(draft.sums.stations):
        idle = float(top - draft.figures[station].load)
        cost += idle * idle
    return cost

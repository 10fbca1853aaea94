"""A complete balance that can be changed task by task. It keeps precedence, and may break anything else."""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.packed_line import BOTH_SIDES, NO_BUNDLE, Line


class Figures(Record):
    """Of one station."""

    load: int
    groups: int
    excess: int  # time over the cycle time and over the peak limit
    faults: int  # other broken rules


class Sums(Record):
    stations: int
    groups: int
    excess: int
    faults: int
    moved: int  # tasks away from their home
    busiest: int  # a station with the highest load
    base: int  # loads are summed as differences from this, which keeps their squares small
    total: float
    squares: float
    visit: int


class Draft(NamedTuple):
    sums: Sums
    position: np.ndarray
    station: np.ndarray
    home: np.ndarray
    members: np.ndarray  # [station, slot]
    size: np.ndarray
    slot: np.ndarray
    figures: Any
    visited: np.ndarray
    stack: np.ndarray
    apart_seen: np.ndarray
    model_load: np.ndarray  # [side, model]


def new_draft(line: Line) -> Draft:
    count = len(line.time)
    return Draft(
        sums=Sums.new(),
        position=np.zeros(count, np.int64),
        station=np.zeros(count, np.int64),
        home=np.zeros(count, np.int64),
        members=np.empty((count, count), np.int16),
        size=np.zeros(count, np.int64),
        slot=np.zeros(count, np.int64),
        figures=Figures.table(count),
        visited=np.zeros(count, np.int64),
        stack=np.zeros(count, np.int64),
        apart_seen=np.zeros(line.rules.apart.items.max(initial=0) + 1, np.int64),
        model_load=np.zeros((2, line.rules.model_time.shape[1]), np.int64),
    )


@inline
def station_at(draft: Draft, position: int) -> int:
    return min(position, 2 * draft.sums.stations - 1 - position)


@step
def measure_all(line: Line, draft: Draft) -> None:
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
def count_in(sums: Sums, figures: Figures, sign: int) -> None:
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
    draft.sums.moved -= old != draft.home[task]
    _enrol(draft, task, station_at(draft, draft.position[task]))


@inline
def _enrol(draft: Draft, task: int, station: int) -> None:
    draft.station[task], draft.slot[task] = station, draft.size[station]
    draft.members[station, draft.size[station]] = task
    draft.size[station] += 1
    draft.sums.moved += station != draft.home[task]


@inline
def measure(line: Line, draft: Draft, station: int, figures: Figures) -> None:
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
            for arc in range(line.links.start[2 * task], line.links.start[2 * task + 2]):
                other = line.links.items[arc] >> 1
                if draft.station[other] == station and draft.visited[other] != visit:
                    draft.visited[other], draft.stack[size] = visit, other
                    size += 1
    figures.load, figures.groups, figures.excess, figures.faults = load, groups, 0, int(groups == 0)
    if line.limits.has_rules:
        _measure_rules(line, draft, station, figures)
    figures.excess += max(0, figures.load - line.limits.capacity)


@step
def _measure_rules(line: Line, draft: Draft, station: int, figures: Figures) -> None:
    rules, visit, sides = line.rules, draft.sums.visit, 0
    at_bend = station == draft.sums.stations - 1
    for model in range(rules.model_time.shape[1]):
        draft.model_load[0, model] = draft.model_load[1, model] = 0
    for slot in range(draft.size[station]):
        task = draft.members[station, slot]
        side = int(draft.position[task] != station and not at_bend)
        sides |= 1 << side
        for model in range(rules.model_time.shape[1]):
            draft.model_load[side, model] += rules.model_time[task, model]
        for entry in range(rules.apart.start[task], rules.apart.start[task + 1]):
            figures.faults += draft.apart_seen[rules.apart.items[entry]] == visit
            draft.apart_seen[rules.apart.items[entry]] = visit
        bundle = rules.bundle_of[task]
        if bundle != NO_BUNDLE:
            figures.faults += int(rules.distance[bundle, station])
            for member in range(rules.bundles.start[bundle], rules.bundles.start[bundle + 1]):
                if draft.station[rules.bundles.items[member]] != station:
                    figures.faults += 1
                    break
    walk = line.limits.walk if sides == BOTH_SIDES else 0
    front = back = 0
    for model in range(rules.model_time.shape[1]):
        front, back = max(front, draft.model_load[0, model]), max(back, draft.model_load[1, model])
    figures.load += walk
    figures.excess = max(0, front + back + walk - line.limits.peak)


@inline
def squared_idle(draft: Draft) -> float:
    """The sum of (highest load - load) squared, free of the rounding that builds up in `sums`."""
    top, cost = draft.figures[draft.sums.busiest].load, 0.0
    for station in range(draft.sums.stations):
        idle = float(top - draft.figures[station].load)
        cost += idle * idle
    return cost

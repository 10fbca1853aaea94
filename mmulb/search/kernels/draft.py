"""A complete balance that can be changed task by task. It keeps precedence, and may break anything else."""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.arrays import NO_EQUIPMENT, entries
from mmulb.runtime.compiled import inline, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.packed_line import (
    BACK,
    BOTH_SIDES,
    FRONT,
    NO_BUNDLE,
    UNLIMITED,
    PackedLine,
    neighbours,
    predecessors,
    successors,
    with_side,
)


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
    kind_used: np.ndarray  # for each kind of equipment; 0 between measurements
    model_load: np.ndarray  # [side, model]


def new_draft(line: PackedLine) -> Draft:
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
        kind_used=np.zeros(count, np.int64),
        model_load=np.zeros((2, line.rules.model_time.shape[1]), np.int64),
    )


@inline
def opposite(draft: Draft, position: int) -> int:
    """The other side of the same station."""
    return 2 * draft.sums.stations - 1 - position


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
def measure(line: PackedLine, draft: Draft, station: int, figures: Figures) -> None:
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
    figures.load, figures.groups, figures.excess, figures.faults = load, groups, 0, int(groups == 0)
    if line.limits.has_rules:
        _measure_rules(line, draft, station, figures)
    figures.excess += max(0, figures.load - line.limits.capacity)


@step
def _measure_rules(line: PackedLine, draft: Draft, station: int, figures: Figures) -> None:
    rules, visit, sides = line.rules, draft.sums.visit, 0
    for slot in range(draft.size[station]):
        task = draft.members[station, slot]
        sides = with_side(sides, int(draft.position[task] != station))
        for entry in entries(rules.apart, task):
            rule = rules.apart.items[entry]
            figures.faults += draft.apart_seen[rule] == visit
            draft.apart_seen[rule] = visit
        bundle = rules.bundle_of[task]
        if bundle != NO_BUNDLE:
            apart = abs(draft.station[rules.bundles.items[rules.bundles.start[bundle]]] - station)
            figures.faults += int(rules.distance[bundle, station]) + apart + (apart > 0)
    if line.limits.most_kinds:
        figures.faults += _equipment_faults(line, draft, station)
    crosses = sides == BOTH_SIDES and station < draft.sums.stations - 1
    if crosses and line.limits.walk:
        crosses = _needs_both_legs(line, draft, station)
    walk = peak = line.limits.walk if crosses else 0
    if rules.model_time.shape[1]:
        peak += _peak_work(line, draft, station, crosses)
    figures.load += walk
    figures.excess = max(0, peak - line.limits.peak)


@inline
def _equipment_faults(line: PackedLine, draft: Draft, station: int) -> int:
    """A guess at how many tasks must leave, so that each one that does is a gain."""
    kinds, rarest = 0, UNLIMITED
    for slot in range(draft.size[station]):
        task = draft.members[station, slot]
        if line.rules.equipment[task] != NO_EQUIPMENT:
            draft.kind_used[line.rules.equipment[task]] += 1
    for slot in range(draft.size[station]):
        task = draft.members[station, slot]
        kind = line.rules.equipment[task]
        if kind != NO_EQUIPMENT and draft.kind_used[kind]:
            kinds, rarest = kinds + 1, min(rarest, draft.kind_used[kind])
            draft.kind_used[kind] = 0
    return kinds - line.limits.most_kinds + rarest - 1 if kinds > line.limits.most_kinds else 0


@inline
def _needs_both_legs(line: PackedLine, draft: Draft, station: int) -> bool:
    feeds = follows = False
    for slot in range(draft.size[station]):
        task = draft.members[station, slot]
        for link in successors(line, task):
            feeds |= draft.station[line.linked[link]] > station
        for link in predecessors(line, task):
            follows |= draft.station[line.linked[link]] > station
    return feeds and follows


@inline
def _peak_work(line: PackedLine, draft: Draft, station: int, crosses: bool) -> int:
    models, front, back = line.rules.model_time.shape[1], -UNLIMITED, -UNLIMITED
    for model in range(models):
        draft.model_load[FRONT, model] = draft.model_load[BACK, model] = 0
    for slot in range(draft.size[station]):
        task = draft.members[station, slot]
        side = BACK if crosses and draft.position[task] >= draft.sums.stations else FRONT
        for model in range(models):
            draft.model_load[side, model] += line.rules.model_time[task, model]
    for model in range(models):
        front, back = max(front, draft.model_load[FRONT, model]), max(back, draft.model_load[BACK, model])
    return front + back


@inline
def squared_idle(draft: Draft) -> float:
    """The sum of (highest load - load) squared, free of the rounding that builds up in `sums`."""
    top, cost = draft.figures[draft.sums.busiest].load, 0.0
    for station in range(draft.sums.stations):
        idle = float(top - draft.figures[station].load)
        cost += idle * idle
    return cost

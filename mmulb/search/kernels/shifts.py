"""Random changes to a draft. Each alters positions only, and is logged so that it can be undone."""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline
from mmulb.runtime.records import Dice, Record, roll
from mmulb.search.kernels.draft import Draft, Figures, station_at
from mmulb.search.kernels.packed_line import BACK, BOTH_SIDES, FRONT, NO_BUNDLE, Line

MOST_TOUCHED = 8
ANYWHERE = -1
_MOST_DRAGGED = 8
# From these rolls up, a task takes along the neighbours that it would leave alone, or its whole group.
_LEAVES, _GROUP = 3, 7


class Extent(Record):
    tasks: int
    stations: int
    groups: int  # at least so many more


class Change(NamedTuple):
    extent: Extent
    dice: Dice
    tasks: np.ndarray
    old_position: np.ndarray
    is_changed: np.ndarray
    stations: np.ndarray
    loads: np.ndarray  # of the touched stations, leaving out any change in their walk
    figures: Any


def new_change(count: int, seed: int) -> Change:
    return Change(
        extent=Extent.new(),
        dice=Dice.new(state=seed),
        tasks=np.zeros(count, np.int64),
        old_position=np.zeros(count, np.int64),
        is_changed=np.zeros(count, np.bool_),
        stations=np.zeros(MOST_TOUCHED, np.int64),
        loads=np.zeros(MOST_TOUCHED, np.int64),
        figures=Figures.table(MOST_TOUCHED),
    )


@inline
def close(draft: Draft, change: Change, undo: bool) -> None:
    for entry in range(change.extent.tasks):
        task = change.tasks[entry]
        change.is_changed[task] = False
        if undo:
            draft.position[task] = change.old_position[entry]
    change.extent.tasks = change.extent.stations = change.extent.groups = 0


@inline
def shift(line: Line, draft: Draft, change: Change, task: int, station: int) -> bool:
    """Move a task to a station, with the tasks of its own that must come along. False if that cannot be."""
    if change.is_changed[task]:
        return False
    source, entry = draft.station[task], change.extent.tasks
    target = _pick_position(line, draft, change.dice, task, station)
    if target == draft.position[task]:
        return False
    first, reach = entry, roll(change.dice, 8)
    _log(draft, change, task, target)
    time = 0
    while entry < change.extent.tasks:
        moved = change.tasks[entry]
        time += line.time[moved]
        entry += 1
        if entry - first > _MOST_DRAGGED or not _drag(line, draft, change, moved, reach):
            return False
    if station_at(draft, target) != source:
        change.extent.groups += _fewest_new_groups(line, draft, change, first)
    change.loads[_touch(draft, change, source)] -= time
    change.loads[_touch(draft, change, station_at(draft, target))] += time
    return True


@inline
def trade_places(line: Line, draft: Draft, change: Change, station: int) -> bool:
    """Let a station and the next one swap all their work. It opens new ways for tasks to move."""
    for step in range(2):
        here, there = station + step, station + 1 - step
        for slot in range(draft.size[here]):
            task = draft.members[here, slot]
            on_front = draft.position[task] == here
            _log(draft, change, task, there if on_front else 2 * draft.sums.stations - 1 - there)
        change.loads[_touch(draft, change, there)] = draft.figures[here].load
    for entry in range(change.extent.tasks):
        task = change.tasks[entry]
        for arc in range(line.links.start[2 * task + FRONT], line.links.start[2 * task + FRONT + 1]):
            if draft.position[line.links.items[arc] >> 1] < draft.position[task]:
                return False
    return True


@inline
def _pick_position(line: Line, draft: Draft, dice: Dice, task: int, station: int) -> int:
    """A side of the given station; for ANYWHERE, a neighbour's position or any that precedence leaves."""
    start, links, is_u = line.links.start, line.links.items, line.limits.sides == BOTH_SIDES
    degree = start[2 * task + 2] - start[2 * task]
    if station == ANYWHERE and degree and roll(dice, 2):
        position = draft.position[links[start[2 * task] + roll(dice, degree)] >> 1]
        if position != draft.position[task]:
            return position
    earliest, latest = 0, draft.sums.stations * (1 + is_u) - 1
    for arc in range(start[2 * task + FRONT], start[2 * task + BACK]):
        position = draft.position[links[arc] >> 1]
        latest = min(latest, position if position != draft.position[task] else latest)
    for arc in range(start[2 * task + BACK], start[2 * task + 2]):
        position = draft.position[links[arc] >> 1]
        earliest = max(earliest, position if position != draft.position[task] else earliest)
    if station == ANYWHERE:
        return earliest + roll(dice, latest - earliest + 1)
    back = 2 * draft.sums.stations - 1 - station
    if earliest <= back <= latest and (station < earliest or roll(dice, 2)):
        return back
    return station if earliest <= station <= latest else draft.position[task]


@inline
def _drag(line: Line, draft: Draft, change: Change, task: int, reach: int) -> bool:
    """Bring along the neighbours that would be out of order, and the tasks that must stay with this one."""
    target, source = draft.position[task], draft.station[task]
    for arc in range(line.links.start[2 * task], line.links.start[2 * task + 2]):
        move = line.links.items[arc]
        other = move >> 1
        position = draft.position[other]
        can_follow = draft.station[other] == source and not change.is_changed[other]
        is_misplaced = position > target if move & BACK else position < target
        if is_misplaced and not can_follow:
            return False
        if is_misplaced or (
            can_follow and reach >= _LEAVES and (reach == _GROUP or _is_cut_off(line, draft, other))
        ):
            _log(draft, change, other, target)
    bundle = line.rules.bundle_of[task] if line.limits.has_rules else NO_BUNDLE
    if bundle != NO_BUNDLE:
        for member in range(line.rules.bundles.start[bundle], line.rules.bundles.start[bundle + 1]):
            other = line.rules.bundles.items[member]
            if draft.station[other] == source and not change.is_changed[other]:
                is_across = (draft.position[other] < draft.sums.stations) != (target < draft.sums.stations)
                keeps_side = is_across and roll(change.dice, 4) > 0
                _log(draft, change, other, 2 * draft.sums.stations - 1 - target if keeps_side else target)
    return True


@inline
def _is_cut_off(line: Line, draft: Draft, task: int) -> bool:
    for arc in range(line.links.start[2 * task], line.links.start[2 * task + 2]):
        if station_at(draft, draft.position[line.links.items[arc] >> 1]) == draft.station[task]:
            return False
    return True


@inline
def _fewest_new_groups(line: Line, draft: Draft, change: Change, first: int) -> int:
    """For the connected tasks logged from `first` on: they leave a group behind or not, and may join some."""
    source, target = (
        draft.station[change.tasks[first]],
        station_at(draft, draft.position[change.tasks[first]]),
    )
    leaves_some = joined = 0
    for entry in range(first, change.extent.tasks):
        task = change.tasks[entry]
        for arc in range(line.links.start[2 * task], line.links.start[2 * task + 2]):
            other = line.links.items[arc] >> 1
            station = station_at(draft, draft.position[other])
            leaves_some |= station == source
            joined += station == target and draft.station[other] != source
    return leaves_some - min(joined, draft.figures[target].groups)


@inline
def _log(draft: Draft, change: Change, task: int, position: int) -> None:
    entry = change.extent.tasks
    change.tasks[entry], change.old_position[entry], change.is_changed[task] = (
        task,
        draft.position[task],
        True,
    )
    change.extent.tasks += 1
    draft.position[task] = position


@inline
def _touch(draft: Draft, change: Change, station: int) -> int:
    for entry in range(change.extent.stations):
        if change.stations[entry] == station:
            return entry
    entry = change.extent.stations
    change.stations[entry], change.loads[entry] = station, draft.figures[station].load
    change.extent.stations += 1
    return entry

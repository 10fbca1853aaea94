"""Random shifts of tasks in a draft. They alter positions only, and are logged so that they can be undone."""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.arrays import entries
from mmulb.runtime.compiled import inline
from mmulb.runtime.records import Dice, Record, roll
from mmulb.search.kernels.draft import Draft, Figures, opposite, station_at
from mmulb.search.kernels.packed_line import (
    BACK,
    BOTH_SIDES,
    NO_BUNDLE,
    PackedLine,
    neighbours,
    predecessors,
    side_of,
    successors,
    task_of,
)

ANYWHERE = -1
_MOST_DRAGGED = 8
# From these rolls up, a task takes along the neighbours that it would leave alone, or its whole group.
_LEAVES, _GROUP = 3, 7


class Extent(Record):
    tasks: int
    stations: int
    groups: int  # at least so many more


class Shifts(NamedTuple):
    extent: Extent
    dice: Dice
    tasks: np.ndarray
    old_position: np.ndarray
    is_shifted: np.ndarray
    stations: np.ndarray
    loads: np.ndarray  # of the touched stations, leaving out any change in their walk
    figures: Any


def new_shifts(count: int, seed: int) -> Shifts:
    return Shifts(
        extent=Extent.new(),
        dice=Dice.new(state=seed),
        tasks=np.zeros(count, np.int64),
        old_position=np.zeros(count, np.int64),
        is_shifted=np.zeros(count, np.bool_),
        stations=np.zeros(count, np.int64),
        loads=np.zeros(count, np.int64),
        figures=Figures.table(count),
    )


@inline
def close(draft: Draft, shifts: Shifts, undo: bool) -> None:
    for entry in range(shifts.extent.tasks):
        task = shifts.tasks[entry]
        shifts.is_shifted[task] = False
        if undo:
            draft.position[task] = shifts.old_position[entry]
    shifts.extent.tasks = shifts.extent.stations = shifts.extent.groups = 0


@inline
def shift(line: PackedLine, draft: Draft, shifts: Shifts, task: int, station: int) -> bool:
    """Move a task to a station, with the tasks of its own that must come along. False if that cannot be."""
    if shifts.is_shifted[task]:
        return False
    source, entry = draft.station[task], shifts.extent.tasks
    target = _pick_position(line, draft, shifts.dice, task, station)
    if target == draft.position[task]:
        return False
    first, reach = entry, roll(shifts.dice, 8)
    log_shift(draft, shifts, task, target)
    time = 0
    while entry < shifts.extent.tasks:
        moved = shifts.tasks[entry]
        time += line.time[moved]
        entry += 1
        if entry - first > _MOST_DRAGGED or not _drag(line, draft, shifts, moved, reach):
            return False
    if station_at(draft, target) != source:
        shifts.extent.groups += _fewest_new_groups(line, draft, shifts, first)
    shifts.loads[touch(draft, shifts, source)] -= time
    shifts.loads[touch(draft, shifts, station_at(draft, target))] += time
    return True


@inline
def trade_places(line: PackedLine, draft: Draft, shifts: Shifts, station: int) -> bool:
    """Let a station and the next one swap all their work. It opens new ways for tasks to move."""
    for step in range(2):
        here, there = station + step, station + 1 - step
        for slot in range(draft.size[here]):
            task = draft.members[here, slot]
            on_front = draft.position[task] == here
            log_shift(draft, shifts, task, there if on_front else opposite(draft, there))
        shifts.loads[touch(draft, shifts, there)] = draft.figures[here].load
    for entry in range(shifts.extent.tasks):
        task = shifts.tasks[entry]
        for link in successors(line, task):
            after = line.linked[link]
            if draft.position[after] < draft.position[task]:
                return False
    return True


@inline
def touch_dependents(line: PackedLine, draft: Draft, shifts: Shifts, task: int) -> None:
    """A shifted task can make or spare a walk at a station that it passes, and change its bundle's faults."""
    source, target = draft.station[task], station_at(draft, draft.position[task])
    if line.limits.walk:
        for link in neighbours(line, task):
            other = line.linked[link]
            if min(source, target) < draft.station[other] < max(source, target):
                touch(draft, shifts, draft.station[other])
    if line.rules.bundle_of[task] != NO_BUNDLE:
        for entry in entries(line.rules.bundles, line.rules.bundle_of[task]):
            touch(draft, shifts, draft.station[line.rules.bundles.items[entry]])


@inline
def _pick_position(line: PackedLine, draft: Draft, dice: Dice, task: int, station: int) -> int:
    """A side of the given station; for ANYWHERE, a neighbour's position or any that precedence leaves."""
    links, is_u = neighbours(line, task), line.limits.sides == BOTH_SIDES
    if station == ANYWHERE and links.stop > links.start and roll(dice, 2):
        position = draft.position[line.linked[links.start + roll(dice, links.stop - links.start)]]
        if position != draft.position[task]:
            return position
    earliest, latest = 0, draft.sums.stations * (1 + is_u) - 1
    for link in successors(line, task):
        after = line.linked[link]
        position = draft.position[after]
        latest = min(latest, position if position != draft.position[task] else latest)
    for link in predecessors(line, task):
        before = line.linked[link]
        position = draft.position[before]
        earliest = max(earliest, position if position != draft.position[task] else earliest)
    if station == ANYWHERE:
        return earliest + roll(dice, latest - earliest + 1)
    back = opposite(draft, station)
    if earliest <= back <= latest and (station < earliest or roll(dice, 2)):
        return back
    return station if earliest <= station <= latest else draft.position[task]


@inline
def _drag(line: PackedLine, draft: Draft, shifts: Shifts, task: int, reach: int) -> bool:
    """Bring along the neighbours that would be out of order, and the tasks that must stay with this one."""
    target, source = draft.position[task], draft.station[task]
    for link in neighbours(line, task):
        move = line.links.items[link]
        other = task_of(move)
        position = draft.position[other]
        can_follow = draft.station[other] == source and not shifts.is_shifted[other]
        is_misplaced = position > target if side_of(move) == BACK else position < target
        if is_misplaced and not can_follow:
            return False
        if is_misplaced or (
            can_follow and reach >= _LEAVES and (reach == _GROUP or _is_cut_off(line, draft, other))
        ):
            log_shift(draft, shifts, other, target)
    bundle = line.rules.bundle_of[task] if line.limits.has_rules else NO_BUNDLE
    if bundle != NO_BUNDLE:
        for entry in entries(line.rules.bundles, bundle):
            other = line.rules.bundles.items[entry]
            if draft.station[other] == source and not shifts.is_shifted[other]:
                is_across = (draft.position[other] < draft.sums.stations) != (target < draft.sums.stations)
                keeps_side = is_across and roll(shifts.dice, 4) > 0
                log_shift(draft, shifts, other, opposite(draft, target) if keeps_side else target)
    return True


@inline
def _is_cut_off(line: PackedLine, draft: Draft, task: int) -> bool:
    for link in neighbours(line, task):
        other = line.linked[link]
        if station_at(draft, draft.position[other]) == draft.station[task]:
            return False
    return True


@inline
def _fewest_new_groups(line: PackedLine, draft: Draft, shifts: Shifts, first: int) -> int:
    """For the connected tasks logged from `first` on: they leave a group behind or not, and may join some."""
    source, target = (
        draft.station[shifts.tasks[first]],
        station_at(draft, draft.position[shifts.tasks[first]]),
    )
    leaves_some = joined = 0
    for entry in range(first, shifts.extent.tasks):
        task = shifts.tasks[entry]
        for link in neighbours(line, task):
            other = line.linked[link]
            station = station_at(draft, draft.position[other])
            leaves_some |= station == source
            joined += station == target and draft.station[other] != source
    return leaves_some - min(joined, draft.figures[target].groups)


@inline
def log_shift(draft: Draft, shifts: Shifts, task: int, position: int) -> None:
    entry = shifts.extent.tasks
    shifts.tasks[entry], shifts.old_position[entry], shifts.is_shifted[task] = (
        task,
        draft.position[task],
        True,
    )
    shifts.extent.tasks += 1
    draft.position[task] = position


@inline
def touch(draft: Draft, shifts: Shifts, station: int) -> int:
    for entry in range(shifts.extent.stations):
        if shifts.stations[entry] == station:
            return entry
    entry = shifts.extent.stations
    shifts.stations[entry], shifts.loads[entry] = station, draft.figures[station].load
    shifts.extent.stations += 1
    return entry

"""Random transfers of tasks in a draft. They alter positions only, and are logged to be undone."""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.arrays import entries
from mmulb.runtime.compiled import inline
from mmulb.runtime.records import Dice, Record, roll
from mmulb.search.kernels.draft import Draft, StationFigures, last_position, opposite, station_at
from mmulb.search.kernels.packed_line import (
    BACK,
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
_ONE_IN_CHANGES_LEG = 4  # how seldom a bundle's task on the other leg comes over to this one
# Who goes along with a task, beyond those that precedence forces: nobody, the neighbours that it would
# leave without a neighbour, or its whole task group. Of 8 transfers, 3, 4 and 1 are of these kinds.
_ALONE, _WITH_LEAVES, _WITH_GROUP = range(3)
_COMPANIES = (_ALONE,) * 3 + (_WITH_LEAVES,) * 4 + (_WITH_GROUP,)


class ChangeCounts(Record):
    """How many tasks and stations the logged changes touch."""

    tasks: int
    stations: int
    groups: int  # the task groups grow by at least so many


class Changes(NamedTuple):
    """The log of the changes that are being tried on a draft, until they are kept or undone."""

    counts: ChangeCounts
    dice: Dice
    tasks: np.ndarray
    old_position: np.ndarray
    is_changed: np.ndarray
    stations: np.ndarray
    loads: np.ndarray  # of the touched stations, leaving out any change in their walk
    figures: Any


def new_changes(count: int, seed: int) -> Changes:
    return Changes(
        counts=ChangeCounts.new(),
        dice=Dice.new(state=seed),
        tasks=np.zeros(count, np.int64),
        old_position=np.zeros(count, np.int64),
        is_changed=np.zeros(count, np.bool_),
        stations=np.zeros(count, np.int64),
        loads=np.zeros(count, np.int64),
        figures=StationFigures.table(count),
    )


@inline
def close(draft: Draft, changes: Changes, undo: bool) -> None:
    """Empty the log. With `undo`, the tasks go back to their old positions first."""
    for entry in range(changes.counts.tasks):
        task = changes.tasks[entry]
        changes.is_changed[task] = False
        if undo:
            draft.position[task] = changes.old_position[entry]
    changes.counts.tasks = changes.counts.stations = changes.counts.groups = 0


@inline
def transfer(line: PackedLine, draft: Draft, changes: Changes, task: int, station: int) -> bool:
    """Move a task to a station, with the tasks of its own that must come along. False if that cannot be."""
    if changes.is_changed[task]:
        return False
    source, entry = draft.station[task], changes.counts.tasks
    target = _pick_position(line, draft, changes.dice, task, station)
    if target == draft.position[task]:
        return False
    first, company = entry, _COMPANIES[roll(changes.dice, len(_COMPANIES))]
    log_change(draft, changes, task, target)
    time = 0
    while entry < changes.counts.tasks:
        moved = changes.tasks[entry]
        time += line.time[moved]
        entry += 1
        if entry - first > _MOST_DRAGGED or not _drag(line, draft, changes, moved, company):
            return False
    if station_at(draft, target) != source:
        changes.counts.groups += _fewest_new_groups(line, draft, changes, first)
    changes.loads[touch(draft, changes, source)] -= time
    changes.loads[touch(draft, changes, station_at(draft, target))] += time
    return True


@inline
def trade_places(line: PackedLine, draft: Draft, changes: Changes, station: int) -> bool:
    """Let a station and the next one swap all their work. It opens new ways for tasks to move."""
    for step in range(2):
        here, there = station + step, station + 1 - step
        for slot in range(draft.size[here]):
            task = draft.members[here, slot]
            on_front = draft.position[task] == here
            log_change(draft, changes, task, there if on_front else opposite(draft, there))
        changes.loads[touch(draft, changes, there)] = draft.figures[here].load
    for entry in range(changes.counts.tasks):
        task = changes.tasks[entry]
        for link in successors(line, task):
            after = line.linked[link]
            if draft.position[after] < draft.position[task]:
                return False
    return True


@inline
def touch_dependents(line: PackedLine, draft: Draft, changes: Changes, task: int) -> None:
    """A moved task can make or spare a crossover at a station that it passes, or part its bundle."""
    source, target = draft.station[task], station_at(draft, draft.position[task])
    if line.limits.sides_matter:
        for link in neighbours(line, task):
            other = line.linked[link]
            if min(source, target) < draft.station[other] < max(source, target):
                touch(draft, changes, draft.station[other])
    if line.rules.bundle_of[task] != NO_BUNDLE:
        for entry in entries(line.rules.bundles, line.rules.bundle_of[task]):
            touch(draft, changes, draft.station[line.rules.bundles.items[entry]])


@inline
def _pick_position(line: PackedLine, draft: Draft, dice: Dice, task: int, station: int) -> int:
    """A side of the given station; for ANYWHERE, a neighbour's position or any that precedence leaves."""
    links = neighbours(line, task)
    if station == ANYWHERE and links.stop > links.start and roll(dice, 2):
        position = draft.position[line.linked[links.start + roll(dice, links.stop - links.start)]]
        if position != draft.position[task]:
            return position
    earliest, latest = 0, last_position(line, draft)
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
def _drag(line: PackedLine, draft: Draft, changes: Changes, task: int, company: int) -> bool:
    """Bring along the neighbours that would be out of order, and the tasks that must stay with this one."""
    target, source = draft.position[task], draft.station[task]
    for link in neighbours(line, task):
        placement = line.links.items[link]
        other = task_of(placement)
        position = draft.position[other]
        can_follow = draft.station[other] == source and not changes.is_changed[other]
        is_misplaced = position > target if side_of(placement) == BACK else position < target
        if is_misplaced and not can_follow:
            return False
        if is_misplaced or (
            can_follow and company != _ALONE and (company == _WITH_GROUP or _is_cut_off(line, draft, other))
        ):
            log_change(draft, changes, other, target)
    bundle = line.rules.bundle_of[task] if line.limits.has_rules else NO_BUNDLE
    if bundle != NO_BUNDLE:
        for entry in entries(line.rules.bundles, bundle):
            other = line.rules.bundles.items[entry]
            if draft.station[other] == source and not changes.is_changed[other]:
                is_across = (draft.position[other] < draft.sums.stations) != (target < draft.sums.stations)
                keeps_side = is_across and roll(changes.dice, _ONE_IN_CHANGES_LEG) > 0
                log_change(draft, changes, other, opposite(draft, target) if keeps_side else target)
    return True


@inline
def _is_cut_off(line: PackedLine, draft: Draft, task: int) -> bool:
    """Whether none of the task's neighbours is left at its station."""
    for link in neighbours(line, task):
        other = line.linked[link]
        if station_at(draft, draft.position[other]) == draft.station[task]:
            return False
    return True


@inline
def _fewest_new_groups(line: PackedLine, draft: Draft, changes: Changes, first: int) -> int:
    """For the connected tasks logged from `first` on: they leave a group behind or not, and may join some."""
    source = draft.station[changes.tasks[first]]
    target = station_at(draft, draft.position[changes.tasks[first]])
    leaves_some = joined = 0
    for entry in range(first, changes.counts.tasks):
        task = changes.tasks[entry]
        for link in neighbours(line, task):
            other = line.linked[link]
            station = station_at(draft, draft.position[other])
            if station == source:
                leaves_some = 1
            if station == target and draft.station[other] != source:
                joined += 1
    return leaves_some - min(joined, draft.figures[target].groups)


@inline
def log_change(draft: Draft, changes: Changes, task: int, position: int) -> None:
    entry = changes.counts.tasks
    changes.tasks[entry] = task
    changes.old_position[entry] = draft.position[task]
    changes.is_changed[task] = True
    changes.counts.tasks += 1
    draft.position[task] = position


@inline
def touch(draft: Draft, changes: Changes, station: int) -> int:
    """Note that the station must be measured again. Returns its place in the log."""
    for entry in range(changes.counts.stations):
        if changes.stations[entry] == station:
            return entry
    entry = changes.counts.stations
    changes.stations[entry], changes.loads[entry] = station, draft.figures[station].load
    changes.counts.stations += 1
    return entry

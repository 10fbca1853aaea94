"""How the pair beam grows a load, one task at a time, and holds it to the rules.

A `row` is the partial line that is being extended. The tasks of the growing load count as done in it.
"""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.arrays import Lists, entries
from mmulb.runtime.compiled import inline, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.packed_line import (
    BACK,
    BACK_ONLY,
    FRONT,
    FRONT_ONLY,
    NO_BUNDLE,
    PackedLine,
    first_of_bundle,
    has_side,
    is_filler,
    on_other_side,
    placement_of,
    task_of,
)
from mmulb.search.kernels.pair_pool import LOAD_BASE, MOST_IN_LOAD, Pool, flip_bit, has_bit
from mmulb.search.kernels.station_rules import StationCheck, count_faults, keeps_all_rules

NO_TASK = -1
# How many tasks are tried as the second of a load, and as each later one.
_SECOND_TRIES, _LATER_TRIES = 6, 2


class PairState(Record):
    """The settings of one run of the pair beam, and how far it has got."""

    first_station: int
    sides: int
    width: int  # how many partial lines each layer keeps
    first_tries: int  # how many tasks are tried as the first of a load
    work: int
    layer: int
    parent: int  # its place among the parents
    parents: int
    candidates: int  # for the next layer
    available: int  # how many tasks the parent could begin a load with
    is_whole: bool  # every task is assigned


class PairLoad(Record):
    """The tasks chosen so far for the station that is being filled.

    The next task may be one of `listed[:shorter]`, or of `released[first:last]`.
    """

    task: int  # the one that was added last
    room: int
    value: float
    key: int
    load: int  # its tasks, as the digits of one number
    shorter: int
    first: int
    last: int
    tries: int  # how many more tasks may be tried as the next
    lacks_mate: bool  # it has only a part of some bundle
    mate: int  # a task of that bundle which must come next, or NO_TASK if none is available yet


class PairBeam(NamedTuple):
    """All that one run of the pair beam works with, beside the line and the pool."""

    state: PairState
    value: np.ndarray  # of assigning each task
    is_open: np.ndarray  # the tasks to assign
    keys: np.ndarray  # a random number for each task, for hashing sets
    dominance: Lists
    check: StationCheck
    by_time: np.ndarray  # the tasks, shortest first
    rank: np.ndarray  # each task's place among those
    loads: Any  # a PairLoad for each depth
    listed: np.ndarray  # the parent's available tasks, shortest first
    best_value: np.ndarray  # among the first so many of those
    released: np.ndarray  # the tasks that the growing load has made available


def new_beam(
    line: PackedLine,
    state: PairState,
    value: np.ndarray,
    is_open: np.ndarray,
    keys: np.ndarray,
    dominance: Lists,
    check: StationCheck,
) -> PairBeam:
    count, by_time = len(line.time), np.argsort(line.time, kind="stable")
    return PairBeam(
        state=state,
        value=value,
        is_open=is_open,
        keys=keys,
        dominance=dominance,
        check=check,
        by_time=by_time,
        rank=np.argsort(by_time),
        loads=PairLoad.table(MOST_IN_LOAD + 1),
        listed=np.empty(count, np.int64),
        best_value=np.zeros(count + 1),
        released=np.empty(2 * MOST_IN_LOAD * count + 1, np.int64),
    )


@inline
def is_ready(line: PackedLine, pool: Pool, row: int, placement: int) -> bool:
    """Whether all the tasks that this placement waits for are done."""
    all_done = True
    for link in entries(line.links, on_other_side(placement)):
        if not has_bit(pool.done, row, line.linked[link]):
            all_done = False
            break
    return all_done


@inline
def links_onward(line: PackedLine, sides: int, task: int) -> range:
    """The links to the placements that wait for the task, on the sides in use."""
    first = placement_of(task, BACK if sides == BACK_ONLY else FRONT)
    last = placement_of(task, FRONT if sides == FRONT_ONLY else BACK)
    return range(line.links.start[first], line.links.start[last + 1])


@inline
def is_released(line: PackedLine, beam: PairBeam, pool: Pool, row: int, placement: int) -> bool:
    """Whether the placement has become possible, for a task that was not available."""
    task = task_of(placement)
    return (
        is_ready(line, pool, row, placement)
        and beam.is_open[task]
        and not (has_bit(pool.done, row, task) or has_bit(pool.free, row, beam.rank[task]))
    )


@inline
def add_task(line: PackedLine, beam: PairBeam, pool: Pool, row: int, depth: int, task: int) -> bool:
    """Make the task the last of the load at this depth, and say whether that can grow further."""
    above, load = beam.loads[depth - 1], beam.loads[depth]
    room, last = above.room - line.time[task], above.last
    flip_bit(pool.done, row, task)
    for index in range(above.first, above.last):
        beam.released[last] = beam.released[index]
        last += 1 if line.time[beam.released[index]] <= room else 0
    for link in links_onward(line, beam.state.sides, task):
        placement = line.links.items[link]
        if line.time[task_of(placement)] <= room and is_released(line, beam, pool, row, placement):
            beam.released[last] = task_of(placement)
            last += 1
    load.task, load.room, load.first, load.last = task, room, above.last, last
    load.value, load.key = above.value + beam.value[task], above.key ^ beam.keys[task]
    load.load = above.load * LOAD_BASE + task + 1
    load.shorter = count_fitting(line, beam, above.shorter, room)
    load.tries, load.lacks_mate, load.mate = _SECOND_TRIES if depth == 1 else _LATER_TRIES, False, NO_TASK
    if depth == MOST_IN_LOAD:
        load.tries = 0
    if line.limits.has_load_rules and (above.lacks_mate or line.rules.bundle_of[task] != NO_BUNDLE):
        _find_mate(line, beam, pool, row, depth)
    return load.tries > 0 and (load.shorter > 0 or last > above.last)


@inline
def count_fitting(line: PackedLine, beam: PairBeam, count: int, room: int) -> int:
    """How many of the first `count` listed tasks fit into the room, by bisection."""
    if count == 0 or line.time[beam.listed[0]] > room:
        return 0
    low = 0
    while count > 1:
        half = count >> 1
        low += half if line.time[beam.listed[low + half]] <= room else 0
        count -= half
    return low + 1


@inline
def _find_mate(line: PackedLine, beam: PairBeam, pool: Pool, row: int, depth: int) -> None:
    """Note whether the load lacks a task of a bundle, and which such task it can take at once."""
    load = beam.loads[depth]
    for level in range(1, depth + 1):
        bundle = line.rules.bundle_of[beam.loads[level].task]
        if bundle == NO_BUNDLE:
            continue
        for entry in entries(line.rules.bundles, bundle):
            mate = line.rules.bundles.items[entry]
            if has_bit(pool.done, row, mate):
                continue
            load.lacks_mate = True
            if line.time[mate] > load.room:
                load.tries = 0
            for side in range(2):
                if has_side(beam.state.sides, side) and is_ready(line, pool, row, placement_of(mate, side)):
                    load.mate = mate


@step
def may_join(line: PackedLine, beam: PairBeam, depth: int, task: int) -> bool:
    """Whether the rules let the load at this depth take the task too."""
    for level in range(depth):
        beam.check.tasks[level] = beam.loads[level + 1].task
    beam.check.tasks[depth] = task
    station = beam.state.first_station + beam.state.layer
    return count_faults(line, beam.check, beam.check.tasks, depth + 1, station) == 0


@inline
def has_only_fillers(line: PackedLine, beam: PairBeam, depth: int) -> bool:
    """Whether the load at this depth has no task that a rule could forbid. Most loads have none."""
    only_fillers = True
    for level in range(1, depth + 1):
        only_fillers &= is_filler(line, beam.loads[level].task)
    return only_fillers


@inline
def can_take_filler(line: PackedLine, beam: PairBeam, load: PairLoad) -> bool:
    """Whether the load can surely grow: by a task that it has released, or by the closest fit."""
    can_take = load.shorter > 0 and is_filler(line, beam.listed[load.shorter - 1])
    for index in range(load.first, load.last):
        can_take |= is_filler(line, beam.released[index])
    return can_take


@step
def keeps_rules(line: PackedLine, beam: PairBeam, pool: Pool, row: int, depth: int) -> bool:
    """Whether the station may have just the load at this depth."""
    station, check = beam.state.first_station + beam.state.layer, beam.check
    for bundle in range(len(line.rules.last_station)):
        is_due = line.rules.last_station[bundle] <= station
        if is_due and not has_bit(pool.done, row, first_of_bundle(line, bundle)):
            return False
    feeds = follows = False
    for slot in range(depth):
        task = check.tasks[slot] = beam.loads[slot + 1].task
        if line.limits.sides_matter:
            check.on_back[task] = not is_ready(line, pool, row, placement_of(task, FRONT))
            follows = follows or check.on_back[task]
            feeds = feeds or not is_ready(line, pool, row, placement_of(task, BACK))
    if not feeds:
        for slot in range(depth):
            check.on_back[check.tasks[slot]] = False  # they all fit on one leg
    return keeps_all_rules(line, check, depth, station, feeds and follows)

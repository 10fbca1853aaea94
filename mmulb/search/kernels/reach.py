"""For the group beam: the free tasks that the next station could take, each as a bit of one number.

The other free tasks fall into connected *parts* that no load can alter, so what a load leaves behind can be
judged from the bits alone.
"""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.arrays import NO_EQUIPMENT, entries
from mmulb.runtime.compiled import inline, lowest_bit, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.packed_line import (
    BACK,
    FRONT,
    NO_BUNDLE,
    PackedLine,
    first_of_bundle,
    has_side,
    neighbours,
    on_other_side,
    placement_of,
    side_of,
    task_of,
    without_first,
)
from mmulb.search.kernels.unassigned import DONE, FREE, Unassigned, stations_for, visit_part

MOST_REACHED = 61
# Two more bits stand for any free task out of reach, and for any task that is kept for a later station.
_BEYOND, KEPT_BIT = 1 << MOST_REACHED, 2 << MOST_REACHED


class ReachedTask(Record):
    """A task that the next station could take. Its sets of other tasks are bits."""

    task: int
    time: int
    before: int  # its predecessors
    after: int  # its successors
    joined: int  # its neighbours, and the tasks that share a part with it
    clashes: int  # the tasks from which it must be kept apart
    links: int  # how many it has to free tasks
    same_kind: int  # the tasks that need the same equipment
    kind_left: int  # how many free tasks do
    kind: int  # a bit for its kind of equipment. Two kinds may share one, so this can only rule loads out


class Part(Record):
    """Connected free tasks that are all out of the next station's reach."""

    touched: int  # the tasks in reach that it is linked to
    time: int


class ReachTotals(Record):
    """The station that is being filled, and what is in its reach."""

    station: int
    sides: int
    limit: int  # of a load
    usual: int  # the load by which the stations for a set of tasks are counted
    reached: int
    available: int  # the tasks that need no other
    due: int  # the tasks that no later station is allowed to take
    kinds_beyond: int  # the kinds of equipment that the free tasks out of reach need, as bits
    parts: int
    untouched_time: int  # of the parts that are linked to no task in reach
    untouched_groups: int
    steps: int  # a measure of time, for this partial line


class Reach(NamedTuple):
    """The tasks in reach of the next station, and the parts into which all other free tasks fall."""

    totals: ReachTotals
    tasks: Any
    parts: Any
    movable: np.ndarray  # for each side
    needs: np.ndarray  # for each placement of a bit: the task, and all that must be in the load with it
    named: np.ndarray  # for each 'apart' rule, its tasks in reach; 0 between surveys
    kind_left: np.ndarray  # for each kind's bit, how many free tasks need it
    of_kind: np.ndarray  # and which of those are in reach


def new_reach(line: PackedLine) -> Reach:
    return Reach(
        totals=ReachTotals.new(),
        tasks=ReachedTask.table(MOST_REACHED),
        parts=Part.table(len(line.time)),
        movable=np.zeros(2, np.int64),
        needs=np.zeros(2 * MOST_REACHED, np.int64),
        named=np.zeros(line.rules.apart.items.max(initial=0) + 1, np.int64),
        kind_left=np.zeros(MOST_REACHED, np.int64),
        of_kind=np.zeros(MOST_REACHED, np.int64),
    )


@step
def survey(line: PackedLine, rest: Unassigned, reach: Reach) -> None:
    """Find the tasks in reach. If there are too many, take those that follow from the first available."""
    totals = reach.totals
    for place in range(totals.reached):
        rest.bit[reach.tasks[place].task] = 0
    totals.reached = totals.available = reach.movable[FRONT] = reach.movable[BACK] = 0
    for index in range(rest.left.searched):
        task = rest.order[index]
        for side in range(2):
            if rest.waiting[placement_of(task, side)] == 0 and has_side(totals.sides, side):
                new = _make_movable(line, rest, reach, placement_of(task, side))
                totals.available |= new
                while new:
                    placement, new = placement_of(reach.tasks[lowest_bit(new)].task, side), without_first(new)
                    for link in entries(line.links, placement):
                        new |= _make_movable(line, rest, reach, line.links.items[link])
    _link(line, rest, reach)
    _find_parts(line, rest, reach)
    totals.due = 0
    if line.limits.has_load_rules:
        _note_rules(line, rest, reach)
    if line.limits.most_kinds:
        _note_kinds(line, rest, reach)
    totals.steps += 30 + rest.left.searched + 3 * (rest.left.tasks + totals.reached)


@inline
def _make_movable(line: PackedLine, rest: Unassigned, reach: Reach, placement: int) -> int:
    """The task's bit, if it has just become movable to that side."""
    totals, task, side, needs = reach.totals, task_of(placement), side_of(placement), 0
    if rest.status[task] != FREE or rest.bit[task] & reach.movable[side]:
        return 0
    bundle = line.rules.bundle_of[task]
    if bundle != NO_BUNDLE and line.rules.distance[bundle, totals.station]:
        return 0
    for link in entries(line.links, on_other_side(placement)):
        other = line.linked[link]
        if rest.bit[other] & reach.movable[side]:
            needs |= reach.needs[placement_of(lowest_bit(rest.bit[other]), side)]
        elif rest.status[other] != DONE:
            return 0
    if time_of(reach, needs) + line.time[task] > totals.limit:
        return 0
    if not rest.bit[task]:
        if totals.reached == MOST_REACHED:
            return 0
        reached = reach.tasks[totals.reached]
        reached.task, reached.time, rest.bit[task] = task, line.time[task], 1 << totals.reached
        totals.reached += 1
    bit = int(rest.bit[task])
    reach.needs[placement_of(lowest_bit(bit), side)] = needs | bit
    reach.movable[side] |= bit
    return bit


@inline
def _link(line: PackedLine, rest: Unassigned, reach: Reach) -> None:
    rest.left.visit += 1
    for place in range(reach.totals.reached):
        reached, before, after = reach.tasks[place], 0, 0
        rest.visited[reached.task], reached.links = rest.left.visit, 0
        for link in neighbours(line, reached.task):
            other = line.linked[link]
            if rest.status[other] != DONE:
                reached.links += int(rest.status[other] == FREE)
                unreached = _BEYOND if rest.status[other] == FREE else KEPT_BIT
                bit = rest.bit[other] if rest.bit[other] else unreached
                before, after = (before | bit, after) if other < reached.task else (before, after | bit)
        reached.before, reached.after, reached.joined = before, after, before | after
        reached.clashes = reached.kind = 0


@inline
def _note_rules(line: PackedLine, rest: Unassigned, reach: Reach) -> None:
    """As much of the rules as bits can hold, so that few groups are listed which no load may have."""
    rules, totals = line.rules, reach.totals
    for bundle in range(len(rules.last_station)):
        task = first_of_bundle(line, bundle)
        if rules.last_station[bundle] <= totals.station and rest.status[task] == FREE:
            totals.due |= rest.bit[task] if rest.bit[task] else _BEYOND
    for place in range(totals.reached):
        for entry in entries(rules.apart, reach.tasks[place].task):
            reach.named[rules.apart.items[entry]] |= 1 << place
    for place in range(totals.reached):
        reached = reach.tasks[place]
        for entry in entries(rules.apart, reached.task):
            reached.clashes |= reach.named[rules.apart.items[entry]] & ~(1 << place)
    for place in range(totals.reached):
        for entry in entries(rules.apart, reach.tasks[place].task):
            reach.named[rules.apart.items[entry]] = 0
    totals.steps += totals.reached


@inline
def _note_kinds(line: PackedLine, rest: Unassigned, reach: Reach) -> None:
    totals, kinds = reach.totals, 0
    totals.kinds_beyond = 0
    for index in range(rest.left.searched):
        task = rest.order[index]
        if rest.status[task] != FREE or line.rules.equipment[task] == NO_EQUIPMENT:
            continue
        kind = int(line.rules.equipment[task]) % MOST_REACHED
        if not kinds >> kind & 1:
            kinds, reach.kind_left[kind], reach.of_kind[kind] = kinds | 1 << kind, 0, 0
        reach.kind_left[kind] += 1
        reach.of_kind[kind] |= rest.bit[task]
        if not rest.bit[task]:
            totals.kinds_beyond |= 1 << kind
    while kinds:
        kind, kinds = lowest_bit(kinds), without_first(kinds)
        members = int(reach.of_kind[kind])
        while members:
            reached, members = reach.tasks[lowest_bit(members)], without_first(members)
            reached.kind, reached.same_kind = 1 << kind, reach.of_kind[kind]
            reached.kind_left = reach.kind_left[kind]
    totals.steps += rest.left.searched // 2


@inline
def has_at_most(bits: int, most: int) -> bool:
    while bits and most:
        bits, most = without_first(bits), most - 1
    return bits == 0


@inline
def kinds_after(reach: Reach, load: int) -> int:
    """The kinds of equipment that the tasks left by a load need, as bits."""
    kinds = reach.totals.kinds_beyond
    for place in range(reach.totals.reached):
        if not load >> place & 1:
            kinds |= reach.tasks[place].kind
    return kinds


@inline
def _find_parts(line: PackedLine, rest: Unassigned, reach: Reach) -> None:
    totals = reach.totals
    totals.parts = totals.untouched_time = totals.untouched_groups = 0
    for index in range(rest.left.searched):
        seed = rest.order[index]
        if rest.status[seed] != FREE or rest.visited[seed] == rest.left.visit:
            continue
        time, touched = visit_part(line, rest, seed)
        if not touched:
            totals.untouched_time += time
            totals.untouched_groups += stations_for(time, totals.usual)
            continue
        part = reach.parts[totals.parts]
        part.time, part.touched, totals.parts = time, touched, totals.parts + 1
        while touched:
            reach.tasks[lowest_bit(touched)].joined |= part.touched
            touched = without_first(touched)


@inline
def time_of(reach: Reach, members: int) -> int:
    time = 0
    while members:
        time += reach.tasks[lowest_bit(members)].time
        members = without_first(members)
    return time


@step
def groups_after(reach: Reach, load: int, time_left: int) -> int:
    """The fewest groups that the tasks left by a load can form, if no station takes more than is usual."""
    totals, left = reach.totals, ((1 << reach.totals.reached) - 1) & ~load
    groups, time_left = totals.untouched_groups, time_left - totals.untouched_time
    totals.steps += 15 + totals.parts
    for index in range(totals.parts):
        if not reach.parts[index].touched & left:
            groups += stations_for(reach.parts[index].time, totals.usual)
            time_left -= reach.parts[index].time
    while left:
        found = new = left & -left
        while new and found != left:
            more = reach.tasks[lowest_bit(new)].joined & left & ~found
            found, new = found | more, without_first(new) | more
        left ^= found
        time = time_left
        if left:
            time = time_of(reach, found)
            for index in range(totals.parts):
                time += reach.parts[index].time if reach.parts[index].touched & found else 0
        groups, time_left = groups + stations_for(time, totals.usual), time_left - time
    return groups

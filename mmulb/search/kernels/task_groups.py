"""The task groups that the next station could take: connected tasks in reach that need no other task.

A group grows by a neighbour and all that the neighbour needs, so no step is spent on a disconnected set.
"""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, lowest_bit, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.packed_line import (
    BACK,
    FRONT,
    PackedLine,
    placement_of,
    side_of,
    task_of,
    without_first,
)
from mmulb.search.kernels.reach import KEPT_BIT, MOST_REACHED, Reach, has_at_most, time_of
from mmulb.search.kernels.task_values import TaskValues, value_of

MOST_GROUPS = 6_000
NO_GROUP = UNKNOWN = -1
_LENGTHS = 32  # classes of tasks by their time


class Group(Record):
    """A task group that the next station could take, or the union of two. Its sets of tasks are bits."""

    members: int
    before: int  # the predecessors of its members
    after: int  # their successors
    clashes: int  # the tasks from which they must be kept apart
    kinds: int  # their kinds of equipment, as bits
    count: int  # of groups, which is 2 for a union
    time: int
    value: float
    ahead: int  # the groups that the tasks left by it must form, or UNKNOWN
    next: int  # in its bucket


class Branch(Record):
    """One depth of the search that lists the groups."""

    group: int
    near: int  # the tasks that it is linked to, without most of those that are too long for it
    until: int  # the count of groups at which to give up its other options


class Groups(NamedTuple):
    """Working memory for listing the task groups of one station, and for finding them by their time."""

    table: Any  # the empty set, the groups, and room for a union
    branches: Any
    barred: np.ndarray  # for each placement of a depth: the tasks that were tried on that side
    buckets: np.ndarray  # each holds the groups of a range of times
    short: np.ndarray  # for each class of times, the tasks in it or in a shorter one


def new_groups() -> Groups:
    return Groups(
        table=Group.table(MOST_GROUPS + 2),
        branches=Branch.table(MOST_REACHED + 1),
        barred=np.zeros(2 * MOST_REACHED + 2, np.int64),
        buckets=np.zeros(MOST_GROUPS + 1, np.int32),
        short=np.zeros(_LENGTHS + 1, np.int64),
    )


@step
def list_groups(
    line: PackedLine, reach: Reach, groups: Groups, values: TaskValues, most: int, share: float
) -> int:
    """List up to `most`, depth first: an option gets `share` of those left. Returns the end of the list."""
    empty, root, depth, end = groups.table[0], groups.branches[0], 0, 1
    empty.members = empty.before = empty.after = empty.count = empty.time = root.group = 0
    empty.clashes = empty.kinds = 0
    empty.value, root.until, groups.barred[FRONT], groups.barred[BACK] = 0.0, most, 0, 0
    root.near, scale = reach.totals.available, _sort_by_length(reach, groups)
    while depth >= 0 and end <= most:
        branch = groups.branches[depth]
        group = groups.table[branch.group]
        placement = _first_option(reach, groups, depth, branch.near)
        if placement < 0 or (end >= branch.until and end > branch.group + 1):
            depth -= 1
            continue
        added, bit = reach.needs[placement] & ~group.members, 1 << task_of(placement)
        is_new = not added & groups.barred[placement_of(depth, side_of(placement))]
        grows = is_new and _extend(line, reach, group, added, values, groups.table[end])
        if grows:
            deeper, larger = groups.branches[depth + 1], groups.table[end]
            fitting = groups.short[int((reach.totals.limit - larger.time) * scale)]
            deeper.near = (larger.before | larger.after) & ~larger.members & fitting
            deeper.group, deeper.until, end = end, end + int((branch.until - end) * share), end + 1
            for side in range(2):
                groups.barred[placement_of(depth + 1, side)] = groups.barred[placement_of(depth, side)]
        groups.barred[placement_of(depth, side_of(placement))] |= bit
        groups.barred[placement_of(depth, 1 - side_of(placement))] |= bit if added == bit else 0
        if grows:
            depth += 1
    reach.totals.steps += 5 * end
    return end


@inline
def _sort_by_length(reach: Reach, groups: Groups) -> float:
    """Fill `groups.short`. The class of a time is that time multiplied by the number returned."""
    scale = _LENGTHS / (reach.totals.limit + 1)
    for length in range(_LENGTHS + 1):
        groups.short[length] = 0
    for place in range(reach.totals.reached):
        groups.short[int(reach.tasks[place].time * scale)] |= 1 << place
    for length in range(_LENGTHS):
        groups.short[length + 1] |= groups.short[length]
    return scale


@inline
def _first_option(reach: Reach, groups: Groups, depth: int, near: int) -> int:
    """The next placement to try, with a task's bit number for the task, or -1."""
    for side in range(2):
        options = near & reach.movable[side] & ~groups.barred[placement_of(depth, side)]
        if options:
            return placement_of(lowest_bit(options), side)
    return -1


@inline
def _extend(
    line: PackedLine, reach: Reach, group: Group, added: int, values: TaskValues, larger: Group
) -> bool:
    """Make `larger` from the group and the `added` tasks. False if it is too heavy or breaks a rule."""
    time = group.time + time_of(reach, added)
    if time > reach.totals.limit:
        return False
    members, before, after = group.members, group.before, group.after
    value, clashes, kinds = group.value, group.clashes, group.kinds
    while added:
        place, added = lowest_bit(added), without_first(added)
        reached = reach.tasks[place]
        value, members = value + value_of(values, reached, members), members | 1 << place
        before, after = before | reached.before, after | reached.after
        clashes, kinds = clashes | reached.clashes, kinds | reached.kind
    larger.members, larger.before, larger.after = members, before, after
    larger.count, larger.time, larger.value, larger.ahead = 1, time, value, UNKNOWN
    larger.clashes, larger.kinds = clashes, kinds
    return not clashes & members and has_at_most(kinds, line.limits.most_kinds)


@inline
def is_whole(group: Group) -> bool:
    """Whether no free task is linked to it, so that it will be a group of its own at any station."""
    return not (group.before | group.after) & ~group.members & ~KEPT_BIT


@inline
def can_pair(line: PackedLine, first: Group, second: Group) -> bool:
    """Whether they are separate groups, and one station may have both."""
    if (first.members | first.before | first.after | first.clashes) & second.members:
        return False
    return has_at_most(first.kinds | second.kinds, line.limits.most_kinds)


@inline
def unite(first: Group, second: Group, both: Group) -> None:
    both.members, both.before = first.members | second.members, first.before | second.before
    both.after, both.count, both.ahead = first.after | second.after, first.count + second.count, UNKNOWN
    both.clashes, both.kinds = first.clashes | second.clashes, first.kinds | second.kinds
    both.time, both.value = first.time + second.time, first.value + second.value


@inline
def sort_into_buckets(groups: Groups, end: int, longest: int) -> float:
    """Sort the groups roughly by time. A group's bucket is its time multiplied by the number returned."""
    scale = (end - 1) / (longest + 1)
    for bucket in range(end):
        groups.buckets[bucket] = NO_GROUP
    for index in range(1, end):
        bucket = int(groups.table[index].time * scale)
        groups.table[index].next, groups.buckets[bucket] = groups.buckets[bucket], index
    return scale

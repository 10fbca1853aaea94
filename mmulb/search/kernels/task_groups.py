"""The task groups that the next station could take: connected sets of the frontier that need no other task.

A group grows by a neighbour and all that the neighbour needs, so no step is spent on a set in pieces.
"""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, lowest_bit, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.frontier import KEPT_BIT, MOST_REACHED, Frontier
from mmulb.search.kernels.packed_line import BACK, FRONT, move_of, side_of, task_of
from mmulb.search.kernels.pieces import without_first

MOST_GROUPS = 6_000
NO_GROUP = UNKNOWN = -1


class Group(Record):
    members: int
    before: int  # the predecessors of its members
    after: int
    count: int  # of groups, which is 2 for a union
    time: int
    value: float
    ahead: int  # the groups that the tasks left by it must form, or UNKNOWN
    next: int  # on its shelf


class Branch(Record):
    group: int
    until: int  # the count of groups at which to give up its other options


class Groups(NamedTuple):
    table: Any  # the empty set, the groups, and room for a union
    branches: Any
    barred: np.ndarray  # for each move of a depth: the tasks that were tried on that side
    shelves: np.ndarray  # each holds the groups of a range of times


def new_groups() -> Groups:
    return Groups(
        table=Group.table(MOST_GROUPS + 2),
        branches=Branch.table(MOST_REACHED + 1),
        barred=np.zeros(2 * MOST_REACHED + 2, np.int64),
        shelves=np.zeros(MOST_GROUPS + 1, np.int32),
    )


@step
def list_groups(frontier: Frontier, groups: Groups, value: np.ndarray, most: int, share: float) -> int:
    """List up to `most`, depth first: an option gets `share` of those left. Returns the end of the list."""
    empty, root, depth, end = groups.table[0], groups.branches[0], 0, 1
    empty.members = empty.before = empty.after = empty.count = empty.time = root.group = 0
    empty.value, root.until, groups.barred[FRONT], groups.barred[BACK] = 0.0, most, 0, 0
    while depth >= 0 and end <= most:
        branch = groups.branches[depth]
        group = groups.table[branch.group]
        near = (group.before | group.after) & ~group.members if depth else frontier.scope.available
        move = _first_option(frontier, groups, depth, near)
        if move < 0 or (end >= branch.until and end > branch.group + 1):
            depth -= 1
            continue
        added, bit = frontier.needs[move] & ~group.members, 1 << task_of(move)
        is_new = not added & groups.barred[move_of(depth, side_of(move))]
        grows = is_new and _extend(frontier, group, added, value, groups.table[end])
        if grows:
            deeper = groups.branches[depth + 1]
            deeper.group, deeper.until, end = end, end + int((branch.until - end) * share), end + 1
            for side in range(2):
                groups.barred[move_of(depth + 1, side)] = groups.barred[move_of(depth, side)]
        groups.barred[move_of(depth, side_of(move))] |= bit
        groups.barred[move_of(depth, 1 - side_of(move))] |= bit if added == bit else 0
        depth += grows
    frontier.scope.steps += 6 * end
    return end


@inline
def _first_option(frontier: Frontier, groups: Groups, depth: int, near: int) -> int:
    """The move of a bit, or -1."""
    for side in range(2):
        options = near & frontier.movable[side] & ~groups.barred[move_of(depth, side)]
        if options:
            return move_of(lowest_bit(options), side)
    return -1


@inline
def _extend(frontier: Frontier, group: Group, added: int, value: np.ndarray, larger: Group) -> bool:
    """False if the larger group is too heavy."""
    members, before, after = group.members | added, group.before, group.after
    time, worth = group.time, group.value
    while added:
        reached, added = frontier.tasks[lowest_bit(added)], without_first(added)
        time, worth = time + reached.time, worth + value[reached.task]
        before, after = before | reached.before, after | reached.after
    larger.members, larger.before, larger.after = members, before, after
    larger.count, larger.time, larger.value, larger.ahead = 1, time, worth, UNKNOWN
    return time <= frontier.scope.limit


@inline
def is_whole(group: Group) -> bool:
    """Whether no free task is linked to it, so that it will be a group of its own at any station."""
    return not (group.before | group.after) & ~group.members & ~KEPT_BIT


@inline
def are_apart(first: Group, second: Group) -> bool:
    return not (first.members | first.before | first.after) & second.members


@inline
def unite(first: Group, second: Group, both: Group) -> None:
    both.members, both.before = first.members | second.members, first.before | second.before
    both.after, both.count, both.ahead = first.after | second.after, first.count + second.count, UNKNOWN
    both.time, both.value = first.time + second.time, first.value + second.value


@inline
def shelve(groups: Groups, end: int, longest: int) -> float:
    """Sort the groups roughly by time. A time times the number returned is its shelf."""
    scale = (end - 1) / (longest + 1)
    for shelf in range(end):
        groups.shelves[shelf] = NO_GROUP
    for index in range(1, end):
        shelf = int(groups.table[index].time * scale)
        groups.table[index].next, groups.shelves[shelf] = groups.shelves[shelf], index
    return scale

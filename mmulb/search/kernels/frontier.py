"""The free tasks that the next station could reach, each as a bit of one whole number.

The other free tasks fall into connected *parts* that no load can alter, so what a load leaves behind can be
judged from the bits alone.
"""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.arrays import entries
from mmulb.runtime.compiled import inline, lowest_bit, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.packed_line import (
    BACK,
    FRONT,
    PackedLine,
    has_side,
    move_of,
    neighbours,
    on_other_side,
    side_of,
    task_of,
)
from mmulb.search.kernels.pieces import without_first
from mmulb.search.kernels.remainder import DONE, FREE, Remainder, stations_for, visit_part

MOST_REACHED = 61
# Two more bits stand for any free task out of reach, and for any task that is kept for a later station.
_BEYOND, KEPT_BIT = 1 << MOST_REACHED, 2 << MOST_REACHED


class Reached(Record):
    task: int
    time: int
    before: int
    after: int
    joined: int  # its neighbours, and the tasks that share a part with it


class Part(Record):
    touched: int
    time: int


class Scope(Record):
    sides: int
    limit: int  # of a load
    usual: int  # the load by which the stations for a set of tasks are counted
    reached: int
    available: int  # the tasks that need no other
    parts: int
    untouched_time: int  # of the parts that are linked to no task in reach
    untouched_groups: int
    steps: int  # a measure of time, for this partial line


class Frontier(NamedTuple):
    scope: Scope
    tasks: Any
    parts: Any
    movable: np.ndarray  # for each side
    needs: np.ndarray  # for each move of a bit: the task, and all that must be in the load with it


def new_frontier(count: int) -> Frontier:
    return Frontier(
        scope=Scope.new(),
        tasks=Reached.table(MOST_REACHED),
        parts=Part.table(count),
        movable=np.zeros(2, np.int64),
        needs=np.zeros(2 * MOST_REACHED, np.int64),
    )


@step
def survey(line: PackedLine, rest: Remainder, frontier: Frontier) -> None:
    """Where there are too many tasks, those that follow from the first available ones are taken."""
    scope = frontier.scope
    for place in range(scope.reached):
        rest.bit[frontier.tasks[place].task] = 0
    scope.reached = scope.available = frontier.movable[FRONT] = frontier.movable[BACK] = 0
    for index in range(rest.left.searched):
        task = rest.order[index]
        for side in range(2):
            if rest.waiting[move_of(task, side)] == 0 and has_side(scope.sides, side):
                new = _reach(line, rest, frontier, move_of(task, side))
                scope.available |= new
                while new:
                    move, new = move_of(frontier.tasks[lowest_bit(new)].task, side), without_first(new)
                    for link in entries(line.links, move):
                        new |= _reach(line, rest, frontier, line.links.items[link])
    _link(line, rest, frontier)
    _find_parts(line, rest, frontier)
    scope.steps += 30 + rest.left.searched + 3 * (rest.left.tasks + scope.reached)


@inline
def _reach(line: PackedLine, rest: Remainder, frontier: Frontier, move: int) -> int:
    """The task's bit, if it has just become movable to that side."""
    scope, task, side, needs = frontier.scope, task_of(move), side_of(move), 0
    if rest.status[task] != FREE or rest.bit[task] & frontier.movable[side]:
        return 0
    for link in entries(line.links, on_other_side(move)):
        other = line.linked[link]
        if rest.bit[other] & frontier.movable[side]:
            needs |= frontier.needs[move_of(lowest_bit(rest.bit[other]), side)]
        elif rest.status[other] != DONE:
            return 0
    if _time_of(frontier, needs) + line.time[task] > scope.limit:
        return 0
    if not rest.bit[task]:
        if scope.reached == MOST_REACHED:
            return 0
        reached = frontier.tasks[scope.reached]
        reached.task, reached.time, rest.bit[task] = task, line.time[task], 1 << scope.reached
        scope.reached += 1
    bit = int(rest.bit[task])
    frontier.needs[move_of(lowest_bit(bit), side)] = needs | bit
    frontier.movable[side] |= bit
    return bit


@inline
def _link(line: PackedLine, rest: Remainder, frontier: Frontier) -> None:
    rest.left.visit += 1
    for place in range(frontier.scope.reached):
        reached, before, after = frontier.tasks[place], 0, 0
        rest.visited[reached.task] = rest.left.visit
        for link in neighbours(line, reached.task):
            other = line.linked[link]
            if rest.status[other] != DONE:
                unreached = _BEYOND if rest.status[other] == FREE else KEPT_BIT
                bit = rest.bit[other] if rest.bit[other] else unreached
                before, after = (before | bit, after) if other < reached.task else (before, after | bit)
        reached.before, reached.after, reached.joined = before, after, before | after


@inline
def _find_parts(line: PackedLine, rest: Remainder, frontier: Frontier) -> None:
    scope = frontier.scope
    scope.parts = scope.untouched_time = scope.untouched_groups = 0
    for index in range(rest.left.searched):
        seed = rest.order[index]
        if rest.status[seed] != FREE or rest.visited[seed] == rest.left.visit:
            continue
        time, touched = visit_part(line, rest, seed)
        if not touched:
            scope.untouched_time += time
            scope.untouched_groups += stations_for(time, scope.usual)
            continue
        part = frontier.parts[scope.parts]
        part.time, part.touched, scope.parts = time, touched, scope.parts + 1
        while touched:
            frontier.tasks[lowest_bit(touched)].joined |= part.touched
            touched = without_first(touched)


@inline
def _time_of(frontier: Frontier, members: int) -> int:
    time = 0
    while members:
        time += frontier.tasks[lowest_bit(members)].time
        members = without_first(members)
    return time


@step
def groups_after(frontier: Frontier, load: int, time_left: int) -> int:
    """The fewest groups that the tasks left by a load can form, if no station takes more than is usual."""
    scope, left = frontier.scope, ((1 << frontier.scope.reached) - 1) & ~load
    groups, time_left = scope.untouched_groups, time_left - scope.untouched_time
    scope.steps += 15 + scope.parts
    for index in range(scope.parts):
        if not frontier.parts[index].touched & left:
            groups += stations_for(frontier.parts[index].time, scope.usual)
            time_left -= frontier.parts[index].time
    while left:
        found = new = left & -left
        while new and found != left:
            more = frontier.tasks[lowest_bit(new)].joined & left & ~found
            found, new = found | more, without_first(new) | more
        left ^= found
        time = time_left
        if left:
            time = _time_of(frontier, found)
            for index in range(scope.parts):
                time += frontier.parts[index].time if frontier.parts[index].touched & found else 0
        groups, time_left = groups + stations_for(time, scope.usual), time_left - time
    return groups

"""The tasks that a partial line has not assigned yet, and what they still need."""

from typing import NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.packed_line import PackedLine, neighbours, on_other_side

# What a task is to a search. KEPT tasks stay at a later station, outside the window that is searched.
FREE, IN_LOAD, DONE, KEPT = 0, 1, 2, 3
WEIGHINGS = 3


class UnassignedTotals(Record):
    """The time and the number of the tasks that are not assigned yet."""

    time: int
    tasks: int
    key: int  # a hash of the set
    searched: int  # how many tasks were free at the start
    visit: int  # counts the searches for connected parts, so that `visited` needs no clearing


class Unassigned(NamedTuple):
    """The tasks that one partial line has still to assign, and which of them are available."""

    left: UnassignedTotals
    status: np.ndarray
    waiting: np.ndarray  # for each placement, how many tasks must be assigned first
    assigned: np.ndarray  # a bit for each task that this search has assigned
    order: np.ndarray  # the searched tasks, with the first to try last
    keys: np.ndarray  # a random number for each task, for hashing sets
    weights: np.ndarray  # [task, weighing], with a row of limits and then a row of totals left at the end
    visited: np.ndarray
    stack: np.ndarray
    bit: np.ndarray  # of each task that the group beam has in reach, and otherwise 0


def new_unassigned(count: int) -> Unassigned:
    return Unassigned(
        left=UnassignedTotals.new(),
        status=np.zeros(count, np.int8),
        waiting=np.zeros(2 * count, np.int32),
        assigned=np.zeros(count // 8 + 1, np.uint8),
        order=np.zeros(count, np.int64),
        keys=np.random.default_rng(0).integers(0, 2**62, count),
        weights=np.zeros((count + 2, WEIGHINGS), np.int64),
        visited=np.zeros(count, np.int64),
        stack=np.zeros(count, np.int64),
        bit=np.zeros(count, np.int64),
    )


def restart(line: PackedLine, rest: Unassigned, order: np.ndarray, status: np.ndarray | int = FREE) -> None:
    """Begin a search over the free tasks, to be tried from the last of `order` to the first."""
    rest.status[:], rest.assigned[:] = status, 0
    order = order[rest.status[order] == FREE]
    rest.order[: len(order)] = order
    rest.left.searched = rest.left.tasks = len(order)
    rest.left.time, rest.left.key = int(line.time[order].sum()), 0
    rest.weights[-1] = rest.weights[order].sum(axis=0)
    _count_waiting(line.links.start, line.linked, rest.status, rest.waiting)


@kernel
def _count_waiting(start: np.ndarray, linked: np.ndarray, status: np.ndarray, waiting: np.ndarray) -> None:
    for placement in range(len(waiting)):
        waiting[placement] = 0
        for arc in range(start[on_other_side(placement)], start[on_other_side(placement) + 1]):
            if status[linked[arc]] != DONE:
                waiting[placement] += 1


@inline
def flip(tasks: np.ndarray, task: int) -> None:
    """Add a task to a set of bits, or take it out."""
    tasks[task >> 3] ^= 1 << (task & 7)


@inline
def switch_to(line: PackedLine, rest: Unassigned, sets: np.ndarray, row: int) -> None:
    """Describe another partial line, by changing only the tasks in which the two differ."""
    for byte in range(len(rest.assigned)):
        differing = int(rest.assigned[byte] ^ sets[row, byte])
        rest.assigned[byte] = sets[row, byte]
        task = 8 * byte
        while differing:
            if differing & 1:
                sign = -1 if rest.status[task] == FREE else 1
                rest.status[task] = DONE if sign < 0 else FREE
                rest.left.time += sign * line.time[task]
                rest.left.tasks += sign
                rest.left.key ^= rest.keys[task]
                for weighing in range(WEIGHINGS):
                    rest.weights[-1, weighing] += sign * rest.weights[task, weighing]
                for link in neighbours(line, task):
                    rest.waiting[line.links.items[link]] += sign
            differing >>= 1
            task += 1


@step
def fewest_groups(line: PackedLine, rest: Unassigned, cap: int) -> int:
    """A bound on the groups that the free tasks form: each connected part needs its share of stations."""
    rest.left.visit += 1
    groups = 0
    for index in range(rest.left.searched):
        seed = rest.order[index]
        if rest.status[seed] == FREE and rest.visited[seed] != rest.left.visit:
            groups += stations_for(visit_part(line, rest, seed)[0], cap)
    return groups


@inline
def visit_part(line: PackedLine, rest: Unassigned, seed: int) -> tuple[int, int]:
    """Visit the free tasks connected to `seed`. Returns their time, and the bits of their neighbours."""
    visit, size, time, touched = rest.left.visit, 1, 0, 0
    rest.visited[seed], rest.stack[0] = visit, seed
    while size:
        size -= 1
        task = rest.stack[size]
        time += line.time[task]
        for link in neighbours(line, task):
            other = line.linked[link]
            touched |= rest.bit[other]
            if rest.status[other] == FREE and rest.visited[other] != visit:
                rest.visited[other], rest.stack[size] = visit, other
                size += 1
    return time, touched


@inline
def stations_for(time: int, cap: int) -> int:
    """The fewest stations that can hold so much work, and at least one."""
    return 1 if time <= cap else (time + cap - 1) // cap

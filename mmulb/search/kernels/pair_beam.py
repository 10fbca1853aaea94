"""A beam for lines without rules whose stations hold few tasks. It proves nothing.

It keeps the available tasks of each partial line as bits in order of time, and tries only the closest fits,
so it can be several times as wide as the general beam for the same work.
"""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.arrays import Lists, entries
from mmulb.runtime.compiled import inline, kernel, lowest_bit
from mmulb.runtime.records import Record
from mmulb.search.kernels.packed_line import (
    BACK,
    BACK_ONLY,
    FRONT,
    FRONT_ONLY,
    PackedLine,
    has_side,
    move_of,
    on_other_side,
    task_of,
)
from mmulb.search.kernels.pair_pool import (
    LOAD_BASE,
    MOST_IN_LOAD,
    WORD_BITS,
    Pool,
    copy_partial,
    flip_bit,
    has_bit,
    rise,
    sink,
)

# How many tasks are tried as the second of a load, and as each later one.
_SECOND_TRIES, _LATER_TRIES = 6, 2
_WORK_OF_A_PARENT = 14


class Course(Record):
    sides: int
    width: int
    first_tries: int
    work: int
    layer: int
    parent: int  # its place among the parents
    parents: int
    candidates: int
    available: int
    is_whole: bool


class Pick(Record):
    """A load so far. It may go on with `listed[:shorter]`, or with `released[first:last]`."""

    task: int
    room: int
    value: float
    key: int
    load: int
    shorter: int
    first: int
    last: int
    tries: int


class PairBeam(NamedTuple):
    at: Course
    value: np.ndarray  # of assigning each task
    is_open: np.ndarray  # the tasks to assign
    keys: np.ndarray
    by_time: np.ndarray
    rank: np.ndarray
    rivals: Lists
    picks: Any
    listed: np.ndarray  # the parent's available tasks, shortest first
    best_value: np.ndarray  # among the first so many of those
    released: np.ndarray


def new_beam(
    line: PackedLine, at: Course, value: np.ndarray, is_open: np.ndarray, keys: np.ndarray, rivals: Lists
) -> PairBeam:
    count, by_time = len(line.time), np.argsort(line.time, kind="stable")
    scratch = np.empty(count, np.int64), np.zeros(count + 1), np.empty(2 * MOST_IN_LOAD * count + 1, np.int64)
    picks = Pick.table(MOST_IN_LOAD + 1)
    return PairBeam(at, value, is_open, keys, by_time, np.argsort(by_time), rivals, picks, *scratch)


@kernel
def advance_pairs(line: PackedLine, beam: PairBeam, pool: Pool, until: int) -> bool:
    """Search until that much work is done. True once it has a whole line, or has run out of stations."""
    at = beam.at
    if at.work == 0:
        _free_first_tasks(line, beam, pool)
    while at.work < until:
        _try_loads(line, beam, pool, _row(at, at.layer, at.parent))
        at.parent += 1
        if at.is_whole:
            return True
        if at.parent == at.parents:
            if at.candidates == 0 or at.layer + 1 == len(pool.loads):
                return True
            _keep_candidates(line, beam, pool)
    return False


@inline
def _row(at: Course, layer: int, place: int) -> int:
    return (layer & 1) * at.width + place


@inline
def _is_ready(line: PackedLine, pool: Pool, row: int, move: int) -> bool:
    is_ready = True
    for link in entries(line.links, on_other_side(move)):
        if not has_bit(pool.done, row, line.linked[link]):
            is_ready = False
            break
    return is_ready


@inline
def _links_onward(line: PackedLine, sides: int, task: int) -> range:
    """Those of the moves that wait for the task, on the sides in use."""
    first, last = move_of(task, int(sides == BACK_ONLY)), move_of(task, int(sides != FRONT_ONLY))
    return range(line.links.start[first], line.links.start[last + 1])


@inline
def _is_released(line: PackedLine, beam: PairBeam, pool: Pool, row: int, move: int) -> bool:
    """Whether the move has become possible, for a task that was not available."""
    task = task_of(move)
    return (
        _is_ready(line, pool, row, move)
        and beam.is_open[task]
        and not (has_bit(pool.done, row, task) or has_bit(pool.free, row, beam.rank[task]))
    )


@inline
def _free_first_tasks(line: PackedLine, beam: PairBeam, pool: Pool) -> None:
    root = pool.kept[0]
    root.value, root.key, root.tasks_left, beam.at.parents = 0.0, 0, 0, 1
    for task in range(len(line.time)):
        root.tasks_left += int(beam.is_open[task])
        for side in range(2):
            if has_side(beam.at.sides, side) and _is_released(line, beam, pool, 0, move_of(task, side)):
                flip_bit(pool.free, 0, beam.rank[task])


@inline
def _try_loads(line: PackedLine, beam: PairBeam, pool: Pool, row: int) -> None:
    """Depth first, and long tasks first."""
    at, depth, steps = beam.at, 0, 0
    _list_available(line, beam, pool, row)
    while depth >= 0 and not at.is_whole:
        pick = beam.picks[depth]
        pick.tries -= 1
        if pick.tries >= 0 and pick.last > pick.first:
            pick.last -= 1
            task = beam.released[pick.last]
        elif pick.tries >= 0 and pick.shorter and (depth == 0 or _may_win(line, beam, pool, pick)):
            pick.shorter -= 1
            task = beam.listed[pick.shorter]
        else:
            if depth:
                flip_bit(pool.done, row, pick.task)
            depth -= 1
            continue
        if has_bit(pool.done, row, task):  # released on both sides of a U
            continue
        depth, steps = depth + 1, steps + 1
        if not _add(line, beam, pool, row, depth, task):
            _offer(line, beam, pool, row, depth)
    at.work += _WORK_OF_A_PARENT + steps // 2 + at.available // 16


@inline
def _list_available(line: PackedLine, beam: PairBeam, pool: Pool, row: int) -> None:
    count = 0
    for word in range(pool.free.shape[1]):
        bits = int(pool.free[row, word])
        while bits:
            task = beam.by_time[word * WORD_BITS + lowest_bit(bits)]
            beam.listed[count] = task
            beam.best_value[count + 1] = max(beam.best_value[count], beam.value[task])
            count, bits = count + 1, bits & (bits - 1)
    empty, parent = beam.picks[0], pool.kept[row]
    empty.room, empty.value, empty.key, empty.load = line.limits.capacity, parent.value, parent.key, 0
    empty.shorter, empty.first, empty.last, empty.tries = count, 0, 0, beam.at.first_tries
    beam.at.available = count


@inline
def _cutoff(at: Course, pool: Pool) -> float:
    return pool.heap[0].value if at.candidates == at.width else -np.inf


@inline
def _may_win(line: PackedLine, beam: PairBeam, pool: Pool, pick: Pick) -> bool:
    """A guess: the best task that fits, and the room left at its plain worth."""
    room = pick.room - line.time[beam.listed[pick.shorter - 1]]
    return pick.value + beam.best_value[pick.shorter] + room / line.limits.capacity > _cutoff(beam.at, pool)


@inline
def _add(line: PackedLine, beam: PairBeam, pool: Pool, row: int, depth: int, task: int) -> bool:
    """Add the task to the load, and say whether that can grow further."""
    above, pick = beam.picks[depth - 1], beam.picks[depth]
    room, last = above.room - line.time[task], above.last
    flip_bit(pool.done, row, task)
    for index in range(above.first, above.last):
        beam.released[last] = beam.released[index]
        last += int(line.time[beam.released[index]] <= room)
    for link in _links_onward(line, beam.at.sides, task):
        move = line.links.items[link]
        if line.time[task_of(move)] <= room and _is_released(line, beam, pool, row, move):
            beam.released[last] = task_of(move)
            last += 1
    pick.task, pick.room, pick.first, pick.last = task, room, above.last, last
    pick.value, pick.key = above.value + beam.value[task], above.key ^ beam.keys[task]
    pick.load, pick.shorter = above.load * LOAD_BASE + task + 1, _fitting(line, beam, above.shorter, room)
    pick.tries = _SECOND_TRIES if depth == 1 else _LATER_TRIES * int(depth < MOST_IN_LOAD)
    return pick.tries > 0 and (pick.shorter > 0 or last > above.last)


@inline
def _fitting(line: PackedLine, beam: PairBeam, count: int, room: int) -> int:
    """How many of the first listed tasks fit. The bisection has no branch to mispredict."""
    if count == 0 or line.time[beam.listed[0]] > room:
        return 0
    low = 0
    while count > 1:
        half = count >> 1
        low, count = low + half * int(line.time[beam.listed[low + half]] <= room), count - half
    return low + 1


@inline
def _offer(line: PackedLine, beam: PairBeam, pool: Pool, row: int, depth: int) -> None:
    at, pick = beam.at, beam.picks[depth]
    if depth == pool.kept[row].tasks_left:
        pool.parents[at.layer, 0], pool.loads[at.layer, 0], at.is_whole = at.parent, pick.load, True
        return
    slot, mark = pick.key & (len(pool.seen) - 1), pick.key ^ at.layer
    if pick.value <= _cutoff(at, pool) or pool.seen[slot] == mark:
        return
    if at.candidates and _is_beaten(line, beam, pool, row, depth):
        return
    pool.seen[slot], newcomer = mark, pool.heap[at.width]
    newcomer.value, newcomer.key, newcomer.load = pick.value, pick.key, pick.load
    newcomer.parent, newcomer.tasks_left = at.parent, pool.kept[row].tasks_left - depth
    if at.candidates == at.width:
        sink(pool.heap, at.width, newcomer)
    else:
        rise(pool.heap, at.candidates, newcomer)
        at.candidates += 1


@inline
def _is_beaten(line: PackedLine, beam: PairBeam, pool: Pool, row: int, depth: int) -> bool:
    """Whether a listed task would still fit, or could take the place of one that it is a rival of."""
    room, sides = beam.picks[depth].room, beam.at.sides
    for index in range(_fitting(line, beam, beam.at.available, room) * int(depth < MOST_IN_LOAD)):
        if not has_bit(pool.done, row, beam.listed[index]):
            return True
    for level in range(1, depth + 1):
        task = beam.picks[level].task
        is_front = sides != BACK_ONLY and _is_ready(line, pool, row, move_of(task, FRONT))
        for entry in entries(beam.rivals, move_of(task, FRONT if is_front else BACK)):
            rival = task_of(beam.rivals.items[entry])
            if line.time[rival] - line.time[task] > room:
                break
            if has_bit(pool.free, row, beam.rank[rival]) and not has_bit(pool.done, row, rival):
                return True
    return False


@inline
def _keep_candidates(line: PackedLine, beam: PairBeam, pool: Pool) -> None:
    """They become the parents, best first, so that the cutoff rises early."""
    at = beam.at
    for place in range(at.candidates - 1, -1, -1):
        row = _row(at, at.layer + 1, place)
        child = pool.kept[row]
        copy_partial(pool.heap[0], child)
        sink(pool.heap, place, pool.heap[place])
        pool.parents[at.layer, place], pool.loads[at.layer, place] = child.parent, child.load
        parent, load = _row(at, at.layer, child.parent), child.load
        for word in range(pool.done.shape[1]):
            pool.done[row, word], pool.free[row, word] = pool.done[parent, word], pool.free[parent, word]
        while load:
            _assign(line, beam, pool, row, load % LOAD_BASE - 1)
            load //= LOAD_BASE
    at.layer, at.parent, at.parents, at.candidates = at.layer + 1, 0, at.candidates, 0


@inline
def _assign(line: PackedLine, beam: PairBeam, pool: Pool, row: int, task: int) -> None:
    flip_bit(pool.done, row, task)
    if has_bit(pool.free, row, beam.rank[task]):
        flip_bit(pool.free, row, beam.rank[task])
    for link in _links_onward(line, beam.at.sides, task):
        move = line.links.items[link]
        if _is_released(line, beam, pool, row, move):
            flip_bit(pool.free, row, beam.rank[task_of(move)])

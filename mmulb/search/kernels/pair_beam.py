"""The pair beam: a beam search for lines whose stations hold few tasks, mostly two. It proves nothing.

It keeps the available tasks of each partial line as bits in order of time, and tries only the closest fits,
so it can be several times as wide as the general beam for the same work.
"""

import numpy as np

from mmulb.runtime.arrays import entries
from mmulb.runtime.compiled import inline, kernel, lowest_bit
from mmulb.search.kernels.packed_line import (
    BACK,
    BACK_ONLY,
    FRONT,
    PackedLine,
    has_side,
    is_filler,
    placement_of,
    task_of,
    without_first,
)
from mmulb.search.kernels.pair_loads import (
    NO_TASK,
    PairBeam,
    PairLoad,
    PairState,
    add_task,
    can_take_filler,
    count_fitting,
    has_only_fillers,
    is_ready,
    is_released,
    keeps_rules,
    links_onward,
    may_join,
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

_WORK_OF_A_PARENT = 14


@kernel
def advance_pairs(line: PackedLine, beam: PairBeam, pool: Pool, until: int) -> bool:
    """Search until that much work is done. True once it has a whole line, or has run out of stations."""
    state = beam.state
    if state.work == 0:
        _free_first_tasks(line, beam, pool)
    while state.work < until:
        _try_loads(line, beam, pool, _row(state, state.layer, state.parent))
        state.parent += 1
        if state.is_whole:
            return True
        if state.parent == state.parents:
            if state.candidates == 0 or state.layer + 1 == len(pool.loads):
                return True
            _keep_candidates(line, beam, pool)
    return False


@inline
def _row(state: PairState, layer: int, place: int) -> int:
    """Where a partial line is in the pool. Even and odd layers take turns in its two halves."""
    return (layer & 1) * state.width + place


@inline
def _free_first_tasks(line: PackedLine, beam: PairBeam, pool: Pool) -> None:
    root = pool.kept[0]
    root.value, root.key, root.tasks_left, beam.state.parents = 0.0, 0, 0, 1
    for task in range(len(line.time)):
        if beam.is_open[task]:
            root.tasks_left += 1
        for side in range(2):
            placement = placement_of(task, side)
            if has_side(beam.state.sides, side) and is_released(line, beam, pool, 0, placement):
                flip_bit(pool.free, 0, beam.rank[task])


@inline
def _try_loads(line: PackedLine, beam: PairBeam, pool: Pool, row: int) -> None:
    """Offer the next layer the best loads for this partial line: depth first, and long tasks first."""
    state, depth, steps, has_rules = beam.state, 0, 0, line.limits.has_rules
    _list_available(line, beam, pool, row)
    while depth >= 0 and not state.is_whole:
        load = beam.loads[depth]
        task = _next_task(line, beam, pool, load, depth)
        if task == NO_TASK:
            if depth:
                flip_bit(pool.done, row, load.task)
            depth -= 1
        elif has_bit(pool.done, row, task):  # it was released on both sides of a U, or taken as a mate
            load.tries -= 1
        elif has_rules and line.rules.is_named[task] and not may_join(line, beam, depth, task):
            steps += 1
        else:
            load.tries -= 1
            depth, steps = depth + 1, steps + 1
            can_grow = add_task(line, beam, pool, row, depth, task)
            # Under rules, every larger load may turn out to break one.
            if not can_grow or (has_rules and not can_take_filler(line, beam, beam.loads[depth])):
                _offer(line, beam, pool, row, depth)
    state.work += _WORK_OF_A_PARENT + steps // 2 + state.available // 16


@inline
def _next_task(line: PackedLine, beam: PairBeam, pool: Pool, load: PairLoad, depth: int) -> int:
    """The next to try with this load: a mate that it lacks, a task that it released, or the closest fit."""
    if load.tries <= 0:
        return NO_TASK
    if load.mate != NO_TASK:
        load.tries = 0
        return load.mate
    if load.last > load.first:
        load.last -= 1
        return int(beam.released[load.last])
    if load.shorter and (depth == 0 or load.lacks_mate or _may_win(line, beam, pool, load)):
        load.shorter -= 1
        return int(beam.listed[load.shorter])
    return NO_TASK


@inline
def _list_available(line: PackedLine, beam: PairBeam, pool: Pool, row: int) -> None:
    count = 0
    for word in range(pool.free.shape[1]):
        bits = int(pool.free[row, word])
        while bits:
            task = beam.by_time[word * WORD_BITS + lowest_bit(bits)]
            beam.listed[count] = task
            beam.best_value[count + 1] = max(beam.best_value[count], beam.value[task])
            count, bits = count + 1, without_first(bits)
    empty, parent = beam.loads[0], pool.kept[row]
    empty.room, empty.value, empty.key, empty.load = line.limits.capacity, parent.value, parent.key, 0
    empty.shorter, empty.first, empty.last, empty.tries = count, 0, 0, beam.state.first_tries
    empty.lacks_mate, empty.mate, beam.state.available = False, NO_TASK, count


@inline
def _cutoff(state: PairState, pool: Pool) -> float:
    """The value that a load must pass to be kept."""
    return pool.heap[0].value if state.candidates == state.width else -np.inf


@inline
def _may_win(line: PackedLine, beam: PairBeam, pool: Pool, load: PairLoad) -> bool:
    """Whether the load might yet be kept, with the best task that fits and the rest of the room filled."""
    room = load.room - line.time[beam.listed[load.shorter - 1]]
    best = load.value + beam.best_value[load.shorter] + room / line.limits.capacity
    return best > _cutoff(beam.state, pool)


@inline
def _offer(line: PackedLine, beam: PairBeam, pool: Pool, row: int, depth: int) -> None:
    """Keep the partial line with this load as a candidate, if it is among the best so far."""
    state, load = beam.state, beam.loads[depth]
    is_last = depth == pool.kept[row].tasks_left
    slot, mark = load.key & (len(pool.seen) - 1), load.key ^ state.layer
    if not is_last and (load.value <= _cutoff(state, pool) or pool.seen[slot] == mark):
        return
    if not is_last and state.candidates and _is_dominated(line, beam, pool, row, depth):
        return
    is_ruled = line.limits.has_rules and not has_only_fillers(line, beam, depth)
    if is_ruled and not keeps_rules(line, beam, pool, row, depth):
        return
    if is_last:
        pool.parents[state.layer, 0], pool.loads[state.layer, 0] = state.parent, load.load
        state.is_whole = True
        return
    pool.seen[slot], newcomer = mark, pool.heap[state.width]
    newcomer.value, newcomer.key, newcomer.load = load.value, load.key, load.load
    newcomer.parent, newcomer.tasks_left = state.parent, pool.kept[row].tasks_left - depth
    if state.candidates == state.width:
        sink(pool.heap, state.width, newcomer)
    else:
        rise(pool.heap, state.candidates, newcomer)
        state.candidates += 1


@inline
def _is_dominated(line: PackedLine, beam: PairBeam, pool: Pool, row: int, depth: int) -> bool:
    """Whether a listed filler would still fit, or a listed task dominates one of the load."""
    room, sides = beam.loads[depth].room, beam.state.sides
    for index in range(count_fitting(line, beam, beam.state.available, room) if depth < MOST_IN_LOAD else 0):
        task = beam.listed[index]
        if not has_bit(pool.done, row, task) and is_filler(line, task):
            return True
    for level in range(1, depth + 1):
        task = beam.loads[level].task
        is_front = sides != BACK_ONLY and is_ready(line, pool, row, placement_of(task, FRONT))
        for entry in entries(beam.dominance, placement_of(task, FRONT if is_front else BACK)):
            stronger = task_of(beam.dominance.items[entry])
            if line.time[stronger] - line.time[task] > room:
                break
            if has_bit(pool.free, row, beam.rank[stronger]) and not has_bit(pool.done, row, stronger):
                return True
    return False


@inline
def _keep_candidates(line: PackedLine, beam: PairBeam, pool: Pool) -> None:
    """Make the candidates the parents, best first, so that the cutoff rises early."""
    state = beam.state
    for place in range(state.candidates - 1, -1, -1):
        row = _row(state, state.layer + 1, place)
        child = pool.kept[row]
        copy_partial(pool.heap[0], child)
        sink(pool.heap, place, pool.heap[place])
        pool.parents[state.layer, place], pool.loads[state.layer, place] = child.parent, child.load
        parent, load = _row(state, state.layer, child.parent), child.load
        for word in range(pool.done.shape[1]):
            pool.done[row, word], pool.free[row, word] = pool.done[parent, word], pool.free[parent, word]
        while load:
            _assign(line, beam, pool, row, load % LOAD_BASE - 1)
            load //= LOAD_BASE
    state.layer, state.parent, state.parents, state.candidates = state.layer + 1, 0, state.candidates, 0


@inline
def _assign(line: PackedLine, beam: PairBeam, pool: Pool, row: int, task: int) -> None:
    flip_bit(pool.done, row, task)
    if has_bit(pool.free, row, beam.rank[task]):
        flip_bit(pool.free, row, beam.rank[task])
    for link in links_onward(line, beam.state.sides, task):
        placement = line.links.items[link]
        if is_released(line, beam, pool, row, placement):
            flip_bit(pool.free, row, beam.rank[task_of(placement)])

"""What a loop adds to the count that a front trades against smoothness: task groups, or moves.

Tasks are numbered in the order of the benches. A row of `loops` is the start, inner start, inner end and
end of a loop, in tasks.
"""

import numpy as np

from mmulb.runtime.arrays import Lists, entries, find_leader
from mmulb.runtime.compiled import inline, kernel

# Operators this many apart share a bit. They are too far from each other to be placed at the same time.
_BITS = 62


@inline
def _task_at(loops: np.ndarray, row: int, place: int) -> int:
    """The task at this place in a loop's order of work."""
    task = loops[row, 0] + place
    return task if task < loops[row, 1] else task + loops[row, 2] - loops[row, 1]


@inline
def _size(loops: np.ndarray, row: int) -> int:
    return loops[row, 1] - loops[row, 0] + loops[row, 3] - loops[row, 2]


@kernel
def count_groups(predecessors: Lists, loops: np.ndarray, leader: np.ndarray, groups: np.ndarray) -> None:
    """The connected sets of tasks in each loop. `leader` is scratch space."""
    for row in range(len(loops)):
        groups[row] = _size(loops, row)
        for place in range(_size(loops, row)):
            task = _task_at(loops, row, place)
            leader[task] = task
            for arc in entries(predecessors, task):
                before = predecessors.items[arc]
                if loops[row, 0] <= before < loops[row, 1] or before >= loops[row, 2]:
                    other = find_leader(leader, before)
                    if other != task:
                        leader[other] = task
                        groups[row] -= 1


@kernel
def list_takers(
    operator_of: np.ndarray, held: np.ndarray, loops: np.ndarray, placed: np.ndarray, found: np.ndarray
) -> int:
    """List who could work each loop: an operator who does some of it now and is still free, or another.

    held: [running, operator], the tasks that each does now.
    placed: for each loop, the bits of the operators who have a station already and tasks in its remainder.
    A row of `found` is the loop's row, those bits afterwards, and the moves that become certain. An
    operator who takes a loop gives up all their tasks further in, which therefore count at once.
    Returns the number of rows.
    """
    count = 0
    for row in range(len(loops)):
        start, inner_start, inner_end, end = loops[row, 0], loops[row, 1], loops[row, 2], loops[row, 3]
        uncounted = finished = 0
        for place in range(_size(loops, row)):
            operator = operator_of[_task_at(loops, row, place)]
            if not placed[row] >> (operator % _BITS) & 1:
                uncounted += 1
            if held[inner_end, operator] == held[inner_start, operator]:
                finished |= 1 << (operator % _BITS)
        listed = placed[row]
        for place in range(_size(loops, row)):
            operator = operator_of[_task_at(loops, row, place)]
            bit = 1 << (operator % _BITS)
            if not listed & bit:
                listed |= bit
                given_up = held[inner_end, operator] - held[inner_start, operator]
                kept = held[end, operator] - held[start, operator] - given_up
                found[count, 0], found[count, 1] = row, (placed[row] | bit) & ~finished
                found[count, 2] = uncounted - kept + given_up
                count += 1
        if not finished & ~placed[row]:  # else an operator with nothing to lose can take it
            found[count, 0], found[count, 1], found[count, 2] = row, placed[row] & ~finished, uncounted
            count += 1
    return count

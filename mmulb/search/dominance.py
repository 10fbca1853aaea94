"""Jackson's rule: a task may give its place to one that is no shorter, and holds up all that it does.

The two can trade places in any line, so a search for the fewest stations may pass over the first load.
That holds only without shop-floor rules.
"""

import numpy as np

from mmulb.runtime.arrays import Lists, invert, pack
from mmulb.search.bounds import all_earlier
from mmulb.search.kernels.packed_line import BACK, BOTH_SIDES, FRONT, PackedLine, predecessor_lists

_MOST_RIVALS = 40


def rivals_of(line: PackedLine) -> Lists:
    """For each move, the moves to the same side that beat it, shortest first."""
    before, tasks = predecessor_lists(line), range(len(line.time))
    sides = {FRONT: (invert(before), tasks[::-1]), BACK: (before, tasks)}
    rivals: list[list[int]] = [[] for _ in range(2 * len(tasks))]
    for side, (waiting, order) in sides.items():
        holds_up = all_earlier(waiting, order)
        # Equal times need an order, or two tasks would beat each other. On a U it must suit both sides.
        ties = tasks if line.limits.sides == BOTH_SIDES else holds_up.sum(axis=1)
        ranked = np.lexsort((ties, line.time))
        # For each task, as bits by rank: the tasks that hold it up.
        rows = np.packbits(holds_up[ranked].T, axis=1, bitorder="little")
        held_by, moves = (
            [int.from_bytes(row.tobytes(), "little") for row in rows],
            (2 * ranked + side).tolist(),
        )
        for rank, task in enumerate(ranked.tolist()):
            found = (1 << len(tasks)) - (2 << rank)
            for other in waiting[task]:
                found &= held_by[other]
            while found and len(rivals[moves[rank]]) < _MOST_RIVALS:
                rivals[moves[rank]].append(moves[(found & -found).bit_length() - 1])
                found &= found - 1
    return pack(rivals)

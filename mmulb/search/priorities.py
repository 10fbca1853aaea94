"""Which tasks should be placed first. That does not depend on the cycle time."""

from functools import cached_property

import numpy as np

from mmulb.runtime.arrays import Lists, invert, pack
from mmulb.search.bounds import all_earlier, positional_work
from mmulb.search.kernels.beam import NO_RIVALS
from mmulb.search.kernels.packed_line import (
    BACK,
    BACK_ONLY,
    BOTH_SIDES,
    FRONT,
    FRONT_ONLY,
    PackedLine,
    predecessor_lists,
)

_MOST_RIVALS = 40


class Priorities:
    def __init__(self, line: PackedLine) -> None:
        self.line = line

    def urgency(self, sides: int) -> np.ndarray:
        """The share of all work that waits for each task, when a line is built from these sides."""
        rows = {FRONT_ONLY: [FRONT], BACK_ONLY: [BACK]}.get(sides, [FRONT, BACK])
        return self._work_waiting[rows].max(axis=0)

    @cached_property
    def _work_waiting(self) -> np.ndarray:
        before, times = predecessor_lists(self.line), self.line.time
        order = range(len(times))
        sides = positional_work(times, invert(before), reversed(order)), positional_work(times, before, order)
        return np.array(sides) / max(times.sum(), 1)

    @cached_property
    def rivals(self) -> Lists:
        return NO_RIVALS if self.line.limits.has_rules else _rivals_of(self.line)


def _rivals_of(line: PackedLine) -> Lists:
    """For each move, the moves to the same side that beat it, shortest first.

    By Jackson's rule, a task may give its place to one that is no shorter and holds up all that it does.
    Without shop-floor rules the two can trade places in any line, so the first load may be passed over.
    """
    before, tasks = predecessor_lists(line), range(len(line.time))
    sides = {FRONT: (invert(before), tasks[::-1]), BACK: (before, tasks)}
    rivals: list[list[int]] = [[] for _ in range(2 * len(tasks))]
    for side, (waiting, order) in sides.items():
        holds_up = all_earlier(waiting, order)
        # Equal times need an order, or two tasks would beat each other. On a U it must suit both sides.
        ties = np.array(tasks) if line.limits.sides == BOTH_SIDES else holds_up.sum(axis=1)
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

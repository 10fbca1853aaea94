"""Which tasks should be placed first. That does not depend on the cycle time."""

from functools import cached_property

import numpy as np

from mmulb.runtime.arrays import Lists, invert, pack
from mmulb.search.bounds import all_earlier, positional_work
from mmulb.search.kernels.packed_line import (
    BACK,
    BACK_ONLY,
    BOTH_SIDES,
    FRONT,
    FRONT_ONLY,
    NO_BUNDLE,
    UNLIMITED,
    PackedLine,
    predecessor_lists,
)

_MOST_DOMINATING = 40


class Priorities:
    """How urgent each task is, and which tasks dominate which. Both are worked out when first needed."""

    def __init__(self, line: PackedLine) -> None:
        self.line = line

    def urgency(self, sides: int) -> np.ndarray:
        """The share of all work that waits for each task, when a line is built from these sides."""
        rows = {FRONT_ONLY: [FRONT], BACK_ONLY: [BACK]}.get(sides, [FRONT, BACK])
        return self._work_waiting[rows].max(axis=0)

    @cached_property
    def freedom(self) -> float:
        """The share of all work that may come either before or after a task, on average."""
        return 1 - float(self._work_waiting.sum(axis=0).mean())

    @cached_property
    def _work_waiting(self) -> np.ndarray:
        before, times = predecessor_lists(self.line), self.line.time
        order = range(len(times))
        sides = positional_work(times, invert(before), reversed(order)), positional_work(times, before, order)
        return np.array(sides) / max(times.sum(), 1)

    @cached_property
    def dominance(self) -> Lists:
        """With a walk or a peak limit, trading two tasks can overload a station, so none dominates."""
        limits = self.line.limits
        if limits.walk or limits.peak < UNLIMITED:
            return pack([[] for _ in range(2 * len(self.line.time))])
        return _dominance_of(self.line)


def _dominance_of(line: PackedLine) -> Lists:
    """For each placement, those on the same side that dominate it, shortest first.

    By Jackson's rule, a task dominates another if it is no shorter, and all that waits for the other waits
    for it too. Where no rule tells them apart, the two can trade places in any line. So a load need not be
    tried if one of its tasks could give its place to a dominating one.
    """
    before, tasks = predecessor_lists(line), range(len(line.time))
    sides = {FRONT: (invert(before), tasks[::-1]), BACK: (before, tasks)}
    classes = _classes_under_rules(line)
    dominance: list[list[int]] = [[] for _ in range(2 * len(tasks))]
    for side, (waiting, order) in sides.items():
        holds_up = all_earlier(waiting, order)
        # Equal times need an order, or two tasks would dominate each other. On a U it must suit both sides.
        ties = np.array(tasks) if line.limits.sides == BOTH_SIDES else holds_up.sum(axis=1)
        ranked = np.lexsort((ties, line.time))
        # The sets of tasks below are bits by rank.
        held_by = [_as_bits(row) for row in holds_up[ranked].T]
        alike = {kind: _as_bits(classes[ranked] == kind) for kind in np.unique(classes).tolist()}
        placements = (2 * ranked + side).tolist()
        for rank, task in enumerate(ranked.tolist()):
            stronger = alike[classes[task]] >> (rank + 1) << (rank + 1)
            for other in waiting[task]:
                stronger &= held_by[other]
            listed = dominance[placements[rank]]
            while stronger and len(listed) < _MOST_DOMINATING:
                listed.append(placements[(stronger & -stronger).bit_length() - 1])
                stronger &= stronger - 1
    return pack(dominance)


def _classes_under_rules(line: PackedLine) -> np.ndarray:
    """A number for each task. Two tasks have the same one if the rules treat them alike."""
    rules, count = line.rules, len(line.time)
    is_unique = (rules.bundle_of != NO_BUNDLE) | (np.diff(rules.apart.start) > 0)
    return np.where(is_unique, count + np.arange(count), rules.equipment)


def _as_bits(flags: np.ndarray) -> int:
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")

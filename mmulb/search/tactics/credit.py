"""How much each tactic has lately improved a front. On some lines annealing does most, on others beams."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from mmulb.search.archive import Entry


@dataclass(frozen=True)
class CreditTuning:
    """How far a tactic's share may follow its gains, and how a gain is measured."""

    least_factor: float = 0.15
    most_factor: float = 1.8
    memory: float = 0.35  # earlier gains fade by a factor of e while this part of all the work is done
    # A front's area is measured up to so many groups beyond it, and this multiple of its roughest point.
    groups_beyond: int = 2
    smoothness_beyond: float = 1.25


TUNING = CreditTuning()


class Credit:
    """The recent gains and work of the tactics for one front. Those that gain more get more work."""

    def __init__(self) -> None:
        self._gain: dict[str, float] = defaultdict(float)
        self._work: dict[str, float] = defaultdict(float)
        self._all_work = 0

    def note(self, tactic: str, work: int, before: Sequence[Entry], after: Sequence[Entry]) -> None:
        """Record one attempt, with the front before and after it."""
        self._all_work += work
        kept = math.exp(-work / (TUNING.memory * self._all_work + 1))
        for name in list(self._work):
            self._gain[name], self._work[name] = kept * self._gain[name], kept * self._work[name]
        # The root keeps one lucky attempt from deciding everything.
        self._gain[tactic] += 0 if after is before else math.sqrt(_growth(before, after) * work)
        self._work[tactic] += work

    def factor(self, tactic: str) -> float:
        """The tactic's gain for its work, relative to that of all tactics."""
        gain, work = sum(list(self._gain.values())), sum(list(self._work.values()))
        if not gain or not self._work.get(tactic):
            return 1
        relative = self._gain[tactic] / self._work[tactic] / (gain / work)
        return min(max(relative, TUNING.least_factor), TUNING.most_factor)


def _growth(before: Sequence[Entry], after: Sequence[Entry]) -> float:
    """The share of the area that the later front dominates, and the earlier one does not."""
    right = max(before[-1].tally, after[-1].tally) + TUNING.groups_beyond
    top = TUNING.smoothness_beyond * max(before[0].smoothness, after[0].smoothness) + 1

    def area(front: Sequence[Entry]) -> float:
        ends = [*(entry.tally for entry in front[1:]), right]
        return sum((end - e.tally) * (top - e.smoothness) for e, end in zip(front, ends, strict=True))

    return max(0.0, 1 - area(before) / area(after))

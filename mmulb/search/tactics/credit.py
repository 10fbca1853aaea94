"""Which tactics improve a front. Annealing does most on some lines, and beams on others."""

import math
from collections import defaultdict
from collections.abc import Sequence

from mmulb.search.archive import Entry

_LEAST, _MOST = 0.25, 1.8
# Earlier gains fade by a factor of e while this part of all the work so far is done.
_MEMORY = 0.35


class Credit:
    def __init__(self) -> None:
        self._gain: dict[str, float] = defaultdict(float)
        self._work: dict[str, float] = defaultdict(float)
        self._all_work = 0

    def note(self, tactic: str, work: int, before: Sequence[Entry], after: Sequence[Entry]) -> None:
        self._all_work += work
        kept = math.exp(-work / (_MEMORY * self._all_work + 1))
        for name in list(self._work):
            self._gain[name], self._work[name] = kept * self._gain[name], kept * self._work[name]
        # The root keeps one lucky attempt from deciding everything.
        self._gain[tactic] += 0 if after is before else math.sqrt(_growth(before, after) * work)
        self._work[tactic] += work

    def factor(self, tactic: str) -> float:
        """Its gain for its work, relative to that of them all."""
        gain, work = sum(list(self._gain.values())), sum(list(self._work.values()))
        if not gain or not self._work.get(tactic):
            return 1
        return min(max(self._gain[tactic] / self._work[tactic] / (gain / work), _LEAST), _MOST)


def _growth(before: Sequence[Entry], after: Sequence[Entry]) -> float:
    """The share of the area above the later front that the earlier one lacks."""
    right = max(before[-1].tally, after[-1].tally) + 2
    top = 1.25 * max(before[0].smoothness, after[0].smoothness) + 1

    def area(front: Sequence[Entry]) -> float:
        ends = [*(entry.tally for entry in front[1:]), right]
        return sum((end - e.tally) * (top - e.smoothness) for e, end in zip(front, ends, strict=True))

    return max(0.0, 1 - area(before) / area(after))

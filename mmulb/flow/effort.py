"""One search's budget of time or work, which its parts spend in shares."""

import copy
import math
from collections.abc import Iterator

from mmulb.model.balance import Point
from mmulb.runtime.compiled import COMPILING
from mmulb.runtime.run import Run

# Work is counted in places run for one cycle. An iteration takes about a millisecond.
_PER_ITERATION = 60_000
_PER_SECOND = 60_000_000 if COMPILING else 100_000
_STRETCHES, _LONGEST_STRETCH_SECONDS, _SHORTEST_STRETCH = 16, 0.004, 40_000
_REPORTS = 20


class Effort:
    """`reserve` is the seconds kept back for checking what was found."""

    def __init__(self, run: Run, point: Point) -> None:
        self.run, self.point = run, point
        self.work = self.evaluations = 0
        self.reserve = 0.0
        self._reported = -1

    @property
    def spent(self) -> float:
        """The share of the budget that is gone. Stop spends it all."""
        run = self.run
        if run.interrupted():
            return 1.0
        by_time = (
            run.seconds / max(run.time_limit - self.reserve, run.time_limit / 2) if run.time_limit else 0
        )
        return min(1.0, max(by_time, self.work / _PER_ITERATION / (run.iterations or math.inf)))

    @property
    def whole(self) -> float:
        """About how much work the budget holds. For iterations it must be the same on every machine."""
        run = self.run
        return run.iterations * _PER_ITERATION if run.iterations else (run.time_limit or 0) * _PER_SECOND

    def stretches(self, share: float) -> Iterator[tuple[float, int]]:
        """For one annealing: how far it has come, from 0 to 1, and the work to do before asking again."""
        run, start = self.run, self.spent
        share = min(share, 1 - start)
        whole = self.whole
        longest = 4 * _PER_ITERATION if run.iterations else _LONGEST_STRETCH_SECONDS * _PER_SECOND
        while (spent := self.spent) < min(1, start + share):
            self.report(spent)
            yield (
                (spent - start) / share,
                int(min(max(share * whole / _STRETCHES, _SHORTEST_STRETCH), longest)),
            )

    def beside(self) -> "Effort":
        """For a second thread. It has the same budget left, and spends it without a word."""
        twin = copy.copy(self)
        twin._reported = _REPORTS
        return twin

    def spend(self, work: int, evaluations: int) -> None:
        self.work += work
        self.evaluations += evaluations

    def report(self, spent: float) -> None:
        if (mark := int(spent * _REPORTS)) > self._reported:
            self._reported = mark
            self.run.report([self.point], iteration=self.work // _PER_ITERATION, evaluations=self.evaluations)

"""One search's budget of time or work, which its parts spend in shares."""

import copy
import math
from collections.abc import Iterator

from mmulb.model.balance import Point
from mmulb.runtime.compiled import COMPILING
from mmulb.runtime.run import Run

# Work is counted in places run for one cycle. An iteration takes about a millisecond.
WORK_PER_ITERATION = 60_000
_WORK_PER_SECOND = 60_000_000 if COMPILING else 100_000
# A kernel cannot see the clock or a stop, so an annealing is cut into stretches.
_STRETCHES, _LONGEST_STRETCH_SECONDS, _SHORTEST_STRETCH = 16, 0.004, 40_000
_REPORTS = 20


class Budget:
    """How much of a run's time limit or iterations is spent. It also reports the run's progress.

    `reserve` is the seconds kept back for checking what was found. With `by_work_alone`, the time limit
    can end the search but never steers it, so that a busy machine finds the same plans.
    """

    def __init__(self, run: Run, point: Point, *, by_work_alone: bool = False) -> None:
        self.run, self.point = run, point
        self._by_clock = not (by_work_alone and COMPILING)
        self.work = self.evaluations = 0
        self.reserve = 0.0
        self._reported = -1

    @property
    def spent(self) -> float:
        """The share of the budget that is gone. Stop spends it all."""
        run = self.run
        if run.interrupted():
            return 1.0
        by_work = self.work / WORK_PER_ITERATION / (run.iterations or math.inf)
        if run.time_limit and self._by_clock:
            usable = max(run.time_limit - self.reserve, run.time_limit / 2)
            return min(1.0, max(by_work, run.seconds / usable))
        return min(1.0, by_work)

    @property
    def whole(self) -> float:
        """About how much work the budget holds. For iterations it must be the same on every machine."""
        run = self.run
        if run.iterations:
            return run.iterations * WORK_PER_ITERATION
        return (run.time_limit or 0) * _WORK_PER_SECOND

    def after(self, share: float) -> float:
        """What will be spent after this share of what is left."""
        spent = self.spent
        return spent + share * (1 - spent)

    def stretches(self, share: float) -> Iterator[tuple[float, int]]:
        """For one annealing: how far it has come, from 0 to 1, and the work to do before asking again."""
        start = self.spent
        share = min(share, 1 - start)
        longest = (
            4 * WORK_PER_ITERATION if self.run.iterations else _LONGEST_STRETCH_SECONDS * _WORK_PER_SECOND
        )
        work = int(min(max(share * self.whole / _STRETCHES, _SHORTEST_STRETCH), longest))
        while (spent := self.spent) < min(1, start + share):
            self.report(spent)
            yield (spent - start) / share, work

    def for_another_thread(self) -> "Budget":
        """A copy with the same budget left, which reports no progress."""
        twin = copy.copy(self)
        twin._reported = _REPORTS
        return twin

    def spend(self, work: int, evaluations: int) -> None:
        self.work += work
        self.evaluations += evaluations

    def report(self, spent: float) -> None:
        if (mark := int(spent * _REPORTS)) > self._reported:
            self._reported = mark
            iteration = self.work // WORK_PER_ITERATION
            self.run.report([self.point], iteration=iteration, evaluations=self.evaluations)

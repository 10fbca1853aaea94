"""When a search must end. Work is counted in steps of the kernels, so that a budget of it is repeatable."""

from collections.abc import Callable
from dataclasses import dataclass

from mmulb.runtime.compiled import COMPILING
from mmulb.runtime.run import Run

WORK_PER_ITERATION = 20_000
ENDLESS = 2**62
# A kernel cannot see Stop, so it returns about every 10 ms.
_STRETCH = 300_000 if COMPILING else 1_000


@dataclass
class Budget:
    """The work and the time that a search, or a part of one, may use, and the work that it has done."""

    interrupted: Callable[[], bool] = lambda: False
    most_work: int = ENDLESS
    whole: "Budget | None" = None  # which this is a part of
    work: int = 0
    reserve: float = 0  # the seconds that checking the result will take

    @classmethod
    def of(cls, run: Run, reserve: float = 0) -> "Budget":
        """It ends `reserve` seconds before the time limit, but not before half of that."""
        limit = run.time_limit or ENDLESS
        budget: Budget = cls(
            lambda: run.interrupted() or run.seconds >= max(limit - budget.reserve, limit / 2),
            run.iterations * WORK_PER_ITERATION if run.iterations else ENDLESS,
            reserve=reserve,
        )
        return budget

    def part(self, work: int, interrupted: Callable[[], bool] = lambda: False) -> "Budget":
        """A budget of at most that much work, which counts towards this one too."""
        return Budget(
            lambda: interrupted() or self.interrupted(), min(work, self.most_work - self.work), self
        )

    def share(self, run: Run, share: float) -> "Budget":
        """A part that ends when `share` of the run's work or time has gone."""
        return self.part(
            int(self.most_work * share) - self.work, lambda: run.seconds > share * (run.time_limit or ENDLESS)
        )

    def stretch(self, slowness: float) -> int:
        """The work that a kernel may do before it returns. Its length never changes the result."""
        return max(1, min(int(_STRETCH / slowness), self.most_work - self.work))

    def spend(self, work: int) -> bool:
        """Count work done, and say whether any budget is left."""
        self.work += work
        if self.whole is not None:
            self.whole.spend(work)
        return not self.is_spent()

    def is_spent(self) -> bool:
        return self.work >= self.most_work or self.interrupted()

"""When a search must end. Work is counted in steps of the kernels, so that a budget of it is repeatable."""

from collections.abc import Callable

from mmulb.compiled import COMPILING

WORK_PER_ITERATION = 20_000
# A kernel cannot see Stop, so it returns about every 10 ms.
_STRETCH = 300_000 if COMPILING else 1_000


class Budget:
    def __init__(self, interrupted: Callable[[], bool], work: int | None = None) -> None:
        self.interrupted, self.most_work = interrupted, work
        self.work = 0
        self.is_suspended = False

    def stretch(self) -> int:
        """The work that a kernel may do before it returns. Its length never changes the result."""
        if self.most_work is None or self.is_suspended:
            return _STRETCH
        return max(1, min(_STRETCH, self.most_work - self.work))

    def spend(self, work: int) -> bool:
        self.work += work
        return self.is_suspended or not self.is_spent()

    def is_spent(self) -> bool:
        return (self.most_work is not None and self.work >= self.most_work) or self.interrupted()

"""The errors that mmulb raises on purpose. Their messages are written for the planner."""

from typing import NamedTuple


class Problem(NamedTuple):
    """One fault in the input. `task` is its place in the task list, so that a reader can name the row."""

    message: str
    task: int | None = None


class MmulbError(Exception):
    """The base of every error that is the input's fault and not a bug."""


class InputError(MmulbError, ValueError):
    """The input is not valid. `problems` lists every fault found, and the message has one a line."""

    def __init__(self, *problems: str | Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)

    def __str__(self) -> str:
        return "\n".join(problem.message for problem in self.problems)


class InfeasibleError(MmulbError):
    """It is proven that no balance exists."""


class TaskTooLongError(InfeasibleError):
    """A task is longer than the cycle time. The rule `share_long_tasks` would let operators share it."""


class NotFoundError(MmulbError):
    """The search ended without a balance, though one may exist."""

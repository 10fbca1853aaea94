"""A search that is limited by the processor time of one thread, so that other programs do not distort it."""

import threading
import time
from typing import Any

from mmulb import Instance, Result, solve
from mmulb.solve import prepare

_NO_LIMIT = 1e6


class ProcessorTimer(threading.Event):
    """A Stop that counts as pressed once this process has used so many seconds."""

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self._end = time.process_time() + seconds

    def is_set(self) -> bool:
        return time.process_time() >= self._end


def solve_on_one_core(line: Instance, seconds: float, **options: Any) -> Result:
    """`options` are those of `solve`."""
    prepare("beam")
    return solve(line, time_limit=_NO_LIMIT, threads=1, stop=ProcessorTimer(seconds), **options)

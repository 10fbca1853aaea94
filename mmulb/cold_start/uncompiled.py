"""A short search in a process without Numba, for an answer while the kernels are being compiled."""

import pickle
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from mmulb.cold_start.child import start_module
from mmulb.errors import MmulbError, NotFoundError
from mmulb.model.instance import Instance
from mmulb.model.result import Result
from mmulb.solve import solve

SECONDS = 0.3
_LONGEST_WAIT_SECONDS = 120


def solve_uncompiled(instance: Instance, *, stop: threading.Event, **options: Any) -> Result | None:
    """A first result, or None if there is none so soon. `options` are those of `solve`."""
    options |= {"time_limit": SECONDS, "iterations": None, "extra_stations": 0, "threads": 1}
    with start_module(__name__, talks=True) as child, ThreadPoolExecutor(1) as pool:
        talk = pool.submit(child.communicate, pickle.dumps((instance, options)))
        deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
        while not wait([talk], timeout=0.05).done:
            if stop.is_set() or time.monotonic() > deadline:
                child.kill()
    answer = pickle.loads(talk.result()[0]) if child.returncode == 0 else None
    if isinstance(answer, MmulbError):
        raise answer
    return answer


def _answer(instance: Instance, options: dict[str, Any]) -> Result | MmulbError | None:
    try:
        return solve(instance, **options)
    except NotFoundError:
        return None
    except MmulbError as error:
        return error


if __name__ == "__main__":
    sys.modules["numba"] = None  # type: ignore[assignment]
    pickle.dump(_answer(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)

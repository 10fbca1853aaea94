"""Get the solver ready in the background, once for the server, and stop its jobs when the server stops."""

import gc
import logging
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache

from mmulb.cold_start.precompile import EXTRAS, compile_essentials, compile_in_child, load_essentials
from mmulb.ui.common.jobs import QUEUE

# Set once the default search and plans can start at once.
READY = threading.Event()
_NEEDED = threading.Event()
_CACHE_SEEN = threading.Event()
# Loading holds the interpreter, so it first leaves the server time to send the first page its scripts.
_HEAD_START_SECONDS = 2
_QUIET_SECONDS = 20
# A page gives up the interpreter at each read and write, and by default then waits 5 ms for its turn.
# Windows counts that wait in whole milliseconds, and would spin on less.
_SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0005


def hurry() -> None:
    """Someone is waiting for the solver."""
    _NEEDED.set()
    begin()


def is_compiling() -> bool:
    """For a job: whether the solver is far from ready. It waits until the cache has been looked at."""
    hurry()
    _CACHE_SEEN.wait()
    return not READY.is_set()


@cache
def begin() -> None:
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.freeze()  # or each full collection passes over all the libraries, and holds up a page
    threading.Thread(target=_compile_all, name="mmulb-compile", daemon=True).start()
    threading.Thread(target=_stop_jobs_at_exit, name="mmulb-closing", daemon=True).start()


def _compile_all() -> None:
    _NEEDED.wait(_HEAD_START_SECONDS)
    if not _attempt(load_essentials):
        _CACHE_SEEN.set()
        _attempt(compile_in_child)
        _attempt(compile_essentials)
    READY.set()
    _CACHE_SEEN.set()
    for compile_extra in EXTRAS:
        # These are rarely wanted, and must not compete with anyone's search.
        time.sleep(_QUIET_SECONDS)
        while len(QUEUE):
            time.sleep(_QUIET_SECONDS)
        _attempt(compile_extra)


def _attempt(step: Callable[[], object]) -> object:
    try:
        return step()
    except Exception:  # the job that needs the solver meets the same error, and shows it
        logging.getLogger(__name__).exception("Could not get the solver ready")
        return None


def why_uncompiled() -> str | None:
    """A warning, once it is known that the solver runs uncompiled although Numba is installed."""
    if not READY.is_set():
        return None
    from mmulb.runtime.compiled import WHY_UNCOMPILED  # imports Numba, which the first page must not wait for

    return WHY_UNCOMPILED


def _stop_jobs_at_exit() -> None:
    """Python waits for a search's threads before it runs any `atexit` function.

    The one earlier sign of an exit is that a pool of threads refuses new work.
    """
    with suppress(RuntimeError), ThreadPoolExecutor(1) as pool:
        while True:
            pool.submit(time.sleep, 0.2).result()
    QUEUE.stop_all()

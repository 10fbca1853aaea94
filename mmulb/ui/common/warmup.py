"""Compile the algorithms in the background, once for the server, the default one first."""

import logging
import sys
import threading
import time
from functools import cache

from mmulb.solve import ALGORITHMS, prepare
from mmulb.ui.common.jobs import QUEUE

# Set once the default search can start at once.
READY = threading.Event()
_NEEDED = threading.Event()
# Compiling holds the interpreter, so it first leaves the server time to send the first page its scripts.
_HEAD_START_SECONDS = 2
_QUIET_SECONDS = 20


def hurry() -> None:
    """Someone is waiting for the solver."""
    _NEEDED.set()
    begin()


@cache
def begin() -> None:
    # A page gives up the interpreter at each read and write. By default it then waits 5 ms for its turn.
    sys.setswitchinterval(0.0005)
    threading.Thread(target=_compile_all, name="mmulb-compile", daemon=True).start()


def _compile_all() -> None:
    _NEEDED.wait(_HEAD_START_SECONDS)
    _compile(ALGORITHMS[0])
    READY.set()
    for algorithm in ALGORITHMS[1:]:
        # These are rarely wanted, and must not compete with anyone's search.
        time.sleep(_QUIET_SECONDS)
        while len(QUEUE):
            time.sleep(_QUIET_SECONDS)
        _compile(algorithm)


def _compile(algorithm: str) -> None:
    try:
        prepare(algorithm)
    except Exception:  # the job that needs the algorithm meets the same error, and shows it
        logging.getLogger(__name__).exception("Could not compile %s", algorithm)

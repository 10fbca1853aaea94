"""Compile the algorithms in the background, once for the server, the default one first."""

import logging
import threading
import time
from functools import cache

from mmulb.solve import ALGORITHMS, prepare
from mmulb.ui.jobs import QUEUE

# Set once the default search can start at once.
READY = threading.Event()
_QUIET_SECONDS = 20


@cache
def begin() -> None:
    threading.Thread(target=_compile_all, name="mmulb-compile", daemon=True).start()


def _compile_all() -> None:
    _compile(ALGORITHMS[0])
    READY.set()
    for algorithm in ALGORITHMS[1:]:
        # Compiling holds the interpreter, so it must not compete with the first visitor's first search.
        time.sleep(_QUIET_SECONDS)
        while len(QUEUE):
            time.sleep(_QUIET_SECONDS)
        _compile(algorithm)


def _compile(algorithm: str) -> None:
    try:
        prepare(algorithm)
    except Exception:  # the job that needs the algorithm meets the same error, and shows it
        logging.getLogger(__name__).exception("Could not compile %s", algorithm)

"""Fill the compile cache: `python -m mmulb.cold_start.precompile`."""

import atexit
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec

from mmulb.cold_start.child import start_module
from mmulb.crew import staffing
from mmulb.flow.planning import compile_kernels
from mmulb.runtime.cache_folder import is_cache_empty
from mmulb.solve import ALGORITHMS, ON_BENCHES, prepare
from mmulb.studies.arranging import prepare_arranging

_AS_CHILD = "--as-child"
# A small shared host can be ten times slower than a laptop.
LONGEST_COMPILE_SECONDS = 900
# What few visitors need: shifts, plans with tasks moved, arranging benches, and the paper's algorithms.
EXTRAS: tuple[Callable[[], object], ...] = (
    staffing.compile_kernels,
    partial(compile_kernels, True),
    prepare_arranging,
    *(partial(prepare, algorithm) for algorithm in ALGORITHMS[1:]),
)


def compile_essentials() -> None:
    """What every visitor needs."""
    prepare(ALGORITHMS[0])
    compile_kernels(False)
    prepare(ON_BENCHES)


def load_essentials() -> bool:
    """Ready them from the cache. False if another process should compile them first."""
    if find_spec("numba") and not os.environ.get("NUMBA_DISABLE_JIT") and is_cache_empty():
        return False
    from mmulb.runtime.compiled import NotCompiledError, from_cache_only  # imports Numba

    try:
        with from_cache_only():
            compile_essentials()
    except NotCompiledError:
        return False
    return True


def compile_in_child() -> None:
    """Compiling holds the interpreter, so a server leaves it to a process of lower priority, and waits.

    A child that takes too long is ended. What it has cached is kept, and the server compiles the rest.
    """
    # No pipe: on Windows, a thread that waits on one can block the loading of native modules for good.
    with start_module(__name__, _AS_CHILD, talks=False) as child:
        atexit.register(child.kill)
        try:
            child.wait(LONGEST_COMPILE_SECONDS)
        except subprocess.TimeoutExpired:
            child.kill()
        atexit.unregister(child.kill)


def _serve_parent() -> None:
    parent = os.getppid()

    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    if hasattr(os, "nice"):
        os.nice(10)
    compile_essentials()


if __name__ == "__main__":
    if _AS_CHILD in sys.argv:
        _serve_parent()
    else:
        compile_essentials()
        for compile_extra in EXTRAS:
            compile_extra()

"""Numba's undocumented options, and its cache object."""

import pickle
from contextlib import suppress
from functools import cache
from typing import Any

_OPTIONS = {
    # Counting the references in a named tuple of arrays on every call costs more than most kernels do.
    "_nrt": False,
    # Wrappers that nothing calls would double the time to compile.
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}


@cache
def lean_options(*, called_from_python: bool) -> dict[str, bool]:
    """Those of the options that this Numba knows. Without them a kernel is slower, but still compiled."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    known = {name: value for name, value in _OPTIONS.items() if hasattr(CPUTargetOptions, name)}
    if called_from_python:
        known.pop("no_cpython_wrapper", None)
    return known


def forgive_cache_faults(compiled: Any) -> None:
    """Have a damaged cache file or a full disk mean compiling again. Numba would raise an error."""
    try:
        kept = compiled._cache
        load, save, clear = kept.load_overload, kept.save_overload, kept.flush
    except AttributeError:
        return

    def load_overload(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except Exception:  # unpickling a damaged file can raise nearly anything
            with suppress(OSError):
                clear()
            return None

    def save_overload(*arguments: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            save(*arguments)

    kept.load_overload, kept.save_overload = load_overload, save_overload

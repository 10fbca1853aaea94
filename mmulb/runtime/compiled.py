"""The one place that knows Numba. Without it, kernels run as plain Python and give the same answers."""

import inspect
import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar, cast

from mmulb.runtime.cache_folder import cache_folder

try:
    import numba
    from numba.core.caching import FunctionCache
    from numba.cpython.unsafe.numbers import trailing_zeros
except ImportError:
    numba = None

Function = TypeVar("Function", bound=Callable[..., Any])
COMPILING = numba is not None and not numba.config.DISABLE_JIT
_deciding_folder = threading.Lock()
_cache_only = ContextVar("cache_only", default=False)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may not create arrays, and so needs no reference counting.

    Counting the references in a named tuple of arrays on every call costs more than most kernels do.
    """
    if not COMPILING:
        return function
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, error_model="numpy", _nrt=False)(function)
    if folder := cache_folder(Path(inspect.getfile(function)).parent):
        # Numba fixes the folder as it makes the cache, so the caller's setting can be put back.
        with _deciding_folder:
            setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
            try:
                compiled._cache = _forgiving_cache(function)
            finally:
                numba.config.CACHE_DIR = setting
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a part of a kernel. Python cannot call it, which halves the time to compile it."""
    return _compile_part(function, forceinline=False)


def inline(function: Function) -> Function:
    """A step of a hot loop. It is copied into its caller, because a call passes each array field by field."""
    return _compile_part(function, forceinline=True)


def _compile_part(function: Function, *, forceinline: bool) -> Function:
    if numba is None:
        return function
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(Function, numba.njit(forceinline=forceinline, **options)(function))


def _lowest_bit(bits: int) -> int:
    return int(bits & -bits).bit_length() - 1


lowest_bit: Callable[[int], int] = trailing_zeros if COMPILING else _lowest_bit


class NotCompiledError(Exception):
    """A kernel is not in the cache, and was not to be compiled here."""


@contextmanager
def from_cache_only() -> Iterator[None]:
    """In this thread, raise NotCompiledError instead of compiling what another process could."""
    token = _cache_only.set(True)
    try:
        yield
    finally:
        _cache_only.reset(token)


def _forgiving_cache(function: Callable[..., Any]) -> Any:
    """Numba's own cache, except that a damaged file or a full disk only means compiling again."""
    kept = FunctionCache(function)
    load, save = kept.load_overload, kept.save_overload

    def load_overload(*arguments: Any) -> Any:
        try:
            found = load(*arguments)
        except Exception:  # unpickling a damaged file can raise nearly anything
            found = None
            with suppress(OSError):
                kept.flush()
        if found is None and _cache_only.get():
            raise NotCompiledError(function.__name__)
        return found

    def save_overload(*arguments: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            save(*arguments)

    kept.load_overload, kept.save_overload = load_overload, save_overload
    return kept

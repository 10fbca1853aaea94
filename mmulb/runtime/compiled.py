"""Compiling kernels with Numba. Without it, they run as plain Python and give the same answers."""

import inspect
import logging
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar, cast

from mmulb.internals.of_numba import forgive_cache_faults, lean_options
from mmulb.runtime.cache_folder import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])
_SLOWER = "The solver runs uncompiled, about a hundred times slower,"
_deciding_folder = threading.Lock()


def _load_numba() -> tuple[Any, str | None]:
    """Numba if it compiles. If it is installed and does not, a sentence that says why."""
    if find_spec("numba") is None:
        return None, None
    try:
        import numba
    except Exception as error:  # a broken install can raise nearly anything
        return None, f"{_SLOWER} because Numba could not be loaded: {error}"
    if numba.config.DISABLE_JIT:
        return None, f"{_SLOWER} because NUMBA_DISABLE_JIT is set."
    return numba, None


numba, WHY_UNCOMPILED = _load_numba()
COMPILING = numba is not None
if WHY_UNCOMPILED:
    logging.getLogger("mmulb").warning(WHY_UNCOMPILED)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may not create arrays, and so needs no reference counting."""
    if not COMPILING:
        return function
    folder = cache_folder(Path(inspect.getfile(function)).parent)
    options = {"nogil": True, "error_model": "numpy", **lean_options(called_from_python=True)}
    if folder is None:
        return cast(Function, numba.njit(**options)(function))
    # Numba fixes the folder as it makes the cache, so the caller's setting can be put back.
    with _deciding_folder:
        setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, os.fspath(folder)
        try:
            compiled = numba.njit(cache=True, **options)(function)
        finally:
            numba.config.CACHE_DIR = setting
    forgive_cache_faults(compiled)
    return cast(Function, compiled)


def step(function: Function) -> Function:
    """Compile a part of a kernel. Python cannot call it, which halves the time to compile it."""
    return _compile_part(function, forceinline=False)


def inline(function: Function) -> Function:
    """A step of a hot loop. It is copied into its caller, because a call passes each array field by field."""
    return _compile_part(function, forceinline=True)


def _compile_part(function: Function, *, forceinline: bool) -> Function:
    if not COMPILING:
        return function
    options = lean_options(called_from_python=False)
    return cast(Function, numba.njit(forceinline=forceinline, error_model="numpy", **options)(function))


def _lowest_bit(bits: int) -> int:
    return int(bits & -bits).bit_length() - 1


def _count_bits(bits: int) -> int:
    return int(bits).bit_count()


def _lowest_bit_instruction(_: Any, bits: Any) -> tuple[Any, Callable[..., Any]]:
    """One instruction of the processor, which counts the trailing zeros."""

    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return bits(bits), generate


def _count_bits_instruction(_: Any, bits: Any) -> tuple[Any, Callable[..., Any]]:
    return bits(bits), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


lowest_bit: Callable[[int], int] = _lowest_bit
count_bits: Callable[[int], int] = _count_bits
if COMPILING:
    from numba.extending import intrinsic

    lowest_bit = intrinsic(_lowest_bit_instruction)
    count_bits = intrinsic(_count_bits_instruction)


class NotCompiledError(Exception):
    """A kernel is not in the cache, and was not to be compiled here."""


@contextmanager
def from_cache_only() -> Iterator[None]:
    """In this thread, raise NotCompiledError instead of compiling what another process could."""
    if not COMPILING:
        yield
        return
    from numba.core import event  # Numba's documented Event API

    thread = threading.current_thread()

    class Refusal(event.Listener):
        """Stops the compiling of a kernel. Numba's own functions may compile as a kernel is loaded."""

        def on_start(self, started: Any) -> None:
            function = started.data["dispatcher"].py_func
            if threading.current_thread() is thread and not function.__module__.startswith("numba"):
                raise NotCompiledError(function.__name__)

        def on_end(self, ended: Any) -> None:
            """Nothing is left to refuse."""

    with event.install_listener("numba:compile", Refusal()):
        yield

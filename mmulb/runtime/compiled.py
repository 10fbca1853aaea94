"""The one place that knows Numba. Without it, kernels run as plain Python and give the same answers."""

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import platformdirs

try:
    import numba
except ImportError:
    numba = None

Function = TypeVar("Function", bound=Callable[..., Any])
COMPILING = numba is not None and not numba.config.DISABLE_JIT
_RUNTIME = Path(__file__).parent
_SHARED_BY_KERNELS = ("arrays", "compiled", "records")


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It may not create arrays, and so needs no reference counting.

    Counting the references in a named tuple of arrays on every call costs more than most kernels do.
    """
    if numba is None:
        return function
    folder = _cache_folder(Path(inspect.getfile(function)).parent)
    # Numba fixes a function's cache folder as it decorates it, so the caller's setting can be put back.
    setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        decorate = numba.njit(
            nogil=True, cache=bool(folder), no_cfunc_wrapper=True, error_model="numpy", _nrt=False
        )
        return cast(Function, decorate(function))
    finally:
        numba.config.CACHE_DIR = setting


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


@cache
def _cache_folder(sources: Path) -> Path | None:
    """A writable folder for this version of the kernels, or None.

    Numba notices a change only in a kernel's own file, not in those it calls; the name covers them all.
    """
    files = [*sorted(sources.glob("*.py")), *(_RUNTIME / f"{name}.py" for name in _SHARED_BY_KERNELS)]
    version = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]
    for find_root in (_chosen_root, _private_temporary_root):
        try:
            folder = find_root() / version
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _chosen_root() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen) / "mmulb" if chosen else platformdirs.user_cache_path("mmulb")


def _private_temporary_root() -> Path:
    """The cache holds code, so a folder that someone else could write to will not do."""
    user = os.getuid() if hasattr(os, "getuid") else None
    root = Path(tempfile.gettempdir()) / f"mmulb-{user}"
    root.mkdir(mode=0o700, exist_ok=True)
    status = root.lstat()
    if user is not None and (status.st_uid != user or status.st_mode & 0o077):
        raise PermissionError(root)
    return root

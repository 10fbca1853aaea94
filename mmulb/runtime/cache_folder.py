"""Where compiled kernels are kept. Nothing here imports Numba, which takes a while."""

import hashlib
import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parents[1]
_SHARED_BY_KERNELS = (
    *(_PACKAGE / "runtime" / f"{name}.py" for name in ("arrays", "compiled", "records")),
    _PACKAGE / "internals" / "of_numba.py",
)


@cache
def cache_folder(sources: Path) -> Path | None:
    """A writable folder for this version of the kernels in the folder `sources`, or None.

    Numba notices a change only in a kernel's own file, not in those it calls; the name covers them all.
    """
    files = [*sorted(sources.glob("*.py")), *_SHARED_BY_KERNELS]
    version = hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:12]
    for root in _writable_roots():
        with suppress(OSError):
            return _writable(root / version)
    return None


def is_cache_empty() -> bool:
    """Whether kernels could be kept, and none of any version is."""
    root = next(_writable_roots(), None)
    return root is not None and not any(root.glob("*/*/*.nbi"))


def _writable_roots() -> Iterator[Path]:
    for find_root in (_chosen_root, _private_temporary_root):
        with suppress(OSError):
            yield _writable(find_root())


def _writable(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    tempfile.TemporaryFile(dir=folder).close()
    return folder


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

"""Slow libraries are imported on first use, by whichever of the server's threads needs them first.

That is safe wherever the others `import` them too, because Python then waits for the first to finish.
Plotly instead looks for pandas, NumPy and Pillow in `sys.modules`, where a module stands from its first line.
"""

import sys
from importlib import import_module
from types import ModuleType, SimpleNamespace

from _plotly_utils import optional_imports  # type: ignore[import-untyped]


def make_plotly_wait() -> None:
    """Have Plotly wait for a library that another thread is importing, and still import none itself."""
    optional_imports.sys = SimpleNamespace(modules=SimpleNamespace(get=_finished))


def _finished(name: str, default: None = None) -> ModuleType | None:
    return import_module(name) if sys.modules.get(name) else default

"""The five algorithms of Chutima and Olanviwatchai (2010), doi:10.4236/jsea.2010.34040.

Start reading at algorithms.py. The table `ALGORITHMS` is loaded on first use, so that a form can import
`settings` without waiting for Numba.
"""

from importlib import import_module
from typing import Any


def __getattr__(name: str) -> Any:
    if name == "ALGORITHMS":
        return import_module("mmulb.evolution.algorithms").ALGORITHMS
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

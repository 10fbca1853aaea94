"""Calling a test module's function in a process where the kernels run as plain Python."""

import json
import os
import subprocess
import sys
from pathlib import Path


def called_uncompiled(function, *arguments):
    """What it returns, by way of JSON. Any warning, such as of an overflow, is an error."""
    call = f"{function.__name__}(*{arguments!r})"
    script = f"import json; from {function.__module__} import {function.__name__}; print(json.dumps({call}))"
    printed = subprocess.check_output(
        [sys.executable, "-W", "error", "-c", script],
        cwd=Path(__file__).parents[1],
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
    )
    return json.loads(printed)

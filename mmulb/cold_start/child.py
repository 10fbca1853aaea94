"""Starting another Python with this same copy of mmulb."""

import os
import subprocess
import sys
from pathlib import Path


def start_module(module: str, *arguments: str) -> subprocess.Popen[bytes]:
    """Its input and output are pipes. It prints no errors: the caller finds what is missing."""
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )

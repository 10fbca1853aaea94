"""Starting another Python with this same copy of mmulb."""

import os
import subprocess
import sys
from pathlib import Path


def start_module(module: str, *arguments: str, talks: bool) -> subprocess.Popen[bytes]:
    """If it `talks`, its input and output are pipes. Its errors are not shown."""
    paths = [str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH", "")]
    stream = subprocess.PIPE if talks else subprocess.DEVNULL
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))},
        stdin=stream,
        stdout=stream,
        stderr=subprocess.DEVNULL,
    )

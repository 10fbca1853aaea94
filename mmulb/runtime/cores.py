"""How many threads are worth starting."""

import math
import os
from contextlib import suppress
from pathlib import Path

_CONTROL_GROUP = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """The cores that this process may use, and no more than its container's share of processor time."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quota = cpu_quota(_CONTROL_GROUP)
    return cores if quota is None else max(1, min(cores, math.ceil(quota)))


def cpu_quota(group: Path) -> float | None:
    """In cores, from a Linux control group of version 2 or 1. None if there is no limit."""
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such group, or "max"
            time, period = map(int, " ".join((group / name).read_text() for name in files).split())
            if time > 0 and period > 0:
                return time / period
    return None

"""The best balances so far: a front for each station count. Threads share it."""

import math
import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mmulb.model.instance import Instance
from mmulb.search.kernels.packed_line import PackedBalance

# Checking a balance by the plain definitions takes time, and Stop must not wait long for that.
MOST_TASKS_RETURNED = 40_000
_LINKS_LIKE_A_TASK = 12


class Entry(NamedTuple):
    """A point of a front, with its balance."""

    tally: int  # the number of task groups, or of moved tasks when rebalancing
    cost: float  # the sum of squared idle times, measured from the highest load
    balance: PackedBalance

    @property
    def smoothness(self) -> float:
        return math.sqrt(self.cost / self.balance.stations)


class Archive:
    """For each station count, the balances that no other beats in both tally and smoothness."""

    def __init__(self, tasks: int) -> None:
        self.tasks = tasks
        # Replaced whole on each change, so that reading needs no lock.
        self.fronts: dict[int, tuple[Entry, ...]] = {}
        self._lock = threading.Lock()

    @property
    def fewest(self) -> int:
        """The fewest stations so far; while there is no balance, one more than any can have."""
        return min(self.fronts, default=self.tasks + 1)

    def front(self, stations: int) -> tuple[Entry, ...]:
        return self.fronts.get(stations, ())

    def add(self, entry: Entry) -> None:
        """Add the entry unless it is beaten. It replaces an equal one, which keeps the search moving."""
        with self._lock:
            front = self.front(entry.balance.stations)
            fewer = [e for e in front if e.tally < entry.tally]
            if (fewer and fewer[-1].cost <= entry.cost) or any(
                e.tally == entry.tally and e.cost < entry.cost for e in front
            ):
                return
            more = [e for e in front if e.tally > entry.tally and e.cost < entry.cost]
            self.fronts = {**self.fronts, entry.balance.stations: (*fewer, entry, *more)}

    def known_costs(self, stations: int, size: int) -> np.ndarray:
        """For each count below `size`, the least cost with at most that count."""
        costs = np.full(size, np.inf)
        for entry in self.front(stations):
            costs[entry.tally] = entry.cost
        return np.minimum.accumulate(costs)


def size_of(instance: Instance) -> int:
    """The work of checking a balance, in tasks."""
    return max(len(instance.tasks), len(instance.arcs) // _LINKS_LIKE_A_TASK)


def thin(fronts: Sequence[Sequence[Entry]], size: int = 0) -> list[Entry]:
    """As many entries as can be checked quickly. Each front loses those that add least area under it.

    `size` is the work of checking one balance, if that is more than its number of tasks.
    """
    kept = [list(front) for front in fronts if front]
    surplus = sum(map(len, kept)) - MOST_TASKS_RETURNED // max(size, len(kept[0][0].balance.positions))
    while surplus > 0 and len(longest := max(kept, key=len)) > 2:
        counts, heights = np.array([(entry.tally, entry.smoothness) for entry in longest]).T
        del longest[1 + int((np.diff(counts)[1:] * -np.diff(heights)[:-1]).argmin())]
        surplus -= 1
    return [entry for front in kept for entry in front]

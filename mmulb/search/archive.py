"""The best balances so far: a front for each station count. Threads share it."""

import math
import threading
from typing import NamedTuple

import numpy as np

from mmulb.search.line import Found


class Entry(NamedTuple):
    count: int  # of groups; or of moved tasks, when rebalancing
    cost: float  # the sum of squared idle times, measured from the highest load
    found: Found

    @property
    def smoothness(self) -> float:
        return math.sqrt(self.cost / self.found.stations)


class Archive:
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
        """An equal entry replaces the old one, so that the search drifts across plateaus."""
        with self._lock:
            front = self.front(entry.found.stations)
            fewer = [e for e in front if e.count < entry.count]
            if (fewer and fewer[-1].cost <= entry.cost) or any(
                e.count == entry.count and e.cost < entry.cost for e in front
            ):
                return
            more = [e for e in front if e.count > entry.count and e.cost < entry.cost]
            self.fronts = {**self.fronts, entry.found.stations: (*fewer, entry, *more)}

    def known_costs(self, stations: int, size: int) -> np.ndarray:
        """For each count below `size`, the least cost with at most that count."""
        costs = np.full(size, np.inf)
        for entry in self.front(stations):
            costs[entry.count] = entry.cost
        return np.minimum.accumulate(costs)


def thin(front: tuple[Entry, ...], most: int) -> list[Entry]:
    """Drop the entries that add least area under the front, and keep its ends."""
    kept = list(front)
    while len(kept) > max(most, 2):
        counts, heights = np.array([(entry.count, entry.smoothness) for entry in kept]).T
        del kept[1 + int((np.diff(counts)[1:] * -np.diff(heights)[:-1]).argmin())]
    return kept

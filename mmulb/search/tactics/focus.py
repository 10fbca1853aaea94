"""Where on a front to work next, and how hard. The tactics for fronts share it."""

import math
from typing import NamedTuple

import numpy as np

from mmulb.search.archive import Entry
from mmulb.search.findings import Findings
from mmulb.search.kernels.anneal import Schedule
from mmulb.search.kernels.packed_line import PackedBalance
from mmulb.search.worker import Worker

# Annealing at this temperature, and at this price for broken rules, accepts nothing worse.
_FROZEN, _FORBIDDEN = 1e-9, 1e18


class Focus(NamedTuple):
    """A part of the front to work on."""

    entry: Entry
    price: float  # the smoothness that one group fewer is worth there

    @property
    def smoothness(self) -> float:
        return max(self.entry.smoothness, self.price)

    @property
    def group_weight(self) -> float:
        """The price in the beam's terms, which are squared idle times. It does best a little low."""
        return 1.4 * self.entry.balance.stations * self.smoothness * self.price


class Front:
    """The front at one station count."""

    def __init__(self, findings: Findings, stations: int) -> None:
        self.findings, self.line, self.stations = findings, findings.line, stations
        self.tasks = len(self.line.time)
        self.mean_load = int(self.line.time.sum()) / stations
        self.mean_idle = max(int(self.line.limits.capacity) - self.mean_load, 1)  # a scale, so never 0

    @property
    def entries(self) -> tuple[Entry, ...]:
        return self.findings.archive.front(self.stations)

    def shuffled(self, worker: Worker, focus: Focus) -> PackedBalance:
        """As good a balance with its stations in another order, so that a window meets other neighbours."""
        schedule = Schedule.new(
            length=self.tasks + 150 * self.stations,
            hottest=_FROZEN,
            coldest=_FROZEN,
            group_price=focus.price,
            excess_price=_FORBIDDEN,
            fault_price=_FORBIDDEN,
            shuffle=700,
        )
        return worker.anneal(focus.entry.balance, schedule, self.findings.archive)

    def focus(self, worker: Worker) -> Focus:
        """The rough end of the front has the most to gain, and its two ends are pushed outwards."""
        front, random = self.entries, worker.random
        chances = np.cumsum([(entry.smoothness + 1e-9) ** 0.7 for entry in front])
        index = int(np.searchsorted(chances, random.random() * chances[-1]))
        entry, left, right = front[index], front[max(index - 2, 0)], front[min(index + 2, len(front) - 1)]
        slope = (left.smoothness - right.smoothness) / max(right.tally - left.tally, 1)
        slope = max(slope, entry.smoothness / entry.tally / 2, 0.3 / self.stations)
        if index == 0 and random.random() < 0.3:
            slope = max(slope, self.mean_load * worker.between(0.001, 0.02))
        return Focus(entry, slope * worker.between(0.06 if entry is front[-1] else 0.3, 1.8 if index else 6))

    def effort(self, worker: Worker) -> float:
        """Attempts start short, for a quick first front, and grow with the work done."""
        return max(400 * self.tasks, worker.work / 100) * worker.between(0.5, 2)

    def cap(self, above_mean: float) -> int:
        lowest = max(math.ceil(self.mean_load), int(self.line.time.max()))
        return min(max(round(self.mean_load + above_mean), lowest), int(self.line.limits.capacity))

    def window(self, worker: Worker, size: float) -> range:
        """Neighbouring stations, a little more often at an end of the line."""
        last = self.stations - min(int(size), self.stations)
        first = min(max(int(worker.random.integers(-1, last + 2)), 0), last)
        return range(first, first + self.stations - last)

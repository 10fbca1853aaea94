"""What the threads of one search share: the line, the best balances, and what is proven."""

import threading
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mmulb.search.archive import Archive
from mmulb.search.bounds import Weighing, positional_work, weighings
from mmulb.search.kernels.packed_line import BACK, FRONT, Line
from mmulb.search.kernels.remainder import WEIGHINGS


@dataclass
class Findings:
    line: Line
    lower_bound: int
    # Search only for lines of at most this many stations, and be content with any of them.
    enough_stations: int | None = None
    proven_fronts: set[int] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.archive = Archive(len(self.line.time))
        self.weighings: list[Weighing] = []
        self._lock = threading.Lock()
        self.add_weighings(list(weighings(self.line.time, int(self.line.limits.capacity))))

    @property
    def target(self) -> int:
        """The station count to try for next."""
        return self.enough_stations or self.archive.fewest - 1

    @property
    def is_count_settled(self) -> bool:
        return self.target < self.lower_bound or self.archive.fewest <= self.target

    def is_open(self, stations: int) -> bool:
        """Whether it is still worth asking if so many stations are enough."""
        return self.lower_bound <= stations <= self.target and not self.is_count_settled

    @cached_property
    def work_waiting(self) -> np.ndarray:
        """[side, task]: the share of all work that waits for the task, when building from that side."""
        (start, links), times = self.line.links, self.line.time
        lists = [(moves >> 1).tolist() for moves in np.split(links, start[1:-1])]
        order = range(len(times))
        sides = (
            positional_work(times, lists[FRONT::2], reversed(order)),
            positional_work(times, lists[BACK::2], order),
        )
        return np.array(sides) / max(times.sum(), 1)

    def raise_bound(self, stations: int) -> None:
        with self._lock:
            self.lower_bound = max(self.lower_bound, stations)

    def add_weighings(self, more: list[Weighing]) -> None:
        """Keep the strongest few, as the table that the beam prunes with."""
        by_strength = {weighing.strength: weighing for weighing in [*self.weighings, *more]}
        self.weighings = [by_strength[strength] for strength in sorted(by_strength, reverse=True)[:WEIGHINGS]]
        table = np.zeros((len(self.line.time) + 2, WEIGHINGS), np.int64)
        for column, weighing in enumerate(self.weighings):
            table[:-2, column], table[-2, column] = weighing
            self.raise_bound(weighing.stations)
        self.weights = table

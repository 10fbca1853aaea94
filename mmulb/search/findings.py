"""What the threads of one search share."""

import threading
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from mmulb.search.archive import Archive
from mmulb.search.bounds import Weighing, equipment_bound, weighings
from mmulb.search.kernels.packed_line import PackedLine
from mmulb.search.kernels.unassigned import WEIGHINGS
from mmulb.search.priorities import Priorities


@dataclass
class Findings:
    """The line, the best balances so far and what is proven. All tactics and threads of a search share it."""

    line: PackedLine
    lower_bound: int
    # Search only for lines of at most this many stations, and be content with any of them.
    enough_stations: int | None = None
    without: frozenset[str] = frozenset()  # the tactics to leave out
    proven_fronts: set[int] = field(default_factory=set)
    # How often each setting has found a line. Searches at several cycle times may share it.
    wins: Counter[tuple[str, int]] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        self.archive = Archive(len(self.line.time))
        self.weighings: list[Weighing] = []
        self._lock = threading.Lock()
        capacity = int(self.line.limits.capacity)
        self.add_weighings(list(weighings(self.merged_times, capacity)))
        if most_kinds := int(self.line.limits.most_kinds):
            self.raise_bound(equipment_bound(self.line.time, capacity, self.line.rules.equipment, most_kinds))

    @property
    def target(self) -> int:
        """The station count to try for next."""
        return self.enough_stations or self.archive.fewest - 1

    @property
    def is_count_settled(self) -> bool:
        """Whether no fewer stations are possible, or there is a line with few enough."""
        return self.target < self.lower_bound or self.archive.fewest <= self.target

    def is_open(self, stations: int) -> bool:
        """Whether it is still worth asking if so many stations are enough."""
        return self.lower_bound <= stations <= self.target and not self.is_count_settled

    @cached_property
    def merged_times(self) -> np.ndarray:
        """The times for bounds, in which each bundle is one task: its first has the time of them all."""
        times, (start, members) = self.line.time.copy(), self.line.rules.bundles
        for first, end in pairwise(start):
            total = times[members[first:end]].sum()
            times[members[first:end]] = 0
            times[members[first]] = min(total, self.line.limits.capacity)
        return times

    @cached_property
    def priorities(self) -> Priorities:
        """Searches of one line at several cycle times may be given the same."""
        return Priorities(self.line)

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

"""The dynamic programme at one cycle time: whether so many stations can work the benches, and how."""

from typing import NamedTuple

import numpy as np

from mmulb.cell.kernels.loops import Limits, Position, extend_reach, list_loops
from mmulb.cell.packing import Benches, Remainder, Split
from mmulb.runtime.compiled import COMPILING
from mmulb.search.budget import Budget

# The columns of a table of loops.
SOURCE, START, END, LOAD, PEAK = range(5)
# A kernel cannot see Stop, so it returns after this much work.
_STRETCH = 100_000 if COMPILING else 2_000
_WIDENING = 16
_KEEP_REPEATS = np.zeros((0, 0), np.bool_)


class Found(NamedTuple):
    """A whole line, with each station's load and peak load in ticks."""

    split: Split
    loads: tuple[int, ...]
    peaks: tuple[int, ...]


class Answer(NamedTuple):
    """A line if one was found, and the number of stations that is proven too few."""

    found: Found | None
    too_few: int


class Programme:
    """Lists the loops that can be part of a whole line, and finds a line among them."""

    def __init__(self, benches: Benches, limits: Limits) -> None:
        self.benches, self.limits = benches, limits
        self._reach = [np.arange(benches.count + 1)]  # for 0, 1, ... stations
        self._is_stuck = False
        # Room for one stretch of work, and for all the loops of the remainder that ends it.
        self._found = np.empty((_STRETCH + (benches.count + 2) ** 2 // 2, 5), np.int64)

    def bound(self, most: int) -> int:
        """No line has fewer stations. Over `most`, it says only that so many are too few."""
        whole = self.benches.count
        while self._reach[-1][0] < whole and len(self._reach) <= most and not self._is_stuck:
            further = np.empty(whole + 1, np.int64)
            extend_reach(self.benches.packed, self.limits, self._reach[-1], further)
            self._is_stuck = further.tobytes() == self._reach[-1].tobytes()
            self._reach.append(further)
        if self._reach[-1][0] == whole:
            return len(self._reach) - 1
        return max(whole, most) + 1 if self._is_stuck else len(self._reach)

    def fewest(self, budget: Budget) -> Answer:
        """The line with the fewest stations. The bound is that number, unless positions or peaks bind."""
        whole = self.benches.count
        first = self.within(min(self.bound(whole), whole), budget)
        if first.found or first.too_few >= whole:
            return first
        best, too_few = self.within(whole, budget)
        too_few = max(too_few, first.too_few)
        while best and too_few < len(best.split):
            fewer = self.within(len(best.split), budget)
            too_few = max(too_few, fewer.too_few)
            if fewer.found is None:
                break
            best = fewer.found
        return Answer(best, too_few)

    def within(self, stations: int, budget: Budget) -> Answer:
        """Some line with at most so many stations. The first, narrow try is made whatever the budget."""
        too_few = self.bound(stations) - 1
        if too_few >= stations:
            return Answer(None, too_few)
        width, allowance = 1, Budget()
        while not allowance.is_spent():
            found, is_complete = self._sweep(stations, width, allowance)
            if found or is_complete:
                return Answer(found, too_few if found else stations)
            width, allowance = width * _WIDENING, budget
        return Answer(None, too_few)

    def _sweep(self, stations: int, width: int, budget: Budget) -> tuple[Found | None, bool]:
        """Add station after station, keeping the `width` remainders with the least work.

        Returns the first whole line, if any, and whether no remainder was dropped.
        """
        whole, work = self.benches.count, self.benches.packed.work
        remainders, is_complete = np.array([[0, whole]], np.int64), True
        layers: list[np.ndarray] = []
        seen = np.zeros((whole + 1, whole + 1), np.bool_) if width > 1 else _KEEP_REPEATS
        for position in range(1, stations + 1):
            loops = self.loops(remainders, position, stations - position, budget, seen=seen)
            if loops is None or not len(loops):
                return None, is_complete and loops is not None
            seen.fill(False)
            if len(finishing := loops[loops[:, END] == 0]):
                return _traced([*layers, finishing]), is_complete
            if len(loops) > width:
                is_complete = False
                loops = loops[np.argsort(work[loops[:, END]] - work[loops[:, START]], kind="stable")[:width]]
            layers.append(loops)
            remainders = np.ascontiguousarray(loops[:, START : END + 1])
        return None, is_complete

    def loops(
        self,
        remainders: np.ndarray,
        position: int,
        stations_left: int,
        budget: Budget,
        *,
        fewest_left: int = 0,
        seen: np.ndarray = _KEEP_REPEATS,
        most: float = np.inf,
    ) -> np.ndarray | None:
        """The loops at this position after which at most `stations_left` may do the rest.

        None if the budget ends first, or if there are over `most`. The other options are `list_loops`'s.
        """
        benches = self.benches
        # Past the number of stations that does the whole line, any remainder can be done.
        is_bounded = stations_left < self.bound(stations_left)
        reach = self._reach[min(stations_left, len(self._reach) - 1)]
        reach = reach if is_bounded else np.full(benches.count + 1, benches.count, np.int64)
        asked = Position(benches.barred_at(position), benches.due_at(position), reach, fewest_left)
        parts, row, listed = [], 0, 0
        while row < len(remainders):
            if budget.is_spent() or listed > most:
                return None
            row, count, work = list_loops(
                benches.packed, self.limits, asked, remainders, row, _STRETCH, seen, self._found
            )
            parts.append(self._found[:count].copy())
            listed += count
            budget.spend(work)
        return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _traced(layers: list[np.ndarray]) -> Found:
    """The line that ends in the first loop of the last layer."""
    loops: list[list[int]] = []
    for layer in reversed(layers):
        loops.insert(0, layer[loops[0][SOURCE] if loops else 0].tolist())
    split = tuple(Remainder(loop[START], loop[END]) for loop in loops[:-1])
    return Found(split, tuple(loop[LOAD] for loop in loops), tuple(loop[PEAK] for loop in loops))

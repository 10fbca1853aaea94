"""Annealing runs, and the fastest shift known for each number of moves."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mmulb.crew.beam_search import STRETCH, WORK_OF_A_CALL
from mmulb.crew.kernels.anneal import Records, anneal
from mmulb.crew.kernels.draft import Draft, Schedule
from mmulb.crew.kernels.stations import NOISE, NOWHERE, Rating
from mmulb.crew.packing import PackedLine
from mmulb.model.moves import best_pairs
from mmulb.runtime.records import Dice

_NEVER = 2**40
_WORK_OF_A_PROPOSAL = 15  # about, with the rating of those that pass the quick test


class Found(NamedTuple):
    """A shift that holds. `upheaval` counts the blocks on another leg and the stations out of order."""

    moves: int
    cycle: float
    upheaval: int
    place: np.ndarray


class TradeOff:
    """The shifts found so far, by moves. Each is faster than all before it."""

    def __init__(self) -> None:
        self.shifts: list[Found] = []
        self.gains = 0

    @property
    def fastest(self) -> float:
        return self.shifts[-1].cycle if self.shifts else math.inf

    def add(self, new: Found) -> None:
        as_few = [found for found in self.shifts if found.moves <= new.moves]
        if as_few and new.cycle >= as_few[-1].cycle * (1 - NOISE):
            best = as_few[-1]
            is_equal = best.moves == new.moves and new.cycle <= best.cycle * (1 + NOISE)
            if not (is_equal and new.upheaval < best.upheaval):
                return
        faster = [found for found in self.shifts[len(as_few) :] if found.cycle < new.cycle * (1 - NOISE)]
        self.shifts = [*(found for found in as_few if found.moves < new.moves), new, *faster]
        self.gains += 1


def without_gaps(place: np.ndarray, blocks: int) -> np.ndarray:
    """The same shift with its stations numbered from 0. People without a block stand nowhere."""
    working = np.unique(place[:blocks] >> 1)
    number = np.full(int(place.max()) // 2 + 2, NOWHERE)
    number[working] = np.arange(len(working))
    station = number[place >> 1]
    return np.where(station == NOWHERE, NOWHERE, 2 * station + place % 2)


def pair_with_start(packed: PackedLine, place: np.ndarray) -> dict[int, int]:
    """For each station of the start that stays open, its station here, so that fewest tasks move. From 0."""
    shared: Counter[tuple[int, int]] = Counter()
    pairs = zip((packed.home >> 1).tolist(), (place[: packed.count] >> 1).tolist(), strict=True)
    for pair, tasks in zip(pairs, np.diff(packed.first_task).tolist(), strict=True):
        if pair[0] + 1 not in packed.request.vacated:
            shared[pair] += tasks
    return best_pairs(shared)


class Annealer:
    """Improves a shift by simulated annealing. For each run: `lay_out` a shift, set `schedule`, and `run`."""

    def __init__(self, packed: PackedLine, trade_off: TradeOff, random: np.random.Generator) -> None:
        self.packed, self._trade_off, self._random = packed, trade_off, random
        self._has_start = packed.request.start is not None
        self._weight = np.diff(packed.first_task) if self._has_start else np.zeros(packed.count, np.int64)
        counts = int(self._weight.sum()) + 1
        self._records = Records(
            to_beat=np.empty(counts),
            cycle=np.empty(counts),
            upheaval=np.empty(counts, np.int64),
            places=np.empty((counts, packed.items), np.int16),
        )
        self._luck = random.exponential(size=1_024)
        self._dice = Dice.new(state=int(random.integers(1, 2**32)))

    def lay_out(self, place: np.ndarray) -> Schedule:
        """Start from these places, which keep the precedence. Each idle person gets an empty station."""
        packed, place = self.packed, without_gaps(place, self.packed.count)
        working, idle = int(place.max()) // 2 + 1, np.flatnonzero(place == NOWHERE)
        stations = working + len(idle)
        home, home_rank = self._homes(place, stations)
        place[idle] = 2 * np.arange(working, stations)
        along = np.append(np.arange(working), self._random.uniform(-1, working, len(idle)))
        at_rank = np.argsort(along, kind="stable")
        by_station, size = np.argsort(place >> 1, kind="stable"), np.bincount(place >> 1)
        index = np.empty(packed.items, np.int64)
        index[by_station] = np.arange(packed.items) - np.repeat(size.cumsum() - size, size)
        members = np.empty((stations, packed.items), np.int16)
        members[place >> 1, index] = np.arange(packed.items)
        self._draft = Draft(
            place=place,
            rank=np.argsort(at_rank),
            at_rank=at_rank,
            members=members,
            size=size,
            member_at=index,
            alone=np.empty(stations, np.int64),
            ratings=Rating.table(stations),
            home=home,
            home_rank=home_rank,
            weight=self._weight,
            changed=np.empty((packed.count + 2, 2), np.int64),
            luck=self._luck,
        )
        blocks, known = place[: packed.count], home_rank[home_rank != NOWHERE]
        out_of_order = np.triu(known[:, None] > known).sum() if (np.diff(known) < 0).any() else 0
        return Schedule.new(
            moves=self._weight[blocks >> 1 != home >> 1].sum(),
            upheaval=(blocks == home ^ 1).sum() + out_of_order,
            floor=packed.request.floor,
            shares=packed.shares,
            most_moves=_NEVER,
        )

    def run(self, schedule: Schedule, proposals: int) -> Iterator[int]:
        """Yields the work of each stretch, by when the trade-off has what it found."""
        packed, records = self.packed, self._records
        records.to_beat[:], records.cycle[:], records.upheaval[:] = math.inf, math.inf, _NEVER
        for found in self._trade_off.shifts:
            records.to_beat[found.moves :], records.upheaval[found.moves] = found.cycle, found.upheaval
        stretch = STRETCH // _WORK_OF_A_PROPOSAL
        for count in [0, *(min(stretch, proposals - done) for done in range(0, proposals, stretch))]:
            schedule.work = 0 if count else 3 * WORK_OF_A_CALL + 300 * packed.count
            anneal(packed.blocks, packed.rules, self._draft, records, schedule, self._dice, count)
            for moves in np.flatnonzero(records.cycle <= records.to_beat * (1 + NOISE)).tolist():
                if records.cycle[moves] < math.inf:
                    place = records.places[moves].astype(np.int64)
                    self._trade_off.add(
                        Found(moves, float(records.cycle[moves]), int(records.upheaval[moves]), place)
                    )
            records.cycle[:] = math.inf
            yield WORK_OF_A_CALL + int(schedule.work)

    def _homes(self, place: np.ndarray, stations: int) -> tuple[np.ndarray, np.ndarray]:
        home, home_rank = np.full(self.packed.count, NOWHERE), np.full(stations, NOWHERE)
        if self._has_start:
            pairs, old = pair_with_start(self.packed, place), self.packed.home
            home_rank[list(pairs.values())] = list(pairs)
            now = np.array([pairs.get(station, NOWHERE) for station in (old >> 1).tolist()])
            home = np.where(now == NOWHERE, NOWHERE, 2 * now + old % 2)
        return home, home_rank

"""Building shifts station by station at one cycle time: quickly with a beam, or completely for a proof."""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from mmulb.crew.kernels.beam import Branch, Turn, grow_layer
from mmulb.crew.kernels.layers import Beam, Layer, Node
from mmulb.crew.kernels.loads import BLENDED, Candidate, Pricing, Remainder
from mmulb.crew.kernels.stations import BACK, FRONT, NOISE, NOWHERE, Rating
from mmulb.crew.packing import PackedLine
from mmulb.crew.tuning import BeamTuning
from mmulb.runtime.arrays import pack

# The work between two looks at the clock, and what Python adds to each call of a kernel.
STRETCH = 150_000
WORK_OF_A_CALL = 3_000
# Without a bound, a person may take on any worth short of an essential block.
_NO_BOUND = 100.0
_MOST_HALFWAY = 100


class Attempt(NamedTuple):
    """One search at one cycle time.

    cost: [profile, block], as a time. The beam prefers partial shifts whose rest costs the rest little.
    end: on a straight line, the end that it builds from.
    prices: only for a proof, whose costs are the times at these prices for each profile. They then bound
        what the people left can do, and the search ends as soon as it cannot be complete.
    """

    cycle: float
    width: int
    cost: np.ndarray
    pricing: Pricing
    end: int
    most_steps: int
    most_loads: int
    crowding_price: float = 0
    prices: np.ndarray | None = None

    @property
    def is_proof(self) -> bool:
        return self.prices is not None


class Ending(NamedTuple):
    """What one attempt of the beam search has found.

    `place` is a shift, or else the best partial one with the rest of the work at a station of its own.

    `halfway` has the places of the best partial shifts with half of the people, if it came so far.
    """

    place: np.ndarray
    is_shift: bool
    is_complete: bool
    halfway: np.ndarray | None


class BeamSearch:
    """Builds shifts station by station. It holds the working memory for one attempt at a time."""

    def __init__(self, packed: PackedLine, tuning: BeamTuning) -> None:
        self.packed, self._room_steps = packed, tuning.room_steps
        self.most_width = max(1, tuning.most_cells // packed.items)
        blocks, profiles, candidates = packed.count, len(packed.pace), 2 * packed.count + 1
        self._teams = pack(packed.teams)
        self._item_keys = np.random.default_rng(0).integers(0, 2**62, packed.items)
        self._branches = Branch.table(2 * candidates + 2)
        self._left = Remainder(
            cost=np.empty((blocks, profiles)),
            ranked=np.empty((blocks, profiles), np.int64),
            place=np.empty(packed.items, np.int16),
            free=np.empty(profiles, np.int64),
            next_free=np.empty(profiles, np.int64),
            waiting=np.zeros(2 * blocks, np.int64),
            ready=np.empty((2, blocks), np.int64),
            ready_count=np.empty(2, np.int64),
            cheapest=np.empty((blocks, BLENDED + 1), np.int64),
            cheapest_cost=np.empty(BLENDED + 1),
            worth=np.empty((blocks, BLENDED + 1)),
            dearer_without=np.empty(profiles),
            candidates=Candidate.table(candidates),
            last_candidate=np.zeros(blocks, np.int64),
            stack=np.empty((blocks + 1, 2), np.int64),
            best_worth=np.empty((candidates, 2 * tuning.room_steps + 1)),
        )

    @property
    def ends(self) -> list[int]:
        """The ends to build this line from. Positions count from the entrance, and a U has only its mouth."""
        if self.packed.blocks.is_u or len(self.packed.rules.allowed):
            return [FRONT]
        return [FRONT, BACK]

    def run(self, attempt: Attempt) -> Generator[int, None, Ending]:
        """Yields the work of each stretch."""
        packed, rating, turn, halfway = self.packed, Rating.new(), Turn.new(), None
        self._set_costs(attempt)
        beam, layer = self._first_layer(attempt)
        yield WORK_OF_A_CALL + self._left.cost.size
        layer.first_side, layer.last_side = attempt.end, BACK if packed.blocks.is_u else attempt.end
        for station in range(len(packed.profile)):
            layer.station, layer.cursor, layer.children, layer.spare_row = station, 0, 0, 0
            if attempt.crowding_price:
                beam.crowd_by_key.fill(0)
            is_done = False
            while not is_done:
                layer.work = 0
                is_done = grow_layer(
                    packed.blocks,
                    packed.rules,
                    self._left,
                    beam,
                    layer,
                    attempt.pricing,
                    rating,
                    turn,
                    STRETCH,
                )
                yield WORK_OF_A_CALL + int(layer.work)
            if layer.finished_row != NOWHERE:
                return Ending(self._in_order(beam.places[layer.finished_row], attempt), True, False, halfway)
            if not layer.children or (attempt.is_proof and not layer.is_complete):
                break
            rows = beam.heap[: layer.children]
            rows = rows[np.argsort(beam.scores[rows], kind="stable")]
            if station + 1 == len(packed.profile) // 2:
                halfway = beam.places[rows[:_MOST_HALFWAY]]
            beam = beam._replace(
                parent_places=beam.places,
                parent_nodes=beam.nodes,
                parent_rows=rows,
                places=beam.parent_places,
                nodes=beam.parent_nodes,
            )
            layer.parents = len(rows)
        best = self._in_order(beam.parent_places[beam.parent_rows[0]], attempt)
        return Ending(
            best, False, attempt.is_proof and bool(layer.is_complete) and packed.has_all_teams, halfway
        )

    def _set_costs(self, attempt: Attempt) -> None:
        time, cost = self.packed.least_time.T, attempt.cost.T / attempt.cycle
        if not self.packed.shares:
            cost[time > attempt.cycle * (1 + NOISE)] = math.inf
        self._left.ranked[:] = np.argsort(cost, axis=1, kind="stable")
        self._left.cost[:] = np.take_along_axis(cost, self._left.ranked, axis=1)

    def _first_layer(self, attempt: Attempt) -> tuple[Beam, Layer]:
        packed, rows = self.packed, attempt.width + 1
        beam = Beam(
            parent_places=np.empty((rows, packed.items), np.int16),
            parent_nodes=Node.table(rows),
            parent_rows=np.zeros(1, np.int64),
            places=np.empty((rows, packed.items), np.int16),
            nodes=Node.table(rows),
            scores=np.empty(rows),
            heap=np.empty(rows, np.int64),
            row_by_key=np.zeros(8 << rows.bit_length(), np.int32),
            crowd_by_key=np.zeros(8 << rows.bit_length(), np.int32),
            item_keys=self._item_keys,
            teams=self._teams,
            allowance=np.full(len(packed.pace), _NO_BOUND) if attempt.prices is None else attempt.prices,
            branches=self._branches,
        )
        beam.parent_places[0] = NOWHERE
        # A proof must cover every shorter cycle time too, and there other teams may share a task.
        floor = min(packed.bound, attempt.cycle) if attempt.is_proof else attempt.cycle
        beam.parent_nodes[0] = Node.new(floor=floor, ceiling=math.inf)
        # Filling a station up takes work from later ones. That can only harm where it closes or splits one.
        may_fill_up = not (packed.shares or len(packed.rules.allowed))
        whole_steps = round(attempt.cycle / packed.grid) if packed.grid else 0
        return beam, Layer.new(
            cycle=attempt.cycle,
            width=attempt.width,
            room_steps=whole_steps if 0 < whole_steps <= 2 * self._room_steps else self._room_steps,
            most_steps=attempt.most_steps,
            most_loads=attempt.most_loads,
            crowding_price=attempt.crowding_price,
            full_loads_only=may_fill_up or not attempt.is_proof,
            is_proof=attempt.is_proof,
            shares=packed.shares,
            parents=1,
            finished_row=NOWHERE,
            is_complete=attempt.is_proof,
        )

    def _in_order(self, row: np.ndarray, attempt: Attempt) -> np.ndarray:
        """Number the stations from the entrance. Work that is left goes to one more station."""
        place, blocks = row.astype(np.int64), self.packed.count
        stations, is_left = int(place.max()) // 2 + 1, place == NOWHERE
        if is_left[:blocks].any():
            place[:blocks][is_left[:blocks]] = 2 * stations
            place[blocks + np.flatnonzero(is_left[blocks:])[:1]] = 2 * stations
        if attempt.end == FRONT:
            return place
        return np.where(place == NOWHERE, NOWHERE, 2 * (stations - (place >> 1)))

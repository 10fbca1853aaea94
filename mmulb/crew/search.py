"""The search for shifts: four tactics that take turns, and share what they find.

Turns go by the work done and never by the clock, so a seed gives the same steps on every run.
"""

import itertools
import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from mmulb.crew.annealing import Annealer, Found, TradeOff
from mmulb.crew.assignment import Assignment, assign_people
from mmulb.crew.beam_search import Attempt, BeamSearch
from mmulb.crew.costs import neighbours_cost, time_prices, use_in
from mmulb.crew.first_guess import even_split, kept_home, with_people
from mmulb.crew.kernels.draft import Schedule
from mmulb.crew.kernels.loads import Pricing
from mmulb.crew.packing import PackedLine
from mmulb.crew.tuning import AnnealingTuning, Range, Tuning
from mmulb.runtime.run import Run

# Cycle times that differ by less than this share count as equal.
_CLOSE = 1e-9
_FEWEST_BLOCKS = 20  # a shorter line is annealed for as long as one with so many
_ANY_NUMBER = 2**40
_SECONDS_BETWEEN_REPORTS = 0.1
_MOST_CELLS_TO_PRICE = 20_000_000


@dataclass
class Tactic:
    """One way to seek shifts or proofs, which takes turns with the others.

    `steps` yields the work of each step. `clock` is that work divided by its share.
    """

    share: float
    is_wanted: Callable[[], bool]
    steps: Iterator[int]
    clock: float = 0


class ShiftSearch:
    """Seeks the fastest shift for each number of moved tasks.

    After `search`, `trade_off` has the shifts found, and no shift is faster than `bound`.
    """

    def __init__(self, packed: PackedLine, run: Run, tuning: Tuning) -> None:
        self.packed, self.run, self.tuning = packed, run, tuning
        self.trade_off, self.bound = TradeOff(), self._on_grid(packed.bound, math.ceil)
        self.unmoved: Assignment | None = None
        self._random = np.random.default_rng(run.seed)
        self._near_misses: deque[np.ndarray] = deque(maxlen=4)
        self._home = kept_home(packed) if packed.request.start is not None else None
        self._fruitless_runs = 0
        self._proof_stuck_at: float | None = None

    @property
    def is_impossible(self) -> bool:
        return self.bound > self.packed.ample or self.bound == math.inf

    @property
    def is_proven(self) -> bool:
        return self.trade_off.fastest <= self.bound * (1 + _CLOSE) or self.is_impossible

    @property
    def _is_staffed(self) -> bool:
        return self.unmoved is not None and self.unmoved.place is not None

    def search(self, reserve: Callable[[], float] = float) -> None:
        """reserve: the seconds of the time limit that the caller will need afterwards."""
        if self.is_impossible:
            return
        self._assign()
        if self.packed.request.most_moves == 0:
            return
        run, tactics, work, reported = self.run, self._tactics(), 0, 0.0
        most_work = run.iterations * self.tuning.work_per_iteration if run.iterations else math.inf
        while wanted := [tactic for tactic in tactics if tactic.is_wanted()]:
            tactic = min(wanted, key=lambda tactic: tactic.clock)
            # A tactic that was not wanted for a while must not get all the turns when it is wanted again.
            for other in tactics:
                other.clock = max(other.clock, tactic.clock)
            step = next(tactic.steps)
            tactic.clock, work = tactic.clock + step / tactic.share, work + step
            if run.seconds > reported + _SECONDS_BETWEEN_REPORTS or not reported:
                run.report([], iteration=work // self.tuning.work_per_iteration, evaluations=work)
                reported = run.seconds
            is_late = run.time_limit and self.trade_off.shifts and run.seconds + reserve() >= run.time_limit
            if work >= most_work or is_late or run.interrupted():
                return

    def _assign(self) -> None:
        """Staff the start as it is, if it could hold with the right people."""
        packed, start = self.packed, self.packed.request.start
        if start is None or self._home is None or packed.request.vacated:
            return
        are_whole = all(
            len({start.station_of[t] for t in packed.tasks_of(b)}) == 1 for b in range(packed.count)
        )
        if not are_whole or (self._home != packed.home).any():
            self.unmoved = Assignment(None, math.inf, True)
            return
        self.unmoved = assign_people(packed)
        if self.unmoved.place is not None:
            self.trade_off.add(Found(0, self.unmoved.cycle, 0, self.unmoved.place))

    def _tactics(self) -> list[Tactic]:
        shares, request = self.tuning.shares, self.packed.request

        def seeks_fastest() -> bool:
            return (request.seeks_fastest or not self.trade_off.shifts) and not self.is_proven

        def can_prove() -> bool:
            is_new = self._proof_stuck_at != self.trade_off.fastest
            return seeks_fastest() and self.packed.has_all_teams and is_new

        def seeks_few_moves() -> bool:
            is_patient = self._fruitless_runs < self.tuning.patience or not self.trade_off.shifts
            return request.start is not None and is_patient and not self.is_impossible

        self._proof = Tactic(shares.proof, can_prove, self._proofs())
        tactics = [
            Tactic(shares.few_moves, seeks_few_moves, self._few_moves()),
            Tactic(shares.annealing, seeks_fastest, self._annealing()),
            Tactic(shares.beam, seeks_fastest, self._beams()),
            self._proof,
        ]
        return [tactic for tactic in tactics if tactic.share]

    def _few_moves(self) -> Iterator[int]:
        """Anneal from a known shift or from the start, with a price on each move and a limit to them."""
        annealer, tuning, random = self._annealer(), self.tuning, self._random
        assert self._home is not None
        allowed = self.packed.request.most_moves
        while True:
            gains = self.trade_off.gains
            known = [found for found in self.trade_off.shifts if allowed is None or found.moves <= allowed]
            # Only a fresh start can close another station, or change who shares one.
            is_fresh = random.random() < tuning.fresh_starts and (self.packed.shares or not self._is_staffed)
            if known and not is_fresh:
                goes_on = random.random() < tuning.from_fastest
                base = known[-1 if goes_on else int(len(known) * random.random() ** 2)]
                schedule = annealer.lay_out(base.place)
                target = base.cycle * (1 - self._draw(tuning.speed_up))
                proposals, needed = self._set(schedule, tuning.few_moves, target), 0
            else:
                target = self.bound * self._draw(tuning.above_bound)
                place = with_people(self.packed, self._home, target, random)
                schedule = annealer.lay_out(place)
                proposals = self._set(schedule, tuning.few_moves, target)
                schedule.fault_price *= self._draw((1, 30))
                needed = self._tasks_to_hand_out(place)
            if random.random() < 0.7:
                schedule.most_moves = schedule.moves + needed + random.geometric(0.4) - 1
            if allowed is not None:
                schedule.most_moves = min(schedule.most_moves, allowed)
            # The more moves there are to choose from, the dearer each must be for most tasks to stay.
            schedule.move_price = schedule.temperature * random.uniform(0.5, 1 + math.log(self.packed.items))
            schedule.upheaval_price = schedule.move_price
            yield from annealer.run(schedule, proposals)
            self._fruitless_runs = self._fruitless_runs + 1 if gains == self.trade_off.gains else 0

    def _tasks_to_hand_out(self, place: np.ndarray) -> int:
        """Those at stations without people, if they do not count as moved already."""
        blocks, people = place[: self.packed.count] >> 1, place[self.packed.count :] >> 1
        is_open = np.isin(blocks, people) | np.isin(blocks + 1, list(self.packed.request.vacated))
        return int(np.diff(self.packed.first_task)[~is_open].sum())

    def _annealing(self) -> Iterator[int]:
        """Anneal towards a faster shift, from what a beam nearly finished or from the fastest so far."""
        annealer = self._annealer()
        while True:
            if self._near_misses:
                place = self._near_misses.pop()
            elif self.trade_off.shifts:
                place = self.trade_off.shifts[-1].place
            else:
                place = with_people(self.packed, even_split(self.packed), self.bound, self._random)
            schedule = annealer.lay_out(place)
            target = self._just_under(self.trade_off.fastest) if self.trade_off.shifts else self.bound
            proposals = self._set(schedule, self.tuning.fastest, target)
            if not self.trade_off.shifts:
                schedule.fault_price *= self._draw((1, 100))
            yield from annealer.run(schedule, proposals)

    def _beams(self) -> Iterator[int]:
        """Narrow beams close in on the cycle time. Then ever wider ones try just under the fastest.

        A straight line is built from each end in turn. What did well at one end then looks cheap from the
        other, so that the beam keeps those people for it.
        """
        packed, tuning = self.packed, self.tuning.beam
        search, annealer = BeamSearch(packed, tuning), self._annealer()
        width, too_fast, discount = 1.0, self.bound, np.ones(1)
        for end in itertools.cycle(search.ends):
            fastest = self.trade_off.fastest
            middle = min((too_fast + fastest) / 2, 1.5 * too_fast or packed.ample, packed.ample)
            cycle = max(self.bound, min(self._on_grid(middle, math.floor), self._just_under(fastest)))
            cost = packed.least_time + self._draw(tuning.neighbours) * neighbours_cost(packed, cycle)
            second = self._draw(tuning.second)
            third, most_cost = second * self._draw(tuning.third), self._draw(tuning.most_cost)
            ending = yield from search.run(
                Attempt(
                    cycle=cycle,
                    width=int(width),
                    cost=cost * discount,
                    pricing=Pricing.new(first=1, second=second, third=third, most_cost=most_cost),
                    end=end,
                    most_steps=tuning.most_steps,
                    most_loads=tuning.most_loads,
                    crowding_price=self._draw(tuning.crowding_price) if len(packed.pace) > 1 else 0,
                )
            )
            if ending.halfway is not None and len(search.ends) > 1:
                discount = np.exp(-self._draw(tuning.discount) * use_in(packed, ending.halfway))
            if ending.is_shift:
                yield from annealer.run(annealer.lay_out(ending.place), 0)
                too_fast = min(too_fast, self.trade_off.fastest * (1 - tuning.least_step))
            else:
                widening = tuning.first_widening if width < tuning.narrow else tuning.widening
                too_fast, width = middle, min(width * widening, search.most_width)
            if self.trade_off.shifts or not ending.is_shift:
                self._near_misses.append(ending.place)

    def _proofs(self) -> Iterator[int]:
        """Search completely, just under the fastest. If that is too much, raise the bound by halving."""
        packed, tuning = self.packed, self.tuning.proof
        search, annealer = BeamSearch(packed, self.tuning.beam), self._annealer()
        most_rounds = tuning.price_rounds if len(packed.pace) > 1 else 1
        rounds = min(most_rounds, 1 + _MOST_CELLS_TO_PRICE // packed.least_time.size)
        prices, bound = time_prices(packed, rounds)
        self.bound = max(self.bound, self._on_grid(bound * (1 - _CLOSE), math.ceil))
        yield rounds * (3_000 + packed.least_time.size // 4)
        width, pricing, too_hard = min(tuning.most_width, search.most_width), Pricing.new(first=1), math.inf
        cost = packed.least_time * prices[:, None]
        while True:
            fastest = self.trade_off.fastest
            cycle = min(self._just_under(fastest), packed.ample)
            if cycle >= too_hard:
                cycle = self._on_grid((self.bound + too_hard) / 2, math.floor)
                if too_hard - self.bound <= max(tuning.closest_step * too_hard, packed.grid / 2):
                    self._proof_stuck_at = fastest
                    yield 0
                    continue
            for end in search.ends:
                attempt = Attempt(
                    cycle, width, cost, pricing, end, tuning.most_steps, _ANY_NUMBER, prices=prices
                )
                ending = yield from search.run(attempt)
                if ending.is_shift:
                    yield from annealer.run(annealer.lay_out(ending.place), 0)
                    self._near_misses.append(ending.place)
                    break
                if ending.is_complete:
                    self.bound = max(self.bound, math.inf if cycle >= packed.ample else cycle + packed.grid)
                    break
                self._proof.share /= tuning.discouragement
            else:
                too_hard = cycle
            yield 0

    def _annealer(self) -> Annealer:
        return Annealer(self.packed, self.trade_off, self._random)

    def _set(self, schedule: Schedule, tuning: AnnealingTuning, target: float) -> int:
        """Draw the settings of a run. Returns its number of proposals."""
        packed, unit = self.packed, self.packed.typical_time
        blocks = min(max(packed.count, _FEWEST_BLOCKS), tuning.most_blocks)
        proposals = int(blocks * self._draw(tuning.proposals_per_block))
        schedule.target = max(target, self.bound)
        schedule.target_step = packed.grid or 0.002 * schedule.target
        schedule.temperature = unit * self._draw(tuning.temperature)
        schedule.cooling = tuning.final_temperature ** (1 / proposals)
        schedule.work_price = self._draw(tuning.work_price)
        schedule.overload_curve = self._draw(tuning.overload_curve) / (schedule.target or 1)
        schedule.fault_price = unit * self._draw(tuning.fault_price)
        schedule.people_proposals = tuning.people_proposals
        schedule.order_proposals = tuning.order_proposals
        # On a long line, a block at random is seldom near the bottleneck.
        schedule.focused_proposals = tuning.focused_proposals * (2 if packed.count > blocks else 1)
        return proposals

    def _draw(self, between: Range) -> float:
        low, high = between
        return low * (high / low) ** self._random.random()

    def _just_under(self, cycle: float) -> float:
        if self.packed.grid and cycle < math.inf:
            return self._on_grid(cycle * (1 - _CLOSE) - _CLOSE, math.floor, exactly=True)
        return cycle * (1 - _CLOSE / 2)

    def _on_grid(self, cycle: float, rounding: Callable[[float], int], *, exactly: bool = False) -> float:
        if not self.packed.grid or cycle == math.inf:
            return cycle
        steps = cycle / self.packed.grid
        return rounding(steps if exactly else round(steps, 7)) * self.packed.grid

"""The best launch of one balance for each number of spare pieces, up to where the demand is met."""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mmulb.flow.budget import Budget
from mmulb.flow.compiled_line import CompiledLine, compile_route, run_compiled
from mmulb.flow.kernels.launches import anneal_launch
from mmulb.flow.kernels.running_line import NOISE_BITS
from mmulb.flow.request import PlanRequest
from mmulb.flow.route import Route
from mmulb.flow.simulation import Flow, run_launch
from mmulb.flow.small_launches import count_launches, every_launch
from mmulb.flow.tuning import LAUNCHES
from mmulb.flow.variation import TimeSample, short_noise, swing_at_gaps
from mmulb.model.balance import Balance, Launch
from mmulb.model.launch import MOST_SPARE
from mmulb.model.plan import keeps_up, up_to_recommended
from mmulb.model.sequence import LONGEST_EXACT_SEQUENCE, mix_factor

# What Python adds to one measurement, counted as the kernels count their work.
_WORK_OF_A_CALL = 1_500


class TimedLaunch(NamedTuple):
    """A launch, and the real cycle time that the kernel found for it, in the route's units."""

    cycle_time: float
    launch: Launch


class LaunchSearch:
    """A search for one balance's sequence and spare pieces. `best` has the best for each number of pieces."""

    def __init__(
        self, balance: Balance, request: PlanRequest, budget: Budget, dice: np.random.Generator
    ) -> None:
        self.route, self.request, self.budget, self.dice = Route(balance), request, budget, dice
        self.best: dict[int, TimedLaunch] = {}
        self.gaps, self.length = self.route.places - 1, len(request.sequence)
        limit = MOST_SPARE if request.max_spare is None else min(MOST_SPARE, request.max_spare)
        self.most_pieces = limit if self.gaps else 0
        self._bound = self.route.cycle_bound(request.sequence)
        self._mix_factor = mix_factor(balance.instance, request.sequence)
        self._least_gain = LAUNCHES.least_varied_gain if request.times_vary else LAUNCHES.least_gain
        # Launches are compared on `_line`. Where times vary, that has a short sample of them.
        self._fixed_line = self._line = compile_route(self.route, self.length, self.most_pieces)
        if request.times_vary:
            noise = short_noise(self.route, request.sequence, request.variation, request.seed)
            self._line = compile_route(self.route, self.length, self.most_pieces, noise * (1 << NOISE_BITS))
        self._sample = TimeSample(self.route, request.sequence, request.variation, request.seed)
        self._plans: dict[Launch, Flow] = {}
        # For each number of spare pieces: how many launches were tried, and whether those were all
        self._tried: Counter[int] = Counter()
        self._tried_all: set[int] = set()

    def search(self, until: float, starts: Sequence[Launch] = (), *, fill: bool = True) -> None:
        """Spend the budget up to this share of it. With `fill`, also on plans with too few spare pieces."""
        whole = until - self.budget.spent
        for launch in (Launch(self.request.sequence, (0,) * self.gaps, self.request.variation), *starts):
            self._offer(self._measured(launch, self._line))
        self._climb(whole)
        retry_until = until - whole * LAUNCHES.fill_share if fill else until
        while self.budget.spent < retry_until and (pieces := self._most_worth_improving()) is not None:
            self._improve(pieces, min(whole * LAUNCHES.retry_share, until - self.budget.spent), whole)
        if fill:
            self._fill(until, whole)

    @property
    def can_meet_demand(self) -> bool:
        """False if the busiest operator or machine is too slow for any plan."""
        return self._keeps_up(self._bound)

    @property
    def enough_pieces(self) -> int:
        """The fewest spare pieces that meet the demand, or else beyond which more gain next to nothing."""
        meeting = (pieces for pieces in sorted(self.best) if self._meets(self.best[pieces]))
        nearly = min(timed.cycle_time for timed in self.best.values())
        # Each further spare piece gains less, so a launch that is nearly the fastest will do.
        if self.request.times_vary or not self.can_meet_demand:
            nearly *= 1 + self._least_gain
        return next(meeting, min(n for n, timed in self.best.items() if timed.cycle_time <= nearly + 1))

    def recommended(self) -> Flow:
        """The plan with `enough_pieces`."""
        return self._plan(self.best[self.enough_pieces].launch)

    def plans(self) -> list[Flow]:
        """From no spare pieces up to the recommended plan."""
        launches = [self.best[pieces].launch for pieces in self._wanted() if pieces in self.best]
        return up_to_recommended(list(map(self._plan, launches)))

    def _wanted(self) -> list[int]:
        """The numbers of spare pieces to return a plan for: all of them, unless they are too many."""
        enough = self.enough_pieces
        room = max(LAUNCHES.fewest_plans, LAUNCHES.stages_checked // (self.length * len(self.route.stages)))
        spread = np.linspace(0, enough, min(enough + 1, LAUNCHES.most_plans, room))
        return sorted({round(pieces) for pieces in spread.tolist()})

    def _plan(self, launch: Launch) -> Flow:
        """The launch's figures by the plain definition. The kernel's clocks only give that a head start."""
        if launch not in self._plans:
            found = self.route.time(self._measured(launch, self._fixed_line).cycle_time)
            clocks = self._fixed_line.clocks()
            flow = run_launch(self.route, launch, self.request.seed, self._sample, run_compiled, clocks)
            if not math.isclose(flow.fixed_cycle_time, found, rel_tol=1e-6):
                raise RuntimeError(f"The search took a cycle time of {flow.fixed_cycle_time} for {found}.")
            self._plans[launch] = flow
        return self._plans[launch]

    def _keeps_up(self, cycle_time: float) -> bool:
        return keeps_up(self.route.time(cycle_time) / self._mix_factor, self.route.line)

    def _meets(self, timed: TimedLaunch) -> bool:
        if not self.request.times_vary:
            return self._keeps_up(timed.cycle_time)
        may_meet = self.can_meet_demand and self._keeps_up(timed.cycle_time / (1 + LAUNCHES.sampling_error))
        return may_meet and self._plan(timed.launch).meets_demand

    def _climb(self, whole: float) -> None:
        """Try ever more spare pieces, in ever longer strides, until the demand is met or more are no use."""
        pieces, gain = 0, 1 + self._least_gain
        shortest: list[float] = []
        while True:
            self._improve(pieces, whole * LAUNCHES.climb_share, whole)
            timed = self.best[pieces]
            shortest.append(min([timed.cycle_time, *shortest]))
            at_bound = not self.can_meet_demand and timed.cycle_time <= self._bound * gain
            # While some gap may still lack a piece, a stride that gains nothing says little.
            stalled = pieces > max(self.gaps, 3) and shortest[-3] < shortest[-1] * gain
            if self.can_meet_demand and not self.request.times_vary:
                stalled = stalled and 2 * pieces >= self.gaps * min(self.length, LONGEST_EXACT_SEQUENCE)
            if pieces == self.most_pieces or at_bound or stalled or self._meets(timed):
                return
            # Out of budget, longer strides still reach a plan that meets the demand.
            stride = LAUNCHES.stride if self.budget.spent < 1 else 2
            pieces = min(self.most_pieces, max(pieces + 1, round(pieces * stride)))

    def _fill(self, until: float, whole: float) -> None:
        """Improve every plan that will be returned, twice over."""
        for rounds_left in (2, 1):
            wanted = self._wanted()
            for done, pieces in enumerate(wanted):
                if pieces <= self.enough_pieces:
                    share = (until - self.budget.spent) / (rounds_left * len(wanted) - done)
                    self._improve(pieces, share, whole)
        # Where time ran short, a launch may be worse than the one before it with pieces added in one gap.
        tries = 2 + LAUNCHES.stages_checked // (4 * self._line.arrays.size.cycles * self.route.places)
        for fewer, pieces in pairwise(self._wanted()):
            known, below = self.best.get(pieces), self.best[fewer]
            if known is None or known.cycle_time > below.cycle_time + 1:
                for gap in np.argsort(-self._swing)[:tries]:
                    spare = list(below.launch.spare)
                    spare[gap] += pieces - fewer
                    self._offer(self._measured(below.launch._replace(spare=tuple(spare)), self._line))

    def _most_worth_improving(self) -> int | None:
        """The number of spare pieces at which a better launch would change the recommendation."""
        pieces = self.enough_pieces
        if pieces and (self._meets(self.best[pieces]) or pieces < self.most_pieces):
            fewer = max(other for other in self.best if other < pieces)
            pieces = (fewer + pieces + 1) // 2 if pieces - fewer > 1 else fewer
        return None if self._is_done(pieces) else pieces

    def _is_done(self, pieces: int) -> bool:
        if pieces in self._tried_all:
            return True
        known = self.best.get(pieces)
        return known is not None and not self.request.times_vary and known.cycle_time <= self._bound + 1

    def _improve(self, pieces: int, share: float, whole: float) -> None:
        """Seek a better launch with so many spare pieces, for this share of the budget."""
        if self._is_done(pieces) or (pieces in self.best and self.budget.spent >= 1):
            return
        launches = count_launches(self.request, self.gaps, pieces)
        work = _WORK_OF_A_CALL + 3 * int(self._line.arrays.size.cycles) * len(self.route.stages)
        affordable = min(LAUNCHES.most_listed, whole * LAUNCHES.listing_share * self.budget.whole / work)
        # Listing all orders would break up the repeated blocks of a long sequence.
        keeps_blocks = self.length <= LONGEST_EXACT_SEQUENCE or not self.request.reorders
        if launches == 1 or (keeps_blocks and launches <= affordable and self.budget.spent < 1):
            timed = [self._measured(one, self._line) for one in every_launch(self.request, self.gaps, pieces)]
            self._offer(min(timed, key=lambda one: one.cycle_time))
            self._tried_all.add(pieces)
            self.budget.spend(launches * work, launches)
            return
        launch = self._near_a_known_launch(pieces)
        if keeps_blocks and self._tried[pieces] > launches:  # the annealing may be going round in circles
            launch = self._shuffled(launch)
        if self.request.times_vary and self.request.reorders and self.dice.random() < 0.5:
            # Fixed times are measured many times faster, and the models' own swings often matter most.
            share /= 2
            launch = self._annealed(self._measured(launch, self._fixed_line), self._fixed_line, share).launch
        self._offer(start := self._measured(launch, self._line))
        self._offer(self._annealed(start, self._line, share))

    def _annealed(self, start: TimedLaunch, line: CompiledLine, share: float) -> TimedLaunch:
        """`line` must have just measured `start`."""
        state, size, pieces = line.annealing.state, line.arrays.size, sum(start.launch.spare)
        if not line.allow_changes(self.request, spare_can_move=pieces > 0 and self.gaps > 1):
            return start
        state.target = 1 + self._bound * (1 if line is self._fixed_line else 1 - LAUNCHES.sampling_error)
        line.annealing.dice.state = int(self.dice.integers(1, 2**32))
        for done, work in self.budget.stretches(share):
            state.temperature, state.tried, size.work_done = self._temperature(done), 0, 0
            anneal_launch(line.arrays, line.annealing, work)
            self._tried[pieces] += int(state.tried)
            self.budget.spend(int(size.work_done), int(state.tried))
            if state.best <= state.target:
                break
        models = [model.name for model in self.route.line.models]
        return TimedLaunch(float(state.best), line.best_launch(models, self.gaps, self.request.variation))

    def _temperature(self, done: float) -> float:
        """One change matters less in a longer block, and a long line has no time to go far uphill."""
        cycle_time = self.route.line.cycle / float(self.route.unit)
        for_block = min(4, LAUNCHES.usual_block / len(self.request.blocks[0].models))
        for_places = min(1, LAUNCHES.usual_places / self.route.places)
        return cycle_time * LAUNCHES.hot * (LAUNCHES.cold / LAUNCHES.hot) ** done * for_block * for_places

    def _near_a_known_launch(self, pieces: int) -> Launch:
        """The best launch with these pieces or the next number on either side, with pieces added or taken."""
        fewer = max((other for other in self.best if other < pieces), default=-1)
        more = min((other for other in self.best if other > pieces), default=-1)
        launch = self.best[self.dice.choice([n for n in (fewer, pieces, more) if n in self.best])].launch
        spare = np.array(launch.spare, int)
        for _ in range(pieces - sum(launch.spare)):
            spare[np.argmax(self._swing / (spare + 0.5))] += 1
        for _ in range(sum(launch.spare) - pieces):
            spare[np.argmin(np.where(spare > 0, self._swing / (spare - 0.5), np.inf))] -= 1
        return launch._replace(spare=tuple(spare.tolist()))

    def _shuffled(self, launch: Launch) -> Launch:
        order = self.dice.permutation(self.length) if self.request.reorders else range(self.length)
        spare = self.dice.permutation(np.array(launch.spare, int)).tolist()
        return launch._replace(sequence=tuple(launch.sequence[k] for k in order), spare=tuple(spare))

    @cached_property
    def _swing(self) -> np.ndarray:
        return swing_at_gaps(self.route, self.request.sequence, self.request.variation)

    def _measured(self, launch: Launch, line: CompiledLine) -> TimedLaunch:
        line.set_launch(self.route.numbered(launch.sequence), launch.spare)
        return TimedLaunch(line.measure(), launch)

    def _offer(self, timed: TimedLaunch) -> None:
        """Keep it if it is faster. A short sample can mislead, so a launch that meets the demand is safe."""
        known = self.best.get(pieces := sum(timed.launch.spare))
        if known is None or (
            timed.cycle_time < known.cycle_time - 1 and (not self._meets(known) or self._meets(timed))
        ):
            self.best[pieces] = timed

"""The best launch of one balance for each number of spare pieces, up to where the demand is met."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mmulb.flow import variation as varying
from mmulb.flow.belts import Rig, rig_for, run_compiled
from mmulb.flow.effort import Effort
from mmulb.flow.kernels.launches import BEST, anneal_launch
from mmulb.flow.kernels.pace import NOISE_BITS
from mmulb.flow.route import Route
from mmulb.flow.simulation import Flow, run_launch
from mmulb.model.balance import Balance, Launch
from mmulb.model.instance import Instance
from mmulb.model.launch import MOST_SPARE
from mmulb.model.plan import Plans, keeps_up
from mmulb.model.sequence import mix_factor

# Temperatures, as shares of the cycle time
_HOT, _COLD = 0.003, 0.0003
# Shares of a ladder's budget: for each rung on the way up, each try at one piece fewer, and filling in.
_CLIMB, _TRY, _FILL = 0.015, 0.05, 0.25
_STRIDE = 1.35
# The least gain that more spare pieces are worth, at fixed and at varying times
_WORTH_FIXED, _WORTH_VARIED = 0.001, 0.003
_TRIES_PER_LAUNCH = 60  # a small line has few launches, and all are soon seen
_SAMPLED_CYCLES = 300
_SAMPLING_ERROR = 0.03
# Every plan is checked by the plain definition, so a long line gets fewer.
_PLACES_CHECKED, _FEWEST_PLANS, _MOST_PLANS = 80_000, 8, 61


@dataclass(frozen=True, kw_only=True)
class Wishes:
    """What a caller of `plan` asked for. `launch` is where the search starts."""

    line: Instance
    launch: Launch
    keep_sequence: bool
    max_spare: int | None
    seed: int

    @cached_property
    def factors(self) -> np.ndarray | None:
        if not varying.varies(self.line, self.launch.variation):
            return None
        cycles = varying.cycles_to_draw(self.line, len(self.launch.sequence))
        return varying.draw_factors(self.line, self.launch.variation, self.seed, cycles)

    @property
    def reorders(self) -> bool:
        return not self.keep_sequence and len(set(self.launch.sequence)) > 1


def up_to_recommended(plans: Sequence[Flow]) -> list[Flow]:
    last = Plans(plans=tuple(plans), usual=plans[0]).recommended
    return [plan for plan in plans if plan.spare_pieces <= last.spare_pieces]


class Rung(NamedTuple):
    pace: float
    launch: Launch


class Ladder:
    def __init__(self, balance: Balance, wishes: Wishes, effort: Effort, dice: np.random.Generator) -> None:
        self.route, self.wishes, self.effort, self.dice = Route(balance), wishes, effort, dice
        self.rungs: dict[int, Rung] = {}
        self.gaps, self.length = self.route.places - 1, len(wishes.launch.sequence)
        self.most = min(MOST_SPARE, MOST_SPARE if wishes.max_spare is None else wishes.max_spare) * bool(
            self.gaps
        )
        self.cycle = float(self.route.line.ticks.cycle / self.route.unit)
        self.least = self.route.cycle_bound(wishes.launch.sequence)
        self._exact = self._rig = rig_for(self.route, self.length, self.most)
        self._mix_factor = mix_factor(balance.instance, wishes.launch.sequence)
        self._plans: dict[Launch, Flow] = {}
        self._tried: Counter[int] = Counter()
        self._worth = _WORTH_FIXED if wishes.factors is None else _WORTH_VARIED
        if wishes.factors is not None:
            self._add_noise()

    def search(self, until: float, starts: Sequence[Launch] = ()) -> None:
        """Spend the budget up to this share of it."""
        whole = until - self.effort.spent
        for launch in (self.wishes.launch._replace(spare=(0,) * self.gaps), *starts):
            self._offer(self._measured(launch, self._rig))
        self._climb(whole * _CLIMB)
        while self.effort.spent < until - whole * _FILL and (pieces := self._worth_most()) is not None:
            self._anneal(pieces, min(whole * _TRY, until - self.effort.spent))
        for rounds_left in (2, 1):
            wanted = self.wanted()
            for done, pieces in enumerate(wanted):
                share = (until - self.effort.spent) / (rounds_left * len(wanted) - done)
                if pieces <= self.top:
                    self._anneal(pieces, share)
        self._mend()

    @property
    def top(self) -> int:
        """The fewest spare pieces that meet the demand, or else beyond which more gain nothing."""
        meeting = (pieces for pieces in sorted(self.rungs) if self._meets(self.rungs[pieces]))
        best = min(rung.pace for rung in self.rungs.values())
        endless = self.wishes.factors is not None or not self._can_meet  # ever more pieces gain ever less
        nearly = best * (1 + self._worth * endless)
        return next(meeting, min(pieces for pieces, rung in self.rungs.items() if rung.pace <= nearly + 1))

    def wanted(self) -> list[int]:
        """The numbers of spare pieces to return a plan for: all of them, unless they are too many."""
        top, room = self.top, _PLACES_CHECKED // (self.length * len(self.route.stages))
        spread = np.linspace(0, top, min(top + 1, _MOST_PLANS, max(_FEWEST_PLANS, room)))
        return sorted({round(pieces) for pieces in spread.tolist()})

    def plans(self) -> list[Flow]:
        """Up to the recommended one."""
        found = [self.plan(self.rungs[pieces].launch) for pieces in self.wanted() if pieces in self.rungs]
        return up_to_recommended(found)

    def plan(self, launch: Launch) -> Flow:
        """The launch's figures by the plain definition. The kernel's clocks only give that a head start."""
        if launch not in self._plans:
            pace, wishes = self.route.time(self._measured(launch, self._exact).pace), self.wishes
            clocks = self._exact.clocks()
            flow = run_launch(self.route, launch, wishes.seed, wishes.factors, run_compiled, clocks)
            if not math.isclose(flow.fixed_cycle_time, pace, rel_tol=1e-6):
                raise RuntimeError(f"The search took a cycle time of {flow.fixed_cycle_time} for {pace}.")
            self._plans[launch] = flow
        return self._plans[launch]

    @property
    def _can_meet(self) -> bool:
        return self._keeps_up(self.least)

    def _keeps_up(self, pace: float) -> bool:
        return keeps_up(self.route.time(pace) / self._mix_factor, self.route.line)

    def _meets(self, rung: Rung) -> bool:
        if self.wishes.factors is None:
            return self._keeps_up(rung.pace)
        return self._keeps_up(rung.pace / (1 + _SAMPLING_ERROR)) and self.plan(rung.launch).meets_demand

    def _climb(self, share: float) -> None:
        """Ever longer strides. One that gains nothing does not end it, while a gap may still lack a piece."""
        pieces = 0
        paces: list[float] = []
        while True:
            self._anneal(pieces, share)
            rung = self.rungs[pieces]
            paces.append(min([rung.pace, *paces]))
            stalled = pieces > max(self.gaps, 3) and paces[-3] < paces[-1] * (1 + self._worth)
            at_least = not self._can_meet and rung.pace <= self.least * (1 + self._worth)
            hopeful = self._can_meet and self.wishes.factors is None and 2 * pieces < self.gaps * self.length
            if pieces == self.most or at_least or (stalled and not hopeful) or self._meets(rung):
                return
            # Out of budget, longer strides still reach a plan that meets the demand.
            stride = _STRIDE if self.effort.spent < 1 else 2
            pieces = min(self.most, max(pieces + 1, round(pieces * stride)))

    def _mend(self) -> None:
        """Where time ran short, a rung may be worse than the one below it with pieces added in one gap."""
        gaps = np.argsort(-self._unrest)[
            : 2 + _PLACES_CHECKED // (4 * self._rig.belt.size.cycles * self.route.places)
        ]
        for below, pieces in pairwise(self.wanted()):
            known, launch = self.rungs.get(pieces), self.rungs[below].launch
            for gap in gaps if known is None or known.pace > self.rungs[below].pace + 1 else ():
                spare = tuple(
                    b + (pieces - below) * bool(other == gap) for other, b in enumerate(launch.spare)
                )
                self._offer(self._measured(launch._replace(spare=spare), self._rig))

    def _worth_most(self) -> int | None:
        """The rung where a better launch would change the recommendation."""
        top = self.top
        if top and (self._meets(self.rungs[top]) or top < self.most):
            below = max(pieces for pieces in self.rungs if pieces < top)
            top = (below + top + 1) // 2 if top - below > 1 else below
        return None if self._is_done(top) else top

    def _is_done(self, pieces: int) -> bool:
        if pieces not in self.rungs:
            return False
        launches = self._orders * math.comb(pieces + max(self.gaps - 1, 0), pieces)
        seen_all = launches == 1 or self._tried[pieces] > _TRIES_PER_LAUNCH * launches
        return seen_all or (self._rig is self._exact and self.rungs[pieces].pace <= self.least + 1)

    @cached_property
    def _orders(self) -> int:
        alike = math.prod(map(math.factorial, Counter(self.wishes.launch.sequence).values()))
        return math.factorial(self.length) // alike if self.wishes.reorders else 1

    def _anneal(self, pieces: int, share: float) -> None:
        if self._is_done(pieces) or (pieces in self.rungs and self.effort.spent >= 1):
            return
        launch = self._start(pieces)
        if self._rig is not self._exact and self.wishes.reorders and self.dice.random() < 0.5:
            # Fixed times are weighed many times faster, and the models' own swings often matter most.
            share /= 2
            launch = self._cooled(self._measured(launch, self._exact), self._exact, share).launch
        self._offer(start := self._measured(launch, self._rig))
        self._offer(self._cooled(start, self._rig, share))

    def _cooled(self, start: Rung, rig: Rig, share: float) -> Rung:
        """The rig must have just measured `start`."""
        (belt, search), state, pieces = rig, rig.search.state, sum(start.launch.spare)
        least = self.least * (1 if rig is self._exact else 1 - _SAMPLING_ERROR) + 1
        state.least, search.dice.state = least, int(self.dice.integers(1, 2**32))
        reorders, shifts = self.wishes.reorders, pieces > 0 and self.gaps > 1
        state.sequence_share = 0.6 if reorders and shifts else float(reorders)
        for done, work in self.effort.stretches(share) if reorders or shifts else ():
            state.temperature, state.tried, belt.size.effort = self.cycle * self._heat(done), 0, 0
            anneal_launch(belt, search, work)
            tried = int(state.tried)
            self._tried[pieces] += tried * (rig is self._rig)
            self.effort.spend(int(belt.size.effort), tried)
            if state.best <= least or self._is_done(pieces):
                break
        found = search.launches[BEST].tolist()
        sequence = tuple(self.route.line.models[number].name for number in found[: self.length])
        return Rung(
            float(state.best), start.launch._replace(sequence=sequence, spare=tuple(found[self.length : -1]))
        )

    def _heat(self, done: float) -> float:
        """One change matters less in a longer sequence, and a long line has no time to go far uphill."""
        return _HOT * (_COLD / _HOT) ** done * min(4, 20 / self.length) * min(1, 30 / self.route.places)

    def _start(self, pieces: int) -> Launch:
        """The launch of this rung or of the nearest on either side, with pieces added or taken away."""
        below = [other for other in self.rungs if other < pieces]
        above = [other for other in self.rungs if other > pieces]
        near = [max(below, default=-1), pieces, min(above, default=-1)]
        launch = self.rungs[self.dice.choice([other for other in near if other in self.rungs])].launch
        spare = np.array(launch.spare, int)
        for _ in range(pieces - sum(launch.spare)):
            spare[np.argmax(self._unrest / (spare + 0.5))] += 1
        for _ in range(sum(launch.spare) - pieces):
            spare[np.argmin(np.where(spare > 0, self._unrest / (spare - 0.5), np.inf))] -= 1
        return launch._replace(spare=tuple(spare.tolist()))

    @cached_property
    def _unrest(self) -> np.ndarray:
        """For each gap, how much the work on either side of it swings, which is where spare pieces help."""
        route, variance = self.route, np.zeros(self.route.places)
        models = route.numbered(self.wishes.launch.sequence)
        spreads = varying.spreads(route.line, self.wishes.launch.variation)
        drawn = np.bincount(route.stage_of, (spreads * route.task_times.mean(axis=1)) ** 2, len(route.stages))
        np.add.at(
            variance, [step.place for step in route.stages], route.manual[:, models].var(axis=1) + drawn
        )
        return np.sqrt(variance[:-1] + variance[1:]) + 1

    def _measured(self, launch: Launch, rig: Rig) -> Rung:
        rig.set_launch(self.route.numbered(launch.sequence), launch.spare)
        return Rung(rig.measure(), launch)

    def _offer(self, rung: Rung) -> None:
        known = self.rungs.get(pieces := sum(rung.launch.spare))
        if known is None or (rung.pace < known.pace - 1 and (not self._meets(known) or self._meets(rung))):
            self.rungs[pieces] = rung

    def _add_noise(self) -> None:
        """Launches are compared on one short sample of times, which is not the one that judges them."""
        route, launch = self.route, self.wishes.launch
        cycles = self.length * math.ceil(_SAMPLED_CYCLES / self.length)
        factors = varying.draw_factors(route.line, launch.variation, [self.wishes.seed, 1], cycles)
        means = route.task_times[:, route.numbered(launch.sequence)].mean(axis=1, keepdims=True)
        walks = route.stage_walks[:, None]
        noise = (route.by_stage(means * factors) + walks) / np.maximum(route.by_stage(means) + walks, 1)
        noise /= np.maximum(noise.mean(axis=1, keepdims=True), 1e-9)
        self._rig = rig_for(route, self.length, self.most, noise.T * (1 << NOISE_BITS))

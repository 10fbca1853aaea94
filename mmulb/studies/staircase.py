"""All that is known about one line's operators against its cycle time, for both layouts.

A balance also holds at longer cycle times, and a straight one also as a U. A proof that some number of
operators is too few also holds at shorter cycle times, and one for the U also for the straight line. Where
long tasks are shared, both carry over only within a span of the `CycleGrid`. Cycle times are in its ticks.
Where walks are counted by distance, the bend changes them, and nothing carries over between the layouts.
"""

import math
import threading
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance, Layout
from mmulb.model.numbers import exact
from mmulb.model.station import Station
from mmulb.search.cycle_grid import CycleGrid, Span

LAYOUTS: tuple[Layout, ...] = ("u", "straight")
# A balance is tried in so many spans on either side of the one that it was found for.
_NEIGHBOURS = 12


class KnownStep(NamedTuple):
    """Stations that so many operators can work from `cycle` up to, but not including, `until`."""

    operators: int
    cycle: Fraction
    until: Fraction | float
    stations: tuple[Station, ...]


class Staircase:
    """The balances found and the proofs made so far, by layout, cycle time and head count.

    Threads share it. What it holds is replaced whole, so that reading needs no lock.
    """

    def __init__(self, instance: Instance) -> None:
        self.grid = grid = CycleGrid(instance.replace(cycle_time=None))
        self.span_of, self.lowest = lru_cache(4096)(grid.span_of), cache(grid.lowest)
        self._spans_round = cache(self._find_spans_round)
        self._tasks, self._work = len(instance.tasks), sum(grid.ticks.mean)
        # By the start of a span, and then by operators. A proof is the least cycle time that they need.
        self._steps: dict[Layout, dict[Fraction, dict[int, KnownStep]]] = {layout: {} for layout in LAYOUTS}
        self._proofs: dict[Layout, dict[Fraction, dict[int, Fraction]]] = {layout: {} for layout in LAYOUTS}
        self._lock, self._is_by_distance = threading.Lock(), bool(instance.spots)

    def in_ticks(self, cycle_time: float) -> Fraction:
        """Beyond an ample cycle time, nothing changes any more."""
        return min(exact(cycle_time) / self.grid.ticks.unit, self.grid.ample)

    def add(self, balance: Balance, cycle: Fraction) -> None:
        """Note a balance that was found at this cycle time. Its own instance shares no task."""
        index, ticks = balance.instance.index, self.grid.ticks
        peaks = balance.peak_ticks if ticks.peak_limit else [0] * len(balance.stations)
        is_straight = not any(station.back for station in balance.stations)
        holds_for = LAYOUTS if is_straight else LAYOUTS[:1]
        if self._is_by_distance:
            holds_for = (balance.instance.layout,)
        members = [[index[task] for task in station.tasks] for station in balance.stations]
        for span in self._spans_round(self.span_of(cycle).start):
            head_counts = [1 + sum(map(span.helpers.__getitem__, tasks)) for tasks in members]
            load, peak = (_most_for_one(work, head_counts) for work in (balance.load_ticks, peaks))
            needed = max(span.start, self.grid.machine, ticks.cycle_for(load, peak))
            step = KnownStep(sum(head_counts), needed, self.end_of(span), balance.stations)
            with self._lock:
                for layout in holds_for:
                    known = self._steps[layout].get(span.start, {})
                    if needed < (known[step.operators].cycle if step.operators in known else step.until):
                        steps = known | {step.operators: step}
                        self._steps[layout] = self._steps[layout] | {span.start: steps}

    def rule_out(self, layout: Layout, cycle: Fraction, operators: int | None = None) -> None:
        """Note that at this cycle time, so many operators are too few, or any number is."""
        span = self.span_of(cycle)
        most, above = self._most(span) if operators is None else operators, self.grid.above(cycle)
        if cycle < self.grid.machine:  # a machine's pace need not lie on the grid
            above = min(above, self.grid.machine)
        with self._lock:
            for affected in LAYOUTS if layout == "u" and not self._is_by_distance else (layout,):
                known = self._proofs[affected].get(span.start, {})
                self._proofs[affected][span.start] = known | {most: max(above, known.get(most, above))}

    def end_of(self, span: Span) -> Fraction | float:
        """The cycle time at which a balance of this span may stop holding. Never, if no task is shared."""
        return span.end if any(span.helpers) else math.inf

    def at(self, layout: Layout, cycle: Fraction) -> KnownStep | None:
        """The fewest operators known to keep this cycle time."""
        steps = self._steps[layout].get(self.span_of(cycle).start, {}).values()
        return min((step for step in steps if step.cycle <= cycle), default=None)

    def shortest(self, layout: Layout, operators: int) -> Fraction | None:
        """The shortest cycle time known for at most so many operators."""
        steps = (step for span in self._steps[layout].values() for step in span.values())
        return min((step.cycle for step in steps if step.operators <= operators), default=None)

    def steps(self, layout: Layout) -> list[KnownStep]:
        """The steps from the shortest cycle time up, each cut off where a better one begins."""
        kept: list[KnownStep] = []
        for _, span in sorted(self._steps[layout].items()):
            for step in sorted(span.values(), key=lambda step: (step.cycle, step.operators)):
                last = kept[-1] if kept else None
                if last is None or last.until <= step.cycle:
                    goes_on = last and (last.until, last.operators) == (step.cycle, step.operators)
                    if last and goes_on and last.stations == step.stations:
                        step = step._replace(cycle=kept.pop().cycle)
                    kept.append(step)
                elif step.operators < last.operators:
                    kept[-1:] = [last._replace(until=step.cycle), step]
        return kept

    def operators_bound(self, layout: Layout, cycle: Fraction) -> int:
        """No fewer operators can keep this cycle time."""
        span = self.span_of(cycle)
        proofs = self._proofs[layout].get(span.start, {}).items()
        too_few = max((operators for operators, least in proofs if cycle < least), default=0)
        is_fractional = any(span.helpers) or self.grid.ticks.peak_limit
        by_work = math.ceil(self._work / (cycle if is_fractional else max(math.floor(cycle), 1)))
        return max(too_few + 1, by_work, 1 + sum(span.helpers))

    def cycle_bound(self, layout: Layout, operators: int) -> Fraction:
        """No shorter cycle time works with at most so many operators."""
        bound = self.lowest(operators)
        while True:
            span = self.span_of(bound)
            proofs = self._proofs[layout].get(span.start, {}).items()
            enough = min(operators, self._most(span))
            higher = max((least for most, least in proofs if most >= enough), default=bound)
            if higher <= bound:
                return bound
            bound = higher

    def is_impossible(self, layout: Layout, cycle: Fraction) -> bool:
        """Whether it is proven that no number of operators can keep this cycle time."""
        span = self.span_of(cycle)
        is_too_short = cycle < self.grid.machine or (any(span.helpers) and not self.grid.may_share)
        return is_too_short or self.operators_bound(layout, cycle) > self._most(span)

    def _most(self, span: Span) -> int:
        """The operators of a line that gives each task a station."""
        return self._tasks + sum(span.helpers)

    def _find_spans_round(self, cycle: Fraction) -> list[Span]:
        spans = [self.span_of(cycle)]
        for _ in range(_NEIGHBOURS if self.grid.may_share else 0):
            spans.insert(0, self.span_of(spans[0].start * (1 - Fraction(1, 2**60))))
            if any(spans[-1].helpers):
                spans.append(self.span_of(spans[-1].end))
        return list(dict.fromkeys(spans))


def _most_for_one(work: Sequence[int], head_counts: Sequence[int]) -> Fraction:
    """The most work that one operator has, where each station's work is shared by its head count."""
    scale = math.lcm(*head_counts)
    return Fraction(max(time * (scale // many) for time, many in zip(work, head_counts, strict=True)), scale)

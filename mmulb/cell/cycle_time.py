"""The shortest cycle time for a number of operators, by bisection over the exact programme."""

from fractions import Fraction
from typing import NamedTuple

from mmulb.cell.packing import Benches
from mmulb.cell.programme import Answer, Found, Programme
from mmulb.search.budget import Budget
from mmulb.search.cycle_grid import CycleGrid

# Most answers lie within this factor of the simple bound, so the first try is there and not half way up.
_LIKELY_MARGIN = Fraction(9, 8)
# From a likely answer, the first step down is this share of it. The steps grow while they succeed.
_LIKELY_GAIN = Fraction(1, 400)
# After so many failures in a row the best line is probably the answer, which one try just under it proves.
_FAILURES_BEFORE_PROOF = 2


class Shortest(NamedTuple):
    """The fastest line found, its cycle time, and a proven bound on that. Both are in the grid's ticks."""

    found: Found | None
    cycle: Fraction
    bound: Fraction


class CycleTimeSearch:
    """Finds the shortest cycle time for any head count. The benches' line must share no task itself."""

    def __init__(self, benches: Benches, grid: CycleGrid) -> None:
        self.benches, self.grid = benches, grid

    def ask(self, cycle: Fraction, operators: int, budget: Budget) -> Answer:
        """Whether so many operators can keep this cycle time. The answer counts operators, not stations."""
        helpers = self.grid.span_of(cycle).helpers
        stations = min(operators - sum(helpers), self.benches.count)
        if stations < 1:
            return Answer(None, operators)
        found, too_few = Programme(self.benches, self.benches.limits(cycle, helpers)).within(stations, budget)
        return Answer(found, max(operators, too_few) if too_few >= stations else too_few + sum(helpers))

    def shortest(self, operators: int, budget: Budget, likely: Fraction | None = None) -> Shortest:
        """likely: a cycle time that is thought to be the answer, which saves time if it is.

        Within a span of the grid a longer cycle time never needs more operators, so each span is tried at
        its end. A bound over the grid's ample cycle time proves that there is no line at all.
        """
        grid = self.grid
        low = bound = grid.lowest(operators)
        while low <= grid.ample:
            span = grid.span_of(low)
            last = max(low, grid.last_of(span)) if any(span.helpers) else grid.ample
            hoped = likely if likely is not None and likely >= low else low * _LIKELY_MARGIN
            for cycle in dict.fromkeys([max(low, grid.at_or_below(min(hoped, last))), last]):
                answer = self.ask(cycle, operators, budget)
                if answer.found:
                    first = Shortest(answer.found, self._needed(answer.found, low), bound)
                    return self._bisect(first, low, operators, budget, is_likely=hoped == likely)
                low = grid.above(cycle)
                bound = low if answer.too_few >= operators and bound >= span.start else bound
        return Shortest(None, grid.ample, bound)

    def _bisect(
        self, best: Shortest, low: Fraction, operators: int, budget: Budget, *, is_likely: bool
    ) -> Shortest:
        """Nothing was found under `low`, which is in the same span as the best line."""
        grid = self.grid
        may_raise_bound = best.bound >= grid.span_of(low).start
        gain, failures = _LIKELY_GAIN if is_likely else Fraction(1), 0
        while low < best.cycle and not budget.interrupted():
            cycle = grid.at_or_below(max((low + best.cycle) / 2, best.cycle * (1 - gain)))
            if failures >= _FAILURES_BEFORE_PROOF:
                cycle = grid.below(best.cycle)
            cycle = max(low, cycle)
            answer = self.ask(cycle, operators, budget)
            if answer.found:
                best = Shortest(answer.found, self._needed(answer.found, low), best.bound)
                gain, failures = gain * 3, 0
                continue
            low, failures = grid.above(cycle), failures + 1
            if answer.too_few >= operators and may_raise_bound:
                best = best._replace(bound=low)
        return best

    def _needed(self, found: Found, low: Fraction) -> Fraction:
        """From `low` up, the shortest cycle time that holds this line. It was found in the span of `low`."""
        ticks, helpers = self.grid.ticks, self.grid.span_of(low).helpers
        if not any(helpers):
            return max(low, ticks.cycle_for(max(found.loads), max(found.peaks)))
        before = self.benches.running(helpers).tolist()
        operators = [
            1 + before[inner_start] - before[start] + before[end] - before[inner_end]
            for start, inner_start, inner_end, end in self.benches.loops_of(found.split)
        ]
        load, peak = (max(map(Fraction, work, operators)) for work in (found.loads, found.peaks))
        return max(low, ticks.cycle_for(load, peak))

"""The cycle times at which anything changes. They are in ticks, and need not be whole.

Where long tasks are shared, a task of time t gets another operator below t / 1, t / 2, ... Between two such
points lies a *span*. Only within a span does a longer cycle time never need more operators.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact, round_up

# A factor that makes a cycle time longer by as little as a float can show.
_JUST_OVER = 1 + Fraction(1, 10**12)


class Span(NamedTuple):
    """Cycle times at which each task has the same helpers: from `start` up to, but not including, `end`."""

    start: Fraction
    end: Fraction
    helpers: tuple[int, ...]  # for each task
    rates: tuple[Fraction, ...]  # the multiples of the cycle time that a load or a peak load may reach


class CycleGrid:
    """Steps between the cycle times of one line at which more work fits, or a task needs more operators."""

    def __init__(self, instance: Instance) -> None:
        """The instance's own cycle time must make no task long."""
        self.ticks, self.may_share = instance.ticks, instance.rules.share_long_tasks
        self.machine = max(instance.machine_cycles.values(), default=Fraction(0)) / self.ticks.unit
        heaviest = sum(map(max, self.ticks.by_model)) + self.ticks.longest_walk
        # At this cycle time, one station could do all the work.
        self.ample = max(self.ticks.cycle_for(heaviest, heaviest), self.machine)
        self._unshared = self._span(Fraction(max(self.ticks.mean)))

    def lowest(self, operators: int) -> Fraction:
        """A bound on the cycle time for so many operators."""
        ticks = self.ticks
        peak = max(row[model] for row in ticks.by_model for model in ticks.demanded)
        if self.may_share:
            return max(ticks.cycle_for(sum(ticks.mean), peak) / operators, self.machine)
        return max(ticks.cycle_for(max(*ticks.mean, -(-sum(ticks.mean) // operators)), peak), self.machine)

    def span_of(self, cycle: Fraction) -> Span:
        return self._unshared if cycle >= self._unshared.start else self._span(cycle)

    def above(self, cycle: Fraction) -> Fraction:
        """The next cycle time at which anything more fits."""
        span = self.span_of(cycle)
        return min(span.end, *((math.floor(cycle * rate) + 1) / rate for rate in span.rates))

    def at_or_below(self, cycle: Fraction) -> Fraction:
        """The shortest cycle time at which as much fits."""
        span = self.span_of(cycle)
        return max(span.start, *(math.floor(cycle * rate) / rate for rate in span.rates))

    def below(self, cycle: Fraction) -> Fraction:
        """The next cycle time down at which anything changes, in this span or the one before."""
        span = self.span_of(cycle)
        if cycle == span.start:
            span = self._span(cycle * (1 - Fraction(1, 2**120)))
        return self.last_of(span._replace(end=cycle))

    def last_of(self, span: Span) -> Fraction:
        """The cycle time at which the most fits in this span."""
        return max(span.start, *((math.ceil(span.end * rate) - 1) / rate for rate in span.rates))

    def shortest_for(self, balance: Balance, operators: int, cycle: Fraction) -> Fraction:
        """From `cycle` up, the first at which no more than so many operators can work these stations."""
        index = balance.instance.index
        peaks = balance.peak_ticks if self.ticks.peak_limit else [0] * len(balance.stations)
        while True:
            span = self.span_of(cycle)
            sizes = [1 + sum(span.helpers[index[task]] for task in s.tasks) for s in balance.stations]
            load, peak = (max(map(Fraction, work, sizes)) for work in (balance.load_ticks, peaks))
            needed = max(cycle, self.ticks.cycle_for(load, peak))
            if span is self._unshared or (needed < span.end and sum(sizes) <= operators):
                return needed
            cycle = span.end

    def cycle_time(self, cycle: Fraction) -> float:
        """In the line's own unit: a number that means this cycle time, or else one just above it."""
        wanted = cycle * self.ticks.unit
        time = float(wanted)
        if exact(time) != wanted and cycle < self._unshared.start * _JUST_OVER and self.may_share:
            return round_up(wanted * _JUST_OVER)  # the ticks of a shared line depend on it, and must stay few
        while exact(time) < wanted:
            time = math.nextafter(time, math.inf)
        return time

    def _span(self, cycle: Fraction) -> Span:
        above, below = cycle.denominator, cycle.numerator
        helpers = tuple(max(0, -(-time * above // below) - 1) for time in self.ticks.mean)
        longest: dict[int, int] = {}
        shortest: dict[int, int] = {}
        totals = 1  # as bits: the numbers of helpers that a station can have
        for time, more in zip(self.ticks.mean, helpers, strict=True):
            longest[more] = max(longest.get(more, 0), time)
            shortest[more] = min(shortest.get(more, time), time)
            totals |= totals << more
        sizes = [more + 1 for more in range(totals.bit_length()) if totals >> more & 1]
        factors = {Fraction(1), exact(self.ticks.peak_limit or 1)}
        return Span(
            start=max(Fraction(time, more + 1) for more, time in longest.items()),
            end=min(
                (Fraction(time, more) for more, time in shortest.items() if more), default=2 * self.ample
            ),
            helpers=helpers,
            rates=tuple(size * factor for size in sizes for factor in factors),
        )

"""Times as whole numbers, so that "does it fit?" never depends on binary rounding."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from mmulb.errors import InputError
from mmulb.model.cell import Cell
from mmulb.model.numbers import exact
from mmulb.model.parts import Model, Rules, Task

# Sums of ticks must stay exact in both int64 and float64.
MOST_TICKS = 2**52


@dataclass(frozen=True)
class Ticks:
    """A line in whole numbers: its times and limits as multiples of one `unit`."""

    unit: Fraction
    mean: tuple[int, ...]
    by_model: tuple[tuple[int, ...], ...]  # a row for each task
    walk: int  # at a crossover; 0 where walks are counted by distance
    centimetre: int  # to walk that far between benches with measures
    longest_walk: int  # no station walks more
    helpers: tuple[int, ...]  # for each task, the operators that it brings to its station by being shared
    demanded: tuple[int, ...]  # the places of the models that count towards peak loads
    cycle_time: float | None
    peak_limit: float | None

    @property
    def cycle(self) -> Fraction:
        """The cycle time, in the line's own unit."""
        return required_cycle(self.cycle_time)

    @cached_property
    def capacity(self) -> int:
        """The most ticks in one operator's load."""
        return self.within(self.cycle)

    @cached_property
    def peak_capacity(self) -> int | None:
        return None if self.peak_limit is None else self.within(exact(self.peak_limit) * self.cycle)

    @cached_property
    def remainders(self) -> tuple[int, ...]:
        """Each task's mean time, less the whole cycles that its helpers work."""
        return tuple(time - more * self.capacity for time, more in zip(self.mean, self.helpers, strict=True))

    @cached_property
    def peak_remainders(self) -> tuple[tuple[int, ...], ...]:
        """[task, model with demand]: its time, less the peak that its helpers hold. That can be below 0.

        Without a peak limit there are no models.
        """
        if (peak := self.peak_capacity) is None:
            return ((),) * len(self.mean)
        return tuple(
            tuple([row[model] - held for model in self.demanded])
            for row, more in zip(self.by_model, self.helpers, strict=True)
            for held in [min(more * peak, 2 * MOST_TICKS)]  # more than any station could need
        )

    def cycle_for(self, load: Fraction | int, peak: Fraction | int) -> Fraction:
        """The shortest cycle time, in ticks, that holds such a load and such a peak load."""
        return max(Fraction(load), peak / exact(self.peak_limit) if self.peak_limit else Fraction(0))

    def within(self, limit: Fraction) -> int:
        """The most ticks that do not exceed `limit`."""
        return math.floor(limit / self.unit)

    def time(self, ticks: float) -> float:
        return float(self.unit * Fraction(ticks))


def required_cycle(cycle_time: float | None) -> Fraction:
    if cycle_time is None:
        raise InputError("The line has no cycle time. Give one, or a number of stations to find it for.")
    return exact(cycle_time)


def to_ticks(
    tasks: Sequence[Task],
    models: Sequence[Model],
    rules: Rules,
    cycle_time: float | None,
    cell: Cell | None = None,
) -> Ticks:
    """Find the largest unit that divides every time. The same line in other units gets the same ticks.

    Where a task is shared, the unit divides the limits too, so that k operators hold exactly k times as much.
    Where that unit is finer than one part in MOST_TICKS of all the work, times are rounded down to that.
    Rounding down keeps every proof valid.
    """
    times = [[task.times[model.name] for model in models] for task in tasks]
    walk, centimetre, longest_loop = rules.crossover_time, Fraction(0), 0
    if cell is not None and cell.walk_per_metre is not None:
        walk, centimetre, longest_loop = 0, exact(cell.walk_per_metre) / 100, cell.longest_loop
    meant: dict[float | Fraction, Fraction] = {value: exact(value) for value in {walk}.union(*times)}
    meant[centimetre] = centimetre
    scale = math.lcm(*(number.denominator for number in meant.values()))
    whole = {value: number.numerator * (scale // number.denominator) for value, number in meant.items()}

    shares = [exact(model.demand) for model in models]
    share_scale = math.lcm(*(share.denominator for share in shares))
    weights = [int(share * share_scale) for share in shares]
    total = sum(weights)

    # Until `divisor` is applied, everything is counted in this finest unit.
    finest = Fraction(1, scale * total)
    rows = [[whole[value] for value in row] for row in times]
    mean = [sum(map(int.__mul__, row, weights)) for row in rows]
    divisor = Fraction(math.gcd(total * math.gcd(*whole.values()), *mean) or 1)
    helpers = [0] * len(tasks)
    if rules.share_long_tasks and cycle_time is not None and max(mean) * finest > exact(cycle_time):
        cycle = exact(cycle_time) / finest
        helpers = [max(0, math.ceil(time / cycle) - 1) for time in mean]
        divisor = _common_unit(divisor, cycle, cycle * exact(rules.peak_limit or 1))
    heaviest = total * (sum(map(max, rows)) + whole[walk] + longest_loop * whole[centimetre])
    if heaviest // divisor > MOST_TICKS:
        divisor = Fraction(heaviest // MOST_TICKS + 1)
    above, below = divisor.denominator, divisor.numerator
    ticks = {value: number * total * above // below for value, number in whole.items()}
    mean = [time * above // below for time in mean]
    if any(helpers):  # rounding must not push a task past what its operators hold
        mean = [min(time, (more + 1) * (cycle // divisor)) for time, more in zip(mean, helpers, strict=True)]
    return Ticks(
        unit=divisor * finest,
        mean=tuple(mean),
        by_model=tuple(tuple(ticks[value] for value in row) for row in times),
        walk=ticks[walk],
        centimetre=ticks[centimetre],
        longest_walk=ticks[walk] + longest_loop * ticks[centimetre],
        helpers=tuple(helpers),
        demanded=tuple(place for place, model in enumerate(models) if model.demand > 0),
        cycle_time=cycle_time,
        peak_limit=rules.peak_limit,
    )


def _common_unit(*numbers: Fraction) -> Fraction:
    scale = math.lcm(*(number.denominator for number in numbers))
    return Fraction(math.gcd(*(int(number * scale) for number in numbers)), scale)

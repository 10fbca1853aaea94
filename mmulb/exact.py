"""Times as whole numbers, so that "does it fit?" never depends on binary rounding."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

# Sums of ticks must stay exact in both int64 and float64.
MOST_TICKS = 2**52
_FLOAT_NOISE = 1e-15


def exact(value: float) -> Fraction:
    """The number that was meant: 0.07 for 7 * 0.01, and a third for 1 / 3."""
    if value == int(value):
        return Fraction(int(value))
    decimal = f"{value:.12g}"
    if math.isclose(float(decimal), value, rel_tol=_FLOAT_NOISE):
        return Fraction(decimal)
    simple = Fraction(value).limit_denominator(100_000)
    return simple if math.isclose(simple, value, rel_tol=_FLOAT_NOISE) else Fraction(repr(value))


def show(value: float) -> str:
    """A number for a message, without float noise."""
    return f"{value:.10g}"


def round_up(value: Fraction) -> float:
    """A number of at most ten digits that is no smaller than `value`: safe to offer as a cycle time."""
    if value <= 0:
        return 0.0
    step = Fraction(10) ** (math.floor(math.log10(value)) - 9)
    return float(math.ceil(value / step) * step)


@dataclass(frozen=True)
class Ticks:
    """An instance's times as multiples of one `unit`."""

    unit: Fraction
    mean: tuple[int, ...]
    by_model: tuple[tuple[int, ...], ...]  # a row for each task
    walk: int

    def within(self, limit: Fraction) -> int:
        """The most ticks that do not exceed `limit`."""
        return math.floor(limit / self.unit)

    def time(self, ticks: float) -> float:
        return float(self.unit * Fraction(ticks))


def to_ticks(times: Sequence[Sequence[float]], demands: Sequence[float], walk: float) -> Ticks:
    """Find the largest unit that divides every time. The same line in other units gets the same ticks.

    Where that unit is finer than one part in MOST_TICKS of all the work, times are rounded down to that.
    Rounding down keeps every proof valid.
    """
    meant = {value: exact(value) for value in {walk}.union(*times)}
    scale = math.lcm(*(number.denominator for number in meant.values()))
    whole = {value: number.numerator * (scale // number.denominator) for value, number in meant.items()}

    shares = [exact(demand) for demand in demands]
    share_scale = math.lcm(*(share.denominator for share in shares))
    weights = [int(share * share_scale) for share in shares]
    total = sum(weights)

    rows = [[whole[value] for value in row] for row in times]
    mean = [sum(map(int.__mul__, row, weights)) for row in rows]
    divisor = math.gcd(total * math.gcd(*whole.values()), *mean) or 1
    heaviest = total * (sum(map(max, rows)) + whole[walk])
    if heaviest // divisor > MOST_TICKS:
        divisor = heaviest // MOST_TICKS + 1
    ticks = {value: number * total // divisor for value, number in whole.items()}
    return Ticks(
        unit=Fraction(divisor, scale * total),
        mean=tuple(value // divisor for value in mean),
        by_model=tuple(tuple(ticks[value] for value in row) for row in times),
        walk=ticks[walk],
    )

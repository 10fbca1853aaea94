"""Numbers as they were meant, and as they are shown."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

_FLOAT_NOISE = 1e-15
# Squares of sums of such numbers still fit a float.
_LARGEST_NUMBER = 1e100


def plain_number(value: Any) -> Any:
    """NumPy and decimal numbers as Python's own. Anything else is left for validation to name."""
    if type(value) in (int, float, bool):
        return value
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isinstance(value, Real | Decimal) else value


def number_fault(value: Any, *, positive: bool = False) -> str | None:
    """Why `value` is no time, demand or limit; None if it is one."""
    if type(value) not in (int, float):
        return f"is {value!r}, which is not a number"
    if not abs(value) <= _LARGEST_NUMBER:
        return (
            f"is {value}, which is not a finite number"
            if value != value or abs(value) == math.inf
            else "is too large"
        )
    if value < 0:
        return f"is {show(value)}, but cannot be negative"
    return "is 0, but must be above 0" if positive and value == 0 else None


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


def figure(value: float, *, more_digits: int = 0) -> str:
    """A time or a measure as people say it, wherever it is shown: 2.54, 77.8, 265.1 and 10,191."""
    decimals = _decimals(value) + more_digits
    text = f"{value * (1 + _FLOAT_NOISE):,.{decimals}f}"  # a tie goes up, as in a spreadsheet
    return text.rstrip("0").rstrip(".") if decimals else text


def figure_up(value: float) -> str:
    """A `figure` that is no smaller than the value: safe to type in again as a cycle time."""
    return figure(_on_grid(value, math.ceil))


def figure_down(value: float) -> str:
    """A `figure` that is no larger than the value, for a lower bound."""
    return figure(_on_grid(value, math.floor))


def figures_apart(first: float, second: float) -> tuple[str, str]:
    """Both figures, with as many digits as it takes to tell them apart."""
    pairs = ((figure(first, more_digits=more), figure(second, more_digits=more)) for more in range(10))
    return next((pair for pair in pairs if pair[0] != pair[1]), (figure(first), figure(second)))


def efficiency_text(efficiency: float) -> str:
    """It never rounds up to 100%. More work than there is time for is no efficiency at all."""
    share = round(100 * efficiency, 7)
    if share > 100:
        return "overloaded"
    return f"{math.floor(share * 10) / 10:g}%" if share > 99 else f"{share:.0f}%"


def _decimals(value: float) -> int:
    size = math.floor(math.log10(abs(value))) if value else 0
    return 0 if size >= 3 else max(1, 2 - size)


def _on_grid(value: float, rounding: Callable[[Fraction], int]) -> float:
    scale = 10 ** _decimals(value)
    return rounding(exact(value) * scale) / scale

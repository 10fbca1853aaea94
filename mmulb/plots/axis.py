"""The values that are marked along an axis."""

import math

# Keeps the rounding of floats from costing a step or the last value.
_SLACK = 1e-9


def round_values(low: float, high: float, most_steps: int, *, least_step: float = 0) -> list[float]:
    """The round values from `low` to `high`, in steps of 1, 2 or 5 times a power of ten."""
    rough = max(least_step, (high - low) / most_steps)
    size = 10 ** math.floor(math.log10(rough))
    step = next(size * factor for factor in (1, 2, 5, 10) if size * factor >= rough * (1 - _SLACK))
    return [step * turn for turn in range(math.ceil(low / step), math.floor(high / step + _SLACK) + 1)]

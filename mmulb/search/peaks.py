"""How high a station's peak load can get. A peak limit above that cannot bind."""

import math

import numpy as np

from mmulb.search.kernels.packed_line import BOTH_SIDES, PackedLine

# Covers the rounding in sums of floats, which is far smaller.
_SAFETY = 1 + 1e-9


def highest_peak(line: PackedLine, capacity: int) -> int:
    """An upper bound on the peak load of any station whose mean load is within `capacity`, in ticks."""
    model_time, walk = np.maximum(line.rules.model_time, 0), int(line.limits.walk)
    capacity = min(capacity, int(line.time.sum()) + walk)
    if line.limits.sides != BOTH_SIDES:
        return max(_knapsack_bound(times, line.time, capacity) for times in model_time.T)
    # The two legs can hold different models, so each task counts with its heaviest.
    heaviest = model_time.max(axis=1)
    crossing = walk + _knapsack_bound(heaviest, line.time, max(capacity - walk, 0))
    return max(crossing, _knapsack_bound(heaviest, line.time, capacity))


def _knapsack_bound(values: np.ndarray, sizes: np.ndarray, capacity: int) -> int:
    """The most value within the capacity if tasks could be cut: those of most value for their size first."""
    free, values, sizes = float(values[sizes == 0].sum()), values[sizes > 0], sizes[sizes > 0]
    order = np.argsort(-values / sizes)
    filled, gained = np.append(0, sizes[order].cumsum()), np.append(0, values[order].cumsum())
    return math.floor(_SAFETY * (free + float(np.interp(capacity, filled, gained))))

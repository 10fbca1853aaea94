"""The strongest weighing: the dual of the bin-packing relaxation, by column generation.

The simplex method only proposes weights. Their limit comes from an exact knapsack over whole numbers, so no
rounding error can make the bound wrong.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mmulb.search.bounds import Weighing
from mmulb.search.kernels.knapsack import heaviest_pattern

# Times are rounded down to this grid, which only loosens the bound.
_FINEST_GRID = 1500
_MOST_SIZES = 160
_WEIGHT_SCALE = 1 << 24
_TOLERANCE = 1e-7
_PIVOTS_FOR_A_SIZE = 30
# What a pivot counts as work: the knapsack's table, and the rest.
_ENTRIES_IN_A_STEP, _WORK_OF_A_PIVOT = 30, 3_000


class Pivot(NamedTuple):
    """How the relaxation stands after one step of the simplex method."""

    best: Weighing  # so far
    ceiling: float  # no later one is stronger than this, rounding apart
    work: int


def stronger_weighings(times: np.ndarray, capacity: int) -> Iterator[Pivot]:
    """Ever stronger weighings of these times, one pivot at a time, so that a search can pause between."""
    grid = min(capacity, _FINEST_GRID)
    while True:
        rounded = times * grid // max(capacity, 1)
        sizes, size_of, counts = np.unique(rounded, return_inverse=True, return_counts=True)
        if len(sizes) <= _MOST_SIZES:
            break
        grid = grid * 9 // 10
    fits = np.minimum(counts, grid // np.maximum(sizes, 1))
    fits[sizes == 0] = 1
    items = np.repeat(np.arange(len(sizes)), fits)
    best_value, taken = np.empty(grid + 1, np.int64), np.empty((len(items), grid + 1), np.bool_)

    inverse, amounts = np.diag(1 / fits), counts / fits
    pattern, best = np.empty(len(sizes)), None
    for _ in range(_PIVOTS_FOR_A_SIZE * len(sizes)):
        weights = (np.clip(inverse.sum(axis=0), 0, 1) * _WEIGHT_SCALE).astype(np.int64)
        weights[sizes == 0] = 0
        limit = int(heaviest_pattern(sizes, weights, items, best_value, taken, pattern))
        weighing = Weighing(weights[size_of], max(limit, 1))
        if best is None or weighing.strength > best.strength:
            best = weighing
        yield Pivot(best, float(amounts.sum()), taken.size // _ENTRIES_IN_A_STEP + _WORK_OF_A_PIVOT)
        if limit <= _WEIGHT_SCALE * (1 + _TOLERANCE):
            return
        _pivot(inverse, amounts, pattern)


def _pivot(inverse: np.ndarray, amounts: np.ndarray, pattern: np.ndarray) -> None:
    """Bring the pattern into the basis, whose inverse and amounts change in place."""
    direction = (inverse * pattern).sum(axis=1)
    ratios = np.where(direction > _TOLERANCE, amounts / np.maximum(direction, _TOLERANCE), np.inf)
    leaving = ratios.argmin()
    row, amount = inverse[leaving] / direction[leaving], ratios[leaving]
    inverse -= np.outer(direction, row)
    amounts -= direction * amount
    inverse[leaving], amounts[leaving] = row, amount

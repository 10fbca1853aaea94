"""The pricing problem of the bin-packing relaxation."""

import numpy as np

from mmulb.runtime.compiled import kernel


@kernel
def heaviest_pattern(
    sizes: np.ndarray,
    weights: np.ndarray,
    items: np.ndarray,
    best: np.ndarray,
    taken: np.ndarray,
    pattern: np.ndarray,
) -> int:
    """A 0/1 knapsack over `items`. Counts the chosen ones of each size into `pattern`."""
    for room in range(len(best)):
        best[room] = 0
    for item in range(len(items)):
        size, weight = sizes[items[item]], weights[items[item]]
        for room in range(len(best) - 1, -1, -1):
            taken[item, room] = room >= size and best[room - size] + weight > best[room]
            if taken[item, room]:
                best[room] = best[room - size] + weight
    for kind in range(len(pattern)):
        pattern[kind] = 0
    room = len(best) - 1
    for item in range(len(items) - 1, -1, -1):
        if taken[item, room]:
            pattern[items[item]] += 1
            room -= sizes[items[item]]
    return best[len(best) - 1]

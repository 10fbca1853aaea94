"""An order of benches with hand-over points for several head counts, and the cycle time each station needs.

The hand-over points of m stations are 2m + 1 *cuts* along the path. Between them lie the stretches: the
fronts of stations 0 to m - 1, and then their backs in reverse. Any stretch may be empty.
Figures are floats and walks are not rounded, since the exact programme judges every order in the end.
"""

import math
from typing import NamedTuple

import numpy as np

from mmulb.runtime.arrays import Lists, entries
from mmulb.runtime.compiled import inline, step

# A broken rule counts as this much more work, which annealing then avoids.
_FAULT = 0.3
_HALF_A_CENTIMETRE = 0.005

# The start and end of two stretches.
Loop = tuple[int, int, int, int]


class Floor(NamedTuple):
    """The benches by their own numbers, whatever their order. Times are in ticks."""

    work: np.ndarray
    width: np.ndarray
    predecessors: Lists
    successors: Lists
    aisle: float
    bend: float
    metre: float  # the time to walk that far
    crossover: float
    is_u: bool


class BenchRules(NamedTuple):
    """The rules by bench. Without any, `apply` is false."""

    apply: bool
    work: np.ndarray
    model_work: np.ndarray  # [bench, model]; no models without a peak limit
    peak_limit: float  # infinite without one
    equipment: np.ndarray  # [bench, kind]: whether it is needed
    most_equipment: int
    apart: Lists
    together: Lists
    barred: np.ndarray  # [bench, station]
    helpers: np.ndarray  # [head count, bench]: the operators that its shared tasks bring
    side_work: np.ndarray  # scratch space, for each model
    is_needed: np.ndarray  # and for each kind of equipment


class Layout(NamedTuple):
    """One state of the search. The first axis of the last four is the head count."""

    order: np.ndarray
    place: np.ndarray  # of each bench in the order
    middle: np.ndarray  # the metres from the entrance to the middle of each place
    work_before: np.ndarray
    stations: np.ndarray
    cuts: np.ndarray
    need: np.ndarray  # each station's cycle time, in ticks
    weight: np.ndarray  # a high power of that, as a share of the usual cycle time


@inline
def _distance(here: float, there: float, bend: float, aisle: float) -> float:
    """The straight way between two points that are so many metres from the entrance."""
    if there <= bend or here > bend:
        return there - here
    along = 2 * bend - there - here
    return math.sqrt(aisle * aisle + along * along) + _HALF_A_CENTIMETRE


@inline
def _along(middle: np.ndarray, first: int, last: int, bend: float, aisle: float) -> float:
    """The metres from one place to another by way of all between."""
    metres = middle[last] - middle[first]
    if middle[last] <= bend or middle[first] > bend:
        return metres
    while middle[first + 1] <= bend:
        first += 1
    return (
        metres + _distance(middle[first], middle[first + 1], bend, aisle) - middle[first + 1] + middle[first]
    )


@inline
def loop_metres(middle: np.ndarray, loop: Loop, bend: float, aisle: float) -> float:
    start, inner_start, inner_end, end = loop
    metres = _along(middle, start, inner_start - 1, bend, aisle)
    if inner_end == end:
        return metres + _distance(middle[start], middle[inner_start - 1], bend, aisle)
    metres += _distance(middle[inner_start - 1], middle[inner_end], bend, aisle)
    metres += _along(middle, inner_end, end - 1, bend, aisle)
    return metres + _distance(middle[start], middle[end - 1], bend, aisle)


@inline
def loop_at(cuts: np.ndarray, row: int, station: int, stations: int) -> Loop:
    """A station's benches. If they are one stretch, that is the first, and the second is empty."""
    start, inner_start = cuts[row, station], cuts[row, station + 1]
    inner_end, end = cuts[row, 2 * stations - station - 1], cuts[row, 2 * stations - station]
    if inner_start == inner_end:
        return start, end, end, end
    if start == inner_start:
        return inner_end, end, end, end
    return start, inner_start, inner_end, end


@step
def need_under_rules(
    rules: BenchRules,
    order: np.ndarray,
    place_of: np.ndarray,
    row: int,
    station: int,
    loop: Loop,
    walk: float,
) -> float:
    """The cycle time that a loop needs, at this station of the head count in this `row`."""
    operators, faults, work, peak = 1, 0, 0.0, 0.0
    for kind in range(len(rules.is_needed)):
        rules.is_needed[kind] = False
    for side in range(2):
        for model in range(len(rules.side_work)):
            rules.side_work[model] = 0
        heaviest = 0.0
        for place in range(loop[2 * side], loop[2 * side + 1]):
            bench = order[place]
            work += rules.work[bench]
            operators += rules.helpers[row, bench]
            faults += rules.barred[bench, station]
            for other in entries(rules.apart, bench):
                faults += _is_in(loop, place_of[rules.apart.items[other]])
            for other in entries(rules.together, bench):
                faults += not _is_in(loop, place_of[rules.together.items[other]])
            for kind in range(len(rules.is_needed)):
                rules.is_needed[kind] |= rules.equipment[bench, kind]
            for model in range(len(rules.side_work)):
                rules.side_work[model] += rules.model_work[bench, model]
                heaviest = max(heaviest, rules.side_work[model])
        peak += heaviest
    kinds = 0
    for kind in range(len(rules.is_needed)):
        kinds += rules.is_needed[kind]
    faults += max(0, kinds - rules.most_equipment)
    return max(walk + work, (walk + peak) / rules.peak_limit) / operators * (1 + _FAULT * faults)


@inline
def _is_in(loop: Loop, place: int) -> bool:
    return loop[0] <= place < loop[1] or loop[2] <= place < loop[3]

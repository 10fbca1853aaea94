"""Which loops one station can work. A loop is the benches [start, inner_start) and [inner_end, end)."""

import math
from typing import NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, kernel, step


class PackedCell(NamedTuple):
    """A line's benches as arrays. A *running* array has the total of all benches before each place."""

    work: np.ndarray  # running mean times, in ticks
    model_work: np.ndarray  # [running, model with demand]; no models without a peak limit
    equipment: np.ndarray  # [running, kind]: how many tasks need it; no kinds without a limit
    apart: np.ndarray  # [running, running]: pairs of tasks that may not share a station; empty if none
    together: np.ndarray  # the same for pairs that must
    x: np.ndarray
    y: np.ndarray
    path: np.ndarray  # the centimetres from the first bench to each, by way of all between
    centimetre: int  # the ticks to walk that far
    crossover: int  # the ticks of a station on both legs, where walks are not by distance
    most_equipment: int
    is_u: bool


class Limits(NamedTuple):
    """What a station may hold at one cycle time."""

    helpers: np.ndarray  # running count of the operators that shared tasks bring
    load: np.ndarray  # by the station's number of helpers
    peak: np.ndarray  # the same


class Position(NamedTuple):
    """What is asked of the station at one position from the entrance."""

    barred: np.ndarray  # running count of the benches that are not allowed here
    due: np.ndarray  # running count of the benches that are not allowed at any later position
    reach: np.ndarray  # for each start, the furthest end of a remainder that the later stations may do
    fewest_left: int  # the benches that must be left for them


@inline
def total(running: np.ndarray, start: int, inner_start: int, inner_end: int, end: int) -> int:
    """The sum over a loop's benches."""
    return running[inner_start] - running[start] + running[end] - running[inner_end]


@inline
def _pairs(table: np.ndarray, start: int, end: int, other_start: int, other_end: int) -> int:
    """The pairs with one task in the first stretch and one in the other."""
    return (
        table[end, other_end] - table[start, other_end] - table[end, other_start] + table[start, other_start]
    )


@inline
def centimetres(across: float, along: float) -> int:
    """As `Spot.centimetres_to`."""
    return math.ceil(100 * math.sqrt(across * across + along * along) - 1e-6)


@inline
def _walk(cell: PackedCell, start: int, inner_start: int, inner_end: int, end: int) -> int:
    has_front, has_back = start < inner_start, inner_end < end
    if not cell.centimetre:
        return cell.crossover if has_front and has_back and inner_start < inner_end else 0
    first = start if has_front else inner_end
    last = end - 1 if has_back else inner_start - 1
    length = centimetres(cell.x[first] - cell.x[last], cell.y[first] - cell.y[last])
    if has_front:
        length += cell.path[inner_start - 1] - cell.path[start]
    if has_back:
        length += cell.path[end - 1] - cell.path[inner_end]
    if has_front and has_back:
        leaves = inner_start - 1
        length += centimetres(cell.x[leaves] - cell.x[inner_end], cell.y[leaves] - cell.y[inner_end])
    return length * cell.centimetre


@inline
def _peak_work(cell: PackedCell, start: int, inner_start: int, inner_end: int, end: int) -> int:
    if inner_start == inner_end:  # one stretch holds one piece
        inner_start = inner_end = end
    front = back = 0
    for model in range(cell.model_work.shape[1]):
        front = max(front, cell.model_work[inner_start, model] - cell.model_work[start, model])
        back = max(back, cell.model_work[end, model] - cell.model_work[inner_end, model])
    return front + back


@step
def _may_share_station(cell: PackedCell, start: int, inner_start: int, inner_end: int, end: int) -> bool:
    """Whether a loop keeps the rule 'apart' and the limit on equipment."""
    if len(cell.apart) and (
        _pairs(cell.apart, start, inner_start, start, inner_start)
        or _pairs(cell.apart, start, inner_start, inner_end, end)
        or _pairs(cell.apart, inner_end, end, inner_end, end)
    ):
        return False
    kinds, users = 0, cell.equipment
    for kind in range(users.shape[1]):
        if users[inner_start, kind] > users[start, kind] or users[end, kind] > users[inner_end, kind]:
            kinds += 1
    return kinds <= cell.most_equipment


@inline
def _load_if_it_fits(
    cell: PackedCell, limits: Limits, start: int, inner_start: int, inner_end: int, end: int
) -> int:
    """A loop's load, or -1 if neither it nor any larger loop can be one station's.

    A shared task brings operators who can make room for a peak, so where there is one, peaks are left out.
    """
    walk = _walk(cell, start, inner_start, inner_end, end)
    load = walk + total(cell.work, start, inner_start, inner_end, end)
    if load > limits.load[total(limits.helpers, start, inner_start, inner_end, end)]:
        return -1
    has_plain_peaks = cell.model_work.shape[1] > 0 and len(limits.peak) == 1
    if has_plain_peaks and walk + _peak_work(cell, start, inner_start, inner_end, end) > limits.peak[0]:
        return -1
    has_rules = len(cell.apart) > 0 or cell.equipment.shape[1] > 0
    if has_rules and not _may_share_station(cell, start, inner_start, inner_end, end):
        return -1
    return load


@inline
def _splits_nothing(cell: PackedCell, start: int, end: int) -> bool:
    """Whether a remainder holds all or none of each set of tasks that must stay together."""
    if not len(cell.together):
        return True
    benches = len(cell.x)
    return _pairs(cell.together, start, end, 0, benches) == _pairs(cell.together, start, end, start, end)


@kernel
def extend_reach(cell: PackedCell, limits: Limits, before: np.ndarray, after: np.ndarray) -> int:
    """From how far some stations reach from each start, work out how far one more does. Returns the work.

    Stations that can do a remainder can do any smaller one, so the furthest end is all that counts. That
    does not hold for allowed stations or for shared peaks, which are ignored here: the reach is a bound.
    """
    benches, work = len(cell.x), 0
    for start in range(benches + 1):
        furthest = tried = before[start]
        for inner_start in range(start, benches + 1):
            work += 1
            if tried == benches:
                break
            if (
                inner_start > start
                and _load_if_it_fits(cell, limits, start, inner_start, benches, benches) < 0
            ):
                break
            inner_end = before[inner_start]
            for end in range(max(tried + 1, inner_end), (benches if cell.is_u else inner_end) + 1):
                if _load_if_it_fits(cell, limits, start, inner_start, inner_end, end) < 0:
                    break
                tried = end
                if _splits_nothing(cell, start, end):
                    furthest = end
        after[start] = furthest
    return work


@kernel
def list_loops(
    cell: PackedCell,
    limits: Limits,
    position: Position,
    remainders: np.ndarray,
    first: int,
    most_work: int,
    seen: np.ndarray,
    found: np.ndarray,
) -> tuple[int, int, int]:
    """List the loops of `remainders`, from row `first` on, that keep every rule at this position.

    A row of `found` is the remainder's row, the inner start and end, the load and the peak. A loop that
    finishes the line leaves (0, 0). If `seen` is not empty, each inner remainder is listed only once.
    Returns the next row to do, the number of loops and the work done.
    """
    count = work = 0
    row = first
    while row < len(remainders) and work < most_work:
        start, end = remainders[row, 0], remainders[row, 1]
        for inner_start in range(start, end + 1):
            work += 1
            if inner_start > start and _load_if_it_fits(cell, limits, start, inner_start, end, end) < 0:
                break
            finishes = inner_start == end
            fewest_left = position.fewest_left if finishes else max(1, position.fewest_left)
            lowest_end = max(inner_start + fewest_left, 0 if cell.is_u else end)
            highest_end = min(position.reach[inner_start], end if inner_start > start else end - 1)
            for inner_end in range(highest_end, lowest_end - 1, -1):
                work += 1
                load = _load_if_it_fits(cell, limits, start, inner_start, inner_end, end)
                if load < 0 or total(position.barred, start, inner_start, inner_end, end):
                    break
                if position.due[inner_end] > position.due[inner_start]:
                    continue
                if len(seen) and seen[inner_start, inner_end]:
                    continue
                peak = load - total(cell.work, start, inner_start, inner_end, end)
                peak += _peak_work(cell, start, inner_start, inner_end, end)
                if peak > limits.peak[total(limits.helpers, start, inner_start, inner_end, end)]:
                    continue
                if not _splits_nothing(cell, inner_start, inner_end):
                    continue
                if len(seen):
                    seen[inner_start, inner_end] = True
                found[count, 0], found[count, 3], found[count, 4] = row, load, peak
                found[count, 1] = 0 if finishes else inner_start
                found[count, 2] = 0 if finishes else inner_end
                count += 1
        row += 1
    return row, count, work

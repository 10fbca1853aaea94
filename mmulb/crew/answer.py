"""Run the search for a request, and turn what it found into a few checked options within the time limit."""

import math
import time
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mmulb.crew.annealing import Found
from mmulb.crew.checking import checked_shift, cycle_times_for
from mmulb.crew.packing import PackedLine
from mmulb.crew.request import Request
from mmulb.crew.search import ShiftSearch
from mmulb.crew.shifts import Shift, worth_its_moves
from mmulb.crew.tuning import Tuning
from mmulb.model.numbers import round_up
from mmulb.runtime.run import Run

# The search ends early enough to check so many options, but keeps this share of the time.
_OPTIONS_IN_RESERVE, _LEAST_SHARE_TO_SEARCH = 5, 0.35
# A small line's options take less than this each, and are all listed even after the time limit.
_NO_TIME = 0.005


class Answer(NamedTuple):
    """The checked shifts that a search has found, and what it has proven.

    `is_impossible` is proven within the request's moves. `fewest_moves` is of any shift found.
    """

    options: tuple[Shift, ...]
    bound: float
    is_impossible: bool
    fewest_moves: int | None


def answer(request: Request, run: Run, tuning: Tuning) -> Answer:
    """The options are sorted by moves, and each is faster than those before it."""
    packed = PackedLine(request, tuning.most_teams)
    search, checker = ShiftSearch(packed, run, tuning), _Checker(packed)

    def reserve() -> float:
        if not checker.slowest:  # how long that takes depends on the line and the computer
            checker.shift(search.trade_off.shifts[0])
        wanted = _OPTIONS_IN_RESERVE if request.start else 2
        return min(wanted * checker.slowest, (1 - _LEAST_SHARE_TO_SEARCH) * (run.time_limit or 0))

    search.search(reserve)
    shifts: list[Shift] = []
    candidates = _by_importance(search, tuning.most_options)
    for found in candidates:
        is_late = run.seconds + 1.5 * checker.slowest > (run.time_limit or math.inf)
        is_promised = not shifts or (request.seeks_fastest and len(shifts) < 2)
        if is_promised or not is_late or checker.slowest < _NO_TIME:
            shifts.append(checker.shift(found))
    options = _worth_listing(request, shifts)
    bound = search.bound
    if options:
        is_reached = search.is_proven and candidates[0].cycle <= search.trade_off.fastest
        bound = options[-1].cycle_time if is_reached else min(_rounded_down(bound), options[-1].cycle_time)
    cannot_stay = request.most_moves == 0 and search.unmoved is not None and search.unmoved.is_exact
    fewest = search.trade_off.shifts[0].moves if search.trade_off.shifts else None
    return Answer(options, bound, not options and (search.is_impossible or cannot_stay), fewest)


class _Checker:
    """Checks each shift once, and knows how long that can take."""

    def __init__(self, packed: PackedLine) -> None:
        self._packed, self._done, self.slowest = packed, dict[bytes, Shift](), 0.0

    def shift(self, found: Found) -> Shift:
        if (key := found.place.tobytes()) not in self._done:
            began = time.perf_counter()
            self._done[key] = checked_shift(self._packed, found.place, found.cycle)
            self.slowest = max(self.slowest, time.perf_counter() - began)
        return self._done[key]


def _by_importance(search: ShiftSearch, most: int) -> list[Found]:
    """The ends of the trade-off and the likely recommendation first, and then some in between."""
    request, found = search.packed.request, list(search.trade_off.shifts)
    if request.most_moves is not None:
        found = [shift for shift in found if shift.moves <= request.most_moves]
    if not found:
        return []
    unmoved = search.unmoved
    if unmoved and unmoved.place is not None and found[0].upheaval:  # it is faster, with tasks on other legs
        found.insert(0, Found(0, unmoved.cycle, 0, unmoved.place))
    offers = [(shift.moves, next(cycle_times_for(shift.cycle, request.floor))) for shift in found]
    takt = request.line.demand_takt or request.floor or offers[-1][1]
    likely, last = worth_its_moves(offers, takt), len(found) - 1
    in_time = [place for place, (_, cycle) in enumerate(offers) if cycle <= takt][:2]
    spread = np.linspace(0, last, max(0, most - 4)).round().astype(int).tolist()
    first = [last, 0, likely] if request.seeks_fastest or request.most_moves else [likely, 0, last]
    places = dict.fromkeys([*first, *in_time, 1, 2, *spread, *range(last)])
    return [found[place] for place in places if place <= last][:most]


def _worth_listing(request: Request, shifts: Sequence[Shift]) -> tuple[Shift, ...]:
    def effort(shift: Shift) -> tuple[int, bool, float]:
        is_changed = request.start is None or shift.balance.stations != request.start.stations
        return len(shift.moves), is_changed, shift.cycle_time

    kept: list[Shift] = []
    for shift in sorted(shifts, key=effort):
        if not kept or shift.cycle_time < kept[-1].cycle_time:
            kept.append(shift)
    return tuple(kept)


def _rounded_down(bound: float) -> float:
    """To ten digits, and clear of the noise in its sums."""
    above = round_up(Fraction(bound * (1 - 1e-13)))
    return above if above <= bound else float(f"{bound * (1 - 2e-9):.10g}")

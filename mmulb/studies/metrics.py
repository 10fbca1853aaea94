"""How good a front is beside others: the paper's three measures (equations 9 to 13), and hypervolume."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import moocore
import numpy as np

from mmulb.model.balance import Point
from mmulb.model.result import Result

# Hypervolume is counted up to a corner this share of the range beyond the worst points, so that they count.
_MARGIN = 0.1


class Scores(NamedTuple):
    """One front's measures."""

    stations: int
    convergence: float
    spread: float
    nondominated_ratio: float
    hypervolume: float


def first_rank(points: Iterable[Point]) -> tuple[Point, ...]:
    """The distinct undominated points, from the fewest groups up. Fewer stations always wins."""
    front: list[Point] = []
    for point in sorted(points):
        if not front or (point.stations == front[0].stations and point.smoothness < front[-1].smoothness):
            front.append(point)
    return tuple(front)


def points_at(result: Result, seconds: float) -> tuple[Point, ...]:
    """The points that a run had after so many seconds."""
    if seconds >= result.seconds:
        return tuple(balance.point for balance in result.balances)
    return next((p.points for p in reversed(result.history) if p.seconds <= seconds and p.points), ())


def convergence(obtained: np.ndarray, reference: np.ndarray) -> float:
    """The mean distance from a reference point to the nearest obtained one. Each row is a point."""
    return float(np.linalg.norm(reference[:, None] - obtained, axis=2).min(axis=1).mean())


def spread(obtained: np.ndarray, reference: np.ndarray) -> float:
    """Deb's spread, for two fronts sorted the same way. A lone point has 1, or 0 if it is all there is."""
    ends = np.linalg.norm(obtained[[0, -1]] - reference[[0, -1]], axis=1).sum()
    gaps = np.linalg.norm(np.diff(obtained, axis=0), axis=1)
    unevenness = np.abs(gaps - gaps.mean()).sum() if len(gaps) else 0
    length = ends + gaps.sum()
    return float((ends + unevenness) / length) if length else 0.0


class Yardstick:
    """Measures each of some fronts against `reference`: the points that no point of any of them beats.

    Objectives are comparable only at one station count, so a front that needs more stations than the
    reference is not measured but ranked last: see `scores`.
    """

    def __init__(self, fronts: Iterable[Iterable[Point]]) -> None:
        self._fronts = [first_rank(front) for front in fronts]
        self.reference = first_rank(point for front in self._fronts for point in front)
        self.stations = self.reference[0].stations
        comparable = _objectives([p for front in self._fronts for p in front if p.stations == self.stations])
        # An objective is scaled by its range in the reference, or else by its range in all these points.
        whole_range = np.where(np.ptp(comparable, axis=0) > 0, np.ptp(comparable, axis=0), 1)
        own_range = np.ptp(_objectives(self.reference), axis=0)
        self._range = np.where(own_range > 0, own_range, whole_range)
        self._corner = (comparable.max(axis=0) + _MARGIN * whole_range) / self._range

    def scores(self) -> list[Scores]:
        """The measures of each front, in the order given.

        With extra stations, the ratio and hypervolume are 0, and convergence and spread are the worst among
        the fronts with the fewest stations, plus 1 for each extra station.
        """
        measured = {f: self._measure(f) for f in self._fronts if f[0].stations == self.stations}
        worst_convergence = max(scores.convergence for scores in measured.values())
        worst_spread = max(scores.spread for scores in measured.values())

        def ranked_last(stations: int) -> Scores:
            extra = stations - self.stations
            return Scores(stations, worst_convergence + extra, worst_spread + extra, 0.0, 0.0)

        return [measured.get(front) or ranked_last(front[0].stations) for front in self._fronts]

    def hypervolume(self, points: Iterable[Point]) -> float:
        """The area that the points with the fewest stations dominate, as a share of the reference's."""
        comparable = [point for point in points if point.stations == self.stations]
        return self._area(comparable) / self._area(self.reference) if comparable else 0.0

    def _area(self, points: Sequence[Point]) -> float:
        return float(moocore.hypervolume(self._scaled(points), ref=self._corner))

    def _measure(self, front: Sequence[Point]) -> Scores:
        obtained, reference = self._scaled(front), self._scaled(self.reference)
        return Scores(
            stations=self.stations,
            convergence=convergence(obtained, reference),
            spread=spread(obtained, reference),
            nondominated_ratio=len(set(front).intersection(self.reference)) / len(front),
            hypervolume=self.hypervolume(front),
        )

    def _scaled(self, points: Sequence[Point]) -> np.ndarray:
        return _objectives(points) / self._range


def _objectives(points: Sequence[Point]) -> np.ndarray:
    return np.array([(point.smoothness, point.relatedness) for point in points])

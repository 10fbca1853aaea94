"""The tactic for lines with about two tasks to a station, where it pays to place the hard ones at any price.

Which prices suit a line is learned from ever wider beams over all of it, and used on stretches of the best.
"""

import math
from typing import NamedTuple

import numpy as np

from mmulb.search.findings import Findings
from mmulb.search.kernels.beam import Aim
from mmulb.search.kernels.packed_line import Found
from mmulb.search.tactics.refill import any_way, refill
from mmulb.search.tactics.station_beam import WIDEST
from mmulb.search.worker import Worker

# The ranges of a task's bonuses, for each share of idle time in the line: for its squared size, its weight,
# and the work that waits for it, with and without regard to its size.
_BONUSES = ((25, 90), (6, 20), (8, 30), (1, 4))
_NOISE, _LEAST_IDLE = 0.003, 0.01
_FIRST_TRIALS, _KEPT_TRIALS = 8, 4
_FIRST_WORK_PER_TASK = 800
_STRETCH_CHANCE = 0.85
# The share of its stations that a beam saves by being e times as wide.
_WORTH_OF_WIDTH = 0.002


class Prices(NamedTuple):
    way: int
    bonuses: np.ndarray


class Trial(NamedTuple):
    score: float
    prices: Prices


class Pairer:
    def __init__(self, findings: Findings) -> None:
        self.findings, self.size = findings, findings.line.time / max(int(findings.line.limits.capacity), 1)
        self.trials: list[Trial] = []
        self.best: Found | None = None

    def attempt(self, worker: Worker) -> None:
        archive = self.findings.archive
        found = archive.front(archive.fewest)[0].found
        if self.best is not None and self.best.stations <= found.stations:
            found = self.best
        least = _FIRST_WORK_PER_TASK * len(self.size)
        if len(self.trials) < _FIRST_TRIALS:
            refilled = self._try_whole(worker, found, least)
        elif worker.random.random() < _STRETCH_CHANCE:
            refilled = self._refill_stretch(worker, found, max(least / 4, worker.work / 70))
        else:
            refilled = self._try_whole(worker, found, max(least, worker.work / 7))
        if refilled and refilled.stations <= (self.best or found).stations:
            self.best = refilled
            if refilled.stations < archive.fewest:
                worker.offer(refilled, archive)

    def _try_whole(self, worker: Worker, found: Found, effort: float) -> Found | None:
        prices, aim = self._prices(worker), self._aim(worker, math.ceil(1.1 * found.stations), effort)
        refilled = self._refill(worker, found, range(found.stations), aim, prices)
        stations = refilled.stations if refilled else int(aim.stations) + 1
        self.trials.append(Trial(stations * (1 + _WORTH_OF_WIDTH * math.log(aim.width)), prices))
        return refilled

    def _refill_stretch(self, worker: Worker, found: Found, effort: float) -> Found | None:
        count = found.stations
        size = min(count, max(2, int(count * worker.between(0.05, 0.5))))
        first = min(max(int(worker.random.integers(-size // 2, count - size // 2)), 0), count - size)
        prices = self._prices(worker)._replace(way=any_way(worker))
        return self._refill(
            worker, found, range(first, first + size), self._aim(worker, size, effort), prices
        )

    def _prices(self, worker: Worker) -> Prices:
        """Any at first, and then near those that did best."""
        if len(trials := self.trials) < _FIRST_TRIALS:
            bonuses = np.array([worker.between(*span) for span in _BONUSES])
            return Prices(any_way(worker), bonuses)
        prices = sorted(trials, key=lambda trial: trial.score)[worker.random.integers(_KEPT_TRIALS)].prices
        return prices._replace(
            bonuses=prices.bonuses * np.exp(0.2 * worker.random.normal(size=len(_BONUSES)))
        )

    def _idle(self) -> float:
        return max(1 - float(self.size.sum()) / self.findings.archive.fewest, _LEAST_IDLE)

    def _aim(self, worker: Worker, stations: int, effort: float) -> Aim:
        work = int(worker.between(15, 45) / math.sqrt(self._idle()))  # a tight line needs closer fits
        width = effort / (stations * (work + len(self.size) / 8))
        return Aim.new(stations=stations, width=min(max(2, width), WIDEST), work=work)

    def _refill(self, worker: Worker, found: Found, stretch: range, aim: Aim, prices: Prices) -> Found | None:
        findings, size, (weights, limit) = self.findings, self.size, self.findings.weighings[0]
        squared, weighed, urgent, first = prices.bonuses * self._idle()
        values = (
            size
            + squared * size**2
            + weighed * (weights / limit - size)
            + (urgent * size + first) * findings.priorities.urgency(prices.way)
            + _NOISE * worker.random.random(len(size))
        )
        return refill(worker, findings, found, stretch, aim, values, prices.way, np.argsort(values))

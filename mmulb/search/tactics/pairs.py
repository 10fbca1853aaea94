"""The tactic for lines with about two tasks to a station, where it pays to place the hard ones at any price.

Which prices suit a line is learned from ever wider beams over all of it, and used on stretches of the best.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from mmulb.search.findings import Findings
from mmulb.search.kernels.layers import BuiltLine
from mmulb.search.kernels.packed_line import PackedBalance
from mmulb.search.kernels.pair_beam import advance_pairs
from mmulb.search.kernels.pair_loads import PairState, new_beam
from mmulb.search.kernels.pair_pool import as_bits, new_pool, read_layers
from mmulb.search.kernels.unassigned import DONE, FREE
from mmulb.search.tactics.refill import any_direction, splice, statuses
from mmulb.search.worker import Worker

# The ranges of a task's bonuses, for each share of idle time in the line: for its squared size, its weight,
# and the work that waits for it, with and without regard to its size. Some lines are hard for their
# precedence, and some for their packing.
_BONUSES = (((35, 130), (3, 12), (6, 35), (0.7, 4)), ((12, 45), (15, 35), (6, 30), (0.6, 3)))
_NOISE, _LEAST_IDLE = 0.003, 0.01
_FIRST_TRIALS, _KEPT_TRIALS = 12, 4
_FIRST_WORK_PER_TASK = 800
_STRETCH_CHANCE = 0.85
# The share of its stations that a beam saves by being e times as wide.
_WORTH_OF_WIDTH = 0.002
_FIRST_TRIES, _WORK_OF_A_NODE = 80, 40
# These keep a beam within about 30 MB.
_MOST_NODES, _WIDEST = 2_000_000, 10_000


class Prices(NamedTuple):
    direction: int
    bonuses: np.ndarray


class Trial(NamedTuple):
    score: float
    prices: Prices


class PairSearch:
    def __init__(self, findings: Findings) -> None:
        self.findings, self.size = findings, findings.line.time / max(int(findings.line.limits.capacity), 1)
        self.trials: list[Trial] = []
        self.best: PackedBalance | None = None

    def attempt(self, worker: Worker) -> None:
        archive = self.findings.archive
        balance = archive.front(archive.fewest)[0].balance
        if self.best is not None and self.best.stations <= balance.stations:
            balance = self.best
        least = _FIRST_WORK_PER_TASK * len(self.size)
        if len(self.trials) < _FIRST_TRIALS:
            refilled = self._try_whole(worker, balance, least)
        elif worker.random.random() < _STRETCH_CHANCE:
            refilled = self._refill_stretch(worker, balance, max(least / 4, worker.work / 70))
        else:
            refilled = self._try_whole(worker, balance, max(least, worker.work / 7))
        if refilled and refilled.stations <= (self.best or balance).stations:
            self.best = refilled
            if refilled.stations < archive.fewest:
                worker.offer(refilled, archive)

    def _try_whole(self, worker: Worker, balance: PackedBalance, effort: float) -> PackedBalance | None:
        prices, most = self._prices(worker), math.ceil(1.1 * balance.stations)
        refilled = self._refill(worker, balance, range(balance.stations), most, effort, prices)
        stations = refilled.stations if refilled else most + 1
        self.trials.append(Trial(stations * (1 + _WORTH_OF_WIDTH * math.log(_width(most, effort))), prices))
        return refilled

    def _refill_stretch(self, worker: Worker, balance: PackedBalance, effort: float) -> PackedBalance | None:
        count = balance.stations
        size = min(count, max(2, int(count * worker.between(0.05, 0.5))))
        first = min(max(int(worker.random.integers(-size // 2, count - size // 2)), 0), count - size)
        prices = self._prices(worker)._replace(direction=any_direction(worker))
        return self._refill(worker, balance, range(first, first + size), size, effort, prices)

    def _prices(self, worker: Worker) -> Prices:
        """Any at first, and then near those that did best."""
        if len(trials := self.trials) < _FIRST_TRIALS:
            bonuses = np.array([worker.between(*span) for span in _BONUSES[len(trials) % len(_BONUSES)]])
            return Prices(any_direction(worker), bonuses)
        prices = sorted(trials, key=lambda trial: trial.score)[worker.random.integers(_KEPT_TRIALS)].prices
        return prices._replace(
            bonuses=prices.bonuses * np.exp(0.2 * worker.random.normal(size=len(prices.bonuses)))
        )

    def _values(self, worker: Worker, prices: Prices) -> np.ndarray:
        findings, size, (weights, limit) = self.findings, self.size, self.findings.weighings[0]
        idle = max(1 - float(size.sum()) / findings.archive.fewest, _LEAST_IDLE)
        squared, weighed, urgent, first = prices.bonuses * idle
        return (
            size
            + squared * size**2
            + weighed * (weights / limit - size)
            + (urgent * size + first) * findings.priorities.urgency(prices.direction)
            + _NOISE * worker.random.random(len(size))
        )

    def _refill(
        self, worker: Worker, balance: PackedBalance, stretch: range, most: int, effort: float, prices: Prices
    ) -> PackedBalance | None:
        """The line with the stretch filled anew, on at most so many stations."""
        findings, line, count = self.findings, self.findings.line, len(self.size)
        status, values = statuses(balance, stretch, prices.direction), self._values(worker, prices)
        at = PairState.new(
            first_station=stretch.start,
            sides=prices.direction,
            width=_width(most, effort),
            first_tries=_FIRST_TRIES,
        )
        beam = new_beam(
            line,
            at,
            values,
            status == FREE,
            worker.loads.rest.keys,
            findings.priorities.dominance,
            worker.draft.check,
        )
        pool = new_pool(count, most, int(at.width))
        pool.done[0] = as_bits(status == DONE)
        worker.drive(partial(advance_pairs, line, beam, pool), at, lambda: not findings.is_count_settled)
        if not at.is_whole:
            return None
        length = int(at.layer) + 1
        path = BuiltLine(read_layers(pool, length, count), np.zeros(count, np.bool_), length)
        return splice(worker, balance, stretch, path, prices.direction)


def _width(stations: int, effort: float) -> int:
    return max(2, min(int(effort / (stations * _WORK_OF_A_NODE)), _MOST_NODES // stations, _WIDEST))

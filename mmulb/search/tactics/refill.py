"""Tactics that fill a stretch of a whole line anew. They serve lines without shop-floor rules.

A beam leaves its idle time where it ends, so even a stretch that saves nothing passes idle time along.
"""

import math
from typing import NamedTuple

import numpy as np

from mmulb.search.findings import Findings
from mmulb.search.kernels import loads, remainder
from mmulb.search.kernels.beam import Aim, Beam
from mmulb.search.kernels.layers import Path
from mmulb.search.kernels.packed_line import (
    BACK_ONLY,
    BOTH_SIDES,
    FRONT_ONLY,
    Found,
    stations_of,
)
from mmulb.search.tactics.station_beam import WIDEST, long_first, task_values
from mmulb.search.worker import Worker

# The ranges of a task's bonuses: for its squared size, its weight, the work that waits for it, and by chance.
_BONUSES = ((0.2, 3), (0.15, 1.2), (0.2, 5), (0.002, 0.02))
_FIRST_TRIALS, _KEPT_TRIALS = 12, 3
# The share of its stations that a beam saves by being e times as wide.
_WORTH_OF_WIDTH = 0.003


class Trial(NamedTuple):
    score: float
    way: int
    bonuses: np.ndarray


class Shaver:
    """From a line with a few stations just over the cycle time, to one with none."""

    def __init__(self, findings: Findings, found: Found) -> None:
        self.findings, self.found = findings, found

    def attempt(self, worker: Worker) -> None:
        findings, found, random = self.findings, self.found, worker.random
        line, count = findings.line, found.stations
        idle = line.limits.capacity - _loads(findings, found)
        first = int(
            random.choice(np.flatnonzero(idle < 0) if idle.min() < 0 and random.random() < 0.6 else count)
        )
        last, size = first + 1, min(worker.between(3, 16), count)
        while last - first < count and (last - first < size or idle[first:last].sum() < 0):
            grows_back = last == count or (first > 0 and random.random() < 0.5)
            first, last = first - grows_back, last + (not grows_back)
        way, work = _any_way(worker), int(worker.between(200, 5000))
        width = max(30_000, worker.work / 300) * worker.between(0.3, 3) / ((last - first) * work)
        aim = Aim.new(stations=last - first, width=min(max(2, width), WIDEST), work=work)
        values = task_values(worker, findings, way, findings.target)
        if refilled := _refill(worker, findings, found, range(first, last), aim, values, way):
            self.found = refilled
            if _loads(findings, refilled).max() <= line.limits.capacity:
                worker.offer(refilled, findings.archive)


class Pairer:
    """For lines with about two tasks to a station, where it pays to place the hard ones at any price.

    Which prices suit a line is learned from whole lines, and used on stretches of the best.
    """

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.trials: list[Trial] = []
        self.best: Found | None = None

    def attempt(self, worker: Worker) -> None:
        findings, random, trials = self.findings, worker.random, sorted(self.trials, key=lambda t: t.score)
        found = findings.archive.front(findings.archive.fewest)[0].found
        if self.best is not None and self.best.stations <= found.stations:
            found = self.best
        way, bonuses = _any_way(worker), np.array([worker.between(*span) for span in _BONUSES])
        count, is_learning = found.stations, len(trials) < _FIRST_TRIALS
        if not is_learning:
            _, known_way, bonuses = trials[random.integers(_KEPT_TRIALS)]
            bonuses = bonuses * np.exp(0.3 * random.normal(size=len(bonuses)))
            way = known_way if random.random() < 0.8 else way
        is_whole = is_learning or random.random() < 0.12
        size = count if is_whole else max(2, int(count * worker.between(0.05, 0.5)))
        first = min(max(int(random.integers(-size // 2, count - size // 2)), 0), count - size)
        if not is_whole:
            way = _any_way(worker)

        work = int(worker.between(50, 160))
        effort = max(300 * len(found.positions), worker.work / 12) * (1 if is_whole else 0.12)
        width = min(max(2, int(effort / (size * (work + len(found.positions) / 8)))), WIDEST)
        aim = Aim.new(stations=size + math.ceil(size / 20) * is_whole, width=width, work=work)
        values = self._values(worker, way, bonuses)
        refilled = _refill(worker, findings, found, range(first, first + size), aim, values, way)
        if is_whole:
            stations = refilled.stations if refilled else int(aim.stations) + 1
            self.trials.append(Trial(stations * (1 + _WORTH_OF_WIDTH * math.log(width)), way, bonuses))
        if refilled and refilled.stations <= (self.best or found).stations:
            self.best = refilled
            if refilled.stations < findings.archive.fewest:
                worker.offer(refilled, findings.archive)

    def _values(self, worker: Worker, way: int, bonuses: np.ndarray) -> np.ndarray:
        findings, (squared, weighed, urgent, noise) = self.findings, bonuses
        size, (weights, limit) = findings.line.time / findings.line.limits.capacity, findings.weighings[0]
        bonus = (
            squared * size**2
            + weighed * (weights / limit - size)
            + urgent * size * findings.priorities.urgency(way)
        )
        return size + bonus + noise * worker.random.random(len(size))


def _any_way(worker: Worker) -> int:
    if worker.line.limits.sides == BOTH_SIDES:
        return BOTH_SIDES
    return FRONT_ONLY if worker.random.random() < 0.5 else BACK_ONLY


def _loads(findings: Findings, found: Found) -> np.ndarray:
    return np.bincount(stations_of(found), findings.line.time)


def _refill(
    worker: Worker, findings: Findings, found: Found, stretch: range, aim: Aim, values: np.ndarray, way: int
) -> Found | None:
    """The line with these stations filled anew, on no more than the aim allows."""
    line, rest, station = findings.line, worker.loads.rest, stations_of(found)
    inside, beyond = (station >= stretch.start) & (station < stretch.stop), station >= stretch.stop
    # On a U, the work nearer the bend is still to do from both sides.
    status = np.where(beyond & (way == BOTH_SIDES), remainder.KEPT, remainder.DONE)
    status[inside] = remainder.FREE
    aim.cap, rest.weights[:] = line.limits.capacity, findings.weights
    remainder.restart(line, rest, long_first(worker), status)
    loads.reset(worker.loads, share=worker.between(0.4, 1), released_first=False)
    beam = Beam(aim, values, np.full(aim.stations, way), findings.priorities.rivals)
    if not (worker.run_beam(beam, lambda: not findings.is_count_settled) and (paths := worker.beam_paths(1))):
        return None
    layer, back, length = paths[0]
    layer = stretch.start + (length - 1 - layer if way == BACK_ONLY else layer)
    layer = np.where(inside, layer, station + beyond * (length - len(stretch)))
    return worker.to_found(Path(layer, back, int(layer.max()) + 1))

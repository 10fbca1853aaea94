"""Filling a stretch of a whole line anew, on lines without shop-floor rules.

A beam leaves its idle time where it ends, so even a stretch that saves nothing passes idle time along.
"""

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
from mmulb.search.tactics.station_beam import WIDEST, favoured_kind, long_first, task_values
from mmulb.search.worker import Worker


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
        way, work = any_way(worker), int(worker.between(200, 5000))
        width = max(30_000, worker.work / 300) * worker.between(0.3, 3) / ((last - first) * work)
        aim = Aim.new(stations=last - first, width=min(max(2, width), WIDEST), work=work)
        if refilled := self._refill(worker, range(first, last), aim, way):
            self.found = refilled
            if _loads(findings, refilled).max() <= line.limits.capacity:
                worker.offer(refilled, findings.archive)

    def _refill(self, worker: Worker, stretch: range, aim: Aim, way: int) -> Found | None:
        findings, found, rest = self.findings, self.found, worker.loads.rest
        values = task_values(worker, findings, way, favoured_kind(worker, findings))
        aim.cap, rest.weights[:] = findings.line.limits.capacity, findings.weights
        remainder.restart(findings.line, rest, long_first(worker), statuses(found, stretch, way))
        loads.reset(worker.loads, share=worker.between(0.4, 1), released_first=False)
        beam = Beam(aim, values, np.full(aim.stations, way), findings.priorities.rivals)
        if worker.run_beam(beam, lambda: not findings.is_count_settled) and (paths := worker.beam_paths(1)):
            return splice(worker, found, stretch, paths[0], way)
        return None


def any_way(worker: Worker) -> int:
    if worker.line.limits.sides == BOTH_SIDES:
        return BOTH_SIDES
    return FRONT_ONLY if worker.random.random() < 0.5 else BACK_ONLY


def _loads(findings: Findings, found: Found) -> np.ndarray:
    return np.bincount(stations_of(found), findings.line.time)


def statuses(found: Found, stretch: range, way: int) -> np.ndarray:
    """Of each task, before the stretch is filled anew."""
    station = stations_of(found)
    # On a U, the work nearer the bend is still to do from both sides.
    status = np.where((station >= stretch.stop) & (way == BOTH_SIDES), remainder.KEPT, remainder.DONE)
    status[(station >= stretch.start) & (station < stretch.stop)] = remainder.FREE
    return status


def splice(worker: Worker, found: Found, stretch: range, path: Path, way: int) -> Found:
    """The line with the path in place of the stretch."""
    station, (layer, back, length) = stations_of(found), path
    layer = stretch.start + (length - 1 - layer if way == BACK_ONLY else layer)
    others = station + (station >= stretch.stop) * (length - len(stretch))
    layer = np.where((station >= stretch.start) & (station < stretch.stop), layer, others)
    return worker.to_found(Path(layer, back, int(layer.max()) + 1))

"""Filling a stretch of a whole line anew, on lines without shop-floor rules.

A beam leaves its idle time where it ends, so even a stretch that saves nothing passes idle time along.
"""

import numpy as np

from mmulb.search.findings import Findings
from mmulb.search.kernels import loads, unassigned
from mmulb.search.kernels.beam import Beam, BeamSettings
from mmulb.search.kernels.layers import BuiltLine
from mmulb.search.kernels.packed_line import (
    BACK_ONLY,
    BOTH_SIDES,
    FRONT_ONLY,
    PackedBalance,
    stations_of,
)
from mmulb.search.tactics.station_beam import WIDEST, favoured_kind, long_first, task_values
from mmulb.search.worker import Worker


class Refill:
    """From a line with a few stations just over the cycle time, to one with none."""

    def __init__(self, findings: Findings, balance: PackedBalance) -> None:
        self.findings, self.balance = findings, balance

    def attempt(self, worker: Worker) -> None:
        findings, balance, random = self.findings, self.balance, worker.random
        line, count = findings.line, balance.stations
        idle = line.limits.capacity - _loads(findings, balance)
        first = int(
            random.choice(np.flatnonzero(idle < 0) if idle.min() < 0 and random.random() < 0.6 else count)
        )
        last, size = first + 1, min(worker.between(3, 16), count)
        while last - first < count and (last - first < size or idle[first:last].sum() < 0):
            grows_back = last == count or (first > 0 and random.random() < 0.5)
            first, last = first - grows_back, last + (not grows_back)
        direction, work = any_direction(worker), int(worker.between(200, 5000))
        width = max(30_000, worker.work / 300) * worker.between(0.3, 3) / ((last - first) * work)
        settings = BeamSettings.new(stations=last - first, width=min(max(2, width), WIDEST), work=work)
        if refilled := self._refill(worker, range(first, last), settings, direction):
            self.balance = refilled
            if _loads(findings, refilled).max() <= line.limits.capacity:
                worker.offer(refilled, findings.archive)

    def _refill(
        self, worker: Worker, stretch: range, settings: BeamSettings, direction: int
    ) -> PackedBalance | None:
        findings, balance, rest = self.findings, self.balance, worker.loads.rest
        values = task_values(worker, findings, direction, favoured_kind(worker, findings))
        settings.cap, rest.weights[:] = findings.line.limits.capacity, findings.weights
        unassigned.restart(findings.line, rest, long_first(worker), statuses(balance, stretch, direction))
        loads.reset(worker.loads, share=worker.between(0.4, 1), released_first=False)
        beam = Beam(settings, values, np.full(settings.stations, direction), findings.priorities.dominance)
        if worker.run_beam(beam, lambda: not findings.is_count_settled) and (paths := worker.beam_paths(1)):
            return splice(worker, balance, stretch, paths[0], direction)
        return None


def any_direction(worker: Worker) -> int:
    if worker.line.limits.sides == BOTH_SIDES:
        return BOTH_SIDES
    return FRONT_ONLY if worker.random.random() < 0.5 else BACK_ONLY


def _loads(findings: Findings, balance: PackedBalance) -> np.ndarray:
    return np.bincount(stations_of(balance), findings.line.time)


def statuses(balance: PackedBalance, stretch: range, direction: int) -> np.ndarray:
    """Of each task, before the stretch is filled anew."""
    station = stations_of(balance)
    # On a U, the work nearer the bend is still to do from both sides.
    status = np.where((station >= stretch.stop) & (direction == BOTH_SIDES), unassigned.KEPT, unassigned.DONE)
    status[(station >= stretch.start) & (station < stretch.stop)] = unassigned.FREE
    return status


def splice(
    worker: Worker, balance: PackedBalance, stretch: range, path: BuiltLine, direction: int
) -> PackedBalance:
    """The line with the path in place of the stretch."""
    station, (layer, back, length) = stations_of(balance), path
    layer = stretch.start + (length - 1 - layer if direction == BACK_ONLY else layer)
    others = station + (station >= stretch.stop) * (length - len(stretch))
    layer = np.where((station >= stretch.start) & (station < stretch.stop), layer, others)
    return worker.pack_path(BuiltLine(layer, back, int(layer.max()) + 1))

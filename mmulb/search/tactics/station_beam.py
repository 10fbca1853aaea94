"""The tactic that finds lines with fewer stations: many short beams, each with other preferences.

Luck matters more than width. A beam that fails leaves its longest partial line, and later ones often go on
from a part of that, which spends the effort where the line got stuck.
"""

from typing import NamedTuple

import numpy as np

from mmulb.search.budget import ENDLESS
from mmulb.search.findings import Findings
from mmulb.search.kernels import loads, unassigned
from mmulb.search.kernels.beam import NO_DOMINANCE, Beam, BeamSettings
from mmulb.search.kernels.layers import BuiltLine
from mmulb.search.kernels.packed_line import FRONT_ONLY
from mmulb.search.worker import Worker

WIDEST = 200_000
# The kinds of bonus for a task.
_MANY_LEFT, _HEAVY, _LONG, _VERY_LONG = _KINDS = range(4)


class Stuck(NamedTuple):
    path: BuiltLine
    sides: np.ndarray
    target: int


class StationBeam:
    def __init__(self, findings: Findings, direction: int) -> None:
        """`way` is the sides that each station may use."""
        self.findings, self.direction = findings, direction
        self.stuck: Stuck | None = None
        self.tries = 0

    def attempt(self, worker: Worker) -> None:
        target, times = self.findings.target, self.findings.line.time
        self.tries += 1
        start, sides = self._start(worker, target)
        status = np.where(start.layer < start.length, unassigned.DONE, unassigned.FREE)
        order = long_first(worker)
        stations, work = target - start.length, int(worker.between(80, 3000) * self._fineness(target))
        effort = max(300 * len(times), worker.work / 25) * worker.between(0.3, 3)
        width = min(max(1, effort // (target * work) * (target / stations) ** 0.5), WIDEST)
        settings = BeamSettings.new(first_station=start.length, stations=stations, width=width, work=work)
        kind = favoured_kind(worker, self.findings)
        values = task_values(worker, self.findings, self.direction, kind)
        dominance = (
            self.findings.priorities.dominance
            if self.tries > 1 and worker.random.random() < 0.7
            else NO_DOMINANCE
        )
        beam = Beam(settings, values, sides[start.length :], dominance)
        if not run_for_stations(worker, self.findings, beam, order, status, worker.between(0.35, 0.9)):
            return
        paths = worker.beam_paths(1)
        path = _join(start, paths[0] if paths else worker.deepest_path())
        if paths:
            worker.offer(worker.pack_path(path, sides), self.findings.archive)
            if self.tries > 1:  # any beam would have answered an easy question
                self.findings.wins.update([("way", self.direction), ("kind", kind)])
        # A fresh line replaces one that got slightly further, which may have been a dead end.
        stuck, leeway = self.stuck, 0 if start.length else target / 10
        if stuck is None or stuck.target != target or path.length + leeway >= stuck.path.length:
            self.stuck = Stuck(path, sides, target)

    def _fineness(self, target: int) -> float:
        """Where the time to spare is tiny beside a task's, few loads fit, and more must be tried."""
        line = self.findings.line
        spare = max(int(line.limits.capacity) - int(line.time.sum()) / target, 0) + 0.5
        return min(max(float(line.time.mean()) / spare / 600, 1), 10)

    def _start(self, worker: Worker, target: int) -> tuple[BuiltLine, np.ndarray]:
        """The stations to keep, and the sides of every layer."""
        stuck, count, sides = self.stuck, len(self.findings.line.time), np.full(target, self.direction)
        if stuck is None or worker.random.random() < 0.3:
            return BuiltLine(np.zeros(count, np.int64), np.zeros(count, np.bool_), 0), sides
        kept = int(min(stuck.path.length, target - 1) * worker.random.random())
        layer, back, _ = stuck.path
        sides[:kept] = stuck.sides[:kept]
        return BuiltLine(np.minimum(layer, kept), back & (layer < kept), kept), sides


def favoured_kind(worker: Worker, findings: Findings) -> int:
    """Of bonus. One that has found lines is drawn more often."""
    chances = np.cumsum([2 + findings.wins["kind", kind] for kind in _KINDS])
    return int(np.searchsorted(chances, worker.random.random() * chances[-1]))


def task_values(worker: Worker, findings: Findings, direction: int, kind: int) -> np.ndarray:
    """What assigning a task is worth: its time, and a bonus for being hard to place later."""
    random = worker.random
    size = findings.line.time / max(int(findings.line.limits.capacity), 1)
    strongest = findings.weighings[:1]
    if kind == _MANY_LEFT:
        bonus = np.full(len(size), -0.05)  # keeps many short tasks, which fill gaps
    elif kind == _HEAVY and strongest and strongest[0].strength > size.sum() * (1 + 1e-6):
        bonus = strongest[0].weights / strongest[0].limit - size + 0.1 * size**2
    else:
        bonus = size**2
    urgency = worker.between(0.05 if findings.line.limits.sides == FRONT_ONLY else 0.005, 4)
    noise = worker.between(0.003, 0.1) * random.random(len(size))
    bonus += size * (urgency * findings.priorities.urgency(direction) + noise)
    # A bonus may buy idle time only in proportion to what the line can spare.
    weight = min(max(1 - size.sum() / findings.target, 1e-4) * worker.between(0.5, 40), 1)
    # Few tasks can share a station with a very long one, so it pays to take any chance to place it.
    very_long = worker.between(0.01, 0.15) * size ** worker.between(3, 10) if kind == _VERY_LONG else 0
    return size + weight * bonus + very_long


def long_first(worker: Worker) -> np.ndarray:
    """An order in which to try the tasks, from its end. It is roughly by time."""
    times = worker.line.time
    return np.argsort(times * (1 + worker.between(0.03, 1.5) * worker.random.random(len(times))))


def run_for_stations(
    worker: Worker,
    findings: Findings,
    beam: Beam,
    order: np.ndarray,
    status: np.ndarray | int = unassigned.FREE,
    share: float = 1,
    most_work: int = ENDLESS,
) -> bool:
    """Run a beam to the end of the line, for as long as its station count is an open question."""
    settings, rest = beam.settings, worker.loads.rest
    stations = int(settings.first_station + settings.stations)
    settings.cap, settings.ends_line, rest.weights[:] = findings.line.limits.capacity, True, findings.weights
    unassigned.restart(findings.line, rest, order, status)
    loads.reset(worker.loads, share=share, released_first=False)
    return worker.run_beam(beam, lambda: findings.is_open(stations), most_work)


def _join(start: BuiltLine, rest: BuiltLine) -> BuiltLine:
    layer = np.where(start.layer < start.length, start.layer, start.length + rest.layer)
    return BuiltLine(layer, start.back | rest.back, start.length + rest.length)

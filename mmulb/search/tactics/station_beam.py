"""The tactic `station_beam`: many short beam searches for fewer stations, each with other preferences.

Luck matters more than width. A beam that fails leaves its longest partial line, and later ones often go on
from a part of that, which spends the effort where the line got stuck.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mmulb.search.budget import ENDLESS
from mmulb.search.findings import Findings
from mmulb.search.kernels import loads, unassigned
from mmulb.search.kernels.beam import NO_DOMINANCE, Beam, BeamSettings
from mmulb.search.kernels.layers import BuiltLine
from mmulb.search.kernels.packed_line import FRONT_ONLY
from mmulb.search.worker import Range, Worker


@dataclass(frozen=True)
class StationBeamTuning:
    """How wide the station beams are, and how they value tasks. A task's size is its share of the cycle."""

    work_for_loads: Range = (80, 3000)  # of one partial line
    fine_times: float = 600  # more loads are tried where a task takes over so many times the idle time
    most_fineness: float = 10  # but at most so many times more
    least_effort: float = 300  # of an attempt, for each task
    effort_share: float = 1 / 25  # or this much of the work so far, if that is more
    effort_spread: Range = (0.3, 3)
    widest: int = 200_000
    option_share: Range = (0.35, 0.9)  # of the work left for a load, how much its first option may use
    order_noise: Range = (0.03, 1.5)  # how far the order of trying tasks departs from the longest first
    dominance_chance: float = 0.7  # that dominated loads are passed over
    fresh_start_chance: float = 0.3  # that a beam ignores the line that got stuck
    fresh_leeway: float = 0.1  # a fresh line replaces the stuck one if it is at most this much shorter
    prior_wins: int = 2  # what each kind of bonus is credited with before it has found a line
    few_tasks_bonus: float = -0.05  # for each task, to keep many short ones that can fill gaps
    heavy_size_bonus: float = 0.1  # for the squared size, beside the bonus for a bound's weight
    urgency_on_u: Range = (0.005, 4)  # the bonus for the work that waits for a task
    urgency_on_straight: Range = (0.05, 4)
    value_noise: Range = (0.003, 0.1)
    bonus_by_idle: Range = (0.5, 40)  # the weight of all bonuses, as a multiple of the line's idle share
    least_idle: float = 1e-4
    very_long_bonus: Range = (0.01, 0.15)
    very_long_power: Range = (3, 10)  # of the size, in that bonus


TUNING = StationBeamTuning()
# The kinds of bonus for a task.
_FEW_TASKS, _HEAVY, _LONG, _VERY_LONG = _KINDS = range(4)
_ROUNDING = 1e-6


class StuckLine(NamedTuple):
    """The longest partial line that a beam built before it failed to reach `target` stations."""

    built: BuiltLine
    sides: np.ndarray  # of each station
    target: int


class StationBeam:
    """Seeks a line with one station fewer than the best, by beams that all build in one direction."""

    def __init__(self, findings: Findings, direction: int) -> None:
        """`direction` is the sides that each station may use."""
        self.findings, self.direction = findings, direction
        self.stuck: StuckLine | None = None
        self.tries = 0

    def attempt(self, worker: Worker) -> None:
        findings, target = self.findings, self.findings.target
        self.tries += 1
        start, sides = self._start(worker, target)
        status = np.where(start.layer < start.length, unassigned.DONE, unassigned.FREE)
        order = long_first(worker)
        settings = self._settings(worker, start.length, target)
        kind = favoured_kind(worker, findings)
        values = task_values(worker, findings, self.direction, kind)
        prunes = self.tries > 1 and worker.by_chance(TUNING.dominance_chance)
        dominance = findings.priorities.dominance if prunes else NO_DOMINANCE
        beam = Beam(settings, values, sides[start.length :], dominance)
        if not run_for_stations(worker, findings, beam, order, status, worker.draw(TUNING.option_share)):
            return
        whole = worker.built_lines(1)
        built = _joined(start, whole[0] if whole else worker.longest_partial_line())
        if whole:
            worker.offer(worker.balance_of(built, sides), findings.archive)
            if self.tries > 1:  # any beam would have answered an easy question
                findings.wins.update([("direction", self.direction), ("kind", kind)])
        # A fresh line replaces one that got slightly further, which may have been a dead end.
        stuck, leeway = self.stuck, 0 if start.length else TUNING.fresh_leeway * target
        if stuck is None or stuck.target != target or built.length + leeway >= stuck.built.length:
            self.stuck = StuckLine(built, sides, target)

    def _settings(self, worker: Worker, first: int, target: int) -> BeamSettings:
        stations, work = target - first, int(worker.draw(TUNING.work_for_loads) * self._fineness(target))
        effort = max(TUNING.least_effort * len(worker.line.time), TUNING.effort_share * worker.work)
        effort *= worker.draw(TUNING.effort_spread)
        width = min(max(1, effort // (target * work) * (target / stations) ** 0.5), TUNING.widest)
        return BeamSettings.new(first_station=first, stations=stations, width=width, work=work)

    def _fineness(self, target: int) -> float:
        """Where the time to spare is tiny beside a task's, few loads fit, and more must be tried."""
        line = self.findings.line
        spare = max(int(line.limits.capacity) - int(line.time.sum()) / target, 0) + 0.5
        return min(max(float(line.time.mean()) / spare / TUNING.fine_times, 1), TUNING.most_fineness)

    def _start(self, worker: Worker, target: int) -> tuple[BuiltLine, np.ndarray]:
        """The stations to keep, and the sides of every station."""
        stuck, count, sides = self.stuck, len(self.findings.line.time), np.full(target, self.direction)
        if stuck is None or worker.by_chance(TUNING.fresh_start_chance):
            return BuiltLine(np.zeros(count, np.int64), np.zeros(count, np.bool_), 0), sides
        kept = int(min(stuck.built.length, target - 1) * worker.random.random())
        layer, back, _ = stuck.built
        sides[:kept] = stuck.sides[:kept]
        return BuiltLine(np.minimum(layer, kept), back & (layer < kept), kept), sides


def favoured_kind(worker: Worker, findings: Findings) -> int:
    """Draw a kind of bonus. One that has found lines is drawn more often."""
    return worker.pick([TUNING.prior_wins + findings.wins["kind", kind] for kind in _KINDS])


def task_values(worker: Worker, findings: Findings, direction: int, kind: int) -> np.ndarray:
    """What assigning a task is worth: its size, and a bonus for being hard to place later."""
    size = findings.line.time / max(int(findings.line.limits.capacity), 1)
    strongest = findings.weighings[:1]
    if kind == _FEW_TASKS:
        bonus = np.full(len(size), TUNING.few_tasks_bonus)
    elif kind == _HEAVY and strongest and strongest[0].strength > size.sum() * (1 + _ROUNDING):
        bonus = strongest[0].weights / strongest[0].limit - size + TUNING.heavy_size_bonus * size**2
    else:
        bonus = size**2
    is_straight = findings.line.limits.sides == FRONT_ONLY
    urgency = worker.draw(TUNING.urgency_on_straight if is_straight else TUNING.urgency_on_u)
    noise = worker.draw(TUNING.value_noise) * worker.random.random(len(size))
    bonus += size * (urgency * findings.priorities.urgency(direction) + noise)
    # A bonus may buy idle time only in proportion to what the line can spare.
    idle = max(1 - size.sum() / findings.target, TUNING.least_idle)
    values = size + min(idle * worker.draw(TUNING.bonus_by_idle), 1) * bonus
    if kind == _VERY_LONG:
        # Few tasks can share a station with a very long one, so it pays to take any chance to place it.
        values += worker.draw(TUNING.very_long_bonus) * size ** worker.draw(TUNING.very_long_power)
    return values


def long_first(worker: Worker) -> np.ndarray:
    """An order in which to try the tasks, from its end. It is roughly by time."""
    times = worker.line.time
    return np.argsort(times * (1 + worker.draw(TUNING.order_noise) * worker.random.random(len(times))))


def run_for_stations(
    worker: Worker,
    findings: Findings,
    beam: Beam,
    order: np.ndarray,
    status: np.ndarray | int = unassigned.FREE,
    option_share: float = 1,
    most_work: int = ENDLESS,
) -> bool:
    """Run a beam to the end of the line. False if the work ran out, or its count was settled first."""
    settings, rest = beam.settings, worker.loads.rest
    stations = int(settings.first_station + settings.stations)
    settings.ends_line, rest.weights[:] = True, findings.weights
    unassigned.restart(findings.line, rest, order, status)
    loads.reset(worker.loads, share=option_share)
    return worker.run_beam(beam, lambda: findings.is_open(stations), most_work)


def _joined(start: BuiltLine, rest: BuiltLine) -> BuiltLine:
    layer = np.where(start.layer < start.length, start.layer, start.length + rest.layer)
    return BuiltLine(layer, start.back | rest.back, start.length + rest.length)

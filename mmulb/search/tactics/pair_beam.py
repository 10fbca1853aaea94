"""The tactic `pair_beam`, for lines with about two tasks to a station.

On such lines it pays to place the hard tasks at almost any price. Which bonuses suit a line is learned from
beams of many widths over all of it. Those that did best are also used to *sweep* the best line: overlapping
stretches are filled anew in turn. Each leaves its spare time to the next, until a station is saved.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from mmulb.search.findings import Findings
from mmulb.search.kernels.layers import BuiltLine
from mmulb.search.kernels.packed_line import BACK_ONLY, PackedBalance, stations_of
from mmulb.search.kernels.pair_beam import advance_pairs
from mmulb.search.kernels.pair_loads import PairState, new_beam
from mmulb.search.kernels.pair_pool import as_bits, new_pool, read_layers
from mmulb.search.kernels.unassigned import DONE, FREE
from mmulb.search.tactics.stretches import any_direction, splice, statuses
from mmulb.search.worker import Range, Worker


@dataclass(frozen=True)
class PairTuning:
    """The bonuses that the pair beam tries, and how it divides its work between whole lines and sweeps."""

    # A task's bonuses, as multiples of the line's idle share: for its squared size, for its weight in the
    # best bound, and for the work that waits for it, with and without regard to its size.
    bonuses_for_precedence: tuple[Range, ...] = ((50, 140), (3, 12), (10, 30), (0.7, 3))
    bonuses_for_packing: tuple[Range, ...] = ((18, 60), (12, 32), (8, 28), (0.6, 3))
    # The third grows where tasks have less freedom than this, up to so many times.
    usual_freedom: float = 0.4
    most_narrowness: float = 4
    least_idle: float = 0.01
    value_noise: float = 0.003
    first_trials: int = 12  # of whole lines, each with bonuses drawn from those ranges
    kept_trials: int = 3  # later bonuses are near those of one of the best few trials
    bonus_spread: float = 0.2  # how near, on a log scale
    worth_of_width: float = 0.002  # the share of its stations that a beam saves by being e times as wide
    least_effort: float = 800  # of a whole line, for each task
    effort_share: float = 1 / 3  # and up to this much of the work so far. Narrow beams often win by luck
    most_stations: float = 1.1  # of a whole line, relative to the best
    sweep_chance: float = 0.6
    sweep_effort_share: float = 1 / 12  # of the work so far
    stretch_stations: Range = (25, 120)
    stretch_step: float = 0.5  # from one stretch of a sweep to the next, as a share of its stations
    # A bonus for keeping to the order of the best line, without which many stretches would find no end.
    for_order: Range = (0.001, 0.025)
    first_tries: int = 80  # how many tasks are tried as the first of a load
    most_failures: int = 30  # in a row, before rules are taken to stop the beam for good
    work_of_a_node: int = 40
    most_nodes: int = 2_000_000  # this and the width keep a beam within about 30 MB
    widest: int = 10_000


TUNING = PairTuning()


class Preferences(NamedTuple):
    """The direction in which one beam builds, and its four bonuses for hard tasks."""

    direction: int
    bonuses: np.ndarray


class Trial(NamedTuple):
    """How well some preferences did on the whole line: the stations, corrected for the beam's width."""

    score: float
    preferences: Preferences


class PairSearch:
    """Seeks fewer stations with the pair beam, and learns which bonuses work on this line."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.size = findings.line.time / max(int(findings.line.limits.capacity), 1)
        self.trials: list[Trial] = []
        self.best: PackedBalance | None = None  # its latest line with the fewest stations
        self.failures = 0  # since it last built a line

    @property
    def has_hope(self) -> bool:
        """False if the rules have stopped many beams in a row, as a bundle of over five tasks may."""
        return not self.findings.line.limits.has_rules or self.failures < TUNING.most_failures

    def attempt(self, worker: Worker) -> None:
        least_effort = TUNING.least_effort * len(self.size)
        if len(self.trials) < TUNING.first_trials:
            self._try_whole(worker, least_effort)
        elif worker.by_chance(TUNING.sweep_chance):
            self._sweep(worker, max(least_effort, TUNING.sweep_effort_share * worker.work))
        else:
            most_effort = max(least_effort, TUNING.effort_share * worker.work)
            self._try_whole(worker, worker.draw((least_effort, most_effort)))

    def _best_line(self) -> PackedBalance:
        archive = self.findings.archive
        balance = archive.front(archive.fewest)[0].balance
        return self.best if self.best is not None and self.best.stations <= balance.stations else balance

    def _keep(self, worker: Worker, balance: PackedBalance | None) -> None:
        self.failures = 0 if balance else self.failures + 1
        if balance is None or balance.stations > self._best_line().stations:
            return
        # A stretch that saves a station moves all later ones, perhaps away from where they are allowed.
        must_check = balance.stations < self.findings.archive.fewest or worker.line.rules.distance.any()
        if not must_check or worker.offer(balance, self.findings.archive):
            self.best = balance

    def _try_whole(self, worker: Worker, effort: float) -> None:
        balance, preferences = self._best_line(), self._preferences(worker)
        most = math.ceil(TUNING.most_stations * balance.stations)
        width, values = _width(most, effort), self._values(worker, preferences)
        built = self._fill(
            worker, balance, range(balance.stations), preferences.direction, values, most, width
        )
        stations = built.stations if built else most + 1
        self.trials.append(Trial(stations * (1 + TUNING.worth_of_width * math.log(width)), preferences))
        self._keep(worker, built)

    def _sweep(self, worker: Worker, effort: float) -> None:
        direction, passed = any_direction(worker), 0
        width = _width(self._best_line().stations, effort * TUNING.stretch_step)
        while not (worker.budget.is_spent() or self.findings.is_count_settled):
            balance = self._best_line()
            size = min(int(worker.draw(TUNING.stretch_stations)), balance.stations)
            passed = min(passed, balance.stations - size)
            first = balance.stations - size - passed if direction == BACK_ONLY else passed
            self._try_stretch(worker, balance, range(first, first + size), direction, width)
            if passed + size == balance.stations:
                return
            passed += math.ceil(TUNING.stretch_step * size)

    def _try_stretch(
        self, worker: Worker, balance: PackedBalance, stretch: range, direction: int, width: int
    ) -> None:
        station = stations_of(balance)
        to_go = station - stretch.start if direction == BACK_ONLY else stretch.stop - station
        values = self._values(worker, self._preferences(worker)._replace(direction=direction))
        values += worker.draw(TUNING.for_order) * self.size * to_go
        self._keep(worker, self._fill(worker, balance, stretch, direction, values, len(stretch), width))

    def _preferences(self, worker: Worker) -> Preferences:
        """Any at first, and then near those that did best."""
        if len(trials := self.trials) < TUNING.first_trials:
            ranges = TUNING.bonuses_for_packing if len(trials) % 2 else TUNING.bonuses_for_precedence
            bonuses = np.array([worker.draw(each) for each in ranges])
            return Preferences(any_direction(worker), bonuses)
        best_first = sorted(trials, key=lambda trial: trial.score)
        direction, bonuses = best_first[worker.random.integers(TUNING.kept_trials)].preferences
        change = np.exp(TUNING.bonus_spread * worker.random.normal(size=len(bonuses)))
        return Preferences(direction, bonuses * change)

    def _values(self, worker: Worker, preferences: Preferences) -> np.ndarray:
        findings, size, (weights, limit) = self.findings, self.size, self.findings.weighings[0]
        idle = max(1 - float(size.sum()) / findings.archive.fewest, TUNING.least_idle)
        for_size, for_weight, for_urgent_size, for_urgency = preferences.bonuses * idle
        freedom = max(findings.priorities.freedom, TUNING.usual_freedom / TUNING.most_narrowness)
        for_urgent_size *= max(TUNING.usual_freedom / freedom, 1)
        # A bundle is as hard to place as one task of its whole size.
        merged = findings.merged_times / max(int(findings.line.limits.capacity), 1)
        return (
            size
            + for_size * merged**2
            + for_weight * (weights / limit - merged)
            + (for_urgent_size * size + for_urgency) * findings.priorities.urgency(preferences.direction)
            + TUNING.value_noise * worker.random.random(len(size))
        )

    def _fill(
        self,
        worker: Worker,
        balance: PackedBalance,
        stretch: range,
        direction: int,
        values: np.ndarray,
        most: int,
        width: int,
    ) -> PackedBalance | None:
        """The balance with the stretch filled anew on at most so many stations, if the beam finds a way."""
        findings, line, count = self.findings, self.findings.line, len(self.size)
        status = statuses(balance, stretch, direction)
        state = PairState.new(
            first_station=stretch.start, sides=direction, width=width, first_tries=TUNING.first_tries
        )
        keys, dominance = worker.loads.rest.keys, findings.priorities.dominance
        beam = new_beam(line, state, values, status == FREE, keys, dominance, worker.draft.check)
        pool = new_pool(count, min(most, count - stretch.start), width)
        pool.done[0] = as_bits(status == DONE)
        worker.drive(partial(advance_pairs, line, beam, pool), state, lambda: not findings.is_count_settled)
        if not state.is_whole:
            return None
        length = int(state.layer) + 1
        built = BuiltLine(read_layers(pool, length, count), np.zeros(count, np.bool_), length)
        return splice(worker, balance, stretch, built, direction)


def _width(stations: int, effort: float) -> int:
    affordable = int(effort / (stations * TUNING.work_of_a_node))
    return max(2, min(affordable, TUNING.most_nodes // stations, TUNING.widest))

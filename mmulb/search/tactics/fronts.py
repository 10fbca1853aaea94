"""Tactics for the front at one station count: whole beams, beams over a window of stations, and annealing.

Each attempt works near one point of the front, and draws its settings afresh. The ranges are wide on purpose:
which setting suits a line is not known beforehand.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from mmulb.search.archive import Entry
from mmulb.search.dispatcher import Tactic
from mmulb.search.findings import Findings
from mmulb.search.kernels import loads, remainder
from mmulb.search.kernels.anneal import Schedule
from mmulb.search.kernels.beam import Aim, Beam
from mmulb.search.kernels.layers import Path
from mmulb.search.kernels.packed_line import BOTH_SIDES, Found, on_back, stations_of
from mmulb.search.tactics.credit import Credit
from mmulb.search.tactics.refill import statuses
from mmulb.search.tactics.repair import repair
from mmulb.search.worker import Worker

# Annealing at this temperature, and at this price for broken rules, accepts nothing worse.
_FROZEN, _FORBIDDEN = 1e-9, 1e18
_RETRIES = 3


class Focus(NamedTuple):
    """A part of the front to work on."""

    entry: Entry
    price: float  # the smoothness that one group fewer is worth there

    @property
    def smoothness(self) -> float:
        return max(self.entry.smoothness, self.price)

    @property
    def group_weight(self) -> float:
        """The price in the beam's terms, which are squared idle times. It does best a little low."""
        return 1.4 * self.entry.found.stations * self.smoothness * self.price


class FrontSearch:
    def __init__(self, findings: Findings, stations: int) -> None:
        self.findings, self.line, self.stations = findings, findings.line, stations
        self.tasks = len(self.line.time)
        self.mean_load = int(self.line.time.sum()) / stations
        self.credit = Credit()

    def tactics(self, share: float) -> list[Tactic]:
        if not (front := self.findings.archive.front(self.stations)):
            attempts = self.build_first, self.repair_first
            return [Tactic((attempt.__name__, self.stations), share / 2, attempt) for attempt in attempts]
        # The longer the line, the more annealing gains on the beams.
        polish = max(self.tasks, 70) / 190
        parts = {self.polish: polish, self.reheat: 0.1, self.rebuild_window: 0.1, self.build_whole: 0.3}
        if front[0].tally > self.stations:
            parts[self.join_groups] = 0.17
        parts = {attempt: part * self.credit.factor(attempt.__name__) for attempt, part in parts.items()}
        share /= sum(parts.values())
        return [
            Tactic((attempt.__name__, self.stations), share * part, partial(self._credited, attempt))
            for attempt, part in parts.items()
        ]

    def _credited(self, attempt: Callable[[Worker], None], worker: Worker) -> None:
        before, work = self.findings.archive.front(self.stations), worker.work
        attempt(worker)
        self.credit.note(
            attempt.__name__, worker.work - work, before, self.findings.archive.front(self.stations)
        )

    def build_first(self, worker: Worker) -> None:
        capacity = int(self.line.limits.capacity)
        self._build(worker, capacity, max(capacity - self.mean_load, 1) ** 2, self.tasks)

    def repair_first(self, worker: Worker) -> None:
        repair(worker, self.findings.archive, self.stations, self._effort(worker))

    def build_whole(self, worker: Worker) -> None:
        focus = self._focus(worker)
        room = worker.between(1, 3) if worker.random.random() < 0.3 else worker.between(0.3, 1)
        weight = focus.group_weight * worker.between(0.45, 1.2)
        self._build(worker, self._cap(room * focus.smoothness), weight, focus.entry.tally)

    def rebuild_window(self, worker: Worker) -> None:
        """Take a few neighbouring stations apart, and let a beam fill them again."""
        focus, random = self._focus(worker), worker.random
        found = self._shuffled(worker, focus)
        size = min(int(worker.between(3, 10)), self.stations)
        first = min(max(int(random.integers(-1, self.stations - size + 2)), 0), self.stations - size)
        figures = worker.draft.figures
        top = figures[worker.draft.sums.busiest].load
        groups = sum(figures[station].groups for station in range(first, first + size))
        cap = self._cap((top - self.mean_load) * worker.between(0.7, 1.4)) if random.random() < 0.2 else top

        aim = self._aim(worker, size, cap, focus.group_weight, worker.between(25, 600))
        aim.first_station, aim.ends_line = first, first + size == self.stations
        status = statuses(found, range(first, first + size), BOTH_SIDES)
        station, inside = stations_of(found), status == remainder.FREE
        for path in self._run(worker, aim, status, groups / size):
            layer, back = (
                np.where(inside, first + path.layer, station),
                np.where(inside, path.back, on_back(found)),
            )
            worker.offer(worker.to_found(Path(layer, back, self.stations)), self.findings.archive)

    def polish(self, worker: Worker) -> None:
        """Short and cool attempts gain most, for as long as they gain."""
        self._anneal(worker, worker.between(0.24, 0.6), (self._effort(worker) * 110 * self.tasks) ** 0.5)

    def reheat(self, worker: Worker) -> None:
        self._anneal(worker, worker.between(0.7, 1.7), self._effort(worker))

    def _anneal(self, worker: Worker, heat: float, length: float) -> None:
        entry, price = self._focus(worker)
        plan = Schedule.new(
            length=length,
            hottest=price * heat,
            coldest=price / 18,
            group_price=price,
            excess_price=worker.between(0.5, 5),
            fault_price=4 * price + entry.smoothness,
            shuffle=150,
            chains=self._chains(worker),
        )
        worker.anneal(entry.found, plan, self.findings.archive)

    def join_groups(self, worker: Worker) -> None:
        """Seek fewer groups than any balance has, however rough the line gets."""
        entry, capacity = self.findings.archive.front(self.stations)[0], int(self.line.limits.capacity)
        idle = max(capacity - self.mean_load, 1)
        if worker.random.random() < 0.7:
            # At a high price a beam spends its idle time early, and then cannot end.
            self._build(worker, capacity, self.stations * idle**2 * worker.between(0.05, 2), entry.tally - 1)
            return
        price, task_time = idle * worker.between(1, 10), max(float(self.line.time.mean()), 1.0)
        plan = Schedule.new(
            length=self._effort(worker),
            hottest=price * worker.between(0.2, 0.45),
            coldest=price / 10,
            group_price=price,
            excess_price=price / task_time * worker.between(3, 30),
            fault_price=4 * price,
            shuffle=150,
            chains=self._chains(worker),
        )
        worker.anneal(entry.found, plan, self.findings.archive)

    def _chains(self, worker: Worker) -> int:
        """Chains gain far more than single shifts, but only those take along the tasks that rules bind."""
        return int(worker.between(60 if self.line.limits.has_rules else 110, 124))

    def _shuffled(self, worker: Worker, focus: Focus) -> Found:
        """As good a balance with its stations in another order, so that a window meets other neighbours."""
        plan = Schedule.new(
            length=self.tasks + 150 * self.stations,
            hottest=_FROZEN,
            coldest=_FROZEN,
            group_price=focus.price,
            excess_price=_FORBIDDEN,
            fault_price=_FORBIDDEN,
            shuffle=700,
        )
        return worker.anneal(focus.entry.found, plan, self.findings.archive)

    def _focus(self, worker: Worker) -> Focus:
        """The rough end of the front has the most to gain, and its two ends are pushed outwards."""
        front, random = self.findings.archive.front(self.stations), worker.random
        chances = np.cumsum([(entry.smoothness + 1e-9) ** 0.7 for entry in front])
        index = int(np.searchsorted(chances, random.random() * chances[-1]))
        entry, left, right = front[index], front[max(index - 2, 0)], front[min(index + 2, len(front) - 1)]
        slope = (left.smoothness - right.smoothness) / max(right.tally - left.tally, 1)
        slope = max(slope, entry.smoothness / entry.tally / 2, 0.3 / self.stations)
        if index == 0 and random.random() < 0.3:
            slope = max(slope, self.mean_load * worker.between(0.001, 0.02))
        return Focus(entry, slope * worker.between(0.06 if entry is front[-1] else 0.3, 1.8 if index else 6))

    def _effort(self, worker: Worker) -> float:
        """Attempts start short, for a quick first front, and grow with the work done."""
        return max(400 * self.tasks, worker.work / 100) * worker.between(0.5, 2)

    def _cap(self, above_mean: float) -> int:
        lowest = max(math.ceil(self.mean_load), int(self.line.time.max()))
        return min(max(round(self.mean_load + above_mean), lowest), int(self.line.limits.capacity))

    def _build(self, worker: Worker, cap: int, group_weight: float, groups: int) -> None:
        """The longer the line, the more tasks are available, and the more loads must be tried."""
        aim = self._aim(
            worker, self.stations, cap, group_weight, min(self.tasks, 300) * worker.between(1.5, 17)
        )
        aim.ends_line, aim.width = True, aim.width * 3 // 2
        for path in self._run(worker, aim, remainder.FREE, groups / self.stations):
            worker.offer(worker.to_found(path), self.findings.archive)

    def _aim(self, worker: Worker, stations: int, cap: int, group_weight: float, work_a_task: float) -> Aim:
        work = int(self.tasks / self.stations * work_a_task)
        return Aim.new(
            stations=stations,
            cap=cap,
            width=max(2, 2 * self._effort(worker) / stations / work),
            work=work,
            for_front=True,
            retries=_RETRIES,
            idle_weight=1,
            group_weight=group_weight,
            foresight=worker.between(0.25, 1),
        )

    def _run(self, worker: Worker, aim: Aim, status: np.ndarray | int, groups_each: float) -> list[Path]:
        worker.loads.rest.weights[:] = self.findings.weights
        remainder.restart(self.line, worker.loads.rest, worker.random.permutation(self.tasks), status)
        most_groups = max(1, int(groups_each + 1.3 * worker.random.random()))
        if worker.random.random() < 0.8:  # a poor front must not set the standard
            most_groups = min(most_groups, 2)
        loads.reset(worker.loads, share=worker.between(0.4, 0.9), most_groups=most_groups)
        beam = Beam(aim, np.zeros(0), np.full(aim.stations, self.line.limits.sides))
        return worker.beam_paths() if worker.run_beam(beam) else []

"""Tactics for the front at one station count: whole beams, beams over a window of stations, and annealing.

Each attempt works near one point of the front, and draws its settings afresh. The ranges are wide on purpose:
which setting suits a line is not known beforehand.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from mmulb.search.dispatcher import Tactic
from mmulb.search.findings import Findings
from mmulb.search.kernels import loads, unassigned
from mmulb.search.kernels.anneal import Schedule
from mmulb.search.kernels.beam import Beam, BeamSettings
from mmulb.search.kernels.layers import BuiltLine
from mmulb.search.kernels.packed_line import BOTH_SIDES, on_back, stations_of
from mmulb.search.tactics.credit import Credit
from mmulb.search.tactics.focus import Front
from mmulb.search.tactics.grouping import GroupSearch
from mmulb.search.tactics.refill import statuses
from mmulb.search.tactics.repair import repair
from mmulb.search.worker import Worker

Attempt = Callable[[Worker], None]
_RETRIES = 3
_LONG_LINE = 200


class FrontSearch(Front):
    def __init__(self, findings: Findings, stations: int) -> None:
        super().__init__(findings, stations)
        self.credit, self.regrouping = Credit(), GroupSearch(findings, stations)

    def tactics(self, share: float) -> list[Tactic]:
        if not (front := self.entries):
            attempts = self.build_first, self.repair_first
            return [Tactic((attempt.__name__, self.stations), share / 2, attempt) for attempt in attempts]
        parts = self._parts(may_join=front[0].tally > self.stations)
        parts = {step: part * self.credit.factor(step.__name__) for step, part in parts.items() if part}
        share /= sum(parts.values())
        return [
            Tactic((attempt.__name__, self.stations), share * part, partial(self._credited, attempt))
            for attempt, part in parts.items()
        ]

    def _parts(self, may_join: bool) -> dict[Attempt, float]:
        """Where the beam of groups works, it takes most of what the other beams would get."""
        regrouping, works = self.regrouping, self.regrouping.success
        others = 1 - works * min(self.tasks / 150, 0.8)
        # On a long line, even one whole beam of loads takes most of a short search.
        whole = 0 if works > 0.5 and self.tasks > _LONG_LINE else others
        return {
            regrouping.regroup_whole: works,
            regrouping.regroup_window: 0.45 * works,
            regrouping.regroup_fewer: 0.6 * works * may_join,
            self.polish: max(self.tasks, 70) / 190,  # the longer the line, the more it gains on the beams
            self.reheat: 0.1 * others,
            self.rebuild_window: 0.1 * others,
            self.build_whole: 0.3 * whole,
            self.join_groups: 0.17 * whole * may_join,
        }

    def _credited(self, attempt: Attempt, worker: Worker) -> None:
        before, work = self.entries, worker.work
        attempt(worker)
        self.credit.note(attempt.__name__, worker.work - work, before, self.entries)

    def build_first(self, worker: Worker) -> None:
        self._build(worker, int(self.line.limits.capacity), self.mean_idle**2, self.tasks)

    def repair_first(self, worker: Worker) -> None:
        repair(worker, self.findings.archive, self.stations, self.effort(worker))

    def build_whole(self, worker: Worker) -> None:
        focus = self.focus(worker)
        room = worker.between(1, 3) if worker.random.random() < 0.3 else worker.between(0.3, 1)
        weight = focus.group_weight * worker.between(0.45, 1.2)
        self._build(worker, self.cap(room * focus.smoothness), weight, focus.entry.tally)

    def rebuild_window(self, worker: Worker) -> None:
        """Take a few neighbouring stations apart, and let a beam fill them again."""
        focus, random = self.focus(worker), worker.random
        balance, window = self.shuffled(worker, focus), self.window(worker, worker.between(3, 10))
        first, size, figures = window.start, len(window), worker.draft.figures
        top = figures[worker.draft.sums.busiest].load
        groups = sum(figures[station].groups for station in window)
        cap = self.cap((top - self.mean_load) * worker.between(0.7, 1.4)) if random.random() < 0.2 else top

        settings = self._settings(worker, size, cap, focus.group_weight, worker.between(25, 600))
        settings.first_station, settings.ends_line = first, first + size == self.stations
        status = statuses(balance, window, BOTH_SIDES)
        station, inside = stations_of(balance), status == unassigned.FREE
        for path in self._run(worker, settings, status, groups / size):
            layer, back = (
                np.where(inside, first + path.layer, station),
                np.where(inside, path.back, on_back(balance)),
            )
            worker.offer(worker.pack_path(BuiltLine(layer, back, self.stations)), self.findings.archive)

    def polish(self, worker: Worker) -> None:
        """Short and cool attempts gain most, for as long as they gain."""
        self._anneal(worker, worker.between(0.24, 0.6), (self.effort(worker) * 110 * self.tasks) ** 0.5)

    def reheat(self, worker: Worker) -> None:
        self._anneal(worker, worker.between(0.7, 1.7), self.effort(worker))

    def _anneal(self, worker: Worker, heat: float, length: float) -> None:
        entry, price = self.focus(worker)
        schedule = Schedule.new(
            length=length,
            hottest=price * heat,
            coldest=price / 18,
            group_price=price,
            excess_price=worker.between(0.5, 5),
            fault_price=4 * price + entry.smoothness,
            shuffle=150,
            chains=self._chains(worker),
        )
        worker.anneal(entry.balance, schedule, self.findings.archive)

    def join_groups(self, worker: Worker) -> None:
        """Seek fewer groups than any balance has, however rough the line gets."""
        entry, capacity, idle = self.entries[0], int(self.line.limits.capacity), self.mean_idle
        if worker.random.random() < 0.7:
            # At a high price a beam spends its idle time early, and then cannot end.
            self._build(worker, capacity, self.stations * idle**2 * worker.between(0.05, 2), entry.tally - 1)
            return
        price, task_time = idle * worker.between(1, 10), max(float(self.line.time.mean()), 1.0)
        schedule = Schedule.new(
            length=self.effort(worker),
            hottest=price * worker.between(0.2, 0.45),
            coldest=price / 10,
            group_price=price,
            excess_price=price / task_time * worker.between(3, 30),
            fault_price=4 * price,
            shuffle=150,
            chains=self._chains(worker),
        )
        worker.anneal(entry.balance, schedule, self.findings.archive)

    def _chains(self, worker: Worker) -> int:
        """Chains gain far more than single changes, but only those take along the tasks that rules bind."""
        return int(worker.between(60 if self.line.limits.has_rules else 110, 124))

    def _build(self, worker: Worker, cap: int, group_weight: float, groups: int) -> None:
        """The longer the line, the more tasks are available, and the more loads must be tried."""
        settings = self._settings(
            worker, self.stations, cap, group_weight, min(self.tasks, 300) * worker.between(1.5, 17)
        )
        settings.ends_line, settings.width = True, settings.width * 3 // 2
        for path in self._run(worker, settings, unassigned.FREE, groups / self.stations):
            worker.offer(worker.pack_path(path), self.findings.archive)

    def _settings(
        self, worker: Worker, stations: int, cap: int, group_weight: float, work_a_task: float
    ) -> BeamSettings:
        work = int(self.tasks / self.stations * work_a_task)
        return BeamSettings.new(
            stations=stations,
            cap=cap,
            width=max(2, 2 * self.effort(worker) / stations / work),
            work=work,
            for_front=True,
            retries=_RETRIES,
            idle_weight=1,
            group_weight=group_weight,
            foresight=worker.between(0.25, 1),
        )

    def _run(
        self, worker: Worker, settings: BeamSettings, status: np.ndarray | int, groups_each: float
    ) -> list[BuiltLine]:
        worker.loads.rest.weights[:] = self.findings.weights
        unassigned.restart(self.line, worker.loads.rest, worker.random.permutation(self.tasks), status)
        most_groups = max(1, int(groups_each + 1.3 * worker.random.random()))
        if worker.random.random() < 0.8:  # a poor front must not set the standard
            most_groups = min(most_groups, 2)
        loads.reset(worker.loads, share=worker.between(0.4, 0.9), most_groups=most_groups)
        beam = Beam(settings, np.zeros(0), np.full(settings.stations, self.line.limits.sides))
        return worker.beam_paths() if worker.run_beam(beam) else []

"""Tactics for the front at one station count: whole beams, beams over a window of stations, and annealing."""

import math
from typing import NamedTuple

import numpy as np

from mmulb.search import loads, remainder
from mmulb.search.anneal import Schedule
from mmulb.search.archive import Entry
from mmulb.search.beam import Aim, Beam
from mmulb.search.board import Board
from mmulb.search.crew import Tactic
from mmulb.search.layers import Path
from mmulb.search.line import on_back, stations_of
from mmulb.search.repair import repair
from mmulb.search.worker import Worker


class Focus(NamedTuple):
    """A part of the front to work on."""

    entry: Entry
    price: float  # the smoothness that one group fewer is worth there


class FrontSearch:
    def __init__(self, board: Board, stations: int) -> None:
        self.board, self.stations = board, stations
        self.time = board.line.time
        self.mean = int(self.time.sum()) / stations
        self.floor = max(math.ceil(self.mean), int(self.time.max()))
        self.work = 0

    def tactics(self, share: float) -> list[Tactic]:
        if not self.board.archive.front(self.stations):
            return [
                Tactic((attempt.__name__, self.stations), share, attempt)
                for attempt in (self.build_whole, self.find_any)
            ]
        shares = {self.build_whole: 0.3, self.rebuild_window: 0.4, self.polish: 0.3}
        return [
            Tactic((attempt.__name__, self.stations), share * part, attempt)
            for attempt, part in shares.items()
            if part
        ]

    def build_whole(self, worker: Worker) -> None:
        capacity = int(self.board.line.limits.capacity)
        if self.board.archive.front(self.stations):
            entry, price = self._focus(worker)
            smoothness, groups = max(entry.smoothness, price), entry.count
            cap = self.mean + worker.between(0.4, 1.2) * smoothness
        else:
            cap, groups = capacity, len(self.time)
            smoothness = price = max(capacity - self.mean, 1)
        cap = min(max(round(cap), self.floor), capacity)
        effort = self._effort(worker, 300) * 1
        aim = self._aim(worker, self.stations, cap, 2 * self.stations * smoothness * price, effort)
        aim.ends_line = True
        status = np.full(len(self.time), remainder.FREE)
        for path in self._run(worker, aim, status, groups / self.stations):
            worker.offer(worker.to_found(path), self.board.archive)

    def find_any(self, worker: Worker) -> None:
        repair(worker, self.board.archive, self.stations, self._effort(worker, 500))

    def rebuild_window(self, worker: Worker) -> None:
        entry, price = self._focus(worker)
        shuffle = Schedule.new(
            length=len(self.time) + 30 * self.stations * 5,
            shuffle=700,
            hottest=1e-9,
            coldest=1e-9,
            group_price=price,
            excess_price=1e3,
            fault_price=1e30,
        )
        found = worker.anneal(entry.found, shuffle, self.board.archive)
        size = min(int(worker.between(3, 8)), self.stations)
        first = int(np.clip(worker.random.integers(-1, self.stations - size + 2), 0, self.stations - size))
        station = stations_of(found)
        status = np.select(
            [station < first, station >= first + size], [remainder.DONE, remainder.KEPT], remainder.FREE
        )
        figures = [worker.draft.figures[k] for k in range(self.stations)]
        top = max(f.load for f in figures)
        groups = sum(f.groups for f in figures[first : first + size])
        smoothness = max(entry.smoothness, price)
        cap = top
        if worker.random.random() < 0.3:
            cap = min(
                max(round(self.mean + (top - self.mean) * worker.between(0.7, 1.4)), self.floor),
                self.board.line.limits.capacity,
            )
        aim = self._aim(
            worker,
            size,
            cap,
            2 * self.stations * smoothness * price,
            self._effort(worker, 100) * 1 * size / self.stations,
        )
        aim.first_station, aim.ends_line = first, first + size == self.stations
        inside = status == remainder.FREE
        for layer, back, _ in self._run(worker, aim, status, groups / size):
            rebuilt = worker.to_found(
                Path(
                    np.where(inside, first + layer, station),
                    np.where(inside, back, on_back(found)),
                    self.stations,
                )
            )
            worker.offer(rebuilt, self.board.archive)

    def polish(self, worker: Worker) -> None:
        entry, price = self._focus(worker)
        hottest = price * worker.between(0.15, 0.6)
        plan = Schedule.new(
            length=self._effort(worker, 500) * 1,
            hottest=hottest,
            coldest=min(hottest, price * 0.1),
            group_price=price,
            excess_price=0.5,
            fault_price=4 * price + entry.smoothness,
            shuffle=20,
        )
        worker.anneal(entry.found, plan, self.board.archive)

    def _effort(self, worker: Worker, per_task: int) -> float:
        """Attempts start short, for a quick first front, and grow with the work done."""
        return max(per_task * len(self.time), worker.work / 100) * worker.between(0.5, 2)

    def _focus(self, worker: Worker) -> Focus:
        front = self.board.archive.front(self.stations)
        heights = np.array([entry.smoothness for entry in front])
        chances = (heights + 1e-9) ** 0.5
        index = int(np.searchsorted(chances.cumsum(), worker.random.random() * chances.sum()))
        left, right = front[max(index - 2, 0)], front[min(index + 2, len(front) - 1)]
        slope = (left.smoothness - right.smoothness) / max(right.count - left.count, 1)
        slope = max(
            slope,
            heights[index] * self.stations / front[index].count / self.stations / 2,
            0.3 / self.stations,
        )
        low, high = (0.4 if index < len(front) - 1 else 0.1), (3 if index else 10)
        if index == 0 and worker.random.random() < 0.3:
            slope = max(slope, worker.between(0.003, 0.05) * self.mean / 3)
        return Focus(front[index], slope * worker.between(low, high))

    def _aim(self, worker: Worker, stations: int, cap: int, group_weight: float, effort: float) -> Aim:
        work = int(len(self.time) / self.stations * worker.between(10, 200))
        return Aim.new(
            stations=stations,
            cap=cap,
            width=max(2, effort / stations / work),
            work=work,
            for_front=True,
            idle_weight=1,
            group_weight=group_weight,
            foresight=worker.between(0.5, 1.2),
        )

    def _run(self, worker: Worker, aim: Aim, status: np.ndarray, groups_each: float) -> list[Path]:
        line = self.board.line
        worker.loads.rest.weights[:] = self.board.weights
        order = worker.random.permutation(len(status))
        remainder.restart(line, worker.loads.rest, order, status)
        most_groups = max(1, int(groups_each + 1.5 * worker.random.random()))
        loads.reset(worker.loads, share=worker.between(0.3, 0.8), most_groups=most_groups)
        beam = Beam(aim, np.zeros(0), np.full(aim.stations, line.limits.sides))
        return worker.beam_paths() if worker.run_beam(beam) else []

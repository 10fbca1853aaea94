"""Tactics for the fewest stations: beams that find shorter lines, and bounds that prove there are none."""

from collections import Counter

import numpy as np

from mmulb.instance import Instance
from mmulb.run import Run
from mmulb.search import loads, remainder
from mmulb.search.beam import Aim, Beam
from mmulb.search.board import Board
from mmulb.search.bounds import lower_bound
from mmulb.search.budget import Budget
from mmulb.search.contradictions import plain_contradiction
from mmulb.search.crew import Crew, Tactic
from mmulb.search.line import BACK_ONLY, BOTH_SIDES, FRONT_ONLY, UNLIMITED, build_line
from mmulb.search.packing import strongest_weighing
from mmulb.search.repair import repair
from mmulb.search.worker import Worker

_WIDEST = 200_000
_WORK_TO_DECIDE = 3_000_000


class FewestStations:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.failures = self.repairs = 0
        self.proofs_tried: Counter[int] = Counter()
        self.has_packed = False

    def tactics(self, share: float) -> list[Tactic]:
        if self.board.is_count_settled:
            return []
        tactics = [
            Tactic("beam", 0.7 * share, self.try_beam),
            Tactic("proof", 0.3 * share, self.try_proof, True),
        ]
        if self.board.line.limits.has_rules:
            tactics.append(Tactic("repair", 0.5 * share, self.try_repair))
        if not self.has_packed and self.failures > 3:
            tactics.append(Tactic("packing", 0.3 * share, self.solve_packing, True))
        return tactics

    def build_greedily(self, worker: Worker) -> None:
        """The first balance. Without rules this cannot fail."""
        line = self.board.line
        aim = Aim.new(stations=self.board.target, width=1, work=30)
        order = np.argsort(line.time, kind="stable")
        self._run(worker, aim, order, line.time.astype(float), self._sides(aim.stations, 0))

    def try_beam(self, worker: Worker) -> None:
        line, random, target = self.board.line, worker.random, self.board.target
        capacity = max(int(line.limits.capacity), 1)
        width = min(int(2 * 1.25 ** min(self.failures, 60)), _WIDEST)
        size = line.time / capacity
        favour = size ** random.choice([1.5, 2, 3])
        if self.board.weighings and random.random() < 0.3:
            favour = self.board.weighings[0].weights / self.board.weighings[0].limit
        a = worker.between(0.003, 1)
        value = size + a * favour * (1 + 0.05 * random.random(len(size)))
        order = np.argsort(size * (1 + worker.between(0.01, 1) * random.random(len(size))))
        work = int(worker.between(100, 3000))
        aim = Aim.new(stations=target, width=max(1, width * 300 // work), work=work)
        share = random.choice([0.2, 0.5, 1.0])
        way = int(random.integers(3))
        self._run(worker, aim, order, value, self._sides(target, way), share=share)
        if self.board.target == target:
            self.failures += 1

    def try_proof(self, worker: Worker) -> None:
        """Search every line of as many stations as the bound, if that takes little enough."""
        board = self.board
        stations = board.enough_stations or board.lower_bound
        if board.archive.fewest > board.archive.tasks and not board.enough_stations:
            stations = board.target
        tried = self.proofs_tried[stations]
        self.proofs_tried[stations] += 1
        growth = tried if board.line.limits.sides == BOTH_SIDES else tried // 3
        most_work = 100_000 * 4 ** min(growth, 8)
        aim = Aim.new(
            stations=stations, width=min(most_work // 20, 10**6), work=most_work // 4, for_proof=True
        )
        order = np.argsort(board.line.time, kind="stable")
        self._run(
            worker, aim, order, np.zeros(len(order)), self._sides(stations, tried % 3), most_work=most_work
        )

    def try_repair(self, worker: Worker) -> None:
        board = self.board
        self.repairs += 1
        stations = min(board.target, board.lower_bound + int(worker.between(1, 1 + self.repairs)))
        if board.archive.fronts or board.enough_stations:
            stations = board.target - int(worker.random.random() < 0.2 and board.target > board.lower_bound)
        repair(worker, board.archive, max(stations, 1), 500 * board.archive.tasks * self.repairs)

    def solve_packing(self, worker: Worker) -> None:
        line, self.has_packed = self.board.line, True
        best = strongest_weighing(
            line.time,
            int(line.limits.capacity),
            lambda work: worker.spend(work) and not self.board.is_count_settled,
        )
        self.board.add_weighings([best] if best else [])

    def _sides(self, stations: int, way: int) -> np.ndarray:
        """A U-line grows on both sides. A straight one grows from the entrance, the exit, or each in turn."""
        line = self.board.line
        sides = np.full(stations, line.limits.sides)
        if line.limits.sides == FRONT_ONLY and way and not line.rules.distance.any():
            sides[::way] = BACK_ONLY
        return sides

    def _run(
        self,
        worker: Worker,
        aim: Aim,
        order: np.ndarray,
        value: np.ndarray,
        sides: np.ndarray,
        *,
        share: float = 1,
        most_work: int = UNLIMITED,
    ) -> None:
        board, stations = self.board, int(aim.stations)
        aim.cap, aim.ends_line = board.line.limits.capacity, True
        worker.loads.rest.weights[:] = board.weights
        remainder.restart(board.line, worker.loads.rest, order)
        loads.reset(worker.loads, share=share, released_first=False)

        def is_wanted() -> bool:
            return (
                board.lower_bound <= stations <= board.target
                and not board.is_count_settled
                and worker.loads.at.work < most_work
            )

        if not worker.run_beam(Beam(aim, value, sides), is_wanted):
            return
        if paths := worker.beam_paths():
            worker.offer(worker.to_found(*paths[0], sides), board.archive)
        elif not (worker.layers.at.dropped or worker.loads.at.cut):
            board.raise_bound(stations + 1)


def is_impossible(instance: Instance, run: Run, stations: int | None = None) -> bool:
    """Whether a short search proves that there is no balance, of at most so many stations."""
    if plain_contradiction(instance):
        return True
    board = Board(build_line(instance), lower_bound(instance), stations or len(instance.tasks))
    search, budget = FewestStations(board), Budget(run.interrupted, _WORK_TO_DECIDE)
    Crew(board.line, run).work(board.line, budget, lambda: search.tactics(1))
    return board.lower_bound > board.target

"""Tactics for the fewest stations: beams that find shorter lines, and bounds that prove there are none."""

import numpy as np

from mmulb.instance import Instance
from mmulb.run import Run
from mmulb.search import loads, remainder
from mmulb.search.beam import TIGHTER_END, Aim, Beam
from mmulb.search.board import Board
from mmulb.search.bounds import lower_bound
from mmulb.search.budget import Budget
from mmulb.search.contradictions import plain_contradiction
from mmulb.search.crew import Crew, Tactic
from mmulb.search.line import BACK, BACK_ONLY, BOTH_SIDES, FRONT, FRONT_ONLY, UNLIMITED, build_line
from mmulb.search.packing import strongest_weighing
from mmulb.search.repair import repair
from mmulb.search.worker import Worker

_FIRST_PROOF_WORK = 100_000
_WIDEST = 200_000
_WORK_TO_DECIDE = 3_000_000


class FewestStations:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.tries = self.repairs = 0
        self.proof_tries: dict[int, dict[int, int]] = {}  # by station count, and by way
        self.has_packed = False

    def tactics(self, share: float) -> list[Tactic]:
        if self.board.is_count_settled:
            return []
        tactics = [Tactic("beam", 0.7 * share, self.try_beam)]
        if self.proof_tries.get(self._unproven(), True):
            tactics.append(Tactic("proof", 0.25 * share, self.try_proof, is_exclusive=True))
        if self.board.line.limits.has_rules:
            tactics.append(Tactic("repair", 0.5 * share, self.try_repair))
        if not self.has_packed and self.tries > 3:
            tactics.append(Tactic("packing", 0.3 * share, self.solve_packing, True))
        return tactics

    def build_greedily(self, worker: Worker) -> None:
        """The first balance. Without rules this cannot fail."""
        line = self.board.line
        aim = Aim.new(stations=self.board.target, width=1, work=30)
        order = np.argsort(line.time, kind="stable")
        self._run(worker, aim, order, line.time.astype(float), np.full(aim.stations, line.limits.sides))

    def try_beam(self, worker: Worker) -> None:
        """Luck matters more than width, so there are many tries, each with other preferences."""
        random, target, times = worker.random, self.board.target, self.board.line.time
        sides = np.full(target, random.choice(self._ways()))
        order = np.argsort(times * (1 + worker.between(0.03, 1.5) * random.random(len(times))))
        work = int(worker.between(60, 3000))
        effort = max(300 * len(times), worker.work / 12) * worker.between(0.3, 3)
        aim = Aim.new(stations=target, width=min(max(1, effort // (target * work)), _WIDEST), work=work)
        self._run(worker, aim, order, self._values(worker, sides), sides, share=worker.between(0.4, 1))
        self.tries += 1

    def _values(self, worker: Worker, sides: np.ndarray) -> np.ndarray:
        """What assigning a task is worth: its time, and a bonus for being hard to place later."""
        board, random = self.board, worker.random
        size = board.line.time / max(int(board.line.limits.capacity), 1)
        spare = max(1 - size.sum() / len(sides), 1e-4)
        weight = min(spare * worker.between(0.5, 40), 1)
        kind, strongest = random.integers(4), board.weighings[:1]
        if kind == 0:
            bonus = np.full(len(size), -0.05)  # keeps many short tasks, which fill gaps
        elif kind == 1 and strongest and strongest[0].strength > size.sum() * (1 + 1e-6):
            bonus = strongest[0].weights / strongest[0].limit - size + 0.1 * size**2
        else:
            bonus = size**2
        waiting = board.work_waiting[[side for side in (FRONT, BACK) if sides[0] != 1 << 1 - side]].max(
            axis=0
        )
        urgency = worker.between(0.05 if board.line.limits.sides == FRONT_ONLY else 0.005, 4)
        bonus += size * (urgency * waiting + worker.between(0.003, 0.1) * random.random(len(size)))
        # Few tasks can share a station with a very long one, so it pays to take any chance to place it.
        long_first = worker.between(0.01, 0.15) * size ** worker.between(3, 10) if kind == 3 else 0
        return size + weight * bonus + long_first

    def try_proof(self, worker: Worker) -> None:
        """Search every line of as many stations as the bound, if that takes little enough."""
        board = self.board
        stations = self._unproven()
        tries = self.proof_tries.setdefault(stations, dict.fromkeys(self._ways(), 0))
        if not tries:
            return
        way = min(tries, key=tries.__getitem__)
        most_work = _FIRST_PROOF_WORK * 4 ** tries[way]
        tries[way] += 1
        width = min(most_work // 20, len(worker.layers.scores))
        aim = Aim.new(stations=stations, width=width, work=most_work // 4, for_proof=True)
        order = np.argsort(board.line.time, kind="stable")
        self._run(worker, aim, order, np.zeros(len(order)), np.full(stations, way), most_work=most_work)
        if worker.layers.at.dropped and width == len(worker.layers.scores):
            del tries[way]  # out of memory, and more work would not change that

    def _unproven(self) -> int:
        """Without any balance, the question is whether there is one at all."""
        board = self.board
        return board.lower_bound if board.archive.fronts else board.target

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

    def _ways(self) -> tuple[int, ...]:
        """A U-line grows on both sides. A straight one grows from either end, unless rules number the stations."""
        line = self.board.line
        if line.limits.sides == BOTH_SIDES or line.rules.distance.any():
            return (int(line.limits.sides),)
        return FRONT_ONLY, TIGHTER_END, BACK_ONLY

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

"""The default algorithm from start to end: a first balance, then tactics until all is proven or time is up."""

import dataclasses
from functools import cache

from mmulb.balance import Point
from mmulb.errors import InputError, NotFoundError
from mmulb.instance import Instance, Model, Task
from mmulb.run import Algorithm, Outcome, Run
from mmulb.search.archive import thin
from mmulb.search.board import Board, Tactic
from mmulb.search.bounds import lower_bound
from mmulb.search.budget import WORK_PER_ITERATION, Budget
from mmulb.search.fewest import FewestStations
from mmulb.search.fronts import FrontSearch
from mmulb.search.line import build_line, from_balance, to_balance
from mmulb.search.proof import FrontProof
from mmulb.search.team import work_together
from mmulb.search.worker import Worker

DEFAULT_SECONDS = 5.0
_MOST_THREADS = 4
# Checking a balance by the plain definitions takes time, and Stop must not wait long for it.
_MOST_TASKS_RETURNED = 50_000


class Search:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.board = Board(build_line(run.instance), lower_bound(run.instance))
        self.budget = Budget(run.interrupted, run.iterations and run.iterations * WORK_PER_ITERATION)
        self.fewest = FewestStations(self.board)
        self.front_search = cache(lambda stations: FrontSearch(self.board, stations))
        self.front_proof = cache(lambda stations: FrontProof(self.board, stations))

    @property
    def counts(self) -> range:
        archive = self.board.archive
        return range(archive.fewest, min(archive.fewest + self.run.extra_stations, archive.tasks) + 1)

    def tactics(self) -> list[Tactic]:
        tactics = self.fewest.tactics(3 if self.budget.work < 10_000_000 else 0.4)
        for stations in () if self.run.stations_only else self.counts:
            if stations not in self.board.proven_fronts:
                share = 1 if stations == self.counts.start else 0.7 / max(2, self.run.extra_stations)
                tactics += self.front_search(stations).tactics(share) + self.front_proof(stations).tactics(
                    share
                )
        return tactics

    def report(self) -> None:
        time, archive = self.run.instance._ticks.time, self.board.archive
        points = [Point(m, e.count, time(e.smoothness)) for m in self.counts for e in archive.front(m)]
        self.run.report(
            points, iteration=self.budget.work // WORK_PER_ITERATION, evaluations=self.budget.work
        )

    def __call__(self) -> Outcome:
        run, board = self.run, self.board
        # Threads finish in an order that chance decides, so a repeatable run has one.
        threads = 1 if run.time_limit is None else min(run.threads, _MOST_THREADS)
        workers = [Worker(board.line, self.budget, [run.seed, thread]) for thread in range(threads)]
        self.budget.is_suspended = True
        for balance in run.initial:
            workers[0].offer(from_balance(balance), board.archive)
        if not board.is_count_settled:
            self.fewest.build_greedily(workers[0])
        self.budget.is_suspended = False
        self.report()
        work_together(workers, self.tactics, self.report)
        self.report()
        if not self.counts:
            raise NotFoundError("none")
        most = _MOST_TASKS_RETURNED // board.archive.tasks // len(self.counts)
        entries = [e for m in self.counts for e in thin(board.archive.front(m), most)]
        return Outcome(
            balances=[to_balance(run.instance, entry.found) for entry in entries],
            evaluations=self.budget.work,
            lower_bound=board.lower_bound,
            front_proven=board.proven_fronts.issuperset(self.counts),
        )


def search(run: Run) -> Outcome:
    if run.settings:
        raise InputError(f"beam has no settings, but was given {', '.join(run.settings)}.")
    if run.time_limit is None and run.iterations is None:
        run.time_limit = DEFAULT_SECONDS
    return Search(run)()


def compile_kernels() -> None:
    """Call each kernel once, on a line of three tasks."""
    tasks = [Task(name, {"model": 2}) for name in "abc"]
    warm = Search(Run(instance=Instance(tasks, [Model("model")], cycle_time=5)))
    worker = Worker(warm.board.line, warm.budget, [0])
    warm.fewest.build_greedily(worker)
    warm.fewest.solve_packing(worker)
    warm.front_proof(2).attempt(worker)


ALGORITHMS = {"beam": Algorithm("Beam search", search, compile_kernels)}

"""Threads that each take the tactic furthest behind its share, until none is left or the budget is spent."""

import threading
from collections import Counter
from collections.abc import Callable, Hashable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import NamedTuple

from mmulb.runtime.run import Run
from mmulb.search.budget import Budget
from mmulb.search.kernels.packed_line import PackedLine
from mmulb.search.worker import Worker

_MOST_THREADS = 4
_REPORT_SECONDS = 0.1
# What an attempt costs outside its kernels.
_OVERHEAD = 3_000


class Tactic(NamedTuple):
    """Something a worker could do next, and the share of the work that it deserves."""

    name: Hashable
    share: float
    attempt: Callable[[Worker], object]
    is_exclusive: bool = False  # a second thread would only repeat the first


class Dispatcher:
    def __init__(self, line: PackedLine, run: Run) -> None:
        # Chance decides the order in which threads finish, so a repeatable run has only one.
        threads = 1 if run.time_limit is None else min(run.threads, _MOST_THREADS)
        self.workers = [Worker(line, [run.seed, thread]) for thread in range(threads)]
        self._busy: Counter[Hashable] = Counter()
        self._clock: dict[Hashable, float] = {}  # each tactic's work, divided by its share
        self._changed = threading.Condition()

    def lead(self, line: PackedLine) -> Worker:
        """A worker for a short step that must be finished whatever the budget."""
        self.workers[0].line, self.workers[0].budget = line, Budget()
        return self.workers[0]

    def work(
        self,
        line: PackedLine,
        budget: Budget,
        tactics: Callable[[], list[Tactic]],
        report: Callable[[], object] = lambda: None,
    ) -> None:
        """`line` may differ from the first only in its limits. `report` is called on this thread."""
        self._clock.clear()
        for worker in self.workers:
            worker.line, worker.budget = line, budget
        with ThreadPoolExecutor(len(self.workers), thread_name_prefix="mmulb-search") as pool:
            running = {pool.submit(self._keep_working, worker, tactics) for worker in self.workers}
            try:
                while running:
                    done, running = wait(running, _REPORT_SECONDS, FIRST_EXCEPTION)
                    for future in done:
                        future.result()
                    report()
            except BaseException:
                budget.most_work = 0  # ends the other threads
                raise

    def _keep_working(self, worker: Worker, tactics: Callable[[], list[Tactic]]) -> None:
        while tactic := self._claim(worker.budget, tactics):
            before = worker.work
            try:
                tactic.attempt(worker)
                worker.spend(_OVERHEAD)
            finally:
                with self._changed:
                    self._clock[tactic.name] += (worker.work - before) / tactic.share
                    self._busy[tactic.name] -= 1
                    self._changed.notify_all()

    def _claim(self, budget: Budget, tactics: Callable[[], list[Tactic]]) -> Tactic | None:
        with self._changed:
            while not budget.is_spent() and (useful := tactics()):
                # A new tactic starts level with the others.
                now = min((self._clock[t.name] for t in useful if t.name in self._clock), default=0.0)
                for tactic in useful:
                    self._clock.setdefault(tactic.name, now)
                if free := [t for t in useful if not (t.is_exclusive and self._busy[t.name])]:
                    tactic = min(free, key=lambda t: self._clock[t.name])
                    self._busy[tactic.name] += 1
                    return tactic
                self._changed.wait(_REPORT_SECONDS)
        return None

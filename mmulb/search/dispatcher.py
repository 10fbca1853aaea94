"""Sharing the work of a search among its tactics and threads."""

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
OVERHEAD = 3_000


class Tactic(NamedTuple):
    """Something a worker could do next, and the share of the work that it deserves."""

    name: str
    share: float
    attempt: Callable[[Worker], object]
    is_exclusive: bool = False  # a second thread would only repeat the first
    variant: int = 0  # tells tactics of one name apart, such as by their station count

    @property
    def key(self) -> tuple[str, int]:
        return self.name, self.variant


class Dispatcher:
    """Runs attempts on up to four threads. Each thread takes the tactic that is furthest behind its share."""

    def __init__(self, line: PackedLine, run: Run) -> None:
        # Chance decides the order in which threads finish, so a repeatable run has only one.
        threads = 1 if run.time_limit is None else min(run.threads, _MOST_THREADS)
        self.workers = [Worker(line, [run.seed, thread]) for thread in range(threads)]
        self._busy: Counter[Hashable] = Counter()
        self._clock: dict[Hashable, float] = {}  # each tactic's work, divided by its share
        self._changed = threading.Condition()

    def free_worker(self, line: PackedLine) -> Worker:
        """The first worker, with no limit on its work, for a short step that must be finished."""
        self.workers[0].line, self.workers[0].budget = line, Budget()
        return self.workers[0]

    def work(
        self,
        line: PackedLine,
        budget: Budget,
        tactics: Callable[[], list[Tactic]],
        report: Callable[[], object] = lambda: None,
    ) -> None:
        """Work until `tactics` lists none, or the budget is spent.

        `line` may differ from the first only in its limits. `report` is called now and then, on this thread.
        """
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
                worker.spend(OVERHEAD)
            finally:
                with self._changed:
                    self._clock[tactic.key] += (worker.work - before) / tactic.share
                    self._busy[tactic.key] -= 1
                    self._changed.notify_all()

    def _claim(self, budget: Budget, tactics: Callable[[], list[Tactic]]) -> Tactic | None:
        """The tactic for a thread's next attempt, or None if the work is over."""
        with self._changed:
            while not budget.is_spent() and (useful := tactics()):
                # A new tactic starts level with the others.
                now = min((self._clock[t.key] for t in useful if t.key in self._clock), default=0.0)
                for tactic in useful:
                    self._clock.setdefault(tactic.key, now)
                if free := [t for t in useful if not (t.is_exclusive and self._busy[t.key])]:
                    tactic = min(free, key=lambda t: self._clock[t.key])
                    self._busy[tactic.key] += 1
                    return tactic
                self._changed.wait(_REPORT_SECONDS)
        return None

"""Threads that each take the tactic furthest behind its share, until none is left or the budget is spent."""

import threading
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from mmulb.search.board import Tactic
from mmulb.search.worker import Worker

_REPORT_SECONDS = 0.05
# What an attempt costs outside its kernels.
_OVERHEAD = 3_000


def work_together(
    workers: Sequence[Worker], tactics: Callable[[], list[Tactic]], report: Callable[[], object]
) -> None:
    """`report` is called now and then, always on the calling thread."""
    team = _Team(tactics)
    with ThreadPoolExecutor(len(workers), thread_name_prefix="mmulb-search") as pool:
        running = [pool.submit(team.work, worker) for worker in workers]
        try:
            while (waited := wait(running, _REPORT_SECONDS, FIRST_EXCEPTION)).not_done:
                for future in waited.done:
                    future.result()
                report()
        except BaseException:
            workers[0].budget.most_work = 0  # so that the threads end
            raise
    for future in running:
        future.result()


def work_alone(worker: Worker, tactics: Callable[[], list[Tactic]]) -> None:
    _Team(tactics).work(worker)


class _Team:
    def __init__(self, tactics: Callable[[], list[Tactic]]) -> None:
        self.tactics = tactics
        self.busy: Counter[Hashable] = Counter()
        # Work done, divided by share. A new tactic starts level with the others.
        self.clock: dict[Hashable, float] = {}
        self.changed = threading.Condition()

    def work(self, worker: Worker) -> None:
        while tactic := self._claim(worker):
            before = worker.work
            try:
                tactic.attempt(worker)
                worker.spend(_OVERHEAD)
            finally:
                with self.changed:
                    self.clock[tactic.name] += (worker.work - before) / tactic.share
                    self.busy[tactic.name] -= 1
                    self.changed.notify_all()

    def _claim(self, worker: Worker) -> Tactic | None:
        with self.changed:
            while not worker.budget.is_spent() and (tactics := self.tactics()):
                now = min((self.clock[t.name] for t in tactics if t.name in self.clock), default=0.0)
                for tactic in tactics:
                    self.clock.setdefault(tactic.name, now)
                if free := [t for t in tactics if not (t.is_exclusive and self.busy[t.name])]:
                    tactic = min(free, key=lambda t: self.clock[t.name])
                    self.busy[tactic.name] += 1
                    return tactic
                self.changed.wait(_REPORT_SECONDS)
        return None

"""Running the trials of a comparison, here or on an executor, so that no failure loses the others."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

from mmulb.errors import MmulbError
from mmulb.model.instance import Instance
from mmulb.model.result import Progress, Result
from mmulb.solve import prepare, solve

_POLL_SECONDS = 0.05


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One algorithm with one seed. It has a `result`, or else an `error` that says why not."""

    algorithm: str
    seed: int
    result: Result | None = None
    cpu_seconds: float = 0
    error: str = ""


class MeteredStop(threading.Event):
    """A stop signal that reads the CPU clock of each thread that asks.

    Every thread of a run keeps asking whether to stop, so this counts them all, and none of another run.
    """

    def __init__(self, stop: threading.Event | None) -> None:
        super().__init__()
        self._stop = stop
        self._first: dict[threading.Thread, float] = {}
        self._latest: dict[threading.Thread, float] = {}
        self._read_clock()

    def is_set(self) -> bool:
        self._read_clock()
        return self._stop is not None and self._stop.is_set()

    def cpu_seconds(self) -> float:
        self._read_clock()
        return sum(self._latest.values()) - sum(self._first.values())

    def _read_clock(self) -> None:
        thread = threading.current_thread()
        self._latest[thread] = time.thread_time()
        self._first.setdefault(thread, self._latest[thread])


@dataclass(frozen=True)
class Job:
    """A trial yet to run. It can be pickled, and so sent to another process or machine."""

    instance: Instance
    algorithm: str
    seed: int
    options: Mapping[str, Any]

    def run(
        self, stop: threading.Event | None = None, on_progress: Callable[[Progress], object] | None = None
    ) -> Trial | None:
        """None if Stop came first."""
        if stop is not None and stop.is_set():
            return None
        try:
            prepare(self.algorithm)
            meter = MeteredStop(stop)
            result = solve(
                self.instance,
                algorithm=self.algorithm,
                seed=self.seed,
                threads=1,  # the paper's algorithms use one, so equal time means equal work
                stop=meter,
                on_progress=on_progress,
                **self.options,
            )
        except Exception as error:
            return self.failed(error)
        return Trial(algorithm=self.algorithm, seed=self.seed, result=result, cpu_seconds=meter.cpu_seconds())

    def failed(self, error: Exception) -> Trial:
        message = str(error) if isinstance(error, MmulbError) else f"{type(error).__name__}: {error}"
        return Trial(algorithm=self.algorithm, seed=self.seed, error=message)


def run_here(jobs: Sequence[Job], stop: threading.Event, report: Callable[[float], None]) -> Iterator[Trial]:
    """One job after another. `report` hears the share of the current job that is done."""
    for job in jobs:
        if trial := job.run(stop, lambda progress: report(progress.fraction)):
            yield trial


def run_on(executor: Executor, jobs: Sequence[Job], stop: threading.Event) -> Iterator[Trial]:
    """The trials as they end. Only a thread can hear Stop, so after it only threads are waited for."""
    threaded = isinstance(executor, ThreadPoolExecutor)
    pending: dict[Future[Trial | None], Job] = {}
    try:
        for job in jobs:
            try:
                pending[executor.submit(job.run, stop if threaded else None)] = job
            except RuntimeError as error:  # the executor is broken or shut down
                yield job.failed(error)
        while pending and not stop.is_set():
            for future in wait(pending, _POLL_SECONDS, FIRST_COMPLETED).done:
                yield from _collect(future, pending.pop(future))
    finally:
        started = [future for future in pending if not future.cancel()]
    for future in started:
        if threaded or future.done():
            yield from _collect(future, pending[future])


def _collect(future: Future[Trial | None], job: Job) -> list[Trial]:
    try:
        return [trial] if (trial := future.result()) else []
    except Exception as error:  # the worker died, or the job could not be sent
        return [job.failed(error)]

"""Running the trials of a comparison, here or on an executor, so that no failure loses the others."""

import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

from mmulb.errors import MmulbError
from mmulb.instance import Instance
from mmulb.result import Progress, Result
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


@dataclass(frozen=True)
class Job:
    """A trial yet to run. It can be pickled, and so sent to another process or machine."""

    instance: Instance
    algorithm: str
    seed: int
    options: Mapping[str, Any]

    def run(
        self, stop: threading.Event | None = None, on_progress: Callable[[Progress], object] | None = None
    ) -> Trial:
        try:
            prepare(self.algorithm)
            # One thread each is fair, and lets the thread's clock count this run and no other.
            started = time.thread_time()
            result = solve(
                self.instance,
                algorithm=self.algorithm,
                seed=self.seed,
                threads=1,
                stop=stop,
                on_progress=on_progress,
                **self.options,
            )
        except Exception as error:
            return self.failed(error)
        cpu_seconds = time.thread_time() - started
        return Trial(algorithm=self.algorithm, seed=self.seed, result=result, cpu_seconds=cpu_seconds)

    def failed(self, error: Exception) -> Trial:
        message = str(error) if isinstance(error, MmulbError) else f"{type(error).__name__}: {error}"
        return Trial(algorithm=self.algorithm, seed=self.seed, error=message)


def run_here(jobs: Sequence[Job], stop: threading.Event, report: Callable[[float], None]) -> Iterator[Trial]:
    """One job after another. `report` hears the share of the current job that is done."""
    for job in jobs:
        if stop.is_set():
            return
        yield job.run(stop, lambda progress: report(progress.fraction))


def run_on(executor: Executor, jobs: Sequence[Job], stop: threading.Event) -> Iterator[Trial]:
    """The trials as they end. Only a thread can hear Stop, so after it only threads are waited for."""
    threaded = isinstance(executor, ThreadPoolExecutor)
    pending: dict[Future[Trial], Job] = {}
    try:
        for job in jobs:
            try:
                pending[executor.submit(job.run, stop if threaded else None)] = job
            except RuntimeError as error:  # the executor is broken or shut down
                yield job.failed(error)
        while pending and not stop.is_set():
            for future in wait(pending, _POLL_SECONDS, FIRST_COMPLETED).done:
                yield _collect(future, pending.pop(future))
    finally:
        started = [future for future in pending if not future.cancel()]
    yield from (_collect(future, pending[future]) for future in started if threaded or future.done())


def _collect(future: Future[Trial], job: Job) -> Trial:
    try:
        return future.result()
    except Exception as error:  # the worker died, or the job could not be sent
        return job.failed(error)

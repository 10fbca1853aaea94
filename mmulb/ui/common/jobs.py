"""Work that runs in a thread, a few jobs at a time for the whole server. Nothing here calls Streamlit."""

import logging
import os
import threading
import time
from collections.abc import Callable
from typing import Any

from mmulb.errors import MmulbError

_log = logging.getLogger(__name__)
_POLL_SECONDS = 0.05


class BusyError(MmulbError):
    """Too many jobs are waiting already."""


class Job:
    """One call of `work(job)`, which passes `job.stop` on to the search and calls `job.report`.

    Once `finished` is set there is a `value` or an `error`, unless the job was stopped before it `began`.
    `watched` says whether its visitor is still there.
    """

    def __init__(self, work: Callable[["Job"], Any], *, watched: Callable[[], bool] = lambda: True) -> None:
        self.work, self.watched = work, watched
        self.stop, self.finished = threading.Event(), threading.Event()
        self.fraction, self.note = 0.0, ""
        self.after: threading.Event | None = None
        self.began: float | None = None
        self.timed_out = False
        self.value: Any = None
        self.error: Exception | None = None

    @property
    def may_begin(self) -> bool:
        return self.after is None or self.after.is_set()

    def report(self, fraction: float, note: str = "") -> None:
        """Say what share of the work is done, and the best so far in plain text."""
        self.fraction, self.note = min(max(fraction, 0.0), 1.0), note


class Queue:
    """Runs `slots` jobs at once, in order of arrival, each for at most `most_seconds`."""

    def __init__(
        self, *, slots: int, most_seconds: float, most_waiting: int = 20, grace_seconds: float = 10
    ) -> None:
        self.slots, self.most_seconds = slots, most_seconds
        self._most_waiting, self._grace_seconds = most_waiting, grace_seconds
        self._jobs: list[Job] = []  # in order of arrival
        self._lock = threading.Lock()

    def submit(self, job: Job, *, after: threading.Event | None = None) -> None:
        """Run the job when its turn comes, and not before `after` is set."""
        with self._lock:
            if len(self._jobs) >= self.slots + self._most_waiting:
                raise BusyError("The server is busy with other searches. Try again in a minute.")
            job.after = after
            self._jobs.append(job)
        threading.Thread(target=self._run, args=(job,), name="mmulb-job", daemon=True).start()
        threading.Thread(target=self._watch, args=(job,), name="mmulb-watch", daemon=True).start()

    def place(self, job: Job) -> int:
        """1 for the next job to start, 2 for the one behind it, and 0 for a job that has its slot."""
        with self._lock:
            if job not in self._jobs or job.began is not None:
                return 0
            return max(0, len(self._ahead_of(job)) + 1 - self.slots)

    def stop_all(self) -> None:
        with self._lock:
            for job in self._jobs:
                job.stop.set()

    def __len__(self) -> int:
        return len(self._jobs)

    def _ahead_of(self, job: Job) -> list[Job]:
        """A job that still waits for its `after` holds up nobody who could begin."""
        earlier = set(self._jobs[: self._jobs.index(job)])
        queued = {other for other in earlier if other.may_begin or not job.may_begin}
        return [other for other in self._jobs if other in queued or other.began is not None]

    def _begin(self, job: Job) -> bool:
        with self._lock:
            if job.may_begin and len(self._ahead_of(job)) < self.slots:
                job.began = time.monotonic()
        return job.began is not None

    def _run(self, job: Job) -> None:
        try:
            while not self._begin(job):
                if job.stop.wait(_POLL_SECONDS):
                    return
            job.value = job.work(job)
        except Exception as error:
            if not isinstance(error, MmulbError):
                _log.exception("A background job failed")
            job.error = error.with_traceback(None)  # the frames would keep the search's arrays alive
        finally:
            with self._lock:
                self._jobs.remove(job)
            job.finished.set()

    def _watch(self, job: Job) -> None:
        """Stop a job that runs too long, or whose visitor has left. A brief disconnection is forgiven."""
        seen = time.monotonic()
        while not job.finished.wait(_POLL_SECONDS * 4):
            now = time.monotonic()
            if job.watched():
                seen = now
            job.timed_out = job.began is not None and now - job.began > self.most_seconds
            if job.timed_out or now - seen > self._grace_seconds:
                job.stop.set()
                return


def _setting(name: str, default: int) -> int:
    text = os.environ.get(name, str(default))
    if text.isdecimal() and int(text) > 0:
        return int(text)
    _log.warning("%s is %r, but must be a whole number above 0. Using %d.", name, text, default)
    return default


QUEUE = Queue(slots=_setting("MMULB_JOBS", 2), most_seconds=_setting("MMULB_JOB_SECONDS", 600))

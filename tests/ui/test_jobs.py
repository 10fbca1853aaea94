"""The queue of background jobs. Every wait is for an event, with a generous bound."""

import threading

import pytest

from mmulb import InputError
from mmulb.ui.common.jobs import BusyError, Job, Queue, _setting

PATIENCE = 20


def until_stopped(**options):
    """A job that works until it is stopped, and an event that is set once it has begun."""
    began = threading.Event()

    def work(job):
        began.set()
        job.stop.wait()
        return "best so far"

    return Job(work, **options), began


def test_a_stopped_job_keeps_what_it_has():
    job, began = until_stopped()
    Queue(slots=1, most_seconds=60).submit(job)
    assert began.wait(PATIENCE)
    job.stop.set()
    assert job.finished.wait(PATIENCE)
    assert (job.value, job.error, job.timed_out) == ("best so far", None, False)


def test_jobs_beyond_the_cap_wait_in_order_of_arrival():
    queue = Queue(slots=1, most_seconds=60)
    jobs, begun = zip(*(until_stopped() for _ in range(3)), strict=True)
    for job in jobs:
        queue.submit(job)
    assert [queue.place(job) for job in jobs] == [0, 1, 2]
    for turn, job in enumerate(jobs):
        assert begun[turn].wait(PATIENCE)
        assert not any(later.is_set() for later in begun[turn + 1 :])
        job.stop.set()
    assert jobs[-1].finished.wait(PATIENCE)
    assert len(queue) == 0


def test_a_job_stopped_while_it_waits_never_runs():
    job, began = until_stopped()
    Queue(slots=1, most_seconds=60).submit(job, after=threading.Event())
    job.stop.set()
    assert job.finished.wait(PATIENCE)
    assert not began.is_set() and job.began is None


def test_a_full_queue_refuses():
    queue, (first, _) = Queue(slots=1, most_seconds=60, most_waiting=0), until_stopped()
    queue.submit(first)
    with pytest.raises(BusyError, match="busy"):
        queue.submit(until_stopped()[0])
    first.stop.set()


def test_a_job_ends_at_the_hard_limit():
    job, _ = until_stopped()
    Queue(slots=1, most_seconds=0.01).submit(job)
    assert job.finished.wait(PATIENCE)
    assert job.timed_out and job.value == "best so far"


def test_an_abandoned_job_ends():
    job, _ = until_stopped(watched=lambda: False)
    Queue(slots=1, most_seconds=60, grace_seconds=0.01).submit(job)
    assert job.finished.wait(PATIENCE)
    assert not job.timed_out


def test_a_failed_job_keeps_its_error_and_frees_its_slot():
    def fail(job):
        raise InputError("No.")

    queue, failing, following = Queue(slots=1, most_seconds=60), Job(fail), Job(lambda job: 7)
    queue.submit(failing)
    queue.submit(following)
    assert following.finished.wait(PATIENCE)
    assert (str(failing.error), following.value) == ("No.", 7)


@pytest.mark.parametrize(("text", "expected"), [("4", 4), ("0", 2), ("many", 2)])
def test_a_bad_setting_falls_back_to_the_default(monkeypatch, text, expected):
    monkeypatch.setenv("MMULB_JOBS", text)
    assert _setting("MMULB_JOBS", 2) == expected


def test_a_job_that_waits_for_the_solver_holds_up_no_other():
    queue, ready = Queue(slots=1, most_seconds=600), threading.Event()
    waiting, quick = Job(lambda job: "late"), Job(lambda job: "early")
    queue.submit(waiting, after=ready)
    queue.submit(quick)
    quick.finished.wait()
    assert (quick.value, waiting.began) == ("early", None)
    ready.set()
    waiting.finished.wait()
    assert waiting.value == "late"


def test_closing_the_server_stops_every_job():
    queue = Queue(slots=1, most_seconds=600)
    jobs = [Job(lambda job: job.stop.wait()) for _ in range(2)]
    for job in jobs:
        queue.submit(job)
    queue.stop_all()
    assert [job.finished.wait(60) for job in jobs] == [True, True]

"""A visitor's background jobs: starting them, the bar that follows them, and handing over their results."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import streamlit as st

from mmulb.errors import NotFoundError
from mmulb.model.instance import Instance
from mmulb.ui.common import warmup
from mmulb.ui.common.jobs import QUEUE, BusyError, Job
from mmulb.ui.common.messages import plain, show_error
from mmulb.ui.common.scripts import run_again
from mmulb.ui.common.state import workspace

Value = TypeVar("Value")
_COMPILING = "Getting the solver ready. The first start on a server takes about a minute."


@dataclass(frozen=True)
class _Started:
    """A job, with what `start` was told about it and the line at that time."""

    job: Job
    title: str
    on_done: Callable[[Any], object]
    origin: str
    then: str | None
    line: Instance
    while_compiling: str


def start(
    key: str,
    title: str,
    work: Callable[[Job], Value],
    *,
    on_done: Callable[[Value], object],
    then: str | None = None,
    origin: str | None = None,
    needs_solver: bool = True,
    while_compiling: str = _COMPILING,
) -> None:
    """Run `work(job)` in the background, in place of this visitor's earlier job with the same key.

    `work` must not use Streamlit or the workspace; `on_done(value)` may, and runs before a page is drawn.
    `then` names the page to open if there is a value, and the visitor is still on this page or `origin`.
    A job that `needs_solver` waits until that is compiled, and the bar meanwhile says `while_compiling`.
    """
    if earlier := _started().pop(key, None):
        earlier.job.stop.set()
    _dismiss()
    job = Job(work, watched=_presence().is_set)
    warmup.hurry()
    try:
        QUEUE.submit(job, after=warmup.READY if needs_solver else None)
    except BusyError as error:
        _fail(error, workspace().instance)
    else:
        origin = origin or current_page()
        _started()[key] = _Started(job, title, on_done, origin, then, workspace().instance, while_compiling)


def current_page() -> str:
    return st.session_state.get("page", "")


def running(key: str) -> Job | None:
    """This visitor's job with that key, until its result has been handed over."""
    return _started()[key].job if key in _started() else None


def collect(page: str, go_to: Callable[[str], None]) -> None:
    """Hand over what has finished, on arriving at `page`."""
    if current_page() != page:
        _dismiss()
    st.session_state["page"] = page
    jobs = _started()
    for key, started in list(jobs.items()):
        if started.job.finished.is_set():
            succeeded = _hand_over(started)
            # Only now, because a click can cut this run short, and the next must then find the job again.
            if jobs.get(key) is started:
                del jobs[key]
            if succeeded and started.job.value is not None and started.then and started.origin == page:
                go_to(started.then)


def status_bar() -> None:
    """Progress and failures, pinned to the foot of the window so that they are seen wherever one scrolls."""
    if st.session_state.get("job-error-line") is not workspace().instance:
        _dismiss()  # the line has changed, and the cause may have gone
    if error := st.session_state.get("job-error"):
        with st.bottom, st.container(horizontal=True, vertical_alignment="center", key="job-failure"):
            with st.container():
                show_error(error)
            st.button("Dismiss", on_click=_dismiss)
    if slow := warmup.why_uncompiled():
        st.bottom.caption(f":material/warning: {plain(slow)}")
    if _started():
        with st.bottom:
            _follow()


@st.fragment
def _follow() -> None:
    if not _started() or any(started.job.finished.is_set() for started in _started().values()):
        st.rerun()
    _presence()
    run_again(after_milliseconds=250, key="jobs")
    for key, started in _started().items():
        job = started.job
        with st.container(horizontal=True, vertical_alignment="center", key=f"job-{key}"):
            st.progress(job.fraction, f"**{plain(started.title)}.** {plain(_state_of(started))}")
            st.button("Stop", key=f"stop-{key}", icon=":material/stop:", on_click=job.stop.set)


def _state_of(started: _Started) -> str:
    job = started.job
    if job.stop.is_set():
        return "Stopping, and keeping what was found."
    if place := QUEUE.place(job):
        return f"Waiting for other searches on this server to finish: number {place} in the queue."
    return job.note if job.may_begin else started.while_compiling


def _hand_over(started: _Started) -> bool:
    job = started.job
    if job.timed_out:
        st.toast(
            f"The search was stopped at this server's limit of {QUEUE.most_seconds:g} s.", duration="long"
        )
    if job.began is None or (job.stop.is_set() and isinstance(job.error, NotFoundError)):
        st.toast("Stopped before anything was found.")
    elif job.error is not None:
        _fail(job.error, started.line)
    else:
        started.on_done(job.value)
        return True
    return False


def _started() -> dict[str, _Started]:
    return st.session_state.setdefault("jobs", {})


def _fail(error: Exception, line: Instance) -> None:
    st.session_state.update({"job-error": error, "job-error-line": line})


def _dismiss() -> None:
    st.session_state.pop("job-error", None)
    st.session_state.pop("job-error-line", None)


@st.cache_resource(scope="session", on_release=threading.Event.clear, show_spinner=False)
def _presence() -> threading.Event:
    """Set while the visitor's tab is connected. Polling would not tell: browsers slow down hidden tabs.

    Streamlit releases it when the connection breaks, and the first run after a reconnection sets it again.
    """
    present: threading.Event = st.session_state.setdefault("presence", threading.Event())
    present.set()
    return present

"""Starting a search for the visitor's line."""

from collections.abc import Callable
from typing import Any, Literal

import streamlit as st

from mmulb.errors import InputError, MmulbError
from mmulb.model.instance import Instance
from mmulb.model.plurals import count
from mmulb.model.result import Progress, Result
from mmulb.plots.style import algorithm_title
from mmulb.solve import require_tasks_fit, solve
from mmulb.ui.common import background
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import amount, plain, show_error, show_list
from mmulb.ui.common.state import Workspace, workspace


def default_seconds(instance: Instance) -> float:
    return 2.0 if len(instance.tasks) <= 300 else 5.0


def obstacle(work: Workspace) -> MmulbError | None:
    """Why the line cannot be balanced as it is, if that is plain without a search."""
    if work.problems:
        return InputError(*work.problems)
    if work.instance.cycle_time is None:
        return InputError("The line has no cycle time. Type one, or derive it from demand.")
    try:
        require_tasks_fit(work.instance)
    except MmulbError as error:
        return error
    return None


def show_obstacle() -> None:
    work = workspace()
    error = obstacle(work)
    if isinstance(error, InputError):
        show_list("Fix this on the Instance page first.", str(error).splitlines())
    elif error:
        show_error(error)


def invitation() -> None:
    """What a page shows while there is no balance: the one click to get one."""
    show_obstacle()
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(
            "Find the fewest stations, and the trade-off between even workloads and related work.",
            width="stretch",
        )
        balance_button()


def balance_button(
    label: str = "Balance this line", *, key: str = "balance", primary: bool = True, **options: Any
) -> None:
    """The one click from a line to its stations. `options` are those of `solve`."""
    if search_button(label, key=key, primary=primary):
        _start_solve(**options)


def search_button(label: str, *, key: str, primary: bool = True) -> bool:
    """Whether it was pressed, with a line that is ready for a search.

    A click often comes straight from typing a number, such as the missing cycle time. A callback would still
    see the old value, and a button disabled for that number would lose the click.
    """
    kind: Literal["primary", "secondary"] = "primary" if primary else "secondary"
    if not st.button(
        label, key=key, type=kind, icon=":material/play_arrow:", disabled=bool(workspace().problems)
    ):
        return False
    if error := obstacle(workspace()):
        st.toast(plain(str(error).splitlines()[0]), icon=":material/error:", duration="long")
    return error is None


def _start_solve(*, then: str | None = "explore", **options: Any) -> None:
    instance = workspace().instance
    options = {"time_limit": default_seconds(instance), **options}

    def search(job: Job) -> Result:
        job.report(0, "Looking for a first balance.")
        return solve(instance, stop=job.stop, on_progress=reporter(job, instance), **options)

    def keep(result: Result) -> None:
        workspace().keep(result, describe(result))

    background.start("solve", "Balancing", search, on_done=keep, then=then)


def reporter(job: Job, line: Instance) -> Callable[[Progress], None]:
    """An `on_progress` that shows the best so far in the status bar."""

    def report(progress: Progress) -> None:
        if not progress.points:
            return job.report(progress.fraction, "Looking for a first balance.")
        best = min(progress.points, key=lambda point: (point.stations, point.smoothness))
        found = f"{count(best.stations, 'station')}, smoothness {amount(best.smoothness, line.time_unit)}"
        return job.report(
            progress.fraction, f"Best so far: {found}; {count(len(progress.points), 'balance')}."
        )

    return report


def describe(result: Result) -> str:
    """A run in a few words, to tell it from the others."""
    line = result.instance
    parts = [line.name or "Unnamed line", f"cycle {amount(line.cycle_time or 0, line.time_unit)}"]
    parts += ["straight"] * (line.layout == "straight")
    parts += [algorithm_title(result.algorithm)] * (result.algorithm != "beam")
    return ", ".join([*parts, count(result.fewest_stations, "station")])

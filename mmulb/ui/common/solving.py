"""Starting a search for the visitor's line."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import streamlit as st

from mmulb.cold_start.uncompiled import solve_uncompiled
from mmulb.errors import InputError, MmulbError, NotFoundError, TaskTooLongError
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure_up
from mmulb.model.plurals import count
from mmulb.model.result import Progress, Result
from mmulb.plots.style import algorithm_title
from mmulb.solve import require_tasks_fit, solve
from mmulb.ui.common import background, warmup
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import amount, plain, show_error, show_list
from mmulb.ui.common.recommendation import RatedFront, rate, recommend
from mmulb.ui.common.state import KeptRun, Workspace, workspace
from mmulb.ui.common.unfinished_line import read_number

_LOOKING = "Looking for a first balance."
_BETTER_FOLLOWS = "This is a first answer. A better one follows once the solver is ready, in about a minute."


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
        show_list("Fix this on the Line page first.", str(error).splitlines())
    elif error:
        show_impossible(error)


def show_impossible(error: MmulbError) -> None:
    """Why a task or a machine does not fit the cycle time, with the way out in one click."""
    work = workspace()
    line = work.instance
    show_error(error)
    if isinstance(error, TaskTooLongError):
        st.button(
            "Let operators share long tasks",
            icon=":material/group:",
            help="Two or more operators then work at that station. Whoever is free takes the next piece.",
            on_click=lambda: work.edit(rules=replace(work.draft.rules, share_long_tasks=True)),
        )
    elif line.slow_machines:
        allowed = figure_up(float(max(line.machine_cycles.values())))
        st.button(
            f"Use the cycle time that the machine allows: {plain(f'{allowed} {line.time_unit}')}",
            icon=":material/timer:",
            on_click=work.set_timing,
            args=(line.timing.with_cycle_time(read_number(allowed.replace(",", ""))),),
        )


def invitation() -> None:
    """What a page shows while there is no balance: the one click to get one."""
    show_obstacle()
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(
            "Find the fewest operators, and the trade-off between even workloads and related work.",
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
    line = workspace().instance
    options = {"time_limit": default_seconds(line), **options}
    if warmup.READY.is_set() or options.get("algorithm", "beam") != "beam":
        _search(line, options, then=then)
    else:
        _answer_before_compiling(line, options, then)


def _answer_before_compiling(line: Instance, options: dict[str, Any], then: str | None) -> None:
    """On a new server, show what the uncompiled source finds while the real search has to wait."""
    origin = background.current_page()

    def search(job: Job) -> Result | None:
        job.report(0, _LOOKING)
        result = solve_uncompiled(line, stop=job.stop, **options) if warmup.is_compiling() else None
        if result is None and job.stop.is_set():
            raise NotFoundError("The search was stopped.")
        return result

    def go_on(result: Result | None) -> None:
        if result is None:
            return _search(line, options, then=then, origin=origin)
        first = workspace().keep(result, describe(result))
        # A budget of iterations promises the same result every time, which a head start would change.
        initial = [*options.get("initial", ()), *(() if options.get("iterations") else result.balances)]
        return _search(line, options | {"initial": initial}, first, while_compiling=_BETTER_FOLLOWS)

    background.start("solve", "Balancing", search, on_done=go_on, then=then, needs_solver=False)


def _search(line: Instance, options: dict[str, Any], first: KeptRun | None = None, **how: Any) -> None:
    def search(job: Job) -> tuple[Result, RatedFront | None]:
        job.report(0, _LOOKING)
        result = solve(line, stop=job.stop, on_progress=reporter(job, line), **options)
        return result, rate(result, job)

    def keep(found: tuple[Result, RatedFront | None]) -> None:
        result, front = found
        if first is None:
            workspace().keep(result, describe(result))
        else:
            workspace().improve(first, result, describe(result))
        recommend(front)

    background.start("solve", "Balancing", search, on_done=keep, **how)


def reporter(job: Job, line: Instance) -> Callable[[Progress], None]:
    """An `on_progress` that shows the best so far in the status bar."""
    helpers = sum(line.ticks.helpers)

    def report(progress: Progress) -> None:
        if not progress.points:
            return job.report(progress.fraction, _LOOKING)
        best = min(progress.points, key=lambda point: (point.stations, point.smoothness))
        operators = count(best.stations + helpers, "operator")
        found = f"{operators}, unevenness {amount(best.smoothness, line.time_unit)}"
        return job.report(
            progress.fraction, f"Best so far: {found}; {count(len(progress.points), 'balance')}."
        )

    return report


def describe(result: Result) -> str:
    """A run in a few words, to tell it from the others."""
    line = result.instance
    parts = [line.name or "Unnamed line", f"cycle {amount(line.cycle_time or 0, line.time_unit)}"]
    if line.layout == "straight":
        parts.append("straight")
    if result.algorithm != "beam":
        parts.append(algorithm_title(result.algorithm))
    return ", ".join([*parts, count(result.fewest_operators, "operator")])

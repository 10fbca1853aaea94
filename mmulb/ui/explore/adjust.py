"""The explorer's tabs that change a balance: by hand, or by a search that leaves much of it in place."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.naming import name_stations
from mmulb.model.result import Result
from mmulb.studies.edits import solve_unlocked
from mmulb.studies.wording import lock_warnings
from mmulb.ui.common import background
from mmulb.ui.common.balance_views import line_view, violations
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import show_list
from mmulb.ui.common.moves import marked_line_view, moved_line_view
from mmulb.ui.common.picker import TODAY
from mmulb.ui.common.solving import default_seconds, describe, reporter
from mmulb.ui.common.state import workspace
from mmulb.ui.explore.hand_edits import edit_view
from mmulb.ui.what_if.options import Options, options_view, start_rebalancing
from mmulb.ui.what_if.study_parts import scenario_button


def adjust_tabs(balance: Balance) -> dict[str, Callable[[], None]]:
    return {"Move tasks": partial(edit_view, balance), "Rebalance": partial(_rebalance_view, balance)}


def _rebalance_view(balance: Balance) -> None:
    options = _options_about(balance)
    controls, picture = st.container(key="beside-front").columns([40, 60], gap="medium")
    with controls:
        start, locked = _form(balance, options)
        if options:
            options_view(options, workspace().select)
            with st.container(horizontal=True):
                scenario_button(balance, key="rebalanced")
                st.button("Undo", icon=":material/undo:", on_click=workspace().select, args=(options.start,))
    with picture:
        with st.container(gap=None):
            violations(balance if options else start)
        if options:
            moved_line_view(options.start, balance)
        elif locked:
            marked_line_view(start, [t for k in locked for t in start.stations[k - 1].tasks], "Locked")
        else:
            line_view(start)


def _options_about(balance: Balance) -> Options | None:
    """The last options found, while the explorer shows one of them."""
    options: Options | None = st.session_state.get("rebalanced")
    for place, option in enumerate(options.found if options else ()):
        if options and option.balance is balance:
            options.picked = place
            return options
    return None


def _form(balance: Balance, options: Options | None) -> tuple[Balance, list[int]]:
    """While options are on show, another search starts where theirs did."""
    start, today = options.start if options else balance, workspace().today(balance.instance)
    if today is not None and start is not today:
        own = "The same balance as before" if options else "The selected balance"
        name = st.segmented_control("Start from", [own, TODAY], default=own, required=True)
        start = today if name == TODAY else start
    locked = st.multiselect(
        "Lock stations",
        range(1, len(start.stations) + 1),
        format_func="Station {}".format,
        placeholder="None: any task may move",
        help="A locked station keeps its number and exactly its tasks.",
        key=f"locked-{workspace().edition}",
        persist_state="session",
    )
    if warnings := lock_warnings(start, locked):
        show_list("Check the locks.", warnings, warning=True)
    with st.container(horizontal=True):
        if st.button("Rebalance with few moves", type="primary", icon=":material/play_arrow:"):
            start_rebalancing("rebalance", start, _show, locked=locked)
        reason = "Find the best balances round the locked stations, however many tasks move."
        if st.button("Re-solve the rest", help=reason, disabled=not locked):
            _start_solving(start, locked)
    return start, locked


def _show(options: Options) -> None:
    work = workspace()
    if work.selected is None or work.selected.instance == options.start.instance:
        st.session_state["rebalanced"] = options
        work.select(options.balance)


def _start_solving(start: Balance, locked: list[int]) -> None:
    work = workspace()
    made_for = work.run.made_for if work.run else work.instance

    def search(job: Job) -> Result:
        seconds, report = default_seconds(start.instance), reporter(job, start.instance)
        return solve_unlocked(start, locked, time_limit=seconds, on_progress=report, stop=job.stop)

    def keep(result: Result) -> None:
        workspace().keep(result, f"{describe(result)}, {name_stations(locked)} locked", made_for=made_for)

    background.start("solve", "Re-solving", search, on_done=keep)

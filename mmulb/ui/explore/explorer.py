"""The explorer: a run's front on the left, and the selected balance on the right."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.saving.summary import proofs
from mmulb.ui.common import balance_views as views
from mmulb.ui.common.downloads import balance_downloads
from mmulb.ui.common.messages import line_summary, plain, show_list
from mmulb.ui.common.picker import TODAY, named_balances, picker
from mmulb.ui.common.solving import balance_button, invitation
from mmulb.ui.common.state import KeptRun, place_in, workspace
from mmulb.ui.common.widgets import followed, heading, lazy_tabs, open_tab
from mmulb.ui.explore.adjust import adjust_tabs
from mmulb.ui.instance.line_setup import precedence_view

_LONGER_SECONDS = 20
_MEANINGS = """
- **Stations** are operators. Fewer is cheaper; each further curve shows what one more operator buys.
- **Smoothness** is how far the stations' loads fall short of the busiest one. At 0 all work equally hard.
- **Task groups** are sets of linked tasks within a station. With fewer groups, each operator does work that
  belongs together. **Relatedness** is the same on the paper's scale: stations − stations / groups.
- **Recommended** is the best compromise between the two, with the fewest stations found.
"""


def explorer() -> None:
    work = workspace()
    balance = work.selected or (None if work.problems else work.today(work.instance))
    if balance is None:
        with heading(work.instance.name or "Unnamed line", line_summary(work.instance)):
            _run_choice()
        invitation()
        precedence_view()
        return
    with heading(balance.instance.name or "Unnamed line", _caption(balance)):
        _run_choice()
        balance_downloads(balance, work.run.result if work.run else None)
    with st.container(key="standing", gap="xsmall"):
        _standing(work.run, balance)
        views.figures_row(balance)
    beside_front = {
        "The line": views.line_view,
        "Yamazumi": views.yamazumi_view,
        "Loads by model": views.loads_view,
        "Precedence": views.graph_view,
        "Assignment": views.assignment_view,
    }
    tabs = {label: partial(_beside_front, view, balance) for label, view in beside_front.items()}
    if st.session_state.setdefault("explored-edition", work.edition) != work.edition:
        st.session_state["explored-edition"] = work.edition
        open_tab("explorer-tab", "The line")  # another line starts with its picture
    lazy_tabs({**tabs, **adjust_tabs(balance), "Compare two": partial(_compare, balance)}, key="explorer-tab")


def _caption(balance: Balance) -> str:
    work = workspace()
    named = named_balances(work.run.result) if work.run else {TODAY: work.today(balance.instance)}
    name = next((name for name, other in named.items() if other is balance), "Selected")
    return f"{name}: {views.summary(balance)}"


def _run_choice() -> None:
    work = workspace()
    runs = {run.number: run for run in reversed(work.runs)}
    shown = work.run.number if work.run else None
    if len(runs) > (work.run is not None):
        st.selectbox(
            "Run",
            list(runs),
            index=None,
            format_func=lambda number: runs[number].title,
            placeholder="Open an earlier run",
            label_visibility="collapsed",
            width=300,
            **followed("run", shown, lambda number: work.open(runs[number]) if number in runs else None),
        )


def _standing(run: KeptRun | None, balance: Balance) -> None:
    """Whether the run is for the present line, and what it proves."""
    if run is None:
        return
    if workspace().is_outdated(run):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning("This run was made for an earlier version of the line.", icon=":material/history:")
            balance_button("Balance the line as it is now")
    st.markdown(_proofs(run.result, balance))
    if run.notes:
        show_list("About this file.", run.notes, warning=True)


def _proofs(result: Result, balance: Balance) -> str:
    """A run's proofs speak for its own balances only, not for today's line or an edited one."""
    if place_in(result, balance) is None:
        fewest = count(result.fewest_stations, "station") + ", proven the fewest" * result.stations_proven
        return (
            f":gray[:material/edit:] **No proof covers this balance.** The run's shortest line has {fewest}."
        )
    icon = ":green[:material/verified:]" if result.stations_proven else ":orange[:material/pending:]"
    first, *rest = proofs(result)
    more = " ".join(rest) if result.algorithm != "given" else ""  # nothing was searched
    return f"{icon} **{plain(first)}** {plain(more)}"


def _beside_front(view: Callable[[Balance], None], balance: Balance) -> None:
    work = workspace()
    front, picture = st.container(key="beside-front").columns([36, 64], gap="medium")
    with picture:  # first, so that the stations are not kept waiting for the front
        with st.container(gap=None):
            views.violations(balance)
        view(balance)
    with front:
        if work.run is None or work.run.result.algorithm == "given":
            st.markdown("Search for better balances, to see this one beside them.")
            balance_button(key="balance-given", initial=[balance] * (balance.instance == work.instance))
        else:
            picker(work.run.result, balance)
        with st.container(horizontal=True):
            st.popover("What the figures mean", icon=":material/help:").markdown(_MEANINGS)
            if work.run is not None and work.run.result.algorithm != "given":
                _search_longer(work.run)


def _search_longer(run: KeptRun) -> None:
    result, work = run.result, workspace()
    if not result.front_proven and result.instance == work.instance:
        label = f"Search {_LONGER_SECONDS} s more"
        options = {"time_limit": _LONGER_SECONDS, "seed": run.number + 1, "initial": result.balances}
        balance_button(label, key="longer", primary=False, **options)


def _compare(balance: Balance) -> None:
    others = _comparable(balance)
    if not others:
        views.violations(balance)
        if (run := workspace().run) is None or run.result.algorithm == "given":
            invitation()
        else:
            st.info("This is the only balance so far. Run the line with other settings to get a second.")
        return
    name = st.selectbox("Compare the selected balance with", list(others), width=560)
    views.side_by_side([(name, others[name]), ("Selected", balance)])


def _comparable(balance: Balance) -> dict[str, Balance]:
    """Today's line first, then the open run's balances, then those that other runs recommend."""
    work = workspace()
    found = {TODAY: work.today(balance.instance)}
    if work.run is not None:
        found |= named_balances(work.run.result)
        found |= {views.summary(other): other for other in work.run.result.balances}
    found |= {run.title: run.result.recommended for run in work.runs if run is not work.run}
    tasks = balance.station_of.keys()
    return {
        name: other
        for name, other in found.items()
        if other is not None and other is not balance and other.instance.index.keys() == tasks
    }

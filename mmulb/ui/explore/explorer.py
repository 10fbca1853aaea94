"""The explorer: what the selected balance needs and makes, and the tabs that show and change it."""

from functools import partial

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.ui.common import balance_views as views
from mmulb.ui.common.balance_figures import Shown, all_figures, figures_row, metric
from mmulb.ui.common.downloads import balance_downloads
from mmulb.ui.common.messages import amount, line_summary
from mmulb.ui.common.moves import moves_view
from mmulb.ui.common.picker import name_among, picker, shortcuts
from mmulb.ui.common.pictures import precedence_view
from mmulb.ui.common.recommendation import open_run
from mmulb.ui.common.solving import balance_button, invitation
from mmulb.ui.common.state import KeptRun, workspace
from mmulb.ui.common.widgets import followed, heading, lazy_tabs, open_tab
from mmulb.ui.explore import history, output
from mmulb.ui.explore.adjust import improve_view
from mmulb.ui.explore.board.component import board, take_changes
from mmulb.ui.explore.choices import compare_view, named_choices, own_balances
from mmulb.ui.explore.equipment import equipment_list
from mmulb.ui.explore.operator_list import operator_list
from mmulb.ui.explore.own_line import own_line_actions, own_line_notices
from mmulb.ui.explore.standing import front_standing, notices, proof_line
from mmulb.ui.what_if.study_parts import scenario_button

_LONGER_SECONDS = 20
_REAL_OUTPUT = (
    "The share of the demand that the line makes, with the sequence and spare pieces under *Output*."
)


def explorer() -> None:
    take_changes()
    work = workspace()
    balance = work.selected or (None if work.problems else work.today(work.instance))
    if balance is None:
        with heading(work.instance.name or "Unnamed line", line_summary(work.instance)):
            _run_choice()
        invitation()
        precedence_view()
        return
    output.adopt_plan(balance)
    with heading(balance.instance.name or "Unnamed line", _caption(balance)):
        _run_choice()
        own_line_actions(balance)
        balance_downloads(balance, work.run.result if work.run else None)
    # Always the same containers above the tabs, or the board would be built anew in the middle of a move.
    with st.container(key="standing", gap="xsmall"):
        with st.container(gap="xsmall"):
            notices(work.run)
            own_line_notices(balance)
        with st.container(horizontal=True, gap="medium", key="lead"):
            figure = figures_row(balance)
            with st.container(gap=None, key="sentences"):
                sentence = st.container()
                proof_line(work.run, balance)
    tabs = {
        "The line": partial(_beside_front, balance),
        **({"Output": partial(output.output_view, balance)} if output.needs_plan(balance) else {}),
        "Board": partial(_board, balance),
        "Improve": partial(improve_view, balance),
    }
    is_new = st.session_state.setdefault("explored-edition", work.edition) != work.edition
    if is_new or st.session_state.get("explorer-tab", "The line") not in tabs:
        st.session_state["explored-edition"] = work.edition
        open_tab("explorer-tab", "The line")  # another line starts with its picture
    lazy_tabs(tabs, key="explorer-tab")
    # Last, so that the stations do not wait for the simulation.
    with sentence:
        output.verdict(balance)
    if output.needs_plan(balance):
        with figure:
            metric(Shown("Real output", output.real_output(balance) or "–", _REAL_OUTPUT))


def _caption(balance: Balance) -> str:
    line = balance.instance
    name = name_among(named_choices(balance), balance) or "Selected balance"
    return f"{name} · cycle time {amount(line.cycle, line.time_unit)}"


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
            placeholder="Open an earlier search",
            label_visibility="collapsed",
            width=300,
            **followed("run", shown, lambda number: open_run(runs[number]) if number in runs else None),
        )


def _line(balance: Balance) -> None:
    planned = workspace().with_plan(balance)
    operator_list(planned)
    equipment_list(balance)
    views.line_view(planned)


def _board(balance: Balance) -> None:
    with st.container(horizontal=True, horizontal_alignment="distribute", key="board-choices"):
        shortcuts(named_choices(balance), balance)
        scenario_button(workspace().with_plan(balance), key="edited")
    board(balance)
    equipment_list(balance)
    views.violations(balance)
    start = history.start_of(workspace(), balance)
    if start is not balance:
        moves_view(start, balance)


def _chosen_view(balance: Balance) -> None:
    shown = {
        "Stations": _line,
        "Loads by model" if len(balance.instance.models) > 1 else "Loads": views.loads_view,
        "Precedence": views.graph_view,
        "Table of tasks": views.assignment_view,
        "Compared with another balance": compare_view,
    }
    name = st.selectbox(
        "Show", list(shown), key="line-view", persist_state="session", label_visibility="collapsed", width=270
    )
    shown[name](balance)


def _beside_front(balance: Balance) -> None:
    work = workspace()
    run = work.run if work.run and work.run.result.algorithm != "given" else None
    front, picture = st.container(key="beside-front").columns([36, 64], gap="medium")
    with picture, st.container(key="picture"):  # first, so that it is not kept waiting for the front
        with st.container(gap=None):
            views.violations(balance)
        _chosen_view(balance)
    with front:
        if len(named := named_choices(balance)) > 1:
            shortcuts(named, balance)
        if run is None:
            st.markdown("Search for better balances, to see this one beside them.")
            balance_button(
                key="balance-given", initial=[balance] if balance.instance == work.instance else []
            )
        else:
            picker(run.result, balance, own_balances(balance))
            front_standing(run.result)
        with st.container(horizontal=True):
            with st.popover("All figures", icon=":material/help:"):
                all_figures(balance)
            if run is not None:
                _search_longer(run)


def _search_longer(run: KeptRun) -> None:
    result, work = run.result, workspace()
    if not result.front_proven and result.instance == work.instance:
        label = f"Search {_LONGER_SECONDS} s more"
        options = {"time_limit": _LONGER_SECONDS, "seed": run.number + 1, "initial": result.balances}
        balance_button(label, key="longer", primary=False, **options)

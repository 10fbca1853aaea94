"""The tab *Output*: the plan first, then the running line, then where its time goes."""

from html import escape
from pathlib import Path
from typing import Any

import streamlit as st

from mmulb.flow import verdict as words
from mmulb.flow.simulation import Flow
from mmulb.model.balance import Balance
from mmulb.model.numbers import figure
from mmulb.model.plurals import count
from mmulb.plots.flow import plot_cycle_loads, plot_output, plot_time_spent
from mmulb.ui.common import balance_views
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.launch_strip import launch_strip
from mmulb.ui.common.messages import amount, plain
from mmulb.ui.explore.output import kept_plans
from mmulb.ui.explore.output.controls import controls
from mmulb.ui.explore.output.kept_plans import BalancePlans
from mmulb.ui.explore.output.player import player
from mmulb.ui.explore.output.ways_out import ways_out

_MOST_RACKS_LISTED = 12


def output_view(balance: Balance) -> None:
    if not kept_plans.can_run(balance):
        balance_views.violations(balance)
        st.caption("The line can run once its tasks are in a possible order.")
        return
    known = kept_plans.plans_for(balance)
    kept_plans.search_once(known)
    flow = known.shown
    st.html(Path(__file__).with_name("tab.css"))
    left, right = st.container(key="plan").columns([58, 42], gap="medium")
    with left:
        launch_strip(flow.balance.instance, flow.sequence)
        _spare_pieces(flow)
        _shared_stations(flow)
        st.caption(plain(words.assumptions(flow)))
    with right:
        _output_chart(known)
    with st.container(key="ways-out", gap="small"):
        ways_out(known)
    controls(known)
    player(flow)
    _losses(flow)


def _spare_pieces(flow: Flow) -> None:
    if not flow.spare_pieces:
        st.markdown("**No spare pieces**")
        return
    racks = [
        (gap, pieces) for gap, pieces in zip(words.gap_names(flow.balance), flow.spare, strict=True) if pieces
    ]
    st.markdown(
        f"**Start with {count(flow.spare_pieces, 'spare piece')},** in racks with room for twice as many"
    )
    items = [f"<li><b>{pieces}</b> {escape(gap)}</li>" for gap, pieces in racks[:_MOST_RACKS_LISTED]]
    if more := len(racks) - len(items):
        items.append(f"<li>and {count(more, 'more rack')}, under <i>Change the plan</i></li>")
    st.html(f'<ul class="racks">{"".join(items)}</ul>')


def _shared_stations(flow: Flow) -> None:
    if shared := [number for number, many in enumerate(flow.balance.operators, 1) if many > 1]:
        st.caption(
            f"{plain(flow.balance.name_of(*shared))}: those who share the work must not take fixed turns. "
            "Their printed sheets say how to work, and whether that takes more spare pieces."
        )


def _output_chart(known: BalancePlans) -> None:
    plans = known.plans
    if plans is None:
        if kept_plans.is_searching(known):
            st.caption("Looking for the best sequence and places for spare pieces…")
        elif st.button("Find the best plan", icon=":material/play_arrow:"):
            kept_plans.search(known)
            st.rerun()
        return

    def pick(customdata: Any) -> None:
        if (index := int(customdata[0])) < len(plans):
            kept_plans.choose(known, plans[index].launch)

    hint = " Click a point to use its plan." if len(plans) > 1 else ""
    st.markdown(f"**What spare pieces gain.**{hint}")
    chart(plot_output(plans, shown=known.shown, dark=is_dark()), key="output-chart", on_click=pick)


def _losses(flow: Flow) -> None:
    mixed = len(set(flow.sequence)) > 1
    columns = st.container(key="losses").columns(2 if mixed else 1, gap="medium")
    with columns[0]:
        st.markdown(f"**Where the time goes.** A piece comes every {plain(_cycle(flow))}.")
        chart(plot_time_spent(flow, dark=is_dark()), key="time-spent")
        st.caption("Starved: the next piece has not come. Blocked: the finished piece cannot move on.")
    if mixed:
        with columns[1]:
            st.markdown("**Loads cycle by cycle.** Red is over the cycle time.")
            chart(plot_cycle_loads(flow, dark=is_dark()), key="cycle-loads")
            st.caption(
                f"For researchers: the absolute deviation of these workloads (ADW) is {figure(flow.adw)}."
            )


def _cycle(flow: Flow) -> str:
    return amount(flow.real_cycle_time, flow.balance.instance.time_unit)

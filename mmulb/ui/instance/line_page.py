"""The Line page: where a line comes from, how fast it must run, and the tabs that edit it."""

import streamlit as st

from mmulb.ui.common.downloads import line_downloads
from mmulb.ui.common.pictures import precedence_view
from mmulb.ui.common.solving import balance_button
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import heading, lazy_tabs
from mmulb.ui.instance import line_setup, tables
from mmulb.ui.instance.benches import bench_editor
from mmulb.ui.instance.corrections import how_understood
from mmulb.ui.instance.next_version import update_offer
from mmulb.ui.instance.rules import rule_editor
from mmulb.ui.instance.sources import source_picker
from mmulb.ui.instance.takt_controls import takt_controls, takt_remark
from mmulb.ui.storage.browser import recent_lines

_WELCOME = (
    "**mmulb shares the work of a U-shaped assembly line among the fewest operators, and shows what the line "
    "really makes.**  \nUpload your task list, or press “Balance this line” to try this made-up sample."
)


def line_page() -> None:
    work = workspace()
    with st.container(key="welcome"):
        if not work.edition:
            st.markdown(_WELCOME)
    with heading(work.instance.name or "Unnamed line", work.origin):
        recent_lines()
        line_downloads(work.instance)
        balance_button()
    source, pace = st.container(key="setup").columns(2, border=True)
    with source:
        source_picker()
    with pace:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            takt_controls()
        with st.container(gap="xsmall"):
            line_setup.totals()
            takt_remark()
    with st.container(key="messages"):
        update_offer()
        line_setup.line_problems()
        how_understood()
    views = {"Precedence": precedence_view, "Tasks": _tasks, "Demand": tables.model_table, "Rules": _rules}
    lazy_tabs(views, key="instance-tab")


def _tasks() -> None:
    tables.task_table()
    line_setup.naming()


def _rules() -> None:
    line_setup.layout_choice()
    bench_editor()
    rule_editor()

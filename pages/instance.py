"""Load or edit a line."""

import streamlit as st

from mmulb.ui.common.downloads import line_downloads
from mmulb.ui.common.pictures import precedence_view
from mmulb.ui.common.shell import require_shell
from mmulb.ui.common.solving import balance_button
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import heading, lazy_tabs
from mmulb.ui.instance import line_setup, tables
from mmulb.ui.instance.corrections import how_understood
from mmulb.ui.instance.rules import rule_editor
from mmulb.ui.instance.sources import source_picker
from mmulb.ui.storage.browser import recent_lines

require_shell()
work = workspace()

with heading(work.instance.name or "Unnamed line", work.origin):
    recent_lines()
    line_downloads(work.instance)
    balance_button()

source, settings = st.container(key="setup").columns(2, border=True)
with source:
    source_picker()
with settings:
    line_setup.line_settings()
    line_setup.totals()

with st.container(key="messages"):
    line_setup.line_problems()
    how_understood()

views = {
    "Precedence": precedence_view,
    "Tasks": tables.task_table,
    "Models and demand": tables.model_table,
    "Rules": rule_editor,
    "Name and unit": line_setup.naming,
}
lazy_tabs(views, key="instance-tab")

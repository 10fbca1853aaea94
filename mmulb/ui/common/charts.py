"""Showing the figures of `mmulb.plots` in the visitor's theme, and getting clicks on them back."""

from collections.abc import Callable
from functools import cache
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from mmulb.plots import CONFIG
from mmulb.ui.common.scripts import script
from mmulb.ui.common.widgets import latest

# It receives the customdata of the point that was clicked.
OnClick = Callable[[Any], object]


def is_dark() -> bool:
    return st.context.theme.type == "dark"


def chart(figure: go.Figure, *, key: str, on_click: OnClick | None = None) -> None:
    """A 2-D figure. Give it `dark=is_dark()` when drawing it."""

    def clicked() -> None:
        points = st.session_state[key]["selection"]["points"]
        if on_click and points and (data := points[0].get("customdata")) is not None:
            # Streamlit hands over a list as a mapping from "0", "1", ... in some cases.
            on_click(list(data.values()) if isinstance(data, dict) else data)

    picking: dict[str, Any] = (
        {"on_select": latest(key, clicked), "selection_mode": "points"} if on_click else {}
    )
    st.plotly_chart(figure, key=key, theme=None, config=CONFIG, **picking)


def chart_3d(figure: go.Figure, *, key: str, on_click: OnClick) -> None:
    """A 3-D figure that keeps its camera between reruns."""

    def clicked() -> None:
        if data := st.session_state[key].get("clicked"):
            on_click(data)

    # The library is a component of its own: its message never changes, so Streamlit sends it only once.
    st.components.v2.component("plotly_library", js=_library())(key="plotly-library")
    # Not isolated, because Plotly's styles are in the document's head.
    draw = script("chart3d", html="<div class='chart3d'></div>\n", isolate_styles=False)
    data = {"figure": figure.to_json(), "key": key, "height": figure.layout.height, "config": CONFIG}
    draw(key=key, data=data, on_clicked_change=latest(key, clicked))


@cache
def _library() -> str:
    from plotly.offline import get_plotlyjs  # slow to import

    return f"""if (!window.mmulbPlotly) {{
{get_plotlyjs()}
window.mmulbPlotly = window.Plotly;
window.dispatchEvent(new Event("mmulb-plotly"));
}}
export default function () {{}}
"""

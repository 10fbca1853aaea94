"""The pictures of the line and of its precedence. They need no chart library, and so do not wait for one."""

from collections.abc import Collection, Mapping, Sequence

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.plots.drawing import Drawing
from mmulb.plots.floor import draw_floor
from mmulb.plots.precedence import draw_precedence
from mmulb.plots.svg import to_svg
from mmulb.ui.common.charts import OnClick, is_dark
from mmulb.ui.common.scripts import script
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import latest, model_choice

# A taller picture scrolls in a frame, or what follows it on the page would never be found.
_TALLEST = 2_400


def picture(drawing: Drawing, *, key: str, on_click: OnClick | None = None) -> None:
    """`on_click` gets the `choice` of the shape that was clicked."""

    def clicked() -> None:
        if on_click and (choice := st.session_state[key].get("chosen")):
            on_click(choice)

    data = {
        "svg": to_svg(drawing),
        "description": drawing.description,
        "width": drawing.width,
        "isLong": drawing.height > _TALLEST,
    }
    script("picture", isolate_styles=False)(key=key, data=data, on_chosen_change=latest(key, clicked))


def floor_view(
    balance: Balance,
    *,
    key: str = "line",
    marked: Collection[str] = (),
    mark_label: str = "Moved",
    people: Mapping[int, Sequence[str]] | None = None,
) -> None:
    """The balance from above. `marked` tasks stand out, and `people` are named at their stations, from 1."""
    picture(draw_floor(balance, dark=is_dark(), marked=marked, mark_label=mark_label, people=people), key=key)


@st.fragment
def precedence_view() -> None:
    line = workspace().instance
    above = st.container()
    model = model_choice(line, key="precedence-model", mean="All models, merged")
    with above:
        picture(draw_precedence(line, model=model, dark=is_dark()), key="precedence")

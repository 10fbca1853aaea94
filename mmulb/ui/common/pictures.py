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
_TALLEST, _PART_HEIGHT = 2_400, 1_000


def picture(drawing: Drawing, *, key: str, on_click: OnClick | None = None) -> None:
    """`on_click` gets the `choice` of the shape that was clicked."""

    def clicked() -> None:
        if on_click and (choice := st.session_state[key].get("chosen")):
            on_click(choice)

    is_long = drawing.height > _TALLEST
    data = {
        "svg": "".join(map(_part, drawing.pages(_PART_HEIGHT))) if is_long else to_svg(drawing),
        "description": drawing.description,
        "width": drawing.width,
        "isLong": is_long,
    }
    script("picture", isolate_styles=False)(key=key, data=data, on_chosen_change=latest(key, clicked))


def _part(page: Drawing) -> str:
    """The browser lays out a part only when it comes into view, and must know its size before."""
    return f'<div style="aspect-ratio: {page.width:.0f} / {page.height:.0f}">{to_svg(page)}</div>'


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

"""Small parts that several pages use."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mmulb.model.instance import Instance
from mmulb.ui.common.messages import plain


def heading(title: str, caption: str) -> DeltaGenerator:
    """A page's title and a remark beside it, both plain text. Returns the place for its buttons."""
    row = st.container(horizontal=True, vertical_alignment="center", key="heading")
    with row.container(horizontal=True, vertical_alignment="center", key="heading-text"):
        st.title(plain(title), anchor=False, width="content")
        st.caption(plain(caption), width="content")
    return row


def lazy_tabs(views: Mapping[str, Callable[[], object]], *, key: str) -> None:
    """Tabs of which only the open one is drawn. It is open again on return to the page."""
    remembered = f"{key}-open"
    if key not in st.session_state and st.session_state.get(remembered) in views:
        st.session_state[key] = st.session_state[remembered]
    for (label, draw), tab in zip(
        views.items(), st.tabs(list(views), key=key, on_change="rerun"), strict=True
    ):
        if tab.open:
            st.session_state[remembered] = label
            with tab:
                draw()


def open_tab(key: str, label: str) -> None:
    """Choose the tab that `lazy_tabs` shows next, on this page or another."""
    st.session_state[key] = st.session_state[f"{key}-open"] = label


def model_choice(instance: Instance, *, key: str, mean: str) -> str | None:
    """One of the line's models, or None for the mix, which is called `mean`."""
    if len(instance.models) == 1:
        return None
    names = [model.name for model in instance.models]
    return st.selectbox(
        "Model",
        names,
        index=None,
        placeholder=mean,
        key=f"{key}-{hash(tuple(names))}",
        persist_state="session",
        label_visibility="collapsed",
        width=280,
    )


def followed(key: str, value: Any, on_change: Callable[[Any], object]) -> dict[str, Any]:
    """The options of a widget that always shows `value`, and reports a change to `on_change`.

    Every message from the browser holds all its widgets' values. One that was under way while `value` changed
    would look like the visitor changing it back, and give a new line the old one's cycle time.
    """
    state = st.session_state
    if key in state and state[key] != value:
        state["widget-revision"] = state.get("widget-revision", 0) + 1
        state[f"replaced-{key}"] = (state[key], state["widget-revision"])
    state[key] = value

    def changed() -> None:
        replaced, revision = state.get(f"replaced-{key}", (None, 0))
        if state[key] == replaced and state.get("revision-seen", revision) < revision:
            state[key] = value
        else:
            on_change(state[key])

    return {"key": key, "on_change": latest(key, changed)}


def send_revision() -> None:
    """A hidden widget that ends the page. Its value tells `followed` what the browser had seen."""
    st.session_state["revision-seen"] = st.session_state.get("widget-revision", 0)
    st.number_input("Revision", step=1, key="revision-seen")


def latest(name: str, callback: Callable[[], object]) -> Callable[[], None]:
    """`callback` for a widget, held only until another is given under the same name.

    Streamlit keeps the callback of every widget that a session has ever shown, and each new figure is a new
    widget. Given directly, a callback would keep its run or table in memory for good.
    """
    st.session_state[f"callback-{name}"] = callback
    return partial(_call_latest, name)


def _call_latest(name: str) -> None:
    st.session_state[f"callback-{name}"]()

"""What the team leader decides by hand: pinning a person to a station, and swapping two."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.crew import Crew
from mmulb.ui.common.messages import plain
from mmulb.ui.common.state import workspace


def pins(start: Balance) -> tuple[tuple[str, int], ...]:
    """Each pinned person's name and station. A pin follows its station's label from balance to balance."""
    crew = workspace().crew
    names = crew.names if crew else ()
    return tuple(
        (name, start.labels.index(label) + 1)
        for name, label in workspace().pins.items()
        if name in names and label in start.labels
    )


def by_hand_menu(start: Balance, crew: Crew, swap: Callable[[str, str], None] | None) -> None:
    """swap: changes the shift on show. None if there is none."""
    pinned, here = pins(start), [person.name for person in crew.present]
    title = f"Pin or swap ({len(pinned)} pinned)" if pinned else "Pin or swap"
    with st.popover(title, icon=":material/keep:", key="by-hand"), st.container(width=460):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox("Keep", here, index=None, placeholder="Person", key="pin-person")
            stations = start.flow_order
            station = st.selectbox(
                "at",
                stations,
                index=None,
                format_func=start.name_of,
                placeholder="Station",
                key="pin-station",
            )
            label = start.labels[station - 1] if station else None
            st.button("Pin", disabled=not (name and label), on_click=_pin, args=(start, name, label))
        for place, (name, station) in enumerate(pinned):
            text = f"Unpin {plain(name)} from {plain(start.name_of(station))}"
            unpin = partial(_unpin, name)
            st.button(text, key=f"unpin-{place}", type="tertiary", icon=":material/keep_off:", on_click=unpin)
        if swap is not None:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                one = st.selectbox("Swap", here, index=None, placeholder="Person", key="swap-one")
                other = st.selectbox("with", here, index=None, placeholder="Person", key="swap-other")
                st.button(
                    "Swap", disabled=one == other or not (one and other), on_click=swap, args=(one, other)
                )


def _pin(start: Balance, name: str, label: str) -> None:
    """A station for one takes only the latest pin."""
    work = workspace()
    if start.operators[start.labels.index(label)] == 1:
        work.pins = {other: at for other, at in work.pins.items() if at != label}
    work.pins[name] = label


def _unpin(name: str) -> None:
    workspace().pins.pop(name, None)

"""Which balance a tab of What if asks about: the one in the explorer, or today's line."""

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.ui.common.balance_views import summary
from mmulb.ui.common.keep_benches import keep_benches_switch
from mmulb.ui.common.messages import plain
from mmulb.ui.common.picker import TODAY
from mmulb.ui.common.state import workspace
from mmulb.ui.run.runs import KEPT


def asked_balance(key: str) -> Balance | None:
    """The switch for the benches, and then the choice of the balance to ask about. `key` names the tab."""
    work = workspace()
    today, choices = work.today(work.instance), {}
    if work.selected and not work.is_today(work.selected):
        choices["Selected balance"] = work.selected
    if today:
        choices[TODAY] = today
    if not choices:
        return None
    switch = st.container()
    name = next(iter(choices))
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(choices) > 1:
            name = st.segmented_control(
                "Balance",
                list(choices),
                default=name,
                required=True,
                label_visibility="collapsed",
                key=f"{key}-balance",
                **KEPT,
            )
            st.markdown(plain(summary(choices[name])), width="content")
        else:
            st.markdown(f"**{name}:** {plain(summary(choices[name]))}", width="content")
    with switch:
        keep_benches_switch(key, choices[name])
    return choices[name]

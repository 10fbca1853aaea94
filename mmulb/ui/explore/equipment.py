"""The equipment that a balance needs, and the one click that says the plant has only one of a kind."""

from dataclasses import replace

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.ui.common.balance_figures import equipment_text
from mmulb.ui.common.messages import plain
from mmulb.ui.common.state import workspace

_MOST_BUTTONS = 8  # the Rules tab lists every kind
_HELP = "All its tasks must then be at one station. To take that back, see *Rules* on the Line page."


def equipment_list(balance: Balance) -> None:
    """What the balance needs, with a button for each kind of which it needs more than one."""
    needed = balance.equipment_needed
    if not needed:
        return
    single = workspace().draft.rules.single_equipment
    several = [kind for kind, many in needed.items() if many > 1 and kind not in single]
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.caption(f"**Equipment:** {plain(equipment_text(balance))}", width="content")
        for kind in several[:_MOST_BUTTONS]:
            st.button(
                f"We have only one {plain(kind)}",
                key=f"only-one-{kind}",
                help=_HELP,
                on_click=_make_single,
                args=(kind,),
            )


def _make_single(kind: str) -> None:
    work = workspace()
    rules = work.draft.rules
    work.edit(rules=replace(rules, single_equipment=[*rules.single_equipment, kind]))

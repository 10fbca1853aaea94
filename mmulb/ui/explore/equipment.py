"""The equipment that a balance needs, and the one click that says the plant has only one of a kind."""

from dataclasses import replace

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.ui.common.balance_figures import equipment_text
from mmulb.ui.common.messages import plain
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed

_MOST_OFFERED = 12  # the Rules tab lists every kind
_LABEL = "We have only one"
_HELP = "All tasks that need this equipment must then be at one station. Click again to take that back."


def equipment_list(balance: Balance) -> None:
    """What the balance needs. Each kind of which it needs several can be marked as existing once."""
    needed = balance.equipment_needed
    if not needed:
        return
    row = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    row.caption(f"**Equipment:** {plain(equipment_text(balance))}.", width="content")
    single = list(workspace().draft.rules.single_equipment)
    several = [kind for kind, many in needed.items() if many > 1]
    if offered := sorted({*single, *several[:_MOST_OFFERED]}):
        choice = row.container(horizontal=True, vertical_alignment="center", gap="xsmall", width="content")
        choice.caption(f"Click to say *{_LABEL.lower()}*:", help=_HELP, width="content")
        choice.pills(
            _LABEL,
            offered,
            selection_mode="multi",
            format_func=plain,
            label_visibility="collapsed",
            **followed("single-equipment", single, _set_single),
        )


def _set_single(kinds: list[str]) -> None:
    work = workspace()
    work.edit(rules=replace(work.draft.rules, single_equipment=kinds))

"""The sentence and the figure that lead the explorer."""

import streamlit as st

from mmulb.flow import verdict as words
from mmulb.model.balance import Balance
from mmulb.ui.common.messages import plain
from mmulb.ui.explore.output import desk


def real_output(balance: Balance) -> str | None:
    """The share of the demand that the balance makes with its plan, or else in one-piece flow: `83%`."""
    return words.percent(desk.planning_for(balance).shown) if desk.can_run(balance) else None


def verdict(balance: Balance) -> None:
    """One-piece flow is known at once. What it takes to meet the demand follows from the background."""
    if not desk.can_run(balance):
        return
    planning = desk.planning_for(balance)
    desk.search_once(planning)
    shown = planning.shown
    sentence = plain(words.verdict(planning.usual, shown))
    if shown.meets_demand:
        icon = ":green[:material/check_circle:]"
    elif planning.launch is None and desk.is_searching(planning):
        icon, sentence = ":gray[:material/hourglass_top:]", f"{sentence} :gray[Looking for a better plan…]"
    else:
        icon = ":orange[:material/warning:]"
        if planning.plans and not planning.plans.recommended.meets_demand:
            limited = planning.terms.max_spare is not None
            sentence += f" No plan was found that meets the demand{' within your limit' * limited}."
    with st.container(key="verdict"):
        st.markdown(f"{icon} {sentence}", help=plain(words.assumptions(shown)))

"""The other balances within reach of the selected one, and comparing it with one of them."""

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.ui.common import balance_views as views
from mmulb.ui.common.picker import TODAY, named_balances
from mmulb.ui.common.recommendation import recommended
from mmulb.ui.common.solving import invitation
from mmulb.ui.common.state import workspace
from mmulb.ui.explore.history import edited_balances, was_moved_by_hand


def own_balances(selected: Balance) -> dict[str, Balance]:
    """Today's line, the balance that followed an edit of the line, and what was moved by hand."""
    work = workspace()
    today = work.today(_line_behind(selected))
    own, edited = {TODAY: today} if today else {}, edited_balances(work, selected)
    carried = work.carried
    if carried and carried.instance == selected.instance and not was_moved_by_hand(work, carried):
        own = _with_choice(own, "Same stations", carried, selected)
    return own | edited


def _with_choice(
    own: dict[str, Balance], name: str, balance: Balance, selected: Balance
) -> dict[str, Balance]:
    """Today's line has no second name, even where it came from a file or followed an edit."""
    today = own.get(TODAY)
    if today is None or (balance, balance.names) != (today, today.names):
        return own | {name: balance}
    return own | {TODAY: balance} if balance is selected else own


def _line_behind(selected: Balance) -> Instance:
    """The visitor's own line, if `selected` is for a variation of it, with other paces or another demand."""
    work = workspace()
    is_earlier = work.run is not None and work.is_outdated(work.run)
    if is_earlier or work.instance.index.keys() != selected.instance.index.keys():
        return selected.instance
    return work.instance if work.instance.cycle_time else selected.instance


def named_choices(selected: Balance) -> dict[str, Balance]:
    """Those that are one click away. A balance that was opened, not searched for, is not recommended."""
    run, own = workspace().run, own_balances(selected)
    if run is None:
        return own
    if run.result.algorithm == "given":
        is_variation = run.made_for != run.result.instance  # such as "Demand +20%"
        return _with_choice(own, run.label if is_variation else "As opened", run.result.recommended, selected)
    return named_balances(run.result) | own


def compare_view(balance: Balance) -> None:
    others = _comparable(balance)
    if not others:
        views.violations(balance)
        if (run := workspace().run) is None or run.result.algorithm == "given":
            invitation()
        else:
            st.info("This is the only balance so far. Move a task on the board to get a second.")
        return
    name = st.selectbox("Compare the selected balance with", list(others), width=560)
    views.side_by_side([(name, others[name]), ("Selected", balance)])


def _comparable(balance: Balance) -> dict[str, Balance]:
    """The planner's own first, then the open run's balances, then those that other runs recommend."""
    work = workspace()
    found = own_balances(balance) | named_choices(balance)
    if work.run is not None:
        found |= {views.summary(other): other for other in work.run.result.balances}
    found |= {run.title: recommended(run.result) for run in work.runs if run is not work.run}
    tasks = balance.station_of.keys()
    return {
        name: other
        for name, other in found.items()
        if other is not balance and other.instance.index.keys() == tasks
    }

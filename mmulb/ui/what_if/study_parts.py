"""What the studies share: the visitor's answers so far, and what can be done with any balance found."""

from collections.abc import Mapping

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.saving.scenarios import MOST_SCENARIOS
from mmulb.saving.summary import result_of_one
from mmulb.studies.scenarios import free_name
from mmulb.ui.common.downloads import balance_downloads
from mmulb.ui.common.messages import amount, plain, show_list
from mmulb.ui.common.shell import go_to
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import open_tab

LONGER_SECONDS = 20


def kept_scenarios() -> dict[str, Balance]:
    """This visitor's scenarios. They outlast a change of line."""
    return workspace().scenarios


def keep_scenario(name: str, balance: Balance) -> None:
    kept = kept_scenarios()
    if len(kept) >= MOST_SCENARIOS:
        st.toast(f"There are {MOST_SCENARIOS} scenarios already. Remove one first.", icon=":material/error:")
    else:
        name = free_name(" ".join(name.split()) or _default_name(balance), kept)
        kept[name] = workspace().as_run(balance)
        st.toast(f"Kept as the scenario **{plain(name)}**.", icon=":material/bookmark:")


def add_scenarios(saved: Mapping[str, Balance]) -> None:
    """All of a file's scenarios, or none. Those that are here already are not added twice."""
    kept = kept_scenarios()
    new = {name: balance for name, balance in saved.items() if kept.get(name) != balance}
    if len(kept) + len(new) > MOST_SCENARIOS:
        raise InputError(f"That would make more than {MOST_SCENARIOS} scenarios. Remove some first.")
    for name, balance in new.items():
        kept[free_name(name, kept)] = balance
    workspace().saved_scenarios.extend(new.values())


def _default_name(balance: Balance) -> str:
    line = balance.instance
    name = f"{count(balance.head_count, 'operator')} at {amount(line.cycle_time or 0, line.time_unit)}"
    return f"{name}, straight" if line.layout == "straight" else name


def scenario_button(balance: Balance, *, key: str, name: str = "", label: str = "Keep as scenario") -> None:
    st.button(
        label,
        key=f"keep-{key}",
        icon=":material/bookmark_add:",
        on_click=keep_scenario,
        args=(name, balance),
    )


def keep_variation(balance: Balance, label: str, result: Result | None = None) -> None:
    """Select a balance of a variation of the visitor's line. The line itself stays as it is."""
    work = workspace()
    if balance.feasible:
        work.keep(result or result_of_one(balance), label, made_for=work.instance)
    else:
        work.run = None
    work.select(balance)
    if balance.launch:
        work.keep_plan(balance)


def open_explorer_tab(label: str) -> None:
    st.session_state["explored-edition"] = (
        workspace().edition
    )  # or a first visit would start at the first tab
    open_tab("explorer-tab", label)


def explore(balance: Balance, label: str, result: Result | None = None) -> None:
    keep_variation(balance, label, result)
    open_explorer_tab("The line")
    go_to("explore")


def actions(balance: Balance, label: str, result: Result | None = None) -> None:
    """Buttons for a balance that a study found. `label` names it as a run and as a scenario."""
    with st.container(horizontal=True):
        use_buttons(balance, label, result, key="study")
        balance_downloads(balance, result)


def use_buttons(balance: Balance, label: str, result: Result | None, *, key: str) -> None:
    st.button(
        "Explore this balance",
        key=f"explore-{key}",
        icon=":material/open_in_new:",
        on_click=explore,
        args=(balance, label, result),
    )
    scenario_button(balance, key=key, name=label)


def line_is_valid() -> bool:
    """Say so if it is not. These studies need no cycle time that works: they find their own."""
    if problems := workspace().problems:
        show_list("Fix this on the Line page first.", problems)
    return not problems


def fixed_times_remark() -> None:
    """For a study that leaves out the variation which the visitor has set under *Output*."""
    work = workspace()
    launches = (planned.launch for planned in (work.todays_plan, work.planned) if planned)
    if variation := max((launch.variation for launch in launches if launch), default=0):
        st.caption(f"These figures are without the variation of {variation:.0%} that you set under *Output*.")

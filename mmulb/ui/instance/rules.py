"""The editor of shop-floor rules."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.naming import name_stations
from mmulb.model.parts import Rules
from mmulb.ui.common.messages import plain
from mmulb.ui.common.state import workspace
from mmulb.ui.common.unfinished_line import read_stations

_KINDS = {"together": "Keep together", "apart": "Keep apart", "allowed_stations": "Only at stations"}
_MEANINGS = {
    "together": "All these tasks go to one station, for instance because they share a tool.",
    "apart": "No two of these tasks share a station, for instance oily work and clean work.",
    "allowed_stations": "These tasks need equipment that only some stations have. Count from the entrance.",
}


def rule_editor() -> None:
    adding, listed = st.columns(2, gap="large")
    with adding:
        _new_rule()
        _limits()
    with listed:
        _rule_list()


def _new_rule() -> None:
    work = workspace()
    kind = st.segmented_control(
        "Add a rule", list(_KINDS), default="together", required=True, format_func=_KINDS.__getitem__
    )
    st.caption(_MEANINGS[kind])
    # The key changes with each rule added, which empties the fields; a refused rule keeps them.
    key = f"rule-{work.edition}-{hash(work.draft.rules)}"
    st.multiselect(
        "Tasks",
        list(work.instance.index),
        format_func=lambda task: _label(work.instance, task),
        key=f"{key}-tasks",
        placeholder="Choose tasks, or type to search",
        select_all=False,
    )
    if kind == "allowed_stations":
        st.text_input("Stations", placeholder="1, 3-5", key=f"{key}-stations")
    st.button("Add rule", icon=":material/add:", on_click=_add, args=(kind, key))
    if refusal := st.session_state.pop("rule-refusal", None):
        st.error(plain(refusal), icon=":material/error:")


def _add(kind: str, key: str) -> None:
    tasks, stations = st.session_state[f"{key}-tasks"], st.session_state.get(f"{key}-stations", "")
    try:
        workspace().edit(rules=with_rule(workspace().draft.rules, kind, tasks, stations))
    except InputError as error:
        st.session_state["rule-refusal"] = str(error)


def with_rule(rules: Rules, kind: str, tasks: list[str], stations: str = "") -> Rules:
    if kind == "allowed_stations":
        if not tasks:
            raise InputError("Choose at least one task.")
        allowed = dict.fromkeys(tasks, read_stations(stations))
        return replace(rules, allowed_stations={**rules.allowed_stations, **allowed})
    if len(tasks) < 2:
        raise InputError("Choose at least two tasks.")
    if set(tasks) in map(set, getattr(rules, kind)):
        raise InputError("The line has this rule already.")
    changes: dict[str, Any] = {kind: [*getattr(rules, kind), tasks]}
    return replace(rules, **changes)


def _limits() -> None:
    work = workspace()
    rules, unit = work.draft.rules, plain(work.draft.time_unit) or "time units"
    peak_key, walk_key = f"peak-{work.edition}", f"walk-{work.edition}"

    def changed() -> None:
        percent, walk = st.session_state[peak_key], st.session_state[walk_key]
        limit = None if percent is None else round(percent / 100, 12)
        work.edit(rules=replace(work.draft.rules, peak_limit=limit, crossover_time=walk or 0))

    peak, walk = st.columns(2)
    peak.number_input(
        "Peak load limit (% of cycle time)",
        value=None if rules.peak_limit is None else rules.peak_limit * 100.0,
        step=5.0,
        format="%g",
        placeholder="No limit",
        key=peak_key,
        on_change=changed,
        help="A station's load when its heaviest models arrive together. At 100%, any model sequence works.",
    )
    walk.number_input(
        f"Walk at a crossover ({unit})",
        value=float(rules.crossover_time),
        step=1.0,
        format="%g",
        key=walk_key,
        on_change=changed,
        help="Added to the load of each operator who works on both legs of the U.",
    )


def _rule_list() -> None:
    work = workspace()
    listed = list(_each_rule(work.instance, work.draft.rules))
    if not listed:
        st.caption("No rules on tasks yet: any task may go to any station that precedence allows.")
    for place, (text, without) in enumerate(listed):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", border=True):
            st.markdown(text, width="stretch")
            st.button("Remove", key=f"remove-{place}", on_click=work.edit, kwargs={"rules": without})


def _each_rule(instance: Instance, rules: Rules) -> Iterator[tuple[str, Rules]]:
    """Each rule on tasks as Markdown, with the rules that remain without it."""
    for kind in ("together", "apart"):
        groups = getattr(rules, kind)
        for place, group in enumerate(groups):
            rest: dict[str, Any] = {kind: groups[:place] + groups[place + 1 :]}
            names = ", ".join(_label(instance, task) for task in group)
            yield f"**{_KINDS[kind]}:** {plain(names)}", replace(rules, **rest)
    for task, stations in rules.allowed_stations.items():
        others = {other: at for other, at in rules.allowed_stations.items() if other != task}
        text = f"**Only at {name_stations(stations)}:** {plain(_label(instance, task))}"
        yield text, replace(rules, allowed_stations=others)


def _label(instance: Instance, task: str) -> str:
    return instance.task(task).label if task in instance.index else task

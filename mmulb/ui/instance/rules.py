"""The editor of shop-floor rules."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.fields import Field
from mmulb.model.instance import Instance
from mmulb.model.naming import name_positions
from mmulb.model.parts import RULE_FIELDS, Rules
from mmulb.solve import lower_bound
from mmulb.ui.common.messages import plain
from mmulb.ui.common.state import workspace
from mmulb.ui.common.unfinished_line import read_stations
from mmulb.ui.common.widgets import followed
from mmulb.ui.instance.positions import positions_sketch

# Where the page has room to say more than a rule's own description does.
_WORDING = {
    "together": (
        "Keep together",
        "All these tasks go to one station, for instance because they share a tool.",
    ),
    "apart": ("Keep apart", "No two of these tasks share a station, for instance oily work and clean work."),
    "allowed_stations": (
        "Only at positions",
        "These tasks are tied to a place on the floor, for instance by a hoist. "
        "A position is counted from the entrance, and is **not an operator's number**.",
    ),
    "single_equipment": (
        "We have only one",
        "All tasks that need this equipment go to one station, and must fit into one cycle there.",
    ),
    "peak_limit": (
        "Peak load limit",
        "An operator's load when the heaviest models arrive together. At 100%, any model sequence works.",
    ),
    "crossover_time": (
        "Walk at a crossover",
        "Added to the load of each operator who works on both legs of the U.",
    ),
}
# A control that could change nothing on this line is left out.
_MATTERS: dict[str, Callable[[Instance], bool]] = {
    "peak_limit": lambda line: len(line.models) > 1,
    "crossover_time": lambda line: line.layout == "u",
    "max_equipment": lambda line: any(task.equipment for task in line.tasks),
    "single_equipment": lambda line: any(task.equipment for task in line.tasks),
    "share_long_tasks": lambda line: bool(line.cycle_time) and max(line.mean_times.values()) > line.cycle,
}
_ON_TASKS = {field.name: field for field in RULE_FIELDS if not field.is_single}


def rule_editor() -> None:
    adding, listed = st.columns(2, gap="large")
    with adding:
        _new_rule()
        _limits()
    with listed:
        _rule_list()


def _new_rule() -> None:
    work = workspace()
    titles = {name: _wording(field)[0] for name, field in _ON_TASKS.items()}
    kind = st.segmented_control(
        "Add a rule", list(titles), default="together", required=True, format_func=titles.__getitem__
    )
    st.caption(_wording(_ON_TASKS[kind])[1])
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
    if _ON_TASKS[kind].kind == "stations":
        _positions(f"{key}-stations")
    st.button("Add rule", icon=":material/add:", on_click=_add, args=(kind, key))
    if refusal := st.session_state.pop("rule-refusal", None):
        st.error(plain(refusal), icon=":material/error:")


def _positions(key: str) -> None:
    work = workspace()
    line, chosen = work.instance, []
    typed = st.text_input("Positions from the entrance", placeholder="1, 3-5", key=key)
    with suppress(InputError):
        chosen = read_stations(typed)
    balance = work.selected if work.selected and work.selected.instance == line else work.today(line)
    count = len(balance.stations) if balance else lower_bound(line) if line.cycle_time else 0
    st.html(positions_sketch(count, chosen, is_u=line.layout == "u", balance=balance))
    if balance:
        which = "today" if balance is not work.selected else "in the balance that you chose"
        st.caption(f"Under each position is who stands there {which}.")


def _add(kind: str, key: str) -> None:
    tasks, stations = st.session_state[f"{key}-tasks"], st.session_state.get(f"{key}-stations", "")
    try:
        workspace().edit(rules=with_rule(workspace().draft.rules, kind, tasks, stations))
    except InputError as error:
        st.session_state["rule-refusal"] = str(error)


def with_rule(rules: Rules, kind: str, tasks: list[str], stations: str = "") -> Rules:
    if _ON_TASKS[kind].kind == "stations":
        if not tasks:
            raise InputError("Choose at least one task.")
        allowed = dict.fromkeys(tasks, read_stations(stations))
        return _changed(rules, kind, {**getattr(rules, kind), **allowed})
    if len(tasks) < 2:
        raise InputError("Choose at least two tasks.")
    if set(tasks) in map(set, getattr(rules, kind)):
        raise InputError("The line has this rule already.")
    return _changed(rules, kind, [*getattr(rules, kind), tasks])


def _limits() -> None:
    work = workspace()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for field in RULE_FIELDS:
            matters = _MATTERS.get(field.name, lambda line: True)
            is_replaced = (
                field.name == "crossover_time" and work.instance.spots
            )  # by the walks between benches
            if (
                field.is_single
                and not is_replaced
                and (field.is_used(work.draft.rules) or matters(work.instance))
            ):
                _limit(field)


def _limit(field: Field) -> None:
    work = workspace()
    (label, help), value = _wording(field), getattr(work.draft.rules, field.name)
    key, scale = f"limit-{field.name}", 100 if field.kind == "factor" else 1

    def change(typed: Any) -> None:
        meant = round(typed / scale, 12) if typed is not None and field.kind == "factor" else typed
        work.edit(rules=_changed(work.draft.rules, field.name, meant))

    if field.kind == "switch":
        st.toggle(label, help=help, **followed(key, value, change))
        return
    if field.kind == "names":
        kinds = sorted({*value, *(task.equipment for task in work.instance.tasks)} - {""})
        chosen = followed(key, list(value), change)
        st.multiselect(label, kinds, help=help, placeholder="None", width=270, select_all=False, **chosen)
        return
    unit = {"factor": "% of cycle time", "time": plain(work.draft.time_unit)}.get(field.kind)
    is_whole = field.kind == "count"
    shown = value if value is None or is_whole else round(float(value) * scale, 10)
    options: dict[str, Any] = {"step": 1} if is_whole else {"step": 5.0 if scale > 1 else 1.0, "format": "%g"}
    st.number_input(
        f"{label} ({unit})" if unit else label,
        value=None,
        placeholder="No limit" if field.default is None else "0",
        help=help,
        width=270,
        **options,
        **followed(key, shown, change),
    )


def _rule_list() -> None:
    work = workspace()
    listed = list(_each_rule(work.instance, work.draft.rules))
    if not listed:
        st.caption("No rules on tasks yet: any task may go to any station that their order allows.")
    for place, (text, without) in enumerate(listed):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", border=True):
            st.markdown(text, width="stretch")
            st.button("Remove", key=f"remove-{place}", on_click=work.edit, kwargs={"rules": without})


def _each_rule(instance: Instance, rules: Rules) -> Iterator[tuple[str, Rules]]:
    """Each rule on tasks as Markdown, with the rules that remain without it."""
    for name, field in _ON_TASKS.items():
        entries = getattr(rules, name)
        if field.kind == "groups":
            for place, group in enumerate(entries):
                tasks = ", ".join(_label(instance, task) for task in group)
                rest = entries[:place] + entries[place + 1 :]
                yield f"**{_wording(field)[0]}:** {plain(tasks)}", _changed(rules, name, rest)
        else:
            for task, stations in entries.items():
                others = {other: at for other, at in entries.items() if other != task}
                text = f"**Only at {name_positions(stations)}:** {plain(_label(instance, task))}"
                yield text, _changed(rules, name, others)


def _wording(field: Field) -> tuple[str, str]:
    return _WORDING.get(field.name, (field.label, f"{field.meaning}."))


def _changed(rules: Rules, name: str, value: Any) -> Rules:
    return replace(rules, **{name: value})


def _label(instance: Instance, task: str) -> str:
    return instance.task(task).label if task in instance.index else task

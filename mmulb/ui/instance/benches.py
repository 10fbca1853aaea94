"""The editor of a line's fixed benches: their order, names and measures."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from mmulb.errors import InputError
from mmulb.model import bench_edits
from mmulb.model.benches import usual_walk_per_metre, with_usual_measures
from mmulb.model.carrying import carry_over
from mmulb.model.cell import USUAL_SECONDS_PER_METRE, WIDEST_METRES, Cell, cell_problems
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.ui.common.keep_benches import keep_benches_switch, refuse, take_order_of
from mmulb.ui.common.messages import plain
from mmulb.ui.common.pictures import floor_view
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed, latest

_PLACE, _NAME, _WIDTH = "Place", "Name", "Width (m)"


def bench_editor() -> None:
    work = workspace()
    keep_benches_switch("rules", always=True)
    line = work.instance
    if line.cell is None:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        _order_choice()
        _measures(line, line.cell)
    listed, drawn = st.container(key="benches").columns([45, 55])
    with listed:
        chosen = _tools(line, line.cell)
        _table(line, line.cell)
    with drawn:
        balances = (carry_over(b, line) for b in (work.selected, work.today(line)) if b and line.cycle_time)
        if on_them := next((b for b in balances if b.path == line.cell.order), None):
            floor_view(on_them, key="benches-floor", marked=chosen, mark_label="Chosen")
        else:
            st.caption("Balance this line to see the benches and each operator's loop drawn to scale.")
    st.divider()


def _order_choice() -> None:
    work = workspace()
    today = work.today(work.instance)
    sources = {
        "Today's line": today,
        "The selected balance": None if work.selected is today else work.selected,
    }
    sources |= {f"Scenario: {name}": balance for name, balance in work.scenarios.items()}
    with st.popover("Take the order of", icon=":material/low_priority:"):
        for number, (title, balance) in enumerate(sources.items()):
            if balance and balance.station_of.keys() == work.instance.index.keys():
                key = f"benches-source-{number}"
                st.button(plain(title), key=key, on_click=latest(key, partial(take_order_of, balance)))
        st.button("The task list", on_click=take_order_of, args=(None,))


def _measures(line: Instance, cell: Cell) -> None:
    def count_walks(is_on: bool) -> None:
        # Where the unit of time is not known, seconds are the likeliest, and the field then shows the value.
        pace = usual_walk_per_metre(line.time_unit) or USUAL_SECONDS_PER_METRE
        _change(lambda: with_usual_measures(cell, "").replace(walk_per_metre=pace if is_on else None))

    st.toggle(
        "Count walks by distance",
        help="Each operator's loop becomes part of their load. It starts with the usual measures.",
        **followed("benches-measured", cell.is_measured, count_walks),
    )
    if not cell.is_measured:
        return
    unit = f" ({plain(line.time_unit)})" if line.time_unit else ""
    _measure(cell, "walk_per_metre", f"Time to walk a metre{unit}")
    if line.layout == "u":
        _measure(cell, "aisle", "Aisle (m)", help="Between the two legs of the U.")
        half = f"Half way: {figure(cell.length / 2)}"
        _measure(cell, "bend", "Bend after (m)", help="From the entrance.", placeholder=half)


def _measure(cell: Cell, name: str, label: str, **options: Any) -> None:
    value = getattr(cell, name)
    st.number_input(
        label,
        value=None,
        min_value=0.0,
        step=0.1,
        format="%g",
        width=190,
        **options,
        **followed(
            f"benches-{name}",
            None if value is None else float(value),
            lambda typed: _change(partial(cell.replace, **{name: typed})),
        ),
    )


def _tools(line: Instance, cell: Cell) -> list[str]:
    """Returns the chosen benches by their first tasks, which stay with them when they are reordered."""
    key, firsts = f"benches-chosen-{workspace().edition}", [bench.tasks[0] for bench in cell.benches]
    st.session_state[key] = [task for task in st.session_state.get(key, []) if task in firsts]
    chosen = st.multiselect(
        "Benches to join or move",
        sorted(firsts, key=line.index.__getitem__),
        format_func=lambda task: line.task(task).label,
        key=key,
        placeholder="Choose them by their tasks",
        select_all=False,
    )
    places = sorted(cell.bench_of[task] for task in chosen)
    first = places[0] if places else 0
    is_joined = any(len(cell.benches[place].tasks) > 1 for place in places)
    tools: dict[str, tuple[bool, Callable[[], Cell]]] = {
        "Join": (len(places) > 1, partial(bench_edits.joined, cell, places, line.tasks)),
        "Split": (is_joined, partial(bench_edits.split, cell, places)),
        "Earlier": (first > 0, partial(bench_edits.moved, cell, places, first - 1, line.tasks)),
        "Later": (
            0 < len(places) < len(firsts) - first,
            partial(bench_edits.moved, cell, places, first + 1, line.tasks),
        ),
    }
    with st.container(horizontal=True):
        for title, (is_possible, edit) in tools.items():
            name = f"benches-{title.lower()}"
            st.button(
                title, key=name, disabled=not is_possible, on_click=latest(name, partial(_change, edit))
            )
    return chosen


def _table(line: Instance, cell: Cell) -> None:
    # A new key makes the table forget what was typed, and scroll back. Names and widths need neither.
    held = hash((workspace().edition, *(bench.tasks for bench in cell.benches)))
    key = f"benches-table-{held}-{st.session_state.get('benches-refusals', 0)}"
    columns = {
        _PLACE: list(range(1, len(cell.benches) + 1)),
        _NAME: [bench.name for bench in cell.benches],
        "Tasks": [", ".join(line.task(task).label for task in bench.tasks) for bench in cell.benches],
        _WIDTH: list(map(float, cell.widths)),
    }
    st.data_editor(
        columns,
        key=key,
        hide_index=True,
        disabled=["Tasks"],
        column_config={
            _PLACE: st.column_config.NumberColumn(min_value=1, step=1, required=True, width=55),
            _NAME: st.column_config.TextColumn(width=120),
            _WIDTH: st.column_config.NumberColumn(
                min_value=0, max_value=WIDEST_METRES, required=True, width=80
            ),
        },
        on_change=latest(
            "benches-table", lambda: _change(partial(edited, line, st.session_state[key]["edited_rows"]))
        ),
    )
    st.caption("Double-click a cell to type a name, a width or another place.")


def edited(line: Instance, rows: Mapping[int, Mapping[str, Any]]) -> Cell:
    """The line's benches with what was typed into these rows of the table."""
    assert line.cell is not None
    benches = list(line.cell.benches)
    for place, typed in rows.items():
        name = (typed.get(_NAME, benches[place].name) or "").strip()
        benches[place] = replace(benches[place], name=name, width=typed.get(_WIDTH, benches[place].width))
    cell = line.cell.replace(benches=benches)
    for place, typed in rows.items():
        if typed.get(_PLACE) is not None:
            now = cell.bench_of[benches[place].tasks[0]]
            cell = bench_edits.moved(cell, [now], int(typed[_PLACE]) - 1, line.tasks)
    return cell


def _change(edit: Callable[[], Cell]) -> None:
    """Take up the edited benches, or say why they cannot be. The line then stays as it was."""
    work = workspace()
    try:
        cell = edit()
        if problems := cell_problems(cell, work.instance.tasks):
            raise InputError(*problems)
        work.edit(cell=cell)
    except InputError as error:
        st.session_state["benches-refusals"] = st.session_state.get("benches-refusals", 0) + 1
        refuse(error)

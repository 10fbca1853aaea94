"""The one switch that fixes a line's benches. Every page that shows it changes the same line."""

from functools import partial

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.bench_edits import in_order
from mmulb.model.benches import fit_cell, fix_benches, with_usual_measures
from mmulb.model.cell import Bench, Cell
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.model.plurals import count
from mmulb.ui.common.messages import amount, plain
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed

LABEL = "Keep the benches where they are"
_HELP = "Nothing moves on the floor: only the operators' loops change. Edit the benches under Line > Rules."


def keep_benches_switch(key: str, balance: Balance | None = None, *, always: bool = False) -> None:
    """The switch, with a remark on the benches. Turning it changes the visitor's line and carries it over.

    key: names this place of the switch.
    balance: whose order the benches take. By default it is today's line, or else the selected balance.
    always: show it without any balance too. The benches then stand in the order of the task list.
    """
    work = workspace()
    line, source = work.instance, balance or work.today(work.instance) or work.selected
    if not (line.cell or source or always):
        return
    with st.container(horizontal=True, vertical_alignment="center", key=f"benches-switch-{key}"):
        options = followed(f"keep-benches-{key}", line.cell is not None, partial(_turn, source))
        st.toggle(LABEL, help=_HELP, **options)
        st.caption(plain(_remark(line, source)), width="content")
    show_refusal()


def take_order_of(balance: Balance | None) -> None:
    """Stand the benches in this balance's order, or else in that of the task list.

    Benches that the line has, or had until the switch was turned off, keep their names and measures.
    """
    work = workspace()
    line = work.instance
    try:
        order = line.order if balance is None else _checked_path(balance, line)
    except InputError as error:
        refuse(error)
        return
    if earlier := line.cell or _set_aside():
        work.edit(cell=in_order(fit_cell(earlier, line.tasks), order))
    else:
        work.edit(cell=with_usual_measures(Cell([Bench([task]) for task in order]), line.time_unit))


def refuse(error: InputError) -> None:
    """Keep a message from a callback, to be shown under the switch."""
    st.session_state["benches-refusal"] = str(error)


def show_refusal() -> None:
    if refusal := st.session_state.pop("benches-refusal", None):
        st.error(plain(refusal), icon=":material/error:")


def _turn(source: Balance | None, is_on: bool) -> None:
    work = workspace()
    if not is_on:
        st.session_state["benches-set-aside"] = work.line_id, work.instance.cell
        work.edit(cell=None)
    elif source is None and (earlier := _set_aside()):
        work.edit(cell=earlier)
    else:
        take_order_of(source)


def _set_aside() -> Cell | None:
    line_id, cell = st.session_state.get("benches-set-aside", ("", None))
    return cell if line_id == workspace().line_id else None


def _checked_path(balance: Balance, line: Instance) -> tuple[str, ...]:
    """Raises InputError unless the balance has this line's tasks, in an order that keeps its precedence."""
    fix_benches(Balance(line, balance.stations))
    return balance.path


def _remark(line: Instance, source: Balance | None) -> str:
    if (cell := line.cell) is None:
        if source is None:
            return "They would stand in the order of the task list."
        whose = "today's line" if source is workspace().today(line) else "the selected balance"
        return f"They would stand as in {whose}."
    benches = count(len(cell.benches), "bench")
    if cell.walk_per_metre is None:
        return f"{benches}. Walks along them are not counted."
    pace = amount(cell.walk_per_metre, line.time_unit)
    return f"{benches}, {figure(cell.length)} m in all. Walks count, at {pace} a metre."

"""The editable tables of tasks and models.

They are a component of our own, because `st.data_editor` cannot mark a cell, and loses its place and what
is being typed whenever the server changes a row.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from mmulb.model.parts import TASK_FIELDS
from mmulb.model.plurals import count
from mmulb.ui.common.messages import plain
from mmulb.ui.common.scripts import script
from mmulb.ui.common.shell import page
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import latest
from mmulb.ui.instance.cell_faults import Fault, model_faults, task_faults
from mmulb.ui.instance.table_edits import apply_edit

# Past so many, the table is better mended in the spreadsheet that it came from.
_MOST_MARKED = 2_000
_MOST_NAMED = 6

Column = dict[str, Any]


def task_table() -> None:
    work = workspace()
    draft = work.draft
    unit = f" ({draft.time_unit})" if draft.time_unit else ""
    optional = {"station": _column("Today's station", "Where the task is done now: 3, OP10 or Packing")}
    optional |= {
        field.name: _column(
            field.label + (unit if field.kind == "time" else ""), field.meaning, field.kind != "text"
        )
        for field in TASK_FIELDS
    }
    columns = {
        "id": _column("Task", "A number or any short text, different for each task"),
        "name": _column("Name"),
        **{
            key: _column(name + unit, "The task's time for this model. Empty or 0 skips it", is_number=True)
            for key, name in draft.model_columns.items()
        },
        "predecessors": _column("Predecessors", "The tasks that must be done first, like 2, 3"),
        **{key: column for key, column in optional.items() if key in draft.columns},
    }
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            "Click a cell and type, or paste cells from a spreadsheet. Add a task in the last row.",
            width="stretch",
        )
        _column_menu({key: column for key, column in optional.items() if key not in columns})
    _grid("tasks", "Tasks", columns, task_faults(draft, work.faults) if work.faults else [])
    _effect_on_stations()


def model_table() -> None:
    if workspace().draft.working_time:
        meaning = "The demand is in pieces for the working time, so the takt follows it."
    else:
        meaning = "Only the ratio of the demands matters, until you give a working time under *From demand*."
    st.caption(f"Each model has a column of times under *Tasks*. {meaning}")
    columns = {"name": _column("Model"), "demand": _column("Demand", is_number=True)}
    _grid("models", "Models", columns, model_faults(workspace().draft), width=640)


def _effect_on_stations() -> None:
    """What the edits so far have done to the planner's own stations, with the way to them."""
    work = workspace()
    balance = work.selected or work.today(work.instance)
    if balance is None or work.problems or not work.edited:
        return
    said = ["Your stations follow these edits."]
    if over := balance.overloaded:
        who = balance.name_of(*over) if len(over) <= _MOST_NAMED else count(len(over), "station")
        said.append(f"Overloaded: {who}.")
    elif not balance.feasible:
        said.append(balance.violations[0].message)
    if work.new_tasks:
        said.append(f"New tasks to see: {len(work.new_tasks)}.")
    text = plain(" ".join(said))
    with st.container(horizontal=True, vertical_alignment="center", key="effect"):
        st.markdown(text if balance.feasible else f":red[{text}]", width="content")
        st.page_link(page("explore"), label="See them", icon=":material/arrow_forward:")


def _column(title: str, help: str = "", is_number: bool = False) -> Column:
    return {"title": title, "help": help, "isNumber": is_number}


def _column_menu(unused: Mapping[str, Column]) -> None:
    if not unused:
        return
    work = workspace()
    # A new key closes it once a column is added.
    with st.popover("Add a column", icon=":material/add:", type="tertiary", key=f"columns-{len(unused)}"):
        for key, column in unused.items():
            with st.container(gap=None):
                title = column["title"].partition(" (")[0]
                st.button(title, key=f"add-{key}", type="tertiary", on_click=work.add_column, args=(key,))
                st.caption(column["help"])


def _grid(
    table: str, title: str, columns: Mapping[str, Column], faults: Sequence[Fault], **options: Any
) -> None:
    work, key = workspace(), f"{table}-table"
    data = {
        "table": f"{table}-{work.line_id}",
        "title": title,
        "columns": [{"key": key, **column} for key, column in columns.items()],
        "rows": [[row.get(key, "") for key in ("key", *columns)] for row in getattr(work.draft, table)],
        "faults": faults[:_MOST_MARKED],
        "applied": st.session_state.get(f"{table}-applied"),
        "canUndo": bool(work.undo_steps),
        "canRedo": bool(work.redo_steps),
        "page": st.session_state.get("page"),
    }
    received = latest(table, lambda: receive(table, st.session_state[key].get("edits")))
    grid = script("instance/grid")
    grid(key=key, data=data, on_edits_change=received, **options)


def receive(table: str, message: Mapping[str, Any] | None) -> None:
    """Each message repeats the edits that the browser has not seen applied, so a lost one loses nothing."""
    work = workspace()
    if not message or message["table"] != f"{table}-{work.line_id}":
        return
    applied = st.session_state.get(f"{table}-applied")
    done = applied["number"] if applied and applied["client"] == message["client"] else 0
    edits = [edit for edit in message["edits"] if edit["number"] > done]
    if edits:
        st.session_state[f"{table}-applied"] = {"client": message["client"], "number": edits[-1]["number"]}
    for edit in edits:
        if "history" in edit:
            work.step_tables(back=edit["history"] == "undo")
        else:
            work.edit_table(table, apply_edit(getattr(work.draft, table), edit, fill_ids=table == "tasks"))

"""The editable tables of tasks and models."""

from collections.abc import Mapping
from typing import Any
from uuid import uuid4

import streamlit as st

from mmulb.ui.common.state import workspace
from mmulb.ui.common.unfinished_line import apply_edits
from mmulb.ui.common.widgets import latest

_Text = st.column_config.TextColumn


def task_table() -> None:
    draft = workspace().draft
    unit = f" ({draft.time_unit})" if draft.time_unit else ""
    times = {
        key: _Text(
            name + unit, alignment="right", help="The task's time for this model. Empty or 0 skips it."
        )
        for key, name in draft.model_columns.items()
    }
    columns = {
        "id": _Text("Task", help="A number or any short text, different for each task.", pinned=True),
        "name": _Text("Name"),
        **times,
        "predecessors": _Text("Predecessors", help="The tasks that must be done first, like 2, 3."),
        "station": _Text(
            "Today's station", alignment="right", help="Optional: where the task is done now, from 1."
        ),
    }
    st.caption(
        "Double-click a cell to change it, or paste cells from a spreadsheet. Add a task in the last row. "
        "Fill in *Today's station* to see the line as it stands beside the new balances."
    )
    _edit("tasks", columns)


def model_table() -> None:
    st.caption(
        "Each model has a column of times under *Tasks*. Stations are balanced for the mix, "
        "so only the ratio of the demands matters."
    )
    _edit("models", {"name": _Text("Model"), "demand": _Text("Demand", alignment="right")}, width=480)


def _edit(table: str, columns: Mapping[str, Any], **options: Any) -> None:
    import pandas as pd  # slow to import, and the first page does without it

    work = workspace()
    key = f"{table}-{work.edition}"
    # The editor reports changes against the rows it began with, so those stay fixed while it is on show.
    if key not in st.session_state:
        st.session_state[f"{table}-base"] = (getattr(work.draft, table), uuid4().hex)
    rows, stamp = st.session_state[f"{table}-base"]

    def changed() -> None:
        work.edit(**{table: apply_edits(rows, st.session_state[key], stamp=stamp)})

    frame = pd.DataFrame(
        [[row.get(c, "") for c in columns] for row in rows], columns=list(columns), dtype=str
    )
    st.data_editor(
        frame,
        key=key,
        column_config=columns,
        num_rows="dynamic",
        hide_index=True,
        placeholder="",
        on_change=latest(table, changed),
        **options,
    )

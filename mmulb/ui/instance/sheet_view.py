"""The sheet as it was read: used columns are tinted, and rows that are left out are grey, with the reason."""

from typing import Any

import streamlit as st

from mmulb.model.plurals import count
from mmulb.plots.style import shorten
from mmulb.reading.understanding import ROLE_TITLES, Reading, column_letter
from mmulb.ui.common.widgets import latest
from mmulb.ui.instance.last_file import Upload, read

_MOST_CELLS = 12_000  # that are styled on each run of the page
_MOST_COLUMNS = 40
_USED = "background-color: rgba(47, 129, 196, 0.13)"
_LEFT_OUT = "color: #707c88; background-color: rgba(138, 148, 158, 0.16)"
_HEADERS = "font-weight: bold"


def sheet_view(upload: Upload) -> None:
    import pandas as pd

    reading = upload.reading
    reasons = {row.row: row.reason for row in reading.left_out}
    roles = {column.number: column.role for column in reading.columns if column.role != "ignore"}
    filled = [c for c, cells in enumerate(zip(*reading.cells, strict=True), 1) if any(cells)]
    columns = sorted(sorted(filled, key=lambda number: number not in roles)[:_MOST_COLUMNS])
    numbers = _rows_shown(reading, _MOST_CELLS // (len(columns) + 3))
    titles = [column_letter(c) + (f" · {ROLE_TITLES[roles[c]]}" if c in roles else "") for c in columns]
    rows, styles = [], []
    for number in numbers:
        cells = [shorten(reading.cells[number - 1][column - 1], 60) for column in columns]
        rows.append([number, number in reading.task_rows, reasons.get(number, "").capitalize(), *cells])
        whole = _LEFT_OUT if number in reasons else _HEADERS if number == reading.header_row else ""
        styles.append([whole] * 3 + [whole or _USED * (column in roles) for column in columns])
    frame = pd.DataFrame(rows, columns=["Row", "Task", "Left out as", *titles])
    key = f"sheet-view-{upload.edition}-{upload.readings}"

    def ticked() -> None:
        edits: dict[int, dict[str, Any]] = st.session_state[key]["edited_rows"]
        _take(upload, {numbers[int(place)]: edit["Task"] for place, edit in edits.items() if "Task" in edit})

    timed = sum(row.has_time for row in reading.left_out)
    summary = f"{count(len(reading.task_rows), 'row')} read as tasks"
    summary += f", and **{count(timed, 'row')} with a time left out**" * bool(timed)
    total = sum(map(any, reading.cells))
    part = f" Only {len(numbers):,} rows are shown." * (len(numbers) < total)
    st.markdown(f"{summary}. Tick a row to take it in, or untick it to leave it out.{part}")
    with st.container(key="sheet-view"):
        st.data_editor(
            frame.style.apply(lambda _: pd.DataFrame(styles, columns=frame.columns), axis=None),
            key=key,
            on_change=latest("sheet-view", ticked),
            hide_index=True,
            disabled=[title for title in frame.columns if title != "Task"],
            column_order=[title for title in frame.columns if reasons or title != "Left out as"],
            column_config={name: st.column_config.Column(width=70, pinned=True) for name in ("Row", "Task")},
            row_height=28,
            height=min(len(rows), 12) * 28 + 38,
        )


def _rows_shown(reading: Reading, most: int) -> list[int]:
    """In a long sheet, the rows that were left out with a time are the last to go."""
    timed = {row.row for row in reading.left_out if row.has_time}
    numbers = [number for number, cells in enumerate(reading.cells, 1) if any(cells)]
    return sorted(sorted(numbers, key=lambda number: number not in timed)[:most])


def _take(upload: Upload, is_task: dict[int, bool]) -> None:
    is_task.pop(upload.reading.header_row or 0, None)
    keep, skip = (set(upload.overrides.get(name, ())) - is_task.keys() for name in ("keep_rows", "skip_rows"))
    for number, wanted in is_task.items():
        (keep if wanted else skip).add(number)
    read(upload, keep_rows=keep, skip_rows=skip)

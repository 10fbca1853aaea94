"""The sheet as it was read, on which the visitor marks the header row, the columns and the rows."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from mmulb.plots.style import shorten
from mmulb.reading.understanding import ROLE_TITLES, Reading, column_letter
from mmulb.ui.common.scripts import script
from mmulb.ui.common.widgets import latest
from mmulb.ui.instance.last_file import Upload, read
from mmulb.ui.instance.mapping import after_click

_MOST_CELLS = 6_000  # that are sent on each run of the page
_LONGEST_CELL = 60


def sheet_view(upload: Upload) -> None:
    key = f"sheet-{upload.id}"
    received = latest("sheet-view", lambda: receive(upload, st.session_state[key].get("clicks")))
    with st.container(key="sheet-view"):
        script("instance/sheet_view")(key=key, data=_data(upload), on_clicks_change=received)


def receive(upload: Upload, clicks: list[Mapping[str, Any]] | None) -> None:
    """Each message repeats the clicks that the browser has not seen applied, so a lost one loses nothing."""
    for click in clicks or ():
        if click["number"] > upload.clicks:
            upload.clicks, upload.is_recalled = click["number"], click["what"] == "recall"
            read(upload, **after_click(click, upload.reading, upload.overrides))


def _data(upload: Upload) -> dict[str, Any]:
    reading, given = upload.reading, upload.overrides
    roles = {column.number: column.role for column in reading.columns}
    reasons = {row.row: row.reason for row in reading.left_out}
    columns = [c for c, cells in enumerate(zip(*reading.cells, strict=True), 1) if any(cells)]
    rows = [
        {
            "number": number,
            "cells": [shorten(reading.cells[number - 1][c - 1], _LONGEST_CELL) for c in columns],
            "isTask": number in reading.task_rows,
            "reason": reasons.get(number, ""),
        }
        for number in _rows_shown(reading, _MOST_CELLS // max(1, len(columns)))
    ]
    is_by_hand = bool(given.get("columns") or given.get("times") or given.get("header_row") is not None)
    return {
        "upload": upload.id,
        "applied": upload.clicks,
        "page": st.session_state.get("page"),
        "roles": list(ROLE_TITLES.items()),
        "columns": [
            {"number": c, "letter": column_letter(c), "role": roles.get(c, "ignore")} for c in columns
        ],
        "rows": rows,
        "isCut": len(rows) < sum(map(any, reading.cells)),
        "headerRow": reading.header_row,
        "tasks": len(reading.task_rows),
        "timedLeftOut": sum(row.has_time for row in reading.left_out),
        "isRead": reading.instance is not None,
        "isRecalled": upload.is_recalled,
        "byHand": {"columns": given.get("columns", {}), "times": given.get("times")} if is_by_hand else None,
    }


def _rows_shown(reading: Reading, most: int) -> list[int]:
    """In a long sheet, the headers and the rows that were left out with a time are the last to go."""
    wanted = {reading.header_row, *(row.row for row in reading.left_out if row.has_time)}
    numbers = [number for number, cells in enumerate(reading.cells, 1) if any(cells)]
    return sorted(sorted(numbers, key=lambda number: number not in wanted)[:most])

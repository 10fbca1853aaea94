"""The tasks that change operator between two balances: as a list, and marked on the line."""

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.moves import moves_between
from mmulb.model.plurals import count
from mmulb.saving.csv_export import rows_to_csv
from mmulb.studies.wording import move_columns, station_changes
from mmulb.ui.common.downloads import file_stem
from mmulb.ui.common.messages import amount, plain
from mmulb.ui.common.pictures import floor_view


def moves_view(before: Balance, after: Balance) -> None:
    columns = move_columns(before, after)
    if not columns["Task"]:
        st.caption("No task changes operator.")
        return
    st.markdown(f"**{count(len(columns['Task']), 'task')} moved.** {plain(_gain(before, after))}")
    shown = {title: cells for title, cells in columns.items() if any(cells)}
    with st.container(key="move-list"):
        st.dataframe(shown, hide_index=True)
    st.download_button(
        "Download the moves (CSV)",
        rows_to_csv([columns, *zip(*columns.values(), strict=True)]),
        f"{file_stem(after.instance)}-moves.csv",
        icon=":material/download:",
        on_click="ignore",
        type="tertiary",
    )


def moved_line_view(before: Balance, after: Balance) -> None:
    floor_view(after, marked=[move.task for move in moves_between(before, after)])


def _gain(before: Balance, after: Balance) -> str:
    was, now = (amount(balance.smoothness, after.instance.time_unit) for balance in (before, after))
    parts = [f"Unevenness from {was} to {now}."] if was != now else []
    return " ".join([station_changes(before, after), *parts]).strip()

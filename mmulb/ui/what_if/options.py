"""The options that rebalancing found: tasks moved against the gain, and the moves of the chosen one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import streamlit as st

from mmulb.analysis.edits import leanest
from mmulb.analysis.wording import move_columns, station_changes
from mmulb.balance import Balance
from mmulb.files.csv_export import rows_to_csv
from mmulb.moves import moves_between
from mmulb.plots import plot_line
from mmulb.plots.changes import plot_moves
from mmulb.rebalancing import Rebalanced, rebalance
from mmulb.ui import background
from mmulb.ui.charts import OnClick, chart, is_dark
from mmulb.ui.downloads import file_stem
from mmulb.ui.jobs import Job
from mmulb.ui.solving import default_seconds
from mmulb.ui.text import amount, count, plain
from mmulb.ui.widgets import followed


@dataclass(eq=False)
class Options:
    start: Balance
    found: tuple[Rebalanced, ...]
    picked: int

    @property
    def balance(self) -> Balance:
        return self.found[self.picked].balance


def start_rebalancing(
    key: str, start: Balance, on_done: Callable[[Options], object], *, locked: Iterable[int] = ()
) -> None:
    def search(job: Job) -> Options:
        note = "Seeking the most gain for the fewest tasks moved."
        job.report(0, note)
        found = rebalance(
            start,
            locked=locked,
            time_limit=default_seconds(start.instance),
            on_progress=lambda progress: job.report(progress.fraction, note),
            stop=job.stop,
        )
        return Options(start, found, found.index(leanest(found)))

    background.start(key, "Rebalancing", search, on_done=on_done)


def options_view(options: Options, on_pick: Callable[[Balance], object] = lambda balance: None) -> None:
    def pick(place: int) -> None:
        options.picked = min(place, len(options.found) - 1)
        on_pick(options.balance)

    figure = plot_moves(options.start, options.found, selected=options.picked, dark=is_dark())
    chart(figure, key="moves", on_click=lambda data: pick(int(data[0])))
    st.selectbox(
        "Click a point, or choose here",
        range(len(options.found)),
        format_func=lambda place: _title(options.found[place]),
        help="These are the best found. The same gain may be possible with fewer moves.",
        **followed("moves-option", options.picked, pick),
    )
    moves_view(options.start, options.balance)


def moves_view(before: Balance, after: Balance) -> None:
    columns = move_columns(before, after)
    if not columns["Task"]:
        st.caption("No task changes operator.")
        return
    st.markdown(f"**{count(len(columns['Task']), 'task')} moved.** {plain(gain(before, after))}")
    shown = {title: cells for title, cells in columns.items() if any(cells)}
    widths = dict.fromkeys(("From station", "To station"), st.column_config.TextColumn(width=92))
    with st.container(key="move-list"):
        st.dataframe(shown, hide_index=True, column_config=widths)
    st.download_button(
        "Download the moves (CSV)",
        rows_to_csv([columns, *zip(*columns.values(), strict=True)]),
        f"{file_stem(after.instance)}-moves.csv",
        icon=":material/download:",
        on_click="ignore",
        type="tertiary",
    )


def moved_line_view(before: Balance, after: Balance) -> None:
    marked_line_view(after, [move.task for move in moves_between(before, after)], "Moved")


def marked_line_view(balance: Balance, tasks: list[str], label: str, on_click: OnClick | None = None) -> None:
    figure = plot_line(balance, highlight=tasks, highlight_label=label, dark=is_dark())
    chart(figure, key="line", on_click=on_click)


def gain(before: Balance, after: Balance) -> str:
    unit = after.instance.time_unit
    parts = [f"Smoothness from {amount(before.smoothness, unit)} to {amount(after.smoothness, unit)}."]
    if len(before.stations) != len(after.stations):
        parts.insert(0, f"Stations from {len(before.stations)} to {len(after.stations)}.")
    return " ".join([*parts, station_changes(before, after)]).strip()


def _title(option: Rebalanced) -> str:
    balance = option.balance
    smoothness = amount(balance.smoothness, balance.instance.time_unit)
    stations = count(len(balance.stations), "station")
    return f"{count(len(option.moves), 'move')}: {stations}, smoothness {smoothness}"

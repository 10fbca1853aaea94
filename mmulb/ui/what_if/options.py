"""The options that rebalancing found: tasks moved against the gain, and the moves of the chosen one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.plots.what_if import plot_moves
from mmulb.studies.edits import leanest
from mmulb.studies.rebalancing import Rebalanced, rebalance
from mmulb.ui.common import background
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import amount
from mmulb.ui.common.moves import moves_view
from mmulb.ui.common.solving import default_seconds
from mmulb.ui.common.widgets import followed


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


def _title(option: Rebalanced) -> str:
    balance = option.balance
    smoothness = amount(balance.smoothness, balance.instance.time_unit)
    stations = count(len(balance.stations), "station")
    return f"{count(len(option.moves), 'move')}: {stations}, smoothness {smoothness}"

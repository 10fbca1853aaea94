"""The answers to a question about a balance: the ways that were found, and the moves of the chosen one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.plots.what_if import plot_covers, plot_moves
from mmulb.studies.absence import AbsenceStudy, Cover
from mmulb.studies.rebalancing import Rebalanced
from mmulb.studies.wording import absence_alternative, absence_answer, output_text, rebalancing_answer
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.messages import amount, plain
from mmulb.ui.common.widgets import followed


@dataclass(eq=False)
class Options:
    """`staffed` is the line as it is now, and `start` the same under the demand that was asked about."""

    staffed: Balance
    start: Balance
    found: Sequence[Rebalanced]
    chosen: Rebalanced
    absence: AbsenceStudy | None = None

    @property
    def away(self) -> int | None:
        return self.absence.away if self.absence else None

    @property
    def sentence(self) -> str:
        if self.absence and isinstance(self.chosen, Cover):
            return absence_answer(self.absence, self.chosen)
        return rebalancing_answer(self.staffed, self.chosen)

    @property
    def alternative(self) -> str:
        if self.absence and isinstance(self.chosen, Cover):
            return absence_alternative(self.absence, self.chosen)
        return ""


def choice_view(options: Options) -> None:
    with st.container(key="answer", gap="xxsmall"):
        st.markdown(f"**{plain(options.sentence)}**")
        if options.alternative:
            st.markdown(plain(options.alternative))
    if len(options.found) > 1:
        st.selectbox(
            "Other ways",
            range(len(options.found)),
            format_func=lambda place: _title(options.found[place]),
            help="These are the best found. The same gain may be possible with fewer moves.",
            **followed("moves-option", options.found.index(options.chosen), _picker(options)),
        )


def gain_view(options: Options) -> None:
    if len(options.found) < 2:
        return
    picked, pick = options.found.index(options.chosen), _picker(options)
    if options.absence:
        figure = plot_covers(options.absence.options, selected=picked, dark=is_dark())
    else:
        figure = plot_moves(options.start, options.found, selected=picked, dark=is_dark())
    chart(figure, key="moves", on_click=lambda data: pick(int(data[0])))


def _picker(options: Options) -> Callable[[int], None]:
    def pick(place: int) -> None:
        options.chosen = options.found[min(place, len(options.found) - 1)]

    return pick


def _title(option: Rebalanced) -> str:
    balance, moves = option.balance, count(len(option.moves), "move")
    line = balance.instance
    if isinstance(option, Cover):
        cycle_time = amount(line.cycle, line.time_unit)
        return f"{moves}: cycle time {cycle_time}, {output_text(option.output)} of demand"
    unevenness = amount(balance.smoothness, line.time_unit)
    return f"{moves}: {count(balance.head_count, 'operator')}, unevenness {unevenness}"

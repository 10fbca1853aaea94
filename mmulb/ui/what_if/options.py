"""The ways that a rebalancing found: what the chosen one gives, and the choice among them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import streamlit as st

from mmulb.flow.verdict import amount_made
from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.plots.what_if import plot_moves
from mmulb.studies.real_output import can_plan_all, output_sentence
from mmulb.studies.rebalancing import Rebalanced
from mmulb.studies.wording import rebalancing_answer
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.messages import amount, plain
from mmulb.ui.common.widgets import followed


@dataclass(eq=False)
class Options:
    """The answers to one question. `start` is the line before any move, with its present operators.

    `titles` describe each of those `found`. `rebuilding` says what moving the benches would gain, if anything
    is known of that.
    """

    start: Balance
    found: Sequence[Rebalanced]
    chosen: Rebalanced
    titles: Sequence[str]
    rebuilding: str = ""


def option_titles(found: Sequence[Rebalanced]) -> list[str]:
    """A line for each option. It plans them, so it belongs in a background job."""
    with_output = can_plan_all([option.balance for option in found])
    titles = []
    for option in found:
        balance = option.balance
        facts = [count(balance.head_count, "operator")]
        if with_output and option.plan:
            facts += [amount_made(option.plan), f"{option.plan.spare_pieces} spare"]
        else:
            facts.append(f"unevenness {amount(balance.smoothness, balance.instance.time_unit)}")
        titles.append(f"{count(len(option.moves), 'move')}: {', '.join(facts)}")
    return titles


def choice_view(options: Options) -> None:
    with st.container(key="answer", gap="xxsmall"):
        st.markdown(f"**{plain(rebalancing_answer(options.start, options.chosen))}**")
        st.markdown(plain(output_sentence(options.chosen.plan)))
        if options.rebuilding:
            st.markdown(plain(options.rebuilding))
    if len(options.found) > 1:
        st.selectbox(
            "Other ways",
            range(len(options.found)),
            format_func=options.titles.__getitem__,
            help="These are the best found. The same gain may be possible with fewer moves.",
            **followed("moves-option", options.found.index(options.chosen), _picker(options)),
        )


def gain_view(options: Options) -> None:
    if len(options.found) > 1:
        picked, pick = options.found.index(options.chosen), _picker(options)
        figure = plot_moves(options.start, options.found, selected=picked, dark=is_dark())
        chart(figure, key="moves", on_click=lambda data: pick(int(data[0])))


def _picker(options: Options) -> Callable[[int], None]:
    def pick(place: int) -> None:
        options.chosen = options.found[min(place, len(options.found) - 1)]

    return pick

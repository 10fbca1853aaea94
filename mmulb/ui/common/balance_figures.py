"""A balance's figures in a planner's words. The paper's terms are in the explanations."""

from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from mmulb.model.balance import Balance
from mmulb.model.numbers import efficiency_text, figure
from mmulb.model.plurals import count
from mmulb.saving.summary import efficiency_meaning
from mmulb.ui.common.messages import amount, plain


class Shown(NamedTuple):
    """One figure of a balance as the app shows it, with a sentence that explains it."""

    name: str
    value: str
    meaning: str


def figures_of(balance: Balance) -> list[Shown]:
    """Operators and efficiency first. A figure that the line has no use for is left out."""
    line, unit = balance.instance, balance.instance.time_unit
    peak = max(load / many for load, many in zip(balance.peak_loads, balance.operators, strict=True))
    found = [
        Shown("Operators", f"{balance.head_count:,}", "The people on the line."),
        Shown("Efficiency", efficiency_text(balance.efficiency), f"{efficiency_meaning(balance)}."),
        Shown("Cycle time", amount(line.cycle, unit), "The time allowed between two finished pieces."),
        Shown(
            "Unevenness",
            amount(balance.smoothness, unit),
            "How far the loads fall short of the busiest operator's. At 0 all work equally hard.",
        ),
        Shown(
            "Task groups",
            f"{balance.groups:,}",
            "Sets of linked tasks with one operator. With fewer, each does work that belongs together.",
        ),
    ]
    if line.layout == "u":
        found.append(Shown("Crossovers", f"{len(balance.crossovers):,}", "Operators who work on both legs."))
    if len(line.ticks.demanded) > 1:
        meaning = "The most that one operator has in a cycle, when the heaviest models arrive together."
        found.append(Shown("Highest peak", amount(peak, unit), meaning))
    if balance.equipment_needed:
        found.append(Shown("Equipment", equipment_text(balance), "One for each operator who uses it."))
    return found


def figures_row(balance: Balance) -> DeltaGenerator:
    """The leading figures. Returns the place between them, for the real output."""
    operators, efficiency, *_ = figures_of(balance)
    with st.container(horizontal=True, key="figures", width="content", gap="medium", wrap=False):
        metric(operators)
        between = st.container(width="content", key="real-output")
        metric(efficiency)
    return between


def metric(shown: Shown) -> None:
    st.metric(shown.name, plain(shown.value), help=shown.meaning, width="content")


def all_figures(balance: Balance) -> None:
    rows = (
        f"| **{name}** | {plain(value).replace(' ', '&nbsp;', 1)} | {meaning} |"
        for name, value, meaning in figures_of(balance)
    )
    st.markdown("\n".join(["| Figure | Value | Meaning |", "|---|---|---|", *rows]))
    st.caption(
        f"For researchers: {count(len(balance.stations), 'station')}. Unevenness is the paper's "
        f"*smoothness*, {figure(balance.smoothness)}. Its *relatedness* is stations − stations / groups, "
        f"{balance.relatedness:.3f}. The chart of balances is the Pareto front over these three."
    )


def equipment_text(balance: Balance) -> str:
    return ", ".join(f"{many} × {kind}" for kind, many in balance.equipment_needed.items())


def rounded(time: float) -> float:
    """A `figure` that a table can still sort as a number."""
    return float(figure(time).replace(",", ""))

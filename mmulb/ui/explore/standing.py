"""What the search has shown to be best, and what it has not. A proof is about head count, never output."""

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.numbers import figure_down
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.ui.common.messages import plain, show_list
from mmulb.ui.common.state import KeptRun, place_in


def notices(run: KeptRun | None) -> None:
    if run and run.notes:
        show_list("About this file.", run.notes, warning=True)


def proof_line(run: KeptRun | None, balance: Balance) -> None:
    if run is not None and run.result.instance == balance.instance:
        st.container(key="proof").caption(plain(" ".join(_proofs(run.result, balance))))


def front_standing(result: Result) -> None:
    known = (
        "It is proven that no balance beats these." if result.front_proven else "These are the best found."
    )
    st.caption(f"Each curve is one head count. {known}")


def _proofs(result: Result, balance: Balance) -> list[str]:
    line, fewest = result.instance, count(result.fewest_operators, "operator")
    work = "The average work" if len(line.ticks.demanded) > 1 else "The work"
    least = count(result.operator_bound, "operator")
    if result.stations_proven:
        said = [f"{work} needs at least {fewest}: that is proven."]
    elif result.algorithm == "given":
        said = [f"{work} needs at least {least}."]
    else:
        said = [f"The search found a line with {fewest}, and has not ruled out one with {least}."]
    if place_in(result, balance) is None:  # the cycle time's proof is for the run's own head count
        return said
    if result.cycle_time_proven:
        said.append(f"No shorter cycle time is possible with {fewest}.")
    elif result.cycle_time_bound:
        bound = f"{figure_down(result.cycle_time_bound)} {line.time_unit}".strip()
        said.append(f"A shorter cycle time may be possible, but not under {bound}.")
    return said

"""What the search has shown to be best, and what it has not. A proof is about head count, never output."""

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.result import Result
from mmulb.studies.proofs import cycle_time_proof, front_proof, head_count_proof
from mmulb.ui.common.messages import plain, show_list
from mmulb.ui.common.recommendation import rated_front
from mmulb.ui.common.state import KeptRun, place_in
from mmulb.ui.explore.output.kept_plans import PlanSettings, settings_for


def notices(run: KeptRun | None) -> None:
    if run and run.notes:
        show_list("About this file.", run.notes, warning=True)


def proof_line(run: KeptRun | None, balance: Balance) -> None:
    if run is not None and run.result.instance == balance.instance:
        st.container(key="proof").caption(plain(" ".join(_proofs(run.result, balance))))


def front_standing(result: Result) -> None:
    if front := rated_front(result):
        st.caption(f"**About the recommended balance:** {plain(front.reason)}")
    said = [front_proof(result)]
    if front and settings_for(result.instance) != PlanSettings():
        said.append("The real output here is without your settings under *Output*.")
    st.caption(" ".join(said))


def _proofs(result: Result, balance: Balance) -> list[str]:
    if place_in(result, balance) is None:  # the cycle time's proof is for the run's own head count
        return [head_count_proof(result)]
    return [head_count_proof(result), cycle_time_proof(result)]

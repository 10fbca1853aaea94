"""The real output of the balances that a page shows, worked out once for each visitor."""

import streamlit as st

from mmulb.flow.simulation import as_launched, can_run
from mmulb.model.balance import Balance, Launch
from mmulb.model.plan import Plan
from mmulb.saving.documents import without_stale_launch
from mmulb.saving.scenarios import MOST_SCENARIOS
from mmulb.studies.real_output import plan_of
from mmulb.ui.common import warmup

_MOST_KEPT = MOST_SCENARIOS + 5


def known_plan(balance: Balance) -> Plan | None:
    """The balance's own plan, or else a quick one. Until the solver is ready, that is one-piece flow."""
    if not warmup.READY.is_set():
        return as_launched(without_stale_launch(balance)) if can_run(balance) else None
    kept: dict[tuple[Balance, tuple[str, ...], Launch | None], Plan | None]
    kept = st.session_state.setdefault("known-plans", {})
    key = (balance, balance.labels, balance.launch)
    kept[key] = kept.pop(key) if key in kept else plan_of(balance)  # the latest is listed last
    if len(kept) > _MOST_KEPT:
        del kept[next(iter(kept))]
    return kept[key]

"""Mix: the chosen balance under other demand, at once. The explorer then rebalances it."""

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.plots.what_if import plot_mix
from mmulb.studies.mix import MixStudy, study_mix
from mmulb.studies.wording import mix_findings
from mmulb.ui.common.balance_views import summary
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.messages import amount, plain, show_error
from mmulb.ui.common.picker import TODAY
from mmulb.ui.common.solving import balance_button, show_obstacle
from mmulb.ui.common.state import workspace
from mmulb.ui.run.runs import KEPT
from mmulb.ui.what_if import study_parts


def view() -> None:
    st.caption(
        "Does the line still hold when other numbers of each model are built in the same working time?"
    )
    if (balance := _chosen()) is None:
        show_obstacle()
        balance_button(then=None)
        return
    demand, follow_demand = _demand(balance.instance)
    try:
        study = study_mix(balance, demand, follow_demand=follow_demand)
    except InputError as error:
        show_error(error)
        return
    first, *rest = map(plain, mix_findings(study))
    alert, icon = (
        (st.error, ":material/error:") if study.overloaded else (st.success, ":material/check_circle:")
    )
    with st.container(key="mix-findings"):
        alert(f"**{first}** {' '.join(rest)}", icon=icon)
    if study.after != balance:
        with st.container(horizontal=True):
            st.button(
                "Rebalance for this demand",
                type="primary" if study.overloaded else "secondary",
                icon=":material/open_in_new:",
                on_click=study_parts.rebalance_in_explorer,
                args=(study.after, _label(study)),
            )
            study_parts.scenario_button(study.after, key="mix", name=_label(study))
    chart(plot_mix(study, dark=is_dark()), key="mix")


def _chosen() -> Balance | None:
    work = workspace()
    today = work.today(work.instance)
    choices = (
        {"Selected in the explorer": work.selected} if work.selected and work.selected is not today else {}
    )
    choices |= {TODAY: today} if today else {}
    if len(choices) > 1:
        name = st.segmented_control(
            "Balance",
            list(choices),
            default=next(iter(choices)),
            required=True,
            key="mix-balance",
            **KEPT,
        )
    elif (name := next(iter(choices), None)) is None:
        return None
    if choices[name] is work.selected and work.run is not None:
        study_parts.warn_if_outdated(work.run.made_for)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{name}:** {plain(summary(choices[name]))}", width="content")
        if work.run is None or work.is_outdated(work.run):
            balance_button("Try a new balance instead", primary=False, then=None)
    return choices[name]


def _demand(line: Instance) -> tuple[dict[str, float], bool]:
    stamp = f"{hash(tuple(line.models))}-{st.session_state.get('mix-resets', 0)}"
    total = sum(model.demand for model in line.models)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        demand = {
            model.name: st.number_input(
                f"{plain(model.name[:40])} (was {amount(model.demand)})",
                min_value=0.0,
                value=float(model.demand),
                step=10.0 if total >= 100 else 1.0 if total > 1 else 0.05,
                format="%g",
                key=f"demand-{place}-{stamp}",
                width=170,
                **KEPT,
            )
            for place, model in enumerate(line.models)
        }
        st.button("Reset", icon=":material/restart_alt:", on_click=_reset)
    is_shift_only = sum(demand.values()) != total and st.toggle(
        "Only the mix changes: keep the cycle time",
        help="Turn this on if the numbers are shares, or if the working time grows with the demand.",
        key="keep-cycle-time",
        **KEPT,
    )
    return {
        name: int(value) if value.is_integer() else value for name, value in demand.items()
    }, not is_shift_only


def _reset() -> None:
    st.session_state["mix-resets"] = st.session_state.get("mix-resets", 0) + 1


def _label(study: MixStudy) -> str:
    pairs = zip(study.before.instance.models, study.after.instance.models, strict=True)
    changed = [f"{new.name} {amount(new.demand)}" for old, new in pairs if old != new]
    return ", ".join(changed) if len(changed) <= 3 else "Other demand"

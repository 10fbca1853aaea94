"""Mix: the chosen balance under other demand, at once, and then what rebalancing would give."""

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.plots.what_if import plot_mix
from mmulb.studies.mix import MixStudy, study_mix
from mmulb.studies.wording import mix_findings
from mmulb.ui.common import background
from mmulb.ui.common.balance_views import summary
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.messages import amount, plain, show_error
from mmulb.ui.common.moves import moved_line_view
from mmulb.ui.common.picker import TODAY
from mmulb.ui.common.solving import balance_button, show_obstacle
from mmulb.ui.common.state import workspace
from mmulb.ui.run.runs import KEPT
from mmulb.ui.what_if import study_parts
from mmulb.ui.what_if.options import Options, options_view, start_rebalancing


def view() -> None:
    st.caption("Does a balance still hold when demand shifts between the models, or grows?")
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
    chart(plot_mix(study.before, study.after, dark=is_dark()), key="mix")
    if study.after != balance:
        name = f"{_label(study)}, not rebalanced"
        study_parts.scenario_button(
            study.after, key="mix", name=name, label="Keep as scenario, not rebalanced"
        )
        _rebalanced(study)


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
    follow_demand = st.toggle(
        "Build the new total in the same working time",
        help="The cycle time then shortens as total demand grows. Otherwise only the mix matters.",
        key="follow-demand",
        **KEPT,
    )
    return {
        name: int(value) if value.is_integer() else value for name, value in demand.items()
    }, follow_demand


def _reset() -> None:
    st.session_state["mix-resets"] = st.session_state.get("mix-resets", 0) + 1


def _label(study: MixStudy) -> str:
    pairs = zip(study.before.instance.models, study.after.instance.models, strict=True)
    changed = [f"{new.name} {amount(new.demand)}" for old, new in pairs if old != new]
    return ", ".join(changed) if len(changed) <= 3 else "Other demand"


def _rebalanced(study: MixStudy) -> None:
    """The search starts by itself, once for each demand."""
    st.subheader("What rebalancing would give", anchor=False)
    options: Options | None = st.session_state.get("mix-options")
    if options is not None and options.start == study.after:
        choice, picture = st.container(key="beside-front").columns([40, 60], gap="medium")
        with choice:
            options_view(options)
        with picture:
            study_parts.actions(options.balance, f"{_label(study)}, rebalanced")
            moved_line_view(options.start, options.balance)
        return
    is_new = st.session_state.get("mix-asked") != study.after
    if is_new or (not background.running("mix") and st.button("Rebalance", icon=":material/play_arrow:")):
        st.session_state["mix-asked"] = study.after
        start_rebalancing("mix", study.after, _keep)
    if background.running("mix"):
        st.caption("Seeking the fewest moves.")


def _keep(options: Options) -> None:
    st.session_state["mix-options"] = options

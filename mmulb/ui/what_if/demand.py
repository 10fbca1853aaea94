"""Demand: what a balance makes when the demand or the mix changes, and the few moves that meet it."""

from functools import partial
from typing import NamedTuple

import streamlit as st

from mmulb.errors import InputError
from mmulb.flow.verdict import broken_rule, output_phrase, shortfall
from mmulb.model.balance import Balance
from mmulb.model.carrying import with_racks_of
from mmulb.model.instance import Instance
from mmulb.plots.what_if import plot_mix
from mmulb.studies.demand import scaled_demand
from mmulb.studies.locks import lock_warnings
from mmulb.studies.mix import MixStudy, study_mix
from mmulb.studies.real_output import is_worth_offering, misses_demand, other_plan_sentence, output_sentence
from mmulb.studies.wording import change_of_takt, growth_text, overload_finding
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.messages import amount, plain, show_error, show_list
from mmulb.ui.common.moves import moved_line_view
from mmulb.ui.common.solving import balance_button, show_obstacle
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed
from mmulb.ui.run.runs import KEPT
from mmulb.ui.what_if import few_moves
from mmulb.ui.what_if.asked_balance import asked_balance
from mmulb.ui.what_if.few_moves import Question
from mmulb.ui.what_if.known_plans import known_plan

_MOST_MODELS_IN_TITLE = 3


class NewDemand(NamedTuple):
    """The demand that the visitor has typed for each model, and the percentage if they typed that."""

    pieces: dict[str, float]
    percent: float | None = None


def view() -> None:
    if (balance := asked_balance("demand")) is None:
        st.caption("What does the line make if the demand or the mix changes? It needs a balance first.")
        show_obstacle()
        balance_button(then=None)
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        demand = _demand_fields(balance.instance)
        with st.popover(few_moves.lock_title(balance), icon=":material/lock:", key="locks"):
            locked = few_moves.lock_choice(balance)
    try:
        study = _study(balance, demand)
    except InputError as error:
        show_error(error)
        return
    words, pictures = st.container(key="beside-front").columns([40, 60], gap="medium")
    options = None
    with words:
        _unchanged_line(study)
        if study.after.instance.models != balance.instance.models or study.overloaded:
            start = study.unchanged
            if warnings := lock_warnings(study.after, locked):
                show_list("Check the locks.", warnings, warning=True)
            question = Question(start, start.labels, locked, _title(study, demand), is_new_demand=True)
            options = few_moves.answer_view(question)
    with pictures:
        chart(plot_mix(study, dark=is_dark()), key="mix")
        if options and options.chosen.moves:
            moved_line_view(options.start, options.chosen.balance)


def _study(balance: Balance, demand: NewDemand) -> MixStudy:
    line = balance.instance
    if line.with_demand(demand.pieces).models == line.models:
        return MixStudy(balance, balance)
    may_be_shares = demand.percent is None and sum(demand.pieces.values()) != line.total_demand
    is_mix_only = may_be_shares and st.toggle(
        "Only the mix changes: keep the takt",
        help="Turn this on if the numbers are shares, or if the working time grows with the demand.",
        key="keep-takt",
        **KEPT,
    )
    if is_mix_only:
        new = line.replace(working_time=None).with_demand(demand.pieces)
        return MixStudy(balance, Balance(new, balance.stations, balance.labels))
    return study_mix(balance, demand.pieces, follow_demand=True)


def _unchanged_line(study: MixStudy) -> None:
    """What happens if nothing is done. Only the real output can make this green."""
    is_same, plan = study.after is study.before, known_plan(_with_plan_in_use(study))
    if is_same:
        text = f"**{plain(output_sentence(plan, 'Real output now'))}**"
    else:
        causes = [change_of_takt(study), overload_finding(study)]
        if plan and not study.overloaded:
            causes.append(shortfall(plan))
        text = f"**Real output if nothing moves: {plain(output_phrase(plan))}.** {plain(' '.join(causes))}"
    other = known_plan(study.unchanged) if plan and misses_demand(plan) else None
    if plan and other and is_worth_offering(other, plan):
        text += f" {plain(other_plan_sentence(other))}"
    if is_same and not study.overloaded:
        text += " Type another demand above."
    with st.container(key="mix-findings"):
        if study.overloaded or misses_demand(plan):
            st.warning(text, icon=":material/warning:")
        elif broken := broken_rule(study.unchanged):
            st.warning(f"{text} {broken}", icon=":material/warning:")
        elif plan and plan.meets_demand:
            st.success(text, icon=":material/check_circle:")
        else:
            st.info(text)


def _with_plan_in_use(study: MixStudy) -> Balance:
    """Under a new demand, today's line keeps its racks. Any other balance is planned anew."""
    work = workspace()
    before = work.as_run(study.before)
    if study.after is study.before:
        return before
    return with_racks_of(before, study.unchanged) if work.is_today(before) else study.unchanged


def _demand_fields(line: Instance) -> NewDemand:
    """One field that changes all models at once, and one for each model."""
    key, as_now = f"new-demand-{hash(tuple(line.models))}", NewDemand({m.name: m.demand for m in line.models})
    demand: NewDemand = st.session_state.get(key, as_now)

    def set_percent(percent: float | None) -> None:
        st.session_state[key] = NewDemand(scaled_demand(line, percent), percent) if percent else as_now

    def set_pieces(model: str, pieces: float) -> None:
        typed = st.session_state.get(key, as_now).pieces
        st.session_state[key] = NewDemand(typed | {model: int(pieces) if pieces.is_integer() else pieces})

    st.number_input(
        "Demand changes by (%)",
        min_value=-99.0,
        max_value=1000.0,
        value=None,
        step=5.0,
        format="%g",
        placeholder="Such as 10, or -15",
        help="For every model, in the same working time.",
        width=210,
        **followed("demand-percent", demand.percent, set_percent),
    )
    for place, model in enumerate(line.models):
        st.number_input(
            f"{plain(model.name[:40])} (now {amount(model.demand)})",
            min_value=0.0,
            step=10.0 if line.total_demand >= 100 else 1.0 if line.total_demand > 1 else 0.05,
            format="%g",
            width=160,
            **followed(f"demand-{place}", float(demand.pieces[model.name]), partial(set_pieces, model.name)),
        )
    st.button("Reset", icon=":material/restart_alt:", on_click=set_percent, args=(None,))
    return demand


def _title(study: MixStudy, demand: NewDemand) -> str:
    if demand.percent is not None:
        return f"Demand {growth_text(demand.percent / 100, signed=True)}"
    pairs = zip(study.before.instance.models, study.after.instance.models, strict=True)
    changed = [f"{new.name} {amount(new.demand)}" for old, new in pairs if old != new]
    if not changed:
        return "Mended"
    return ", ".join(changed) if len(changed) <= _MOST_MODELS_IN_TITLE else "Other demand"

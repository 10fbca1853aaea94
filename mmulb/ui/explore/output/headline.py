"""The sentences and the figure that lead the explorer."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mmulb.flow import verdict as words
from mmulb.model.balance import Balance
from mmulb.model.benches import usual_walk_per_metre
from mmulb.model.instance import Instance
from mmulb.model.plan import Plan
from mmulb.studies.real_output import other_plan_sentence
from mmulb.ui.common.messages import amount, plain
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import latest
from mmulb.ui.explore.output import kept_plans
from mmulb.ui.explore.output.kept_plans import BalancePlans

# Across a usual aisle and back. Where the unit of time is not known, a share of the cycle time instead.
_USUAL_WALK_METRES, _USUAL_WALK_SHARE = 3, 0.025


def real_output(balance: Balance) -> str | None:
    """What the balance makes with its plan, or else in one-piece flow: `83%`."""
    return words.output_figure(kept_plans.plans_for(balance).shown) if kept_plans.can_run(balance) else None


def verdict(balance: Balance) -> None:
    """One-piece flow is known at once. What it takes to meet the demand follows from the background."""
    with st.container(gap=None):
        if kept_plans.can_run(balance):
            known = kept_plans.plans_for(balance)
            kept_plans.search_once(known)
            with st.container(key="verdict"):
                st.markdown(_verdict(known), help=plain(words.assumptions(known.shown)))
            if known.has_lost_sequence:
                st.caption("Your sequence does not fit the new mix, so the models are evenly mixed instead.")
            if better := known.better:
                _offer_plan(known, better)
        if missing := words.missing_walk(balance):
            _offer_walk(balance.instance, missing)


def _verdict(known: BalancePlans) -> str:
    shown = known.shown
    sentence = plain(words.verdict(known.usual, shown))
    if shown.meets_demand and (broken := words.broken_rule(known.balance)):
        return f":orange[:material/warning:] {sentence} {broken}"
    if shown.meets_demand:
        # The sentence begins with one-piece flow, and a tick must not stand by a figure that falls short.
        tick = ":green[:material/check_circle:]"
        return f"{tick} {sentence}" if known.usual.meets_demand else f"{sentence} {tick}"
    if known.launch is None and kept_plans.is_searching(known):
        return f":gray[:material/hourglass_top:] {sentence} :gray[Looking for a better plan…]"
    if not shown.has_demand:
        return f":gray[:material/info:] {sentence} The line has no demand to meet."
    if known.plans and not known.plans.recommended.meets_demand:
        limit = "" if known.settings.max_spare is None else " within your limit"
        sentence += f" No plan was found that meets the demand{limit}."
    return f":orange[:material/warning:] {sentence}"


def _offer_plan(known: BalancePlans, better: Plan) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="better-plan"):
        st.caption(plain(other_plan_sentence(better)), width="content")
        use = latest("plan-better", partial(kept_plans.choose, known, better.launch))
        st.button("Use that plan", type="tertiary", icon=":material/check:", on_click=use)


def _offer_walk(line: Instance, missing: str) -> None:
    per_metre = usual_walk_per_metre(line.time_unit)
    walk = float(f"{_USUAL_WALK_METRES * per_metre if per_metre else _USUAL_WALK_SHARE * line.cycle:.2g}")
    work = workspace()
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="missing-walk"):
        st.caption(missing, width="content")
        if work.instance.index.keys() == line.index.keys():  # not for an earlier search on another line
            st.button(
                f"Count a walk of {plain(amount(walk, line.time_unit))}",
                type="tertiary",
                icon=":material/directions_walk:",
                help="Across the U and back, in every cycle. Change it on the Line page, under *Rules*.",
                on_click=lambda: work.edit(rules=replace(work.draft.rules, crossover_time=walk)),
            )

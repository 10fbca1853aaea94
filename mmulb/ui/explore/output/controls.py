"""The planner's own sequence, spare pieces, limit and variation."""

from functools import partial

import streamlit as st

from mmulb.errors import InputError
from mmulb.flow.verdict import gap_names
from mmulb.model.instance import Instance
from mmulb.model.launch import MOST_SPARE, MOST_VARIATION, checked_launch
from mmulb.plots.model_marks import model_marks
from mmulb.ui.common.messages import plain
from mmulb.ui.common.widgets import followed, latest
from mmulb.ui.explore.output import kept_plans
from mmulb.ui.explore.output.kept_plans import BalancePlans, PlanSettings

_REFUSED = "plan-refused"
_MOST_IN_ONE_GAP = 99


def controls(known: BalancePlans) -> None:
    with st.expander("Change the plan", icon=":material/tune:", key="plan-controls"):
        left, right = st.columns([58, 42], gap="medium")
        with left:
            if len(known.balance.instance.ticks.demanded) > 1:
                _sequence(known)
            _numbers(known)
            if known.own or known.settings != PlanSettings():
                reset = latest("plan-reset", partial(_reset, known))
                label = "Run without a plan" if known.is_today else "Back to the recommended plan"
                st.button(label, icon=":material/undo:", on_click=reset)
        with right:
            if len(known.balance.places) > 1:
                _spare_pieces(known)


def _sequence(known: BalancePlans) -> None:
    """What was typed stays in the field while it is refused."""
    letters = _short_names(known.balance.instance)
    models = {short.casefold(): model for model, short in letters.items()}
    refused, text, reason = st.session_state.get(_REFUSED, (None, "", ""))
    if refused is not known:
        text, reason = " ".join(map(letters.__getitem__, known.shown.sequence)), ""

    def typed(text: str) -> None:
        st.session_state.pop(_REFUSED, None)
        words = text.replace(",", " ").casefold().split()
        given = [models[word] for word in words] if models.keys() >= set(words) else text
        try:
            sequence = checked_launch(known.balance, given).sequence if text.strip() else None
        except InputError as error:
            st.session_state[_REFUSED] = (known, text, str(error))
        else:
            kept_plans.change_settings(known, sequence=sequence)

    st.text_input(
        "Your own sequence" if known.settings.sequence is None else "Your own sequence (in use)",
        help="The models' letters or names. Spare pieces are placed for it. Empty it for the best found.",
        **followed("plan-sequence", text, typed),
    )
    if reason:
        st.error(plain(reason), icon=":material/error:")


def _short_names(line: Instance) -> dict[str, str]:
    """The letters on the strip, unless one of them is another model's name."""
    letters = {model: mark.letters for model, mark in model_marks(line).items()}
    named = {model.casefold(): model for model in letters}
    clash = any(named.get(short.casefold(), model) != model for model, short in letters.items())
    return {model: model for model in letters} if clash else letters


def _numbers(known: BalancePlans) -> None:
    settings, line = known.settings, known.balance.instance
    has_deviations = any(task.deviation for task in line.tasks)
    others = " Tasks with a deviation of their own keep it." if has_deviations else ""
    with st.container(horizontal=True):
        st.number_input(
            "Most spare pieces",
            0,
            MOST_SPARE,
            value=None,
            step=1,
            placeholder="No limit",
            **followed(
                "plan-limit",
                settings.max_spare,
                lambda most: kept_plans.change_settings(known, max_spare=most),
            ),
        )
        st.number_input(
            "Variation in task times (%)",
            0.0,
            100.0 * MOST_VARIATION,
            step=5.0,
            format="%g",
            help=f"The standard deviation of each task's time, as a share of its mean.{others}",
            **followed(
                "plan-variation",
                round(100.0 * settings.variation, 9),
                lambda percent: kept_plans.change_variation(known, (percent or 0) / 100),
            ),
        )


def _spare_pieces(known: BalancePlans) -> None:
    launch = known.shown.launch
    # A new key for each plan, so that the table never lays an old edit over it.
    key = f"plan-spare-{hash((known.balance.stations, launch))}"

    def edited() -> None:
        spare = list(launch.spare)
        for row, cells in st.session_state.get(key, {}).get("edited_rows", {}).items():
            spare[int(row)] = int(cells.get("Spare pieces") or 0)
        try:
            kept_plans.choose(known, checked_launch(known.balance, launch.sequence, spare, launch.variation))
        except InputError as error:
            st.toast(plain(str(error)), icon=":material/error:")

    with st.container(key="plan-spare"):
        st.data_editor(
            {"Gap": gap_names(known.balance), "Spare pieces": list(launch.spare)},
            key=key,
            on_change=latest("plan-spare", edited),
            hide_index=True,
            disabled=["Gap"],
            height=min(248, 38 + 35 * len(launch.spare)),
            column_config={
                "Spare pieces": st.column_config.NumberColumn(min_value=0, max_value=_MOST_IN_ONE_GAP, step=1)
            },
        )


def _reset(known: BalancePlans) -> None:
    st.session_state.pop(_REFUSED, None)
    kept_plans.forget_plan(known)

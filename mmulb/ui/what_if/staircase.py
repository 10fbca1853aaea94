"""The staircase of operators against cycle time, for the U and the straight line, under the playbook."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from mmulb.model.instance import Instance
from mmulb.model.plurals import count
from mmulb.plots.takt import plot_takt
from mmulb.saving.csv_export import to_csv
from mmulb.studies.playbook import HeadCount, Playbook
from mmulb.studies.proofs import cycle_time_proof
from mmulb.studies.real_output import output_sentence
from mmulb.studies.takt import Step, TaktStudy
from mmulb.studies.takt_wording import layout_findings
from mmulb.studies.wording import LAYOUT_NAMES, time_text
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.downloads import file_stem
from mmulb.ui.common.messages import explanation, plain
from mmulb.ui.common.pictures import floor_view
from mmulb.ui.common.widgets import followed
from mmulb.ui.what_if import study_parts
from mmulb.ui.what_if.known_plans import known_plan


def staircase_view(playbook: Playbook, entry: HeadCount, *, on_head_count: Callable[[int], object]) -> None:
    """A step that the playbook has goes to `on_head_count`. Any other step is shown here."""
    title = "Operators against cycle time, as a U and straight"
    fold = st.expander(title, icon=":material/stairs:", key="staircase", on_change="rerun")
    study = playbook.staircase
    if not fold.open:
        return
    pick = partial(_pick, playbook, on_head_count)
    other = _place_of(study, st.session_state.get("staircase-step"))
    own = _place_of(study, (playbook.instance.layout, entry.operators))
    picked = own if other is None else other
    with fold:
        _findings(study)
        if not study.steps:
            return
        chart(plot_takt(study, selected=picked, dark=is_dark()), key="takt", on_click=partial(_clicked, pick))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.selectbox(
                "Click a step, or choose one here, to see its balance",
                range(len(study.steps)),
                format_func=lambda place: _title(study.steps[place], study.instance),
                width=400,
                **followed("takt-step", picked, pick),
            )
            _download(study)
        if other is not None:
            _other_step(study.steps[other], study.instance)


def _place_of(study: TaktStudy, wanted: tuple[str, int] | None) -> int | None:
    """A step is remembered by its layout and operators, which outlast a longer search."""
    places = (place for place, step in enumerate(study.steps) if (step.layout, step.stations) == wanted)
    return next(places, None)


def _pick(playbook: Playbook, on_head_count: Callable[[int], object], place: int | None) -> None:
    steps = playbook.staircase.steps
    if place is None or place >= len(steps):
        return
    step = steps[place]
    if step.layout == playbook.instance.layout and any(
        entry.operators == step.stations for entry in playbook
    ):
        st.session_state.pop("staircase-step", None)
        on_head_count(step.stations)
    else:
        st.session_state["staircase-step"] = (step.layout, step.stations)


def _clicked(pick: Callable[[int], object], customdata: Sequence[int]) -> None:
    pick(int(customdata[0]))


def _findings(study: TaktStudy) -> None:
    with st.container(key="takt-findings", gap="xxsmall"):
        for finding in layout_findings(study):
            first, _, reason = finding.partition("\n")
            st.markdown(plain(first))
            if reason:
                st.caption(explanation(reason))


def _other_step(step: Step, line: Instance) -> None:
    plan = known_plan(step.balance)
    balance = plan.balance if plan else step.balance
    st.markdown(f"{plain(cycle_time_proof(step.result, step.stations))} {plain(output_sentence(plan))}")
    with st.container(horizontal=True):
        study_parts.use_buttons(balance, _title(step, line), step.result, key="step")
    floor_view(balance, key="step-line")


def _title(step: Step, line: Instance) -> str:
    cycle = time_text(step.cycle_time, line)
    return f"{LAYOUT_NAMES[step.layout]}, {count(step.stations, 'operator')} from {cycle}"


def _download(study: TaktStudy) -> None:
    st.download_button(
        "The staircase as a table (CSV)",
        lambda: to_csv(study.to_frame()),
        f"{file_stem(study.instance)}-takt.csv",
        icon=":material/download:",
        on_click="ignore",
        type="tertiary",
    )

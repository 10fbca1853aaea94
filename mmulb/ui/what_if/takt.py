"""Takt: the staircase of stations against cycle time, and the balance of the step that was clicked."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.plurals import count
from mmulb.plots.takt import plot_takt
from mmulb.saving.csv_export import to_csv
from mmulb.studies.takt import Step, TaktStudy, evenly_spaced, study_takt, usual_range, usual_seconds
from mmulb.studies.wording import LAYOUT_NAMES, takt_findings, time_text
from mmulb.ui.common import background
from mmulb.ui.common.balance_views import line_view, summary
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.downloads import file_stem
from mmulb.ui.common.jobs import QUEUE, Job
from mmulb.ui.common.messages import explanation, plain, show_error
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed
from mmulb.ui.run.runs import KEPT
from mmulb.ui.what_if import study_parts


def view() -> None:
    _form(workspace().instance)
    study: TaktStudy | None = st.session_state.get("takt-study")
    if study is None:
        return
    study_parts.warn_if_outdated(study.instance)
    _findings(study)
    if study.steps:
        picked = st.session_state["takt-picked"]
        staircase, picture = st.container(key="beside-front").columns([44, 56], gap="medium")
        with staircase:
            chart(plot_takt(study, selected=picked, dark=is_dark()), key="takt", on_click=_clicked)
            _table(study)
        with picture:
            _step_view(study, picked)


def _findings(study: TaktStudy) -> None:
    with st.container(key="takt-findings", gap="xxsmall"):
        for place, finding in enumerate(takt_findings(study)):
            first, _, reason = finding.partition("\n")
            st.markdown(f"**{plain(first)}**" if place == 0 and study.headroom else plain(first))
            if reason:
                st.caption(explanation(reason))


def _step_view(study: TaktStudy, picked: int) -> None:
    st.selectbox(
        "Click a step, or choose one here, to see its balance",
        range(len(study.steps)),
        format_func=lambda place: _title(study.steps[place]),
        **followed("takt-step", picked, _pick),
    )
    step = study.steps[picked]
    study_parts.proof_of_cycle_time(step.result, step.stations)
    st.caption(plain(f"{summary(step.balance)}, efficiency {step.balance.efficiency:.1%}"))
    study_parts.actions(step.balance, _title(step), step.result)
    line_view(step.balance)


def _form(line: Instance) -> None:
    is_valid, unit = study_parts.line_is_valid(), f" ({plain(line.time_unit)})" * bool(line.time_unit)
    st.caption("How many operators does each cycle time need, and how far can demand grow before one more?")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shortest, longest = (
            _number(f"{end} cycle time{unit}", f"takt-{end}-{usual}", usual)
            for end, usual in zip(("Shortest", "Longest"), usual_range(line), strict=True)
        )
        usual = min(usual_seconds(line), QUEUE.most_seconds)
        limits = {"min_value": 0.1, "max_value": float(QUEUE.most_seconds)}
        seconds = _number("Search for up to (seconds)", f"takt-seconds-{usual}", usual, **limits)
        button = st.container(width="content")
    try:
        cycle_times = evenly_spaced(shortest, longest)
    except InputError as error:
        cycle_times = []
        show_error(error)
    is_ready = is_valid and bool(cycle_times)
    asked = button.button(
        "Draw the staircase", type="primary", icon=":material/play_arrow:", disabled=not is_ready
    )
    if asked and is_ready:
        _start(line, cycle_times, seconds)


def _number(label: str, key: str, usual: float, **limits: Any) -> float:
    return st.number_input(
        label, value=float(usual), step=1.0, format="%g", key=key, width=170, **KEPT, **limits
    )


def _start(line: Instance, cycle_times: Sequence[float], seconds: float) -> None:
    def search(job: Job) -> TaktStudy:
        def report(share: float) -> None:
            job.report(share, "Finding the stations for each cycle time, as a U and straight.")

        report(0)
        return study_takt(line, cycle_times, time_limit=seconds, on_progress=report, stop=job.stop)

    background.start("takt", "Takt study", search, on_done=_keep)


def _keep(study: TaktStudy) -> None:
    st.session_state["takt-study"] = study
    _pick(study.steps.index(study.headroom.step) if study.headroom else 0)


def _pick(place: int) -> None:
    st.session_state["takt-picked"] = place


def _clicked(customdata: Sequence[int]) -> None:
    _pick(min(int(customdata[0]), len(st.session_state["takt-study"].steps) - 1))


def _title(step: Step) -> str:
    cycle = time_text(step.cycle_time, step.result.instance)
    return f"{LAYOUT_NAMES[step.layout]}, {count(step.stations, 'station')} from {cycle}"


def _table(study: TaktStudy) -> None:
    fold = st.expander("The figures as a table", icon=":material/table:", key="takt-table", on_change="rerun")
    if not fold.open:
        return
    frame = study.to_frame()
    shown = frame.assign(layout=frame["layout"].map(LAYOUT_NAMES))
    shown = shown.rename(columns=lambda name: name.replace("_", " ").capitalize())
    formats = {"Efficiency": st.column_config.NumberColumn(format="percent")}
    fold.dataframe(shown, hide_index=True, column_config=formats, placeholder="")
    name = f"{file_stem(study.instance)}-takt.csv"
    fold.download_button(
        "Download this table (CSV)",
        to_csv(frame),
        name,
        icon=":material/download:",
        on_click="ignore",
        type="tertiary",
    )

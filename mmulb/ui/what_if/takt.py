"""Takt: the staircase of operators against cycle time, and the balance of the step that was clicked."""

import threading
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import streamlit as st

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.plurals import count
from mmulb.plots.takt import plot_takt
from mmulb.saving.csv_export import to_csv
from mmulb.studies.takt import Step, TaktStudy, evenly_spaced, study_takt, usual_range, usual_seconds
from mmulb.studies.wording import LAYOUT_NAMES, takt_findings, time_text
from mmulb.ui.common import background
from mmulb.ui.common.balance_views import line_view
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.downloads import file_stem
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import explanation, plain, show_error
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed
from mmulb.ui.run.runs import KEPT
from mmulb.ui.what_if import study_parts

_SEARCHING = "Finding the operators for each cycle time, as a U and straight."


class Asked(NamedTuple):
    line: Instance
    cycle_times: tuple[float, ...]


def view() -> None:
    """The study starts by itself, and shows a first staircase while it goes on."""
    st.caption("How many operators does each cycle time need, and how far can demand grow before one more?")
    if not study_parts.line_is_valid() or (asked := _form(workspace().instance)) is None:
        return
    if st.session_state.get("takt-asked") != asked:
        st.session_state["takt-asked"] = asked
        st.session_state.pop("takt-study", None)
        _start(asked)
    study: TaktStudy | None = st.session_state.get("takt-study")
    if study is not None:
        _findings(study)
    if background.running("takt"):
        st.caption(_SEARCHING if study is None else "This staircase is still being improved and proven.")
    elif study is None or not all(step.is_proven for step in study.steps):
        label = f"Search for {study_parts.LONGER_SECONDS} s"
        st.button(
            label, icon=":material/play_arrow:", on_click=_go_on, args=(asked, study_parts.LONGER_SECONDS)
        )
    if study is not None and study.steps:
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
        format_func=lambda place: _title(study.steps[place], study.instance),
        **followed("takt-step", picked, _pick),
    )
    step = study.steps[picked]
    study_parts.proof_of_cycle_time(step.result, step.stations)
    study_parts.actions(step.balance, _title(step, study.instance), step.result)
    line_view(step.balance)


def _form(line: Instance) -> Asked | None:
    unit = f" ({plain(line.time_unit)})" * bool(line.time_unit)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        shortest, longest = (
            st.number_input(
                f"{end} cycle time{unit}",
                value=usual,
                step=1.0,
                format="%g",
                key=f"takt-{end}-{usual}",
                width=190,
                **KEPT,
            )
            for end, usual in zip(("Shortest", "Longest"), usual_range(line), strict=True)
        )
    try:
        return Asked(line, tuple(evenly_spaced(shortest, longest)))
    except InputError as error:
        show_error(error)
        return None


def _start(asked: Asked) -> None:
    def sketch(job: Job) -> TaktStudy:
        enough = threading.Event()

        def report(share: float) -> None:
            job.report(share, _SEARCHING)
            if job.stop.is_set():
                enough.set()

        return study_takt(*asked, on_progress=report, on_first=lambda _: enough.set(), stop=enough)

    def keep(study: TaktStudy) -> None:
        _keep(study)
        if not (job and job.stop.is_set()):
            _go_on(asked, usual_seconds(asked.line))

    background.start("takt", "Takt study", sketch, on_done=keep)
    job = background.running("takt")


def _go_on(asked: Asked, seconds: float) -> None:
    def search(job: Job) -> TaktStudy:
        report = partial(job.report, note=_SEARCHING)
        return study_takt(*asked, time_limit=seconds, on_progress=report, stop=job.stop)

    background.start("takt", "Takt study", search, on_done=_keep)


def _keep(study: TaktStudy) -> None:
    """The step that was picked stays picked, if it is still there."""
    earlier: TaktStudy | None = st.session_state.get("takt-study")
    own = study.steps.index(study.headroom.step) if study.headroom else 0
    if earlier and (steps := earlier.steps) and earlier is st.session_state.get("takt-chosen"):
        was = steps[st.session_state["takt-picked"]]
        same = (
            k
            for k, step in enumerate(study.steps)
            if (step.layout, step.stations) == (was.layout, was.stations)
        )
        own = next(same, own)
    st.session_state.update({"takt-study": study, "takt-picked": own})


def _pick(place: int) -> None:
    study: TaktStudy = st.session_state["takt-study"]
    st.session_state.update({"takt-picked": min(place, len(study.steps) - 1), "takt-chosen": study})


def _clicked(customdata: Sequence[int]) -> None:
    _pick(int(customdata[0]))


def _title(step: Step, line: Instance) -> str:
    cycle = time_text(step.cycle_time, line)
    return f"{LAYOUT_NAMES[step.layout]}, {count(step.stations, 'operator')} from {cycle}"


def _table(study: TaktStudy) -> None:
    fold = st.expander("The figures as a table", icon=":material/table:", key="takt-table", on_change="rerun")
    if not fold.open:
        return
    frame = study.to_frame()
    shown = frame.assign(layout=frame["layout"].map(LAYOUT_NAMES))
    shown = shown.rename(columns={"stations": "operators"}).rename(
        columns=lambda name: name.replace("_", " ").capitalize()
    )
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

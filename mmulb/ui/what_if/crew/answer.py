"""Searching for the shift of those who are here, and showing it."""

from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from mmulb.crew.shifts import Shift, Shifts
from mmulb.crew.staffing import staff, staff_operators, swapped
from mmulb.errors import MmulbError
from mmulb.model.balance import Balance
from mmulb.model.crew import Crew, listed
from mmulb.studies import shift_wording as words
from mmulb.studies.real_output import misses_demand
from mmulb.studies.rebuilding import rebuilding_sentence
from mmulb.ui.common import background
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import plain, show_error
from mmulb.ui.common.pictures import floor_view
from mmulb.ui.common.widgets import followed, latest
from mmulb.ui.what_if import study_parts
from mmulb.ui.what_if.crew.by_hand import by_hand_menu
from mmulb.ui.what_if.crew.files import shift_files

_SEARCHING = "Working out who stands where."
_PACES_IN_TIMES = "Its task times are those of these people. No names go with it."


class Question(NamedTuple):
    """Who stands where? Without skills, the crew is the operators of `start`.

    `labels` are those of `start`, which comparing two balances would ignore.
    """

    start: Balance
    labels: tuple[str, ...]
    crew: Crew
    has_skills: bool
    pins: tuple[tuple[str, int], ...]


@dataclass(eq=False)
class Answer:
    """The shifts found, or why there are none. `shown` is the option at `place`, after any swaps by hand."""

    question: Question
    outcome: Shifts | MmulbError
    titles: tuple[str, ...] = ()
    place: int = 0
    shown: Shift | None = None
    rebuilding: str = ""
    refusal: str = ""


def answer_view(question: Question) -> None:
    """Show the answer, and ask first if the question is new. A failure shows while the question stands."""
    answer: Answer | None = st.session_state.get("crew-answer")
    if answer is None or answer.question != question:
        is_asked = st.session_state.get("crew-asked") == question
        if not is_asked or (not background.running("crew") and st.button("Try again")):
            _ask(question)
        if background.running("crew"):
            st.caption(_SEARCHING)
    elif isinstance(answer.outcome, Shifts) and answer.shown:
        _shift_view(answer, answer.outcome, answer.shown)
    elif isinstance(answer.outcome, MmulbError):
        show_error(answer.outcome)
        if question.pins:
            by_hand_menu(question.start, question.crew, None)


def _shift_view(answer: Answer, shifts: Shifts, shift: Shift) -> None:
    question = answer.question
    text, picture = st.container(key="beside-front").columns([44, 56], gap="medium")
    with text:
        _verdict(answer, shifts, shift)
        _choices(answer, shifts)
        _actions(question, shifts, shift)
        columns = words.manning_columns(shift, with_names=question.has_skills)
        st.container(key="who-stands-where").dataframe(columns, hide_index=True)
        if shift.moves:
            st.markdown("**Tasks that move**")
            moves = words.move_columns(shifts, shift, with_names=question.has_skills)
            st.container(key="move-list").dataframe(moves, hide_index=True)
    with picture:
        people = dict(enumerate(shift.people, 1)) if question.has_skills else None
        floor_view(shift.balance, marked=[move.task for move in shift.moves], people=people)


def _verdict(answer: Answer, shifts: Shifts, shift: Shift) -> None:
    """Only the real output can make this green."""
    output = f"**{plain(words.shift_output(shift))}**"
    with st.container(key="answer", gap="xsmall"):
        if shift.plan.meets_demand:
            st.success(output, icon=":material/check_circle:")
        elif misses_demand(shift.plan):
            st.warning(output, icon=":material/warning:")
        else:
            st.info(output)
        said = [words.shift_answer(shifts, shift), words.what_moves_gain(shifts, shift)]
        if shift is not shifts.options[answer.place]:
            said.insert(0, "Swapped by hand, until somebody comes or goes. A pin lasts.")
        st.markdown(plain(" ".join([*said, *words.remarks(shifts, shift)])))
        study_parts.fixed_times_remark()
        if answer.rebuilding:
            st.markdown(plain(answer.rebuilding))
        if answer.refusal:
            st.error(plain(answer.refusal), icon=":material/error:")


def _choices(answer: Answer, shifts: Shifts) -> None:
    def pick(place: int) -> None:
        answer.place = min(place, len(shifts.options) - 1)
        answer.shown, answer.refusal = shifts.options[answer.place], ""

    def swap(one: str, other: str) -> None:
        try:
            answer.shown, answer.refusal = swapped(shifts, answer.shown or shifts.fastest, one, other), ""
        except MmulbError as error:
            answer.refusal = f"Not swapped. {error}"

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Other ways",
            range(len(shifts.options)),
            format_func=answer.titles.__getitem__,
            help=plain(words.bound_sentence(shifts)),
            **followed("shift-option", answer.place, pick),
        )
        if answer.question.has_skills:
            by_hand_menu(answer.question.start, answer.question.crew, swap)
    if answer.shown is not shifts.options[answer.place]:
        undo = latest("undo-swaps", partial(pick, answer.place))
        st.button("Undo the swaps", type="tertiary", icon=":material/undo:", on_click=undo)


def _actions(question: Question, shifts: Shifts, shift: Shift) -> None:
    """What leaves this tab carries the plan that was promised here, and nobody's name."""
    balance = shift.plan.balance
    if question.has_skills:
        title = f"Shift of {words.people_text(len(shift.station_of))}"
    else:
        title = f"Without {listed([person.name for person in question.crew.people if not person.present])}"
    with st.container(horizontal=True):
        shift_files(shifts, shift, has_skills=question.has_skills)
        st.button(
            "Explore this balance",
            icon=":material/open_in_new:",
            help=_PACES_IN_TIMES if question.has_skills else None,
            on_click=study_parts.explore,
            args=(balance, title),
        )
        study_parts.scenario_button(balance, key="shift", name=title)


def _ask(question: Question) -> None:
    def search(job: Job) -> Answer:
        job.report(0, _SEARCHING)
        try:
            shifts = _search(question, job)
        except MmulbError as error:
            if job.stop.is_set():
                raise
            return Answer(question, error.with_traceback(None))
        job.report(1, "Working out the real output.")
        place = shifts.options.index(shifts.recommended)
        return Answer(question, shifts, tuple(words.option_titles(shifts)), place, shifts.recommended)

    st.session_state["crew-asked"] = question
    st.session_state.pop("crew-answer", None)
    background.start("crew", "Staffing", search, on_done=_keep)


def _search(question: Question, job: Job) -> Shifts:
    watching: dict[str, Any] = {
        "on_progress": lambda progress: job.report(progress.fraction, _SEARCHING),
        "stop": job.stop,
    }
    if question.has_skills:
        return staff(question.start, question.crew, pins=dict(question.pins), **watching)
    away = [person.name for person in question.crew.people if not person.present]
    return staff_operators(question.start, away, **watching)


def _keep(answer: Answer) -> None:
    """What rebuilding the benches would gain follows in a job of its own, so the shift need not wait."""
    st.session_state["crew-answer"] = answer
    line = answer.question.start.instance
    if line.cell is None or answer.shown is None:
        return
    balance = Balance(line.with_cycle_time(answer.shown.cycle_time), answer.shown.balance.stations)

    def show(sentence: str) -> None:
        has_paces = sentence and answer.question.has_skills
        answer.rebuilding = f"At standard paces: {sentence}" if has_paces else sentence

    background.start(
        "crew",
        "Comparing with a rebuilt line",
        lambda job: rebuilding_sentence(balance, job.stop),
        on_done=show,
    )

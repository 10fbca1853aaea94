"""The explorer's tab for the planner's questions about a balance. Each is answered with few moves from it."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from mmulb.errors import MmulbError, TaskTooLongError
from mmulb.model.balance import Balance
from mmulb.model.result import Result
from mmulb.studies.absence import study_absence
from mmulb.studies.demand import changed_demand, study_demand
from mmulb.studies.edits import solve_unlocked
from mmulb.studies.locks import lock_warnings
from mmulb.studies.rebalancing import leanest, rebalance
from mmulb.studies.wording import growth_text, mix_findings
from mmulb.ui.common import background
from mmulb.ui.common.balance_views import line_view, violations
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import plain, show_error, show_list
from mmulb.ui.common.moves import marked_line_view, moved_line_view, moves_view
from mmulb.ui.common.picker import TODAY
from mmulb.ui.common.solving import default_seconds, describe, reporter
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed
from mmulb.ui.explore import history
from mmulb.ui.explore.locks import lock_only, locked_stations
from mmulb.ui.what_if import study_parts
from mmulb.ui.what_if.options import Options, choice_view, gain_view

_REBALANCE, _DEMAND, _AWAY = "Rebalance", "Demand changes", "An operator is away"
_SEARCHING = "Looking for the fewest moves."


class Question(NamedTuple):
    """`value` is the percentage or the absent operator's station. `labels` tell equal balances apart."""

    start: Balance
    labels: tuple[str, ...]
    locked: tuple[int, ...]
    kind: str
    value: float | None
    shares_long_tasks: bool = False

    @property
    def title(self) -> str:
        if self.kind == _DEMAND:
            return f"Demand {growth_text((self.value or 0) / 100, signed=True)}"
        return f"Without {self.start.name_of(int(self.value or 0))}" if self.kind == _AWAY else "Rebalanced"


class Answer(NamedTuple):
    question: Question
    outcome: Options | MmulbError


def improve_view(balance: Balance) -> None:
    controls, picture = st.container(key="beside-front").columns([40, 60], gap="medium")
    with controls:
        question = _form(balance)
        options = _answer(question) if question.value is not None else None
    start = question.start
    with picture:
        if options:
            moved_line_view(options.start, options.chosen.balance, away=options.away)
            gain_view(options)
            return
        with st.container(gap=None):
            violations(start)
        if question.locked:
            marked_line_view(
                start, [t for k in question.locked for t in start.stations[k - 1].tasks], "Locked"
            )
        else:
            line_view(start)


def _form(start: Balance) -> Question:
    kinds = [_REBALANCE, _DEMAND, _AWAY][: 2 + (start.head_count > 1)]
    kind = st.session_state.get("question-kind")
    if kind not in kinds or st.session_state.get(study_parts.REBALANCE_AT_ONCE):
        _choose(kind := _REBALANCE)
    st.segmented_control(
        "Question",
        kinds,
        required=True,
        label_visibility="collapsed",
        **followed("question", kind, _choose),
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        field = st.container(width="stretch")
        locked = _locks(start)
    if (today := workspace().today(start.instance)) is not None and today != start:
        st.button(
            f"Ask about {TODAY.lower()} instead",
            type="tertiary",
            icon=":material/swap_horiz:",
            on_click=workspace().select,
            args=(today,),
        )
    # Another line starts with empty fields, so that an answer that was taken is not asked for again.
    stamp: dict[str, Any] = {"key": f"{kind}-{hash((start, start.labels))}", "persist_state": "session"}
    question = partial(Question, start, start.labels, locked, kind)
    if warnings := lock_warnings(start, locked):
        show_list("Check the locks.", warnings, warning=True)
    if kind == _DEMAND:
        limits: dict[str, Any] = {"min_value": -99.0, "max_value": 1000.0, "step": 5.0, "format": "%g"}
        label, example = "Demand changes by (%)", "Such as 10, or -15"
        return question(field.number_input(label, value=None, placeholder=example, **limits, **stamp))
    if kind == _AWAY:
        options, name = start.flow_order, start.name_of
        return question(field.selectbox("Who is away?", options, index=None, format_func=name, **stamp))
    reason = "Mend what is broken, free an operator, or even out the loads."
    asked = field.button(
        "Rebalance with few moves", type="primary", icon=":material/play_arrow:", help=reason
    )
    if st.session_state.pop(study_parts.REBALANCE_AT_ONCE, False) or asked:
        st.session_state.pop("answer", None)
        _ask(question(0))
    return question(0 if st.session_state.get("asked") in (question(0), question(0, True)) else None)


def _choose(kind: str) -> None:
    st.session_state["question-kind"] = kind


def _locks(start: Balance) -> tuple[int, ...]:
    locked = locked_stations(start)
    with st.popover(f"Locks ({len(locked)})" if locked else "Locks", icon=":material/lock:", key="locks"):
        st.multiselect(
            "Operators whose work must stay as it is",
            start.flow_order,
            format_func=start.name_of,
            placeholder="None: any task may move",
            **followed("locked", locked, partial(lock_only, start)),
        )
        reason = "Find the best balances round the locked operators, however many tasks move."
        if st.button("Balance the rest afresh", help=reason, disabled=not locked):
            _start_solving(start, locked)
    return tuple(locked)


def _answer(question: Question) -> Options | None:
    """A question is answered as soon as it is asked. What failed shows for as long as the question stands."""
    if question.kind == _DEMAND:
        first, *rest = mix_findings(changed_demand(question.start, question.value or 0))
        st.caption(plain(" ".join([*(text for text in rest if text.startswith("Total")), first])))
    if st.session_state.get("asked") == (sharing := question._replace(shares_long_tasks=True)):
        question = sharing
    answer: Answer | None = st.session_state.get("answer")
    if answer is None or answer.question != question:
        is_new = st.session_state.get("asked") != question
        if is_new or (not background.running("improve") and st.button("Try again")):
            _ask(question)
        if background.running("improve"):
            st.caption(_SEARCHING)
        return None
    if isinstance(options := answer.outcome, MmulbError):
        show_error(options)
        if isinstance(options, TaskTooLongError):
            st.button(
                "Let operators share long tasks", icon=":material/group:", on_click=_ask, args=(sharing,)
            )
        return None
    choice_view(options)
    balance = options.chosen.balance
    with st.container(horizontal=True):
        if balance != question.start:
            st.button("Use this line", icon=":material/check:", on_click=_use, args=(balance, question))
        study_parts.scenario_button(balance, key="rebalanced", name=question.title)
    if options.chosen.moves:
        moves_view(options.start, balance, away=options.away)
    return options


def _use(balance: Balance, question: Question) -> None:
    work = workspace()
    if balance.instance == question.start.instance:
        work.select(history.record(work, question.start, balance))
    else:
        study_parts.keep_variation(balance, question.title)
    study_parts.open_explorer_tab("The line")


def _ask(question: Question) -> None:
    def search(job: Job) -> Answer:
        job.report(0, _SEARCHING)
        try:
            return Answer(question, _search(question, job))
        except MmulbError as error:
            if job.stop.is_set():
                raise
            return Answer(question, error.with_traceback(None))

    st.session_state["asked"] = question
    background.start("improve", "Rebalancing", search, on_done=_keep)


def _keep(answer: Answer) -> None:
    st.session_state["answer"] = answer


def _search(question: Question, job: Job) -> Options:
    # As on the board, operators keep the names that they have now.
    start, value = replace(question.start, labels=question.start.names), question.value or 0
    staffed, line = start, start.instance
    if question.shares_long_tasks:
        start = replace(start, instance=line.replace(rules=replace(line.rules, share_long_tasks=True)))
    limits: dict[str, Any] = {
        "locked": question.locked,
        "time_limit": default_seconds(start.instance),
        "on_progress": lambda progress: job.report(progress.fraction, _SEARCHING),
        "stop": job.stop,
    }
    if question.kind == _AWAY:
        absence = study_absence(start, int(value), **limits)
        return Options(start, start, absence.options, absence.recommended, absence)
    if question.kind == _DEMAND:
        demand = study_demand(start, value, **limits)
        return Options(staffed, demand.after, demand.options, demand.recommended)
    found = rebalance(start, keep_places=False, **limits)
    return Options(staffed, start, found, leanest(found))


def _start_solving(start: Balance, locked: list[int]) -> None:
    work = workspace()
    made_for = work.run.made_for if work.run else work.instance

    def search(job: Job) -> Result:
        limits = {"time_limit": default_seconds(start.instance), "on_progress": reporter(job, start.instance)}
        return solve_unlocked(start, locked, keep_places=False, stop=job.stop, **limits)

    def keep(result: Result) -> None:
        workspace().keep(result, f"{describe(result)}, {start.name_of(*locked)} locked", made_for=made_for)
        study_parts.open_explorer_tab("The line")

    background.start("solve", "Balancing", search, on_done=keep)

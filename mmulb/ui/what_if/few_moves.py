"""Asking for the few moves that mend or improve a balance, and showing the answer.

The tabs Improve and Demand share this. A visitor has one such question open at a time.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from mmulb.errors import MmulbError, TaskTooLongError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.studies.choosing import leanest, safer_loading
from mmulb.studies.demand import for_new_demand
from mmulb.studies.rebalancing import rebalance
from mmulb.studies.rebuilding import rebuilding_sentence
from mmulb.ui.common import background
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import show_error
from mmulb.ui.common.moves import moves_view
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed
from mmulb.ui.explore import history
from mmulb.ui.explore.locks import lock_only, locked_stations
from mmulb.ui.what_if import study_parts
from mmulb.ui.what_if.options import Options, choice_view, option_titles

_SEARCHING = "Looking for the fewest moves."


class Question(NamedTuple):
    """Which few moves serve `start` best? `title` names the answer as a run or a scenario.

    `labels` are those of `start`, which comparing two balances would ignore.
    """

    start: Balance
    labels: tuple[str, ...]
    locked: tuple[int, ...]
    title: str
    is_new_demand: bool = False


class Answer(NamedTuple):
    """The options found for a question, or why there are none. `line` is the one that was searched."""

    question: Question
    line: Instance
    outcome: Options | MmulbError


def lock_choice(start: Balance) -> tuple[int, ...]:
    """The control for locks, and the stations that are locked."""
    locked = locked_stations(start)
    st.multiselect(
        "Operators whose work must stay as it is",
        start.flow_order,
        format_func=start.name_of,
        placeholder="None: any task may move",
        **followed("locked", locked, partial(lock_only, start)),
    )
    return tuple(locked)


def lock_title(start: Balance) -> str:
    locked = locked_stations(start)
    return f"Locks ({len(locked)})" if locked else "Locks"


def is_asked(question: Question) -> bool:
    return bool(st.session_state.get("asked") == question)


def ask(question: Question, line: Instance | None = None) -> None:
    """Start the search. `line` is a variation of the question's line that the visitor chose to try."""
    line = line or question.start.instance

    def search(job: Job) -> Answer:
        job.report(0, _SEARCHING)
        try:
            return Answer(question, line, _search(question, line, job))
        except MmulbError as error:
            if job.stop.is_set():
                raise
            return Answer(question, line, error.with_traceback(None))

    st.session_state["asked"] = question
    st.session_state.pop("answer", None)
    background.start("improve", "Rebalancing", search, on_done=_keep)


def answer_view(question: Question) -> Options | None:
    """Show the answer, and ask first if the question is new. A failure shows while the question stands."""
    answer: Answer | None = st.session_state.get("answer")
    if answer is None or answer.question != question:
        if not is_asked(question) or (not background.running("improve") and st.button("Try again")):
            ask(question)
        if background.running("improve"):
            st.caption(_SEARCHING)
        return None
    if isinstance(options := answer.outcome, MmulbError):
        show_error(options)
        if isinstance(options, TaskTooLongError):
            sharing = answer.line.replace(rules=replace(answer.line.rules, share_long_tasks=True))
            label = "Let operators share long tasks"
            st.button(label, icon=":material/group:", on_click=ask, args=(question, sharing))
        return None
    choice_view(options)
    _actions(answer, options)
    if options.chosen.moves:
        moves_view(options.start, options.chosen.balance)
    return options


def _actions(answer: Answer, options: Options) -> None:
    question, plan = answer.question, options.chosen.plan
    # With its plan, so that the explorer and the scenarios show the output that was promised here.
    balance = plan.balance if plan else options.chosen.balance
    with st.container(horizontal=True):
        if percent := safer_loading(plan):
            roomier = answer.line.with_timing(answer.line.timing.with_loading(percent / 100))
            st.button(
                f"Try a target loading of {percent}%",
                type="primary",
                help="Fill the stations less, so that the line has time to make up for its waits.",
                on_click=ask,
                args=(question, roomier),
            )
        if question.is_new_demand or balance != question.start:
            st.button("Use this balance", icon=":material/check:", on_click=_use, args=(balance, question))
        study_parts.scenario_button(balance, key="rebalanced", name=question.title)


def _use(balance: Balance, question: Question) -> None:
    if question.is_new_demand:
        study_parts.explore(balance, question.title)
        return
    work = workspace()
    if balance.instance == question.start.instance:
        work.select(history.record(work, question.start, balance))
    else:
        study_parts.keep_variation(balance, question.title)
    study_parts.open_explorer_tab("The line")


def _keep(answer: Answer) -> None:
    st.session_state["answer"] = answer


def _search(question: Question, line: Instance, job: Job) -> Options:
    # As on the board, operators keep the names that they have now.
    staffed = replace(question.start, labels=question.start.names)
    is_as_asked = line == staffed.instance and not question.is_new_demand
    found = rebalance(
        staffed if is_as_asked else Balance(line, staffed.stations, staffed.labels),
        locked=question.locked,
        keep_places=False,
        on_progress=lambda progress: job.report(progress.fraction, _SEARCHING),
        stop=job.stop,
    )
    job.report(1, "Working out the real output.")
    chosen = for_new_demand(found) if question.is_new_demand else leanest(found)
    rebuilding = rebuilding_sentence(chosen.balance, job.stop)
    return Options(staffed, found, chosen, option_titles(found), rebuilding)

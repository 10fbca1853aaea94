"""The explorer's tab Improve: mend a balance or make it better, with few moves from it."""

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.result import Result
from mmulb.studies.edits import solve_unlocked
from mmulb.studies.locks import lock_warnings
from mmulb.ui.common import background
from mmulb.ui.common.balance_views import line_view, violations
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import show_list
from mmulb.ui.common.moves import moved_line_view
from mmulb.ui.common.picker import TODAY
from mmulb.ui.common.pictures import floor_view
from mmulb.ui.common.solving import default_seconds, describe, reporter
from mmulb.ui.common.state import workspace
from mmulb.ui.what_if import few_moves, study_parts
from mmulb.ui.what_if.few_moves import Question
from mmulb.ui.what_if.options import gain_view


def improve_view(balance: Balance) -> None:
    controls, picture = st.container(key="beside-front").columns([40, 60], gap="medium")
    with controls:
        question = _form(balance)
        options = few_moves.answer_view(question) if few_moves.is_asked(question) else None
    with picture:
        if options:
            moved_line_view(options.start, options.chosen.balance)
            gain_view(options)
            return
        with st.container(gap=None):
            violations(balance)
        if locked_tasks := [task for k in question.locked for task in balance.stations[k - 1].tasks]:
            floor_view(balance, marked=locked_tasks, mark_label="Locked")
        else:
            line_view(balance)


def _form(start: Balance) -> Question:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        is_pressed = st.container(width="stretch").button(
            "Rebalance with few moves",
            key="rebalance",
            type="primary",
            icon=":material/play_arrow:",
            help="Mend what is broken, free an operator, or even out the loads.",
        )
        locked = _locks(start)
    if (today := workspace().today(start.instance)) is not None and today != start:
        st.button(
            f"Improve {TODAY.lower()} instead",
            type="tertiary",
            icon=":material/swap_horiz:",
            on_click=workspace().select,
            args=(today,),
        )
    if warnings := lock_warnings(start, locked):
        show_list("Check the locks.", warnings, warning=True)
    question = Question(start, start.labels, locked, "Rebalanced")
    if is_pressed:
        few_moves.ask(question)
    return question


def _locks(start: Balance) -> tuple[int, ...]:
    with st.popover(few_moves.lock_title(start), icon=":material/lock:", key="locks"):
        locked = few_moves.lock_choice(start)
        reason = "Find the best balances round the locked operators, however many tasks move."
        if st.button("Balance the rest afresh", help=reason, disabled=not locked):
            _start_solving(start, locked)
    return locked


def _start_solving(start: Balance, locked: tuple[int, ...]) -> None:
    work = workspace()
    made_for = work.run.made_for if work.run else work.instance

    def search(job: Job) -> Result:
        seconds, report = default_seconds(start.instance), reporter(job, start.instance)
        return solve_unlocked(
            start, locked, keep_places=False, time_limit=seconds, on_progress=report, stop=job.stop
        )

    def keep(result: Result) -> None:
        workspace().keep(result, f"{describe(result)}, {start.name_of(*locked)} locked", made_for=made_for)
        study_parts.open_explorer_tab("The line")

    background.start("solve", "Balancing", search, on_done=keep)

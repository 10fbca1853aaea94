"""The tab's layout: who is here, the shift for them, and whom to train."""

from dataclasses import replace

import streamlit as st

from mmulb.crew.staffing import operators_of
from mmulb.model.balance import Balance
from mmulb.model.carrying import carry_over
from mmulb.model.crew import MOST_PEOPLE, standard_crew
from mmulb.ui.common.messages import plain
from mmulb.ui.common.pictures import floor_view
from mmulb.ui.common.solving import balance_button, show_obstacle
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import latest
from mmulb.ui.what_if.asked_balance import asked_balance
from mmulb.ui.what_if.crew import by_hand, skills
from mmulb.ui.what_if.crew.answer import Question, answer_view
from mmulb.ui.what_if.crew.training import training_view

# More people than this are picked from a list.
_MOST_TICK_BOXES = 60


def view() -> None:
    if (balance := asked_balance("crew")) is None:
        st.caption("Who stands where today, and what does an absence cost? It needs a balance first.")
        show_obstacle()
        balance_button(then=None)
        return
    start, work = _at_standard_times(balance), workspace()
    if work.crew is None and start.head_count > MOST_PEOPLE:
        st.info(f"This line has {start.head_count:,} operators. The limit for a crew is {MOST_PEOPLE:,}.")
        return
    skills.skills_view(start)
    crew = work.crew or standard_crew(operators_of(start)).without(_operators_away(start))
    _attendance(crew.names, [person.name for person in crew.people if not person.present], start)
    question = Question(start, start.labels, crew, work.crew is not None, by_hand.pins(start))
    if question.has_skills or len(crew.present) < len(crew.people):
        answer_view(question)
    else:
        st.caption("Untick whoever is away. Until you add their skills, everybody can do everything.")
        floor_view(start)
    if question.has_skills:
        training_view(start, crew)


def _at_standard_times(balance: Balance) -> Balance:
    """A shift that was opened in the explorer has its people's paces in its times already.

    As on the board, operators keep the names that they have now.
    """
    line = workspace().instance
    if balance.instance.tasks != line.tasks and line.cycle_time is not None:
        balance = carry_over(balance, line)
    return replace(balance, labels=balance.names, launch=None)


def _operators_away(start: Balance) -> list[str]:
    """Another balance starts with everybody here, so that an absence that was covered is not asked again."""
    stations, away = st.session_state.get("operators-away", (None, []))
    return [name for name in operators_of(start) if name in away] if stations == start.stations else []


def _attendance(names: tuple[str, ...], away: list[str], start: Balance) -> None:
    """The controls start from `away`, and are made anew only if it was changed in some other way."""
    state = st.session_state
    if state.get("attendance-shown") != (names, away):
        state["attendance-shown"] = names, away
        state["attendance-edition"] = state.get("attendance-edition", 0) + 1
    key = f"attendance-{state['attendance-edition']}"

    def changed() -> None:
        if len(names) <= _MOST_TICK_BOXES:
            absent = [name for place, name in enumerate(names) if not state[f"{key}-{place}"]]
        else:
            absent = [name for name in names if name in state[key]]
        state["attendance-shown"], work = (names, absent), workspace()
        if work.crew is None:
            state["operators-away"] = start.stations, absent
        else:
            work.crew = work.crew.with_present(set(names).difference(absent))

    report = latest("attendance", changed)
    if len(names) > _MOST_TICK_BOXES:
        st.multiselect("Who is away?", names, away, placeholder="Nobody", key=key, on_change=report)
        return
    with st.container(horizontal=True, vertical_alignment="center", key="who-is-here"):
        st.markdown("**Who is here?**", width="content")
        for place, name in enumerate(names):
            st.checkbox(plain(name), name not in away, key=f"{key}-{place}", on_change=report)

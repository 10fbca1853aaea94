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
from mmulb.ui.common.widgets import followed
from mmulb.ui.what_if.asked_balance import asked_balance
from mmulb.ui.what_if.crew import by_hand, skills
from mmulb.ui.what_if.crew.answer import Question, answer_view
from mmulb.ui.what_if.crew.training import training_view

# More people than this are picked from a list.
_MOST_PILLS = 60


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
    _attendance(crew.names, [person.name for person in crew.present], start)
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


def _attendance(names: tuple[str, ...], present: list[str], start: Balance) -> None:
    def set_present(here: list[str]) -> None:
        work = workspace()
        if work.crew is None:
            st.session_state["operators-away"] = start.stations, set(names).difference(here)
        else:
            work.crew = work.crew.with_present(here)

    def set_away(away: list[str]) -> None:
        set_present([name for name in names if name not in away])

    def ticked(name: str) -> str:
        return f":material/{'check_box' if name in present else 'check_box_outline_blank'}: {plain(name)}"

    key = f"attendance-{hash(names)}"
    if len(names) <= _MOST_PILLS:
        options = followed(key, present, set_present)
        st.pills("Who is here?", names, selection_mode="multi", format_func=ticked, **options)
    else:
        away = [name for name in names if name not in present]
        st.multiselect("Who is away?", names, placeholder="Nobody", **followed(key, away, set_away))

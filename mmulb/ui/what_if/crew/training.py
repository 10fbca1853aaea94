"""Whom to train: the tasks that only one person can do, and what each absence would cost."""

import streamlit as st

from mmulb.crew.paces import who_can
from mmulb.crew.training import Training, study_training
from mmulb.model.balance import Balance
from mmulb.model.crew import Crew
from mmulb.studies import shift_wording as words
from mmulb.ui.common import background
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import plain

_SEARCHING = "Trying the line without each person."


def training_view(start: Balance, crew: Crew) -> None:
    line = start.instance
    scarce = who_can(line, crew.present, at_most=1)
    if not all(scarce.values()):  # the answer above says which tasks nobody can do
        return
    only_one_can = {task: names[0] for task, names in scarce.items()}
    st.header("Whom to train", anchor=False)
    tasks, absences = st.container(key="training").columns([30, 70], gap="medium")
    with tasks:
        st.markdown(plain(words.only_one_sentence(only_one_can)))
        if only_one_can:
            st.dataframe(words.only_one_columns(line, only_one_can), hide_index=True)
    with absences:
        asked, training = st.session_state.get("crew-training", (None, None))
        is_known = asked == (start, crew)
        if is_known:
            st.markdown(plain(words.training_basis(training)))
            st.dataframe(words.training_columns(training), hide_index=True)
        if not is_known or len(training.absences) < len(crew.present):
            label = "Work out what each absence costs"
            is_running = background.running("training") is not None
            st.button(label, icon=":material/school:", disabled=is_running, on_click=_ask, args=(start, crew))


def _ask(start: Balance, crew: Crew) -> None:
    def study(job: Job) -> Training:
        job.report(0, _SEARCHING)
        return study_training(
            start, crew, on_progress=lambda progress: job.report(progress.fraction, _SEARCHING), stop=job.stop
        )

    def keep(training: Training) -> None:
        st.session_state["crew-training"] = (start, crew), training

    background.start("training", "Whom to train", study, on_done=keep)

"""Head count: the shortest cycle time, and so the output, for a number of operators."""

from typing import NamedTuple

import streamlit as st

from mmulb.errors import InfeasibleError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.solve import lower_bound, solve
from mmulb.studies.wording import growth_text, machine_at_its_limit, pieces_an_hour, time_text
from mmulb.ui.common import background
from mmulb.ui.common.balance_figures import figures_row
from mmulb.ui.common.balance_views import line_view
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import amount, plain, show_error
from mmulb.ui.common.solving import default_seconds
from mmulb.ui.common.state import workspace
from mmulb.ui.run.runs import KEPT
from mmulb.ui.what_if import study_parts


class Answer(NamedTuple):
    made_for: Instance
    operators: int
    result: Result


class Refusal(NamedTuple):
    made_for: Instance
    operators: int
    error: InfeasibleError


def view() -> None:
    work, is_valid = workspace(), study_parts.line_is_valid()
    st.caption("How fast can the line run with the operators you have?")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.number_input("Operators", 1, None, _usual_crew(work.instance), key=_key(), width=200, **KEPT)
        asked = st.button(
            "Find the shortest cycle time",
            type="primary",
            icon=":material/play_arrow:",
            disabled=not is_valid,
        )
    if asked and is_valid:
        _start(work.instance, st.session_state[_key()], default_seconds(work.instance))
    refusal: Refusal | None = st.session_state.get("head-count-refusal")
    if refusal and (refusal.made_for, refusal.operators) == (work.instance, st.session_state[_key()]):
        show_error(refusal.error)
    elif answer := st.session_state.get("head-count"):
        _answer(answer)


def _key() -> str:
    return f"operators-{workspace().edition}"


def _usual_crew(line: Instance) -> int:
    """What the file asks for, or today's stations, or about what the line needs."""
    upload = st.session_state.get("upload")
    if upload and upload.edition == workspace().edition and upload.reading.stations:
        return upload.reading.stations
    if today := workspace().today(line):
        return today.head_count
    if line.current_stations:
        return len(set(line.current_stations.values()))
    return lower_bound(line) + sum(line.ticks.helpers) if line.cycle_time else max(1, len(line.tasks) // 5)


def _known_balances(line: Instance) -> list[Balance]:
    """What the visitor has seen already, so that the answer is never worse than that."""
    work = workspace()
    earlier: Answer | None = st.session_state.get("head-count")
    results = [run.result for run in work.runs if run.made_for == line]
    results += [earlier.result] if earlier and earlier.made_for == line else []
    known = [front[-1] for result in results for front in result.fronts.values()]
    return [*known, today] if (today := work.today(line)) else known


def _start(line: Instance, operators: int, seconds: float) -> None:
    initial = _known_balances(line)

    def search(job: Job) -> Answer | Refusal:
        note = f"Seeking the shortest cycle time for {count(operators, 'operator')}."
        job.report(0, note)
        try:
            result = solve(
                line,
                stations=operators,
                time_limit=seconds,
                initial=initial,
                stop=job.stop,
                on_progress=lambda progress: job.report(progress.fraction, note),
            )
        except InfeasibleError as error:
            return Refusal(line, operators, error.with_traceback(None))
        return Answer(line, operators, result)

    background.start("head-count", "Head count", search, on_done=_keep)


def _keep(answer: Answer | Refusal) -> None:
    st.session_state["head-count" if isinstance(answer, Answer) else "head-count-refusal"] = answer


def _answer(answer: Answer) -> None:
    result, now = answer.result, answer.made_for.cycle_time
    line, crew = result.instance, count(answer.operators, "operator")
    cycle = line.cycle
    study_parts.warn_if_outdated(answer.made_for)
    with st.container(border=True, key="head-count-answer"):
        with st.container(horizontal=True, gap="large"):
            shortest = "Shortest cycle time" if result.cycle_time_proven else "Shortest cycle time found"
            st.metric(f"{shortest} with {crew}", plain(time_text(cycle, line)), width="content")
            if hourly := pieces_an_hour(line):
                st.metric("Pieces an hour, at best", hourly, width="content")
            if now is not None:
                against = f"Output against the present {plain(amount(now, line.time_unit))}"
                st.metric(against, growth_text(now / cycle - 1, signed=True), width="content")
        study_parts.proof_of_cycle_time(result, answer.operators)
        if result.fewest_operators < answer.operators:
            st.markdown(f"This cycle time takes only {count(result.fewest_operators, 'operator')}.")
        if machine := machine_at_its_limit(line):
            st.markdown(plain(machine))
        is_open = not result.cycle_time_proven and answer.made_for == workspace().instance
        if is_open and st.button(f"Search {study_parts.LONGER_SECONDS} s more", icon=":material/play_arrow:"):
            _start(answer.made_for, answer.operators, study_parts.LONGER_SECONDS)
    figures_row(result.recommended)
    study_parts.actions(result.recommended, f"{crew} at {time_text(cycle, line)}", result)
    line_view(result.recommended)

"""Head count: the playbook. The planner steps through head counts, and sees each one's line and output."""

from dataclasses import replace
from functools import partial

import streamlit as st

from mmulb.flow.shared_stations import way_of_working
from mmulb.flow.verdict import assumptions, missing_walk, shortfall
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.plurals import count
from mmulb.model.validation import MOST_TASKS
from mmulb.saving.running import Running
from mmulb.studies import playbook_wording as words
from mmulb.studies.playbook import HeadCount, Playbook
from mmulb.studies.playbook_search import MOST_HEAD_COUNTS, usual_head_counts
from mmulb.studies.proofs import cycle_time_proof
from mmulb.studies.wording import machine_at_its_limit, time_text
from mmulb.ui.common import background
from mmulb.ui.common.downloads import playbook_downloads
from mmulb.ui.common.keep_benches import keep_benches_switch
from mmulb.ui.common.launch_strip import launch_strip
from mmulb.ui.common.messages import plain, show_error
from mmulb.ui.common.pictures import floor_view
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed
from mmulb.ui.what_if import playbooks, study_parts
from mmulb.ui.what_if.arrangement import arrange_button, arrangement_view
from mmulb.ui.what_if.playbooks import Question
from mmulb.ui.what_if.staircase import staircase_view


def view() -> None:
    """The search starts by itself, and again whenever the line or the range changes."""
    if not study_parts.line_is_valid():
        return
    top_row = st.container(horizontal=True, vertical_alignment="center")
    with top_row.container():
        keep_benches_switch("playbook", _order_for_benches(), always=True)
    controls = st.container(horizontal=True, vertical_alignment="bottom", key="playbook-controls")
    stepper = controls.container(width="content")
    with controls:
        question = playbooks.ask(workspace().instance, _range(workspace().instance))
    if question.playbook is None:
        _no_answer(question)
        return
    playbook = replace(question.arranged or question.playbook, present=_present(question))
    entry = _shown(playbook)
    with top_row:
        playbook_downloads(playbook, playbook.head_counts.index(entry))
    with stepper:
        _stepper(playbook, entry)
    if question.line.cell:
        with controls:
            arrange_button(question)
    # What stands above the floor is the same for every head count, so that the benches do not jump.
    with st.container(key="playbook-arrangement"):
        if question.arranged:
            arrangement_view(question, question.playbook, question.arranged)
    floor, details = st.container(key="playbook").columns([62, 38], gap="medium")
    with floor:
        floor_view(entry.balance, marked=playbook.relocated(entry), mark_label="Moves to another place")
    with details:
        st.markdown(plain(words.headline(playbook)))
        if workspace().locks:
            st.caption("Your locks do not apply here: each head count shares out all the work anew.")
        study_parts.fixed_times_remark()
        _details(question, playbook, entry)
    _table(playbook)
    staircase_view(playbook, entry, on_head_count=_choose)


def _order_for_benches() -> Balance | None:
    """Today's line or the visitor's balance. Where there is neither, the head count on show."""
    work, question = workspace(), playbooks.last_question()
    if own := work.today(work.instance) or work.selected:
        return own
    if question and question.playbook and question.line == work.instance:
        return _shown(question.playbook).balance
    return None


def _range(line: Instance) -> range:
    """What the visitor has set for this line, or else the head counts round what it needs."""
    work, upload = workspace(), st.session_state.get("upload")
    asked_for = upload.reading.stations if upload and upload.edition == work.edition else None
    edition, operators = st.session_state.get("playbook-range", (None, None))
    if edition != work.edition:
        operators = usual_head_counts(line, asked_for)
    for end, label, value in (("from", "From", operators[0]), ("to", "To", operators[-1])):
        options = followed(f"playbook-{end}", value, partial(_move_end, operators, end))
        st.number_input(f"{label} (operators)", 1, MOST_TASKS, width=130, **options)
    return operators


def _move_end(operators: range, end: str, value: int) -> None:
    """The other end follows where it must, so that any number typed gives a range."""
    if end == "from":
        first, last = value, min(max(operators[-1], value), value + MOST_HEAD_COUNTS - 1)
    else:
        first, last = max(min(operators[0], value), value - MOST_HEAD_COUNTS + 1), value
    st.session_state["playbook-range"] = (workspace().edition, range(first, last + 1))


def _present(question: Question) -> Balance | None:
    """The line from which moved work is counted: these benches, today's line or the visitor's balance."""
    work = workspace()
    if question.line.cell and question.playbook:
        return question.playbook.usual.balance
    selected = (
        work.selected if work.selected and work.selected.instance.tasks == question.line.tasks else None
    )
    return work.today(question.line) or selected


def _no_answer(question: Question) -> None:
    if background.running(playbooks.JOB):
        st.caption(playbooks.SEARCHING)
        return
    if question.refusal:
        show_error(question.refusal)
    if st.button(f"Search for {study_parts.LONGER_SECONDS} s", icon=":material/play_arrow:"):
        playbooks.search(question, study_parts.LONGER_SECONDS)


def _choose(operators: int) -> None:
    st.session_state["playbook-chosen"] = (workspace().edition, operators)


def _shown(playbook: Playbook) -> HeadCount:
    """The head count that the visitor chose, or the nearest to it."""
    edition, chosen = st.session_state.get("playbook-chosen", (None, 0))
    if edition != workspace().edition:
        return playbook.usual
    return min(playbook, key=lambda entry: abs(entry.operators - chosen))


def _stepper(playbook: Playbook, entry: HeadCount) -> None:
    options = followed("playbook-operators", entry.operators, _choose)
    st.segmented_control("Operators", [other.operators for other in playbook], required=True, **options)


def _details(question: Question, playbook: Playbook, entry: HeadCount) -> None:
    plan, line = entry.plan, entry.balance.instance
    icon = ""
    if plan.has_demand:
        icon = ":green[:material/check_circle:] " if plan.meets_demand else ":orange[:material/warning:] "
    with st.container(border=True, key="head-count-answer", gap="xsmall"):
        st.markdown(f"{icon}**{plain(words.answer(entry))}**", help=plain(assumptions(plan)))
        st.markdown(plain(words.facts(entry)))
        remarks = [words.no_gain(playbook, entry), machine_at_its_limit(line), missing_walk(entry.balance)]
        if line.cycle <= (line.demand_takt or 0):  # otherwise it is plain why the demand is not met
            remarks.append(shortfall(plan))
        remarks += [words.over_target(playbook, entry), words.relocation(playbook, entry)]
        if line.cell and not question.arranged:
            remarks.append(playbooks.rebuilding_gain(question, entry))
        for remark in filter(None, remarks):
            st.markdown(plain(remark))
        st.caption(plain(cycle_time_proof(entry.result, entry.operators)))
        _search_longer(question, entry)
    _plan(Running(plan, "", is_planned=True))
    label = f"{count(entry.operators, 'operator')} at {time_text(line.cycle, line)}"
    study_parts.actions(entry.balance, label, entry.result)


def _search_longer(question: Question, entry: HeadCount) -> None:
    if entry.result.cycle_time_proven or question.line.cell:
        return
    if background.running(playbooks.JOB):
        st.caption("This playbook is still being improved.")
    elif st.button(f"Search {study_parts.LONGER_SECONDS} s more", icon=":material/play_arrow:"):
        playbooks.search_one(question, entry.operators, study_parts.LONGER_SECONDS)


def _plan(run: Running) -> None:
    balance, lines = run.plan.balance, []
    if run.spare:
        racks = "; ".join(f"{pieces} at {gap}" for gap, pieces in run.spare)
        lines.append(f"**Spare pieces:** {plain(racks)}")
    for number in balance.flow_order:
        if way := way_of_working(run.plan, number):
            lines.append(f"**{plain(balance.name_of(number))}:** {plain(way)}")
    with st.container(key="playbook-plan", gap="xsmall"):
        launch_strip(balance.instance, run.sequence)
        for text in lines:
            st.markdown(text)


def _table(playbook: Playbook) -> None:
    with st.container(key="playbook-table"):
        widths = {"Remark": st.column_config.TextColumn(width="medium")}
        st.dataframe(words.columns(playbook), hide_index=True, height="content", column_config=widths)
        for gap in words.gaps(playbook):
            st.caption(plain(gap))

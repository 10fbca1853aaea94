"""Another order of the benches, beside the playbook: seeking it, what it gains and costs, and using it."""

from statistics import fmean

import streamlit as st

from mmulb.model.benches import out_of_place
from mmulb.model.plurals import count
from mmulb.model.today import with_todays_labels
from mmulb.studies import playbook_wording as words
from mmulb.studies.playbook import Playbook
from mmulb.ui.common import background
from mmulb.ui.common.state import workspace
from mmulb.ui.what_if import playbooks
from mmulb.ui.what_if.playbooks import Question

_LEAST_GAIN_SHOWN = 0.001


def arrange_button(question: Question) -> None:
    if st.button(
        "Arrange the benches",
        icon=":material/swap_vert:",
        help="Seek the order of the benches that makes most over these head counts. Nothing changes yet.",
        disabled=bool(question.arranged or background.running(playbooks.JOB)),
    ):
        playbooks.arrange_benches(question)


def arrangement_view(question: Question, before: Playbook, after: Playbook) -> None:
    """What another order of the benches gains and costs. The playbook under it is already that order's."""
    assert before.instance.cell and after.instance.cell
    now = {entry.operators: entry for entry in before}
    gain = fmean([entry.gain_over(now[entry.operators]) for entry in after if entry.operators in now] or [0])
    moved = out_of_place(before.instance.cell.order, after.instance.cell.order)
    if gain < _LEAST_GAIN_SHOWN or not moved:
        question.arranged = None
        st.toast("No better order of the benches was found.", duration="long")
        st.rerun()
    carried = {before.instance.cell.bench_of[task] for task in moved}
    pairs = enumerate(zip(before.instance.cell.benches, after.instance.cell.benches, strict=True))
    sliding = sum(old != new and place not in carried for place, (old, new) in pairs)
    benches = count(len(carried), "bench") + (f" and sliding {sliding:,} more along" if sliding else "")
    with st.container(border=True, horizontal=True, vertical_alignment="center", key="arrangement"):
        offer = (
            f"**In the order below, these head counts make {gain:.1%} more on average.** "
            f"It takes moving {benches}, once."
        )
        if change := words.staffing_change(before, after):
            offer += f" **{change}**"
        st.markdown(offer, width="stretch")
        if st.button("Use this order"):
            _use_order(after)
            question.line, question.playbook, question.arranged = workspace().instance, after, None
            question.rebuilding = {}
            st.rerun()
        if st.button("Keep the present order"):
            question.arranged = None
            st.rerun()


def _use_order(arranged: Playbook) -> None:
    """Today's operators keep their tasks, unless their loops would then cross."""
    work = workspace()
    work.edit_line(arranged.instance)
    today = work.today(work.instance)
    if today is None or work.instance.cell is None or today.path == work.instance.cell.order:
        return
    if entry := next((entry for entry in arranged if entry.operators == today.head_count), None):
        work.adopt(with_todays_labels(entry.balance))
        said = "Today's operators take the loops of the playbook, since their own would cross."
        st.toast(f"{said} Undo is under *Tasks*.", duration="long")

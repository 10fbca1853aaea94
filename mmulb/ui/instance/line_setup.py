"""The Line page's parts about the line as a whole: layout, totals, faults and name."""

import streamlit as st

from mmulb.errors import TaskTooLongError
from mmulb.model.assignment import evaluate
from mmulb.model.plurals import count
from mmulb.solve import lower_bound
from mmulb.studies.wording import LAYOUT_NAMES
from mmulb.ui.common.messages import amount, plain, show_list
from mmulb.ui.common.shell import page
from mmulb.ui.common.solving import obstacle, show_impossible
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed


def layout_choice() -> None:
    work = workspace()
    st.segmented_control(
        "Layout",
        list(LAYOUT_NAMES),
        required=True,
        format_func=LAYOUT_NAMES.__getitem__,
        **followed("layout", work.draft.layout, lambda layout: work.edit(layout=layout)),
    )


def totals() -> None:
    line = workspace().instance
    size = f"{count(len(line.tasks), 'task')}, {count(len(line.models), 'model')}"
    sentences = [f"{size} and {plain(amount(line.total_time, line.time_unit))} of work in a mean piece."]
    if line.cycle_time is not None and not isinstance(obstacle(workspace()), TaskTooLongError):
        least = lower_bound(line) + sum(line.ticks.helpers)
        sentences.append(f"That needs **at least {count(least, 'operator')}**.")
    st.markdown(" ".join(sentences))
    if 0 < len(line.current_stations) < len(line.tasks):
        missing = count(len(line.tasks) - len(line.current_stations), "task")
        st.caption(f"To see today's line, fill in *Today's station* for {missing} more, under *Tasks*.")
    elif line.current_stations and line.cycle_time is not None:
        today = count(evaluate(line).head_count, "operator")
        st.page_link(
            page("explore"),
            label=f"See the line as it stands today, with {today}",
            icon=":material/arrow_forward:",
        )


def line_problems() -> None:
    work = workspace()
    if work.problems:
        show_list("Fix this before balancing. Your edits are kept.", work.problems)
    elif work.instance.cycle_time is None:
        st.info(
            "Type the cycle time above, or derive it from demand, to balance this line.",
            icon=":material/timer:",
        )
    elif error := obstacle(work):
        show_impossible(error)
    if not work.problems and work.instance.doubts:
        show_list("Please check.", work.instance.doubts, warning=True)


def naming() -> None:
    work = workspace()
    with st.container(horizontal=True):
        st.text_input(
            "Name of the line", width=320, **followed("name", work.draft.name, lambda n: work.edit(name=n))
        )
        st.text_input(
            "Time unit",
            placeholder="s, min, TMU",
            help="A label only: changing it does not convert the times.",
            width=145,
            **followed("unit", work.draft.time_unit, lambda unit: work.edit(time_unit=unit.strip())),
        )

"""The Line page's parts about the line as a whole: cycle time, layout, totals and precedence."""

import streamlit as st

from mmulb.model.plurals import count
from mmulb.plots import plot_precedence
from mmulb.solve import lower_bound
from mmulb.studies.wording import LAYOUT_NAMES
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.messages import amount, plain, show_list
from mmulb.ui.common.scripts import run_again
from mmulb.ui.common.shell import page
from mmulb.ui.common.solving import obstacle, show_impossible
from mmulb.ui.common.state import workspace
from mmulb.ui.common.widgets import followed, model_choice
from mmulb.ui.instance.takt_controls import takt_controls, takt_remark


def line_settings() -> None:
    work = workspace()
    draft = work.draft
    with st.container(horizontal=True, vertical_alignment="bottom"):
        takt_controls()
        st.segmented_control(
            "Layout",
            list(LAYOUT_NAMES),
            required=True,
            format_func=LAYOUT_NAMES.__getitem__,
            **followed("layout", draft.layout, lambda layout: work.edit(layout=layout)),
        )
    takt_remark()


def totals() -> None:
    line = workspace().instance
    least = "–" if line.cycle_time is None else f"{lower_bound(line) + sum(line.ticks.helpers):,}"
    with st.container(horizontal=True, gap="medium"):
        st.metric("Tasks", f"{len(line.tasks):,}", width="content")
        st.metric("Models", len(line.models), width="content")
        st.metric(
            "Total work",
            plain(amount(line.total_time, line.time_unit)),
            help="The work in one product, averaged over the models by their demand.",
            width="content",
        )
        st.metric(
            "Operators, at least",
            least,
            help="From the task times alone. The order of the tasks and the rules may need more.",
            width="content",
        )
    if line.rules:
        st.caption("The line has shop-floor rules: see *Rules* below.")
    if 0 < len(line.current_stations) < len(line.tasks):
        missing = count(len(line.tasks) - len(line.current_stations), "task")
        st.caption(f"To see today's line, fill in *Today's station* for {missing} more, under *Tasks*.")
    elif line.current_stations and line.cycle_time is not None:
        today = count(len(set(line.current_stations.values())) + sum(line.ticks.helpers), "operator")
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


@st.fragment
def precedence_view() -> None:
    line = workspace().instance
    model = model_choice(line, key="precedence-model", mean="All models, merged")
    if st.session_state.get("first-page-sent"):
        chart(plot_precedence(line, model=model, dark=is_dark()), key="precedence")
    else:
        # The browser would show none of the first page until it had loaded Plotly.
        st.session_state["first-page-sent"] = True
        st.caption("Drawing the precedence graph…")
        run_again(after_milliseconds=300, key="graph")

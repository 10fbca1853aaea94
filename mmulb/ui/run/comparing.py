"""Comparing algorithms on the visitor's line: the plan, the table and the charts."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from mmulb.evolution.settings import TITLES
from mmulb.model.result import Result
from mmulb.plots.comparison import matrices, plot_fronts, plot_generations, plot_matrix, plot_quality
from mmulb.plots.style import algorithm_title
from mmulb.saving.csv_export import to_csv
from mmulb.solve import ALGORITHMS
from mmulb.studies.comparison import MEASURES, Comparison, ComparisonProgress, compare
from mmulb.ui.common import background
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.downloads import file_stem
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import show_list
from mmulb.ui.common.shell import go_to
from mmulb.ui.common.solving import describe, search_button
from mmulb.ui.common.state import workspace
from mmulb.ui.run.runs import KEPT, algorithm_settings, seconds_input

_EQUAL_TIME, _GENERATIONS = "Equal time", "The paper's generations"


def comparison_section() -> None:
    """Drawn only once it is opened, since few planners want it."""
    section = st.expander(
        "For researchers: compare algorithms",
        key="comparing",
        on_change="rerun",
        expanded="comparison" in st.session_state,
    )
    if section.open:
        with section:
            _form()
            _results()


def _form() -> None:
    algorithms = st.pills(
        "Beam search against the five algorithms of Chutima and Olanviwatchai (2010)",
        ALGORITHMS,
        selection_mode="multi",
        default=ALGORITHMS,
        format_func=algorithm_title,
        key="compare-algorithms",
        **KEPT,
    )
    plan = st.container(horizontal=True, vertical_alignment="bottom")
    settings = {}
    with st.expander("Seeds and settings of the algorithms"):
        first_seed = st.number_input("First seed", 0, None, 1, key="compare-first", width=200, **KEPT)
        for algorithm in filter(TITLES.__contains__, algorithms):
            st.markdown(f"**{TITLES[algorithm]}**")
            settings[algorithm] = algorithm_settings(algorithm, key="compare")
    with plan:
        # Every run's balances and history stay in memory.
        most = 10 if len(workspace().instance.tasks) <= 300 else 3
        seeds = st.number_input("Seeds", 1, most, 3, key=f"compare-seeds-{most}", width=130, **KEPT)
        budget = st.segmented_control(
            "Budget",
            [_EQUAL_TIME, _GENERATIONS],
            default=_EQUAL_TIME,
            required=True,
            key="compare-budget",
            **KEPT,
        )
        seconds = seconds_input("Seconds for each run", key="compare-seconds", disabled=budget != _EQUAL_TIME)
        if search_button("Compare", key="compare"):
            limit = seconds if budget == _EQUAL_TIME else None
            _start(
                algorithms, seeds=range(first_seed, first_seed + seeds), time_limit=limit, settings=settings
            )


def _results() -> None:
    comparison: Comparison | None = st.session_state.get("comparison")
    if comparison is None:
        return
    if comparison.instance != workspace().instance:
        st.warning("This comparison was made for an earlier version of the line.", icon=":material/history:")
    if comparison.failures:
        failures = [f"{algorithm_title(t.algorithm)}, seed {t.seed}: {t.error}" for t in comparison.failures]
        show_list("These runs gave no result.", failures, warning=True)
    if not comparison.results:
        st.info("No run has a result to compare.")
        return
    _table(comparison)
    views = {
        "Fronts": _fronts,
        "Quality against time": _quality,
        "Generation by generation": _generations,
        "COIN's matrix": _matrix,
    }
    shown = st.selectbox("Chart", list(views), key="comparison-chart", width=300, **KEPT)
    views[shown](comparison)


def _start(algorithms: Sequence[str], **options: Any) -> None:
    instance = workspace().instance

    def work(job: Job) -> Comparison:
        def report(now: ComparisonProgress) -> None:
            job.report(now.fraction, f"{len(now.finished)} of {now.total} runs done.")

        job.report(0, "Compiling each algorithm the first time that it runs.")
        return compare(instance, algorithms, stop=job.stop, on_progress=report, **options)

    background.start(
        "compare", "Comparing", work, on_done=lambda done: st.session_state.update(comparison=done)
    )


def _table(comparison: Comparison) -> None:
    table = comparison.table()
    table["Algorithm"] = table["Algorithm"].map(algorithm_title)
    st.dataframe(
        table, hide_index=True, column_config={m.title: {"help": m.explanation} for m in MEASURES.values()}
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Mean ± standard deviation over the seeds.")
        with st.popover("What the measures mean", type="tertiary"):
            st.markdown("\n".join(f"- **{m.title}.** {m.explanation}" for m in MEASURES.values()))
        for name, frame in (("runs", comparison.to_frame), ("points", comparison.points)):
            st.download_button(
                f"All {name} (CSV)",
                partial(lambda make: to_csv(make()), frame),
                f"{file_stem(comparison.instance)}-{name}.csv",
                type="tertiary",
                icon=":material/download:",
                on_click="ignore",
            )


def _fronts(comparison: Comparison) -> None:
    def clicked(data: Sequence[int]) -> None:
        _explore(comparison.results[data[0]], data[1])

    chart(plot_fronts(comparison, dark=is_dark()), key="fronts", on_click=clicked)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        result = _run_choice(comparison.results, "Click a point to see its line, or choose a run")
        st.button("Explore these balances", on_click=_explore, args=(result,))


def _quality(comparison: Comparison) -> None:
    chart(plot_quality(comparison, dark=is_dark()), key="quality")


def _generations(comparison: Comparison) -> None:
    chart(plot_generations(_run_choice(comparison.results, "Run"), dark=is_dark()), key="generations")


def _matrix(comparison: Comparison) -> None:
    if learners := [result for result in comparison.results if matrices(result)]:
        chart(plot_matrix(_run_choice(learners, "Run with COIN"), dark=is_dark()), key="matrix")
    else:
        st.info("Only COIN, CNSGA-II and COIN-MA have a matrix, and it is not kept for very long lines.")


def _run_choice(results: Sequence[Result], label: str) -> Result:
    named = {f"{algorithm_title(result.algorithm)}, seed {result.seed}": result for result in results}
    return named[st.selectbox(label, list(named), width=380)]


def _explore(result: Result, place: int | None = None) -> None:
    work = workspace()
    kept = next((run for run in work.runs if run.result.balances is result.balances), None)
    work.open(kept or work.keep(result, f"{describe(result)}, seed {result.seed}"))
    if place is not None:
        work.select(result.balances[place])
    go_to("explore")

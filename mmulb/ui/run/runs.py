"""The settings of one search, and the list of kept runs."""

from typing import Any

import streamlit as st

from mmulb.evolution.settings import TITLES, Settings, fields_of, paper_generations
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.plots.style import algorithm_title
from mmulb.solve import ALGORITHMS
from mmulb.ui.common.jobs import QUEUE
from mmulb.ui.common.messages import plain
from mmulb.ui.common.shell import go_to
from mmulb.ui.common.solving import balance_button, default_seconds, show_obstacle
from mmulb.ui.common.state import MOST_RUNS, KeptRun, workspace

KEPT: dict[str, Any] = {"persist_state": "session"}


def run_form() -> None:
    show_obstacle()
    main = st.container(horizontal=True, vertical_alignment="bottom")
    with st.expander("Research settings", icon=":material/science:"):
        options = _research_settings()
    with main:
        seconds = seconds_input(
            "Search for up to (seconds)", key="run-seconds", disabled="iterations" in options
        )
        extra = st.number_input(
            "Extra operators to try",
            0,
            10,
            2,
            help="Also balance the line with up to this many more operators, to see what they would buy.",
            key="run-extra",
            width=200,
            **KEPT,
        )
        balance_button(
            time_limit=None if "iterations" in options else seconds, extra_stations=extra, **options
        )


def seconds_input(label: str, *, key: str, **options: Any) -> float:
    most = float(QUEUE.most_seconds)
    usual = min(default_seconds(workspace().instance), most)
    return st.number_input(
        label, 0.1, most, usual, step=1.0, format="%g", key=f"{key}-{usual}", width=200, **KEPT, **options
    )


def algorithm_settings(algorithm: str, *, key: str) -> dict[str, Any]:
    """The settings of one of the paper's algorithms, starting from the paper's for a line of this size."""
    size = len(workspace().instance.tasks)
    defaults, chosen = Settings.for_line(algorithm, size), {}
    with st.container(horizontal=True):
        for name, field in fields_of(algorithm).items():
            default = getattr(defaults, name)
            shared = {"help": field.help, "key": f"{key}-{algorithm}-{name}-{default}", "width": 200, **KEPT}
            if field.choices:
                chosen[name] = st.selectbox(
                    field.label, field.choices, field.choices.index(default), **shared
                )
            else:
                kind: Any = int if field.whole else float
                chosen[name] = st.number_input(
                    field.label, kind(field.least), kind(field.most), default, **shared
                )
    return chosen


def run_list() -> None:
    work = workspace()
    if not work.runs:
        return
    st.header("Earlier searches", anchor=False)
    st.caption(f"Up to {MOST_RUNS} are kept. After a reload, only the open one comes back.")
    for run in reversed(work.runs):
        with st.container(horizontal=True, vertical_alignment="center", border=True, wrap=False):
            with st.container(gap=None):
                st.markdown(f"**{plain(run.title)}** {_badges(run)}")
                found = count(len(run.result.balances), "balance")
                st.caption(found if run.result.algorithm == "given" else f"{found} {_how(run.result)}")
            st.button("Open", key=f"open-{run.number}", on_click=_explore, args=(run.number,))


def _research_settings() -> dict[str, Any]:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        algorithm = st.selectbox(
            "Algorithm",
            ALGORITHMS,
            format_func=algorithm_title,
            help="Beam search is mmulb's own. The others are those of Chutima and Olanviwatchai (2010).",
            key="run-algorithm",
            width=200,
            **KEPT,
        )
        seed = st.number_input("Seed", 0, None, 1, key="run-seed", width=200, **KEPT)
        usual = paper_generations(len(workspace().instance.tasks)) if algorithm in TITLES else None
        iterations = st.number_input(
            "Generations" if usual else "Iterations",
            1,
            100_000,
            usual,
            placeholder="Use the time limit",
            help="A budget of work in place of the time limit: a seed then always gives the same result.",
            key=f"run-iterations-{usual}",
            width=200,
            **KEPT,
        )
    options: dict[str, Any] = {"algorithm": algorithm, "seed": seed}
    if algorithm in TITLES:
        options["settings"] = algorithm_settings(algorithm, key="run")
    return options | ({"iterations": iterations} if iterations else {})


def _how(result: Result) -> str:
    """The algorithm and the seed matter only to one who has chosen them."""
    usual = (result.algorithm, result.seed) == ("beam", 1)
    chosen = f" · {algorithm_title(result.algorithm)}, seed {result.seed}"
    return f"in {result.seconds:.1f} s{'' if usual else chosen}"


def _badges(run: KeptRun) -> str:
    badges = {
        ":blue-badge[Fewest operators]": run.result.stations_proven,
        ":blue-badge[No better balance exists]": run.result.front_proven,
        ":orange-badge[Made for an earlier version of the line]": workspace().is_outdated(run),
    }
    return " ".join(badge for badge, applies in badges.items() if applies)


def _explore(number: int) -> None:
    """By number, because Streamlit would keep a button's arguments after the run has been dropped."""
    work = workspace()
    if run := next((run for run in work.runs if run.number == number), None):
        work.open(run)
        go_to("explore")

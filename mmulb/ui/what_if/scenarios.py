"""Scenarios: keeping named balances, one table of them all, and any two side by side."""

from collections.abc import Mapping

import streamlit as st

from mmulb.errors import InputError
from mmulb.flow.planning import plan
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance, Layout
from mmulb.reading.source import MOST_BYTES
from mmulb.saving.csv_export import to_csv
from mmulb.saving.scenarios import read_scenarios
from mmulb.solve import solve
from mmulb.studies.scenario_wording import scenario_columns
from mmulb.studies.scenarios import compare_scenarios, free_name, have_same_tasks
from mmulb.studies.wording import LAYOUT_NAMES
from mmulb.ui.common import background
from mmulb.ui.common.balance_views import side_by_side
from mmulb.ui.common.downloads import file_stem, scenario_download
from mmulb.ui.common.jobs import Job
from mmulb.ui.common.messages import plain, show_list
from mmulb.ui.common.picker import TODAY
from mmulb.ui.common.solving import default_seconds, reporter
from mmulb.ui.common.state import workspace
from mmulb.ui.run.runs import KEPT
from mmulb.ui.what_if import study_parts
from mmulb.ui.what_if.known_plans import known_plan

_CELL_PADDING, _LETTER_WIDTH = 20, 6  # in pixels


def view() -> None:
    st.caption("Keep balances under a name, and compare them. The other studies can keep theirs here too.")
    _new_scenario(workspace().instance)
    kept = study_parts.kept_scenarios()
    if kept:
        _table(kept)
    _files(kept)
    if kept:
        _manage(kept)
    if len(kept) > 1:
        _two(kept)


def _new_scenario(line: Instance) -> None:
    work, is_valid = workspace(), study_parts.line_is_valid()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", placeholder="Optional", max_chars=80, key="scenario-name", width=220)
        today = work.today(line)
        if work.selected is not None and not work.is_today(work.selected):
            st.button("Keep the selected balance", on_click=_keep_as_named, args=(work.selected, ""))
        if today is not None:
            st.button("Keep today's line", on_click=_keep_as_named, args=(today, TODAY))
        with st.popover("Balance a variant", icon=":material/tune:", disabled=not is_valid):
            cycle_time, layout = _variant(line)
            asked = st.button(
                "Balance and keep", type="primary", icon=":material/play_arrow:", disabled=not is_valid
            )
    if asked and is_valid:
        _start(line, name, cycle_time, layout)


def _variant(line: Instance) -> tuple[float | None, Layout]:
    cycle_time = st.number_input(
        f"Cycle time ({plain(line.time_unit)})" if line.time_unit else "Cycle time",
        help="The most work that one operator may have. The demand stays what it is.",
        value=None if line.cycle_time is None else float(line.cycle_time),
        step=1.0,
        format="%g",
        key=f"scenario-cycle-{line.cycle_time}",
        **KEPT,
    )
    layout = st.segmented_control(
        "Layout",
        list(LAYOUT_NAMES),
        default=line.layout,
        required=True,
        format_func=LAYOUT_NAMES.__getitem__,
        key=f"scenario-layout-{line.layout}",
        **KEPT,
    )
    return cycle_time, layout


def _keep_as_named(balance: Balance, otherwise: str) -> None:
    study_parts.keep_scenario(st.session_state.get("scenario-name") or otherwise, balance)
    st.session_state["scenario-name"] = ""


def _start(line: Instance, name: str, cycle_time: float | None, layout: Layout) -> None:
    def search(job: Job) -> Balance:
        varied = line.replace(layout=layout).with_timing(line.timing.with_cycle_time(cycle_time))
        seconds, report = default_seconds(line), reporter(job, line)
        result = solve(varied, time_limit=seconds, on_progress=report, stop=job.stop)
        return plan(result).recommended.balance

    def keep(balance: Balance) -> None:
        study_parts.keep_scenario(name, balance)
        if st.session_state.get("scenario-name") == name:
            st.session_state["scenario-name"] = ""

    # A key of its own, so that a second scenario does not cancel the first.
    background.start(f"scenario-{abs(hash((name, cycle_time, layout)))}", "Balancing", search, on_done=keep)


def _table(kept: Mapping[str, Balance]) -> None:
    hints = {
        "Real output": "With the scenario's own plan, or else with a sequence and spare pieces found for it.",
        "Made for": "The line has changed since. The scenario's figures are for the line that it had.",
        "Tasks moved": "Those that change operator, against the first scenario.",
        "Unevenness": "At 0, all operators have the same load.",
    }
    table = scenario_columns(kept, [known_plan(balance) for balance in kept.values()], workspace().instance)
    # By itself, a table keeps the widths that suited its first rows.
    columns = {
        title: st.column_config.TextColumn(help=hints.get(title), width=_column_width(title, *cells))
        for title, cells in table.items()
    }
    st.container(key="scenario-table").dataframe(table, hide_index=True, column_config=columns)


def _column_width(*texts: str) -> int:
    return _CELL_PADDING + _LETTER_WIDTH * max(map(len, texts))


def _files(kept: Mapping[str, Balance]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if kept:
            _downloads(dict(kept))
        with st.popover("Open saved scenarios", icon=":material/upload:"):
            st.file_uploader(
                "A file of scenarios. They are added to those here.",
                key="scenario-file",
                on_change=_received,
                max_upload_size=MOST_BYTES >> 20,
            )
    if problems := st.session_state.pop("scenario-problems", None):
        show_list("The file could not be opened, so the scenarios are unchanged.", problems)


def _downloads(kept: Mapping[str, Balance]) -> None:
    scenario_download(key="save-scenarios")
    st.download_button(
        "Table (CSV)",
        lambda: to_csv(compare_scenarios(kept)),
        f"{file_stem(workspace().instance)}-scenarios.csv",
        icon=":material/download:",
        on_click="ignore",
    )


def _received() -> None:
    if (file := st.session_state["scenario-file"]) is None:
        return
    try:
        study_parts.add_scenarios(read_scenarios(file.getvalue()))
    except InputError as error:
        st.session_state["scenario-problems"] = str(error).splitlines()


def _manage(kept: dict[str, Balance]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Scenario", list(kept), len(kept) - 1, width=300)
        key = f"rename-{hash(name)}"
        st.text_input(
            "Rename it",
            placeholder="New name",
            max_chars=80,
            key=key,
            on_change=_rename,
            args=(name, key),
            width=220,
        )
        st.button(
            "Explore this balance",
            icon=":material/open_in_new:",
            on_click=study_parts.explore,
            args=(kept[name], name),
        )
        st.button("Remove", icon=":material/delete:", on_click=_remove, args=(name,))


def _remove(name: str) -> None:
    study_parts.kept_scenarios().pop(name, None)


def _rename(name: str, key: str) -> None:
    kept = study_parts.kept_scenarios()
    new = free_name(" ".join(st.session_state[key].split()) or name, kept.keys() - {name})
    workspace().scenarios = {new if old == name else old: balance for old, balance in kept.items()}


def _two(kept: Mapping[str, Balance]) -> None:
    st.subheader("Side by side", anchor=False)
    left, right = st.columns(2)
    first = left.selectbox("Compare", list(kept))
    others = [name for name in kept if name != first and have_same_tasks(kept[first], kept[name])]
    if not others:
        st.info("No other scenario has the same tasks as this one.")
        return
    second = right.selectbox("With", others, len(others) - 1)
    side_by_side([(first, kept[first]), (second, kept[second])], key="scenario")

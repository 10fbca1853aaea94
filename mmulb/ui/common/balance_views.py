"""Ways to look at one balance, whether it holds or not, and at two side by side."""

from collections.abc import Sequence

import streamlit as st

from mmulb.flow.simulation import can_run, simulate
from mmulb.flow.verdict import percent
from mmulb.model.balance import Balance
from mmulb.model.folding import sides
from mmulb.model.moves import moves_between
from mmulb.model.plan import needs_plan
from mmulb.model.plurals import count
from mmulb.plots import plot_loads
from mmulb.plots.loads import peaks_over_cycle
from mmulb.plots.precedence import draw_precedence
from mmulb.saving.summary import with_unit
from mmulb.ui.common.balance_figures import figures_of, rounded
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.downloads import download, file_stem
from mmulb.ui.common.messages import amount, plain, show_list
from mmulb.ui.common.moves import moves_view
from mmulb.ui.common.pictures import floor_view, picture
from mmulb.ui.common.state import workspace

_MOST_OPERATORS_NAMED = 8
_SIDES = {"front": "Entrance leg", "back": "Exit leg", "bend": "Bend", "straight": ""}


def violations(balance: Balance) -> None:
    if balance.violations:
        show_list("This balance does not hold.", [violation.message for violation in balance.violations])


def line_view(balance: Balance) -> None:
    floor_view(balance, marked=workspace().new_tasks & balance.station_of.keys(), mark_label="New")


def loads_view(balance: Balance) -> None:
    line = balance.instance
    chart(plot_loads(balance, dark=is_dark()), key="loads")
    columns = [("Load", balance.loads)]
    if len(line.ticks.demanded) > 1:
        columns = [("Mean load", balance.loads), ("Peak", balance.peak_loads), *balance.model_loads.items()]
        if over := peaks_over_cycle(balance):
            who = balance.name_of(*over) if len(over) <= _MOST_OPERATORS_NAMED else f"{len(over)} stations"
            st.caption(
                f"Heavy models take longer than the cycle time at {plain(who)}. "
                "*Output* shows what that costs, and what makes up for it."
            )
        else:
            st.caption("Even the heaviest models fit the cycle time.")
    if balance.head_count > len(balance.stations):
        st.caption("Where operators share a station, the times below are for each of them.")
    # By place, because a model may have any name.
    table = {
        str(place): [rounded(loads[k - 1] / balance.operators[k - 1]) for k in balance.flow_order]
        for place, (_, loads) in enumerate(columns)
    }
    titles = {
        str(place): st.column_config.NumberColumn(with_unit(title, line), format="localized")
        for place, (title, _) in enumerate(columns)
    }
    names = [balance.names[number - 1] for number in balance.flow_order]
    st.dataframe({"Operator": names, **table}, hide_index=True, column_config=titles)


def graph_view(balance: Balance) -> None:
    picture(draw_precedence(balance.instance, balance=balance, dark=is_dark()), key="station-graph")


def assignment_view(balance: Balance) -> None:
    line, standing = balance.instance, sides(balance)
    rows = [
        {
            "Operator": balance.names[number - 1],
            "Step": order,
            "Side": _SIDES[side if side != "crossover" else "front" if id in station.front else "back"],
            "Task": id,
            "Name": line.task(id).name,
            "Time": rounded(line.mean_times[id]),
            "Equipment": line.task(id).equipment,
        }
        for number in balance.flow_order
        for station, side in [(balance.stations[number - 1], standing[number])]
        for order, id in enumerate(station.tasks, 1)
    ]
    time = with_unit("Mean time" if len(line.models) > 1 else "Time", line)
    empty = (column for column in ("Side", "Name", "Equipment") if not any(row[column] for row in rows))
    formats = {"Time": st.column_config.NumberColumn(time, format="localized"), **dict.fromkeys(empty)}
    with st.container(key="assignment"):
        st.dataframe(rows, hide_index=True, column_config=formats)
    download("Download this table (CSV)", balance, f"{file_stem(line)}-assignment.csv", key="download-table")


def side_by_side(balances: Sequence[tuple[str, Balance]], *, key: str = "side") -> None:
    """Two named balances of the same tasks, and the moves from the first to the second."""
    (_, first), (_, second) = balances
    figures = [
        {"Balance": name, "Operators": ""} | _output(balance) | {f.name: f.value for f in figures_of(balance)}
        for name, balance in balances
    ]
    st.dataframe(figures, hide_index=True)
    moved = [move.task for move in moves_between(first, second)]
    title = f"Tasks that change operator: {len(moved):,} of {len(first.station_of):,}"
    with st.expander(title, icon=":material/swap_horiz:", expanded=0 < len(moved) <= 5):
        moves_view(first, second)
    columns = st.container(key=f"side-by-side-{key}").columns(2)
    for place, (column, (name, balance)) in enumerate(zip(columns, balances, strict=True)):
        with column:
            badge = "" if balance.feasible else " :red-badge[Does not hold]"
            st.markdown(f"**{plain(name)}**{badge}")
            floor_view(balance, marked=moved, key=f"{key}-{place}")


def _output(balance: Balance) -> dict[str, str]:
    """Without a plan, which only one of two balances may have."""
    if not needs_plan(balance.instance) or not balance.instance.total_time:
        return {}
    return {"Output in one-piece flow": percent(simulate(balance)) if can_run(balance) else "–"}


def summary(balance: Balance) -> str:
    """`15 operators, 17 task groups, unevenness 1.2 s`."""
    size = f"{count(balance.head_count, 'operator')}, {count(balance.groups, 'task group')}"
    return f"{size}, unevenness {amount(balance.smoothness, balance.instance.time_unit)}"

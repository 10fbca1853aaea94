"""Ways to look at one balance, feasible or not, and at two side by side."""

from collections.abc import Sequence

import streamlit as st

from mmulb.model.balance import Balance
from mmulb.model.moves import moves_between
from mmulb.model.naming import name_stations
from mmulb.model.plurals import count
from mmulb.plots import plot_line, plot_loads, plot_precedence, plot_yamazumi
from mmulb.plots.loads import peaks_over_cycle
from mmulb.saving.summary import Figure, key_figures, steps, with_unit
from mmulb.ui.common.charts import chart, is_dark
from mmulb.ui.common.downloads import download, file_stem
from mmulb.ui.common.messages import amount, plain, show_list
from mmulb.ui.common.moves import moves_view
from mmulb.ui.common.widgets import model_choice

# At half the width, the names of more tasks would be too small to read.
_MOST_NAMED = 40


def figures_row(balance: Balance) -> None:
    with st.container(horizontal=True, horizontal_alignment="distribute", key="figures"):
        for figure in key_figures(balance):
            st.metric(figure.name, plain(_value(figure)), help=f"{figure.meaning}.", width="content")


def violations(balance: Balance) -> None:
    if balance.violations:
        show_list("This balance is infeasible.", [violation.message for violation in balance.violations])


def line_view(balance: Balance) -> None:
    chart(plot_line(balance, dark=is_dark()), key="line")


def yamazumi_view(balance: Balance) -> None:
    model = model_choice(balance.instance, key="yamazumi-model", mean="Mean of the mix")
    chart(plot_yamazumi(balance, model=model, dark=is_dark()), key="yamazumi")
    st.caption(
        "Each station's tasks, stacked in the order of work. The gap up to the cycle time is idle time."
    )


def loads_view(balance: Balance) -> None:
    chart(plot_loads(balance, dark=is_dark()), key="loads")
    if over := peaks_over_cycle(balance):
        st.warning(
            f"The peak load is over the cycle time at {name_stations(over)}. Heavy models must be spaced out "
            "there. To rule that out, set a peak load limit under *Rules* on the Instance page.",
            icon=":material/warning:",
        )
    else:
        st.caption("No peak load is over the cycle time, so the line holds for any sequence of models.")
    columns = [("Mean load", balance.loads), ("Peak load", balance.peak_loads), *balance.model_loads.items()]
    # By place, because a model may have any name.
    table = {str(place): loads for place, (_, loads) in enumerate(columns)}
    titles = {
        str(place): st.column_config.NumberColumn(with_unit(title, balance.instance), format="localized")
        for place, (title, _) in enumerate(columns)
    }
    st.dataframe(
        {"Station": range(1, len(balance.stations) + 1), **table}, hide_index=True, column_config=titles
    )


def graph_view(balance: Balance) -> None:
    chart(plot_precedence(balance.instance, balance=balance, dark=is_dark()), key="station-graph")


def assignment_view(balance: Balance) -> None:
    line = balance.instance
    rows = [
        {
            "Station": number,
            "Step": step.order,
            "Side": step.side,
            "Task": step.task,
            "Name": step.name,
            "Time": step.times[0],
        }
        for number in range(1, len(balance.stations) + 1)
        for step in steps(balance, number)
        if step.order
    ]
    time = with_unit("Mean time" if len(line.models) > 1 else "Time", line)
    empty = (column for column in ("Side", "Name") if not any(row[column] for row in rows))
    formats = {"Time": st.column_config.NumberColumn(time, format="localized"), **dict.fromkeys(empty)}
    with st.container(key="assignment"):
        st.dataframe(rows, hide_index=True, column_config=formats)
    download("Download this table (CSV)", balance, f"{file_stem(line)}-assignment.csv", key="download-table")


def side_by_side(balances: Sequence[tuple[str, Balance]], *, key: str = "side") -> None:
    """Two named balances of the same tasks, and the moves from the first to the second."""
    (_, first), (_, second) = balances
    figures = [
        {"Balance": name} | {figure.name: _value(figure) for figure in key_figures(balance)}
        for name, balance in balances
    ]
    st.dataframe(figures, hide_index=True)
    moved = [move.task for move in moves_between(first, second)]
    title = f"Tasks that change operator: {len(moved):,} of {len(first.station_of):,}"
    with st.expander(title, icon=":material/swap_horiz:", expanded=0 < len(moved) <= 5):
        moves_view(first, second)
    columns = st.container(key=f"side-by-side-{key}").columns(2)
    names = len(first.station_of) <= _MOST_NAMED
    for place, (column, (name, balance)) in enumerate(zip(columns, balances, strict=True)):
        with column:
            st.markdown(f"**{plain(name)}**" + " :red-badge[Infeasible]" * (not balance.feasible))
            chart(plot_line(balance, highlight=moved, names=names, dark=is_dark()), key=f"{key}-{place}")


def summary(balance: Balance) -> str:
    """`17 task groups on 15 stations, smoothness 1.2 s`."""
    size = f"{count(balance.groups, 'task group')} on {count(len(balance.stations), 'station')}"
    return f"{size}, smoothness {amount(balance.smoothness, balance.instance.time_unit)}"


def _value(figure: Figure) -> str:
    if figure.name == "Relatedness":  # it differs between balances only in the decimals
        return f"{figure.value:,.3f}"
    return f"{figure.value:.1%}" if figure.is_share else amount(figure.value, figure.unit)

"""Ways to look at one balance, feasible or not, and at two side by side."""

from collections.abc import Mapping

import streamlit as st

from mmulb.balance import Balance, name_stations
from mmulb.files.summary import Figure, key_figures
from mmulb.plots import plot_line, plot_loads, plot_precedence, plot_yamazumi
from mmulb.plots.loads import peaks_over_cycle
from mmulb.ui.charts import chart, is_dark
from mmulb.ui.downloads import download, file_stem
from mmulb.ui.text import amount, count, plain, show_list
from mmulb.ui.widgets import model_choice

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
    table: dict[str, object] = {"Station": range(1, len(balance.stations) + 1), "Mean": balance.loads}
    number = st.column_config.NumberColumn(format="localized")
    table["Peak"] = balance.peak_loads
    table |= {f"Model {model}": loads for model, loads in balance.model_loads.items()}
    st.dataframe(table, hide_index=True, column_config=dict.fromkeys(table, number))


def graph_view(balance: Balance) -> None:
    chart(plot_precedence(balance.instance, balance=balance, dark=is_dark()), key="station-graph")


def assignment_view(balance: Balance) -> None:
    line = balance.instance
    frame = balance.to_frame().rename(columns=str.capitalize)
    time = ("Mean time" if len(line.models) > 1 else "Time") + f" ({line.time_unit})" * bool(line.time_unit)
    side = {"help": "Front is the entrance leg of the U, and back the exit leg."}
    formats = {"Time": st.column_config.NumberColumn(time, format="localized"), "Side": side}
    with st.container(key="assignment"):
        st.dataframe(frame, hide_index=True, column_config=formats)  # type: ignore[arg-type]
    download("Download this table (CSV)", balance, f"{file_stem(line)}-assignment.csv", key="download-table")


def side_by_side(balances: Mapping[str, Balance], *, key: str = "side") -> None:
    """Two balances of the same tasks under Markdown titles, and the moves from the first to the second."""
    first, second = balances.values()
    moved = [task for task in first.instance.order if first.station_of[task] != second.station_of[task]]
    title = f"{count(len(moved), 'task')} of {len(first.station_of):,} at another station"
    with st.expander(title, icon=":material/swap_horiz:", expanded=0 < len(moved) <= 5):
        moves = {
            "Task": moved,
            "Name": [first.instance.task(task).name for task in moved],
            "From station": [first.station_of[task] for task in moved],
            "To station": [second.station_of[task] for task in moved],
        }
        st.dataframe(moves, hide_index=True, width="content")
    columns = st.container(key=f"side-by-side-{key}").columns(2)
    names = len(first.station_of) <= _MOST_NAMED
    for place, (column, (name, balance)) in enumerate(zip(columns, balances.items(), strict=True)):
        with column:
            st.markdown(f"**{name}**" + " :red-badge[Infeasible]" * (not balance.feasible))
            st.caption(
                plain(" · ".join(f"{figure.name} {_value(figure)}" for figure in key_figures(balance)))
            )
            chart(plot_line(balance, highlight=moved, names=names, dark=is_dark()), key=f"{key}-{place}")


def summary(balance: Balance) -> str:
    """`17 task groups on 15 stations, smoothness 1.2 s`."""
    size = f"{count(balance.groups, 'task group')} on {count(len(balance.stations), 'station')}"
    return f"{size}, smoothness {amount(balance.smoothness, balance.instance.time_unit)}"


def _value(figure: Figure) -> str:
    if figure.name == "Relatedness":  # it differs between balances only in the decimals
        return f"{figure.value:,.3f}"
    return f"{figure.value:.1%}" if figure.is_share else amount(figure.value, figure.unit)

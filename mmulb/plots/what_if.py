"""What a change does to a line: its loads under other demand, and the gain for the tasks moved."""

from collections.abc import Sequence

import plotly.graph_objects as go

from mmulb.model import plurals
from mmulb.model.balance import Balance
from mmulb.plots.columns import columns_of, operator_axes, who
from mmulb.plots.parts import limit_line, points
from mmulb.plots.style import DASHES, SYMBOLS, Trace, amount, axis, figure, palette, with_unit
from mmulb.studies.mix import MixStudy
from mmulb.studies.rebalancing import Rebalanced

_UNFADED = {"unselected": {"marker": {"opacity": 1}}}


def plot_mix(study: MixStudy, *, dark: bool = False) -> go.Figure:
    """Each operator's load as a bar, in the order of the flow, with a mark where it was before."""
    before, after, colours = study.before, study.after, palette(dark)
    columns, over = columns_of(before), set(study.overloaded)
    unit, cycle = after.instance.time_unit, after.instance.cycle
    was, loads, peaks = (
        {column: times[column.number - 1] / column.operators for column in columns}
        for times in (before.loads, after.loads, after.peak_loads)
    )
    hovers = {
        c: f"<b>{who(before, c.number)}</b><br>{amount(was[c], unit)} before, {amount(loads[c], unit)} now"
        f"<br>Peak load {amount(peaks[c], unit)}"
        for c in columns
    }
    looks: dict[str, Trace] = {
        "Load": {"color": colours.tint(colours.colour(0), 0.45)},
        "Overloaded": {
            "color": colours.tint(colours.alert, 0.4),
            "pattern": {"shape": "/", "solidity": 0.15, "fillmode": "overlay"},
        },
    }
    traces: list[Trace] = []
    for name, marker in looks.items():
        if some := [column for column in columns if (column.number in over) == (name == "Overloaded")]:
            bars: Trace = {
                "type": "bar",
                "name": name,
                "x": [c.x for c in some],
                "y": [loads[c] for c in some],
            }
            bars |= {"width": [c.width for c in some], "marker": marker | {"line": {"width": 0}}}
            traces.append(bars | {"hovertext": [hovers[c] for c in some], "hoverinfo": "text"})
    mark = {"symbol": "diamond", "color": colours.text, "size": 9 if len(columns) <= 30 else 3}
    traces.append(points([(c.x, was[c]) for c in columns], "markers", name="Load before", marker=mark))
    traces.append(limit_line(before.head_count, cycle, "Cycle time", unit, color=colours.text, dash="dash"))
    axes = operator_axes(before, columns, "Load", max(cycle, *was.values(), *loads.values()), dark=dark)
    return figure(traces, dark=dark, height=320, **axes)


def plot_moves(
    start: Balance, options: Sequence[Rebalanced], *, selected: int | None = None, dark: bool = False
) -> go.Figure:
    """Smoothness against tasks moved, with a curve for each head count. Customdata is [index]."""
    colours, unit = palette(dark), start.instance.time_unit
    spots = [(len(option.moves), option.balance.smoothness) for option in options]
    traces = []
    for order, size in enumerate(sorted({option.balance.head_count for option in options})):
        places = [place for place, option in enumerate(options) if option.balance.head_count == size]
        name = plurals.count(size, "operator")
        hovers = [
            f"<b>{name}</b><br>Tasks moved: {spots[k][0]}<br>Unevenness {amount(spots[k][1], unit)}"
            for k in places
        ]
        look = {
            "line": {"color": colours.colour(order), "width": 2, "dash": DASHES[order % len(DASHES)]},
            "marker": {"symbol": SYMBOLS[order % len(SYMBOLS)], "size": 9},
        }
        data = {"customdata": [[place] for place in places], "hovertext": hovers}
        traces.append(
            points([spots[k] for k in places], "lines+markers", name=name, **look, **data, **_UNFADED)
        )
    name, symbol = ("Before", "star") if start.feasible else ("Before (does not hold)", "x")
    marker = {"symbol": symbol, "size": 13, "color": colours.text if start.feasible else colours.alert}
    traces.append(points([(0, start.smoothness)], "markers", name=name, marker=marker, **_UNFADED))
    title = f"{with_unit('Unevenness', unit)}: lower is more even"
    return _against_moves(traces, spots, selected, axis(title, dark=dark), dark=dark)


def _against_moves(
    traces: list[Trace], spots: Sequence[tuple[int, float]], selected: int | None, gain: Trace, *, dark: bool
) -> go.Figure:
    if selected is not None:
        ring = {"symbol": "circle-open", "size": 24, "color": palette(dark).text, "line": {"width": 2}}
        traces = [*traces, points([spots[selected]], "markers", marker=ring, **_UNFADED)]
    ticks = {"dtick": 1} if max(moves for moves, _ in spots) <= 12 else {"tickformat": "d"}
    return figure(traces, dark=dark, height=300, xaxis=axis("Tasks moved", dark=dark, **ticks), yaxis=gain)

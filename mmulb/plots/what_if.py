"""What a change does to a line: its loads under other demand, and the gain for the tasks moved."""

from collections.abc import Sequence

import plotly.graph_objects as go

from mmulb.model import plurals
from mmulb.model.balance import Balance
from mmulb.plots.parts import limit_line, points, station_axes
from mmulb.plots.style import DASHES, SYMBOLS, Trace, amount, axis, figure, palette, with_unit
from mmulb.studies.rebalancing import Rebalanced


def plot_mix(before: Balance, after: Balance, *, dark: bool = False) -> go.Figure:
    """The same stations' loads as bars, with a mark where each was before."""
    colours, count, line = palette(dark), len(after.stations), after.instance
    over, unit, cycle = set(after.overloaded), line.time_unit, line.cycle
    hovers = [
        f"<b>Station {number}</b><br>{amount(old, unit)} before, {amount(new, unit)} now"
        f"<br>Peak load {amount(peak, unit)}"
        for number, (old, new, peak) in enumerate(
            zip(before.loads, after.loads, after.peak_loads, strict=True), 1
        )
    ]
    looks: dict[str, Trace] = {
        "Load": {"color": colours.tint(colours.colour(0), 0.45)},
        "Overloaded": {
            "color": colours.tint(colours.alert, 0.4),
            "pattern": {"shape": "/", "solidity": 0.15, "fillmode": "overlay"},
        },
    }
    traces: list[Trace] = []
    for name, marker in looks.items():
        if numbers := [k for k in range(1, count + 1) if (k in over) == (name == "Overloaded")]:
            bars: Trace = {
                "type": "bar",
                "name": name,
                "x": numbers,
                "y": [after.loads[k - 1] for k in numbers],
            }
            bars |= {"width": 0.8 if count <= 100 else 1, "marker": marker | {"line": {"width": 0}}}
            traces.append(bars | {"hovertext": [hovers[k - 1] for k in numbers], "hoverinfo": "text"})
    mark = {"symbol": "diamond", "color": colours.text, "size": 9 if count <= 30 else 3}
    traces.append(points(enumerate(before.loads, 1), "markers", name="Load before", marker=mark))
    traces.append(limit_line(count, cycle, "Cycle time", unit, color=colours.text, dash="dash"))
    axes = station_axes(count, "Load", unit, max(cycle, *before.loads, *after.loads), dark=dark)
    return figure(traces, dark=dark, height=320, **axes)


def plot_moves(
    start: Balance, options: Sequence[Rebalanced], *, selected: int | None = None, dark: bool = False
) -> go.Figure:
    """Smoothness against tasks moved, with a curve for each station count. Customdata is [index]."""
    colours, unit = palette(dark), start.instance.time_unit
    spots = [(len(option.moves), option.balance.smoothness) for option in options]
    unfaded = {"unselected": {"marker": {"opacity": 1}}}
    traces = []
    for order, size in enumerate(sorted({len(option.balance.stations) for option in options})):
        places = [place for place, option in enumerate(options) if len(option.balance.stations) == size]
        name = plurals.count(size, "station")
        hovers = [
            f"<b>{name}</b><br>Tasks moved: {spots[k][0]}<br>Smoothness {amount(spots[k][1], unit)}"
            for k in places
        ]
        look = {
            "line": {"color": colours.colour(order), "width": 2, "dash": DASHES[order % len(DASHES)]},
            "marker": {"symbol": SYMBOLS[order % len(SYMBOLS)], "size": 9},
        }
        data = {"customdata": [[place] for place in places], "hovertext": hovers}
        traces.append(
            points([spots[k] for k in places], "lines+markers", name=name, **look, **data, **unfaded)
        )
    name, symbol = ("Before", "star") if start.feasible else ("Before (infeasible)", "x")
    marker = {"symbol": symbol, "size": 13, "color": colours.text if start.feasible else colours.alert}
    traces.append(points([(0, start.smoothness)], "markers", name=name, marker=marker, **unfaded))
    if selected is not None:
        ring = {"symbol": "circle-open", "size": 24, "color": colours.text, "line": {"width": 2}}
        traces.append(points([spots[selected]], "markers", marker=ring, **unfaded))
    ticks = {"dtick": 1} if max(moves for moves, _ in spots) <= 12 else {"tickformat": "d"}
    return figure(
        traces,
        dark=dark,
        height=320,
        xaxis=axis("Tasks moved", dark=dark, **ticks),
        yaxis=axis(f"{with_unit('Smoothness', unit)}: lower is more even", dark=dark),
    )

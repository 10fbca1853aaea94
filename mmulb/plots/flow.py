"""A running line: its output against spare pieces, where its time goes, and its loads cycle by cycle."""

from typing import TYPE_CHECKING, Any

import plotly.graph_objects as go

from mmulb.flow.verdict import ACTIVITY_TITLES, output_phrase
from mmulb.model.balance import Balance
from mmulb.model.plan import Plan, Plans
from mmulb.plots.parts import points
from mmulb.plots.style import Palette, amount, axis, escape, figure, palette, shorten, with_unit

if TYPE_CHECKING:
    from mmulb.flow.simulation import Flow

_UNFADED = {"unselected": {"marker": {"opacity": 1}}}
_MOST_TICKS = 30
_MOST_WRITTEN_LOADS = 400


def activity_colours(colours: Palette) -> dict[str, str]:
    """Work is quiet, so that what is lost stands out."""
    return {
        "working": colours.tint(colours.muted, 0.35),
        "walking": colours.muted,
        "starved": colours.colour(1),
        "blocked": colours.alert,
        "machine": colours.colour(4),
    }


def plot_output(plans: Plans, *, shown: Plan | None = None, dark: bool = False) -> go.Figure:
    """Output against spare pieces, with a ring round the plan `shown`. A point's customdata is [index]."""
    colours, usual = palette(dark), plans.usual
    places = [(plan.spare_pieces, plan.output) for plan in plans]
    marker = {"size": 11, "color": [colours.colour(2 if plan.meets_demand else 0) for plan in plans]}
    hover = [f"{_outcome(plan)}<br>Click to use this plan" for plan in plans]
    cross = {"symbol": "x-thin", "size": 9, "line": {"width": 2, "color": colours.muted}}
    traces = [
        points([(0, usual.output)], "markers", name="Models evenly mixed", marker=cross, **_UNFADED),
        points(places, "lines", name="Best plan found", line={"color": colours.colour(0), "width": 2}),
    ]
    if shown is not None:
        ring = {"symbol": "circle-open", "size": 22, "color": colours.text, "line": {"width": 2}}
        traces.append(points([(shown.spare_pieces, shown.output)], "markers", marker=ring, **_UNFADED))
    indices = [[index] for index in range(len(plans))]
    traces.append(points(places, "markers", marker=marker, hovertext=hover, customdata=indices, **_UNFADED))
    everything = [usual, *plans, *filter(None, [shown])]
    most, outputs = max(plan.spare_pieces for plan in everything), [1, *(plan.output for plan in everything)]
    room, span = 0.12 * (max(outputs) - min(outputs)) + 0.01, max(most, 1)
    demand = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1}
    demand |= {"line": {"color": colours.text, "width": 1, "dash": "dash"}}
    full = "Demand" if usual.has_demand else "A piece every cycle time"
    title = "Share of the demand" if usual.has_demand else "Real output"
    demand["label"] = {"text": full, "textposition": "start", "yanchor": "bottom", "font": {"size": 12}}
    ticks = {"dtick": 1} if most <= 14 else {"tickformat": "d"}
    shares = [min(outputs) - room, max(outputs) + room]
    return figure(
        traces,
        dark=dark,
        height=300,
        xaxis=axis(
            "Spare pieces",
            dark=dark,
            range=[-0.06 * span, 1.06 * span],
            showgrid=False,
            fixedrange=True,
            **ticks,
        ),
        yaxis=axis(title, dark=dark, tickformat=".1~%", range=shares, fixedrange=True),
        shapes=[demand],
    )


def plot_time_spent(flow: "Flow", *, dark: bool = False) -> go.Figure:
    """For each operator, one real cycle: working, walking, starved and blocked."""
    colours, balance, line = palette(dark), flow.balance, flow.balance.instance
    order = [number - 1 for number in balance.flow_order]
    titles = [escape(balance.name_of(station + 1)) for station in order]
    traces = [
        {
            "type": "bar",
            "name": ACTIVITY_TITLES[name],
            "x": list(range(len(order))),
            "y": times[order].tolist(),
            "marker": {"color": activity_colours(colours)[name], "pattern": _pattern(name)},
            "hoverinfo": "text",
            "hovertext": [
                f"<b>{title}</b><br>{ACTIVITY_TITLES[name]}: {amount(time, line.time_unit)}, "
                f"{time / flow.real_cycle_time:.0%} of the time"
                for title, time in zip(titles, times[order].tolist(), strict=True)
            ],
        }
        for name, times in flow.time_spent.items()
        if times.any()
    ]
    name, limit = ("Takt", line.demand_takt) if line.demand_takt else ("Cycle time", line.cycle)
    ends = [(-0.5, limit), (len(order) - 0.5, limit)]
    traces.append(points(ends, "lines", name=name, line={"color": colours.text, "width": 1, "dash": "dash"}))
    return figure(
        traces,
        dark=dark,
        height=340,
        barmode="stack",
        xaxis=axis("Operator", dark=dark, fixedrange=True, **_operator_ticks(balance)),
        yaxis=axis(with_unit("Time for each piece", line.time_unit), dark=dark, fixedrange=True),
    )


def plot_cycle_loads(flow: "Flow", *, dark: bool = False) -> go.Figure:
    """Each operator's load in each cycle of one sequence, coloured by how far it is from the cycle time."""
    colours, balance, line = palette(dark), flow.balance, flow.balance.instance
    loads = flow.cycle_loads[[number - 1 for number in balance.flow_order]]
    reach = max(float(abs(loads - line.cycle).max()), 0.05 * line.cycle)
    under, over = colours.tint(colours.colour(0), 0.6), colours.tint(colours.alert, 0.7)
    heatmap = {
        "type": "heatmap",
        "x": list(range(1, loads.shape[1] + 1)),
        "z": loads.tolist(),
        "zmin": line.cycle - reach,
        "zmax": line.cycle + reach,
        "colorscale": [[0, under], [0.5, colours.tint(colours.muted, 0.08)], [1, over]],
        "colorbar": {
            "thickness": 10,
            "outlinewidth": 0,
            "tickvals": [line.cycle],
            "ticktext": ["Cycle<br>time"],
        },
        "hovertemplate": f"Cycle %{{x}}: %{{z:,.4~r}} {escape(line.time_unit)}<extra></extra>",
        **dict.fromkeys(("xgap", "ygap"), int(max(loads.shape) <= 60)),
    }
    if loads.size <= _MOST_WRITTEN_LOADS:
        heatmap |= {"texttemplate": "%{z:.3~r}", "textfont": {"color": colours.text}}
    plain = {"dark": dark, "showgrid": False, "fixedrange": True}
    cycles = {"dtick": 1} if loads.shape[1] <= 20 else {"tickformat": "d"}
    return figure(
        [heatmap],
        dark=dark,
        height=340,
        xaxis=axis("Cycle of the sequence", **plain, **cycles),
        yaxis=axis("Operator", autorange="reversed", **plain, **_operator_ticks(balance)),
    )


def _outcome(plan: Plan) -> str:
    cycle = amount(plan.real_cycle_time, plan.balance.instance.time_unit)
    made = f"<b>Makes {escape(output_phrase(plan))}</b>"
    return f"{made}<br>A piece every {cycle}" if plan.has_demand else made


def _pattern(activity: str) -> dict[str, Any]:
    """Colour never stands alone."""
    return {
        "shape": {"blocked": "/", "machine": "."}.get(activity, ""),
        "fillmode": "overlay",
        "solidity": 0.15,
        "size": 6,
    }


def _operator_ticks(balance: Balance) -> dict[str, Any]:
    shown = range(0, len(balance.stations), 1 + (len(balance.stations) - 1) // _MOST_TICKS)
    names = [escape(shorten(balance.names[balance.flow_order[place] - 1], 14)) for place in shown]
    return {"tickvals": list(shown), "ticktext": names}

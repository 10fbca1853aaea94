"""Algorithms side by side, and one run as it goes: the paper's Figures 6 to 11, and more."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from mmulb.evolution.settings import PAPER_ALGORITHMS
from mmulb.model.balance import Point
from mmulb.model.result import Progress, Result
from mmulb.plots.style import (
    DASHES,
    SYMBOLS,
    Trace,
    algorithm_title,
    amount,
    axis,
    escape,
    figure,
    palette,
    shorten,
    with_unit,
)
from mmulb.solve import ALGORITHMS
from mmulb.studies.comparison import Comparison
from mmulb.studies.metrics import first_rank, points_at

_MOST_STAGES = 6
_MOMENTS = 80
_EARLIEST_SECONDS = 0.001


class Found(NamedTuple):
    """A point, and where it is: `comparison.results[result].balances[balance]`."""

    result: int
    balance: int
    point: Point


class QualityCurve(NamedTuple):
    """An algorithm's mean over its seeds at each moment by which all of them had a balance."""

    seconds: list[float]
    stations: list[float]
    hypervolume: list[float]


def best_fronts(comparison: Comparison, seed: int | None = None) -> dict[str, list[Found]]:
    """Each algorithm's undominated points, over all its seeds or for one."""
    found: dict[str, dict[Point, Found]] = {}
    for run, result in enumerate(comparison.results):
        if seed in (None, result.seed):
            for place, balance in enumerate(result.balances):
                found.setdefault(result.algorithm, {})[balance.point] = Found(run, place, balance.point)
    return {name: [places[point] for point in first_rank(places)] for name, places in found.items()}


def plot_fronts(comparison: Comparison, *, seed: int | None = None, dark: bool = False) -> go.Figure:
    """The algorithms' fronts on top of each other. Those that need more stations are hollow and say so.

    A point's customdata is [index in `comparison.results`, index in that result's `balances`].
    """
    fronts, unit = best_fronts(comparison, seed), comparison.instance.time_unit
    fewest = min((front[0].point.stations for front in fronts.values()), default=0)
    traces = []
    for depth, (name, front) in enumerate(fronts.items()):
        line, symbol = _look(name, dark)
        stations = front[0].point.stations
        marker = {
            "symbol": f"{symbol}-open" if stations > fewest else symbol,
            # Later markers are smaller, so that all the algorithms that share a point can be seen.
            "size": 8 + 2 * (len(fronts) - 1 - depth),
            "color": line["color"],
        }
        label = algorithm_title(name)
        if stations > fewest:
            label += f" (needs {stations} stations)"
        trace = _front_trace([found.point for found in front], label, unit, line=line, marker=marker)
        traces.append(trace | {"customdata": [[found.result, found.balance] for found in front]})
    return _front_figure(traces, unit, dark)


def stages(result: Result) -> list[Progress]:
    """A few of the moments at which a run's best front changed, from the first to the last."""
    changes: list[Progress] = []
    for progress in result.history:
        if progress.points and (not changes or first_rank(progress.points) != first_rank(changes[-1].points)):
            changes.append(progress)
    places = np.linspace(0, len(changes) - 1, min(len(changes), _MOST_STAGES)).round().astype(int)
    return [changes[place] for place in places]


def plot_generations(result: Result, *, dark: bool = False) -> go.Figure:
    """One run's best front as it improved, from faint to strong."""
    colours, unit, shown = palette(dark), result.instance.time_unit, stages(result)
    traces = []
    for place, progress in enumerate(shown):
        front, age = first_rank(progress.points), len(shown) - 1 - place
        colour = colours.tint(colours.colour(0), 0.85 - 0.11 * age) if age else colours.colour(5)
        by_generation = result.algorithm in PAPER_ALGORITHMS
        label = f"Generation {progress.iteration:,}" if by_generation else f"After {progress.seconds:.2g} s"
        longer = front[0].stations > result.fewest_stations
        label += f" ({front[0].stations} stations)" if longer else ""
        line = {"color": colour, "dash": DASHES[age], "width": 1.5 if age else 2.5}
        symbol = f"{SYMBOLS[age]}-open" if longer else SYMBOLS[age]
        marker = {"symbol": symbol, "size": 8 + age, "color": colour}
        traces.append(_front_trace(front, label, unit, line=line, marker=marker))
    return _front_figure(traces, unit, dark)


def quality_curves(comparison: Comparison) -> dict[str, QualityCurve]:
    """Each algorithm's stations and hypervolume over time, on the scale of the comparison's table."""
    found = {}
    for name in dict.fromkeys(result.algorithm for result in comparison.results):
        results = [result for result in comparison.results if result.algorithm == name]
        start = max(next((p.seconds for p in r.history if p.points), r.seconds) for r in results)
        start, end = max(start, _EARLIEST_SECONDS), max(_EARLIEST_SECONDS, *(r.seconds for r in results))
        moments = np.geomspace(start, end, _MOMENTS).tolist()
        fronts = [[points_at(result, moment) for result in results] for moment in moments]
        found[name] = QualityCurve(
            moments,
            [float(np.mean([min(front).stations for front in now])) for now in fronts],
            [float(np.mean([comparison._yardstick.hypervolume(front) for front in now])) for now in fronts],
        )
    return found


def plot_quality(comparison: Comparison, *, dark: bool = False) -> go.Figure:
    """Hypervolume against time, over the stations needed: it is 0 until a run has the fewest."""
    traces, found = [], quality_curves(comparison)
    if not found:
        return _nothing_to_show("No run has a result.", dark)
    for name, curve in found.items():
        line, symbol = _look(name, dark)
        shared: Trace = {
            "type": "scatter",
            "mode": "lines+markers",
            "name": algorithm_title(name),
            "legendgroup": name,
            "x": curve.seconds,
            "line": line | {"shape": "hv"},
            "marker": {
                "symbol": symbol,
                "size": [0] * (_MOMENTS - 1) + [10],
                "opacity": 1,
                "line": {"width": 0},
            },
        }
        hover = "%{y:.3~f} after %{x:.2~r} s"
        traces.append(shared | {"y": curve.hypervolume, "hovertemplate": f"Hypervolume {hover}"})
        below = {"yaxis": "y2", "showlegend": False, "hovertemplate": f"Stations {hover}"}
        traces.append(shared | below | {"y": curve.stations})
    counts = [count for curve in found.values() for count in curve.stations]
    ticks = {"dtick": 1} if max(counts) - min(counts) <= 4 else {"tickformat": "d"}
    room = [min(counts) - 0.5, max(counts) + 0.5]
    return figure(
        traces,
        dark=dark,
        height=480,
        xaxis=axis(
            "Seconds (mean of the seeds)",
            dark=dark,
            type="log",
            anchor="y2",
            dtick="D2",
            minorloglabels="complete",
        ),
        yaxis=axis("Hypervolume (higher is better)", dark=dark, domain=[0.3, 1], range=[-0.04, 1.04]),
        yaxis2=axis("Stations", dark=dark, domain=[0, 0.23], range=room, **ticks),
    )


def matrices(result: Result) -> dict[int, np.ndarray]:
    """The copies of COIN's matrix by generation. Other algorithms and very long lines have none."""
    return {progress.iteration: progress.matrix for progress in result.history if progress.matrix is not None}


def plot_matrix(result: Result, *, dark: bool = False) -> go.Figure:
    """COIN's matrix as a heat map, with a slider through the generations that needs no server."""
    copies, colours = matrices(result), palette(dark)
    if not copies:
        return _nothing_to_show("This run kept no copy of COIN's matrix.", dark)
    ids = [escape(task.id) for task in result.instance.tasks]
    # Most probabilities are tiny and a few near 1, so the colours follow their square roots.
    scale = [[(step / 10) ** 2, colours.tint(colours.colour(0), step / 10)] for step in range(11)]
    shared = {
        "type": "heatmap",
        "x": ids,
        "y": ids,
        "coloraxis": "coloraxis",
        "hovertemplate": "Task %{x} follows task %{y}<br>Probability %{z:.4f}<extra></extra>",
    }
    last = max(copies)
    steps = [
        {"label": f"{shown:,}", "method": "restyle", "args": [{"visible": [g == shown for g in copies]}]}
        for shown in copies
    ]
    slider = {"steps": steps, "active": len(steps) - 1, "currentvalue": {"prefix": "Generation "}, "y": -0.14}
    ticks = _task_ticks(result)
    return figure(
        [shared | {"z": matrix, "visible": generation == last} for generation, matrix in copies.items()],
        dark=dark,
        height=640,
        margin={"l": 56, "r": 12, "t": 12, "b": 140},
        xaxis=axis("Next task", dark=dark, **ticks),
        yaxis=axis("Task", dark=dark, autorange="reversed", **ticks),
        coloraxis={
            "colorscale": scale,
            "cmin": 0,
            "cmax": max(float(matrix.max()) for matrix in copies.values()) or 1,
            "colorbar": {"title": {"text": "Probability"}, "thickness": 12, "outlinewidth": 0},
        },
        sliders=[slider | {"bordercolor": colours.muted, "tickcolor": colours.muted}],
    )


def _task_ticks(result: Result) -> dict[str, Any]:
    short = {
        escape(task.id): escape(shorten(task.id, 10)) for task in result.instance.tasks if len(task.id) > 10
    }
    return {"type": "category", "showgrid": False, "nticks": 25, "labelalias": short}


def _nothing_to_show(text: str, dark: bool) -> go.Figure:
    note = {"text": text, "showarrow": False, "xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5}
    hidden = {"visible": False}
    return figure([], dark=dark, height=160, annotations=[note], xaxis=hidden, yaxis=hidden)


def _look(algorithm: str, dark: bool) -> tuple[dict[str, Any], str]:
    """An algorithm's line and symbol, the same in every chart whatever it is compared with."""
    place = ALGORITHMS.index(algorithm) if algorithm in ALGORITHMS else len(ALGORITHMS)
    line = {"color": palette(dark).colour(place), "dash": DASHES[place % len(DASHES)], "width": 2}
    return line, SYMBOLS[place % len(SYMBOLS)]


def _front_trace(front: Sequence[Point], name: str, unit: str, **look: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": name,
        "x": [point.groups for point in front],
        "y": [point.smoothness for point in front],
        "hovertext": [
            f"<b>{name}</b><br>{point.groups} task groups on {point.stations} stations"
            f"<br>Relatedness {point.relatedness:.3f}<br>Smoothness {amount(point.smoothness, unit)}"
            for point in front
        ],
        "hoverinfo": "text",
        "unselected": {"marker": {"opacity": 1}},
        **look,
    }


def _front_figure(traces: Sequence[Trace], unit: str, dark: bool) -> go.Figure:
    if not traces:
        return _nothing_to_show("There is no front to show.", dark)
    groups = [count for trace in traces for count in trace["x"]]
    ticks = {"dtick": 1} if max(groups) - min(groups) <= 15 else {"tickformat": "d"}
    return figure(
        traces,
        dark=dark,
        height=460,
        showlegend=True,
        xaxis=axis("Task groups (fewer: more related work)", dark=dark, **ticks),
        yaxis=axis(f"{with_unit('Smoothness', unit)} (lower: more even loads)", dark=dark),
    )

"""The precedence graph, read from left to right."""

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any, NamedTuple

import plotly.graph_objects as go

from mmulb.model import numbers
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.plots.columns import who
from mmulb.plots.layering import Place, draw_layers
from mmulb.plots.parts import Box, View, boxes, pager, points, task_hover, task_times
from mmulb.plots.style import Palette, Trace, amount, escape, figure, palette, shorten, task_text

# With more columns than these, there is no room for names, and the graph opens on its first view.
_MOST_NAMED, _MOST_IN_VIEW, _VIEW = 10, 36, 16
_TALLEST = 900
# The pixels of a row whose tasks have one, two or three lines of text.
_ROW_HEIGHTS = {1: 23, 2: 47, 3: 70}
_BOX_WIDTH, _BOX_HEIGHT = 0.68, 0.8


class Graph(NamedTuple):
    places: dict[str, Place]
    routes: dict[tuple[str, str], list[Place]]
    left_out: int

    @property
    def columns(self) -> int:
        return max(column for column, _ in self.places.values()) + 1

    @property
    def rows(self) -> float:
        return 1.2 + max(row for route in [self.places.values(), *self.routes.values()] for _, row in route)


def layered_graph(instance: Instance) -> Graph:
    """Where tasks and arcs stand. It depends on the arcs alone, so it stays put when times change."""
    ids = instance.order
    step = {id: place for place, id in enumerate(ids)}
    drawing = draw_layers(len(ids), tuple((step[before], step[after]) for before, after in instance.arcs))
    routes = {(ids[before], ids[after]): route for (before, after), route in drawing.routes.items()}
    return Graph(dict(zip(ids, drawing.places, strict=True)), routes, drawing.left_out)


def plot_precedence(
    instance: Instance, *, model: str | None = None, balance: Balance | None = None, dark: bool = False
) -> go.Figure:
    """The merged graph with mean times, or with one model's times and the tasks that it skips faded.

    With a `balance`, tasks take their station's colour, and the arcs that join a group are bold.
    """
    graph, colours = layered_graph(instance), palette(dark)
    lines = _lines_of_text(instance, graph)
    station_of = balance.station_of if balance else {}
    traces = [*_arcs(graph, station_of, colours), _tasks(instance, graph, model, balance, colours, lines)]
    second_line = (
        "Each task shows who does it. Bold links join tasks of one operator"
        if balance
        else "Each task shows its id in bold, and its time"
    )
    unit = f" in {escape(instance.time_unit)}" if instance.time_unit and not balance else ""
    faded = "" if model is None else f". Faded: skipped by {escape(shorten(model, 30))}"
    thinned = f". {graph.left_out:,} more links are too many to draw" * bool(graph.left_out)
    key = {"text": second_line + unit + faded + thinned, "font": {"color": colours.muted}, "showarrow": False}
    key |= {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
    return figure(traces, dark=dark, annotations=[key], **_frame(graph, lines, dark))


def _lines_of_text(instance: Instance, graph: Graph) -> int:
    """Three with names, and one in a graph that would otherwise be too tall."""
    rows = graph.rows
    if graph.columns <= _MOST_NAMED and rows <= 18 and any(task.name for task in instance.tasks):
        return 3
    return 2 if rows * _ROW_HEIGHTS[2] <= _TALLEST * 1.15 else 1


def _frame(graph: Graph, lines: int, dark: bool) -> dict[str, Any]:
    views, paged = _views(graph), graph.columns > _VIEW
    first = next(iter(views.values()))
    height = (first["yaxis"][0] - first["yaxis"][1]) * _ROW_HEIGHTS[lines]
    margin = {"l": 0, "r": 0, "t": 36 if paged else 8, "b": 24}
    frame: dict[str, Any] = {
        "height": (height if lines == 3 else min(_TALLEST, height)) + margin["t"] + margin["b"],
        "margin": margin,
        **{name: {"visible": False, "range": list(span)} for name, span in first.items()},
        "showlegend": False,
        "dragmode": "pan" if graph.columns > _MOST_IN_VIEW else "zoom",
    }
    if paged:
        frame["updatemenus"] = pager(views, dark=dark)
    return frame


def _views(graph: Graph) -> dict[str, View]:
    """The whole graph, and a few columns at a time. The one to open with is first."""
    # A graph of very few columns keeps to the middle, so that its tasks are not stretched.
    spare = max(0, 6 - graph.columns) / 2
    across = (-0.5 - spare, graph.columns - 0.5 + spare)
    whole: dict[str, View] = {"Whole graph": {"xaxis": across, "yaxis": (graph.rows - 0.6, -0.6)}}
    rows: dict[int, list[float]] = {start: [] for start in range(0, graph.columns, _VIEW)}
    for column, row in chain(graph.places.values(), *graph.routes.values()):
        rows[column - column % _VIEW].append(row)
    # Each view starts at its own top row, or a narrow part of the graph would lie below the window.
    depth = max(max(levels) - min(levels) for levels in rows.values())
    steps: dict[str, View] = {
        f"Steps {start + 1} to {min(start + _VIEW, graph.columns)}": {
            "xaxis": (start - 0.5, start + _VIEW - 0.5),
            "yaxis": (min(levels) + depth + 0.6, min(levels) - 0.6),
        }
        for start, levels in rows.items()
    }
    return whole | steps if graph.columns <= _MOST_IN_VIEW else steps | whole


def _arcs(graph: Graph, station_of: Mapping[str, int], colours: Palette) -> Iterator[Trace]:
    paths: dict[str, list[tuple[float | None, float | None]]] = {"far": [], "plain": [], "group": []}
    half = _BOX_WIDTH / 2
    for (before, after), route in graph.routes.items():
        if station_of and station_of[before] == station_of[after]:
            kind = "group"
        else:
            kind = "far" if route[1][0] - route[0][0] > 1 else "plain"
        # Level while passing a column, so that an arc never cuts through a task.
        corners = [(column + side, row) for column, row in route for side in (-half, half)]
        paths[kind] += [*corners[1:-1], (None, None)]
    looks = {
        "far": {"color": colours.tint(colours.muted, 0.15), "width": 1},
        "plain": {"color": colours.tint(colours.muted, 0.6), "width": 1},
        "group": {"color": colours.text, "width": 2},
    }
    for kind, path in paths.items():
        if path:
            yield points(path, "lines", line=looks[kind], zorder=-1)
    if graph.columns <= _MOST_NAMED:
        ends = dict.fromkeys((route[-1][0] - half, route[-1][1]) for route in graph.routes.values())
        yield points(ends, "markers", marker={"symbol": "triangle-right", "size": 7, "color": colours.muted})


def _short_name(balance: Balance, number: int, letters: int) -> str:
    name = balance.names[number - 1]
    return (
        f"Op {name}" if name == balance.name_of(number).partition(" ")[2] else escape(shorten(name, letters))
    )


def _tasks(
    instance: Instance,
    graph: Graph,
    model: str | None,
    balance: Balance | None,
    colours: Palette,
    lines: int,
) -> Trace:
    times, named = task_times(instance, model), lines == 3
    station_of = balance.station_of if balance else {}
    turn = {number: place for place, number in enumerate(balance.flow_order if balance else ())}
    letters = max(5, 110 // max(6, min(graph.columns, _VIEW)))
    tints = {colour: colours.tint(colour, 0.35 if station_of else 0.14) for colour in colours.series}
    rectangles, texts, hovers, looks = [], [], [], []
    for id, (column, row) in graph.places.items():
        task, colour = instance.task(id), colours.colour(turn[station_of[id]] if balance else 0)
        rectangles.append(Box(column - _BOX_WIDTH / 2, row - _BOX_HEIGHT / 2, _BOX_WIDTH, _BOX_HEIGHT))
        time = amount(times[id], instance.time_unit) if named else numbers.figure(times[id])
        title = task_text(id, task.name if named else "", width=letters, lines=2)
        below = _short_name(balance, station_of[id], letters) if balance else time
        texts.append(title + ("<br>" if lines > 1 else " ") + below)
        where = f"<br>{who(balance, station_of[id])}" if balance else ""
        after = f"<br>After {escape(shorten(', '.join(task.predecessors), 60))}" if task.predecessors else ""
        hovers.append(task_hover(instance, id, times[id]) + where + after)
        skipped = model is not None and not times[id]
        looks.append(
            (colours.surface, colours.grid, colours.muted)
            if skipped
            else (tints[colour], colour, colours.text)
        )
    fills, edges, inks = map(list, zip(*looks, strict=True))
    return boxes(
        rectangles,
        marker={"color": fills, "line": {"color": edges, "width": 1}, "cornerradius": 4},
        text=texts,
        textfont={"size": 12, "color": inks},
        hovertext=hovers,
    )

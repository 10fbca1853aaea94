"""The precedence graph, read from left to right."""

from collections.abc import Mapping
from typing import NamedTuple

import plotly.graph_objects as go

from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.model.plurals import count
from mmulb.plots.as_figure import as_figure
from mmulb.plots.drawing import Drawing, Label, Path, Point, Rect, arrowhead, fitted, text_width
from mmulb.plots.floor_look import operator_colours, task_hint, time_text
from mmulb.plots.layering import Place, draw_layers
from mmulb.plots.parts import Box, task_times
from mmulb.plots.style import Palette, palette, shorten

_MOST_NAMED_COLUMNS, _MOST_NAMED_ROWS = 12, 18
_KEY_HEIGHT, _LINE_HEIGHT = 24, 14


class Spacing(NamedTuple):
    """The pixels of a task's box, and those from one column or row to the next."""

    box_width: float
    box_height: float
    column: float
    row: float

    def centre(self, place: Place) -> Point:
        return (place[0] + 0.5) * self.column, _KEY_HEIGHT + (place[1] + 0.5) * self.row


_WITH_NAMES, _IDS_ONLY = Spacing(114, 52, 146, 64), Spacing(52, 32, 74, 40)


class Graph(NamedTuple):
    """Each task's column and row, and the places that each arc runs through."""

    places: dict[str, Place]
    routes: dict[tuple[str, str], list[Place]]
    left_out: int

    @property
    def columns(self) -> int:
        return max(column for column, _ in self.places.values()) + 1

    @property
    def rows(self) -> float:
        return 1 + max(row for route in [self.places.values(), *self.routes.values()] for _, row in route)


def layered_graph(instance: Instance) -> Graph:
    """Where tasks and arcs stand. It depends on the arcs alone, so it stays put when times change."""
    ids = instance.order
    step = {id: place for place, id in enumerate(ids)}
    layers = draw_layers(len(ids), tuple((step[before], step[after]) for before, after in instance.arcs))
    routes = {(ids[before], ids[after]): route for (before, after), route in layers.routes.items()}
    return Graph(dict(zip(ids, layers.places, strict=True)), routes, layers.left_out)


def plot_precedence(
    instance: Instance, *, model: str | None = None, balance: Balance | None = None, dark: bool = False
) -> go.Figure:
    return as_figure(draw_precedence(instance, model=model, balance=balance, dark=dark), dark=dark)


def draw_precedence(
    instance: Instance, *, model: str | None = None, balance: Balance | None = None, dark: bool = False
) -> Drawing:
    """The merged graph with mean times, or with one model's times and the tasks that it skips faded.

    With a `balance`, tasks take their station's colour, and the arcs that join a group are bold.
    """
    graph, colours, times = layered_graph(instance), palette(dark), task_times(instance, model)
    has_room = graph.columns <= _MOST_NAMED_COLUMNS and graph.rows <= _MOST_NAMED_ROWS
    spacing = _WITH_NAMES if has_room and any(task.name for task in instance.tasks) else _IDS_ONLY
    key = _key(instance, graph, model, balance)
    drawing = Drawing(
        f"Which of the {count(len(instance.tasks), 'task')} waits for which, from left to right",
        max(graph.columns * spacing.column, text_width(key, 12) + 20),
        _KEY_HEIGHT + graph.rows * spacing.row,
        labels=[Label(10, 9, key, colours.muted, 12)],
    )
    station_of = balance.station_of if balance else {}
    edges = operator_colours(balance, dark=dark) if balance else {}
    _add_arcs(drawing, graph, spacing, station_of, colours)
    for id, place in graph.places.items():
        x, y = spacing.centre(place)
        box = Box(
            x - spacing.box_width / 2, y - spacing.box_height / 2, spacing.box_width, spacing.box_height
        )
        hint, edge = task_hint(instance, id, times[id]), colours.colour(0)
        below = time_text(instance, times[id]) if spacing is _WITH_NAMES else figure(times[id])
        if predecessors := instance.task(id).predecessors:
            hint += (f"After {shorten(', '.join(predecessors), 60)}",)
        if balance:
            hint += (balance.name_of(station_of[id]),)
            edge, below = edges[station_of[id]], _short_name(balance, station_of[id])
        fill, ink = colours.tint(edge, 0.3 if balance else 0.12), colours.text
        if model is not None and not times[id]:
            fill, edge, ink = colours.surface, colours.grid, colours.muted
        drawing.boxes.append(Rect(box, fill, edge, hint=hint, tasks=(id,), station=station_of.get(id)))
        name = instance.task(id).name if spacing is _WITH_NAMES else None
        drawing.labels += _task_labels(box, id, name, below, ink)
    return drawing


def _key(instance: Instance, graph: Graph, model: str | None, balance: Balance | None) -> str:
    unit = f" in {instance.time_unit}" if instance.time_unit else ""
    sentences = [f"Each task shows its id in bold, and its time{unit}."]
    if balance:
        sentences = ["Each task shows who does it. Bold links join tasks of one operator."]
    if model is not None:
        sentences.append(f"Faded: skipped by {shorten(model, 30)}.")
    if graph.left_out:
        sentences.append(f"{graph.left_out:,} more links are too many to draw.")
    return " ".join(sentences)


def _add_arcs(
    drawing: Drawing, graph: Graph, spacing: Spacing, station_of: Mapping[str, int], colours: Palette
) -> None:
    half, ends = spacing.box_width / 2, set()
    for (before, after), route in graph.routes.items():
        colour, width = colours.tint(colours.muted, 0.6), 1
        if station_of and station_of[before] == station_of[after]:
            colour, width = colours.text, 2
        elif route[1][0] - route[0][0] > 1:
            colour = colours.tint(colours.muted, 0.15)
        # Level while passing a column, so that an arc never cuts through a task.
        corners = [(x + side, y) for x, y in map(spacing.centre, route) for side in (-half - 5, half)][1:-1]
        drawing.paths.append(Path(corners, colour, width))
        ends.add(corners[-1])
    drawing.paths += [arrowhead((x, y), (x + 5, y), colours.muted, size=3.5) for x, y in sorted(ends)]


def _task_labels(box: Box, id: str, name: str | None, below: str, ink: str) -> list[Label]:
    """The id and `below` on two lines, or on one line over the `name`."""
    if name is None:
        [title], [figures] = fitted(id, box.width - 4, size=12), fitted(below, box.width, size=11)
        return [
            Label(box.x, box.y - 6.5, title, ink, 12, "middle", bold=True),
            Label(box.x, box.y + 7, figures, ink, 11, "middle"),
        ]
    [title], [figures] = fitted(id, box.width / 2, size=12), fitted(below, box.width / 2, size=12)
    rows = fitted(name, box.width - 6, size=12, lines=2)
    return [
        Label(box.left + 6, box.top + 11, title, ink, 12, bold=True),
        Label(box.right - 6, box.top + 11, figures, ink, 12, "end"),
        *(Label(box.left + 6, box.top + 26 + k * _LINE_HEIGHT, row, ink, 12) for k, row in enumerate(rows)),
    ]


def _short_name(balance: Balance, number: int) -> str:
    name = balance.names[number - 1]
    return name if name == balance.name_of(number) else f"Op {name}"

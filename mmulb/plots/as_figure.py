"""A drawing as a Plotly figure, for programs and notebooks. Shapes that look alike share a trace."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import plotly.graph_objects as go

from mmulb.plots.drawing import Drawing, Label, Path, Rect
from mmulb.plots.parts import boxes, points
from mmulb.plots.style import Trace, escape, figure

# A larger drawing opens on its top left corner, and is dragged to the rest.
_WIDEST, _TALLEST = 1300, 3600
_TEXT_POSITIONS = {"start": "middle right", "middle": "middle center", "end": "middle left"}


def as_figure(drawing: Drawing, *, dark: bool) -> go.Figure:
    """A box's customdata is [task, station], where it stands for a task."""
    layers = [_rects(drawing.areas), _paths(drawing.paths), _rects(drawing.boxes), [_labels(drawing.labels)]]
    traces = [trace | {"zorder": depth} for depth, layer in enumerate(layers) for trace in layer]
    width, height = min(drawing.width, _WIDEST), min(drawing.height, _TALLEST)
    return figure(
        traces,
        dark=dark,
        width=round(width),
        height=height,
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        xaxis={"visible": False, "range": [0, width]},
        yaxis={"visible": False, "range": [drawing.top + height, drawing.top]},
        showlegend=False,
        dragmode="pan",
    )


def _rects(rects: Sequence[Rect]) -> Iterator[Trace]:
    kinds: dict[tuple[float, bool], list[Rect]] = defaultdict(list)
    for rect in rects:
        kinds[rect.radius, bool(rect.tasks)].append(rect)
    for (radius, are_tasks), alike in kinds.items():
        edges = {
            "color": [rect.edge or rect.fill for rect in alike],
            "width": [rect.edge_width if rect.edge else 0 for rect in alike],
        }
        trace = boxes(
            [rect.box for rect in alike],
            marker={"color": [rect.fill for rect in alike], "line": edges, "cornerradius": radius},
            hovertext=["<br>".join(map(escape, rect.hint)) for rect in alike],
        )
        if are_tasks:
            trace |= {"name": "Task", "customdata": [[rect.tasks[0], rect.station] for rect in alike]}
        yield trace


def _paths(paths: Sequence[Path]) -> Iterator[Trace]:
    kinds: dict[Path, list[tuple[float | None, float | None]]] = defaultdict(list)
    for path in paths:
        closing = path.points[:1] if path.fill else []
        kinds[path._replace(points=())] += [*path.points, *closing, (None, None)]
    for look, places in kinds.items():
        line = {"color": look.colour, "width": look.width, "dash": "dot" if look.dashed else "solid"}
        filling = {"fill": "toself", "fillcolor": look.fill} if look.fill else {}
        yield points(places, "lines", line=line, **filling)


def _labels(labels: Sequence[Label]) -> Trace:
    return points(
        labels,
        "text",
        text=[escape(label.text) for label in labels],
        textposition=[_TEXT_POSITIONS[label.anchor] for label in labels],
        textfont={
            "color": [label.colour for label in labels],
            "size": [label.size for label in labels],
            "weight": [700 if label.bold else 400 for label in labels],
        },
    )

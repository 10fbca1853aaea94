"""The fronts as a drawing whose points can be clicked. Plotly would hold up the stations at each pick."""

import json
import math
from collections.abc import Sequence
from typing import NamedTuple

from mmulb.model.numbers import show
from mmulb.model.plurals import count
from mmulb.plots.axis import round_values
from mmulb.plots.drawing import Drawing, Label, Path, Point, Rect, dot, text_width
from mmulb.plots.front import FrontPoint, description, output_label
from mmulb.plots.parts import Box
from mmulb.plots.style import Palette, palette, shorten

_WIDTH = 440
_PLOT = Box(38, 30, 394, 270)
_MOST_TICKS = 7
_LABEL_WIDTH, _LABEL_HEIGHT, _KEY_ROW = 30, 24, 19


class Axes(NamedTuple):
    """The task groups at the left and the right edge, and the unevenness at the top."""

    left: float
    right: float
    top: float

    def at(self, groups: float, unevenness: float) -> Point:
        across = (groups - self.left) / (self.right - self.left)
        return _PLOT.left + across * _PLOT.width, _PLOT.bottom - 8 - unevenness / self.top * (
            _PLOT.height - 8
        )

    def of(self, point: FrontPoint) -> Point:
        return self.at(point.balance.groups, point.balance.smoothness)


def draw_front(points: Sequence[FrontPoint], *, dark: bool) -> Drawing:
    """A point's `choice` is a JSON list: its place in the result, its stations, groups and smoothness."""
    colours, groups = palette(dark), [point.balance.groups for point in points]
    room = max(0.5, (max(groups) - min(groups)) / 16)
    axes = Axes(min(groups) - room, max(groups) + room, 1.12 * max(p.balance.smoothness for p in points) or 1)
    drawing = Drawing("The balances, by unevenness and task groups", _WIDTH, _PLOT.bottom + 44)
    _add_axes(drawing, axes, points[0].balance.instance.time_unit, colours)
    curves: dict[int, list[FrontPoint]] = {}
    for point in points:
        if point.kind in ("pareto", "dominated"):
            curves.setdefault(point.balance.head_count, []).append(point)
    key = _Key(drawing, colours)
    for turn, (operators, curve) in enumerate(curves.items()):
        colour, is_dashed = colours.colour(turn), turn % 2 == 1
        drawing.paths.append(Path([axes.of(point) for point in curve], colour, 2, is_dashed))
        x, y = key.place_for(count(operators, "operator"))
        drawing.paths.append(Path([(x - 9, y), (x + 9, y)], colour, 2.5, is_dashed))
        for point in curve:
            fill = colour if point.kind == "pareto" else colours.surface
            drawing.boxes.append(_clickable(dot(axes.of(point), 4.5, fill, colour), point))
    for point in points:
        if point.kind not in ("pareto", "dominated"):
            _add_mark(drawing, point, axes.of(point), colours, is_key=False)
            _add_mark(drawing, point, key.place_for(point.label), colours, is_key=True)
    if beaten := next((point for point in points if point.kind == "dominated"), None):
        drawing.boxes.append(dot(key.place_for(beaten.label), 4.5, colours.surface, colours.muted))
    if _add_outputs(drawing, axes, points, colours):
        drawing.bottom += _KEY_ROW
        words = "By a point: its real output, and + its spare pieces."
        drawing.labels.append(Label(4, drawing.bottom - _KEY_ROW / 2, words, colours.muted, 12))
    return drawing


class _Key:
    """The rows of symbols and words under the chart."""

    def __init__(self, drawing: Drawing, colours: Palette) -> None:
        self._drawing, self._ink, self._left = drawing, colours.text, math.inf

    def place_for(self, words: str) -> Point:
        """Write the words, and return the middle of their symbol."""
        width = text_width(words, 12) + 42
        if self._left + width > _WIDTH:
            self._left = 4
            self._drawing.bottom += _KEY_ROW
        x, y = self._left + 9, self._drawing.bottom - _KEY_ROW / 2
        self._drawing.labels.append(Label(x + 14, y, words, self._ink, 12))
        self._left += width
        return x, y


def _add_axes(drawing: Drawing, axes: Axes, unit: str, colours: Palette) -> None:
    for groups in round_values(axes.left, axes.right, _MOST_TICKS, least_step=1):
        x, _ = axes.at(groups, 0)
        drawing.paths.append(Path([(x, _PLOT.top), (x, _PLOT.bottom)], colours.grid))
        drawing.labels.append(Label(x, _PLOT.bottom + 10, show(groups), colours.muted, 12, "middle"))
    for unevenness in round_values(0, axes.top, _MOST_TICKS):
        _, y = axes.at(axes.left, unevenness)
        drawing.paths.append(Path([(_PLOT.left, y), (_PLOT.right, y)], colours.grid))
        drawing.labels.append(Label(_PLOT.left - 5, y, f"{unevenness:g}", colours.muted, 12, "end"))
    upwards = f"Unevenness ({shorten(unit, 8)})" if unit else "Unevenness"
    across = "Task groups: fewer keeps related work together"
    drawing.labels += [
        Label(4, 10, f"{upwards}: lower is more even", colours.muted),
        Label(_PLOT.x, _PLOT.bottom + 29, across, colours.muted, 13, "middle"),
    ]


def _clickable(rect: Rect, point: FrontPoint) -> Rect:
    choice = json.dumps([point.place, *point.balance.point])
    return rect._replace(hint=tuple(description(point)), choice=choice)


def _add_mark(drawing: Drawing, point: FrontPoint, centre: Point, colours: Palette, *, is_key: bool) -> None:
    """A ring for the selected balance, a star for the recommended one, and a square for a planner's own."""
    if point.kind == "selected":
        drawing.boxes.append(dot(centre, 7 if is_key else 12, "none", colours.text))
    elif point.kind == "recommended":
        drawing.labels.append(Label(*centre, "★", colours.text, 16 if is_key else 21, "middle"))
    else:
        colour = colours.alert if point.kind == "infeasible" else colours.text
        square = dot(centre, 5.5, colours.surface if point.mark % 2 else colour, colour)._replace(radius=1)
        drawing.boxes.append(square if is_key else _clickable(square, point))


def _add_outputs(drawing: Drawing, axes: Axes, points: Sequence[FrontPoint], colours: Palette) -> bool:
    """By the last point, and others of its head count that have room. Returns whether there are any."""
    first, dots = points[-1], [axes.of(point) for point in points]
    curve = [
        point
        for point in points
        if point.kind in ("pareto", "dominated")
        and point.balance.head_count == first.balance.head_count
        and point.balance is not first.balance
    ]
    taken: list[Point] = []
    for point in filter(output_label, [first, *curve]):
        (x, y), gap = axes.of(point), 25 if point is first else 19
        spots = [(x, y - gap), (x, y + gap)]
        free = [spot for spot in spots if _has_room(spot, taken, dots)]
        if free or point is first:
            x, y = (free or spots)[0]
            taken.append((x, y))
            ink = colours.alert if point.misses_demand else colours.text
            for row, text in enumerate(output_label(point)):
                drawing.labels.append(Label(x, y - 5.5 + 11 * row, text, ink, 10.5, "middle"))
    return bool(taken)


def _has_room(spot: Point, labels: Sequence[Point], dots: Sequence[Point]) -> bool:
    """Whether a label there is inside the chart, and covers neither another label nor a point."""
    x, y = spot

    def is_clear_of(others: Sequence[Point], share: float) -> bool:
        width, height = share * _LABEL_WIDTH, share * _LABEL_HEIGHT
        return all(abs(x - u) >= width or abs(y - v) >= height for u, v in others)

    return y + _LABEL_HEIGHT / 3 <= _PLOT.bottom and is_clear_of(labels, 1) and is_clear_of(dots, 0.6)

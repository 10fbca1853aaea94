"""Pieces that several charts are built from. Many marks share one trace, which keeps big charts quick."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.plots.style import Trace, amount, escape, palette, shorten

# The range of each axis, by its name.
View = Mapping[str, Sequence[float]]

LONGEST_HINT = 110


class Part(NamedTuple):
    """A stretch of a long chart. `start` names what it begins with."""

    start: str
    traces: list[Trace]
    view: View


class Box(NamedTuple):
    """A rectangle in a chart's coordinates."""

    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def x(self) -> float:
        return self.left + self.width / 2

    @property
    def y(self) -> float:
        return self.top + self.height / 2


def boxes(rectangles: Sequence[Box], **settings: Any) -> Trace:
    """Rectangles as bars: unlike shapes they have hover text, and their labels shrink to fit."""
    return {
        "type": "bar",
        "orientation": "h",
        "base": [round(box.left, 3) for box in rectangles],
        "x": [round(box.width, 3) for box in rectangles],
        "y": [round(box.y, 3) for box in rectangles],
        "width": [round(box.height, 3) for box in rectangles],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "hoverinfo": "text",
        "showlegend": False,
        **settings,
    }


def points(places: Iterable[Sequence[Any]], mode: str, **settings: Any) -> Trace:
    """Markers, lines or labels at (x, y) places, without hover or legend unless `settings` ask."""
    pairs = list(places)
    return {
        "type": "scatter",
        "mode": mode,
        "x": [pair[0] for pair in pairs],
        "y": [pair[1] for pair in pairs],
        "hoverinfo": "text" if "hovertext" in settings else "skip",
        "showlegend": "name" in settings,
        **settings,
    }


def in_parts(parts: Sequence[Part], *, dark: bool) -> tuple[list[Trace], list[dict[str, Any]]]:
    """The traces, and a menu that shows one part's at a time. A browser takes seconds to draw them all."""
    owners = [place for place, part in enumerate(parts) for _ in part.traces]
    traces = [trace | {"visible": not place} for place, part in enumerate(parts) for trace in part.traces]
    buttons = [
        {
            "label": f"Part {place + 1} of {len(parts)}: from {part.start}",
            "method": "update",
            "args": [{"visible": [owner == place for owner in owners]}, _ranges(part.view)],
        }
        for place, part in enumerate(parts)
    ]
    return traces, _menu(buttons, dark)


def _ranges(view: View) -> dict[str, list[float]]:
    return {f"{axis}.range": list(span) for axis, span in view.items()}


def _menu(buttons: list[dict[str, Any]], dark: bool) -> list[dict[str, Any]]:
    colours = palette(dark)
    # Plotly paints the button under the pointer near white, so the menu is light in both themes.
    look = {"bgcolor": "#e9edf2", "bordercolor": colours.muted, "font": {"color": palette(False).text}}
    return [
        {"buttons": buttons, "x": 0, "xanchor": "left", "y": 1, "yanchor": "bottom", "pad": {"b": 6}, **look}
    ]


def task_times(instance: Instance, model: str | None) -> Mapping[str, float]:
    """Each task's time for one model, or for the mean mix."""
    if model is None:
        return instance.mean_times
    if model not in instance.tasks[0].times:
        names = ", ".join(known.name for known in instance.models)
        raise InputError(f"The line has no model {model!r}. Choose from {names}.")
    return {task.id: task.times[model] for task in instance.tasks}


def task_facts(instance: Instance, id: str, time: float, unit: str) -> tuple[str, ...]:
    """What the pointer shows on a task, as lines of plain text."""
    task = instance.task(id)
    lines = [f"Task {task.label}", f"{figure(time)} {unit}"]
    for field in instance.task_fields:
        if value := getattr(task, field.name):
            shown = value if field.kind == "text" else f"{figure(value)} {unit}"
            lines.append(f"{field.label}: {shown}")
    return tuple(shorten(text.rstrip(), LONGEST_HINT) for text in lines)


def task_hover(instance: Instance, id: str, time: float) -> str:
    """`task_facts` in Plotly's markup."""
    title, *rest = map(escape, task_facts(instance, id, time, instance.time_unit))
    return "<br>".join([f"<b>{title}</b>", *rest])


def limit_line(count: int, level: float, name: str, unit: str, **line: Any) -> Trace:
    """A level across all `count` operators."""
    ends = [(0.4, level), (count + 0.6, level)]
    return points(ends, "lines", name=f"{name} {amount(level, unit)}", line={"width": 1.5, **line})

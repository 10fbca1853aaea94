"""The yamazumi chart: each station's tasks stacked against the cycle time."""

from typing import Literal, NamedTuple

import plotly.graph_objects as go

from mmulb.model.balance import Balance
from mmulb.plots.parts import limit_line, points, station_axes, task_hover, task_times
from mmulb.plots.style import Palette, Trace, amount, escape, figure, number, palette, shorten, task_text

# With more stations than these, a bar is too narrow for names, for its total, and for ids.
_MOST_NAMED, _MOST_TOTALLED, _MOST_LABELLED = 8, 20, 40
_HEIGHT, _LINES_OF_TEXT = 460, 26  # of the chart, and what fits in its tallest stack


class Block(NamedTuple):
    station: int
    kind: Literal["front", "walk", "back"]
    task: str
    start: float
    time: float


def stack(balance: Balance, model: str | None = None) -> list[Block]:
    """Each station's work from the bottom up: the front, the walk of a crossover, the back."""
    times, walk = task_times(balance.instance, model), balance.instance.rules.crossover_time
    crossing = set(balance.crossovers)
    blocks = []
    for place, station in enumerate(balance.stations, 1):
        work = [Block(place, "front", task, 0, times[task]) for task in station.front]
        work += [Block(place, "walk", "", 0, walk)] * (place in crossing)
        work += [Block(place, "back", task, 0, times[task]) for task in station.back]
        start = 0.0
        for block in work:
            if block.time:
                blocks.append(block._replace(start=start))
                start += block.time
    return blocks


def plot_yamazumi(balance: Balance, *, model: str | None = None, dark: bool = False) -> go.Figure:
    """The stacks for one model, or for the mean mix."""
    instance, colours, count = balance.instance, palette(dark), len(balance.stations)
    blocks, cycle = stack(balance, model), instance.cycle
    loads = balance.loads if model is None else balance.model_loads[model]
    traces = [
        _bars(balance, chosen, colours, max(cycle, *loads) / _LINES_OF_TEXT)
        for kind in ("front", "back", "walk")
        if (chosen := [block for block in blocks if block.kind == kind])
    ]
    traces.append(limit_line(count, cycle, "Cycle time", instance.time_unit, color=colours.text, dash="dash"))
    if count <= _MOST_TOTALLED:
        traces.append(_totals(loads, cycle, colours))
    title = "Load, mean mix" if len(instance.models) > 1 else "Load"
    title = title if model is None else f"Load, {escape(shorten(model, 30))}"
    axes = station_axes(count, title, instance.time_unit, max(cycle, *loads), dark=dark)
    return figure(traces, dark=dark, height=_HEIGHT, **axes)


def _bars(balance: Balance, blocks: list[Block], colours: Palette, line_height: float) -> Trace:
    instance, count, kind = balance.instance, len(balance.stations), blocks[0].kind
    # The legs differ in strength as well as in hue, so that they are told apart without colour.
    name, colour, strength = {
        "front": ("Entrance leg and bend" if instance.layout == "u" else "Tasks", colours.colour(0), 0.5),
        "back": ("Exit leg", colours.colour(2), 0.17),
        "walk": ("Walk", colours.colour(1), 0.4),
    }[kind]
    labelled = count <= _MOST_LABELLED
    marker = {
        "color": colours.tint(colour, strength if labelled else 2 * strength),
        "line": {"color": colour, "width": 1 if labelled else 0},
    }
    trace: Trace = {
        "type": "bar",
        "name": name,
        "x": [block.station for block in blocks],
        "base": [block.start for block in blocks],
        "y": [block.time for block in blocks],
        "width": 0.8 if count <= 100 else 1,
        "marker": marker,
        "hoverinfo": "text",
    }
    if kind == "walk":
        marker["pattern"] = {"shape": "/", "size": 5, "fgcolor": colour, "fillmode": "overlay"}
        return trace | {"hovertext": f"Walk between the legs<br>{amount(blocks[0].time, instance.time_unit)}"}
    trace["hovertext"] = [f"{task_hover(instance, b.task, b.time)} at station {b.station}" for b in blocks]
    if labelled:
        trace["text"] = [_label(balance, block, block.time / line_height) for block in blocks]
        trace |= {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
        trace["textfont"] = {"size": 11, "color": colours.text}
    return trace


def _label(balance: Balance, block: Block, lines: float) -> str:
    count = len(balance.stations)
    name = balance.instance.task(block.task).name if count <= _MOST_NAMED else ""
    width = max(4, 104 // max(3, count))
    return (
        task_text(block.task, name, width=width, lines=max(1, min(3, int(lines / 1.2)))) if lines >= 1 else ""
    )


def _totals(loads: tuple[float, ...], cycle: float, colours: Palette) -> Trace:
    """A total that the cycle time's line would strike through is written above that line."""
    levels = [load if load < 0.92 * cycle else max(load, cycle) for load in loads]
    texts = [number(load, 3 if len(loads) > 10 else 4) for load in loads]
    return points(
        [(place, level + cycle * 0.005) for place, level in enumerate(levels, 1)],
        "text",
        text=[f"<b>{text}</b>" if load > cycle else text for text, load in zip(texts, loads, strict=True)],
        textposition="top center",
        textfont={"size": 11, "color": [colours.alert if load > cycle else colours.muted for load in loads]},
    )

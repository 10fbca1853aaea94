"""The takt staircase: operators above and efficiency below, against cycle time, for both layouts."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from mmulb.plots.parts import Box, boxes, points
from mmulb.plots.style import Palette, Trace, amount, axis, escape, figure, palette, with_unit
from mmulb.studies.takt import Step, TaktStudy
from mmulb.studies.wording import time_text


class _Look(NamedTuple):
    """How one layout's staircase is drawn. It lies a little below or above the whole number, by `side`."""

    name: str
    dash: str
    symbol: str
    side: int


_LOOKS = {"u": _Look("U-shaped", "solid", "circle", -1), "straight": _Look("Straight", "dot", "diamond", 1)}
# A line cannot be clicked, so so many unseen points lie along each staircase.
_TARGETS = 90
_UNFADED = {"unselected": {"marker": {"opacity": 1}}}


class StepPart(NamedTuple):
    """The part of a step within the study's range, with the cycle times at which it can be clicked."""

    place: int
    step: Step
    cycle_times: list[float]


def step_parts(study: TaktStudy, layout: str) -> list[StepPart]:
    first, last = study.cycle_times[0], study.cycle_times[-1]
    found = []
    for place, step in enumerate(study.steps):
        if step.layout == layout:
            start, end = max(step.cycle_time, first), min(step.until or last, last)
            count = 2 + int(_TARGETS * (end - start) / (last - first or 1))
            found.append(StepPart(place, step, np.linspace(start, end, count).tolist()))
    return found


def plot_takt(study: TaktStudy, *, selected: int | None = None, dark: bool = False) -> go.Figure:
    """The staircase of a `study`. A point's customdata is [its step's index in `study.steps`].

    selected: the index of a step to stand out.
    dark: for the dark theme.
    """
    colours, line = palette(dark), study.instance
    counts = [step.stations for step in study.steps] or [1]
    span = max(counts) - min(counts) + 1
    traces = list(_savings(study, colours))
    # The two staircases often coincide, so each is drawn a little off the whole number.
    offset = min(0.01 * span, 0.2) if len({step.layout for step in study.steps}) > 1 else 0
    for order, layout in enumerate(_LOOKS):
        lift = _LOOKS[layout].side * offset
        if found := step_parts(study, layout):
            traces += _staircase(study, found, lift, colours.colour(order), selected, colours)
    for name, symbol in (("Proven shortest", "circle"), ("Best found", "circle-open")):
        marker = {
            "symbol": symbol,
            "color": colours.muted,
            "size": 8,
            "line": {"width": 2 if "open" in symbol else 0},
        }
        traces.append(points([(None, None)], "markers", name=name, marker=marker))
    first, last = study.cycle_times[0], study.cycle_times[-1]
    margin = 0.015 * (last - first) or 0.1 * last
    shared = {"dark": dark, "fixedrange": True}
    ticks = {"dtick": 1} if span <= 14 else {"tickformat": "d"}
    room = [min(counts) - 0.5 - span / 50, max(counts) + 0.5 + span / 50]
    return figure(
        traces,
        dark=dark,
        height=440,
        xaxis=axis(
            with_unit("Cycle time", line.time_unit) + ": shorter means more output",
            dark=dark,
            range=[first - margin, last + margin],
            anchor="y2",
        ),
        yaxis=axis("Operators", domain=[0.32, 1], range=room, **ticks, **shared),
        yaxis2=axis("Efficiency", domain=[0, 0.26], tickformat=".0%", nticks=4, **shared),
        shapes=list(_backdrop(study, colours)),
    )


def _staircase(
    study: TaktStudy,
    found: Sequence[StepPart],
    lift: float,
    colour: str,
    selected: int | None,
    colours: Palette,
) -> Iterator[Trace]:
    name, dash, symbol, _ = _LOOKS[found[0].step.layout]
    stroke = {"color": colour, "width": 2, "dash": dash}
    for part in found:
        if part.place == selected:
            ends = [(part.cycle_times[end], part.step.stations + lift) for end in (0, -1)]
            halo = {"color": colours.tint(colour, 0.35), "width": 14}
            yield points(
                ends, "lines+markers", line=halo, marker={"color": halo["color"], "size": 14}, **_UNFADED
            )
    heights = _with_gaps(found, lambda step, _: step.stations + lift)
    yield points(heights, "lines", name=name, line=stroke)
    targets = [(part, cycle) for part in found for cycle in part.cycle_times[:-1]]
    is_break = [cycle == part.step.cycle_time for part, cycle in targets]
    size = 9 if len(found) <= 30 else 5
    marker = {
        "symbol": symbol,
        "size": [size if is_corner else 0 for is_corner in is_break],
        "color": [colour if part.step.is_proven else colours.surface for part, _ in targets],
        "line": {"color": colour, "width": [1.5 if is_corner else 0 for is_corner in is_break]},
        "opacity": 1,
    }
    yield points(
        [(cycle, part.step.stations + lift) for part, cycle in targets],
        "markers",
        marker=marker,
        customdata=[[part.place] for part, _ in targets],
        hovertext=[_hover(study, name, part.step, cycle) for part, cycle in targets],
        **_UNFADED,
    )
    work = study.instance.total_time
    efficiency = _with_gaps(found, lambda step, cycle: work / (step.stations * cycle))
    yield points(efficiency, "lines", line=stroke | {"width": 1.5}, yaxis="y2")


def _with_gaps(
    found: Sequence[StepPart], height: Callable[[Step, float], float]
) -> list[tuple[float | None, float | None]]:
    """A line that breaks off where shared tasks leave cycle times without a balance."""
    spots: list[tuple[float | None, float | None]] = []
    for part in found:
        if spots and spots[-1][0] != part.cycle_times[0]:
            spots.append((None, None))
        spots += [(cycle, height(part.step, cycle)) for cycle in part.cycle_times]
    return spots


def _hover(study: TaktStudy, name: str, step: Step, cycle_time: float) -> str:
    line = study.instance
    efficiency = line.total_time / (step.stations * cycle_time)
    return (
        f"<b>{name}, operators: {step.stations}</b><br>From {escape(time_text(step.cycle_time, line))}, "
        f"{'proven shortest' if step.is_proven else 'the best found'}"
        f"<br>Efficiency {efficiency:.1%} at {amount(cycle_time, line.time_unit)}"
    )


def _savings(study: TaktStudy, colours: Palette) -> Iterator[Trace]:
    steps = ((saving, study.step_at(saving.start, layout="u")) for saving in study.savings)
    if areas := [Box(s.start, step.stations, s.end - s.start, s.stations) for s, step in steps if step]:
        marker = {"color": colours.tint(colours.colour(2), 0.4), "line": {"width": 0}}
        exactly = {"base": [area.left for area in areas], "x": [area.width for area in areas]}
        yield (
            boxes(areas, name="The U saves", showlegend=True, marker=marker, hoverinfo="skip")
            | exactly
            | _UNFADED
        )


def _backdrop(study: TaktStudy, colours: Palette) -> Iterator[dict[str, Any]]:
    """The cycle times without any balance, and the line's own."""
    line, first, last = study.instance, study.cycle_times[0], study.cycle_times[-1]
    full_height = {"xref": "x", "yref": "paper", "y0": 0, "y1": 1}
    font = {"color": colours.muted, "size": 12}
    reached = first
    for start, end in [*sorted((step.cycle_time, step.until or last) for step in study.steps), (last, last)]:
        if start > reached:
            label = {"text": "No balance found", "textangle": -90, "font": font}
            shade = {"fillcolor": colours.tint(colours.muted, 0.12), "line": {"width": 0}, "layer": "below"}
            yield full_height | shade | {"type": "rect", "x0": reached, "x1": start, "label": label}
        reached = max(reached, end)
    if line.cycle_time is not None:
        label = {"text": f" Now {amount(line.cycle_time, line.time_unit)} ", "textangle": 0, "font": font}
        side = "left" if line.cycle_time < 0.15 * first + 0.85 * last else "right"
        label |= {"textposition": "end", "xanchor": side, "yanchor": "top"}
        stroke = {"color": colours.text, "width": 1, "dash": "dash"}
        place = {"x0": line.cycle_time, "x1": line.cycle_time}
        yield full_height | place | {"type": "line", "line": stroke, "label": label}

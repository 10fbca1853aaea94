"""The line from above: the product runs down the left leg, round the bend and up the right leg."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from mmulb.model.balance import Balance
from mmulb.plots.floor_plan import BACK_LEG, BEND_DEPTH, FRONT_LEG, GAP, Band, Chip, floor_plan
from mmulb.plots.parts import boxes, pager, points, task_hover
from mmulb.plots.style import Palette, Trace, amount, escape, figure, palette, shorten, task_text

_HEAD, _FOOT = 46, 8  # pixels above the first station and under the last
_TOP_MARGIN = 36
# A taller picture of more stations than these shows one view at a time, and a menu or dragging moves it.
_TALLEST, _MOST_AT_ONCE, _VIEW = 1700, 40, 820
# Names are wrapped for a picture of about 800 pixels, and shrink in a narrower one.
_LETTERS_ACROSS = 160
_ONE_LEG, _CROSSOVER = "Station", "Crossover: works on both legs"
_OVERLOADED, _EMPTY = "Overloaded", "Empty"
_PLACES = {
    "front": "on the entrance leg",
    "back": "on the exit leg",
    "crossover": "a crossover",
    "bend": "at the bend",
    "straight": "on the line",
    "empty": "empty",
}


def plot_line(
    balance: Balance,
    *,
    dark: bool = False,
    highlight: Collection[str] = (),
    highlight_label: str = "Moved",
    names: bool = True,
    stations: range | None = None,
) -> go.Figure:
    """The U, or the straight line, with each station as a band. A task's customdata is [id, station].

    highlight: ids of tasks to stand out, which the legend calls `highlight_label`.
    names: False shows ids alone, for a shorter picture.
    stations: draw only these station numbers, as for one printed page.
    """
    colours = palette(dark)
    names = names and _has_names(balance)
    plan = floor_plan(balance, names=names)
    bands = plan if stations is None else [band for band in plan if band.number in stations]
    straight = balance.instance.layout == "straight"
    traces = [
        *_bands(balance, bands, colours),
        *_chips(balance, bands, colours, set(highlight), escape(highlight_label), names),
        *_conveyor(plan, bands, straight, colours),
        _labels(balance, bands, colours),
        _steps(bands, colours),
    ]
    top = bands[0].box.top - (_HEAD if bands[0] is plan[0] else GAP)
    bottom = max(band.box.bottom for band in bands)
    bottom += _HEAD if straight and bands[-1] is plan[-1] else _FOOT
    return figure(traces, dark=dark, **_frame(bands, top, bottom, paged=stations is None, dark=dark))


def pages(balance: Balance, height: float) -> list[range]:
    """The runs of stations whose figures are each at most `height` pixels high."""
    return _views(floor_plan(balance, names=_has_names(balance)), height - _TOP_MARGIN - 2 * _HEAD)


def _has_names(balance: Balance) -> bool:
    return any(task.name and task.name != task.id for task in balance.instance.tasks)


def _views(bands: Sequence[Band], height: float) -> list[range]:
    """The station numbers, cut into runs that each fit in `height` pixels."""
    starts = [bands[0]]
    for band in bands[1:]:
        if band.box.bottom - starts[-1].box.top > height:
            starts.append(band)
    return [range(*ends) for ends in pairwise([*(band.number for band in starts), bands[-1].number + 1])]


def _frame(bands: Sequence[Band], top: float, bottom: float, *, paged: bool, dark: bool) -> dict[str, Any]:
    paged = paged and bottom - top > _TALLEST and len(bands) > _MOST_AT_ONCE
    height = _VIEW if paged else bottom - top
    frame: dict[str, Any] = {
        "height": height + _TOP_MARGIN,
        "margin": {"l": 0, "r": 0, "t": _TOP_MARGIN, "b": 0},
        "xaxis": {"visible": False, "range": [-0.4, 100.4], "fixedrange": True},
        "yaxis": {"visible": False, "range": [top + height, top], "fixedrange": not paged},
        "legend": {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 1, "yanchor": "bottom"}
        | {"itemclick": False, "itemdoubleclick": False},
        "dragmode": "pan" if paged else False,
    }
    if paged:
        spans = {}
        for view in _views(bands, _VIEW - _HEAD):
            start = min(bands[view[0] - 1].box.top - _HEAD, bottom - _VIEW)
            spans[f"Stations {view[0]} to {view[-1]}"] = {"yaxis": (start + _VIEW, start)}
        frame["updatemenus"] = pager(spans, dark=dark)
        frame["legend"] |= {"x": 1, "xanchor": "right"}
    return frame


def _bands(balance: Balance, bands: Sequence[Band], colours: Palette) -> Iterator[Trace]:
    looks = {
        _ONE_LEG: (colours.colour(0), 0.13, 1),
        _CROSSOVER: (colours.colour(1), 0.2, 1),
        _OVERLOADED: (colours.alert, 0.12, 2.5),
        _EMPTY: (colours.muted, 0, 1),
    }
    over = set(balance.overloaded)
    by_look: dict[str, list[Band]] = {name: [] for name in looks}
    for band in bands:
        usual = {"crossover": _CROSSOVER, "empty": _EMPTY}.get(band.kind, _ONE_LEG)
        by_look[_OVERLOADED if band.number in over else usual].append(band)
    for name, (colour, strength, edge) in looks.items():
        if by_look[name]:
            outline = {"color": colour if name == _OVERLOADED else colours.tint(colour, 0.55), "width": edge}
            marker = {"color": colours.tint(colour, strength), "line": outline, "cornerradius": 9}
            rectangles = [band.box for band in by_look[name]]
            yield boxes(rectangles, name=name, marker=marker, showlegend=True, hoverinfo="skip")


def _chips(
    balance: Balance, bands: Sequence[Band], colours: Palette, highlight: set[str], label: str, names: bool
) -> Iterator[Trace]:
    instance = balance.instance
    everyone = [chip for band in bands for chip in band.front + band.back]

    def text(chip: Chip) -> str:
        name = instance.task(chip.task).name if names else ""
        letters = max(4, int(chip.box.width * _LETTERS_ACROSS / 100))
        return task_text(chip.task, name, width=letters, lines=int(chip.box.height // 15))

    plain = (colours.surface, colours.tint(colours.muted, 0.45), colours.text)
    inverted = (colours.text, colours.text, colours.surface)
    for marked, (fill, edge, ink) in ((False, plain), (True, inverted)):
        if chips := [chip for chip in everyone if (chip.task in highlight) == marked]:
            yield boxes(
                [chip.box for chip in chips],
                name=label if marked else "Task",
                showlegend=marked,
                marker={"color": fill, "line": {"color": edge, "width": 1}, "cornerradius": 4},
                text=list(map(text, chips)),
                textfont={"size": 12 if chips[0].box.height < 30 else 11, "color": ink},
                hovertext=[task_hover(instance, c.task, instance.mean_times[c.task]) for c in chips],
                customdata=[[chip.task, balance.station_of[chip.task]] for chip in chips],
            )


def _conveyor(plan: Sequence[Band], shown: Sequence[Band], straight: bool, colours: Palette) -> list[Trace]:
    start, end = -20.0, plan[-1].box.bottom
    joints = [(band.kind, band.box.bottom + GAP / 2) for band in shown if band is not plan[-1]]
    joints.append(("crossover", start + 9))  # both legs begin with an arrow
    arrows = [(FRONT_LEG, y, "triangle-down") for kind, y in joints if kind != "back"]
    if straight:
        path = [(FRONT_LEG, start), (FRONT_LEG, end + 20)]
        arrows.append((FRONT_LEG, end + 11, "triangle-down"))
        signs = [(0.4, start - 14), (0.4, end + 34)]
    else:
        floor = end - BEND_DEPTH / 2 - 2
        turn = [
            (FRONT_LEG + 4.5 * (1 - math.cos(angle)), floor - 30 * (1 - math.sin(angle)))
            for angle in (step * math.pi / 24 for step in range(13))
        ]
        half = [(FRONT_LEG, start), *turn]
        path = [*half, *((100 - x, y) for x, y in reversed(half))]
        arrows += [(BACK_LEG, y, "triangle-up") for kind, y in joints if kind != "front"]
        arrows += [(x, floor, "triangle-right") for x in (25, 50, 75)]
        signs = [(0.4, start - 14), (99.6, start - 14)]
    heads = {"symbol": [arrow[2] for arrow in arrows], "size": 6.5, "color": colours.surface}
    sides = ["middle right", "middle right" if straight else "middle left"]
    return [
        points(
            path, "lines", line={"color": colours.tint(colours.text, 0.72), "width": 14, "simplify": False}
        ),
        points(arrows, "markers", marker=heads),
        points(
            signs, "text", text=["<b>Entrance</b>", "<b>Exit</b>"], textposition=sides, textfont={"size": 14}
        ),
    ]


def _labels(balance: Balance, bands: Sequence[Band], colours: Palette) -> Trace:
    unit, cycle = balance.instance.time_unit, balance.instance.cycle
    over = set(balance.overloaded)
    faults: dict[int, list[str]] = {}
    for violation in balance.violations:
        for number in violation.stations:
            faults.setdefault(number, []).append(escape(shorten(violation.message, 110)))
    texts, hovers = [], []
    for band in bands:
        load, peak = balance.loads[band.number - 1], balance.peak_loads[band.number - 1]
        sign = "⚠ " if band.number in faults else ""
        texts.append(
            f"<b>{sign}Station {band.number}</b><br>{amount(load, shorten(unit, 4))} · {load / cycle:.0%}"
        )
        facts = [
            f"<b>Station {band.number}</b>, {_PLACES[band.kind]}",
            f"Load {amount(load, unit)} of {amount(cycle, unit)}",
            f"Peak load {amount(peak, unit)}",
        ]
        hovers.append("<br>".join(facts + faults.get(band.number, [])[:5]))
    ink = [colours.alert if band.number in over else colours.text for band in bands]
    return points(
        [band.label for band in bands],
        "text",
        text=texts,
        hovertext=hovers,
        textfont={"size": 11, "color": ink},
    )


def _steps(bands: Sequence[Band], colours: Palette) -> Trace:
    """Small arrows between tasks that stand side by side, where the conveyor does not show the order."""
    places = [
        (round((one.box.right + other.box.left) / 2, 2), one.box.y)
        for band in bands
        for side in (band.front, band.back)
        for one, other in pairwise(side)
        if one.box.top == other.box.top
    ]
    return points(places, "markers", marker={"symbol": "triangle-right", "size": 5, "color": colours.muted})

"""The line from above: the product runs down the left leg, round the bend and up the right leg."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import plotly.graph_objects as go

from mmulb.model.balance import Balance
from mmulb.model.folding import SIDE_WORDS
from mmulb.model.plurals import count
from mmulb.plots.columns import who
from mmulb.plots.floor_plan import BACK_LEG, FRONT_LEG, GAP, Band, Chip, FloorPlan, Rack, floor_plan, notes
from mmulb.plots.parts import Box, Part, boxes, in_parts, points, task_hover
from mmulb.plots.style import CLEAR, Palette, Trace, amount, escape, figure, palette, shorten

_HEAD, _FOOT = 46, 46  # pixels above the first station and under the last
_LEGEND = 30
# A taller picture shows one part at a time, chosen from a menu.
_TALLEST, _VIEW = 3600, 1200
_ONE_LEG, _CROSSOVER, _OVERLOADED, _EMPTY = "Station", "Works on both legs", "Overloaded", "Empty"


class Window(NamedTuple):
    """A stretch of the picture, in pixels from its first station."""

    top: float
    bottom: float

    def shows(self, box: Box) -> bool:
        return box.top < self.bottom and box.bottom > self.top


def plot_line(
    balance: Balance,
    *,
    dark: bool = False,
    highlight: Collection[str] = (),
    highlight_label: str = "Moved",
    names: bool = True,
) -> go.Figure:
    """The U, or the straight line, with each station as a band. A task's customdata is [id, station].

    highlight: ids of tasks to stand out, which the legend calls `highlight_label`.
    names: False shows ids alone, for a shorter picture.
    """
    plan = floor_plan(balance, names=names)
    whole, marked = _whole(plan), set(highlight)

    def traces(window: Window) -> list[Trace]:
        return _traces(balance, plan, window, palette(dark), marked, escape(highlight_label))

    if whole.bottom - whole.top <= _TALLEST:
        return figure(traces(whole), dark=dark, **_frame(whole))
    parts = []
    for window in _windows(plan, _VIEW):
        first = next((band for band in plan.bands if window.shows(band.box)), plan.bands[-1])
        parts.append(
            Part(who(balance, first.number), traces(window), {"yaxis": (window.top + _VIEW, window.top)})
        )
    everything, menu = in_parts(parts, dark=dark)
    frame = _frame(Window(whole.top, whole.top + _VIEW))
    frame["margin"]["t"] = 40
    return figure(everything, dark=dark, updatemenus=menu, **frame)


def plot_line_in_pages(balance: Balance, height: float) -> list[go.Figure]:
    """The picture cut into figures of at most `height` pixels, between stations wherever they fit."""
    plan = floor_plan(balance)
    return [
        figure(_traces(balance, plan, window, palette(False), set(), ""), dark=False, **_frame(window))
        for window in _windows(plan, height - _LEGEND)
    ]


def _whole(plan: FloorPlan) -> Window:
    return Window(-_HEAD, max([plan.bands[-1].box.bottom, *(rack.box.bottom for rack in plan.racks)]) + _FOOT)


def _windows(plan: FloorPlan, height: float) -> list[Window]:
    whole = _whole(plan)
    between_stations = [band.box.top - GAP / 2 for band in plan.bands if band.box.top > 0]
    between_steps = [chip.box.top - 1 for band in plan.bands for chip in band.front + band.back]
    cuts = [whole.top]
    while whole.bottom > (reach := cuts[-1] + height):
        fitting = (
            [y for y in levels if cuts[-1] < y <= reach] for levels in (between_stations, between_steps)
        )
        cuts.append(max(next(filter(None, fitting), [reach])))
    return [Window(*ends) for ends in pairwise([*cuts, whole.bottom])]


def _frame(window: Window) -> dict[str, Any]:
    legend = {
        "orientation": "h",
        "x": 0.5,
        "xanchor": "center",
        "y": 0,
        "yanchor": "top",
        "font": {"size": 11},
    }
    return {
        "height": window.bottom - window.top + _LEGEND,
        "margin": {"l": 0, "r": 0, "t": 0, "b": _LEGEND},
        "xaxis": {"visible": False, "range": [-0.4, 100.4], "fixedrange": True},
        "yaxis": {"visible": False, "range": [window.bottom, window.top], "fixedrange": True},
        "legend": legend | {"itemclick": False, "itemdoubleclick": False},
        "showlegend": True,
        "dragmode": False,
    }


def _traces(
    balance: Balance, plan: FloorPlan, window: Window, colours: Palette, highlight: set[str], label: str
) -> list[Trace]:
    bands = [band for band in plan.bands if window.shows(band.box)]
    chips = [chip for band in bands for chip in band.front + band.back if window.shows(chip.box)]
    racks = [rack for rack in plan.racks if window.shows(rack.box)]
    return [
        *_bands(balance, bands, colours),
        _headings(balance, bands, colours),
        *_chips(balance, chips, colours, highlight, label),
        *_racks(racks, colours),
        *_conveyor(_whole(plan), balance.instance.layout == "straight", colours),
        *_steps(bands, chips, colours),
        *_walks(balance, bands, colours),
    ]


def _bands(balance: Balance, bands: Sequence[Band], colours: Palette) -> Iterator[Trace]:
    looks = {
        _ONE_LEG: (colours.colour(0), 0.13, 1),
        _CROSSOVER: (colours.colour(1), 0.2, 1),
        _OVERLOADED: (colours.alert, 0.12, 2.5),
        _EMPTY: (colours.muted, 0, 1),
    }
    over = set(balance.overloaded)
    by_look: dict[str, list[Box]] = {name: [] for name in looks}
    for band in bands:
        usual = _CROSSOVER if band.side == "crossover" else _ONE_LEG if band.front or band.back else _EMPTY
        by_look[_OVERLOADED if band.number in over else usual].append(band.box)
    for name, (colour, strength, edge) in looks.items():
        if by_look[name]:
            outline = {"color": colour if name == _OVERLOADED else colours.tint(colour, 0.55), "width": edge}
            marker = {"color": colours.tint(colour, strength), "line": outline, "cornerradius": 9}
            listed = name in (_OVERLOADED, _EMPTY)
            yield boxes(by_look[name], name=name, marker=marker, showlegend=listed, hoverinfo="skip")


def _headings(balance: Balance, bands: Sequence[Band], colours: Palette) -> Trace:
    unit, cycle, over = balance.instance.time_unit, balance.instance.cycle, set(balance.overloaded)
    faults: dict[int, list[str]] = {}
    for violation in balance.violations:
        for number in violation.stations:
            faults.setdefault(number, []).append(violation.message)
    texts, hovers = [], []
    for band in bands:
        place, name = band.number - 1, balance.name_of(band.number)
        load, peak = (
            loads[place] / balance.operators[place] for loads in (balance.loads, balance.peak_loads)
        )
        each, sign = " each" * (balance.operators[place] > 1), "⚠ " * (band.number in faults)
        title = f"<b>{sign}{escape(shorten(name, 20))}</b> · {amount(load, shorten(unit, 4))}{each}"
        texts.append("<br>".join([f"{title} · {load / cycle:.0%}", *notes(balance, band.number)]))
        facts = [
            f"<b>{escape(shorten(name, 60))}</b>, {SIDE_WORDS[band.side]}",
            f"Work {amount(load, unit)}{each}, of {amount(cycle, unit)}",
            *[f"With the heaviest models {amount(peak, unit)}{each}"] * (peak > load),
            *(escape(shorten(fault, 110)) for fault in faults.get(band.number, [])[:5]),
        ]
        hovers.append("<br>".join(facts))
    ink = [colours.alert if band.number in over else colours.text for band in bands]
    look = {"marker": {"color": CLEAR, "line": {"width": 0}}, "textfont": {"size": 12, "color": ink}}
    return boxes([band.heading for band in bands], name="Heading", text=texts, hovertext=hovers, **look)


def _chips(
    balance: Balance, everyone: Sequence[Chip], colours: Palette, highlight: set[str], label: str
) -> Iterator[Trace]:
    instance = balance.instance
    plain = (colours.surface, colours.tint(colours.muted, 0.45), colours.text)
    inverted = (colours.text, colours.text, colours.surface)
    for marked, (fill, edge, ink) in ((False, plain), (True, inverted)):
        if chips := [chip for chip in everyone if (chip.task in highlight) == marked]:
            yield boxes(
                [chip.box for chip in chips],
                name=label if marked else "Task",
                showlegend=marked,
                marker={"color": fill, "line": {"color": edge, "width": 1}, "cornerradius": 4},
                text=[chip.text for chip in chips],
                textfont={"size": 12, "color": ink},
                hovertext=[task_hover(instance, c.task, instance.mean_times[c.task]) for c in chips],
                customdata=[[chip.task, balance.station_of[chip.task]] for chip in chips],
            )


def _racks(racks: Sequence[Rack], colours: Palette) -> Iterator[Trace]:
    if racks:
        edge = {"color": colours.colour(2), "width": 1.5}
        yield boxes(
            [rack.box for rack in racks],
            name="Spare pieces",
            marker={"color": colours.tint(colours.colour(2), 0.3), "line": edge, "cornerradius": 10},
            text=[f"<b>{count(rack.pieces, 'spare piece')}</b>" for rack in racks],
            textfont={"size": 11, "color": colours.text},
            hovertext=[
                f"A rack that starts with {rack.pieces:,} and holds {2 * rack.pieces:,}" for rack in racks
            ],
        )


def _conveyor(whole: Window, straight: bool, colours: Palette) -> list[Trace]:
    start, floor = whole.top + 24, whole.bottom - 18
    arrows = [(FRONT_LEG, start + 10, "triangle-down")]
    if straight:
        path = [(FRONT_LEG, start), (FRONT_LEG, floor - 6)]
        arrows.append((FRONT_LEG, floor - 16, "triangle-down"))
        signs = [(0.4, start - 12), (0.4, floor + 6)]
    else:
        turn = [
            (FRONT_LEG + 4.5 * (1 - math.cos(angle)), floor - 26 * (1 - math.sin(angle)))
            for angle in (step * math.pi / 24 for step in range(13))
        ]
        half = [(FRONT_LEG, start), *turn]
        path = [*half, *((100 - x, y) for x, y in reversed(half))]
        arrows += [
            (BACK_LEG, start + 10, "triangle-up"),
            *((x, floor, "triangle-right") for x in (25, 50, 75)),
        ]
        signs = [(0.4, start - 12), (99.6, start - 12)]
    heads = {"symbol": [arrow[2] for arrow in arrows], "size": 10, "color": colours.surface}
    sides = ["middle right", "middle right" if straight else "middle left"]
    belt = {"color": colours.tint(colours.text, 0.72), "width": 20, "simplify": False}
    return [
        points(path, "lines", line=belt),
        points(arrows, "markers", marker=heads),
        points(
            signs, "text", text=["<b>Entrance</b>", "<b>Exit</b>"], textposition=sides, textfont={"size": 14}
        ),
    ]


def _steps(bands: Sequence[Band], chips: Sequence[Chip], colours: Palette) -> list[Trace]:
    """On the conveyor: each step's number, and an arrow on to the next."""
    arrows = [(FRONT_LEG, c.box.bottom + 1.5, "triangle-down") for band in bands for c in band.front]
    arrows += [(BACK_LEG, c.box.top - 1.5, "triangle-up") for band in bands for c in band.back]
    heads = {"symbol": [arrow[2] for arrow in arrows], "size": 6, "color": colours.tint(colours.text, 0.2)}
    spots = [(FRONT_LEG if chip.box.left < 50 else BACK_LEG, chip.box.y) for chip in chips]
    ink = {"size": 11, "color": colours.surface, "weight": 700}
    key = {"symbol": "square", "size": 12, "color": colours.tint(colours.text, 0.72)}
    return [
        points(arrows, "markers", marker=heads),
        points(
            spots, "text", text=[chip.step for chip in chips], textfont=ink, name="Step", showlegend=False
        ),
        points([(None, None)], "markers", marker=key, name="Steps in order"),
    ]


def _walks(balance: Balance, bands: Sequence[Band], colours: Palette) -> Iterator[Trace]:
    """Over from the last step on the entrance leg, and back from the very last to the first."""
    path: list[tuple[float | None, float | None]] = []
    for band in bands:
        if band.side == "crossover":
            (first, last), (over, end) = ((leg[0].box, leg[-1].box) for leg in (band.front, band.back))
            path += [(last.right + 0.6, last.y + 5), (over.left - 0.6, over.y + 5), (None, None)]
            path += [(end.left - 0.6, end.y - 5), (first.right + 0.6, first.y - 5), (None, None)]
    if path:
        walk, colour = balance.instance.rules.crossover_time, colours.colour(5)
        name = "Walk" + f", {amount(walk, shorten(balance.instance.time_unit, 4))} in all" * bool(walk)
        heads = {"symbol": "arrow", "angleref": "previous", "size": [0, 10, 0] * (len(path) // 3)}
        line = {"color": colour, "width": 2, "dash": "3px,2px"}
        marker = heads | {"color": colour, "opacity": 1, "line": {"width": 0}}
        yield points(path, "lines+markers", name=name, line=line, marker=marker)

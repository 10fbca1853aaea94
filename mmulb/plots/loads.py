"""Loads by operator and model, with the peaks that exceed the cycle time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from mmulb.model.balance import Balance
from mmulb.plots.columns import Column, columns_of, operator_axes, who
from mmulb.plots.parts import limit_line, points
from mmulb.plots.style import SYMBOLS, Palette, Trace, amount, escape, figure, palette, shorten

# Beyond this many stations, a mark for every model would only blur.
_MOST_DETAILED = 60


class Series(NamedTuple):
    """A load at each station, and the model that it belongs to."""

    name: str
    loads: list[float]
    models: list[str]


def model_series(balance: Balance) -> list[Series]:
    """A series for each model in demand, or just the lightest and heaviest where that would be too many."""
    count = len(balance.stations)
    loads = {m.name: balance.model_loads[m.name] for m in balance.instance.models if m.demand > 0}
    if len(loads) == 1:
        return []
    if len(loads) <= len(SYMBOLS) and count <= _MOST_DETAILED:
        return [Series(name, list(row), [name] * count) for name, row in loads.items()]
    columns = [list(zip(column, loads, strict=True)) for column in zip(*loads.values(), strict=True)]
    extremes = {"Lightest model": list(map(min, columns)), "Heaviest model": list(map(max, columns))}
    return [
        Series(name, [load for load, _ in pairs], [model for _, model in pairs])
        for name, pairs in extremes.items()
    ]


def peaks_over_cycle(balance: Balance) -> list[int]:
    """The stations whose peak load is over the cycle time, decided exactly."""
    capacity, peaks = balance.instance.ticks.capacity, zip(balance.peak_ticks, balance.operators, strict=True)
    return [number for number, (peak, operators) in enumerate(peaks, 1) if peak > operators * capacity]


def plot_loads(balance: Balance, *, dark: bool = False) -> go.Figure:
    """The mean load as a bar, each model's load as a mark on it, and the peak as a paler bar behind."""
    instance, colours, count = balance.instance, palette(dark), balance.head_count
    unit, cycle, columns = instance.time_unit, instance.cycle, columns_of(balance)
    size = 9 if count <= 12 else 7 if count <= _MOST_DETAILED else 3
    mean = _bars(balance, "Mean load", columns, balance.loads, colours.tint(colours.muted, 0.26))
    traces = [*_peaks(balance, columns, colours, size), mean, *_models(balance, columns, colours, size)]
    traces.append(limit_line(count, cycle, "Cycle time", unit, color=colours.text, dash="dash"))
    limit = cycle * (instance.rules.peak_limit or 0)
    if limit:
        traces.append(limit_line(count, limit, "Peak limit", unit, color=colours.alert, dash="dot"))
    top = max(cycle, limit, *_each(columns, balance.peak_loads))
    return figure(traces, dark=dark, height=440, **operator_axes(balance, columns, "Load", top, dark=dark))


def _each(columns: Sequence[Column], loads: Sequence[float]) -> list[float]:
    """In each column, what one operator has of the stations' `loads`."""
    return [loads[column.number - 1] / column.operators for column in columns]


def _hover(balance: Balance, what: str, column: Column, load: float) -> str:
    time = amount(load, balance.instance.time_unit)
    if column.operators > 1:
        time += " each"
    return f"<b>{what}</b><br>{who(balance, column.number)}: {time}"


def _models(balance: Balance, columns: Sequence[Column], colours: Palette, size: int) -> Iterator[Trace]:
    everything = model_series(balance)
    for place, series in enumerate(everything):
        # Side by side within the bar, so that equal loads do not hide each other.
        shift = 0.66 * ((place + 0.5) / len(everything) - 0.5)
        marks = list(zip(columns, _each(columns, series.loads), strict=True))
        yield points(
            [(round(column.x + shift, 3), load) for column, load in marks],
            "markers",
            name=escape(shorten(series.name, 24)),
            marker={"color": colours.colour(place), "symbol": SYMBOLS[place], "size": size},
            hovertext=[
                _hover(balance, escape(shorten(series.models[column.number - 1], 60)), column, load)
                for column, load in marks
            ],
        )


def _bars(
    balance: Balance, name: str, columns: Sequence[Column], loads: Sequence[float], colour: str
) -> Trace:
    heights = _each(columns, loads)
    return {
        "type": "bar",
        "name": name,
        "x": [column.x for column in columns],
        "y": heights,
        "width": [column.width for column in columns],
        "marker": {"color": colour, "line": {"width": 0}},
        "hovertext": [_hover(balance, name, *bar) for bar in zip(columns, heights, strict=True)],
        "hoverinfo": "text",
    }


def _peaks(balance: Balance, columns: Sequence[Column], colours: Palette, size: int) -> Iterator[Trace]:
    peaks, numbers = balance.peak_loads, set(peaks_over_cycle(balance))
    over, within = ([c for c in columns if (c.number in numbers) == wanted] for wanted in (True, False))
    if any(peaks[column.number - 1] > balance.loads[column.number - 1] for column in within):
        yield _bars(balance, "Peak", within, peaks, colours.tint(colours.muted, 0.11))
    if over:
        name, heights = "Peak over the cycle time", _each(over, peaks)
        yield _bars(balance, name, over, peaks, colours.tint(colours.alert, 0.16)) | {"showlegend": False}
        flag = {"symbol": "triangle-down", "size": size + 2, "color": colours.alert}
        places = [(column.x, peak + 0.035 * max(heights)) for column, peak in zip(over, heights, strict=True)]
        yield points(places, "markers", name=name, marker=flag)

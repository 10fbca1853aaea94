"""Loads by station and model, with the peaks that exceed the cycle time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from mmulb.model.balance import Balance
from mmulb.plots.parts import limit_line, points, station_axes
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
    return [
        number for number, peak in enumerate(balance.peak_ticks, 1) if peak > balance.instance.ticks.capacity
    ]


def plot_loads(balance: Balance, *, dark: bool = False) -> go.Figure:
    """The mean load as a bar, each model's load as a mark on it, and the peak as a paler bar behind."""
    instance, colours, count = balance.instance, palette(dark), len(balance.stations)
    unit, cycle = instance.time_unit, instance.cycle
    size = 9 if count <= 12 else 7 if count <= _MOST_DETAILED else 3
    mean = _bars(balance, "Mean load", range(1, count + 1), balance.loads, colours.tint(colours.muted, 0.26))
    traces = [*_peaks(balance, colours, size), mean, *_models(balance, colours, size)]
    traces.append(limit_line(count, cycle, "Cycle time", unit, color=colours.text, dash="dash"))
    limit = cycle * (instance.rules.peak_limit or 0)
    if limit:
        traces.append(limit_line(count, limit, "Peak limit", unit, color=colours.alert, dash="dot"))
    axes = station_axes(count, "Load", unit, max(cycle, limit, *balance.peak_loads), dark=dark)
    return figure(traces, dark=dark, height=440, **axes)


def _models(balance: Balance, colours: Palette, size: int) -> Iterator[Trace]:
    everything, unit = model_series(balance), balance.instance.time_unit
    for place, series in enumerate(everything):
        # Side by side within the bar, so that equal loads do not hide each other.
        shift = 0.66 * ((place + 0.5) / len(everything) - 0.5)
        yield points(
            [(round(number + shift, 3), load) for number, load in enumerate(series.loads, 1)],
            "markers",
            name=escape(shorten(series.name, 24)),
            marker={"color": colours.colour(place), "symbol": SYMBOLS[place], "size": size},
            hovertext=[
                f"<b>{escape(model)}</b><br>{amount(load, unit)} at station {number}"
                for number, (model, load) in enumerate(zip(series.models, series.loads, strict=True), 1)
            ],
        )


def _bars(balance: Balance, name: str, numbers: Sequence[int], loads: Sequence[float], colour: str) -> Trace:
    unit = balance.instance.time_unit
    return {
        "type": "bar",
        "name": name,
        "x": list(numbers),
        "y": [loads[number - 1] for number in numbers],
        "width": 0.8 if len(loads) <= 100 else 1,
        "marker": {"color": colour, "line": {"width": 0}},
        "hovertext": [f"<b>{name}</b><br>{amount(loads[k - 1], unit)} at station {k}" for k in numbers],
        "hoverinfo": "text",
    }


def _peaks(balance: Balance, colours: Palette, size: int) -> Iterator[Trace]:
    peaks, over = balance.peak_loads, peaks_over_cycle(balance)
    within = sorted(set(range(1, len(peaks) + 1)).difference(over))
    if any(peaks[number - 1] > balance.loads[number - 1] for number in within):
        yield _bars(balance, "Peak", within, peaks, colours.tint(colours.muted, 0.11))
    if over:
        name = "Peak over the cycle time"
        yield _bars(balance, name, over, peaks, colours.tint(colours.alert, 0.16)) | {"showlegend": False}
        flag = {"symbol": "triangle-down", "size": size + 2, "color": colours.alert}
        places = [(number, peaks[number - 1] + 0.035 * max(peaks)) for number in over]
        yield points(places, "markers", name=name, marker=flag)

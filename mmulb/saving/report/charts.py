"""The report's Plotly charts, each sized to fit a printed page."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from mmulb.model.balance import Balance
from mmulb.plots import plot_loads, plot_yamazumi
from mmulb.plots.u_picture import plot_line_in_pages

# In pixels. A tall U is scaled down to keep it on one page, and a taller one is cut between stations.
_PAGE_HEIGHT, _SMALLEST_SCALE, _USUAL_SCALE = 900, 0.72, 0.8
_STATIONS_A_CHART = 15


class Chart(NamedTuple):
    """A figure's data and layout. It is drawn `height` pixels high, and then shrunk by `scale`."""

    title: str
    figure: dict[str, Any]
    height: float
    scale: float


def overview_charts(balance: Balance) -> Iterator[Chart]:
    order = balance.flow_order
    size = math.ceil(len(order) / math.ceil(len(order) / _STATIONS_A_CHART))
    stacks = [plot_yamazumi(balance, stations=order[at : at + size]) for at in range(0, len(order), size)]
    yield from _in_parts("Each operator's work against the cycle time (yamazumi)", stacks, _USUAL_SCALE)
    pictures = plot_line_in_pages(balance, _PAGE_HEIGHT / _SMALLEST_SCALE)
    scale = min(1, _PAGE_HEIGHT / max(picture.layout.height for picture in pictures))
    yield from _in_parts("The line", pictures, scale)
    if len(balance.instance.models) > 1:
        yield from _in_parts("Loads by model", [plot_loads(balance)], _USUAL_SCALE)


def _in_parts(title: str, figures: Sequence[go.Figure], scale: float) -> Iterator[Chart]:
    for part, figure in enumerate(figures, 1):
        own_title = f"{title}, part {part} of {len(figures)}" if len(figures) > 1 else title
        yield Chart(own_title, json.loads(figure.to_json()), figure.layout.height, scale)

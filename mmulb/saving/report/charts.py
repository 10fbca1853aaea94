"""The charts and pictures at the front of the report, each sized to fit a printed page."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import plotly.graph_objects as go

from mmulb.model.balance import Balance
from mmulb.plots import plot_loads, plot_yamazumi
from mmulb.plots.drawing import Drawing
from mmulb.plots.floor import draw_floor
from mmulb.saving.report.rendering import PAGE_WIDTH

_PAGE_HEIGHT = 920  # pixels
_SMALLEST_SCALE, _CHART_SCALE = 0.6, 0.8
_STATIONS_A_CHART = 15


class Chart(NamedTuple):
    """A figure's data and layout. It is drawn `height` pixels high, and then shrunk by `scale`."""

    title: str
    figure: dict[str, Any]
    height: float
    scale: float


def yamazumi_charts(balance: Balance) -> list[Chart]:
    order = balance.flow_order
    size = math.ceil(len(order) / math.ceil(len(order) / _STATIONS_A_CHART))
    stacks = [plot_yamazumi(balance, stations=order[at : at + size]) for at in range(0, len(order), size)]
    return list(_in_parts("Each operator's work against the cycle time (yamazumi)", stacks))


def load_charts(balance: Balance) -> list[Chart]:
    """There are none for a line of one model."""
    if len(balance.instance.models) == 1:
        return []
    return list(_in_parts("Loads by model", [plot_loads(balance)]))


def floor_pages(balance: Balance) -> list[Drawing]:
    """A tall line is shrunk to keep it on one page, and a taller one is cut between stations."""
    floor = draw_floor(balance)
    if floor.height * _SMALLEST_SCALE <= _PAGE_HEIGHT:
        return [floor]
    return floor.pages(_PAGE_HEIGHT * max(1, floor.width / PAGE_WIDTH))


def _in_parts(title: str, figures: Sequence[go.Figure]) -> Iterator[Chart]:
    for part, figure in enumerate(figures, 1):
        own_title = f"{title}, part {part} of {len(figures)}" if len(figures) > 1 else title
        yield Chart(own_title, json.loads(figure.to_json()), figure.layout.height, _CHART_SCALE)

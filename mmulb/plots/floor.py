"""The picture of any balance: its fixed benches to scale, or else its stations round the U."""

from collections.abc import Collection, Mapping, Sequence

import plotly.graph_objects as go

from mmulb.model.balance import Balance
from mmulb.plots.as_figure import as_figure
from mmulb.plots.cell_drawing import draw_cell
from mmulb.plots.cell_plan import CellPlan
from mmulb.plots.drawing import Drawing
from mmulb.plots.floor_look import FloorLook
from mmulb.plots.line_drawing import draw_line


def draw_floor(
    balance: Balance,
    *,
    dark: bool = False,
    marked: Collection[str] = (),
    mark_label: str = "Moved",
    highlight: int | None = None,
    people: Mapping[int, Sequence[str]] | None = None,
) -> Drawing:
    """The line from above, with its launch's spare pieces. `FloorLook` explains the options."""
    look, line = FloorLook(balance, dark, set(marked), mark_label, highlight, people or {}), balance.instance
    return draw_cell(look, CellPlan(line.cell, line.layout)) if line.cell else draw_line(look)


def plot_line(balance: Balance, *, dark: bool = False) -> go.Figure:
    return as_figure(draw_floor(balance, dark=dark), dark=dark)

"""The line in pages, for the report."""

import plotly.graph_objects as go

from mmulb.model.balance import Balance
from mmulb.plots.as_figure import as_figure
from mmulb.plots.floor import draw_floor


def plot_line_in_pages(balance: Balance, height: float) -> list[go.Figure]:
    return [as_figure(page, dark=False) for page in draw_floor(balance).pages(height)]

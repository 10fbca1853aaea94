"""Data in, Plotly figure out. Each chart is one function that gathers its data and one that draws it."""

from mmulb.plots.front import plot_front_2d, plot_front_3d
from mmulb.plots.loads import plot_loads
from mmulb.plots.precedence import plot_precedence
from mmulb.plots.style import CONFIG
from mmulb.plots.u_picture import plot_line
from mmulb.plots.yamazumi import plot_yamazumi

__all__ = [
    "CONFIG",
    "plot_front_2d",
    "plot_front_3d",
    "plot_line",
    "plot_loads",
    "plot_precedence",
    "plot_yamazumi",
]

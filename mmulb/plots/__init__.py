"""Data in, picture out: Plotly figures, and drawings that need no chart library."""

from mmulb.plots.floor import plot_line
from mmulb.plots.front import plot_front_2d, plot_front_3d
from mmulb.plots.loads import plot_loads
from mmulb.plots.precedence import plot_precedence
from mmulb.plots.style import CONFIG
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

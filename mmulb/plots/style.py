"""What every chart shares: colours, safe text, number formats and the frame of a figure."""

import html
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import plotly.graph_objects as go

from mmulb.evolution.settings import TITLES
from mmulb.model import numbers

Trace = dict[str, Any]

# For plotly.js, wherever a figure is shown. It keeps the browser from offering any outside request.
CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "responsive": True,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"],
    "toImageButtonOptions": {"scale": 2},
}
FONT = '"Source Sans", "Source Sans Pro", "Segoe UI", Helvetica, Arial, sans-serif'
CLEAR = "rgba(0,0,0,0)"
# Colour never stands alone: a series also has its own symbol or dash.
SYMBOLS = ("circle", "square", "diamond", "cross", "x", "pentagon", "hourglass", "hexagram")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot")


@dataclass(frozen=True)
class Palette:
    """The colours of the light or the dark theme.

    `series` follows Okabe and Ito, whose colours stay distinct with every common colour blindness.
    """

    series: tuple[str, ...]
    alert: str
    text: str
    muted: str
    grid: str
    surface: str

    def colour(self, place: int) -> str:
        return self.series[place % len(self.series)]

    def tint(self, colour: str, strength: float) -> str:
        """An opaque mix of `colour` and the surface."""
        pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(self.surface[1:]), strict=True)
        return "#" + bytes(round(own * strength + under * (1 - strength)) for own, under in pairs).hex()


_LIGHT = Palette(
    series=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#b8a900", "#6b7280"),
    alert="#b3122b",
    text="#1c2530",
    muted="#5d6978",
    grid="#e3e7ec",
    surface="#ffffff",
)
_DARK = Palette(
    series=("#3d9fe0", "#f0b030", "#26bd94", "#dd8fbb", "#a3d9f7", "#ee7d2b", "#f0e442", "#a3abb8"),
    alert="#ff6b7d",
    text="#eef1f5",
    muted="#9ba7b6",
    grid="#2c3440",
    surface="#11161d",
)
# Plotly reads `$` as the start of a formula and `%` as that of a placeholder.
_ENTITIES = str.maketrans({"$": "&#36;", "%": "&#37;", "\n": " ", "\r": " "})


def palette(dark: bool) -> Palette:
    return _DARK if dark else _LIGHT


def escape(text: str) -> str:
    """A user's text, such that Plotly shows it as typed in labels, legends and hover templates."""
    return html.escape(text, quote=False).translate(_ENTITIES)


def shorten(text: str, most: int) -> str:
    return text if len(text) <= most else text[: max(1, most - 1)].rstrip() + "…"


def task_text(id: str, name: str, *, width: int, lines: int) -> str:
    """A task's id in bold and then its name, escaped, in at most `lines` lines of `width` characters."""
    id = shorten(" ".join(id.split()), width)
    # The stand-in keeps an id with spaces or hyphens in one piece.
    stand_in = "x" * len(id)
    rows = wrapped(stand_in if name in ("", id) else f"{stand_in} {name}", width, lines) or [""]
    return f"<b>{escape(id)}</b>" + "<br>".join(map(escape, [rows[0][len(id) :], *rows[1:]]))


def wrapped(text: str, width: int, lines: int) -> list[str]:
    """A word that is a little too long stays whole, since the text shrinks to fit its box."""
    if len(text) <= width:
        return [text]
    text = text[: 2 * width * (lines + 1)]
    rows = textwrap.wrap(text, width, break_long_words=any(len(word) > 1.5 * width for word in text.split()))
    return rows if len(rows) <= lines else [*rows[: lines - 1], shorten(" ".join(rows[lines - 1 :]), width)]


def amount(value: float, unit: str) -> str:
    """A time with its unit, escaped."""
    return f"{numbers.figure(value)} {escape(unit)}".rstrip()


def algorithm_title(algorithm: str) -> str:
    """`COIN-MA` for `coin-ma`: one name in every table and legend."""
    return {"beam": "Beam search", **TITLES}.get(algorithm, algorithm)


def with_unit(title: str, unit: str) -> str:
    return f"{title} ({escape(unit)})" if unit else title


def axis(title: str, *, dark: bool, **settings: Any) -> dict[str, Any]:
    colours = palette(dark)
    return {
        "title": {"text": title, "font": {"size": 13, "color": colours.muted}},
        "tickfont": {"size": 12, "color": colours.muted},
        "gridcolor": colours.grid,
        "linecolor": colours.grid,
        "zeroline": False,
        "exponentformat": "none",
        **settings,
    }


def figure(traces: Sequence[Any], *, dark: bool, height: float = 420, **layout: Any) -> go.Figure:
    """A figure in the house style on a clear background, with the legend above. `layout` overrides it."""
    colours = palette(dark)
    settings = {
        # Streamlit's default template holds placeholder colours, and copying any template is slow.
        "template": {"layout": {"xaxis": {"automargin": True}, "yaxis": {"automargin": True}}},
        "height": round(height),
        "margin": {"l": 56, "r": 12, "t": 36, "b": 48},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "colorway": colours.series,
        "font": {"family": FONT, "size": 12, "color": colours.text},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": colours.surface,
            "bordercolor": colours.muted,
            "font": {"family": FONT, "size": 13, "color": colours.text},
            "align": "left",
        },
        "modebar": {"bgcolor": CLEAR, "color": colours.muted, "activecolor": colours.text},
        "barmode": "overlay",
    }
    # Plotly looks for pandas without importing it, and would find it half made while another thread does.
    import_module("pandas")
    return go.Figure({"data": list(traces), "layout": settings | layout})

"""The two drawings on an operator's page, as SVG. Hundreds of Plotly figures would take minutes to open."""

from collections.abc import Sequence
from html import escape

from mmulb.model.balance import Balance
from mmulb.model.folding import Row
from mmulb.plots.style import shorten

_MAP_WIDTH, _CELL = 180, 22
MOST_MAP_ROWS = 11


def place_map(balance: Balance, rows: Sequence[Row], number: int) -> str:
    """The line in small, with this station dark and its walk. Of a long line, the part round the station."""
    own = next(depth for depth, row in enumerate(rows) if number in row)
    first = max(0, min(own - MOST_MAP_ROWS // 2, len(rows) - MOST_MAP_ROWS))
    shown, straight = rows[first : first + MOST_MAP_ROWS], balance.instance.layout == "straight"
    y, cells = 34.0, []
    for row in shown:
        crosses = row.front == number and number in balance.crossovers
        height = _CELL * (2.4 if crosses else 1)
        for station in row.stations:
            left = 14 if station == row.front else 92
            width = 152 if straight or row.front == row.back else 74
            look = "own" if station == number else "other"
            cells.append(
                f'<rect class="{look}" x="{left}" y="{y}" width="{width}" height="{height - 3}" rx="4"/>'
            )
            name = shorten(balance.name_of(station), 12 if width < 100 else 24)
            cells.append(_text(left + width / 2, y + 13, name, f"mid {look}-name"))
        cells += _walk(balance, number, y + 32) if crosses else []
        y += height
    more = len(rows) - first - len(shown)
    belt = f"M7 16V{y + 8}" if straight else f"M7 16V{y + 4}q0 12 12 12H161q12 0 12 -12V16"
    parts = [
        f'<path class="belt" d="{belt}"/><path class="head" d="M3 20h8l-4 8z"/>',
        _text(0, 10, "Entrance"),
    ]
    if straight:
        parts.append(_text(0, y + 22, "Exit"))
    else:
        parts += ['<path class="head" d="M169 28h8l-4 -8z"/>', _text(_MAP_WIDTH, 10, "Exit", "end")]
    parts += [
        _text(90, level, "more stations", "mid dim")
        for level, hidden in ((28, first), (y + 7, more))
        if hidden
    ]
    return _svg([*parts, *cells], _MAP_WIDTH, y + 26, "Place on the line")


def _walk(balance: Balance, number: int, y: float) -> list[str]:
    station = balance.stations[number - 1]
    turn, last = len(station.front), len(station.tasks)
    legs = [f"{a}–{b}" if a < b else str(a) for a, b in ((1, turn), (turn + 1, last))]
    arrows = f"M58 {y + 5}H122m-6 -4l6 4l-6 4M122 {y - 5}H58m6 -4l-6 4l6 4"
    return [
        f'<path class="stroll" d="{arrows}"/>',
        *(
            _text(x, y - 2, "steps" if "–" in leg else "step", "mid own-name")
            for x, leg in zip((35, 145), legs, strict=True)
        ),
        *(_text(x, y + 10, leg, "mid own-name") for x, leg in zip((35, 145), legs, strict=True)),
    ]


def _text(x: float, y: float, text: str, look: str = "") -> str:
    return f'<text class="{look}" x="{x}" y="{y}">{escape(text)}</text>'


def _svg(parts: Sequence[str], width: float, height: float, title: str) -> str:
    size = f'viewBox="0 0 {width} {height:.0f}"'
    return f'<svg class="drawing" {size} role="img" aria-label="{title}">{"".join(parts)}</svg>'

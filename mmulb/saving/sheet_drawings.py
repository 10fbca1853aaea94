"""The two drawings on an operator's page, as SVG. Hundreds of Plotly figures would take minutes to open."""

import math
from collections.abc import Iterator, Sequence
from html import escape

from mmulb.model.balance import Balance
from mmulb.model.folding import Row
from mmulb.model.numbers import figure
from mmulb.plots.style import shorten
from mmulb.saving.floor_sheets import Step, Stretch

KINDS = {"manual": "Manual", "machine": "Machine", "walk": "Walking", "wait": "Waiting"}
_CHART_WIDTH, _LEFT, _RIGHT, _TOP, _ROW = 500, 128, 470, 34, 16
_MAP_WIDTH, _CELL = 180, 22
MOST_MAP_ROWS = 11


def combination_chart(steps: Sequence[Step], stretches: Sequence[Stretch], takt: float, takts: int) -> str:
    """Each step's bar, in the order of work, against the takt. A machine's may wrap into the next round."""
    limit, bottom = takt * takts, _TOP + _ROW * (len(steps) + 1)
    end = max(limit, stretches[-1].start)

    def x(time: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * time / end, 1)

    parts = [*_key(stretches)]
    for time in _round_times(end):
        parts += [
            _line(x(time), _TOP, x(time), bottom, "grid"),
            _text(x(time), bottom + 12, figure(time), "mid dim"),
        ]
    names = [f"{s.order}. {s.name or 'Task ' + s.task}" if s.order else "Walk" for s in steps]
    for row, name in enumerate([*names, "Wait"]):
        parts.append(_text(0, _TOP + _ROW * row + 12, shorten(name, 24)))
    for row, kind, start, time in stretches:
        y = _TOP + _ROW * row + _ROW / 2
        if kind == "machine":
            parts.append(_line(x(start), y, x(min(end, start + time)), y, kind))
            if start + time > end:
                parts.append(_line(x(0), y, x(min(end, start + time - end)), y, kind))
            continue
        parts += [
            _line(x(start), y, x(start + time), y, kind),
            _text(_CHART_WIDTH, y + 4, figure(time), "end dim"),
        ]
        if kind != "wait":
            parts.append(_line(x(start + time), y, x(start + time), y + _ROW, "link"))
    title = f"Takt {figure(takt)}" if takts == 1 else f"{takts} × takt = {figure(limit)}"
    parts += [
        _line(x(limit), _TOP - 4, x(limit), bottom, "takt"),
        _text(x(limit), _TOP - 7, title, "end alert"),
    ]
    return _svg(parts, _CHART_WIDTH, bottom + 16, "Standard work combination chart")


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


def _key(stretches: Sequence[Stretch]) -> Iterator[str]:
    """Each kind of time that there is, with its total."""
    totals = {kind: sum(stretch.time for stretch in stretches if stretch.kind == kind) for kind in KINDS}
    for place, kind in enumerate(kind for kind in KINDS if totals[kind] or kind == "wait"):
        left = 125 * place
        yield _line(left, 7, left + 22, 7, kind) + _text(
            left + 27, 11, f"{KINDS[kind]} {figure(totals[kind])}"
        )


def _round_times(end: float) -> list[float]:
    size = 10 ** math.floor(math.log10(end / 8))
    step = next(size * factor for factor in (1, 2, 5, 10) if end / (size * factor) <= 8.001)
    return [step * count for count in range(int(end / step + 1e-9) + 1)]


def _line(x1: float, y1: float, x2: float, y2: float, look: str) -> str:
    return f'<path class="{look}" d="M{x1} {y1}L{x2} {y2}"/>'


def _text(x: float, y: float, text: str, look: str = "") -> str:
    return f'<text class="{look}" x="{x}" y="{y}">{escape(text)}</text>'


def _svg(parts: Sequence[str], width: float, height: float, title: str) -> str:
    size = f'width="{width}" height="{height:.0f}"'
    return f'<svg class="drawing" {size} role="img" aria-label="{title}">{"".join(parts)}</svg>'

"""One HTML file for the shop floor. It holds everything that it needs, and prints on A4 or Letter."""

import json
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.plots import CONFIG, plot_line, plot_loads, plot_yamazumi, style
from mmulb.plots.u_picture import pages
from mmulb.saving import summary

# In pixels. A tall U is scaled down to keep it on one page, and a taller one is cut between stations.
_WIDTH, _PAGE, _UNDER_FIGURES = 700, 900, 620
_SMALLEST_SCALE, _SCALE_WHEN_CUT = 0.66, 0.8
_MOST_FAULTS = 12
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_DRAW = """
for (const source of document.querySelectorAll("script.figure")) {
  const {data, layout} = JSON.parse(source.textContent);
  Plotly.newPlot(source.previousElementSibling, data, layout, config);
}
"""


def to_report(subject: summary.Subject, *, chosen: int | None = None) -> bytes:
    """Key figures, the U, the yamazumi, loads by model, and each station's work."""
    instance, result, balance = summary.contents(subject, chosen)
    if balance is None:
        raise InputError(
            "A report shows a balance. Solve the line first, or save it as .json, .xlsx or .csv."
        )
    title = escape(instance.name or "Line balance")
    css = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    rules = list(summary.rule_sentences(instance))
    parts = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f'<meta name="viewport" content="width={_WIDTH + 40}"><link rel="icon" href="data:,">',
        f"<title>{title}</title><style>{css}</style></head><body><h1>{title}</h1>",
        f'<p class="note">{summary.describe(instance)}</p>',
        _key_figures(balance),
        _list(summary.proofs(result)),
        _faults(balance),
        "<noscript><p>The charts need JavaScript. The tables below hold the whole balance.</p></noscript>",
        *_charts(balance),
        f"<h2>Rules</h2>{_list(rules)}" if rules else "",
        "<h2>The work of each station</h2>",
        *(_station(balance, number) for number in range(1, len(balance.stations) + 1)),
        _scripts(),
        "</body></html>",
    ]
    return "\n".join(parts).encode(errors="replace")


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def _shown(value: float, unit: str = "") -> str:
    return escape(f"{style.number(value, 5)} {unit}".strip())


def _key_figures(balance: Balance) -> str:
    tiles = []
    for figure in summary.key_figures(balance):
        value = f"{figure.value:.1%}" if figure.is_share else _shown(figure.value, figure.unit)
        tiles.append(f"<div>{figure.name}<b>{value}</b><small>{figure.meaning}</small></div>")
    return f'<div class="figures">{"".join(tiles)}</div>'


def _faults(balance: Balance) -> str:
    faults = summary.faults(balance, _MOST_FAULTS)
    return f'<div class="faults"><b>This balance is not feasible.</b>{_list(faults)}</div>' if faults else ""


def _charts(balance: Balance) -> Iterator[str]:
    loads = [_chart("Yamazumi: each station's tasks against the cycle time", plot_yamazumi(balance))]
    if len(balance.instance.models) > 1:
        loads.append(_chart("Loads by model", plot_loads(balance)))
    whole = plot_line(balance, stations=range(1, len(balance.stations) + 1))
    if whole.layout.height * _SMALLEST_SCALE <= _PAGE:
        pictures = [_chart("The line", whole, min(1, _PAGE / whole.layout.height))]
    else:
        pictures = [
            _chart(
                f"The line: stations {run[0]} to {run[-1]}", plot_line(balance, stations=run), _SCALE_WHEN_CUT
            )
            for run in pages(balance, _PAGE / _SCALE_WHEN_CUT)
        ]
    # Whichever fits under the key figures goes first, so that the first page is not left half empty.
    yield from (
        [*pictures, *loads] if whole.layout.height <= _UNDER_FIGURES else [loads[0], *pictures, *loads[1:]]
    )


def _chart(title: str, figure: go.Figure, scale: float = 1) -> str:
    height = figure.layout.height
    size = f"width:{_WIDTH / scale:.0f}px;height:{height}px;transform:scale({scale:.4f})"
    data = figure.to_json().replace("<", "\\u003c")
    return (
        f'<section><h2>{title}</h2><div class="frame" style="height:{height * scale:.0f}px">'
        f'<div class="chart" style="{size}"></div>'
        f'<script class="figure" type="application/json">{data}</script></div></section>'
    )


def _station(balance: Balance, number: int) -> str:
    head = "".join(f"<th>{escape(header)}</th>" for header in summary.step_headers(balance.instance))
    rows = []
    for step in summary.steps(balance, number):
        cells = [step.order or "", step.side, escape(step.task), escape(step.name)]
        cells += [_shown(time) if time else "–" for time in step.times]
        rows.append("<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>")
    caption = f"<caption><b>Station {number}</b> {escape(summary.station_facts(balance, number))}</caption>"
    return f"<table>{caption}<thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


def _scripts() -> str:
    config = json.dumps(CONFIG | {"displayModeBar": False, "responsive": False})
    return f"<script>{get_plotlyjs()}</script><script>const config = {config};{_DRAW}</script>"

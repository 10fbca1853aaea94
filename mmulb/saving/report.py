"""One HTML file for the shop floor. It holds everything that it needs, and prints on A4 or Letter."""

import json
import math
from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.numbers import figure
from mmulb.plots import CONFIG, plot_loads, plot_yamazumi
from mmulb.plots.u_picture import plot_line_in_pages
from mmulb.saving import floor_sheets, report_pages, summary

# In pixels. A tall U is scaled down to keep it on one page, and a taller one is cut between stations.
_WIDTH, _PAGE, _SMALLEST_SCALE = 700, 900, 0.72
_STATIONS_A_CHART = 15
_MOST_FAULTS = 12
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_DRAW = """
for (const source of document.querySelectorAll("script.figure")) {
  const {data, layout} = JSON.parse(source.textContent);
  Plotly.newPlot(source.previousElementSibling, data, layout, config);
}
"""


def to_report(subject: summary.Subject, *, chosen: int | None = None, revision: str = "") -> bytes:
    """Key figures and charts, then a page for the launch and one for each operator."""
    instance, result, balance = summary.contents(subject, chosen)
    if balance is None:
        raise InputError(
            "A report shows a balance. Solve the line first, or save it as .json, .xlsx or .csv."
        )
    title = escape(instance.name or "Line balance")
    css = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    rules = list(summary.rule_sentences(instance))
    heading, plan = floor_sheets.heading(balance, revision), floor_sheets.running(balance)
    parts = [
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f'<meta name="viewport" content="width={_WIDTH + 40}"><link rel="icon" href="data:,">',
        f"<title>{title}</title><style>{css}</style></head><body>",
        f"{report_pages.heading_html(heading)}<h1>{title}</h1>",
        f'<p class="note">{summary.describe(instance)}</p>',
        _faults(balance),
        f'<p class="verdict">{escape(plan.verdict)}</p>' if plan else "",
        _key_figures(balance),
        _list([*summary.tallies(balance), *summary.proofs(result)]),
        "<noscript><p>The charts need JavaScript. The operators' pages do not.</p></noscript>",
        *_charts(balance),
        f"<h2>Rules</h2>{_list(rules)}" if rules else "",
        _scripts(),  # before the many pages, which each measuring of a chart's text would lay out again
        report_pages.launch_page(balance, heading, plan) if plan else "",
        *report_pages.operator_pages(balance, heading),
        "</body></html>",
    ]
    return "\n".join(parts).encode(errors="replace")


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"


def _key_figures(balance: Balance) -> str:
    tiles = []
    for name, value, unit, meaning, is_share in summary.key_figures(balance):
        shown = f"{value:.1%}" if is_share else f"{figure(value)} {unit}"
        shown = summary.cycle_time(balance.instance) if name == "Cycle time" else shown
        tiles.append(f"<div>{name}<b>{escape(shown)}</b><small>{meaning}</small></div>")
    return f'<div class="figures">{"".join(tiles)}</div>'


def _faults(balance: Balance) -> str:
    faults = summary.faults(balance, _MOST_FAULTS)
    return f'<div class="faults"><b>This balance does not hold.</b>{_list(faults)}</div>' if faults else ""


def _charts(balance: Balance) -> Iterator[str]:
    order = balance.flow_order
    size = math.ceil(len(order) / math.ceil(len(order) / _STATIONS_A_CHART))
    stacks = [plot_yamazumi(balance, stations=order[at : at + size]) for at in range(0, len(order), size)]
    for title, chart in _in_parts("Each operator's work against the cycle time (yamazumi)", stacks):
        yield _chart(title, chart, 0.8)
    pictures = plot_line_in_pages(balance, _PAGE / _SMALLEST_SCALE)
    scale = min(1, _PAGE / max(picture.layout.height for picture in pictures))
    for title, chart in _in_parts("The line", pictures):
        yield _chart(title, chart, scale)
    if len(balance.instance.models) > 1:
        yield _chart("Loads by model", plot_loads(balance), 0.8)


def _in_parts(title: str, charts: list[go.Figure]) -> Iterator[tuple[str, go.Figure]]:
    for part, chart in enumerate(charts, 1):
        yield title + f", part {part} of {len(charts)}" * (len(charts) > 1), chart


def _chart(title: str, chart: go.Figure, scale: float) -> str:
    height = chart.layout.height
    size = f"width:{_WIDTH / scale:.0f}px;height:{height}px;transform:scale({scale:.4f})"
    data = chart.to_json().replace("<", "\\u003c")
    return (
        f'<section><h2>{title}</h2><div class="frame" style="height:{height * scale:.0f}px">'
        f'<div class="chart" style="{size}"></div>'
        f'<script class="figure" type="application/json">{data}</script></div></section>'
    )


def _scripts() -> str:
    config = json.dumps(CONFIG | {"displayModeBar": False, "responsive": False})
    return f"<script>{get_plotlyjs()}</script><script>const config = {config};{_DRAW}</script>"

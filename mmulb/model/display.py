"""How a balance and a result show in a notebook: plain HTML, in which users' text stays text."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple

from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.model.plurals import count
from mmulb.model.station import Station

_MOST_ROWS, _MOST_TASKS, _MOST_FAULTS = 40, 20, 5


class Work(NamedTuple):
    """A row of a balance's table: a station, with its name and the load of all its operators."""

    who: str
    station: Station
    load: float
    operators: int


def balance_html(
    line: Instance, rows: Sequence[Work], *, groups: int, smoothness: float, faults: Sequence[str]
) -> str:
    operators = sum(row.operators for row in rows)
    facts = [count(operators, "operator")]
    if line.cycle_time is not None:
        efficiency = line.total_time / (operators * line.cycle)
        facts += [f"cycle time {_time(line, line.cycle)}", f"efficiency {efficiency:.1%}"]
    facts += [count(groups, "task group"), f"smoothness {_time(line, smoothness)}"]
    heading = _paragraph(line.name or "Balance", ", ".join(facts))
    warnings = "".join(_paragraph("Does not hold", fault) for fault in faults[:_MOST_FAULTS])
    cells = [[row.who, _load(line, row), _steps(line, row.station)] for row in rows]
    return f"<div>{heading}{warnings}{_table(['Who', 'Load', 'Tasks in order'], cells)}</div>"


def result_html(run: str, recommended: str, front: Sequence[Sequence[object]]) -> str:
    """`run` is a sentence, `recommended` that balance's HTML, and `front` has a row for each balance."""
    table = _table(["Balance", "Operators", "Task groups", "Smoothness", "Crossovers", ""], front)
    details = f"<details><summary>{count(len(front), 'balance')}</summary>{table}</details>"
    return f"<div>{_paragraph('Result', run)}<p>Recommended:</p>{recommended}{details}</div>"


def _time(line: Instance, time: float) -> str:
    return f"{figure(time)} {line.time_unit}".strip()


def _load(line: Instance, row: Work) -> str:
    load = _time(line, row.load / row.operators)
    return f"{load} each" if row.operators > 1 else load


def _steps(line: Instance, station: Station) -> str:
    steps = [line.task(task).label for task in station.tasks]
    if station.front and station.back:
        steps.insert(len(station.front), "across the U")
    if len(steps) > _MOST_TASKS:
        steps[_MOST_TASKS:] = ["…"]
    return " → ".join(steps)


def _paragraph(title: str, text: str) -> str:
    return f"<p><b>{_text(title)}:</b> {_text(text)}</p>"


def _table(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{_text(c)}</{tag}>' for c in cells) + "</tr>"

    hidden = len(rows) - _MOST_ROWS
    more = f"<p>And {hidden:,} more: see to_frame().</p>" if hidden > 0 else ""
    return (
        f"<table>{row('th', headers)}{''.join(row('td', cells) for cells in rows[:_MOST_ROWS])}</table>{more}"
    )


def _text(value: object) -> str:
    """A notebook takes what stands between two dollar signs for a formula, unless a tag parts them."""
    return escape(str(value)).replace("$", "<span>$</span>")

"""How a balance and a result show in a notebook: plain HTML, in which users' text stays text."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import TYPE_CHECKING

from mmulb.model.numbers import figure
from mmulb.model.plurals import count

if TYPE_CHECKING:
    from mmulb.model.balance import Balance
    from mmulb.model.result import Result

_MOST_ROWS, _MOST_TASKS, _MOST_FAULTS = 40, 20, 5


def balance_html(balance: Balance, title: str = "") -> str:
    line = balance.instance
    facts = [count(balance.head_count, "operator"), count(balance.groups, "task group")]
    facts.append(f"smoothness {figure(balance.smoothness)} {line.time_unit}".strip())
    faults = []
    if line.cycle_time is not None:
        facts.insert(1, f"cycle time {figure(line.cycle)} {line.time_unit}".strip())
        facts.insert(2, f"efficiency {balance.efficiency:.1%}")
        faults = [_paragraph("Does not hold", fault.message) for fault in balance.violations[:_MOST_FAULTS]]
    rows = [
        [
            balance.name_of(number),
            f"{figure(balance.loads[number - 1] / balance.operators[number - 1])} {line.time_unit}"
            + " each" * (balance.operators[number - 1] > 1),
            _work(balance, number),
        ]
        for number in balance.flow_order
    ]
    heading = _paragraph(title or line.name or "Balance", ", ".join(facts))
    return f"<div>{heading}{''.join(faults)}{_table(['Who', 'Load', 'Tasks in order'], rows)}</div>"


def result_html(result: Result) -> str:
    fewest, best = count(result.fewest_operators, "operator"), result.recommended
    status = (
        "proven to be the fewest" if result.stations_proven else f"at least {result.operator_bound:,} needed"
    )
    run = f"{fewest}, {status}. Found by {result.algorithm} in {figure(result.seconds)} s."
    rows = [
        [place, b.head_count, b.groups, figure(b.smoothness), len(b.crossovers), "recommended" * (b is best)]
        for place, b in enumerate(result.balances)
    ]
    table = _table(["Balance", "Operators", "Task groups", "Smoothness", "Crossovers", ""], rows)
    front = f"<details><summary>{count(len(rows), 'balance')}</summary>{table}</details>"
    heading = _paragraph(result.instance.name or "Result", run)
    return f"<div>{heading}{balance_html(best, 'Recommended')}{front}</div>"


def _work(balance: Balance, number: int) -> str:
    station = balance.stations[number - 1]
    steps = [balance.instance.task(task).label for task in station.tasks]
    if number in balance.crossovers:
        steps.insert(len(station.front), "across the U")
    return " → ".join(steps[:_MOST_TASKS] + ["…"] * (len(steps) > _MOST_TASKS))


def _paragraph(title: str, text: str) -> str:
    return f"<p><b>{_text(title)}:</b> {_text(text)}</p>"


def _table(headers: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    def row(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f'<{tag} style="text-align:left">{_text(c)}</{tag}>' for c in cells) + "</tr>"

    more = f"<p>And {len(rows) - _MOST_ROWS:,} more: see to_frame().</p>" * (len(rows) > _MOST_ROWS)
    return (
        f"<table>{row('th', headers)}{''.join(row('td', cells) for cells in rows[:_MOST_ROWS])}</table>{more}"
    )


def _text(value: object) -> str:
    """A notebook takes what stands between two dollar signs for a formula, unless a tag parts them."""
    return escape(str(value)).replace("$", "<span>$</span>")

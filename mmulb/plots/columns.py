"""The bottom axis of a chart of loads: a column for each operator, in the order the product meets them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from mmulb.model.balance import Balance
from mmulb.plots.style import axis, escape, shorten, with_unit

_MOST_TICKS = 25


class Column(NamedTuple):
    """A station's bar. One that k operators share is k columns wide, and shows the load of each."""

    number: int
    x: float
    operators: int
    width: float


def columns_of(balance: Balance) -> list[Column]:
    """In flow order. The first operator stands at 1."""
    columns, met = [], 0
    gap = 0.2 if balance.head_count <= 100 else 0
    for number in balance.flow_order:
        operators = balance.operators[number - 1]
        columns.append(Column(number, met + (operators + 1) / 2, operators, operators - gap))
        met += operators
    return columns


def span(columns: Sequence[Column]) -> list[float]:
    return [columns[0].x - columns[0].operators / 2 - 0.1, columns[-1].x + columns[-1].operators / 2 + 0.1]


def who(balance: Balance, number: int) -> str:
    """A station's name for hover text."""
    return escape(shorten(balance.name_of(number), 40))


def operator_axes(
    balance: Balance, columns: Sequence[Column], title: str, top: float, *, dark: bool, every: int = 0
) -> dict[str, Any]:
    """Operators along the bottom and time upwards, with room above `top`. One in `every` is named."""
    named = columns[:: every or -(-len(columns) // _MOST_TICKS)]
    texts = [
        escape(shorten(balance.names[c.number - 1], 12))
        + (f"<br>{c.operators} share" if c.operators > 1 else "")
        for c in named
    ]
    ticks = {"tickvals": [column.x for column in named], "ticktext": texts, "showgrid": False}
    return {
        "xaxis": axis("Operator", dark=dark, range=span(columns), **ticks),
        "yaxis": axis(
            with_unit(title, balance.instance.time_unit), dark=dark, range=[0, top * 1.1], fixedrange=True
        ),
    }

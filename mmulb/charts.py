"""The main charts, as Plotly figures. Plotly is loaded when the first one is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.result import Result

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

__all__ = ["front", "line", "precedence", "yamazumi"]


def line(balance: Balance | Result, *, dark: bool = False) -> Figure:
    """The line from above: numbered steps, walks and spare pieces.

    balance: a balance, or a result for its recommended balance.
    dark: use colours for a dark background.
    """
    from mmulb.plots import plot_line

    return plot_line(_balance(balance), dark=dark)


def yamazumi(balance: Balance | Result, *, model: str | None = None, dark: bool = False) -> Figure:
    """Each operator's tasks stacked against the cycle time.

    balance: a balance, or a result for its recommended balance.
    model: the model whose times are shown; by default, the mean of the mix.
    dark: use colours for a dark background.
    """
    from mmulb.plots import plot_yamazumi

    return plot_yamazumi(_balance(balance), model=model, dark=dark)


def front(result: Result, *, three_d: bool = False, dark: bool = False) -> Figure:
    """Smoothness against task groups, with a curve for each head count.

    result: a result of `solve`.
    three_d: show the head count as a third axis instead.
    dark: use colours for a dark background.
    """
    from mmulb.plots import plot_front_2d, plot_front_3d

    if not isinstance(result, Result):
        raise InputError(f"A front is drawn from a result of `solve`, not from {type(result).__name__}.")
    return (plot_front_3d if three_d else plot_front_2d)(result, dark=dark)


def precedence(
    subject: Instance | Balance | Result, *, model: str | None = None, dark: bool = False
) -> Figure:
    """Which task waits for which.

    subject: a line, a balance or a result. With the last two, tasks take their operator's colour.
    model: the model whose times are shown; by default, the mean of the mix.
    dark: use colours for a dark background.
    """
    from mmulb.plots import plot_precedence

    if isinstance(subject, Instance):
        return plot_precedence(subject, model=model, dark=dark)
    balance = _balance(subject)
    return plot_precedence(balance.instance, model=model, balance=balance, dark=dark)


def _balance(subject: Balance | Result) -> Balance:
    if not isinstance(subject, Balance | Result):
        raise InputError(
            f"Expected a balance or a result, not {type(subject).__name__}. Solve the line first."
        )
    return subject.recommended if isinstance(subject, Result) else subject

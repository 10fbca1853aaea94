"""The fronts of a result, in two and in three dimensions."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import plotly.graph_objects as go

from mmulb.model.balance import Balance
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.plots.style import (
    CLEAR,
    DASHES,
    Palette,
    Trace,
    amount,
    axis,
    escape,
    figure,
    palette,
    shorten,
    with_unit,
)

Kind = Literal["pareto", "dominated", "recommended", "selected", "marked", "infeasible"]

# The symbol and size of each kind of point. Plotly has few symbols in 3-D, and draws them larger.
_FLAT = {
    "pareto": ("circle", 10),
    "dominated": ("circle-open", 9),
    "recommended": ("star", 17),
    "selected": ("circle-open", 27),
    "marked": ("square", 11),
    "infeasible": ("x", 13),
}
_SPATIAL = {
    "pareto": ("circle", 5),
    "dominated": ("circle-open", 5),
    "recommended": ("diamond", 6),
    "selected": ("circle-open", 13),
    "marked": ("square", 7),
    "infeasible": ("cross", 9),
}
# For the second and third mark of a kind.
_MORE_FLAT = {"marked": ("diamond", "triangle-up"), "infeasible": ("cross", "hourglass")}
_MORE_SPATIAL = {"marked": ("square-open", "diamond-open"), "infeasible": ("x", "diamond-open")}
_KEY = {"pareto": "No smaller team is as even", "dominated": "A smaller team is as even"}


class Spot(NamedTuple):
    """One point. `place` is its index in `result.balances`, or None for a balance from elsewhere."""

    place: int | None
    kind: Kind
    label: str
    balance: Balance
    mark: int = 0  # how many marks of its kind come before it


def spots(
    result: Result, selected: int | str | None = None, marks: Mapping[str, Balance] | None = None
) -> list[Spot]:
    """Every balance of the result, then the marks, the recommended and the selected one to lie on top."""
    kinds: list[Kind] = [
        "pareto" if result.is_pareto(balance) else "dominated" for balance in result.balances
    ]
    found = [Spot(place, kind, _KEY[kind], result.balances[place]) for place, kind in enumerate(kinds)]
    for label, balance in (marks or {}).items():
        name = escape(shorten(label, 40))
        kind: Kind = "marked" if balance.feasible else "infeasible"
        earlier = sum(spot.kind == kind for spot in found)
        found.append(Spot(None, kind, name + " (does not hold)" * (not balance.feasible), balance, earlier))
    best = result.recommended
    place = next(place for place, balance in enumerate(result.balances) if balance is best)
    found.append(Spot(place, "recommended", "Recommended", best))
    if isinstance(selected, str):
        found.append(Spot(None, "selected", "Selected", (marks or {})[selected]))
    elif selected is not None:
        found.append(Spot(selected, "selected", "Selected", result.balances[selected]))
    return found


def plot_front_2d(
    result: Result,
    *,
    selected: int | str | None = None,
    marks: Mapping[str, Balance] | None = None,
    dark: bool = False,
) -> go.Figure:
    """Smoothness against task groups, with one curve for each head count.

    selected: an index in `result.balances`, or a mark's name.
    marks: other balances by name, such as today's line.
    A point's customdata is [index, stations, groups, smoothness, relatedness]; a mark's index is None.
    """
    found = spots(result, selected, marks)
    smoothness = with_unit("Unevenness", result.instance.time_unit)
    return figure(
        list(_traces(found, palette(dark), spatial=False)),
        dark=dark,
        height=460,
        xaxis=axis("Task groups: fewer keeps related work together", dark=dark, **_group_ticks(found)),
        yaxis=axis(f"{smoothness}: lower is more even", dark=dark),
    )


def plot_front_3d(
    result: Result,
    *,
    selected: int | str | None = None,
    marks: Mapping[str, Balance] | None = None,
    dark: bool = False,
) -> go.Figure:
    """Operators, relatedness and smoothness. Options and customdata are those of `plot_front_2d`.

    Relatedness is counted in task groups: on the paper's scale, a whole front shrinks to a dot.
    """
    found, colours = spots(result, selected, marks), palette(dark)
    counts = sorted({spot.balance.head_count for spot in found})
    walls = {
        "showbackground": True,
        "backgroundcolor": colours.tint(colours.muted, 0.05),
        "showspikes": False,
    }
    room = [counts[-1] + 0.5, counts[0] - 0.5]  # the shortest line in front
    top = max(spot.balance.smoothness for spot in found) or 1
    scene = {
        "xaxis": axis("Operators", dark=dark, tickvals=counts, range=room, **walls),
        "yaxis": axis("Task groups", dark=dark, tickangle=0, **_group_ticks(found), **walls),
        "zaxis": axis(
            with_unit("Unevenness", result.instance.time_unit),
            dark=dark,
            range=[-0.08 * top, 1.08 * top],
            nticks=6,
            **walls,
        ),
        "aspectmode": "manual",
        "aspectratio": {"x": 0.7, "y": 2.1, "z": 1.05},
        "camera": {"eye": {"x": 2.3, "y": 0.45, "z": 0.55}, "center": {"x": 0, "y": 0.02, "z": -0.17}},
        "bgcolor": CLEAR,
    }
    margin = {"l": 0, "r": 0, "t": 36, "b": 0}
    return figure(
        list(_traces(found, colours, spatial=True)), dark=dark, height=460, scene=scene, margin=margin
    )


def _group_ticks(found: Sequence[Spot]) -> dict[str, Any]:
    groups = [spot.balance.groups for spot in found]
    return {"dtick": 1} if max(groups) - min(groups) <= 8 else {"tickformat": "d", "nticks": 8}


def _traces(found: Sequence[Spot], colours: Palette, *, spatial: bool) -> Iterator[Trace]:
    curves: dict[int, list[Spot]] = {}
    for spot in found:
        if spot.kind in _KEY:
            curves.setdefault(spot.balance.head_count, []).append(spot)
    for place, (operators, curve) in enumerate(curves.items()):
        line = {
            "color": colours.colour(place),
            "width": 3 if spatial else 2,
            "dash": "solid" if spatial else DASHES[place % len(DASHES)],
        }
        name = count(operators, "operator")
        yield _trace(curve, line["color"], spatial) | {"mode": "lines+markers", "name": name, "line": line}
    for kind, label in _KEY.items():
        if example := next((spot for spot in found if spot.kind == kind), None):
            # An entry in the legend, with no point in the chart.
            nowhere = dict.fromkeys("xyz" if spatial else "xy", (None,))
            trace = _trace([example], colours.muted, spatial) | nowhere
            yield trace | {"name": label, "customdata": [[None]], "hoverinfo": "skip"}
    for spot in found:
        if spot.kind not in _KEY:
            colour = colours.alert if spot.kind == "infeasible" else colours.text
            yield _trace([spot], colour, spatial) | {"name": spot.label}


def _look(spot: Spot, spatial: bool) -> tuple[str, int]:
    symbol, size = (_SPATIAL if spatial else _FLAT)[spot.kind]
    symbols = (symbol, *(_MORE_SPATIAL if spatial else _MORE_FLAT).get(spot.kind, ()))
    return symbols[spot.mark % len(symbols)], size


def _trace(chosen: Sequence[Spot], colour: Any, spatial: bool) -> Trace:
    looks = [_look(spot, spatial) for spot in chosen]
    points = [spot.balance.point for spot in chosen]
    smoothness = [point.smoothness for point in points]
    trace: Trace = {
        "mode": "markers",
        "marker": {
            "symbol": [symbol for symbol, _ in looks],
            "size": [size * (2 if spatial else 1) for _, size in looks],
            "color": colour,
            "opacity": 1,
            "line": {
                "color": colour,
                "width": [2 * ("open" in symbol) for symbol, _ in looks] if not spatial else 1,
            },
        },
        "customdata": [[s.place, *p, p.relatedness] for s, p in zip(chosen, points, strict=True)],
        "hovertext": list(map(_hover, chosen)),
        "hoverinfo": "text",
    }
    if spatial:
        across = {"x": [spot.balance.head_count for spot in chosen], "y": [point.groups for point in points]}
        return trace | across | {"type": "scatter3d", "z": smoothness}
    # Plotly would fade every other point after a click; the ring shows the selection instead.
    unfaded = {"unselected": {"marker": {"opacity": 1}}}
    return trace | unfaded | {"type": "scatter", "x": [point.groups for point in points], "y": smoothness}


def _hover(spot: Spot) -> str:
    balance = spot.balance
    return (
        f"<b>{count(balance.head_count, 'operator')}, {count(balance.groups, 'task group')}</b>"
        f"<br>Unevenness {amount(balance.smoothness, balance.instance.time_unit)}"
        f"<br>{count(len(balance.crossovers), 'crossover')}"
        f"<br>{spot.label}"
    )

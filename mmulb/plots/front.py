"""The fronts of a result, in two and in three dimensions."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import plotly.graph_objects as go

from mmulb.flow.verdict import output_phrase, percent
from mmulb.model import numbers
from mmulb.model.balance import Balance
from mmulb.model.plan import Plan
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.plots.style import (
    CLEAR,
    DASHES,
    Palette,
    Trace,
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


class Outputs(NamedTuple):
    """The best plan known for each balance of a result, and the index of the recommended balance."""

    plans: Sequence[Plan | None]
    recommended: int | None


class FrontPoint(NamedTuple):
    """One point. `place` is its index in `result.balances`, or None for a balance from elsewhere."""

    place: int | None
    kind: Kind
    label: str
    balance: Balance
    plan: Plan | None = None
    mark: int = 0  # how many marks of its kind come before it

    @property
    def misses_demand(self) -> bool:
        return self.plan is not None and self.plan.has_demand and not self.plan.meets_demand


def front_points(
    result: Result,
    selected: int | str | None = None,
    marks: Mapping[str, Balance] | None = None,
    outputs: Outputs | None = None,
) -> list[FrontPoint]:
    """Every balance of the result, then the marks, the recommended and the selected one to lie on top."""
    plans, recommended = outputs or ([None] * len(result.balances), result.balances.index(result.recommended))
    found = []
    for place, balance in enumerate(result.balances):
        kind: Kind = "pareto" if result.is_pareto(balance) else "dominated"
        found.append(FrontPoint(place, kind, _KEY[kind], balance, plans[place]))
    for label, balance in (marks or {}).items():
        name = shorten(label, 40) if balance.feasible else f"{shorten(label, 40)} (does not hold)"
        kind = "marked" if balance.feasible else "infeasible"
        found.append(FrontPoint(None, kind, name, balance, mark=sum(point.kind == kind for point in found)))
    if recommended is not None:
        found.append(found[recommended]._replace(kind="recommended", label="Recommended"))
    if isinstance(selected, str):
        found.append(FrontPoint(None, "selected", "Selected", (marks or {})[selected]))
    elif selected is not None:
        found.append(found[selected]._replace(kind="selected", label="Selected"))
    return found


def description(point: FrontPoint) -> list[str]:
    """What a point shows when the pointer rests on it, as lines of plain text."""
    balance = point.balance
    lines = [f"{count(balance.head_count, 'operator')}, {count(balance.groups, 'task group')}"]
    if point.plan:
        lines.append(f"Makes {output_phrase(point.plan)}")
    unevenness = f"Unevenness {numbers.figure(balance.smoothness)} {balance.instance.time_unit}".strip()
    return [*lines, unevenness, count(len(balance.crossovers), "crossover"), point.label]


def output_label(point: FrontPoint) -> list[str]:
    """The real output and the spare pieces, to write beside a point: `101%` and `+4`."""
    if point.plan is None or not point.plan.has_demand:
        return []
    return [percent(point.plan), f"+{point.plan.spare_pieces}"]


def plot_front_2d(
    result: Result,
    *,
    selected: int | str | None = None,
    marks: Mapping[str, Balance] | None = None,
    outputs: Outputs | None = None,
    dark: bool = False,
) -> go.Figure:
    """Smoothness against task groups, with one curve for each head count.

    selected: an index in `result.balances`, or a mark's name.
    marks: other balances by name, such as today's line.
    outputs: what each balance really makes. Without them, the knee is shown as recommended.
    dark: for a dark page.
    A point's customdata is [index, stations, groups, smoothness, relatedness]; a mark's index is None.
    """
    found = front_points(result, selected, marks, outputs)
    smoothness = with_unit("Unevenness", result.instance.time_unit)
    return figure(
        [*_traces(found, palette(dark), spatial=False), *_output_labels(found, palette(dark))],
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
    outputs: Outputs | None = None,
    dark: bool = False,
) -> go.Figure:
    """Operators, relatedness and smoothness. Options and customdata are those of `plot_front_2d`.

    Relatedness is counted in task groups: on the paper's scale, a whole front shrinks to a dot.
    """
    found, colours = front_points(result, selected, marks, outputs), palette(dark)
    counts = sorted({point.balance.head_count for point in found})
    walls = {
        "showbackground": True,
        "backgroundcolor": colours.tint(colours.muted, 0.05),
        "showspikes": False,
    }
    room = [counts[-1] + 0.5, counts[0] - 0.5]  # the shortest line in front
    top = max(point.balance.smoothness for point in found) or 1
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


def _group_ticks(found: Sequence[FrontPoint]) -> dict[str, Any]:
    groups = [point.balance.groups for point in found]
    return {"dtick": 1} if max(groups) - min(groups) <= 8 else {"tickformat": "d", "nticks": 8}


def _traces(found: Sequence[FrontPoint], colours: Palette, *, spatial: bool) -> Iterator[Trace]:
    curves: dict[int, list[FrontPoint]] = {}
    for point in found:
        if point.kind in _KEY:
            curves.setdefault(point.balance.head_count, []).append(point)
    for place, (operators, curve) in enumerate(curves.items()):
        line = {
            "color": colours.colour(place),
            "width": 3 if spatial else 2,
            "dash": "solid" if spatial else DASHES[place % len(DASHES)],
        }
        name = count(operators, "operator")
        yield _trace(curve, line["color"], spatial) | {"mode": "lines+markers", "name": name, "line": line}
    for kind, label in _KEY.items():
        if example := next((point for point in found if point.kind == kind), None):
            # An entry in the legend, with no point in the chart.
            nowhere = dict.fromkeys("xyz" if spatial else "xy", (None,))
            trace = _trace([example], colours.muted, spatial) | nowhere
            yield trace | {"name": label, "customdata": [[None]], "hoverinfo": "skip"}
    for point in found:
        if point.kind not in _KEY:
            colour = colours.alert if point.kind == "infeasible" else colours.text
            yield _trace([point], colour, spatial) | {"name": escape(point.label)}


def _output_labels(found: Sequence[FrontPoint], colours: Palette) -> Iterator[Trace]:
    """Only for the head count of the selected or the recommended balance, so that they stay readable."""
    head_count = found[-1].balance.head_count
    labelled = [p for p in found if p.kind in _KEY and p.balance.head_count == head_count and output_label(p)]
    if labelled:
        yield {
            "type": "scatter",
            "mode": "text",
            "x": [point.balance.groups for point in labelled],
            "y": [point.balance.smoothness for point in labelled],
            "text": ["<br>".join([*output_label(point), ""]) for point in labelled],
            "textposition": "top center",
            "textfont": {
                "size": 10,
                "color": [colours.alert if point.misses_demand else colours.text for point in labelled],
            },
            "cliponaxis": False,
            "hoverinfo": "skip",
            "showlegend": False,
        }


def _look(point: FrontPoint, spatial: bool) -> tuple[str, int]:
    symbol, size = (_SPATIAL if spatial else _FLAT)[point.kind]
    symbols = (symbol, *(_MORE_SPATIAL if spatial else _MORE_FLAT).get(point.kind, ()))
    return symbols[point.mark % len(symbols)], size


def _trace(chosen: Sequence[FrontPoint], colour: Any, spatial: bool) -> Trace:
    looks = [_look(point, spatial) for point in chosen]
    objectives = [point.balance.point for point in chosen]
    smoothness = [values.smoothness for values in objectives]
    trace: Trace = {
        "mode": "markers",
        "marker": {
            "symbol": [symbol for symbol, _ in looks],
            "size": [size * (2 if spatial else 1) for _, size in looks],
            "color": colour,
            "opacity": 1,
            "line": {
                "color": colour,
                "width": [2 if "open" in symbol else 0 for symbol, _ in looks] if not spatial else 1,
            },
        },
        "customdata": [[s.place, *p, p.relatedness] for s, p in zip(chosen, objectives, strict=True)],
        "hovertext": list(map(_hover, chosen)),
        "hoverinfo": "text",
    }
    if spatial:
        across = {
            "x": [point.balance.head_count for point in chosen],
            "y": [values.groups for values in objectives],
        }
        return trace | across | {"type": "scatter3d", "z": smoothness}
    # Plotly would fade every other point after a click; the ring shows the selection instead.
    unfaded = {"unselected": {"marker": {"opacity": 1}}}
    return (
        trace | unfaded | {"type": "scatter", "x": [values.groups for values in objectives], "y": smoothness}
    )


def _hover(point: FrontPoint) -> str:
    first, *others = map(escape, description(point))
    return "<br>".join([f"<b>{first}</b>", *others])

"""Picking a balance: by name, on the 2-D or the 3-D front, or in the table. All four show the same pick."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from mmulb.flow.verdict import output_figure
from mmulb.model.balance import Balance
from mmulb.model.result import Result
from mmulb.plots import plot_front_3d
from mmulb.plots.front import Outputs, front_points
from mmulb.plots.front_drawing import draw_front
from mmulb.saving.summary import with_unit
from mmulb.ui.common import recommendation
from mmulb.ui.common.balance_figures import rounded
from mmulb.ui.common.charts import chart_3d, is_dark
from mmulb.ui.common.messages import plain
from mmulb.ui.common.pictures import picture
from mmulb.ui.common.state import place_in, workspace
from mmulb.ui.common.widgets import followed

TODAY = "Today's line"
_OTHER, _RECOMMENDED = "This balance", "Recommended"
_CLICKED = "clicked-shortcut"
_HEIGHT = 420
# The 3-D front stands in a narrow column, where its legend would push it down and a wide box would be cut.
_NARROW = {
    "height": _HEIGHT,
    "legend": {"yref": "container", "y": 0, "font": {"size": 11}},
    "margin": {"t": 24},
}
_SCENE = {
    "aspectratio": {"x": 0.7, "y": 1.25, "z": 1.05},
    "camera": {"eye": {"x": 2.1, "y": 0.5, "z": 0.5}},
}


def picker(result: Result, selected: Balance, own: Mapping[str, Balance]) -> None:
    """`own` are the planner's balances by name, such as today's line, which are points of their own."""
    recommendation.complete_in_background(result)
    marks, best = dict(own), recommendation.recommended(result)
    if place_in(result, best) is None:  # a further search found it
        marks[_RECOMMENDED] = best
    if place_in(result, selected) is None and not any(mark is selected for mark in marks.values()):
        marks[_OTHER] = selected
    views = {"2-D": _flat, "3-D": _spatial, "Table": _table}
    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.segmented_control(
            "View of the front",
            list(views),
            default="2-D",
            required=True,
            key="front-view",
            persist_state="session",
            label_visibility="collapsed",
        )
        st.caption(f"Click a {'row' if view == 'Table' else 'point'} to see who does what.")
    views[view](result, selected, marks)


def named_balances(result: Result) -> dict[str, Balance]:
    """The balances that a planner asks for first."""
    front = result.fronts[result.fewest_stations]
    named = {_RECOMMENDED: recommendation.recommended(result)}
    if len(front) > 1:
        named |= {"Most even": front[-1], "Most related": front[0]}
    return named


def name_among(named: Mapping[str, Balance], selected: Balance) -> str | None:
    """One balance can have two names: then the one that was clicked."""
    names = [name for name, balance in named.items() if balance is selected]
    last = st.session_state.get(_CLICKED)
    return last if last in names else next(iter(names), None)


def shortcuts(named: Mapping[str, Balance], selected: Balance) -> None:
    def clicked(name: str) -> None:
        st.session_state[_CLICKED] = name
        _select(named.get(name))

    st.pills(
        "Go to",
        list(named),
        format_func=plain,
        wrap=True,
        label_visibility="collapsed",
        **followed("shortcut", name_among(named, selected), clicked),
    )


def balance_at(customdata: Sequence[Any], result: Result, marks: Mapping[str, Balance]) -> Balance | None:
    """The balance behind a clicked point. A mark has no index, so it is known by its figures."""
    place, *figures = customdata
    candidates = marks.values() if place is None else result.balances[int(place) : int(place) + 1]
    for balance in candidates:
        if figures and all(map(math.isclose, balance.point, figures)):
            return balance
    return None


def _spot(result: Result, selected: Balance, marks: Mapping[str, Balance]) -> int | str | None:
    return next((name for name, mark in marks.items() if mark is selected), place_in(result, selected))


def _outputs(result: Result) -> Outputs | None:
    front = recommendation.rated_front(result)
    return None if front is None else Outputs(front.plans, place_in(result, front.recommended))


def _select(balance: Balance | None) -> None:
    if balance is not None:
        workspace().select(balance)


def _flat(result: Result, selected: Balance, marks: Mapping[str, Balance]) -> None:
    points = front_points(result, _spot(result, selected, marks), marks, _outputs(result))
    drawing = draw_front(points, dark=is_dark())
    picture(drawing, key="front-2d", on_click=lambda data: _select(balance_at(data, result, marks)))


def _spatial(result: Result, selected: Balance, marks: Mapping[str, Balance]) -> None:
    figure = plot_front_3d(
        result, selected=_spot(result, selected, marks), marks=marks, outputs=_outputs(result), dark=is_dark()
    )
    figure.update_layout(_NARROW, scene=_SCENE)
    chart_3d(figure, key="front-3d", on_click=lambda data: _select(balance_at(data, result, marks)))


def _table(result: Result, selected: Balance, marks: Mapping[str, Balance]) -> None:
    balances = [*result.balances, *marks.values()]
    notes = ["" if result.is_pareto(balance) else "Beaten" for balance in result.balances]
    if (best := place_in(result, recommendation.recommended(result))) is not None:
        notes[best] = _RECOMMENDED
    notes += [name if balance.feasible else f"{name} (does not hold)" for name, balance in marks.items()]
    outputs = _outputs(result)
    plans = [*(outputs.plans if outputs else [None] * len(result.balances)), *[None] * len(marks)]
    table = {
        "Operators": [balance.head_count for balance in balances],
        "Output": [output_figure(plan) if plan else "" for plan in plans],
        "Spare": [str(plan.spare_pieces) if plan else "" for plan in plans],
        "Groups": [balance.groups for balance in balances],
        "Unevenness": [rounded(balance.smoothness) for balance in balances],
        "Note": notes,
    }

    def picked(state: Mapping[str, Any]) -> None:
        rows = [row for row, _ in state["selection"]["cells"]] or state["selection"]["rows"]
        _select(balances[rows[0]] if rows else None)

    row = next(place for place, balance in enumerate(balances) if balance is selected)
    number = st.column_config.NumberColumn
    unevenness = with_unit("Unevenness", result.instance)
    widget = followed("front-table", {"selection": {"rows": [row], "cells": []}}, picked)
    st.dataframe(
        table,
        height=_HEIGHT,
        hide_index=True,
        column_config={
            "Operators": number(width=72),
            "Output": {
                "width": 60,
                "help": "Real output: the share of the demand, with the best plan found.",
            },
            "Spare": {"width": 50, "help": "The spare pieces that this plan needs."},
            "Groups": number(width=56, help="Task groups: fewer keeps related work together."),
            "Unevenness": number(unevenness, width=104, format="localized", help="Lower is more even."),
            "Note": {"width": 150, "help": "Beaten: a line with fewer operators is at least as even."},
        },
        selection_mode=["single-row", "single-cell"],
        key=widget["key"],
        on_select=widget["on_change"],
    )

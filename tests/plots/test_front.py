import json

import pytest

from mmulb import evaluate, solve
from mmulb.flow.quick import quick_plan
from mmulb.flow.verdict import percent
from mmulb.plots import plot_front_2d, plot_front_3d
from mmulb.plots.front import Outputs, front_points
from mmulb.plots.front_drawing import draw_front
from mmulb.saving.samples import load_sample
from tests.balances import greedy, result_of

PLOTS = pytest.mark.parametrize("plot", [plot_front_2d, plot_front_3d])


@pytest.fixture(scope="module")
def result():
    return result_of(load_sample("bicycle"), 30)


@PLOTS
def test_each_point_names_its_balance_and_stands_at_its_figures(plot, result):
    seen = set()
    for trace in plot(result, selected=2).data:
        for place, data in enumerate(trace.customdata):
            if data[0] is not None:
                balance = result.balances[data[0]]
                if trace.type == "scatter":
                    assert (trace.x[place], trace.y[place]) == (balance.groups, balance.smoothness)
                else:
                    where = (trace.x[place], trace.y[place], trace.z[place])
                    assert where == (len(balance.stations), balance.groups, balance.smoothness)
                assert f"{balance.groups} task groups" in trace.hovertext[place]
                seen.add(data[0])
    assert seen == set(range(len(result.balances)))


@PLOTS
def test_there_is_a_curve_for_each_station_count_with_dominated_points_hollow(plot, result):
    curves = [trace for trace in plot(result).data if "lines" in trace.mode]
    assert [curve.name for curve in curves] == [f"{count} operators" for count in result.fronts]
    hollow = ["open" in symbol for curve in curves for symbol in curve.marker.symbol]
    assert hollow == [not result.is_pareto(balance) for balance in result.balances]
    assert set(hollow) == {True, False}


@PLOTS
def test_every_kind_of_point_looks_different(plot, result):
    line = result.instance
    marks = {"Edit": greedy(line, 99), "Today": evaluate(line, [list(line.index)])}
    special = {t.name: t for t in plot(result, selected=0, marks=marks).data if t.mode == "markers"}
    assert len({(t.marker.symbol[0], t.marker.size[0]) for t in special.values()}) == 6
    assert special["Today (does not hold)"].customdata[0][0] is None
    assert result.balances[special["Recommended"].customdata[0][0]] is result.recommended


@PLOTS
def test_an_unproven_front_is_never_called_optimal(plot, result):
    assert not result.front_proven
    assert "optimal" not in plot(result).to_json().lower()


@PLOTS
def test_marks_of_one_kind_are_told_apart(plot, result):
    marks = dict(zip("ABC", result.balances, strict=False))
    assert len({t.marker.symbol[0] for t in plot(result, marks=marks).data if t.name in marks}) == 3


def test_a_selected_mark_gets_the_ring(result):
    today = evaluate(result.instance, [list(result.instance.index)])
    ring = plot_front_2d(result, selected="Today", marks={"Today": today}).data[-1]
    assert (ring.name, ring.x[0], ring.y[0]) == ("Selected", today.groups, today.smoothness)


def test_the_drawn_front_has_a_choice_for_each_balance_and_shows_real_output():
    result = solve(load_sample("office-chair"), iterations=3, threads=1)
    outputs = Outputs([quick_plan(balance) for balance in result.balances], 0)
    drawing = draw_front(front_points(result, 1, outputs=outputs), dark=False)
    points = [rect for rect in drawing.boxes if rect.choice]
    assert [json.loads(rect.choice) for rect in points] == [
        [k, *b.point] for k, b in enumerate(result.balances)
    ]
    assert all("of the demand" in rect.hint[1] and 0 < rect.box.x < drawing.width for rect in points)
    assert percent(outputs.plans[1]) in [label.text for label in drawing.labels]

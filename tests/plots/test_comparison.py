from dataclasses import replace

import plotly.graph_objects as go
import pytest

from mmulb import Task
from mmulb.generate import generate
from mmulb.plots.comparison import (
    best_fronts,
    plot_fronts,
    plot_generations,
    plot_matrix,
    plot_quality,
    quality_curves,
    stages,
)
from mmulb.plots.style import algorithm_title
from mmulb.studies.comparison import Comparison, compare
from mmulb.studies.metrics import first_rank
from tests.lines import line

LINE = generate(25, models=2, seed=3)


@pytest.fixture(scope="module")
def comparison():
    return compare(LINE, ["coin", "nsga2"], seeds=[1, 2], iterations=25)


@pytest.mark.parametrize("dark", [False, True])
def test_figures_are_valid(comparison, dark):
    figures = [plot(comparison, dark=dark) for plot in (plot_fronts, plot_quality)]
    figures += [plot(comparison.results[0], dark=dark) for plot in (plot_generations, plot_matrix)]
    assert all(go.Figure(figure.to_dict()).data for figure in figures)


def test_a_point_leads_to_its_balance(comparison):
    for trace in plot_fronts(comparison).data:
        for groups, smoothness, (run, place) in zip(trace.x, trace.y, trace.customdata, strict=True):
            result = comparison.results[run]
            assert result.balances[place].point[1:] == (groups, smoothness)
            assert trace.name == algorithm_title(result.algorithm)


def test_one_seed_can_be_shown(comparison):
    assert {found.result for front in best_fronts(comparison, 2).values() for found in front} == {1, 3}


def test_an_algorithm_that_needs_more_stations_says_so():
    longer = line([5] * 4, [], 5)
    (first,), (second,) = compare(line([5] * 4, [], 10), "coin").trials, compare(longer, "nsga2").trials
    short, long = plot_fronts(Comparison(longer, (first, second))).data
    assert (short.name, long.name) == ("COIN", "NSGA-II (needs 4 stations)")
    assert long.marker.symbol.endswith("-open")


def test_stages_run_from_the_first_generation_to_the_final_front(comparison):
    result = comparison.results[0]
    shown = stages(result)
    assert shown[0].iteration == 1
    assert first_rank(shown[-1].points) == tuple(balance.point for balance in result.balances)
    assert 1 < len(shown) <= 6


def test_quality_rises_to_the_tables_value(comparison):
    for row, curve in zip(
        comparison.summary().itertuples(), quality_curves(comparison).values(), strict=True
    ):
        assert curve.hypervolume == sorted(curve.hypervolume)
        assert (curve.stations[-1], curve.hypervolume[-1]) == pytest.approx((row.stations, row.hypervolume))


def test_the_heat_map_opens_on_the_last_generation(comparison):
    figure = plot_matrix(comparison.results[0])
    assert [step.label for step in figure.layout.sliders[0].steps] == ["1", "2", "5", "10", "20", "25"]
    assert [trace.visible for trace in figure.data] == [False] * 5 + [True]


def test_task_ids_stay_text():
    instance = line([1], [], 5).replace(tasks=[Task("<b>x</b>", {"A": 1})])
    (result,) = compare(instance, "coin", iterations=1).results
    assert list(plot_matrix(result).data[0].x) == ["&lt;b&gt;x&lt;/b&gt;"]


def test_nothing_to_show_is_said(comparison):
    saved, empty = replace(comparison.results[0], history=()), Comparison(LINE, ())
    for figure in (plot_matrix(saved), plot_generations(saved), plot_fronts(empty), plot_quality(empty)):
        assert figure.layout.annotations[0].text

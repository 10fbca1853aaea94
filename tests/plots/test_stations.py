"""The yamazumi chart and the loads by model."""

import pytest

from mmulb import Balance, InputError, Rules, Station, evaluate
from mmulb.model.numbers import figure
from mmulb.plots import plot_loads, plot_yamazumi
from mmulb.plots.loads import model_series, peaks_over_cycle
from mmulb.plots.yamazumi import stack
from tests.balances import planned_sewing_line
from tests.lines import line


@pytest.fixture
def crossing():
    instance = line([(4, 0), (5, 7), (2, 6)], cycle_time=10, demands=(1, 1), rules=Rules(crossover_time=1))
    return Balance(instance, [Station(["1"], ["3"]), Station(["2"])])


def test_the_walk_lies_between_the_front_and_the_back(crossing):
    assert stack(crossing) == [
        (1, "front", "1", 0, 2),
        (1, "walk", "", 2, 1),
        (1, "back", "3", 3, 4),
        (2, "front", "2", 0, 6),
    ]


def test_one_models_stack_leaves_out_what_it_skips(crossing):
    assert stack(crossing, "B") == [(1, "walk", "", 0, 1), (1, "back", "3", 1, 6), (2, "front", "2", 0, 7)]


def test_operators_stand_in_flow_order_under_their_names():
    balance = Balance(line([1, 2, 3], cycle_time=5), [Station([], ["3"]), Station(["1"]), Station(["2"])])
    for chart in (plot_yamazumi(balance), plot_loads(balance)):
        assert sorted(zip(chart.data[0].x, chart.data[0].y, strict=True)) == [(1, 1), (2, 2), (3, 3)]
        assert list(chart.layout.xaxis.ticktext) == ["1", "2", "3"]


def test_a_cells_yamazumi_totals_categories_and_splits_shared_work():
    bars = plot_yamazumi(planned_sewing_line()).data[:4]
    assert [bar.name.split(" (")[0] for bar in bars] == [
        "Value-adding 408 s",
        "Necessary 88.5 s",
        f"Waste {figure(25.25)} s",
        "Walk 3 s",
    ]
    assert len({bar.marker.color for bar in bars}) == 4
    place = next(place for place, text in enumerate(bars[0].text) if "Set sleeves" in text)
    assert (bars[0].y[place], round(bars[0].width[place])) == (29, 2)
    assert peaks_over_cycle(planned_sewing_line()) == [1, 2]


def test_an_unknown_model_is_refused(crossing):
    with pytest.raises(InputError, match="Choose from A, B"):
        plot_yamazumi(crossing, model="C")


def test_a_peak_is_flagged_though_no_single_model_is_over(crossing):
    assert [series.loads for series in model_series(crossing)] == [[7, 5], [7, 7]]
    flags = next(plot_loads(crossing).select_traces({"type": "scatter", "name": "Peak over the cycle time"}))
    assert list(flags.x) == [1]


def test_a_peak_that_just_fits_is_not_flagged():
    assert peaks_over_cycle(evaluate(line([0.1, 0.2], cycle_time=0.3), [["1", "2"]])) == []


def test_many_models_are_summed_up_by_their_extremes_among_those_in_demand():
    instance = line([tuple(range(1, 11))], cycle_time=10, demands=[1] * 9 + [0])
    assert model_series(evaluate(instance, [["1"]])) == [
        ("Lightest model", [1], ["A"]),
        ("Heaviest model", [9], ["I"]),
    ]

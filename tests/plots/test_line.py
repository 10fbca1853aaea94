from itertools import combinations

import pytest

from mmulb import Balance, Station
from mmulb.generate import generate
from mmulb.plots import plot_line
from mmulb.plots.floor_plan import BACK_LEG, FRONT_LEG, floor_plan
from mmulb.plots.u_picture import pages
from mmulb.saving.samples import load_sample
from tests.balances import greedy
from tests.lines import line


def overlap(one, other):
    return (
        one.left < other.right
        and other.left < one.right
        and one.top < other.bottom
        and other.top < one.bottom
    )


def named(figure, name):
    return next(trace for trace in figure.data if trace.name == name)


@pytest.mark.parametrize("names", [True, False])
@pytest.mark.parametrize("layout", ["u", "straight"])
@pytest.mark.parametrize("sample", ["paper-example", "office-chair", "washing-machine"])
def test_every_task_stands_in_its_band_in_order_and_nothing_overlaps(sample, layout, names):
    balance = greedy(load_sample(sample).replace(layout=layout), seed=2)
    bands = floor_plan(balance, names=names)
    assert not any(overlap(one.box, other.box) for one, other in combinations(bands, 2))
    for band, station in zip(bands, balance.stations, strict=True):
        chips = band.front + band.back
        assert tuple(chip.task for chip in chips) == station.tasks
        assert not any(overlap(one.box, other.box) for one, other in combinations(chips, 2))
        for _, box in chips:
            assert band.box.left < box.left < box.right < band.box.right
            assert band.box.top < box.top < box.bottom < band.box.bottom
        assert band.front == sorted(band.front, key=lambda chip: (chip.box.top, chip.box.left))
        assert band.back == sorted(band.back, key=lambda chip: (-chip.box.top, chip.box.left))


def test_only_crossovers_and_the_bend_span_both_legs():
    stations = [Station(["1"], ["6"]), Station(["2"]), Station([], ["5"]), Station(["3"], ["4"])]
    bands = floor_plan(Balance(line([1] * 6, cycle_time=2), stations), names=False)
    legs = [(band.box.left < FRONT_LEG, band.box.right > BACK_LEG) for band in bands]
    assert legs == [(True, True), (True, False), (False, True), (True, True)]
    assert [band.kind for band in bands] == ["crossover", "front", "back", "bend"]
    assert bands[0].front[0].box.right < 50 < bands[0].back[0].box.left
    assert bands[1].box.top == bands[2].box.top


def test_overloaded_and_empty_stations_and_moved_tasks_stand_out():
    balance = Balance(line([3, 3, 1], cycle_time=5), [Station(["1", "2"]), Station(), Station(["3"])])
    figure = plot_line(balance, highlight=["2"])
    bands = floor_plan(balance, names=False)
    assert list(named(figure, "Overloaded").y) == [bands[0].box.y]
    assert list(named(figure, "Empty").y) == [bands[1].box.y]
    assert [list(data) for data in named(figure, "Moved").customdata] == [["2", 1]]


def test_a_long_line_has_a_menu_that_reaches_every_station():
    balance = greedy(generate(400).replace(cycle_time=45))
    layout = plot_line(balance).layout
    spans = [button.args[0]["yaxis.range"] for button in layout.updatemenus[0].buttons]
    assert layout.height < 900
    for band in floor_plan(balance, names=False):
        assert any(top <= band.box.top and band.box.bottom <= bottom for bottom, top in spans)


def test_pages_hold_every_task_once_and_keep_to_their_height():
    balance = greedy(generate(400).replace(cycle_time=45))
    figures = [plot_line(balance, stations=run) for run in pages(balance, 1000)]
    assert max(figure.layout.height for figure in figures) <= 1000
    drawn = [data[0] for figure in figures for data in named(figure, "Task").customdata]
    assert sorted(drawn) == sorted(balance.station_of)

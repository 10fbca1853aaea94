from dataclasses import replace
from itertools import combinations

import pytest

from mmulb import Balance, Rules, Station
from mmulb.generate import generate
from mmulb.model.balance import Launch
from mmulb.plots import plot_line
from mmulb.plots.floor_plan import BACK_LEG, FRONT_LEG, floor_plan
from mmulb.plots.u_picture import plot_line_in_pages
from mmulb.saving.samples import load_sample
from tests.balances import greedy, planned_cell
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


def along_the_conveyor(part):
    return (0, part.box.top) if part.box.left < 50 else (1, -part.box.top)


def in_a_row(count, **fields):
    return Balance(line([1] * count, cycle_time=1, **fields), [Station([k]) for k in range(1, count + 1)])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("layout", ["u", "straight"])
@pytest.mark.parametrize("sample", ["paper-example", "espresso-machine", "washing-machine"])
def test_the_conveyor_meets_steps_and_spare_pieces_in_order_and_nothing_overlaps(sample, layout, seed):
    balance = greedy(load_sample(sample).replace(layout=layout), seed)
    spare = tuple(range(1, len(balance.places)))
    bands, racks = floor_plan(replace(balance, launch=Launch((), spare)), names=seed > 0)
    chips = [chip for band in bands for chip in band.front + band.back]
    met = [part[0] for part in sorted([*chips, *racks], key=along_the_conveyor)]
    assert met == [part for gap, place in enumerate(balance.places) for part in (*place.tasks, gap)][:-1]
    assert sorted(rack.pieces for rack in racks) == list(spare)
    for parts in (bands + racks, chips):
        assert not any(overlap(one.box, other.box) for one, other in combinations(parts, 2))
    for band in bands:
        own = band.front + band.back
        assert [(chip.step, chip.task) for chip in own] == list(
            enumerate(balance.stations[band.number - 1].tasks, 1)
        )
        for chip in own:
            assert band.box.left < chip.box.left < chip.box.right < band.box.right
            assert band.heading.bottom < chip.box.top < chip.box.bottom < band.box.bottom


@pytest.mark.parametrize(("count", "bend"), [(9, ["bend"]), (8, [])])
def test_a_line_without_crossovers_is_folded_in_the_middle(count, bend):
    bands = sorted(floor_plan(in_a_row(count)).bands)
    assert [band.side for band in bands] == ["front"] * 4 + bend + ["back"] * 4
    assert bands[0].box.top == bands[-1].box.top


def test_positions_stay_true_and_are_marked_where_a_rule_counts_them():
    balance = in_a_row(4, rules=Rules(allowed_stations={"4": [4]}))
    assert [(b.number, b.side) for b in floor_plan(balance).bands] == [
        (1, "front"),
        (2, "front"),
        (3, "front"),
        (4, "bend"),
    ]
    assert "Position 4 from the entrance" in named(plot_line(balance), "Heading").text[-1]
    assert "Position" not in plot_line(in_a_row(4)).to_json()


def test_a_crossover_spans_both_legs_and_its_walk_goes_there_and_back():
    stations = [Station(["1", "2"], ["5", "6"]), Station(["3"]), Station(["4"])]
    balance = Balance(line([1] * 6, cycle_time=4), stations)
    band, walk = floor_plan(balance).bands[0], named(plot_line(balance), "Walk")
    assert band.box.left < FRONT_LEG < BACK_LEG < band.box.right

    def nearest(place):
        x, y = walk.x[place], walk.y[place]
        return min(band.front + band.back, key=lambda chip: abs(chip.box.x - x) + abs(chip.box.y - y)).step

    assert [nearest(place) for place in (0, 1, 3, 4)] == [2, 3, 4, 1]


def test_a_cell_shows_its_labels_shared_stations_and_spare_pieces():
    figure = plot_line(planned_cell())
    assert "<b>OP60</b> · 40 s each · 80%<br>Shared by 2 operators" in named(figure, "Heading").text
    assert sorted(named(figure, "Spare pieces").text) == ["<b>1 spare piece</b>"] * 2 + [
        "<b>2 spare pieces</b>"
    ]


def test_overloaded_and_empty_stations_and_moved_tasks_stand_out():
    balance = Balance(line([3, 3, 1], cycle_time=5), [Station(["1", "2"]), Station(), Station(["3"])])
    figure, bands = plot_line(balance, highlight=["2"]), sorted(floor_plan(balance).bands)
    assert list(named(figure, "Overloaded").y) == [bands[0].box.y]
    assert list(named(figure, "Empty").y) == [bands[1].box.y]
    assert [list(data) for data in named(figure, "Moved").customdata] == [["2", 1]]


LONG = pytest.mark.parametrize("cycle_time", [45, 10**5])


@LONG
def test_a_long_line_has_a_menu_that_reaches_every_step(cycle_time):
    balance = greedy(generate(400).replace(cycle_time=cycle_time))
    figure, reached = plot_line(balance), []
    for button in figure.layout.updatemenus[0].buttons:
        bottom, top = button.args[1]["yaxis.range"]
        shown = [trace for trace, on in zip(figure.data, button.args[0]["visible"], strict=True) if on]
        tasks = next(trace for trace in shown if trace.name == "Task")
        assert top < min(tasks.y) <= max(tasks.y) < bottom
        reached += [task for task, _ in tasks.customdata]
    assert sorted(reached) == sorted(balance.station_of)
    assert sum(len(trace.x) for trace in figure.data if trace.visible and trace.name == "Task") < 120


@LONG
def test_pages_hold_every_task_once_and_keep_to_their_height(cycle_time):
    balance = greedy(generate(400).replace(cycle_time=cycle_time))
    figures = plot_line_in_pages(balance, 1000)
    assert max(figure.layout.height for figure in figures) <= 1000
    drawn = [data[0] for figure in figures for data in named(figure, "Task").customdata]
    assert sorted(drawn) == sorted(balance.station_of)

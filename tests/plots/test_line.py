from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import pytest

from mmulb import Balance, Rules, Station, charts
from mmulb.generate import generate
from mmulb.model.balance import Launch
from mmulb.plots.floor import draw_floor
from mmulb.plots.floor_look import FloorLook
from mmulb.plots.floor_plan import BACK_LEG, FRONT_LEG, WIDTH, floor_plan
from mmulb.plots.style import palette
from mmulb.plots.svg import to_svg
from mmulb.saving.samples import load_sample
from tests.balances import greedy, planned_sewing_line
from tests.lines import line


def overlap(one, other):
    return (
        one.left < other.right
        and other.left < one.right
        and one.top < other.bottom
        and other.top < one.bottom
    )


def words(drawing):
    return [label.text for label in drawing.labels]


def tasks_in(drawing):
    return [task for rect in drawing.boxes for task in rect.tasks]


def along_the_conveyor(part):
    return (0, part.box.top) if part.box.left < WIDTH / 2 else (1, -part.box.top)


def in_a_row(count, **fields):
    return Balance(line([1] * count, cycle_time=1, **fields), [Station([k]) for k in range(1, count + 1)])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("layout", ["u", "straight"])
@pytest.mark.parametrize("sample", ["paper-example", "espresso-machine", "washing-machine"])
def test_the_conveyor_meets_steps_and_spare_pieces_in_order_and_nothing_overlaps(sample, layout, seed):
    balance = greedy(load_sample(sample).replace(layout=layout), seed)
    spare = tuple(range(1, len(balance.places)))
    bands, racks = floor_plan(FloorLook(replace(balance, launch=Launch((), spare))))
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
            assert band.heading.bottom <= chip.box.top < chip.box.bottom < band.box.bottom


@pytest.mark.parametrize(("count", "bend"), [(9, ["bend"]), (8, [])])
def test_a_line_without_crossovers_is_folded_in_the_middle(count, bend):
    bands = sorted(floor_plan(FloorLook(in_a_row(count))).bands)
    assert [band.side for band in bands] == ["front"] * 4 + bend + ["back"] * 4
    assert bands[0].box.top == bands[-1].box.top


def test_positions_stay_true_and_are_marked_where_a_rule_counts_them():
    balance = in_a_row(4, rules=Rules(allowed_stations={"4": [4]}))
    assert [(b.number, b.side) for b in floor_plan(FloorLook(balance)).bands] == [
        (1, "front"),
        (2, "front"),
        (3, "front"),
        (4, "bend"),
    ]
    assert "Position 4 from the entrance" in words(draw_floor(balance))
    assert "Position" not in to_svg(draw_floor(in_a_row(4)))


def test_a_crossover_spans_both_legs_and_its_walk_goes_there_and_back():
    stations = [Station(["1", "2"], ["5", "6"]), Station(["3"]), Station(["4"])]
    balance = Balance(line([1] * 6, cycle_time=4), stations)
    band = floor_plan(FloorLook(balance)).bands[0]
    assert band.box.left < FRONT_LEG < BACK_LEG < band.box.right

    def nearest(point):
        x, y = point
        return min(band.front + band.back, key=lambda chip: abs(chip.box.x - x) + abs(chip.box.y - y)).step

    walks = [path.points for path in draw_floor(balance).paths if path.dashed]
    assert [list(map(nearest, ends)) for ends in walks] == [[2, 3], [4, 1]]


def test_labels_shared_stations_people_and_spare_pieces_are_shown():
    shown = words(draw_floor(planned_sewing_line(), people={1: ["P1", "P4"]}))
    assert {"OP60", "40 s each · 80%", "Shared by 2 operators", "P1, P4"} <= set(shown)
    assert sorted(text for text in shown if "spare" in text) == ["1 spare piece"] * 2 + ["2 spare pieces"]


def test_overloaded_stations_and_moved_tasks_stand_out():
    balance = Balance(line([3, 3, 1], cycle_time=5), [Station(["1", "2"]), Station(["3"])])
    drawing, colours = draw_floor(balance, marked=["2"]), palette(False)
    assert [area.edge == colours.alert for area in drawing.areas] == [True, False]
    assert [rect.tasks for rect in drawing.boxes if rect.fill == colours.text] == [("2",), ()]
    assert {"⚠ Operator 1", "Moved"} <= set(words(drawing))


def test_a_users_text_stays_text():
    nasty = '<b>"x" & </svg>'
    made = line([1], cycle_time=1, time_unit="<s>")
    made = made.replace(tasks=[replace(made.tasks[0], id=nasty, name="<i>")])
    svg = ElementTree.fromstring(to_svg(draw_floor(Balance(made, [Station([nasty])], labels=[nasty]))))
    assert {part.tag.rpartition("}")[2] for part in svg.iter()}.isdisjoint({"b", "i", "s"})
    assert {nasty, f"<i> #{nasty}", "1 <s>"} <= set(svg.itertext())


def test_the_public_figure_gives_each_tasks_station():
    balance = greedy(load_sample("espresso-machine"))
    drawn = [data for trace in charts.line(balance).data if trace.name == "Task" for data in trace.customdata]
    assert dict(drawn) == balance.station_of


@pytest.mark.parametrize("cycle_time", [45, 10**5])
def test_pages_hold_every_task_once_and_keep_to_their_height(cycle_time):
    balance = greedy(generate(400).replace(cycle_time=cycle_time))
    pages = draw_floor(balance).pages(1000)
    assert max(page.height for page in pages) <= 1000
    assert sorted(task for page in pages for task in tasks_in(page)) == sorted(balance.station_of)

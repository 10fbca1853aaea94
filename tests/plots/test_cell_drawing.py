import math
from dataclasses import replace

import pytest

from mmulb import Balance, Station
from mmulb.model.balance import Launch
from mmulb.model.cell import Bench, Cell
from mmulb.plots.cell_plan import CellPlan
from mmulb.plots.floor import draw_floor
from tests.lines import line

BENCHES = [Bench([k], width, f"Lathe {k}") for k, width in enumerate([1, 2, 1, 1, 1.5, 1.5], 1)]
CELL = Cell(BENCHES, aisle=2, walk_per_metre=1)
TWO = [Station(["1"], ["6"]), Station(["2", "3", "4", "5"])]
THREE = [Station(["1", "2"]), Station(["3", "4"]), Station(["5", "6"])]


def on_benches(stations, cell=CELL, **fields):
    return Balance(line([5] * 6, cycle_time=40, time_unit="s", cell=cell, **fields), stations)


def benches_in(drawing):
    return [(rect.tasks, rect.box) for rect in drawing.boxes if rect.tasks]


def test_distances_in_the_picture_are_those_on_the_floor():
    plan, spots = CellPlan(CELL, "u"), CELL.spots("u")
    for one in range(6):
        assert plan.benches[one].height == pytest.approx(CELL.widths[one] * plan.scale)
        for other in range(6):
            drawn = math.dist(plan.stands[one], plan.stands[other])
            assert drawn == pytest.approx(math.dist(spots[one], spots[other]) * plan.scale)


def test_benches_stay_put_when_the_head_count_changes():
    assert benches_in(draw_floor(on_benches(TWO))) == benches_in(draw_floor(on_benches(THREE)))


def test_each_loop_has_its_metres_and_seconds_and_each_bench_its_name():
    shown = {label.text for label in draw_floor(on_benches(THREE)).labels}
    assert {"Walks 3 m, 3 s", "Walks 4 m, 4 s", *(bench.name for bench in BENCHES)} <= shown


def test_spare_pieces_stand_where_the_piece_leaves_its_bench():
    drawing = draw_floor(replace(on_benches(THREE), launch=Launch((), (0, 2))))
    [rack] = [rect.box for rect in drawing.boxes if "spare pieces" in "".join(rect.hint)]
    assert rack.y == pytest.approx(dict(benches_in(drawing))["4",].top, abs=1.01)


@pytest.mark.parametrize("layout", ["u", "straight"])
@pytest.mark.parametrize(
    "cell",
    [
        Cell([Bench([k]) for k in range(1, 7)]),
        Cell([Bench([k], 0) for k in range(1, 7)], aisle=0, walk_per_metre=1),
        CELL.replace(bend=0),
        CELL.replace(aisle=100, bend=50),
    ],
)
def test_odd_measures_still_give_a_picture_that_holds_every_bench(cell, layout):
    drawing = draw_floor(on_benches(THREE, cell, layout=layout), highlight=2)
    assert len(benches_in(drawing)) == 6
    assert all(0 < box.left < box.right < drawing.width < 1500 for _, box in benches_in(drawing))

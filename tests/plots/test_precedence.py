from itertools import combinations, pairwise

import pytest

from mmulb import evaluate
from mmulb.generate import generate
from mmulb.plots.precedence import draw_precedence, layered_graph
from mmulb.saving.samples import load_sample
from tests.lines import jackson, line


def crossings(graph):
    steps = [step for route in graph.routes.values() for step in pairwise(route)]
    return sum(
        a[0] == c[0] and (a[1] - c[1]) * (b[1] - d[1]) < 0 for (a, b), (c, d) in combinations(steps, 2)
    )


@pytest.mark.parametrize(
    "instance", [jackson(), load_sample("washing-machine"), generate(300), generate(50, order_strength=0)]
)
def test_arcs_run_rightwards_between_their_tasks_which_never_overlap(instance):
    graph = layered_graph(instance)
    assert set(graph.routes) == set(instance.arcs)
    for (before, after), route in graph.routes.items():
        assert (route[0], route[-1]) == (graph.places[before], graph.places[after])
        assert all(one[0] < other[0] for one, other in pairwise(route))
    for one, other in pairwise(sorted(graph.places.values())):
        assert one[0] < other[0] or other[1] - one[1] > 0.98


def test_graphs_that_need_no_crossing_get_none():
    shuffled_tree = line(
        [1] * 15,
        [
            (1, 11),
            (4, 11),
            (2, 12),
            (6, 12),
            (3, 9),
            (8, 9),
            (5, 10),
            (7, 10),
            (9, 14),
            (12, 14),
            (10, 13),
            (11, 13),
            (13, 15),
            (14, 15),
        ],
    )
    assert crossings(layered_graph(shuffled_tree)) == 0
    assert crossings(layered_graph(jackson())) == 0


def test_a_dense_graph_loses_only_the_arcs_that_others_imply():
    complete = line([1] * 20, list(combinations(range(1, 21), 2)))
    assert set(layered_graph(complete).routes) == {(str(k), str(k + 1)) for k in range(1, 20)}


def test_too_many_links_are_thinned_and_every_task_keeps_one():
    dense = line([1] * 200, [(a, b) for a in range(1, 101) for b in range(101, 201)])
    graph = layered_graph(dense)
    assert (len(graph.routes), graph.left_out) == (6000, 4000)
    assert {task for arc in graph.routes for task in arc} == set(dense.index)
    assert "4,000 more links" in draw_precedence(dense).labels[0].text


def test_tasks_share_a_colour_when_they_share_a_station():
    balance = evaluate(jackson(), [["1", "11"], ["4"], ["3", "10"], ["2", "7", "9"], ["5", "6", "8"]])
    drawing = draw_precedence(balance.instance, balance=balance)
    looks = {(rect.station, rect.fill) for rect in drawing.boxes}
    assert len(looks) == len({fill for _, fill in looks}) == 5
    who = [label.text[3:] for label in drawing.labels if label.text.startswith("Op ")]
    assert who == [balance.names[balance.station_of[task] - 1] for task in balance.instance.order]


def test_one_models_graph_shows_its_times_and_fades_what_it_skips():
    drawing = draw_precedence(line([(4, 0), (5, 7)], [(1, 2)], demands=(1, 1)), model="B")
    assert [label.text for label in drawing.labels[1:]] == ["1", "0", "2", "7"]
    assert drawing.boxes[0].fill != drawing.boxes[1].fill


def test_every_task_of_a_long_graph_is_inside_the_picture():
    drawing = draw_precedence(generate(500))
    assert len(drawing.boxes) == 500
    for box in (rect.box for rect in drawing.boxes):
        assert 0 < box.left < box.right < drawing.width
        assert drawing.top < box.top < box.bottom < drawing.bottom

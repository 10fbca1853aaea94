from itertools import combinations, pairwise

import pytest

from mmulb import evaluate
from mmulb.generate import generate
from mmulb.plots import plot_precedence
from mmulb.plots.precedence import layered_graph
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
    assert "4,000 more links" in plot_precedence(dense).layout.annotations[0].text


def test_tasks_share_a_colour_when_they_share_a_station():
    balance = evaluate(jackson(), [["1", "11"], ["4"], ["3", "10"], ["2", "7", "9"], ["5", "6", "8"]])
    tasks = plot_precedence(balance.instance, balance=balance).data[-1]
    stations = [balance.station_of[task] for task in balance.instance.order]
    assert len(set(zip(stations, tasks.marker.color, strict=True))) == len(set(tasks.marker.color)) == 5
    assert [text.rpartition("Op ")[2] for text in tasks.text] == [balance.names[k - 1] for k in stations]


def test_one_models_graph_shows_its_times_and_fades_what_it_skips():
    tasks = plot_precedence(line([(4, 0), (5, 7)], [(1, 2)], demands=(1, 1)), model="B").data[-1]
    assert list(tasks.text) == ["<b>1</b><br>0", "<b>2</b><br>7"]
    assert tasks.marker.color[0] != tasks.marker.color[1]


def test_a_long_graph_opens_with_tasks_at_the_top_and_no_view_cuts_one_off():
    instance = generate(500)
    layout, places = plot_precedence(instance).layout, layered_graph(instance).places.values()

    def rows_between(left, right):
        return [row for column, row in places if left < column < right]

    assert min(rows_between(*layout.xaxis.range)) - layout.yaxis.range[1] < 3
    for button in layout.updatemenus[0].buttons:
        bottom, top = button.args[0]["yaxis.range"]
        assert all(top < row < bottom for row in rows_between(*button.args[0]["xaxis.range"]))

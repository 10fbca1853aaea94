import networkx as nx
import pytest

from mmulb import InputError
from mmulb.generate import generate


@pytest.mark.parametrize("tasks", [1, 2, 7, 60, 200])
@pytest.mark.parametrize("strength", [0, 0.05, 0.3, 0.6, 0.95, 1])
def test_the_order_strength_is_met_to_the_nearest_pair_without_implied_arcs(tasks, strength):
    graph = nx.DiGraph(generate(tasks, order_strength=strength, seed=tasks).arcs)
    ordered = sum(len(nx.descendants(graph, task)) for task in graph)
    assert abs(ordered - strength * tasks * (tasks - 1) / 2) <= 0.5
    assert set(nx.transitive_reduction(graph).edges) == set(graph.edges)


def test_the_seed_decides_the_line():
    assert generate(30, models=3, seed=5) == generate(30, models=3, seed=5)
    assert generate(30, models=3, seed=5).tasks != generate(30, models=3, seed=6).tasks


def test_every_task_takes_time_and_fits_at_the_largest_size():
    line = generate(2000, models=2)
    assert (len(line.tasks), len(line.models)) == (2000, 2)
    assert 0 < min(line.mean_times.values()) <= max(line.mean_times.values()) <= line.cycle_time


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tasks": 0}, "number of tasks"),
        ({"tasks": 2001}, "from 1 to 2,000"),
        ({"tasks": 5, "models": 1.5}, "number of models"),
        ({"tasks": 5, "order_strength": 1.2}, "order strength"),
        ({"tasks": 5, "order_strength": float("nan")}, "order strength"),
        ({"tasks": 5, "seed": "x"}, "seed"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        generate(**options)

import pytest

from mmulb import InputError, solve
from mmulb.evolution.settings import Settings, paper_generations
from tests.lines import jackson


@pytest.mark.parametrize(
    ("sizes", "generations", "rate", "share", "searches"),
    [
        ((1, 19, 40), 100, 0.1, 0.8, ("ip", "pi", "ip")),
        ((41, 61, 85), 150, 0.2, 0.6, ("pi", "3-opt", "ip")),
        ((86, 111, 2000), 300, 0.2, 0.6, ("ip", "pi", "pi")),
    ],
)
def test_defaults_are_tables_6_and_7(sizes, generations, rate, share, searches):
    for tasks in sizes:
        memetic, hybrid = Settings.for_line("mnsga2", tasks), Settings.for_line("coin-ma", tasks)
        assert paper_generations(tasks) == generations
        assert (hybrid.population, hybrid.crossover_probability, hybrid.mutation_probability) == (
            100,
            0.7,
            0.1,
        )
        assert (hybrid.learning_rate, hybrid.coin_share) == (rate, share)
        assert (memetic.initial_search, memetic.mutation_search, hybrid.mutation_search) == searches


@pytest.mark.parametrize(
    ("algorithm", "settings", "message"),
    [
        ("coin", {"population": 1}, "population is 1, but must be a whole number from 2 to 1,000"),
        ("coin", {"population": 10.5}, "population is 10.5, but must be a whole number"),
        ("coin", {"learning_rate": float("nan")}, "learning_rate is nan, but must be a number from 0 to 1"),
        ("nsga2", {"mutation_probability": "0.1"}, "mutation_probability is '0.1', but must be a number"),
        ("nsga2", {"crossover_probability": True}, "crossover_probability is True"),
        ("cnsga2", {"coin_share": 60}, "coin_share is 60, but must be a number from 0 to 1"),
        ("mnsga2", {"initial_search": "4-opt"}, "must be one of pi, ip, 2-opt, 3-opt, none"),
        (
            "coin",
            {"neighbours": 3},
            "coin has no setting 'neighbours'. Its settings are population, learning",
        ),
        ("coin", {"generations": 3}, "iterations sets the generations"),
        ("coin", ["population"], "must map names to values"),
    ],
)
def test_invalid_settings_are_named(algorithm, settings, message):
    with pytest.raises(InputError, match=message):
        solve(jackson(), algorithm=algorithm, settings=settings)


def test_every_fault_is_reported_at_once():
    with pytest.raises(InputError) as caught:
        Settings.for_line("coin", 11, {"population": 0, "learning_rate": -1})
    assert len(caught.value.problems) == 2

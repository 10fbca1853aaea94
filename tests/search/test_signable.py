"""Every algorithm returns balances that a planner would sign. The lines in cases/ are made up."""

from pathlib import Path

import pytest

from mmulb import ALGORITHMS, InputError, Rules, Station, evaluate, generate, read, solve

CASES = Path(__file__).parent / "cases"


def solved(case, algorithm, **options):
    return solve(read(CASES / f"{case}.json"), algorithm=algorithm, iterations=5, **options)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_nobody_crosses_for_nothing(algorithm):
    assert {b.crossovers for b in solved("needless-crossover", algorithm).balances} == {()}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_nobody_walks_to_pad_a_load(algorithm):
    best = solved("walk-for-smoothness", algorithm).recommended
    assert (sorted(best.loads), best.crossovers) == ([6, 10], ())


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_related_tasks_stand_together(algorithm):
    assert solved("interleaved", algorithm).recommended.stations == (Station(("a1", "a2", "b1", "b2")),)


@pytest.mark.parametrize("algorithm", ["beam", "nsga2"])
def test_a_padded_start_does_not_come_back(algorithm):
    padded = evaluate(read(CASES / "walk-for-smoothness.json"), [Station(("a",), ("b",)), Station(("c",))])
    assert padded.loads == (10, 10)
    assert sorted(solved("walk-for-smoothness", algorithm, initial=padded).recommended.loads) == [6, 10]


@pytest.mark.parametrize("algorithm", ["beam", "nsga2"])
def test_the_search_itself_scores_no_needless_walk(algorithm):
    """Tidying afterwards may only improve on the points that the search reported."""
    line = generate(40, models=2, seed=4).replace(rules=Rules(crossover_time=4))
    result = solve(line, algorithm=algorithm, iterations=60 if algorithm == "beam" else 5)
    for stations, groups, smoothness in result.history[-1].points:
        assert any(b.groups <= groups and b.smoothness <= smoothness + 1e-9 for b in result.fronts[stations])


def test_a_walk_that_dwarfs_the_work_is_refused():
    with pytest.raises(InputError, match="crossover time"):
        read(CASES / "huge-crossover.json")


def test_a_proven_cycle_time_is_not_rounded_above_its_bound():
    result = solved("third-bound", "beam", stations=2)
    assert (result.cycle_time_bound, result.cycle_time_proven) == (1 / 3, True)

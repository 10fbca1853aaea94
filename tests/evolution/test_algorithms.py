"""The five algorithms, through `solve`."""

import json
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from mmulb import InfeasibleError, InputError, Rules, evaluate, solve
from mmulb.evolution import algorithms, decoder, matrix, operators
from mmulb.evolution.evolution import Evolution
from mmulb.evolution.ranking import pareto_ranks
from mmulb.evolution.settings import FIELDS, LOCAL_SEARCHES, PAPER_ALGORITHMS, Settings, fields_of
from mmulb.generate import generate
from mmulb.runtime.compiled import COMPILING
from mmulb.runtime.run import Run
from tests.lines import jackson, line

every_algorithm = pytest.mark.parametrize("algorithm", PAPER_ALGORITHMS)
MIXED = generate(30, models=3, order_strength=0.4, seed=1)
SMALL = {"population": 10}


def points(result):
    return [balance.point for balance in result.balances]


def fingerprints():
    """What each algorithm makes of a line with rules. It also runs in a process without Numba."""
    instance = MIXED.replace(rules=Rules(apart=[["1", "2"]], peak_limit=1.1, crossover_time=2))
    results = [solve(instance, algorithm=name, iterations=5, settings=SMALL) for name in PAPER_ALGORITHMS]
    return [repr(([b.stations for b in r.balances], [p.points for p in r.history])) for r in results]


@pytest.fixture
def clock(monkeypatch):
    """A run's clock gains a millisecond whenever it is read."""
    ticks = iter(range(10**9))
    monkeypatch.setattr(Run, "seconds", property(lambda run: next(ticks) / 1000))


@every_algorithm
def test_finds_the_exact_front_of_the_papers_example(algorithm):
    result = solve(jackson(), algorithm=algorithm)
    front = [(round(b.smoothness, 4), round(b.relatedness, 4)) for b in result.fronts[5]]
    assert front == [(1.0954, 4.1667), (0.8944, 4.375)]
    assert (result.history[-1].iteration, result.history[-1].fraction) == (100, 1)
    assert not result.front_proven


@every_algorithm
@pytest.mark.parametrize("layout", ["u", "straight"])
def test_improves_and_reports_what_it_returns(algorithm, layout):
    seen = []
    result = solve(MIXED.replace(layout=layout), algorithm=algorithm, iterations=30, on_progress=seen.append)
    assert [progress.iteration for progress in result.history] == list(range(1, 31))
    assert list(seen[-1].points) == points(result) != list(seen[0].points)
    assert all(balance.feasible for balance in result.balances)


@pytest.mark.parametrize(
    ("algorithm", "populations"),
    [("coin", 10), ("nsga2", 1 + 10), ("mnsga2", 3 + 30), ("cnsga2", 8 + 2), ("coin-ma", 8 + 2 * 3)],
)
def test_evaluates_as_often_as_its_steps_say(algorithm, populations):
    result = solve(MIXED, algorithm=algorithm, iterations=10, settings={"population": 7})
    assert result.evaluations == 7 * populations


@every_algorithm
@pytest.mark.parametrize(
    ("instance", "stations"),
    [
        (line([3], [], 3), 1),
        (line([0, 0, 0], [(1, 2)], 1), 1),
        (line([2, 2, 2], [(1, 2), (2, 3)], 2), 3),
        (line([1, 2], [], 1e30, rules=Rules(peak_limit=1e30)), 1),
    ],
)
def test_odd_lines(algorithm, instance, stations):
    assert solve(instance, algorithm=algorithm, iterations=5, settings=SMALL).fewest_stations == stations


@every_algorithm
def test_every_setting_has_an_effect(algorithm):
    def course(**changes):
        settings = {"population": 20} | ({"coin_share": 0.3} if "coin_share" in fields_of(algorithm) else {})
        result = solve(MIXED, algorithm=algorithm, iterations=20, settings=settings | changes)
        return [progress.points for progress in result.history]

    usual = course()
    for name in fields_of(algorithm):
        other = "2-opt" if FIELDS[name].choices else 5 if FIELDS[name].whole else 1
        assert course(**{name: other}) != usual, name


def test_a_seed_gives_the_same_result_without_numba():
    script = (
        "import json, sys; sys.modules['numba'] = None\n"
        "from mmulb.runtime import compiled; assert compiled.numba is None\n"
        "from tests.evolution.test_algorithms import fingerprints; print(json.dumps(fingerprints()))"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=Path(__file__).parents[2])
    assert json.loads(printed) == fingerprints()


def test_seeds_differ_and_units_do_not_matter():
    def stations(instance, seed):
        result = solve(instance, algorithm="coin-ma", iterations=5, seed=seed, settings=SMALL)
        return [balance.stations for balance in result.balances]

    times = [7, 3, 9, 4, 4, 8, 1, 6, 2, 5, 7, 3]
    whole, hundredths = line(times, [(1, 2)], 17), line([t / 100 for t in times], [(1, 2)], 0.17)
    assert stations(whole, 1) == stations(hundredths, 1) != stations(whole, 2)


@every_algorithm
def test_stop_before_the_start_still_gives_a_balance(algorithm):
    stop = threading.Event()
    stop.set()
    result = solve(MIXED, algorithm=algorithm, stop=stop)
    assert result.evaluations == 1
    assert list(result.history[-1].points) == points(result)


@every_algorithm
def test_stop_keeps_what_was_found(algorithm):
    stop = threading.Event()
    stopped = solve(
        MIXED, algorithm=algorithm, stop=stop, on_progress=lambda p: p.iteration == 3 and stop.set()
    )
    assert tuple(points(stopped)) == solve(MIXED, algorithm=algorithm).history[2].points


@every_algorithm
def test_a_time_limit_alone_is_used_in_full(algorithm, clock):
    result = solve(MIXED, algorithm=algorithm, time_limit=2, settings=SMALL)
    assert result.history[-1].iteration > 100
    assert 2 <= result.seconds < 2.02


def test_a_hybrid_splits_the_time_by_coins_share(clock):
    result = solve(MIXED, algorithm="cnsga2", time_limit=1, settings=SMALL | {"coin_share": 0.3})
    assert max(p.seconds for p in result.history if p.matrix is not None) == pytest.approx(0.3, abs=0.02)


def test_a_long_runs_log_is_thinned():
    history = solve(jackson(), algorithm="coin", iterations=1500, settings={"population": 2}).history
    with_matrix = [progress.iteration for progress in history if progress.matrix is not None]
    assert with_matrix == [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 1500]
    assert len(history) < 400


@pytest.mark.parametrize(("tasks", "copies"), [(301, 1), (1001, 0)])
def test_large_matrices_are_rarely_copied(tasks, copies):
    result = solve(line([1] * tasks, [], 100), algorithm="coin", iterations=3, settings={"population": 2})
    assert sum(progress.matrix is not None for progress in result.history) == copies


@every_algorithm
def test_initial_balances_are_never_lost_and_broken_ones_are_ignored(algorithm):
    good = solve(MIXED, algorithm="mnsga2").recommended
    broken = evaluate(MIXED, [MIXED.order])
    result = solve(MIXED, algorithm=algorithm, iterations=1, initial=[broken, *[good] * 12], settings=SMALL)
    assert good.point in points(result)


def test_an_initial_balance_joins_the_first_population_only():
    good = solve(MIXED, algorithm="mnsga2").recommended
    evolution = Evolution(Run(instance=MIXED, initial=[good]), Settings.for_line("nsga2", 30, SMALL))
    first, second = (evolution.evaluate(evolution.random_orders()) for _ in range(2))
    assert (first.size, first.groups[0], pareto_ranks(first)[0]) == (10, good.groups, 0)
    assert evolution.restore(first.orders).tolist() == first.orders.tolist()
    assert not np.array_equal(second.station_of[0], first.station_of[0])


def test_coin_hands_over_its_elite_in_a_full_population():
    evolution = Evolution(Run(instance=MIXED, iterations=20), Settings.for_line("coin", 30))
    population = algorithms.coin(evolution)
    best = {(b.point.stations, b.groups) for b in evolution.finish().balances}
    assert population.size == 100
    assert best <= set(zip(population.stations.tolist(), population.groups.tolist(), strict=True))


def test_seeking_only_stations_ends_at_the_bound():
    result = solve(jackson(), algorithm="nsga2", stations_only=True)
    assert result.stations_proven
    assert result.evaluations <= 100


@pytest.mark.parametrize(
    ("rules", "name"),
    [(Rules(together=[["2", "3"]]), "together"), (Rules(allowed_stations={"1": [1]}), "allowed stations")],
)
def test_rules_that_cannot_be_honoured_are_named(rules, name):
    with pytest.raises(InputError, match=f"cannot honour the rule '{name}'"):
        solve(jackson(rules=rules), algorithm="coin")


def test_a_task_over_the_peak_limit_is_named():
    instance = line([(2, 2), (1, 13)], [], 10, (1, 1), rules=Rules(peak_limit=1.2))
    with pytest.raises(InfeasibleError, match=r"Task 2 .*13.*12"):
        solve(instance, algorithm="coin")


@pytest.mark.skipif(not COMPILING, reason="nothing is compiled")
def test_nothing_is_compiled_once_the_clock_runs():
    """An array of another type or memory order would make Numba compile a second version."""
    instance = MIXED.replace(rules=Rules(apart=[["1", "2"]], peak_limit=1.1))
    start = solve(instance, algorithm="coin", iterations=2).balances
    for search in LOCAL_SEARCHES:
        settings = {"population": 9, "initial_search": search, "mutation_search": search}
        solve(instance, algorithm="mnsga2", iterations=2, initial=start, settings=settings)
    kernels = (decoder._decode_all, matrix._sample_all, operators._restore_all)
    assert [len(kernel.signatures) for kernel in kernels] == [1, 1, 1]

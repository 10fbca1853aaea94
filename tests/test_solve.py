"""The entry point, with the default algorithm."""

import json
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from mmulb import InfeasibleError, InputError, Rules, Task, evaluate, solve
from mmulb.generate import generate
from tests.lines import jackson, line

MEDIUM = generate(40, models=2, seed=3)


def stations_of(result):
    return [[[list(s.front), list(s.back)] for s in balance.stations] for balance in result.balances]


def test_the_papers_example_has_the_exact_front():
    result = solve(jackson())
    assert [(round(b.smoothness, 4), round(b.relatedness, 4)) for b in result.fronts[5]] == [
        (1.0954, 4.1667),
        (0.8944, 4.375),
    ]
    assert (list(result.fronts), result.stations_proven, result.front_proven) == ([5, 6, 7], True, True)


def test_the_u_saves_a_station():
    counts = [solve(jackson(7, layout=layout), stations_only=True) for layout in ("u", "straight")]
    assert [(result.fewest_stations, result.lower_bound) for result in counts] == [(7, 7), (8, 8)]


def test_a_task_that_is_too_long_is_named_with_a_cycle_time_that_works():
    instance = line([(1, 1), (10, 0)], cycle_time=3, demands=(1, 2))
    with pytest.raises(InfeasibleError, match=r"Task 2 takes .* shortest cycle time that works is 3\.34"):
        solve(instance)
    assert solve(instance.replace(cycle_time=3.34)).fewest_stations == 2


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"algorithm": "magic"}, "no algorithm 'magic'"),
        ({"time_limit": 0}, "time limit is 0"),
        ({"iterations": 2.5}, "iterations is 2.5"),
        ({"seed": -1}, "seed is -1"),
        ({"stations": 0}, "stations is 0"),
        ({"stations": 5, "algorithm": "coin"}, "Only beam"),
        ({"initial": [[1, 2]]}, "takes balances"),
        ({"settings": {"population": 3}}, "only the setting 'without'"),
    ],
)
def test_a_bad_option_is_named(options, words):
    with pytest.raises(InputError, match=words):
        solve(jackson(), **options)


def test_a_line_needs_a_cycle_time_or_a_head_count():
    with pytest.raises(InputError, match="no cycle time"):
        solve(jackson(None))
    result = solve(jackson(None), stations=4)
    assert (result.instance.cycle_time, result.cycle_time_proven, list(result.fronts)) == (12, True, [4])


def test_stop_keeps_what_there_is_and_claims_no_more():
    stop, seen = threading.Event(), []

    def watch(progress):
        seen.append(progress)
        stop.set()

    result = solve(generate(150, seed=2), time_limit=600, stop=stop, on_progress=watch)
    assert result.recommended.feasible
    assert not result.front_proven
    assert seen[0].points
    assert result.history == tuple(seen)


def test_an_error_while_watching_ends_the_search():
    def fail(progress):
        if progress.evaluations:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(generate(150, seed=2), time_limit=600, on_progress=fail)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("mmulb-search")]


def test_an_initial_balance_is_never_lost_and_a_broken_one_is_ignored():
    good = solve(MEDIUM, iterations=150).recommended
    overloaded = evaluate(MEDIUM, [MEDIUM.order])
    front = solve(MEDIUM, iterations=1, seed=9, initial=[overloaded, good]).fronts[len(good.stations)]
    assert any(b.groups <= good.groups and b.smoothness <= good.smoothness for b in front)


def test_a_work_budget_repeats_with_any_number_of_threads():
    first, again, other = (
        solve(MEDIUM, iterations=60, seed=s, threads=t) for s, t in [(1, 1), (1, 4), (2, 1)]
    )
    assert stations_of(first) == stations_of(again) != stations_of(other)


@pytest.mark.parametrize("factor", [60, 0.01, 1 / 60])
def test_the_unit_does_not_matter(factor):
    whole = line([t % 17 + 1 for t in range(0, 210, 7)], [(a, a + 3) for a in range(1, 28)], 41)
    tasks = [Task(t.id, {"A": t.times["A"] * factor}, t.predecessors) for t in whole.tasks]
    scaled = whole.replace(tasks=tasks, cycle_time=41 * factor)
    assert stations_of(solve(scaled, iterations=30)) == stations_of(solve(whole, iterations=30))


def test_times_with_endless_digits_are_still_solved_and_proven():
    result = solve(line([(2**0.5 * t, 3**0.5 / t) for t in range(1, 9)], [(1, 2)], 9.87, (2**0.3, 1)))
    assert (result.stations_proven, result.front_proven) == (True, True)


def fingerprints():
    rules = Rules(together=[[3, 4]], apart=[[5, 6]], peak_limit=1.6, crossover_time=1)
    lines = [MEDIUM, MEDIUM.replace(layout="straight"), jackson(13, rules=rules), jackson()]
    results = [solve(instance, iterations=8) for instance in lines]
    results.append(solve(jackson(), stations=3, iterations=4))
    return [[stations_of(result), result.lower_bound, result.evaluations] for result in results]


def test_the_result_is_the_same_without_numba():
    script = (
        "import json, sys; sys.modules['numba'] = None\n"
        "from tests.test_solve import fingerprints; print(json.dumps(fingerprints()))"
    )
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", script]
    assert json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[1])) == fingerprints()


def test_kernels_compile_where_no_folder_can_hold_their_cache(tmp_path):
    (blocked := tmp_path / "a file").touch()
    script = (
        "import tempfile; tempfile.tempdir = __import__('sys').argv[1]\n"
        "import numpy as np; from mmulb.search.relaxation import stronger_weighings\n"
        "print(list(stronger_weighings(np.array([4, 4, 4]), 7))[-1].best.stations)"
    )
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(blocked)}
    command = [sys.executable, "-c", script, str(blocked)]
    assert subprocess.check_output(command, cwd=Path(__file__).parents[1], env=environment).strip() == b"3"

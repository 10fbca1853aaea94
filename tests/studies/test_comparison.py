import multiprocessing
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import pandas as pd
import pytest

from mmulb import ALGORITHMS, InfeasibleError, InputError, Rules, solve
from mmulb.generate import generate
from mmulb.studies import trials
from mmulb.studies.comparison import MEASURES, compare
from tests.lines import jackson

LINE = generate(25, models=2, seed=3)
PLAN = {"algorithms": ["nsga2", "coin"], "seeds": [4, 2], "iterations": 4}


def quality(comparison):
    return comparison.to_frame().drop(columns="cpu_seconds")


class Cluster(Executor):
    """It does its first job, loses the second, never starts the third, and then refuses more."""

    def __init__(self):
        self.futures = []

    def submit(self, function, *arguments):
        if len(self.futures) == 3:
            raise RuntimeError("the queue is closed")
        future = Future()
        if not self.futures:
            future.set_result(function(*arguments))
        elif len(self.futures) == 1:
            future.set_exception(OSError("the worker died"))
        self.futures.append(future)
        return future


def test_holds_each_runs_result_in_the_order_asked():
    comparison = compare(LINE, **PLAN, settings={"coin": {"population": 6}})
    frame = comparison.to_frame()
    assert frame[["algorithm", "seed", "evaluations"]].to_numpy().tolist() == [
        ["nsga2", 4, 500], ["nsga2", 2, 500], ["coin", 4, 24], ["coin", 2, 24],
    ]  # fmt: skip
    assert (
        comparison.results[1].balances
        == solve(LINE, algorithm="nsga2", seed=2, iterations=4, extra_stations=0).balances
    )
    points = comparison.points()
    assert len(points) == sum(len(result.balances) for result in comparison.results)
    assert set(points[points.best].groups) == {point.groups for point in comparison.reference}


def test_the_summary_has_the_mean_and_deviation_over_seeds():
    comparison = compare(LINE, **PLAN)
    first, second = comparison.to_frame().hypervolume[:2]
    mean, deviation = (first + second) / 2, abs(first - second) / 2**0.5
    row = comparison.summary().iloc[0]
    assert (row.algorithm, row.runs) == ("nsga2", 2)
    assert (row.hypervolume, row.hypervolume_sd) == pytest.approx((mean, deviation))
    assert comparison.table().Hypervolume[0] == f"{mean:.3f} ± {deviation:.3f}"


def test_all_algorithms_with_one_seed_give_no_nan():
    comparison = compare(jackson(), iterations=3)
    summary = comparison.summary()
    assert summary.algorithm.tolist() == list(ALGORITHMS)
    assert not summary.isna().any(axis=None)
    assert list(comparison.table())[2:] == [measure.title for measure in MEASURES.values()]


def test_any_executor_gives_the_same_figures():
    expected = quality(compare(LINE, **PLAN))
    processes = ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn"))
    for executor in (ThreadPoolExecutor(2), processes):
        with executor:
            pd.testing.assert_frame_equal(quality(compare(LINE, **PLAN, executor=executor)), expected)


def test_cpu_time_counts_the_threads_of_a_run_and_no_others(monkeypatch):
    clocks = threading.local()
    monkeypatch.setattr(trials.time, "thread_time", lambda: getattr(clocks, "seconds", 100))

    def work(meter, seconds):
        meter.is_set()
        clocks.seconds = 100 + seconds
        meter.is_set()

    ours, theirs = trials.MeteredStop(None), trials.MeteredStop(None)
    for meter, seconds in ((ours, 1), (theirs, 2), (ours, 4)):
        with ThreadPoolExecutor(1) as thread:
            thread.submit(work, meter, seconds).result()
    clocks.seconds = 108
    assert ours.cpu_seconds() == 1 + 4 + 8


def test_a_crash_in_one_run_keeps_the_others(monkeypatch):
    def fragile(instance, **options):
        return 1 / 0 if options["seed"] == 2 else solve(instance, **options)

    monkeypatch.setattr(trials, "solve", fragile)
    comparison = compare(LINE, **PLAN)
    assert comparison.to_frame().seed.tolist() == [4, 4]
    assert [trial.error for trial in comparison.failures] == ["ZeroDivisionError: division by zero"] * 2


def test_when_every_run_is_refused_the_tables_are_empty():
    comparison = compare(jackson(rules=Rules(together=[["2", "3"]])), ["coin"])
    assert "'together'" in comparison.failures[0].error
    tables = (comparison.to_frame(), comparison.summary(), comparison.table(), comparison.points())
    assert all(table.empty for table in tables)
    assert comparison.reference == ()


def test_an_executors_faults_are_kept_and_stop_cancels_the_rest():
    cluster, stop = Cluster(), threading.Event()
    comparison = compare(
        LINE, **PLAN, executor=cluster, stop=stop, on_progress=lambda p: len(p.finished) == 3 and stop.set()
    )
    errors = [trial.error for trial in comparison.trials]
    assert errors == ["", "OSError: the worker died", "RuntimeError: the queue is closed"]
    assert cluster.futures[2].cancelled()


def test_progress_rises_to_one():
    seen = []
    compare(LINE, **PLAN, on_progress=seen.append)
    fractions = [progress.fraction for progress in seen]
    assert fractions == sorted(fractions)
    assert (fractions[0], fractions[-1], len(seen[-1].finished), seen[-1].total) == (1 / 16, 1, 4, 4)


def test_stop_ends_the_current_run_and_starts_no_other():
    stop = threading.Event()
    comparison = compare(LINE, ["coin", "nsga2"], stop=stop, on_progress=lambda progress: stop.set())
    assert [(result.algorithm, result.evaluations) for result in comparison.results] == [("coin", 100)]


def test_stop_reaches_a_run_on_a_thread(monkeypatch):
    stop = threading.Event()

    def stopped_at_once(instance, **options):
        return solve(instance, **options | {"on_progress": lambda progress: stop.set()})

    monkeypatch.setattr(trials, "solve", stopped_at_once)
    with ThreadPoolExecutor(1) as executor:
        comparison = compare(LINE, ["coin"], seeds=range(5), executor=executor, stop=stop)
    assert [result.evaluations for result in comparison.results] == [100]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithms": ["coin", "tabu"]}, "no algorithm 'tabu'"),
        ({"algorithms": []}, "at least one algorithm"),
        ({"seeds": []}, "one seed"),
        ({"seeds": 5}, r"range\(5\)"),
        ({"seeds": [-1]}, "seed is -1"),
        ({"seeds": [None]}, "list of whole numbers"),
        ({"time_limit": 0}, "time limit"),
        ({"settings": {"population": 10}}, "no algorithm 'population'"),
        ({"settings": {"coin": {"population": 0}}}, "population is 0"),
    ],
)
def test_a_bad_plan_is_refused_before_any_run(options, message):
    with pytest.raises(InputError, match=message):
        compare(LINE, **options)


def test_an_impossible_line_is_refused_once():
    with pytest.raises(InfeasibleError):
        compare(jackson(6))

"""The tactics for the fewest stations, on lines too large for brute force."""

import random
from pathlib import Path

import numpy as np
import pytest

from benchmarks.tight_lines import tight_balance
from mmulb import generate, read, solve
from mmulb.runtime.run import Run
from mmulb.search.driver import Search
from mmulb.search.findings import Findings
from mmulb.search.kernels.packed_line import stations_of
from mmulb.search.tactics.fewest import FewestStations
from mmulb.search.tactics.refill import Refill
from mmulb.search.translation import from_balance, to_balance
from tests.lines import line

LAYOUTS = ["u", "straight"]


def alike_tasks(seed, layout):
    """Few links and few different times, so that many tasks could take each other's place."""
    dice = random.Random(seed)
    arcs = [(a, b) for b in range(1, 11) for a in range(1, b) if dice.random() < 0.1 + seed % 3 / 8]
    return line(
        [dice.choice([2, 3, 3, 4, 5, 7]) for _ in range(10)], arcs, dice.randint(7, 10), layout=layout
    )


def fewest_by_sets(instance):
    """For each set of assigned tasks, the least (stations, load of the last)."""
    layer = {frozenset(): (1, 0)}
    after = {task: {b for a, b in instance.arcs if a == task} for task in instance.order}
    for _ in instance.tasks:
        grown = {}
        for done, (stations, load) in layer.items():
            for task in set(instance.order) - done:
                on_back = instance.layout == "u" and after[task] <= done
                if on_back or done.issuperset(instance.task(task).predecessors):
                    time = instance.mean_times[task]
                    cost = (stations, load + time) if load + time <= instance.cycle else (stations + 1, time)
                    grown[done | {task}] = min(cost, grown.get(done | {task}, cost))
        layer = grown
    return min(layer.values())[0]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_passing_over_beaten_loads_loses_no_line(layout):
    for seed in range(40):
        search = Search(Run(instance=alike_tasks(seed, layout)))
        fewest, packed = fewest_by_sets(search.run.instance), search.findings.line
        assert len(search.findings.priorities.dominance.items)
        for direction in search.fewest.directions:
            proof = FewestStations(Findings(packed, 1, fewest))
            proof.exhaustive.tries[fewest] = {direction: 2}
            proof.exhaustive.attempt(search.dispatcher.free_worker(packed))
            assert proof.findings.archive.fewest == fewest


@pytest.mark.parametrize("layout", LAYOUTS)
def test_refilled_stretches_save_stations_and_keep_precedence(layout):
    dice, graph = random.Random(1), generate(150, order_strength=0.2)
    search = Search(
        Run(instance=line([dice.randint(25, 75) for _ in range(150)], numbered(graph), 100, layout=layout))
    )
    worker, pairs = search.dispatcher.free_worker(search.findings.line), search.fewest.pairs
    search.fewest.build_greedily(worker)
    greedy = search.findings.archive.fewest
    for _ in range(30):
        pairs.attempt(worker)
        assert pairs.best is None or to_balance(search.run.instance, pairs.best).feasible
    assert search.findings.archive.fewest < greedy


def numbered(instance):
    return [(int(before), int(after)) for before, after in instance.arcs]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_refilling_brings_overloaded_stations_under_the_cycle_time(layout):
    loose = generate(60, seed=2).replace(layout=layout)
    rough = solve(loose, iterations=1, stations_only=True).balances[0]
    tight = loose.replace(cycle_time=round(max(rough.loads) - 0.1, 1))
    search = Search(Run(instance=tight))
    findings = Findings(search.findings.line, 1, len(rough.stations))
    refill, worker = Refill(findings, from_balance(rough)), search.dispatcher.free_worker(findings.line)
    assert np.bincount(stations_of(refill.balance), findings.line.time).max() > findings.line.limits.capacity
    for _ in range(30):
        refill.attempt(worker)
    assert to_balance(tight, findings.archive.front(findings.archive.fewest)[0].balance).feasible


def test_a_line_with_tight_rules_gets_a_balance():
    instance = read(Path(__file__).parent / "cases" / "notfound-150.json")
    assert solve(instance, iterations=1_000, stations_only=True).fewest_stations == 30


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_line_with_machines_drawn_from_a_balance_gets_its_head_count(layout):
    known = tight_balance(50, 1, layout=layout, machines=True)
    assert known.feasible
    assert solve(known.instance, iterations=300, stations_only=True).fewest_operators <= known.head_count

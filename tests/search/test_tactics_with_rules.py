"""The fast tactics keep every rule, and what the rules let a search skip loses no line."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from benchmarks.drawn_rules import RULES
from mmulb import InputError, Rules, generate, solve
from mmulb.runtime.run import Run
from mmulb.search.driver import Search
from mmulb.search.findings import Findings
from mmulb.search.kernels.packed_line import UNLIMITED
from mmulb.search.peaks import highest_peak
from mmulb.search.tactics.exact_front import ExactFront
from mmulb.search.tactics.fewest import FewestStations
from mmulb.search.tactics.names import FOR_STATIONS, TACTICS
from mmulb.search.tactics.refill import Refill
from mmulb.search.translation import build_line, from_balance, pack_line, to_balance
from mmulb.search.worker import Worker
from tests.brute_force import all_balances, number, tiny_line
from tests.lines import line
from tests.search.test_fewest import LAYOUTS, alike_tasks, numbered


def with_positions(known, seed):
    tasks = random.Random(seed).sample(known.instance.order, 2)
    allowed = {task: range(max(1, known.station_of[task] - 3), known.station_of[task] + 4) for task in tasks}
    return known.instance.replace(rules=Rules(allowed_stations=allowed))


def with_walk_and_peak(known, seed):
    return known.instance.replace(rules=Rules(crossover_time=2, peak_limit=1.3))


KINDS = {**RULES, "positions": with_positions, "walk and peak": with_walk_and_peak}
del KINDS["none"]


def started(plain, rules):
    """A search of the line under these rules that has a first balance, and its worker."""
    instance = KINDS[rules](solve(plain, iterations=2, stations_only=True).recommended, 1)
    search = Search(Run(instance=instance))
    worker = search.dispatcher.free_worker(search.findings.line)
    first = solve(instance, iterations=30, stations_only=True).recommended
    assert worker.offer(from_balance(first), search.findings.archive)
    return search, worker


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("rules", KINDS)
def test_every_line_of_the_group_beam_keeps_the_rules(rules, layout):
    search, worker = started(generate(45, models=3, seed=3).replace(layout=layout), rules)
    groups, offered = search.front_search(search.findings.archive.fewest).groups, []
    measure = worker.offer
    worker.offer = lambda balance, archive: offered.append(balance) or measure(balance, archive)
    for attempt in (groups.build_whole, groups.rebuild_window):
        offered.clear()
        for _ in range(4):
            attempt(worker)
        assert offered
        assert all(to_balance(search.run.instance, balance).feasible for balance in offered)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("rules", KINDS)
def test_every_line_of_the_pair_beam_keeps_the_rules(rules, layout):
    dice, arcs = random.Random(1), numbered(generate(60, order_strength=0.2))
    times = [(time, time + dice.randint(-15, 15)) for time in dice.choices(range(25, 70), k=60)]
    search, worker = started(line(times, arcs, 100, demands=(1, 1), layout=layout), rules)
    pairs, built = search.fewest.pairs, []
    search.findings.lower_bound, pairs._keep = 1, lambda worker, balance: built.append(balance)
    for _ in range(6):
        pairs._try_whole(worker, 20_000)
    assert any(built)
    assert all(to_balance(search.run.instance, balance).feasible for balance in built if balance)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("rules", ["zoning", "equipment", "walk and peak"])
def test_one_sweep_gathers_the_spare_time_of_a_whole_line_within_the_rules(rules, layout):
    dice, arcs = random.Random(1), numbered(generate(300, order_strength=0.5))
    plain = line(dice.choices(range(25, 70), k=300), arcs, 100, layout=layout)
    instance = KINDS[rules](solve(plain, iterations=2, stations_only=True).recommended, 1)
    search = Search(Run(instance=instance))
    worker, archive = search.dispatcher.free_worker(search.findings.line), search.findings.archive
    first = solve(instance, iterations=1, stations_only=True, settings={"without": "pair_beam"}).recommended
    assert worker.offer(from_balance(first), archive)
    search.fewest.pairs._sweep(worker, 200_000)
    swept = to_balance(instance, search.fewest.pairs.best)
    assert swept.feasible and len(swept.stations) == archive.fewest < len(first.stations)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("rules", KINDS)
def test_refilling_shortens_the_cycle_time_within_the_rules(rules, layout):
    search, _ = started(generate(60, models=2, seed=2).replace(layout=layout), rules)
    archive = search.findings.archive
    rough = to_balance(search.run.instance, archive.front(archive.fewest)[0].balance)
    tight = rough.instance.replace(cycle_time=round(max(rough.loads) - 0.1, 1))
    findings = Findings(build_line(tight), 1, len(rough.stations))
    refill, worker = Refill(findings, from_balance(rough)), search.dispatcher.free_worker(findings.line)
    for _ in range(30):
        if not findings.archive.fronts:
            refill.attempt(worker)
    assert to_balance(tight, findings.archive.front(findings.archive.fewest)[0].balance).feasible


@pytest.mark.parametrize("layout", LAYOUTS)
def test_passing_over_dominated_loads_loses_no_line_under_rules(layout):
    """The exact front passes over nothing, so it tells independently whether a station count works."""
    for seed in range(25):
        dice, plain = random.Random(seed), alike_tasks(seed, layout)
        pairs = dice.sample(list(combinations(plain.order, 2)), 2)
        tasks = [replace(task, equipment=dice.choice(["", "", "P", "Q"])) for task in plain.tasks]
        rules = Rules(together=pairs[:1], apart=pairs[1:], max_equipment=1)
        packed = build_line(plain.replace(tasks=tasks, rules=rules))
        worker = Worker(packed, [seed])
        for stations in range(3, 8):
            exact = ExactFront(Findings(packed, 1), stations)
            exact.effort = 10**8
            exact.attempt(worker)
            if exact.findings.archive.fronts:
                search = FewestStations(Findings(packed, 1, stations))
                search.exhaustive.try_proof(worker, stations, search.directions[0], 10**5, 10**8)
                assert search.findings.archive.fewest == stations
                break


def test_no_station_passes_the_bound_on_peaks():
    for seed in range(40):
        instance = tiny_line(seed, ("peak_limit", "crossover_time"), most_tasks=4)
        ticks = instance.ticks
        bound = highest_peak(pack_line(instance), ticks.capacity) * ticks.unit
        for outcome in all_balances(instance):
            for load, peak in zip(outcome.loads, outcome.peaks, strict=True):
                assert load > ticks.cycle or peak * number(instance.rules.peak_limit) <= bound


def test_a_peak_limit_that_cannot_bind_changes_nothing():
    plain = generate(40, models=3)
    slack, tight = (plain.replace(rules=Rules(peak_limit=limit)) for limit in (4, 1.1))
    assert build_line(slack).limits.peak == UNLIMITED > build_line(tight).limits.peak
    found = [[b.stations for b in solve(each, iterations=10).balances] for each in (plain, slack)]
    assert found[0] == found[1]


def test_a_tactic_that_is_left_out_gets_no_work():
    instance = generate(14)
    assert solve(instance, iterations=200).front_proven
    assert not solve(instance, iterations=20, settings={"without": "exact_front, polish"}).front_proven
    greedy = solve(generate(60), iterations=50, settings={"without": FOR_STATIONS}, stations_only=True)
    assert greedy.evaluations == 0


def test_a_wrong_tactic_or_setting_is_named():
    with pytest.raises(InputError, match=f"no tactic 'luck'. Choose from {TACTICS[0]}"):
        solve(generate(5), settings={"without": "luck"})
    with pytest.raises(InputError, match="only the setting 'without', but was given width"):
        solve(generate(5), settings={"width": 3})

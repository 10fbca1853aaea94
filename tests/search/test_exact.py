"""The exact fronts' pruning, on lines too large for brute force: it must not depend on what is known."""

import pytest

from mmulb import Rules, generate
from mmulb.runtime.run import Run
from mmulb.search.budget import Budget
from mmulb.search.driver import Search
from mmulb.solve import prepare


def costs(search, stations):
    return {entry.tally: entry.cost for entry in search.findings.archive.front(stations)}


def check(seed):
    prepare("beam")
    line = generate(10 + seed % 4, models=2, order_strength=0.2 + seed % 5 / 10, seed=seed)
    line = line.replace(
        cycle_time=round(max(*line.mean_times.values(), line.total_time / (2.6 + seed % 3)) + 1),
        layout="straight" if seed % 4 == 3 else "u",
        rules=Rules(crossover_time=2 * (seed % 7 == 0)),
    )
    run = Run(instance=line, iterations=2_000, extra_stations=2)
    informed, blind = Search(run), Search(run)
    informed.improve(Budget.of(run))
    for stations in informed.counts:
        proof = blind.front_search(stations).exact
        proof.effort = 10**8
        proof.attempt(blind.dispatcher.free_worker(blind.findings.line))
        assert stations in blind.findings.proven_fronts & informed.findings.proven_fronts
        assert costs(informed, stations) == pytest.approx(costs(blind, stations))


@pytest.mark.parametrize("seed", range(20))
def test_a_pruned_proof_finds_the_front_of_an_unpruned_one(seed):
    check(seed)

"""Chains of handovers, and the portions that they pass on."""

import networkx as nx
import numpy as np
import pytest

from mmulb import generate
from mmulb.runtime.run import Run
from mmulb.search.archive import Archive
from mmulb.search.budget import Budget
from mmulb.search.driver import Search
from mmulb.search.kernels.anneal import Schedule
from mmulb.search.kernels.packed_line import predecessor_lists
from mmulb.search.kernels.portions import UNCUT
from mmulb.search.translation import to_balance

ONLY_CHAINS = 10**6


def annealed(instance, work=30_000):
    """The worker, the greedy balance that it began with, and where it ended."""
    search = Search(Run(instance=instance, iterations=1, stations_only=True))
    search.improve(Budget(most_work=0))
    worker, archive = search.dispatcher.free_worker(search.findings.line), search.findings.archive
    start = archive.front(archive.fewest)[0].balance
    price = float(worker.line.time.mean()) / 30
    prices = {"group_price": price, "excess_price": 1e9, "fault_price": 1e18}
    schedule = Schedule.new(length=work, hottest=price / 5, coldest=price / 20, chains=ONLY_CHAINS, **prices)
    end = worker.anneal(start, schedule, Archive(len(instance.tasks)))
    return worker, to_balance(instance, start), to_balance(instance, end)


@pytest.mark.parametrize("layout", ["u", "straight"])
@pytest.mark.parametrize("strength", [0.1, 0.5, 0.9])
def test_chains_alone_keep_precedence_and_improve_a_line(layout, strength):
    _, start, end = annealed(generate(60, order_strength=strength).replace(layout=layout))
    assert end.feasible
    assert end.smoothness < start.smoothness


def test_a_portion_is_connected_and_knows_its_time_and_what_it_leaves_behind():
    worker, _, end = annealed(generate(80, order_strength=0.3))
    portions, rows = worker.chains.portions, len(worker.chains.portions.table) // 80
    graph = nx.Graph(dict(enumerate(predecessor_lists(worker.line))))
    changes = set()
    for station in np.flatnonzero(portions.listed[: len(end.stations)] != UNCUT):
        tasks = portions.tasks[station, : worker.draft.size[station]].tolist()
        for portion in portions.table[station * rows :][: portions.listed[station]]:
            members = [task for bit, task in enumerate(tasks) if portion.members >> bit & 1]
            groups = [
                nx.number_connected_components(graph.subgraph(x)) for x in (tasks, {*tasks} - {*members})
            ]
            assert nx.is_connected(graph.subgraph(members))
            assert (portion.time, portion.groups) == (worker.line.time[members].sum(), groups[1] - groups[0])
            changes.add(int(portion.groups))
    assert changes >= {-1, 0, 1}


def test_a_station_too_large_to_cut_has_no_portions():
    instance = generate(140)
    worker, _, end = annealed(instance.replace(cycle_time=instance.total_time * 0.6), work=1_000)
    largest = worker.draft.size[:2].argmax()
    assert end.feasible
    assert worker.draft.size[largest] > 62
    assert worker.chains.portions.listed[largest] in (0, UNCUT)

"""The tactic that proves a front exact, or gives way early where it will not finish."""

import numpy as np

from mmulb.model.validation import MOST_TASKS
from mmulb.search.dispatcher import Tactic
from mmulb.search.findings import Findings
from mmulb.search.kernels import layers, loads, unassigned
from mmulb.search.kernels.exact_front import NO_LABEL, Labels, advance_exact
from mmulb.search.kernels.packed_line import UNLIMITED
from mmulb.search.worker import Worker

_FIRST_EFFORT = 250_000
# For lines of up to so many tasks: the proof's share of work beside the other tactics' 1, and how much
# longer each try is than the last.
_PROSPECTS = ((26, 3.0, 12), (35, 0.6, 4), (50, 0.15, 4), (MOST_TASKS, 0.01, 4))


class FrontProof:
    def __init__(self, findings: Findings, stations: int) -> None:
        self.findings, self.stations = findings, stations
        self.share, self.growth = next(row[1:] for row in _PROSPECTS if findings.archive.tasks <= row[0])
        self.effort, self.has_given_way = _FIRST_EFFORT, False

    def tactics(self, share: float) -> list[Tactic]:
        tactic = Tactic(("exact", self.stations), share * self.share, self.attempt, is_exclusive=True)
        return [] if self.has_given_way else [tactic]

    def attempt(self, worker: Worker) -> None:
        findings, effort = self.findings, self.effort
        self.effort *= self.growth
        labels = self._start(worker, effort)

        def advance(until: int) -> bool:
            labels.known[:] = findings.archive.known_costs(self.stations, len(labels.known))
            return advance_exact(findings.line, worker.loads, worker.layers, labels, until)

        if not worker.drive(advance, worker.loads.cursor, most_work=effort):
            return
        if worker.layers.state.dropped:
            self.has_given_way = effort > 100 * _FIRST_EFFORT
            return
        for path in self._paths(worker, labels):
            worker.offer(worker.pack_path(path), findings.archive)
        findings.proven_fronts.add(self.stations)

    def _start(self, worker: Worker, effort: int) -> Labels:
        line, rest, stations = self.findings.line, worker.loads.rest, self.stations
        labels = worker.labels
        state, total = labels.state, int(line.time.sum())
        state.stations, state.labels, state.most_nodes = (
            stations,
            1,
            min(effort // 8, len(worker.layers.scores)),
        )
        state.floor, state.cap = max(-(-total // stations), int(line.time.max())), line.limits.capacity
        root = labels.table[0]
        root.node, root.parent, root.next = 0, NO_LABEL, NO_LABEL
        root.groups, root.top, root.total, root.squares = 0, 0, 0, 0.0
        unassigned.restart(line, rest, np.argsort(line.time, kind="stable"))
        loads.reset(worker.loads, most_groups=UNLIMITED)
        layers.clear(worker.layers, int(state.most_nodes))
        worker.layers.nodes[0].parent = 0
        return labels

    def _paths(self, worker: Worker, labels: Labels) -> list[layers.BuiltLine]:
        pool, paths = worker.layers, []
        last = pool.nodes[pool.state.start].parent if pool.state.end > pool.state.start else NO_LABEL
        while last != NO_LABEL:
            chain = [last]
            for _ in range(self.stations - 1):
                chain.append(labels.table[chain[-1]].parent)
            nodes = [labels.table[label].node for label in chain]
            paths.append(layers.read_path(self.findings.line, pool.sets[nodes], labels.backs[chain]))
            last = labels.table[last].next
        return paths

"""The tactic `exact_front`: dynamic programming that proves a front exact, where the line is short."""

from dataclasses import dataclass

import numpy as np

from mmulb.model.validation import MOST_TASKS
from mmulb.search.findings import Findings
from mmulb.search.kernels import layers, loads, unassigned
from mmulb.search.kernels.exact_front import NO_LABEL, Labels, advance_exact
from mmulb.search.worker import Worker


@dataclass(frozen=True)
class ExactTuning:
    """How much work the proof of a front gets. Each try begins from nothing, with more work than the last."""

    first_effort: int = 250_000
    # For lines of up to so many tasks: its share of the work, beside 1 for all other tactics of the front,
    # and how many times longer each try is than the last.
    by_tasks: tuple[tuple[int, float, int], ...] = (
        (26, 3, 12),
        (35, 0.6, 4),
        (50, 0.15, 4),
        (MOST_TASKS, 0.01, 4),
    )
    work_for_a_node: int = 8  # sets the width of a layer at which a try gives up
    hopeless_effort: int = 25_000_000  # a try with more that runs out of room is the last


TUNING = ExactTuning()


class ExactFront:
    """Finds the exact front at one station count and so proves it, or gives up where it will not finish."""

    def __init__(self, findings: Findings, stations: int) -> None:
        self.findings, self.stations = findings, stations
        self.share, self.growth = next(row[1:] for row in TUNING.by_tasks if findings.archive.tasks <= row[0])
        self.effort, self.has_hope = TUNING.first_effort, True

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
            self.has_hope = effort <= TUNING.hopeless_effort
            return
        for built in self._lines(worker, labels):
            worker.offer(worker.balance_of(built), findings.archive)
        findings.proven_fronts.add(self.stations)

    def _start(self, worker: Worker, effort: int) -> Labels:
        """Ready the worker's memory, with one label for the empty line."""
        line, rest, stations = self.findings.line, worker.loads.rest, self.stations
        labels = worker.labels
        state, total = labels.state, int(line.time.sum())
        state.stations = stations
        state.labels = 1
        state.most_nodes = min(effort // TUNING.work_for_a_node, len(worker.layers.scores))
        state.floor, state.cap = max(-(-total // stations), int(line.time.max())), line.limits.capacity
        root = labels.table[0]
        root.node, root.parent, root.next = 0, NO_LABEL, NO_LABEL
        root.groups, root.top, root.total, root.squares = 0, 0, 0, 0.0
        unassigned.restart(line, rest, np.argsort(line.time, kind="stable"))
        loads.reset(worker.loads, counts_groups=True)
        layers.clear(worker.layers, int(state.most_nodes))
        worker.layers.nodes[0].parent = 0
        return labels

    def _lines(self, worker: Worker, labels: Labels) -> list[layers.BuiltLine]:
        """The line of each label that has reached the end."""
        pool, lines = worker.layers, []
        last = pool.nodes[pool.state.start].parent if pool.state.end > pool.state.start else NO_LABEL
        while last != NO_LABEL:
            chain = [last]
            for _ in range(self.stations - 1):
                chain.append(labels.table[chain[-1]].parent)
            nodes = [labels.table[label].node for label in chain]
            lines.append(layers.read_line(self.findings.line, pool.sets[nodes], labels.backs[chain]))
            last = labels.table[last].next
        return lines

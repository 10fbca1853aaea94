"""The tactic that proves a front exact, or gives way early where it will not finish."""

import math
from functools import partial

import numpy as np

from mmulb.search import layers, loads, remainder
from mmulb.search.board import Board
from mmulb.search.crew import Tactic
from mmulb.search.exact import NO_LABEL, Labels, advance_exact
from mmulb.search.line import UNLIMITED
from mmulb.search.worker import Worker

_FIRST_EFFORT = 200_000


class FrontProof:
    def __init__(self, board: Board, stations: int) -> None:
        self.board, self.stations = board, stations
        self.effort = _FIRST_EFFORT

    def tactics(self, share: float) -> list[Tactic]:
        tasks = len(self.board.line.time)
        hope = 3 if tasks <= 30 else 0.2 if tasks <= 50 else 0.01
        return [Tactic(("exact", self.stations), share * hope, self.attempt, True)] if self.effort else []

    def attempt(self, worker: Worker) -> None:
        board, effort = self.board, self.effort
        self.effort *= 4
        labels = self._start(worker, effort)
        advance = partial(advance_exact, board.line, worker.loads, worker.layers, labels)
        has_ended = worker.drive(advance, worker.loads.at, lambda: worker.loads.at.work < effort)
        if not has_ended:
            return
        if worker.layers.at.dropped:
            self.effort = 0 if effort > 100 * _FIRST_EFFORT else self.effort
            return
        for path in self._paths(worker, labels):
            worker.offer(worker.to_found(path), board.archive)
        board.proven_fronts.add(self.stations)

    def _start(self, worker: Worker, effort: int) -> Labels:
        line, rest, stations = self.board.line, worker.loads.rest, self.stations
        labels = worker.labels._replace(
            known=self.board.archive.known_costs(stations, 2 * len(line.time) + 2)
        )
        at, total = labels.at, int(line.time.sum())
        at.stations, at.labels, at.most_nodes = stations, 1, min(effort // 8, len(worker.layers.scores))
        at.floor, at.cap = max(-(-total // stations), int(line.time.max())), line.limits.capacity
        if math.isfinite(worst := labels.known[stations]):
            # A higher load would leave the other stations too much idle time to beat anything known.
            most_idle = math.sqrt(worst * (stations - 1)) * (1 + 1e-9)
            most_work = total + (stations - 1) * int(line.limits.walk)
            at.cap = min(at.cap, int((most_work + most_idle) / stations) + 1)
        root = labels.table[0]
        root.node, root.parent, root.next = 0, NO_LABEL, NO_LABEL
        root.groups, root.top, root.total, root.squares = 0, 0, 0, 0.0
        remainder.restart(line, rest, np.argsort(line.time, kind="stable"))
        loads.reset(worker.loads, most_groups=UNLIMITED)
        layers.clear(worker.layers, int(at.most_nodes))
        worker.layers.nodes[0].parent = 0
        return labels

    def _paths(self, worker: Worker, labels: Labels) -> list[layers.Path]:
        pool, paths = worker.layers, []
        last = pool.nodes[pool.at.start].parent if pool.at.end > pool.at.start else NO_LABEL
        while last != NO_LABEL:
            chain = [last]
            for _ in range(self.stations - 1):
                chain.append(labels.table[chain[-1]].parent)
            nodes = [labels.table[label].node for label in chain]
            paths.append(layers.read_path(self.board.line, pool.sets[nodes], labels.backs[chain]))
            last = labels.table[last].next
        return paths

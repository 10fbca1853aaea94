"""The smoothest line for each tally, with one number of stations.

Smoothness is measured from the highest load, so it does not add up station by station. For a *range* of
that highest load it has a bound that does. Ranges are halved until no bound beats the lines already found.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from mmulb.cell.graph import Graph, GraphBuilder
from mmulb.cell.kernels.labels import Labels, Rest, bound_rest, extend_labels
from mmulb.cell.packing import Remainder, Split
from mmulb.search.budget import Budget

# A bound in floats must be this much under a known line before it counts as better.
_MARGIN = 1 - 1e-12
_EDGES_IN_A_STEP_OF_WORK = 4
# They take 32 bytes each.
_MOST_LABELS = 1_000_000


@dataclass(frozen=True)
class FrontParams:
    """How the graphs grow. The narrow ones give early answers, and the first complete one gives the proof."""

    first_width: int = 24
    widening: int = 6
    # In a graph that lacks some lines, only so many ranges are tried before the next is built.
    ranges_while_narrow: int = 15


PARAMS = FrontParams()


class Entry(NamedTuple):
    """A line on the front. `squares` is the sum under the root of its smoothness, in ticks."""

    tally: int
    squares: int
    split: Split


class FrontSearch:
    """Holds the front for one number of stations, and improves it in ever wider graphs."""

    def __init__(self, builder: GraphBuilder) -> None:
        self.builder, self.is_proven = builder, False
        self.front: list[Entry] = []
        self._most_tally = len(builder.programme.benches.rows)
        self._scratch, self._labels = _no_labels(self._most_tally + 1), _no_labels(4 * self._most_tally + 4)

    def sketch(
        self, budget: Budget, width: int = PARAMS.first_width, ranges: int = PARAMS.ranges_while_narrow
    ) -> None:
        """A first front, from a narrow graph and a few ranges."""
        if graph := self.builder.build(width, budget):
            self._search(graph, budget, ranges)

    def complete(self, budget: Budget, on_gain: Callable[[], object] = lambda: None) -> None:
        """Go on until the front is proven, the budget ends or no wider graph fits in memory."""
        width, widest = PARAMS.first_width, None
        while not self.is_proven and not (widest and widest.is_complete):
            width *= PARAMS.widening
            if (graph := self.builder.build(width, budget)) is None:
                break
            self._search(widest := graph, budget, PARAMS.ranges_while_narrow)
            on_gain()
        if widest and not self.is_proven:
            self._search(widest, budget, None)
        self._labels = _no_labels(len(self._scratch.cost))  # frees the memory

    def _search(self, graph: Graph, budget: Budget, most_ranges: int | None) -> None:
        tops = np.unique(graph.edges.load).tolist()
        ranges, tried = deque([(0, len(tops) - 1)] if graph.has_lines else []), 0
        while ranges and tried != most_ranges:
            (first, last), tried = ranges.popleft(), tried + 1
            if (bounds := self._try_range(graph, tops[first], tops[last], budget)) is None:
                return
            to_beat = self._to_beat()
            if first < last and any(cost < to_beat[tally] for tally, cost in bounds):
                middle = (first + last) // 2
                ranges += [(first, middle), (middle + 1, last)]
        self.is_proven = graph.is_complete and not ranges

    def _try_range(
        self, graph: Graph, lowest: int, highest: int, budget: Budget
    ) -> list[tuple[int, float]] | None:
        """Keep the best lines for this range. Returns their tallies and bounds, or None if it gives up."""
        nodes, layers = len(graph.remainders), list(pairwise(graph.layers))
        rest = Rest(np.full(nodes, self._most_tally, np.int64), np.full(nodes, np.inf))
        rest.tally[-1] = rest.cost[-1] = 0
        for first, end in reversed(layers):
            if budget.is_spent():
                return None
            bound_rest(graph.edges, first, end, lowest, highest, rest)
        budget.spend(len(graph.edges.load) // _EDGES_IN_A_STEP_OF_WORK)
        to_beat = self._to_beat()
        if rest.cost[0] >= to_beat[rest.tally[0]]:
            return []
        labels = self._labels._replace(first=np.zeros(nodes + 1, np.int64))
        labels.first[1], labels.tally[0], labels.cost[0] = 1, 0, 0
        for first, end in layers:
            if budget.interrupted():
                return None
            while not extend_labels(
                graph.edges, first, end, lowest, highest, rest, to_beat, self._scratch, labels
            ):
                if len(labels.cost) > _MOST_LABELS:
                    return None
                labels = self._labels = Labels(labels.first, *(np.tile(part, 2) for part in labels[1:]))
        budget.spend(int(labels.first[nodes]) * len(graph.edges.load) // nodes // _EDGES_IN_A_STEP_OF_WORK)
        finals = range(labels.first[nodes - 1], labels.first[nodes])
        for label in finals:
            self._keep(graph, labels, label)
        return [(int(labels.tally[label]), float(labels.cost[label])) for label in finals]

    def _keep(self, graph: Graph, labels: Labels, label: int) -> None:
        tally, edges = int(labels.tally[label]), []
        while label:
            edges.append(labels.edge[label])
            label = labels.parent[label]
        edges.reverse()
        remainders = graph.remainders[graph.edges.source[edges[1:]]].tolist()
        self.offer(tally, graph.edges.load[edges].tolist(), tuple(Remainder(*pair) for pair in remainders))

    def offer(self, tally: int, loads: Sequence[int], split: Split) -> None:
        """Put a line on the front, unless one there is as good in both."""
        top = max(loads)
        new = Entry(tally, sum((top - load) ** 2 for load in loads), split)
        if not any(old.tally <= tally and old.squares <= new.squares for old in self.front):
            unbeaten = (old for old in self.front if old.tally < tally or old.squares < new.squares)
            self.front = sorted([*unbeaten, new])

    def _to_beat(self) -> np.ndarray:
        to_beat = np.full(self._most_tally + 1, np.inf)
        for entry in self.front:
            to_beat[entry.tally :] = entry.squares * _MARGIN
        return to_beat


def _no_labels(size: int) -> Labels:
    def whole_numbers() -> np.ndarray:
        return np.zeros(size, np.int64)

    return Labels(whole_numbers(), whole_numbers(), np.full(size, np.inf), whole_numbers(), whole_numbers())

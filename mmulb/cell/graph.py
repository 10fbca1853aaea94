"""The lines with one number of stations, as paths through a graph of remainders."""

from typing import NamedTuple

import numpy as np

from mmulb.cell.kernels.labels import Edges
from mmulb.cell.programme import END, LOAD, SOURCE, START, Programme
from mmulb.cell.tallies import Tally, Ways
from mmulb.runtime.compiled import COMPILING
from mmulb.search.budget import Budget

# These keep a graph under about 100 MB while it is built.
_MOST_EDGES, _MOST_LOOPS_IN_A_LAYER = 1_500_000, 150_000
# Tallying and sorting a way takes as long as listing this many loops.
_WORK_FOR_A_WAY = 4
_TASKS_TO_TALLY_AT_ONCE = 1_000_000 if COMPILING else 10_000


class Graph(NamedTuple):
    """The ways to divide the benches among some stations. A node is the benches that are still left.

    Node 0 is the whole cell, and the last node is the finished line. An edge is a station's loop.

    Loads are less the cycles that helpers work, as smoothness counts them.
    """

    edges: Edges
    remainders: np.ndarray  # each node's start and end
    layers: list[int]  # the first node after each station, and then the number of nodes
    is_complete: bool  # it holds every line

    @property
    def has_lines(self) -> bool:
        return len(self.layers) > 1


class _Layer(NamedTuple):
    """The nodes after some stations, each with the best way to it, and the edges into them."""

    remainders: np.ndarray
    memory: np.ndarray
    least_tally: np.ndarray
    least_squares: np.ndarray  # of the differences from an even load
    edge_counts: np.ndarray
    source: np.ndarray
    load: np.ndarray
    tally: np.ndarray


class GraphBuilder:
    """Builds the graph layer by layer, keeping the most promising nodes of each."""

    def __init__(self, programme: Programme, stations: int, tally: Tally, usual_walk: float) -> None:
        """usual_walk: the ticks that a station is expected to walk, for judging what an even load is."""
        self.programme, self.stations, self.tally = programme, stations, tally
        limits = programme.limits
        # Where a task is shared, each helper works the capacity of one operator.
        self._helped = limits.helpers * limits.load[0]
        self._work = programme.benches.packed.work - self._helped
        self._even_work = int(self._work[-1]) / stations
        self.even_load = self._even_work + usual_walk

    def build(self, width: int, budget: Budget) -> Graph | None:
        """None if the budget ends first, or if a graph of this width would take too much memory."""
        none, zero = np.zeros(0, np.int64), np.zeros(1, np.int64)
        whole = np.array([[0, self.programme.benches.count]], np.int64)
        layers, is_complete = [_Layer(whole, zero, zero, zero * 0.0, zero, none, none, none)], True
        for position in range(1, self.stations + 1):
            layer = self._next_layer(layers[-1], position, budget)
            if layer is None or sum(len(each.source) for each in layers) > _MOST_EDGES:
                return None
            if not len(layer.remainders):
                return Graph(Edges(none, none, none, none), whole, [1], is_complete)
            if len(layer.remainders) > width:
                layer, is_complete = self._narrowed(layer, self.stations - position, width), False
            layers.append(layer)
        starts = np.cumsum([0, *(len(layer.remainders) for layer in layers)]).tolist()
        edges = Edges(
            first=np.concatenate([zero, *(layer.edge_counts for layer in layers)]).cumsum(),
            source=np.concatenate([x.source + first for x, first in zip(layers[1:], starts, strict=False)]),
            load=np.concatenate([layer.load for layer in layers]),
            tally=np.concatenate([layer.tally for layer in layers]),
        )
        return Graph(edges, np.concatenate([layer.remainders for layer in layers]), starts[1:], is_complete)

    def _next_layer(self, before: _Layer, position: int, budget: Budget) -> _Layer | None:
        left = self.stations - position
        loops = self.programme.loops(
            before.remainders, position, left, budget, fewest_left=left, most=_MOST_LOOPS_IN_A_LAYER
        )
        if loops is None:
            return None
        outer = before.remainders[loops[:, SOURCE]]
        inner = loops[:, START : END + 1] if left else outer[:, [1, 1]]
        bounds = np.column_stack([outer[:, 0], inner, outer[:, 1]])
        if (ways := self._ways(bounds, before.memory[loops[:, SOURCE]], budget)) is None:
            return None
        loads = loops[:, LOAD] - self._helped[bounds] @ np.array([-1, 1, -1, 1])

        memories, memory_number = np.unique(ways.memory, return_inverse=True)
        size = self.programme.benches.count + 1
        target = (loops[ways.loop, START] * size + loops[ways.loop, END]) * len(memories) + memory_number
        by_target = np.argsort(target, kind="stable")
        loop, tally = ways.loop[by_target], ways.tally[by_target]
        firsts = np.flatnonzero(np.diff(target[by_target], prepend=-1))
        source, load = loops[loop, SOURCE], loads[loop]
        squares = before.least_squares[source] + (load - self.even_load) ** 2
        return _Layer(
            remainders=np.ascontiguousarray(loops[loop[firsts], START : END + 1]),
            memory=ways.memory[by_target[firsts]],
            least_tally=np.minimum.reduceat(before.least_tally[source] + tally, firsts),
            least_squares=np.minimum.reduceat(squares, firsts),
            edge_counts=np.diff(firsts, append=len(loop)),
            source=source,
            load=load,
            tally=tally,
        )

    def _ways(self, loops: np.ndarray, memory: np.ndarray, budget: Budget) -> Ways | None:
        """The tally's ways, in parts between which the budget is looked at."""
        tasks_in_a_loop = max(1, len(self.programme.benches.rows) // self.stations)
        at_once, parts = max(1, _TASKS_TO_TALLY_AT_ONCE // tasks_in_a_loop), []
        for first in range(0, max(1, len(loops)), at_once):
            if budget.is_spent():
                return None
            part = self.tally.ways(loops[first : first + at_once], memory[first : first + at_once])
            parts.append(part._replace(loop=part.loop + first))
            budget.spend(_WORK_FOR_A_WAY * len(part.loop))
        return Ways(*map(np.concatenate, zip(*parts, strict=True)))

    def _narrowed(self, layer: _Layer, left: int, width: int) -> _Layer:
        work_left = self._work[layer.remainders[:, 1]] - self._work[layer.remainders[:, 0]]
        unevenness = layer.least_squares + (work_left - left * self._even_work) ** 2 / left
        keys = (unevenness, layer.least_tally) if self.tally.comes_first else (unevenness,)
        is_kept = np.zeros(len(unevenness), np.bool_)
        is_kept[np.lexsort(keys)[:width]] = True
        is_edge_kept = np.repeat(is_kept, layer.edge_counts)
        return _Layer(
            remainders=layer.remainders[is_kept],
            memory=layer.memory[is_kept],
            least_tally=layer.least_tally[is_kept],
            least_squares=layer.least_squares[is_kept],
            edge_counts=layer.edge_counts[is_kept],
            source=layer.source[is_edge_kept],
            load=layer.load[is_edge_kept],
            tally=layer.tally[is_edge_kept],
        )

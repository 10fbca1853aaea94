"""A layered drawing of the precedence graph, after Sugiyama: columns, then order within them, then rows."""

from bisect import bisect_right, insort
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

Place = tuple[int, float]
Arc = tuple[int, int]

# Long arcs pass between the tasks of the columns that they cross, the shortest first. These many
# may pass in all, and through one column. The rest run straight.
_MOST_WAYPOINTS, _MOST_PASSING = 4_000, 24
_WAYPOINT_HEIGHT = 0.35
# In a graph denser than this, arcs that others imply are left out.
_MOST_ARCS_A_TASK = 4
# More could not be told apart, and would only take time.
_MOST_ARCS = 6_000


class Layers(NamedTuple):
    """A (column, row) for each task, and for each arc the places it runs through, ends included.

    `left_out` counts the arcs that are not drawn although no others imply them.
    """

    places: list[Place]
    routes: dict[Arc, list[Place]]
    left_out: int


@lru_cache(maxsize=4)
def draw_layers(count: int, arcs: tuple[Arc, ...]) -> Layers:
    """Lay out the tasks 0 to count - 1, which are numbered with predecessors first."""
    kept = _without_implied(count, arcs) if len(arcs) > _MOST_ARCS_A_TASK * count else arcs
    column = _columns(count, kept)
    chains = _add_waypoints(column, _thinned(kept, column))
    links = [link for chain in chains.values() for link in pairwise(chain)]
    before, after = _neighbours(len(column), [(a, b) for a, b in links if column[b] - column[a] == 1])
    layers = _order(column, before, after)
    heights = [1.0] * count + [_WAYPOINT_HEIGHT] * (len(column) - count)
    places = list(zip(column, _rows(layers, before, after, heights), strict=True))
    routes = {arc: [places[node] for node in chain] for arc, chain in chains.items()}
    return Layers(places[:count], routes, len(kept) - len(routes))


def _neighbours(count: int, arcs: Sequence[Arc]) -> tuple[list[list[int]], list[list[int]]]:
    before: list[list[int]] = [[] for _ in range(count)]
    after: list[list[int]] = [[] for _ in range(count)]
    for first, second in arcs:
        before[second].append(first)
        after[first].append(second)
    return before, after


def _without_implied(count: int, arcs: Sequence[Arc]) -> list[Arc]:
    ancestors, kept = [0] * count, []
    for task, predecessors in enumerate(_neighbours(count, arcs)[0]):
        for before in sorted(predecessors, reverse=True):
            if not ancestors[task] >> before & 1:
                ancestors[task] |= ancestors[before] | 1 << before
                kept.append((before, task))
    return kept


def _thinned(arcs: Sequence[Arc], column: Sequence[int]) -> Sequence[Arc]:
    """Of too many arcs, every task's shortest in and out, then its next shortest, and so on."""
    if len(arcs) <= _MOST_ARCS:
        return arcs
    leaving, arriving, turns = [0] * len(column), [0] * len(column), {}
    for first, last in sorted(arcs, key=lambda arc: (column[arc[1]] - column[arc[0]], arc[1] - arc[0])):
        turns[first, last] = min(leaving[first], arriving[last])
        leaving[first] += 1
        arriving[last] += 1
    return sorted(turns, key=turns.__getitem__)[:_MOST_ARCS]


def _columns(count: int, arcs: Sequence[Arc]) -> list[int]:
    """As early as possible, and then later wherever that makes the arcs no longer in total."""
    before, after = _neighbours(count, arcs)
    column = [0] * count
    for task in range(count):
        column[task] = max((column[other] + 1 for other in before[task]), default=0)
    for task in reversed(range(count)):
        if after[task] and len(after[task]) >= len(before[task]):
            column[task] = min(column[other] for other in after[task]) - 1
    # Tasks without any arc fill a block, where they would otherwise make one endless column.
    loose = [task for task in range(count) if not before[task] and not after[task]]
    width = max(max(column) + 1, round(len(loose) ** 0.5))
    for place, task in enumerate(loose):
        column[task] = place % width
    return column


def _add_waypoints(column: list[int], arcs: Sequence[Arc]) -> dict[Arc, list[int]]:
    """Each arc as a chain of nodes. The new nodes are appended to `column`."""
    most, chains = len(column) + _MOST_WAYPOINTS, {}
    passing: Counter[int] = Counter()
    for first, last in sorted(arcs, key=lambda arc: column[arc[1]] - column[arc[0]]):
        crossed, start = range(column[first] + 1, column[last]), len(column)
        if start + len(crossed) <= most and all(passing[one] < _MOST_PASSING for one in crossed):
            passing.update(crossed)
            column.extend(crossed)
        chains[first, last] = [first, *range(start, len(column)), last]
    return chains


def _order(column: list[int], before: list[list[int]], after: list[list[int]]) -> list[list[int]]:
    """Sweep to and fro, sorting each column by where its neighbours stand, and keep the best order seen."""
    layers = _depth_first_layers(column, before)
    rank = [0.0] * len(column)

    def note(layer: list[int]) -> None:
        for place, node in enumerate(layer):
            rank[node] = (place + 0.5) / len(layer)

    for layer in layers:
        note(layer)
    best, fewest = [layer[:] for layer in layers], _crossings(layers, after, rank)
    for sweep in range(16 if len(column) < 600 else 4):
        neighbours = after if sweep % 2 else before
        for layer in layers[:: -1 if sweep % 2 else 1]:
            layer.sort(key=lambda node: _mean(rank, neighbours[node] or [node]))
            note(layer)
        if (crossings := _crossings(layers, after, rank)) < fewest:
            best, fewest = [layer[:] for layer in layers], crossings
    return best


def _depth_first_layers(column: list[int], before: list[list[int]]) -> list[list[int]]:
    """A first order that keeps each sub-assembly together, and has no crossing if the graph is a tree."""
    layers: list[list[int]] = [[] for _ in range(max(column) + 1)]
    waiting, seen = sorted(range(len(column)), key=lambda node: (column[node], -node)), set()
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen.add(node)
            layers[column[node]].append(node)
            waiting.extend(reversed(before[node]))
    return layers


def _crossings(layers: list[list[int]], after: list[list[int]], rank: list[float]) -> int:
    total = 0
    for layer in layers:
        ends: list[float] = []
        for node in layer:
            for end in sorted(rank[other] for other in after[node]):
                total += len(ends) - bisect_right(ends, end)
                insort(ends, end)
    return total


def _rows(
    layers: list[list[int]], before: list[list[int]], after: list[list[int]], heights: list[float]
) -> list[float]:
    """Pull each node level with its neighbours, as far as the order and the room allow."""
    row = [0.0] * len(heights)
    # A slight pull to the middle keeps a long graph from drifting off the page.
    gravity = 1 if len(layers) < 40 else 0.9
    for sweep in range(25 if len(heights) < 600 else 5):
        for layer in layers[:: -1 if sweep % 2 else 1]:
            # A waypoint follows one neighbour only, which keeps a long arc level instead of stepped.
            behind = after if sweep % 2 else before
            pulls = [behind[node] if heights[node] < 1 else before[node] + after[node] for node in layer]
            wanted = [
                gravity * _mean(row, pull or [node]) if sweep else 0
                for node, pull in zip(layer, pulls, strict=True)
            ]
            for node, level in zip(layer, _spread(wanted, [heights[node] for node in layer]), strict=True):
                row[node] = level
    top = min(row)
    return [round(level - top, 2) for level in row]


def _spread(wanted: list[float], heights: list[float]) -> list[float]:
    """The levels nearest to `wanted` that keep order and distance: neighbours that clash move as one."""
    offsets, reached = [], 0.0
    runs: list[tuple[float, int]] = []
    for level, height in zip(wanted, heights, strict=True):
        offsets.append(reached + height / 2)
        reached += height
        total, size = level - offsets[-1], 1
        while runs and runs[-1][0] / runs[-1][1] > total / size:
            earlier_total, earlier_size = runs.pop()
            total, size = total + earlier_total, size + earlier_size
        runs.append((total, size))
    starts = [total / size for total, size in runs for _ in range(size)]
    return [start + offset for start, offset in zip(starts, offsets, strict=True)]


def _mean(values: list[float], nodes: list[int]) -> float:
    return values[nodes[0]] if len(nodes) == 1 else sum(values[node] for node in nodes) / len(nodes)

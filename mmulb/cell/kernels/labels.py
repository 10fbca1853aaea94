"""The paths through a graph of loops that are best in both tally and cost.

A loop costs the square of what its load lacks to `lowest`, and none may be over `highest`. For a line whose
highest load lies between the two, that is at most what it adds to the squares of the smoothness.
"""

from typing import NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, kernel


class Edges(NamedTuple):
    """Loops between numbered nodes. Those into node n are from `first[n]` up to `first[n + 1]`."""

    first: np.ndarray
    source: np.ndarray
    load: np.ndarray
    tally: np.ndarray


class Rest(NamedTuple):
    """For each node, the least tally and the least cost of any way on to the end."""

    tally: np.ndarray
    cost: np.ndarray


class Labels(NamedTuple):
    """Ways from the first node. Those to node n are from `first[n]` up to `first[n + 1]`."""

    first: np.ndarray
    tally: np.ndarray
    cost: np.ndarray
    edge: np.ndarray  # the last of the way
    parent: np.ndarray  # the label of the way without that edge


@inline
def _cost(load: int, lowest: int) -> float:
    lack = float(max(0, lowest - load))
    return lack * lack


@kernel
def bound_rest(edges: Edges, first_node: int, end_node: int, lowest: int, highest: int, rest: Rest) -> None:
    """Carry the bounds of these nodes back to the nodes before them."""
    for node in range(first_node, end_node):
        if rest.cost[node] == np.inf:
            continue
        for edge in range(edges.first[node], edges.first[node + 1]):
            if edges.load[edge] <= highest:
                source = edges.source[edge]
                rest.tally[source] = min(rest.tally[source], rest.tally[node] + edges.tally[edge])
                rest.cost[source] = min(rest.cost[source], rest.cost[node] + _cost(edges.load[edge], lowest))


@kernel
def extend_labels(
    edges: Edges,
    first_node: int,
    end_node: int,
    lowest: int,
    highest: int,
    rest: Rest,
    to_beat: np.ndarray,
    best: Labels,
    labels: Labels,
) -> bool:
    """Label these nodes from those before them. False if `labels` has no room.

    to_beat: for each tally, the cost that a whole line must be under to be of interest.
    best: scratch space with a label for each tally, whose costs are all infinite between calls.
    """
    most = len(to_beat) - 1
    for node in range(first_node, end_node):
        count, least, greatest = labels.first[node], most, 0
        if count + len(to_beat) > len(labels.cost):
            return False
        end_edge = edges.first[node + 1] if rest.cost[node] < np.inf else 0
        for edge in range(edges.first[node], end_edge):
            if edges.load[edge] > highest:
                continue
            source, added = edges.source[edge], _cost(edges.load[edge], lowest)
            for label in range(labels.first[source], labels.first[source + 1]):
                tally, cost = min(most, labels.tally[label] + edges.tally[edge]), labels.cost[label] + added
                if cost < best.cost[tally]:
                    best.cost[tally], best.edge[tally], best.parent[tally] = cost, edge, label
                    least, greatest = min(least, tally), max(greatest, tally)
        cheapest = np.inf
        for tally in range(least, greatest + 1):
            cost, best.cost[tally] = best.cost[tally], np.inf
            if cost < cheapest and cost + rest.cost[node] < to_beat[min(most, tally + rest.tally[node])]:
                labels.tally[count], labels.cost[count] = tally, cost
                labels.edge[count], labels.parent[count] = best.edge[tally], best.parent[tally]
                count += 1
                cheapest = cost
        labels.first[node + 1] = count
    return True

"""An exact front for one station count, by dynamic programming over the sets of assigned tasks.

Smoothness depends on the highest load, which is known only at the end. So each set keeps *labels*: the ways
to reach it that no other beats in groups, highest load and sum of squares at once. A label is dropped when
even its best completion could not improve on a balance already known.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, kernel
from mmulb.runtime.records import Record
from mmulb.search.kernels.enumeration import lightest_load, next_load, open_station
from mmulb.search.kernels.layers import Layers, Node, add_node, find_slot, note_backs, start_layer
from mmulb.search.kernels.load_rules import is_finished
from mmulb.search.kernels.loads import Loads
from mmulb.search.kernels.packed_line import FRONT_ONLY, UNLIMITED, PackedLine
from mmulb.search.kernels.unassigned import fewest_groups, switch_to

NO_LABEL = -1
_ROUNDING = 1e-9
_POOL_BYTES = 40_000_000
_LABEL_BYTES = 56


class Label(Record):
    """One way to reach a set of assigned tasks, with its groups, highest load and sum of squares.

    Loads are measured from the floor, a bound on the highest load, which keeps their squares small.
    """

    node: int
    parent: int
    next: int  # in the same node, whose `parent` field holds the first
    groups: int
    top: int
    total: int
    squares: float


class ExactState(Record):
    """The station count and the limits of one exact search, and how many labels it has used."""

    stations: int
    floor: int  # no balance has a lower highest load
    cap: int
    labels: int
    most_labels: int
    most_nodes: int  # in a layer


class Labels(NamedTuple):
    """The memory for labels, and the front so far, against which they are pruned."""

    state: ExactState
    table: Any
    backs: np.ndarray
    known: np.ndarray  # for each count of groups, the least squared idle time known with at most so many


def new_labels(line: PackedLine, layers: Layers) -> Labels:
    width = layers.backs.shape[1]
    size = _POOL_BYTES // (_LABEL_BYTES + width)
    backs, known = np.empty((size, width), np.uint8), np.empty(2 * len(line.time) + 2)
    return Labels(ExactState.new(most_labels=size), Label.table(size), backs, known)


@kernel
def advance_exact(line: PackedLine, loads: Loads, layers: Layers, labels: Labels, until: int) -> bool:
    """Search until that much work is done. True once it has ended, out of room if `layers.state.dropped`."""
    while loads.cursor.work < until and not layers.state.dropped:
        if next_load(line, loads):
            _extend_labels(line, loads, layers, labels)
        elif not _next_parent(line, loads, layers, labels):
            return True
    return layers.state.dropped


@inline
def _next_parent(line: PackedLine, loads: Loads, layers: Layers, labels: Labels) -> bool:
    """Open the next station of the next set of tasks. False if the search has ended."""
    state = layers.state
    state.parent += 1
    if state.parent == state.start:
        if state.end == state.start or state.layer + 1 == labels.state.stations:
            return False
        start_layer(layers)
    switch_to(line, loads.rest, layers.sets, state.parent)
    stations_left = labels.state.stations - state.layer
    lightest, heaviest = _useful_loads(
        line, loads.rest.left.time, layers.nodes[state.parent], labels, stations_left
    )
    loads.cursor.station, loads.cursor.cap = state.layer, heaviest
    loads.cursor.sides = FRONT_ONLY if stations_left == 1 else line.limits.sides
    open_station(line, loads, lightest, UNLIMITED)
    return True


@inline
def _useful_loads(
    line: PackedLine, time_left: int, node: Node, labels: Labels, stations_left: int
) -> tuple[int, int]:
    """The range of the next load, outside which no label of the node could improve on what is known."""
    cap = labels.state.cap
    lightest = lightest_load(time_left, stations_left, cap)
    if line.limits.walk or stations_left == 1:
        return lightest, cap
    mean, below, above, index = time_left / stations_left, 0.0, 0.0, node.parent
    while index != NO_LABEL:
        label = labels.table[index]
        known = labels.known[label.groups + max(stations_left, node.groups_ahead)] * (1 + _ROUNDING)
        room = max(0.0, known - _cost_so_far(label, labels.state.stations - stations_left))
        # The stations left add stations_left * (top - mean) ** 2, and their squared distances from the mean.
        gap = max(0.0, label.top + labels.state.floor - mean)
        below = max(below, (room - stations_left * gap * gap) * (stations_left - 1) / stations_left)
        above = max(above, room * (stations_left - 1) / (stations_left * stations_left))
        index = label.next
    lightest = max(lightest, int(max(0.0, mean - math.sqrt(below))) - 1)
    return lightest, int(min(float(cap), mean + math.sqrt(min(above, below)) + 2))


@inline
def _extend_labels(line: PackedLine, loads: Loads, layers: Layers, labels: Labels) -> None:
    """Add the current load to each label of the parent."""
    state, rest, level = labels.state, loads.rest, loads.levels[loads.cursor.depth]
    stations_left, time_left = state.stations - layers.state.layer - 1, rest.left.time - level.time
    tasks_left = rest.left.tasks - loads.cursor.depth
    if stations_left == 0:
        # The last station must take everything, so there is nothing else to try.
        loads.levels[loads.cursor.depth - 1].next = loads.levels[loads.cursor.depth - 1].first
    if time_left > stations_left * float(state.cap) or tasks_left < stations_left:
        return
    if (tasks_left and not stations_left) or (line.limits.has_rules and not is_finished(line, loads)):
        return
    parent = layers.nodes[layers.state.parent]
    ahead, node = max(stations_left, parent.groups_ahead - level.groups), -1
    load = level.time + level.walk - state.floor
    least_top = max(load, (time_left + stations_left - 1) // max(stations_left, 1) - state.floor)
    index = parent.parent
    while index != NO_LABEL:
        label, candidate = labels.table[index], labels.table[state.labels]
        candidate.parent = index
        candidate.groups = label.groups + level.groups
        candidate.top = max(label.top, least_top)
        candidate.total, candidate.squares = label.total + load, label.squares + float(load) * load
        bound = _least_cost(line, candidate, state, stations_left, time_left)
        if node < 0 and bound < labels.known[candidate.groups + ahead]:
            node, ahead = _find_node(line, loads, layers, labels, stations_left)
        if bound < labels.known[candidate.groups + ahead]:
            _insert(loads, layers, labels, node, ahead)
            if layers.state.dropped:
                return
            node = layers.table[find_slot(layers, rest.assigned, level.key)]
        if index != parent.parent:
            loads.cursor.work += 1
        index = label.next


@inline
def _cost_so_far(label: Label, stations: int) -> float:
    """The squared idle time of the label's stations, measured from its highest load."""
    top = float(label.top)
    return stations * top * top - 2 * top * label.total + label.squares


@inline
def _least_cost(
    line: PackedLine, label: Label, state: ExactState, stations_left: int, time_left: int
) -> float:
    """The squared idle time if the highest load rises no further and the rest is spread evenly."""
    top, cost = float(label.top), _cost_so_far(label, state.stations - stations_left)
    idle = stations_left * (top + state.floor) - time_left - (stations_left - 1) * float(line.limits.walk)
    if stations_left and idle > 0:
        each = np.floor(idle / stations_left)
        cost += each * each * stations_left + (idle - each * stations_left) * (2 * each + 1)
    return cost


@inline
def _find_node(
    line: PackedLine, loads: Loads, layers: Layers, labels: Labels, stations_left: int
) -> tuple[int, int]:
    """The node of the current set (0 if there is none yet), and the fewest groups still to come."""
    node = int(layers.table[find_slot(layers, loads.rest.assigned, loads.levels[loads.cursor.depth].key)])
    if node >= layers.state.start:
        return node, layers.nodes[node].groups_ahead
    loads.cursor.work += 2 + loads.rest.left.tasks // 4
    return 0, max(stations_left, fewest_groups(line, loads.rest, labels.state.cap))


@inline
def _insert(loads: Loads, layers: Layers, labels: Labels, node: int, ahead: int) -> None:
    """Keep the candidate label unless the node has a better one, and unlink those that it beats."""
    state, new = labels.state, labels.table[labels.state.labels]
    if node == 0:
        key = loads.levels[loads.cursor.depth].key
        node = add_node(layers, loads.rest.assigned, key, find_slot(layers, loads.rest.assigned, key))
        layers.nodes[node].parent, layers.nodes[node].groups_ahead = NO_LABEL, ahead
    index, previous = layers.nodes[node].parent, NO_LABEL
    while index != NO_LABEL:
        old = labels.table[index]
        if _beats(old, new):
            return
        if not _beats(new, old):
            previous = index
        elif previous == NO_LABEL:
            layers.nodes[node].parent = old.next
        else:
            labels.table[previous].next = old.next
        index = old.next
    new.node, new.next, layers.nodes[node].parent = node, layers.nodes[node].parent, state.labels
    note_backs(loads, labels.backs, state.labels)
    state.labels += 1
    loads.cursor.work += 2
    is_full = state.labels == state.most_labels or layers.state.end == len(layers.scores)
    layers.state.dropped = is_full or layers.state.end - layers.state.start >= state.most_nodes


@inline
def _beats(one: Label, other: Label) -> bool:
    """UnassignedTotals differ only by walks, and a walk can make a line smoother or rougher."""
    return (
        one.total == other.total
        and one.groups <= other.groups
        and one.top <= other.top
        and one.squares <= other.squares
    )

"""Partial lines, stored station by station. Each layer holds every set of assigned tasks at most once."""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.loads import Loads
from mmulb.search.kernels.packed_line import BACK, PackedLine, placement_of, side_of, task_of
from mmulb.search.kernels.unassigned import flip

_POOL_BYTES = 36_000_000
_NODE_BYTES = 64


class Node(Record):
    """A partial line: its score, and the node of the same line with one station fewer."""

    parent: int
    key: int
    groups: int
    groups_ahead: int  # the fewest that the unassigned tasks can form
    top: int  # the highest load
    cost: float
    score: float  # the cost, plus a guess at what the unassigned tasks will add


class LayerState(Record):
    """Which nodes belong to which layer, and which of them is being extended.

    Nodes before `start` are earlier layers, `parent` among them. The newest layer is `start:end`.
    """

    layer: int
    parent: int
    first_parent: int
    retries: int  # of this layer
    start: int
    end: int
    mask: int  # of the hash table's size
    cutoff: float  # only a lower score gets into the newest layer
    dropped: bool  # some partial line was given up, so an empty end proves nothing


class Layers(NamedTuple):
    """The memory for partial lines. Layer k holds those with k + 1 stations."""

    state: LayerState
    nodes: Any
    sets: np.ndarray  # each node's assigned tasks, as bits
    backs: np.ndarray  # the tasks on the back of a node's own station, where sides matter
    table: np.ndarray  # a hash table of the newest layer's nodes
    scores: np.ndarray


def new_layers(line: PackedLine) -> Layers:
    width = len(line.time) // 8 + 1
    back_width = width if line.limits.sides_matter else 0
    size = _POOL_BYTES // (_NODE_BYTES + width + back_width)
    return Layers(
        state=LayerState.new(),
        nodes=Node.table(size),
        sets=np.empty((size, width), np.uint8),
        backs=np.empty((size, back_width), np.uint8),
        table=np.empty(2 << size.bit_length(), np.int32),
        scores=np.empty(size),
    )


def clear(layers: Layers, widest: int) -> None:
    """Leave only the empty line, and make room for layers of up to `widest` nodes."""
    state, root = layers.state, layers.nodes[0]
    state.layer, state.parent, state.retries, state.start, state.end = -1, -1, 0, 0, 1
    state.mask, state.dropped = min(2 << widest.bit_length(), len(layers.table)) - 1, False
    root.key, root.groups, root.groups_ahead, root.top, root.cost = 0, 0, 0, 0, 0.0
    layers.sets[0], layers.table[: state.mask + 1] = 0, 0


@inline
def start_layer(layers: Layers) -> None:
    """Make the newest layer the parents. The table needs no clearing: older nodes count as empty slots."""
    state = layers.state
    state.first_parent, state.retries = state.start, 0
    state.layer, state.parent, state.start, state.cutoff = state.layer + 1, state.start, state.end, np.inf


@inline
def find_slot(layers: Layers, assigned: np.ndarray, key: int) -> int:
    """The slot of the node with this set and key, or else the empty slot where it belongs."""
    slot = key & layers.state.mask
    while layers.table[slot] >= layers.state.start:
        node = layers.table[slot]
        if layers.nodes[node].key == key:
            byte = 0
            while byte < len(assigned) and layers.sets[node, byte] == assigned[byte]:
                byte += 1
            if byte == len(assigned):
                break
        slot = (slot + 1) & layers.state.mask
    return slot


@inline
def add_node(layers: Layers, assigned: np.ndarray, key: int, slot: int) -> int:
    node = layers.state.end
    layers.state.end += 1
    layers.table[slot], layers.nodes[node].key = node, key
    for byte in range(len(assigned)):
        layers.sets[node, byte] = assigned[byte]
    return node


@inline
def note_backs(loads: Loads, backs: np.ndarray, row: int) -> None:
    """Record which tasks of the current load are on the back, where sides matter."""
    if backs.shape[1]:
        for byte in range(backs.shape[1]):
            backs[row, byte] = 0
        for depth in range(1, loads.cursor.depth + 1):
            placement = loads.levels[depth].placement
            if side_of(placement) == BACK:
                flip(backs[row], task_of(placement))


@step
def keep_best(layers: Layers, width: int) -> None:
    """Cut the newest layer down to the `width` lowest scores, in their order, and bar worse ones from now."""
    state = layers.state
    for node in range(state.start, state.end):
        layers.scores[node - state.start] = layers.nodes[node].score
    state.cutoff, state.dropped = _select(layers.scores, state.end - state.start, width - 1), True
    ties = width
    for node in range(state.start, state.end):
        if layers.nodes[node].score < state.cutoff:
            ties -= 1
    for slot in range(state.mask + 1):
        layers.table[slot] = 0
    kept = state.start
    for node in range(state.start, state.end):
        score = layers.nodes[node].score
        if score < state.cutoff or (score == state.cutoff and ties > 0):
            if score == state.cutoff:
                ties -= 1
            _copy_node(layers, node, kept)
            slot = layers.nodes[kept].key & state.mask
            while layers.table[slot]:
                slot = (slot + 1) & state.mask
            layers.table[slot] = kept
            kept += 1
    state.end = kept


@inline
def _copy_node(layers: Layers, source: int, target: int) -> None:
    old, new = layers.nodes[source], layers.nodes[target]
    new.parent, new.key, new.cost, new.score = old.parent, old.key, old.cost, old.score
    new.groups, new.groups_ahead, new.top = old.groups, old.groups_ahead, old.top
    for byte in range(layers.sets.shape[1]):
        layers.sets[target, byte] = layers.sets[source, byte]
    for byte in range(layers.backs.shape[1]):
        layers.backs[target, byte] = layers.backs[source, byte]


@step
def _select(values: np.ndarray, count: int, rank: int) -> float:
    """Hoare's selection: the value that sorting would put at `rank`."""
    low, high = 0, count - 1
    while low < high:
        pivot, left, right = values[rank], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        low, high = (left if right < rank else low), (right if rank < left else high)
    return values[rank]


class BuiltLine(NamedTuple):
    """A line as it was built: each task's layer (`length` if none), and whether it is on the back."""

    layer: np.ndarray
    back: np.ndarray
    length: int


def read_line(line: PackedLine, sets: np.ndarray, backs: np.ndarray) -> BuiltLine:
    """`sets` and `backs` are the rows of the path's nodes."""
    count, length = len(line.time), len(sets)
    assigned = np.unpackbits(sets, axis=1, count=count, bitorder="little").sum(axis=0, dtype=np.int64)
    back = np.zeros(count, np.bool_)
    if backs.size:
        back |= np.unpackbits(np.bitwise_or.reduce(backs), count=count, bitorder="little") == 1
    return BuiltLine(length - assigned, back, length)


@kernel
def settle_sides(start: np.ndarray, linked: np.ndarray, stations: np.ndarray, back: np.ndarray) -> None:
    """Move to the back every task that waits for a later station, or for the back of its own."""
    for task in range(len(stations)):
        for arc in range(start[placement_of(task, BACK)], start[placement_of(task, BACK) + 1]):
            before = linked[arc]
            if stations[before] > stations[task] or (stations[before] == stations[task] and back[before]):
                back[task] = True

"""Partial lines, stored station by station. Each layer holds every set of assigned tasks at most once."""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.loads import Loads
from mmulb.search.kernels.packed_line import BACK, PackedLine, move_of, side_of, task_of
from mmulb.search.kernels.remainder import flip

_POOL_BYTES = 36_000_000
_NODE_BYTES = 64
# Spreads the nodes of one set with different groups over the hash table.
GROUP_KEY = 0x9E3779B1


class Node(Record):
    parent: int
    key: int
    groups: int
    groups_ahead: int
    top: int  # the highest load
    cost: float
    score: float  # the cost, plus a guess at what the remainder will add


class Span(Record):
    """Nodes up to `start` are earlier layers, `parent` among them. The newest layer is `start:end`."""

    layer: int
    parent: int
    first_parent: int
    retries: int  # of this layer
    start: int
    end: int
    mask: int  # of the hash table's size
    cutoff: float
    dropped: bool


class Layers(NamedTuple):
    at: Span
    nodes: Any
    sets: np.ndarray
    backs: np.ndarray  # the tasks on the back of a node's own station, where sides matter
    table: np.ndarray
    scores: np.ndarray


def new_layers(line: PackedLine) -> Layers:
    width = len(line.time) // 8 + 1
    back_width = width if line.limits.sides_matter else 0
    size = _POOL_BYTES // (_NODE_BYTES + width + back_width)
    return Layers(
        at=Span.new(),
        nodes=Node.table(size),
        sets=np.empty((size, width), np.uint8),
        backs=np.empty((size, back_width), np.uint8),
        table=np.empty(2 << size.bit_length(), np.int32),
        scores=np.empty(size),
    )


def clear(layers: Layers, widest: int) -> None:
    """Leave only the empty line, and make room for layers of up to `widest` nodes."""
    at, root = layers.at, layers.nodes[0]
    at.layer, at.parent, at.retries, at.start, at.end = -1, -1, 0, 0, 1
    at.mask, at.dropped = min(2 << widest.bit_length(), len(layers.table)) - 1, False
    root.key, root.groups, root.groups_ahead, root.top, root.cost = 0, 0, 0, 0, 0.0
    layers.sets[0], layers.table[: at.mask + 1] = 0, 0


@inline
def start_layer(layers: Layers) -> None:
    """Make the newest layer the parents. The table needs no clearing: older nodes count as empty slots."""
    at = layers.at
    at.first_parent, at.retries = at.start, 0
    at.layer, at.parent, at.start, at.cutoff = at.layer + 1, at.start, at.end, np.inf


@inline
def find_slot(layers: Layers, assigned: np.ndarray, key: int) -> int:
    """The slot of the node with this set and key, or else the empty slot where it belongs."""
    slot = key & layers.at.mask
    while layers.table[slot] >= layers.at.start:
        node = layers.table[slot]
        if layers.nodes[node].key == key:
            byte = 0
            while byte < len(assigned) and layers.sets[node, byte] == assigned[byte]:
                byte += 1
            if byte == len(assigned):
                break
        slot = (slot + 1) & layers.at.mask
    return slot


@inline
def add_node(layers: Layers, assigned: np.ndarray, key: int, slot: int) -> int:
    node = layers.at.end
    layers.at.end += 1
    layers.table[slot], layers.nodes[node].key = node, key
    for byte in range(len(assigned)):
        layers.sets[node, byte] = assigned[byte]
    return node


@inline
def note_backs(loads: Loads, backs: np.ndarray, row: int) -> None:
    if backs.shape[1]:
        for byte in range(backs.shape[1]):
            backs[row, byte] = 0
        for depth in range(1, loads.at.depth + 1):
            move = loads.levels[depth].move
            if side_of(move) == BACK:
                flip(backs[row], task_of(move))


@step
def keep_best(layers: Layers, width: int) -> None:
    """Cut the newest layer down to the `width` lowest scores, in their order, and bar worse ones from now."""
    at = layers.at
    for node in range(at.start, at.end):
        layers.scores[node - at.start] = layers.nodes[node].score
    at.cutoff, at.dropped = _select(layers.scores, at.end - at.start, width - 1), True
    ties = width
    for node in range(at.start, at.end):
        ties -= layers.nodes[node].score < at.cutoff
    for slot in range(at.mask + 1):
        layers.table[slot] = 0
    kept = at.start
    for node in range(at.start, at.end):
        score = layers.nodes[node].score
        if score < at.cutoff or (score == at.cutoff and ties > 0):
            ties -= score == at.cutoff
            _copy_node(layers, node, kept)
            slot = layers.nodes[kept].key & at.mask
            while layers.table[slot]:
                slot = (slot + 1) & at.mask
            layers.table[slot] = kept
            kept += 1
    at.end = kept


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


class Path(NamedTuple):
    """A line as it was built: each task's layer (`length` if none), and whether it is on the back."""

    layer: np.ndarray
    back: np.ndarray
    length: int


def read_path(line: PackedLine, sets: np.ndarray, backs: np.ndarray) -> Path:
    """`sets` and `backs` are the rows of the path's nodes."""
    count, length = len(line.time), len(sets)
    assigned = np.unpackbits(sets, axis=1, count=count, bitorder="little").sum(axis=0, dtype=np.int64)
    back = np.zeros(count, np.bool_)
    if backs.size:
        back |= np.unpackbits(np.bitwise_or.reduce(backs), count=count, bitorder="little") == 1
    return Path(length - assigned, back, length)


@kernel
def settle_sides(start: np.ndarray, linked: np.ndarray, stations: np.ndarray, back: np.ndarray) -> None:
    """Move to the back every task that waits for a later station, or for the back of its own."""
    for task in range(len(stations)):
        for arc in range(start[move_of(task, BACK)], start[move_of(task, BACK) + 1]):
            before = linked[arc]
            if stations[before] > stations[task] or (stations[before] == stations[task] and back[before]):
                back[task] = True

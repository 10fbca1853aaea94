"""The partial shifts of a beam: the best so far of the layer that is being built, each only once."""

import math
from typing import NamedTuple

import numpy as np

from mmulb.crew.kernels.stations import NOWHERE
from mmulb.runtime.arrays import Lists
from mmulb.runtime.compiled import inline, step
from mmulb.runtime.records import Record


class Node(Record):
    """A partial shift. It holds at cycle times from `floor` up to `ceiling`."""

    key: int
    people_key: int
    floor: float
    ceiling: float


class Layer(Record):
    """What is asked of this layer, and how far it has come."""

    cycle: float
    station: int
    first_side: int
    last_side: int
    width: int
    room_steps: int
    most_steps: int  # for one team at one partial shift
    most_loads: int  # likewise
    crowding_price: float  # in worth, for each doubling of the children with the same people
    full_loads_only: bool
    is_proof: bool  # then it ends as soon as it cannot be complete
    shares: bool
    parents: int
    cursor: int  # counts the pairs of a parent and a team
    children: int
    spare_row: int
    finished_row: int
    is_complete: bool
    work: int


class Beam(NamedTuple):
    """Two layers of partial shifts, each a row of places and a `Node`."""

    parent_places: np.ndarray
    parent_nodes: np.ndarray
    parent_rows: np.ndarray  # the best first
    places: np.ndarray
    nodes: np.ndarray
    scores: np.ndarray  # the worth that each child leaves for each person left: low is good
    heap: np.ndarray  # the children's rows, with the worst on top
    row_by_key: np.ndarray
    crowd_by_key: np.ndarray  # how many children have used the same people
    item_keys: np.ndarray
    teams: Lists  # the profiles of each
    allowance: np.ndarray  # for each profile, the most worth that one of its people can take on
    branches: np.ndarray


@inline
def crowding_cost(beam: Beam, layer: Layer, people_key: int) -> float:
    """Scores err alike for the same people, so a layer does better with many different sets of them."""
    crowd = beam.crowd_by_key[people_key & (len(beam.crowd_by_key) - 1)]
    return layer.crowding_price * math.log2(1.0 + crowd)


@step
def add_child(beam: Beam, layer: Layer) -> None:
    """Take the spare row into the layer, unless the layer has its like. A full layer drops its worst."""
    row, scores, heap = layer.spare_row, beam.scores, beam.heap
    last_cell = len(beam.row_by_key) - 1
    cell = (beam.nodes[row].key ^ beam.nodes[row].people_key) & last_cell
    if _is_as_good(beam, layer, beam.row_by_key[cell], row):
        return
    if layer.children < layer.width:
        at = layer.children
        while at and scores[heap[(at - 1) // 2]] < scores[row]:
            heap[at] = heap[(at - 1) // 2]
            at = (at - 1) // 2
        layer.children += 1
        layer.spare_row = layer.children
    else:
        layer.is_complete = False
        if scores[row] >= scores[heap[0]]:
            return
        at, layer.spare_row = 0, heap[0]
        beam.crowd_by_key[beam.nodes[heap[0]].people_key & last_cell] -= 1
        while 2 * at + 1 < layer.children:
            below = 2 * at + 1
            if below + 1 < layer.children and scores[heap[below + 1]] > scores[heap[below]]:
                below += 1
            if scores[heap[below]] <= scores[row]:
                break
            heap[at], at = heap[below], below
    heap[at], beam.row_by_key[cell] = row, row
    beam.crowd_by_key[beam.nodes[row].people_key & last_cell] += 1


@inline
def _is_as_good(beam: Beam, layer: Layer, known: int, row: int) -> bool:
    """Whether a row of this layer has placed the same items, and holds at the same cycle times or more."""
    if known == row or known > layer.children or beam.nodes[known].key != beam.nodes[row].key:
        return False
    if beam.nodes[known].floor > beam.nodes[row].floor or beam.nodes[known].ceiling < beam.nodes[row].ceiling:
        return False
    differences = 0
    for item in range(beam.places.shape[1]):
        if (beam.places[known, item] == NOWHERE) != (beam.places[row, item] == NOWHERE):
            differences += 1
    return differences == 0

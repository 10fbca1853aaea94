"""One layer of a beam search over partial shifts: each gets one more station, with its people and its load.

A layer that never had to drop a partial shift is complete. If all are, and none ends in a shift, none exists.
"""

import math
from typing import NamedTuple

import numpy as np

from mmulb.crew.kernels.loads import (
    ESSENTIAL,
    Pricing,
    Remainder,
    bound_worth,
    can_complete_groups,
    can_take,
    list_candidates,
    survey,
)
from mmulb.crew.kernels.stations import NOWHERE, Blocks, Rating, StationRules, rate
from mmulb.runtime.arrays import Lists, entries
from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Record

# Sums of times carry binary noise. A cycle time must stay this share under a station's ceiling.
NOISE, UNDER_CEILING = 1e-10, 1e-7
_NOISE_IN_WORTH = 1e-5


class Node(Record):
    """A partial shift. It holds at cycle times from `floor` up to `ceiling`."""

    key: int
    floor: float
    ceiling: float


class Branch(Record):
    """A way on from a partial load, which is still to be tried: take this candidate, or go on from it."""

    candidate: int
    takes: bool
    size: int
    room: float
    gain: float
    bound: float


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
    item_keys: np.ndarray
    teams: Lists  # the profiles of each
    allowance: np.ndarray  # for each profile, the most worth that one of its people can take on
    branches: np.ndarray


@kernel
def grow_layer(
    blocks: Blocks,
    rules: StationRules,
    left: Remainder,
    beam: Beam,
    layer: Layer,
    pricing: Pricing,
    rating: Rating,
    until_work: int,
) -> bool:
    """Go on with the layer for a stretch of work. True once it is done."""
    teams = len(beam.teams.start) - 1
    while layer.cursor < layer.parents * teams:
        row = beam.parent_rows[layer.cursor // teams]
        for item in range(len(left.place)):
            left.place[item] = beam.parent_places[row, item]
        open_blocks, people, worth = survey(blocks, left, pricing)
        layer.work += 2 * open_blocks + len(left.place) // 4
        allowance = 0.0
        for profile in range(len(left.free)):
            allowance += left.free[profile] * beam.allowance[profile]
        for team in range(layer.cursor % teams, teams):
            layer.cursor += 1
            size, taken = _seat(rules, left, beam, team, 2 * layer.station)
            if size:
                todo = worth + left.dearer_without[rules.team[0]]
                most_left = min(allowance - taken + _NOISE_IN_WORTH, ESSENTIAL / 2)
                parent = beam.parent_nodes[row]
                _try_loads(
                    blocks, rules, left, beam, layer, rating, parent,
                    team, size, people - size, open_blocks, todo, most_left,
                )  # fmt: skip
                _unseat(rules, left, size)
            if layer.finished_row != NOWHERE or (layer.is_proof and not layer.is_complete):
                return True
            if layer.work >= until_work:
                return False
    return True


@inline
def _seat(rules: StationRules, left: Remainder, beam: Beam, team: int, place: int) -> tuple[int, float]:
    """Put the team's people at the station. Returns their number, or 0 if one is not free, and allowance."""
    size, allowance = 0, 0.0
    for at in entries(beam.teams, team):
        profile = beam.teams.items[at]
        if not left.free[profile]:
            _unseat(rules, left, size)
            return 0, 0.0
        left.place[left.next_free[profile]] = place
        left.next_free[profile] += 1
        left.free[profile] -= 1
        rules.team[size] = profile
        size, allowance = size + 1, allowance + beam.allowance[profile]
    return size, allowance


@inline
def _unseat(rules: StationRules, left: Remainder, size: int) -> None:
    for member in range(size):
        profile = rules.team[member]
        left.free[profile] += 1
        left.next_free[profile] -= 1
        left.place[left.next_free[profile]] = NOWHERE


@inline
def _try_loads(
    blocks: Blocks,
    rules: StationRules,
    left: Remainder,
    beam: Beam,
    layer: Layer,
    rating: Rating,
    parent: Node,
    team: int,
    people: int,
    others: int,
    open_blocks: int,
    todo: float,
    most_left: float,
) -> None:
    """Depth first over the team's loads, the more promising branch first. `todo` is the worth of all left."""
    cycle = min(layer.cycle, parent.ceiling) * (1 + NOISE)
    capacity, count = people * cycle, 0
    for side in range(layer.first_side, layer.last_side + 1):
        count = list_candidates(blocks, left, team, rules.team[0], side, capacity, count)
    scale, table = layer.room_steps * (1 + NOISE) / capacity, left.best_worth
    bound_worth(left, count, layer.room_steps, scale)
    layer.work += 4 + count * (2 + layer.room_steps // 12)
    height = _push(beam, 0, 0, False, 0, capacity, 0.0, table[0, layer.room_steps])
    size = steps = loads = 0
    while height and layer.finished_row == NOWHERE:
        height -= 1
        branch = beam.branches[height]
        if layer.children == layer.width and not layer.is_complete:
            most_left = min(most_left, beam.scores[beam.heap[0]] * max(others, 1))
        if todo - branch.bound > most_left:
            continue
        steps += 1
        if steps > layer.most_steps or loads == layer.most_loads:
            layer.is_complete = False
            break
        while size > branch.size:
            size -= 1
            left.place[rules.load[size] >> 1] = NOWHERE
        at, room, gain = branch.candidate, branch.room, branch.gain
        if branch.takes:
            taken = left.candidates[at]
            rules.load[size], left.place[taken.entry >> 1] = taken.entry, 2 * layer.station + taken.entry % 2
            size, at, room, gain = size + 1, at + 1, room - taken.time, gain + taken.worth
            if blocks.has_rules and not (
                _holds(rules, layer, size, people, cycle, rating)
                and (not rating.split_groups or can_complete_groups(rules, left, size, at, count))
            ):
                continue
        while at < count and not can_take(blocks, left, at, room):
            at = left.candidates[at].end
        if at < count:
            candidate = left.candidates[at]
            skipping = gain + table[candidate.end, int(room * scale + 1e-6)]
            taking = gain + candidate.worth + table[at + 1, int((room - candidate.time) * scale + 1e-6)]
            if skipping > taking:
                height = _push(beam, height, at, True, size, room, gain, taking)
            height = _push(beam, height, candidate.end, False, size, room, gain, skipping)
            if skipping <= taking:
                height = _push(beam, height, at, True, size, room, gain, taking)
        elif size and todo - gain <= most_left:
            if layer.full_loads_only and _has_room(
                blocks, rules, left, layer, size, people, room, count, rating
            ):
                continue
            if _keep(blocks, rules, left, beam, layer, rating, parent, size, people):
                beam.scores[layer.spare_row], loads = (todo - gain) / max(others, 1), loads + 1
                if size == open_blocks:
                    layer.finished_row = layer.spare_row
                else:
                    _add_child(beam, layer)
    layer.work += 3 * steps
    for k in range(size):
        left.place[rules.load[k] >> 1] = NOWHERE


@inline
def _push(
    beam: Beam, height: int, candidate: int, takes: bool, size: int, room: float, gain: float, bound: float
) -> int:
    branch = beam.branches[height]
    branch.candidate, branch.takes, branch.size = candidate, takes, size
    branch.room, branch.gain, branch.bound = room, gain, bound
    return height + 1


@inline
def _holds(rules: StationRules, layer: Layer, size: int, people: int, cycle: float, rating: Rating) -> bool:
    rate(rules, size, people, layer.station, False, rating)
    layer.work += 6 + size
    return rating.faults == 0 and rating.need <= cycle


@inline
def _has_room(
    blocks: Blocks,
    rules: StationRules,
    left: Remainder,
    layer: Layer,
    size: int,
    people: int,
    room: float,
    count: int,
    rating: Rating,
) -> bool:
    """Whether the load could take one more block."""
    for candidate in range(count):
        if can_take(blocks, left, candidate, room):
            if not blocks.has_rules:
                return True
            rules.load[size] = left.candidates[candidate].entry
            if _holds(rules, layer, size + 1, people, layer.cycle, rating) and not rating.split_groups:
                return True
    return False


@inline
def _keep(
    blocks: Blocks,
    rules: StationRules,
    left: Remainder,
    beam: Beam,
    layer: Layer,
    rating: Rating,
    parent: Node,
    size: int,
    people: int,
) -> bool:
    """Write the child into the spare row, unless its station breaks a rule."""
    child = beam.nodes[layer.spare_row]
    child.key, child.floor, child.ceiling = parent.key, parent.floor, parent.ceiling
    if blocks.has_rules:
        _holds(rules, layer, size, people, layer.cycle, rating)
        if layer.shares:
            child.floor = max(child.floor, rating.need)
            child.ceiling = min(child.ceiling, rating.ceiling * (1 - UNDER_CEILING))
        if rating.split_groups or child.floor > child.ceiling:
            return False
        if child.ceiling >= layer.cycle:
            child.ceiling = math.inf
    for k in range(size):
        child.key ^= beam.item_keys[rules.load[k] >> 1]
    for member in range(people):
        profile = rules.team[member]
        earlier = 0
        for other in range(member):
            if rules.team[other] == profile:
                earlier += 1
        child.key ^= beam.item_keys[left.next_free[profile] - 1 - earlier]
    for item in range(len(left.place)):
        beam.places[layer.spare_row, item] = left.place[item]
    layer.work += 4 + len(left.place) // 16
    return True


@step
def _add_child(beam: Beam, layer: Layer) -> None:
    """Take the spare row into the layer, unless the layer has its like. A full layer drops its worst."""
    row, scores, heap = layer.spare_row, beam.scores, beam.heap
    cell = beam.nodes[row].key & (len(beam.row_by_key) - 1)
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
        while 2 * at + 1 < layer.children:
            below = 2 * at + 1
            if below + 1 < layer.children and scores[heap[below + 1]] > scores[heap[below]]:
                below += 1
            if scores[heap[below]] <= scores[row]:
                break
            heap[at], at = heap[below], below
    heap[at], beam.row_by_key[cell] = row, row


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

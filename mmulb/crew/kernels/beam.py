"""One layer of a beam search over partial shifts: each gets one more station, with its people and its load.

A layer that never had to drop a partial shift is complete. If all are, and none ends in a shift, none exists.
"""

import math

from mmulb.crew.kernels.layers import Beam, Layer, Node, add_child, crowding_cost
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
from mmulb.crew.kernels.stations import NOISE, NOWHERE, UNDER_CEILING, Blocks, Rating, StationRules, rate
from mmulb.runtime.arrays import entries
from mmulb.runtime.compiled import inline, kernel
from mmulb.runtime.records import Record

_NOISE_IN_WORTH = 1e-5


class Branch(Record):
    """A way on from a partial load, which is still to be tried: take this candidate, or go on from it."""

    candidate: int
    takes: bool
    size: int
    room: float
    gain: float
    bound: float


class Turn(Record):
    """A team's turn at the next station of one partial shift."""

    team: int
    people: int
    others: int  # the people who are left after it
    open_blocks: int
    worth: float  # of all those blocks
    most_left: float  # of that worth, for the others to have a chance


@kernel
def grow_layer(
    blocks: Blocks,
    rules: StationRules,
    left: Remainder,
    beam: Beam,
    layer: Layer,
    pricing: Pricing,
    rating: Rating,
    turn: Turn,
    until_work: int,
) -> bool:
    """Go on with the layer for a stretch of work. True once it is done. `rating` and `turn` are scratch."""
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
                turn.team, turn.people, turn.others = team, size, people - size
                turn.open_blocks, turn.worth = open_blocks, worth + left.dearer_without[rules.team[0]]
                turn.most_left = min(allowance - taken + _NOISE_IN_WORTH, ESSENTIAL / 2)
                _try_loads(blocks, rules, left, beam, layer, rating, beam.parent_nodes[row], turn)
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
    turn: Turn,
) -> None:
    """Depth first over the team's loads, the more promising branch first."""
    people, others, todo, most_left = turn.people, turn.others, turn.worth, turn.most_left
    cycle = min(layer.cycle, parent.ceiling) * (1 + NOISE)
    capacity, count = people * cycle, 0
    for side in range(layer.first_side, layer.last_side + 1):
        count = list_candidates(blocks, left, turn.team, rules.team[0], side, capacity, count)
    scale, table = layer.room_steps * (1 + NOISE) / capacity, left.best_worth
    bound_worth(left, count, layer.room_steps, scale)
    layer.work += 4 + count * (2 + layer.room_steps // 12)
    height = _push(beam, 0, 0, False, 0, capacity, 0.0, table[0, layer.room_steps])
    size = steps = loads = 0
    people_key = parent.people_key ^ _team_key(rules, left, beam, people)
    crowding, worst = crowding_cost(beam, layer, people_key), math.inf
    while height and layer.finished_row == NOWHERE:
        height -= 1
        branch = beam.branches[height]
        if layer.children == layer.width and not layer.is_complete:
            worst = max(beam.scores[beam.heap[0]] * max(others, 1) - crowding, _NOISE_IN_WORTH)
        if todo - branch.bound > min(most_left, worst):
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
        elif size and todo - gain <= min(most_left, worst):
            if layer.full_loads_only and _has_room(
                blocks, rules, left, layer, size, people, room, count, rating
            ):
                continue
            if _keep(blocks, rules, left, beam, layer, rating, parent, size, people):
                beam.scores[layer.spare_row], loads = (todo - gain + crowding) / max(others, 1), loads + 1
                beam.nodes[layer.spare_row].people_key = people_key
                if size == turn.open_blocks:
                    layer.finished_row = layer.spare_row
                else:
                    add_child(beam, layer)
                    crowding = crowding_cost(beam, layer, people_key)
    layer.work += 3 * steps
    for k in range(size):
        left.place[rules.load[k] >> 1] = NOWHERE


@inline
def _team_key(rules: StationRules, left: Remainder, beam: Beam, people: int) -> int:
    key, earlier = 0, 0
    for member in range(people):
        earlier = earlier + 1 if member and rules.team[member] == rules.team[member - 1] else 0
        key ^= beam.item_keys[left.next_free[rules.team[member]] - 1 - earlier]
    return key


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
    for item in range(len(left.place)):
        beam.places[layer.spare_row, item] = left.place[item]
    layer.work += 4 + len(left.place) // 16
    return True

"""The loads that one team could take at the next station of a partial shift, and a bound on their worth."""

import math
from typing import NamedTuple

import numpy as np

from mmulb.crew.kernels.stations import BACK, FRONT, NOWHERE, TOGETHER, Blocks, StationRules
from mmulb.runtime.arrays import entries
from mmulb.runtime.compiled import inline
from mmulb.runtime.records import Record

# The worth of a block that nobody else is left to do. Costs are in cycle times, so this is far above any sum.
ESSENTIAL = 1e6
# A block's worth blends what it costs so many of the cheapest people who are left.
BLENDED = 3
_LEAST_WORTH = 1e-9


class Pricing(Record):
    """How the cheapest, the second and the third cheapest person count in a block's worth."""

    first: float
    second: float
    third: float
    most_cost: float  # of the second and the third


class Candidate(Record):
    """An entry that a load may take. Those that need it follow directly, up to `end`."""

    entry: int
    parent: int
    end: int
    time: float
    reach: float  # with the time of its parent, and theirs
    worth: float


class Remainder(NamedTuple):
    """What a partial shift still has to do, and who is left to do it."""

    cost: np.ndarray  # [block, rank]: from the cheapest profile up, and infinite for those who cannot
    ranked: np.ndarray  # [block, rank]: those profiles
    place: np.ndarray  # of each item so far
    free: np.ndarray  # for each profile, how many of its people are left
    next_free: np.ndarray  # for each profile, the item of the first of them
    waiting: np.ndarray  # for each entry, how many of its links are not placed
    ready: np.ndarray  # [side]: the entries that wait for nothing
    ready_count: np.ndarray
    cheapest: np.ndarray  # [block, 0 to BLENDED]: the profiles of the cheapest people left
    cheapest_cost: np.ndarray
    worth: np.ndarray  # [block, k]: without the k-th cheapest person; the last is without any other
    dearer_without: np.ndarray  # for each profile, how much more all is worth without one of its people
    candidates: np.ndarray
    last_candidate: np.ndarray  # for each block
    stack: np.ndarray
    best_worth: np.ndarray  # [candidate, room]: the most that it and those after it can add


@inline
def survey(blocks: Blocks, left: Remainder, pricing: Pricing) -> tuple[int, int, float]:
    """Fill `left` from its places. Returns the blocks left, the people left, and the blocks' worth."""
    count, people = blocks.time.shape[1], 0
    for profile in range(len(left.free)):
        left.free[profile], left.dearer_without[profile] = 0, 0.0
    for person in range(len(blocks.profile) - 1, -1, -1):
        if left.place[count + person] == NOWHERE:
            left.free[blocks.profile[person]] += 1
            left.next_free[blocks.profile[person]] = count + person
            people += 1
    left.ready_count[FRONT] = left.ready_count[BACK] = 0
    open_blocks, total = 0, 0.0
    for block in range(count):
        if left.place[block] == NOWHERE:
            open_blocks += 1
            _count_links(blocks, left, block)
            total += _price(left, block, people - 1, pricing)
    return open_blocks, people, total


@inline
def _count_links(blocks: Blocks, left: Remainder, block: int) -> None:
    for side in range(2):
        entry, waiting = 2 * block + side, 0
        for at in entries(blocks.links, entry):
            if left.place[blocks.links.items[at]] == NOWHERE:
                waiting += 1
        left.waiting[entry] = waiting
        if not waiting:
            left.ready[side, left.ready_count[side]] = entry
            left.ready_count[side] += 1


@inline
def _price(left: Remainder, block: int, others: int, pricing: Pricing) -> float:
    """Set what the block is worth to each person: what it would cost the others if they left it."""
    who, costs, found = left.cheapest, left.cheapest_cost, 0
    for rank in range(left.ranked.shape[1]):
        profile = left.ranked[block, rank]
        for _ in range(min(left.free[profile], BLENDED + 1 - found)):
            who[block, found], costs[found] = profile, left.cost[block, rank]
            found += 1
        if found > BLENDED:
            break
    for missing in range(found, BLENDED + 1):
        who[block, missing], costs[missing] = NOWHERE, math.inf
    usual = _blend(costs[0], costs[1], costs[2], others, pricing)
    left.worth[block, 0] = _blend(costs[1], costs[2], costs[3], others, pricing)
    left.worth[block, 1] = _blend(costs[0], costs[2], costs[3], others, pricing)
    left.worth[block, 2] = _blend(costs[0], costs[1], costs[3], others, pricing)
    left.worth[block, BLENDED] = usual
    for k in range(min(found, BLENDED)):
        if k == 0 or who[block, k] != who[block, k - 1]:
            left.dearer_without[who[block, k]] += left.worth[block, k] - usual
    return usual


@inline
def _blend(first: float, second: float, third: float, others: int, pricing: Pricing) -> float:
    if first == math.inf:
        return ESSENTIAL
    most = max(first, pricing.most_cost)
    second = min(second, most) if others > 1 else first
    third = min(third, most) if others > 2 else second
    return _LEAST_WORTH + pricing.first * first + pricing.second * second + pricing.third * third


@inline
def list_candidates(
    blocks: Blocks, left: Remainder, team: int, profile: int, side: int, room: float, count: int
) -> int:
    """Add the entries of one side that may fit, each after all that it needs. Returns the new count.

    An entry's parent is the last of those. Without the parent, a load can skip straight to its `end`.
    """
    first, height = count, 0
    for k in range(left.ready_count[side]):
        entry = left.ready[side, k]
        # Without rules the sides are alike, so one of them is enough for a block that is ready on both.
        if not (side == BACK and blocks.is_u and not blocks.has_rules and left.waiting[entry - 1] == 0):
            left.stack[height, 0], left.stack[height, 1] = entry, NOWHERE
            height += 1
    while height:
        height -= 1
        entry, parent = left.stack[height, 0], left.stack[height, 1]
        block = entry >> 1
        time = blocks.time[team, block]
        reach = time if parent == NOWHERE else time + left.candidates[parent].reach
        if reach > room:
            continue
        rank = 0
        while rank < BLENDED and left.cheapest[block, rank] != profile:
            rank += 1
        new = left.candidates[count]
        new.entry, new.parent, new.end, new.time, new.reach = entry, parent, count + 1, time, reach
        new.worth, left.last_candidate[block] = left.worth[block, rank], count
        for at in entries(blocks.links, entry ^ 1):
            follower = blocks.links.items[at]
            left.waiting[2 * follower + side] -= 1
            if left.waiting[2 * follower + side] == 0 and left.place[follower] == NOWHERE:
                left.stack[height, 0], left.stack[height, 1] = 2 * follower + side, count
                height += 1
        count += 1
    for k in range(count - 1, first - 1, -1):
        listed = left.candidates[k]
        for at in entries(blocks.links, listed.entry ^ 1):
            left.waiting[2 * blocks.links.items[at] + side] += 1
        if listed.parent != NOWHERE:
            left.candidates[listed.parent].end = max(left.candidates[listed.parent].end, listed.end)
    return count


@inline
def bound_worth(left: Remainder, count: int, steps: int, steps_per_time: float) -> None:
    """Fill `best_worth` as for a knapsack, with times rounded down to so many steps of the room."""
    table = left.best_worth
    for room in range(steps + 1):
        table[count, room] = 0.0
    for k in range(count - 1, -1, -1):
        end, worth = left.candidates[k].end, left.candidates[k].worth
        size = min(int(left.candidates[k].time * steps_per_time + 1e-9), steps)
        for room in range(size):
            table[k, room] = table[end, room]
        here, skipped, taken = table[k, size:], table[end, size:], table[k + 1]
        for room in range(steps + 1 - size):
            here[room] = max(skipped[room], worth + taken[room])


@inline
def can_take(blocks: Blocks, left: Remainder, candidate: int, room: float) -> bool:
    entry = left.candidates[candidate].entry
    if left.candidates[candidate].time > room or left.place[entry >> 1] != NOWHERE:
        return False
    at, end = blocks.links.start[entry], blocks.links.start[entry + 1]
    while at < end and left.place[blocks.links.items[at]] != NOWHERE:
        at += 1
    return at == end


@inline
def can_complete_groups(rules: StationRules, left: Remainder, size: int, first: int, count: int) -> bool:
    """Whether every block that must stay with the load is in it, or among the candidates from `first`."""
    for k in range(size):
        for at in entries(rules.labels, rules.load[k] >> 1):
            label = rules.labels.items[at]
            if rules.label_rule[label] == TOGETHER:
                for member in entries(rules.labelled, label):
                    block = rules.labelled.items[member]
                    last = left.last_candidate[block]
                    is_ahead = first <= last < count and left.candidates[last].entry >> 1 == block
                    if left.place[block] == NOWHERE and not is_ahead:
                        return False
    return True

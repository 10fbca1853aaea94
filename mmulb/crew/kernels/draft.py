"""A shift while it is annealed: where each item is, and what each station costs."""

from typing import NamedTuple

import numpy as np

from mmulb.crew.kernels.stations import BACK, FRONT, NOWHERE, Blocks, StationRules, rate
from mmulb.runtime.arrays import entries
from mmulb.runtime.compiled import inline, step
from mmulb.runtime.records import Record


class Schedule(Record):
    """The settings of one annealing run, and its running totals. Prices and temperatures are times."""

    target: float  # the cycle time that it tries to reach
    floor: float  # no faster shift is wanted
    target_step: float  # once it is reached, the target falls by this
    temperature: float
    cooling: float
    overload_curve: float
    work_price: float
    fault_price: float
    move_price: float
    upheaval_price: float
    most_moves: int
    shares: bool
    # Of 100 proposals:
    people_proposals: int
    order_proposals: int
    focused_proposals: int
    faults: int
    moves: int
    upheaval: int  # blocks on their other leg, and pairs of stations in the other order
    bottleneck: int  # a station that is at fault or was the slowest
    work: int


class Draft(NamedTuple):
    """A shift under change. A station keeps its number when its `rank` from the entrance changes."""

    place: np.ndarray
    rank: np.ndarray
    at_rank: np.ndarray
    members: np.ndarray  # [station]: its items, in any order
    size: np.ndarray
    member_at: np.ndarray  # where each item is in `members`
    alone: np.ndarray  # for each station with one person, their profile; else NOWHERE
    ratings: np.ndarray
    home: np.ndarray  # each block's place at the start, or NOWHERE if that station is gone
    home_rank: np.ndarray  # of each station, or NOWHERE if it is new
    weight: np.ndarray  # the tasks that each block counts as when it moves
    changed: np.ndarray  # [k]: an item of the change on trial, and its other place
    luck: np.ndarray  # random numbers, exponentially distributed


@inline
def along_path(draft: Draft, block: int) -> int:
    rank = draft.rank[draft.place[block] >> 1]
    return rank if draft.place[block] & 1 == FRONT else 2 * len(draft.rank) - 1 - rank


@inline
def window(blocks: Blocks, draft: Draft, block: int) -> tuple[int, int]:
    """The first and the last spot along the product's path where the block may stand."""
    first, last = 0, 2 * len(draft.rank) - 1 if blocks.is_u else len(draft.rank) - 1
    for at in entries(blocks.links, 2 * block + FRONT):
        first = max(first, along_path(draft, blocks.links.items[at]))
    for at in entries(blocks.links, 2 * block + BACK):
        last = min(last, along_path(draft, blocks.links.items[at]))
    return first, last


@inline
def overload_cost(schedule: Schedule, need: float) -> float:
    over = max(0.0, need - schedule.target)
    return over * (1 + over * schedule.overload_curve)


@inline
def station_cost(draft: Draft, schedule: Schedule, station: int) -> float:
    rating = draft.ratings[station]
    cost = overload_cost(schedule, rating.need) + schedule.work_price * rating.work
    if rating.ceiling <= schedule.target:
        cost += schedule.target - rating.ceiling + schedule.target_step
    return cost + schedule.fault_price * (rating.faults + rating.split_groups)


@step
def exchange_places(draft: Draft, count: int) -> None:
    """Put each item of the change at its other place. Doing so twice changes nothing."""
    for k in range(count):
        item, target = draft.changed[k, 0], draft.changed[k, 1]
        old, new = draft.place[item] >> 1, target >> 1
        draft.changed[k, 1], draft.place[item] = draft.place[item], target
        draft.size[old] -= 1
        last = draft.members[old, draft.size[old]]
        draft.members[old, draft.member_at[item]], draft.member_at[last] = last, draft.member_at[item]
        draft.members[new, draft.size[new]], draft.member_at[item] = item, draft.size[new]
        draft.size[new] += 1


@inline
def rate_again(
    blocks: Blocks, rules: StationRules, draft: Draft, schedule: Schedule, one: int, other: int
) -> float:
    """Rate two stations that have changed. Returns how much the cost has risen."""
    if len(rules.allowed):  # a station that opens or closes changes the positions of those after it
        return rate_all(blocks, rules, draft, schedule)
    rise = _rate_station(blocks, rules, draft, schedule, one, 0)
    return rise if one == other else rise + _rate_station(blocks, rules, draft, schedule, other, 0)


@step
def rate_all(blocks: Blocks, rules: StationRules, draft: Draft, schedule: Schedule) -> float:
    rise, position = 0.0, 0
    for rank in range(len(draft.rank)):
        station = draft.at_rank[rank]
        rise += _rate_station(blocks, rules, draft, schedule, station, position)
        for k in range(draft.size[station]):
            if draft.members[station, k] < len(draft.home):
                position += 1
                break
    return rise


@step
def _rate_station(
    blocks: Blocks, rules: StationRules, draft: Draft, schedule: Schedule, station: int, position: int
) -> float:
    rating, before = draft.ratings[station], station_cost(draft, schedule, station)
    schedule.faults -= rating.faults + rating.split_groups
    size = people = 0
    for k in range(draft.size[station]):
        item = draft.members[station, k]
        if item < len(draft.home):
            rules.load[size] = 2 * item + (draft.place[item] & 1)
            size += 1
        else:
            rules.team[people] = blocks.profile[item - len(draft.home)]
            people += 1
    draft.alone[station] = rules.team[0] if people == 1 else NOWHERE
    rate(rules, size, people, position, False, rating)
    schedule.faults += rating.faults + rating.split_groups
    schedule.work += 6 + size
    return station_cost(draft, schedule, station) - before

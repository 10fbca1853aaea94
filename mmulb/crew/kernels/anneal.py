"""Simulated annealing of a whole shift: tasks and people change stations, and stations their order.

Precedence always holds. Overloads, broken rules and tasks away from their home station cost something.
"""

import math
from typing import NamedTuple

import numpy as np

from mmulb.crew.kernels.beam import NOISE, UNDER_CEILING
from mmulb.crew.kernels.stations import BACK, FRONT, NOWHERE, TOGETHER, Blocks, StationRules, rate
from mmulb.runtime.arrays import entries
from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Dice, Record, roll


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


class Floor(NamedTuple):
    """A shift under change. A station keeps its number when its `rank` from the entrance changes."""

    place: np.ndarray
    rank: np.ndarray
    at_rank: np.ndarray
    members: np.ndarray  # [station]: its items, in any order
    size: np.ndarray
    index: np.ndarray  # of each item in `members`
    alone: np.ndarray  # for each station with one person, their profile; else NOWHERE
    ratings: np.ndarray
    home: np.ndarray  # each block's place at the start, or NOWHERE if that station is gone
    home_rank: np.ndarray  # of each station, or NOWHERE if it is new
    weight: np.ndarray  # the tasks that each block counts as when it moves
    changed: np.ndarray  # [k]: an item of the change on trial, and its other place
    luck: np.ndarray  # random numbers, exponentially distributed


class Records(NamedTuple):
    """For each number of moves, the fastest shift that this run has met."""

    to_beat: np.ndarray  # the shortest cycle time known with at most so many moves
    cycle: np.ndarray
    upheaval: np.ndarray
    places: np.ndarray  # by the stations' ranks


@kernel
def anneal(
    blocks: Blocks,
    rules: StationRules,
    floor: Floor,
    records: Records,
    schedule: Schedule,
    dice: Dice,
    proposals: int,
) -> None:
    """Make so many proposals. With none, rate the shift as it was laid out."""
    if not proposals:
        for station in range(len(floor.rank)):
            rating = floor.ratings[station]
            rating.need, rating.ceiling, rating.work = 0.0, math.inf, 0.0
            rating.faults = rating.split_groups = 0
        _rate_all(blocks, rules, floor, schedule)
        _record(floor, records, schedule)
    schedule.work += 2 * proposals
    for _ in range(proposals):
        schedule.temperature *= schedule.cooling
        allowance = schedule.temperature * floor.luck[roll(dice, len(floor.luck))]
        kind = roll(dice, 100)
        if kind < schedule.order_proposals:
            if _swap_ranks(blocks, rules, floor, schedule, roll(dice, len(floor.rank)), allowance):
                _record(floor, records, schedule)
            continue
        if kind < schedule.order_proposals + schedule.people_proposals:
            count = _propose_people(blocks, floor, schedule, dice)
        else:
            count = _propose_blocks(blocks, rules, floor, schedule, dice)
        if (
            count
            and _may_pay(blocks, floor, schedule, count, allowance)
            and _try_change(blocks, rules, floor, schedule, count, allowance)
        ):
            _record(floor, records, schedule)


@inline
def _propose_blocks(blocks: Blocks, rules: StationRules, floor: Floor, schedule: Schedule, dice: Dice) -> int:
    """Send a block to a place that precedence allows, perhaps in exchange for one from there."""
    count, stations = len(floor.home), len(floor.rank)
    block = roll(dice, count)
    if roll(dice, 100) < schedule.focused_proposals and floor.size[schedule.bottleneck]:
        block = floor.members[schedule.bottleneck, roll(dice, floor.size[schedule.bottleneck])]
        if block >= count:
            return 0
    first, last = _window(blocks, floor, block)
    spot = first + roll(dice, last - first + 1)
    if spot < stations:
        target = 2 * floor.at_rank[spot] + FRONT
    else:
        target = 2 * floor.at_rank[2 * stations - 1 - spot] + BACK
    if schedule.moves and floor.home[block] not in (NOWHERE, floor.place[block]) and roll(dice, 2):
        target = floor.home[block]
    origin, station = floor.place[block], target >> 1
    if target == origin:
        return 0
    changes = _add_with_group(rules, floor, block, target, 0)
    if station != origin >> 1 and floor.size[station] and roll(dice, 2):
        other = floor.members[station, roll(dice, floor.size[station])]
        if other < count:
            side = roll(dice, 2) if blocks.is_u else FRONT
            changes = _add_with_group(rules, floor, other, origin ^ side, changes)
    return changes


@inline
def _add_with_group(rules: StationRules, floor: Floor, block: int, target: int, count: int) -> int:
    """Add the block to the change, with those at its station that must stay with it."""
    floor.changed[count, 0], floor.changed[count, 1] = block, target
    origin, count = floor.place[block], count + 1
    for at in entries(rules.labels, block):
        label = rules.labels.items[at]
        if rules.label_rule[label] == TOGETHER and target >> 1 != origin >> 1:
            for member in entries(rules.labelled, label):
                mate = rules.labelled.items[member]
                if mate != block and floor.place[mate] >> 1 == origin >> 1:
                    floor.changed[count, 0] = mate
                    floor.changed[count, 1] = target ^ origin ^ floor.place[mate]
                    count += 1
            break
    return count


@inline
def _propose_people(blocks: Blocks, floor: Floor, schedule: Schedule, dice: Dice) -> int:
    """Swap two people, or send one to another station."""
    first_person, people = len(floor.home), len(blocks.profile)
    one, other = first_person + roll(dice, people), first_person + roll(dice, people)
    floor.changed[0, 0], floor.changed[0, 1] = one, floor.place[other]
    floor.changed[1, 0], floor.changed[1, 1] = other, floor.place[one]
    if (schedule.shares or schedule.faults) and roll(dice, 2):
        station = roll(dice, len(floor.rank))
        floor.changed[0, 1] = 2 * station
        may_join = schedule.shares or floor.alone[station] == NOWHERE
        return 1 if may_join and floor.place[one] != 2 * station else 0
    are_alike = blocks.profile[one - first_person] == blocks.profile[other - first_person]
    return 0 if are_alike or floor.place[one] == floor.place[other] else 2


@inline
def _along_path(floor: Floor, block: int) -> int:
    rank = floor.rank[floor.place[block] >> 1]
    return rank if floor.place[block] & 1 == FRONT else 2 * len(floor.rank) - 1 - rank


@inline
def _window(blocks: Blocks, floor: Floor, block: int) -> tuple[int, int]:
    """The first and the last spot along the product's path where the block may stand."""
    first, last = 0, 2 * len(floor.rank) - 1 if blocks.is_u else len(floor.rank) - 1
    for at in entries(blocks.links, 2 * block + FRONT):
        first = max(first, _along_path(floor, blocks.links.items[at]))
    for at in entries(blocks.links, 2 * block + BACK):
        last = min(last, _along_path(floor, blocks.links.items[at]))
    return first, last


@inline
def _overload_cost(schedule: Schedule, need: float) -> float:
    over = max(0.0, need - schedule.target)
    return over * (1 + over * schedule.overload_curve)


@inline
def _cost(floor: Floor, schedule: Schedule, station: int) -> float:
    rating = floor.ratings[station]
    cost = _overload_cost(schedule, rating.need) + schedule.work_price * rating.work
    if rating.ceiling <= schedule.target:
        cost += schedule.target - rating.ceiling + schedule.target_step
    return cost + schedule.fault_price * (rating.faults + rating.split_groups)


@inline
def _effort(floor: Floor, count: int) -> tuple[int, int]:
    """The moves and the upheaval that the change would add."""
    moves = upheaval = 0
    for k in range(count):
        item, target = floor.changed[k, 0], floor.changed[k, 1]
        if item < len(floor.home) and floor.home[item] != NOWHERE:
            home, origin = floor.home[item], floor.place[item]
            moves += floor.weight[item] * (int(origin >> 1 == home >> 1) - int(target >> 1 == home >> 1))
            upheaval += int(target == home ^ 1) - int(origin == home ^ 1)
    return moves, upheaval


@inline
def _may_pay(blocks: Blocks, floor: Floor, schedule: Schedule, count: int, allowance: float) -> bool:
    """A quick test by the sums of the times, which turns most proposals down."""
    moves, upheaval = _effort(floor, count)
    if moves > 0 and schedule.moves + moves > schedule.most_moves:
        return False
    one, other = floor.place[floor.changed[0, 0]] >> 1, floor.changed[0, 1] >> 1
    here, there = floor.alone[one], floor.alone[other]
    if one == other or here == NOWHERE or there == NOWHERE or floor.ratings[one].faults:
        return True
    work_here, work_there = floor.ratings[one].work, floor.ratings[other].work
    if floor.ratings[other].faults:
        return True
    if floor.changed[0, 0] < len(floor.home):
        for k in range(count):
            block = floor.changed[k, 0]
            if floor.changed[k, 1] >> 1 == other:
                work_here -= blocks.time[here, block]
                work_there += blocks.time[there, block]
            else:
                work_here += blocks.time[here, block]
                work_there -= blocks.time[there, block]
    elif count == 2:
        work_here, work_there = _work_for(blocks, floor, one, there), _work_for(blocks, floor, other, here)
    else:
        return True
    if work_here + work_there == math.inf:
        return False
    least = _overload_cost(schedule, work_here) + _overload_cost(schedule, work_there)
    least += schedule.work_price * (work_here + work_there)
    least += schedule.move_price * moves + schedule.upheaval_price * upheaval
    return least <= _cost(floor, schedule, one) + _cost(floor, schedule, other) + allowance


@inline
def _work_for(blocks: Blocks, floor: Floor, station: int, profile: int) -> float:
    work = 0.0
    for k in range(floor.size[station]):
        if floor.members[station, k] < len(floor.home):
            work += blocks.time[profile, floor.members[station, k]]
    return work


@step
def _try_change(
    blocks: Blocks, rules: StationRules, floor: Floor, schedule: Schedule, count: int, allowance: float
) -> bool:
    """Make the change, and take it back unless it keeps precedence and costs at most the allowance."""
    moves, upheaval = _effort(floor, count)
    allowance -= schedule.move_price * moves + schedule.upheaval_price * upheaval
    one, other = floor.place[floor.changed[0, 0]] >> 1, floor.changed[0, 1] >> 1
    _exchange_places(floor, count)
    schedule.work += 4
    for k in range(count):
        if floor.changed[k, 0] < len(floor.home):
            first, last = _window(blocks, floor, floor.changed[k, 0])
            if not first <= _along_path(floor, floor.changed[k, 0]) <= last:
                _exchange_places(floor, count)
                return False
    if _rate_again(blocks, rules, floor, schedule, one, other) <= allowance:
        schedule.moves += moves
        schedule.upheaval += upheaval
        return True
    _exchange_places(floor, count)
    _rate_again(blocks, rules, floor, schedule, one, other)
    return False


@step
def _exchange_places(floor: Floor, count: int) -> None:
    """Put each item of the change at its other place. Doing so twice changes nothing."""
    for k in range(count):
        item, target = floor.changed[k, 0], floor.changed[k, 1]
        old, new = floor.place[item] >> 1, target >> 1
        floor.changed[k, 1], floor.place[item] = floor.place[item], target
        floor.size[old] -= 1
        last = floor.members[old, floor.size[old]]
        floor.members[old, floor.index[item]], floor.index[last] = last, floor.index[item]
        floor.members[new, floor.size[new]], floor.index[item] = item, floor.size[new]
        floor.size[new] += 1


@inline
def _swap_ranks(
    blocks: Blocks, rules: StationRules, floor: Floor, schedule: Schedule, rank: int, allowance: float
) -> bool:
    """Let a station change places with the next, if precedence allows. True if a rule may gain by it."""
    if rank + 1 == len(floor.rank):
        return False
    one, other = floor.at_rank[rank], floor.at_rank[rank + 1]
    upheaval = 0
    if floor.home_rank[one] != NOWHERE and floor.home_rank[other] != NOWHERE:
        upheaval = 1 if floor.home_rank[one] < floor.home_rank[other] else -1
    allowance -= schedule.upheaval_price * upheaval
    has_positions = len(rules.allowed) > 0
    if (allowance < 0 and not has_positions) or _are_linked(blocks, floor, one, other):
        return False
    _set_ranks(floor, rank, other, one)
    if has_positions and _rate_all(blocks, rules, floor, schedule) > allowance:
        _set_ranks(floor, rank, one, other)
        _rate_all(blocks, rules, floor, schedule)
        return False
    schedule.upheaval += upheaval
    return has_positions or upheaval < 0


@inline
def _set_ranks(floor: Floor, rank: int, first: int, second: int) -> None:
    floor.at_rank[rank], floor.at_rank[rank + 1] = first, second
    floor.rank[first], floor.rank[second] = rank, rank + 1


@inline
def _are_linked(blocks: Blocks, floor: Floor, outer: int, inner: int) -> bool:
    for k in range(floor.size[inner]):
        block = floor.members[inner, k]
        if block < len(floor.home):
            side = floor.place[block] & 1
            for at in entries(blocks.links, 2 * block + side):
                if floor.place[blocks.links.items[at]] == 2 * outer + side:
                    return True
    return False


@inline
def _rate_again(
    blocks: Blocks, rules: StationRules, floor: Floor, schedule: Schedule, one: int, other: int
) -> float:
    """Rate two stations that have changed. Returns how much the cost has risen."""
    if len(rules.allowed):  # a station that opens or closes changes the positions of those after it
        return _rate_all(blocks, rules, floor, schedule)
    rise = _rate_station(blocks, rules, floor, schedule, one, 0)
    return rise if one == other else rise + _rate_station(blocks, rules, floor, schedule, other, 0)


@step
def _rate_all(blocks: Blocks, rules: StationRules, floor: Floor, schedule: Schedule) -> float:
    rise, position = 0.0, 0
    for rank in range(len(floor.rank)):
        station = floor.at_rank[rank]
        rise += _rate_station(blocks, rules, floor, schedule, station, position)
        for k in range(floor.size[station]):
            if floor.members[station, k] < len(floor.home):
                position += 1
                break
    return rise


@step
def _rate_station(
    blocks: Blocks, rules: StationRules, floor: Floor, schedule: Schedule, station: int, position: int
) -> float:
    rating, before = floor.ratings[station], _cost(floor, schedule, station)
    schedule.faults -= rating.faults + rating.split_groups
    size = people = 0
    for k in range(floor.size[station]):
        item = floor.members[station, k]
        if item < len(floor.home):
            rules.load[size] = 2 * item + (floor.place[item] & 1)
            size += 1
        else:
            rules.team[people] = blocks.profile[item - len(floor.home)]
            people += 1
    floor.alone[station] = rules.team[0] if people == 1 else NOWHERE
    rate(rules, size, people, position, False, rating)
    schedule.faults += rating.faults + rating.split_groups
    schedule.work += 6 + size
    return _cost(floor, schedule, station) - before


@inline
def _record(floor: Floor, records: Records, schedule: Schedule) -> None:
    """Keep the shift if it holds, and is the fastest for its moves or as fast with less upheaval."""
    moves, suspect = schedule.moves, floor.ratings[schedule.bottleneck]
    to_beat = records.to_beat[moves]
    is_hopeless = suspect.need > to_beat * (1 + NOISE) and not schedule.faults
    if is_hopeless or suspect.faults or suspect.split_groups:
        return
    cycle, ceiling = 0.0, math.inf
    schedule.work += len(floor.rank) // 4
    for station in range(len(floor.rank)):
        rating = floor.ratings[station]
        if rating.faults or rating.split_groups:
            schedule.bottleneck = station
            return
        if rating.need > cycle:
            cycle, schedule.bottleneck = rating.need, station
        ceiling = min(ceiling, rating.ceiling)
    cycle = max(cycle, schedule.floor)
    if cycle > ceiling * (1 - UNDER_CEILING):
        return
    schedule.target = max(schedule.floor, min(schedule.target, cycle - schedule.target_step))
    is_calmer = cycle <= to_beat * (1 + NOISE) and schedule.upheaval < records.upheaval[moves]
    if cycle < to_beat * (1 - NOISE) or is_calmer:
        records.cycle[moves], records.upheaval[moves] = cycle, schedule.upheaval
        for more in range(moves, len(records.to_beat)):
            records.to_beat[more] = min(records.to_beat[more], cycle)
        for item in range(len(floor.place)):
            records.places[moves, item] = 2 * floor.rank[floor.place[item] >> 1] + (floor.place[item] & 1)

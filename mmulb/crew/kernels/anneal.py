"""Simulated annealing of a whole shift: tasks and people change stations, and stations their order.

Precedence always holds. Overloads, broken rules and tasks away from their home station cost something.
"""

import math
from typing import NamedTuple

import numpy as np

from mmulb.crew.kernels.draft import (
    Draft,
    Schedule,
    along_path,
    exchange_places,
    overload_cost,
    rate_again,
    rate_all,
    station_cost,
    window,
)
from mmulb.crew.kernels.proposals import propose_blocks, propose_people
from mmulb.crew.kernels.stations import (
    NOISE,
    NOWHERE,
    UNDER_CEILING,
    Blocks,
    StationRules,
)
from mmulb.runtime.arrays import entries
from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Dice, roll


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
    draft: Draft,
    records: Records,
    schedule: Schedule,
    dice: Dice,
    proposals: int,
) -> None:
    """Make so many proposals. With none, rate the shift as it was laid out."""
    if not proposals:
        for station in range(len(draft.rank)):
            rating = draft.ratings[station]
            rating.need, rating.ceiling, rating.work = 0.0, math.inf, 0.0
            rating.faults = rating.split_groups = 0
        rate_all(blocks, rules, draft, schedule)
        _record(draft, records, schedule)
    schedule.work += 4 * proposals
    for _ in range(proposals):
        schedule.temperature *= schedule.cooling
        allowance = schedule.temperature * draft.luck[roll(dice, len(draft.luck))]
        kind = roll(dice, 100)
        if kind < schedule.order_proposals:
            if _swap_ranks(blocks, rules, draft, schedule, roll(dice, len(draft.rank)), allowance):
                _record(draft, records, schedule)
            continue
        if kind < schedule.order_proposals + schedule.people_proposals:
            count = propose_people(blocks, draft, schedule, dice)
        else:
            count = propose_blocks(blocks, rules, draft, schedule, dice)
        if (
            count
            and _may_pay(blocks, draft, schedule, count, allowance)
            and _try_change(blocks, rules, draft, schedule, count, allowance)
        ):
            _record(draft, records, schedule)


@inline
def _effort(draft: Draft, count: int) -> tuple[int, int]:
    """The moves and the upheaval that the change would add."""
    moves = upheaval = 0
    for k in range(count):
        item, target = draft.changed[k, 0], draft.changed[k, 1]
        if item < len(draft.home) and draft.home[item] != NOWHERE:
            home, origin = draft.home[item], draft.place[item]
            moves += draft.weight[item] * (int(origin >> 1 == home >> 1) - int(target >> 1 == home >> 1))
            upheaval += int(target == home ^ 1) - int(origin == home ^ 1)
    return moves, upheaval


@inline
def _may_pay(blocks: Blocks, draft: Draft, schedule: Schedule, count: int, allowance: float) -> bool:
    """A quick test by the sums of the times, which turns most proposals down."""
    moves, upheaval = _effort(draft, count)
    if moves > 0 and schedule.moves + moves > schedule.most_moves:
        return False
    one, other = draft.place[draft.changed[0, 0]] >> 1, draft.changed[0, 1] >> 1
    here, there = draft.alone[one], draft.alone[other]
    if one == other or here == NOWHERE or there == NOWHERE or draft.ratings[one].faults:
        return True
    work_here, work_there = draft.ratings[one].work, draft.ratings[other].work
    if draft.ratings[other].faults:
        return True
    if draft.changed[0, 0] < len(draft.home):
        for k in range(count):
            block = draft.changed[k, 0]
            if draft.changed[k, 1] >> 1 == other:
                work_here -= blocks.time[here, block]
                work_there += blocks.time[there, block]
            else:
                work_here += blocks.time[here, block]
                work_there -= blocks.time[there, block]
    elif count == 2:
        work_here, work_there = _work_for(blocks, draft, one, there), _work_for(blocks, draft, other, here)
    else:
        return True
    if work_here + work_there == math.inf:
        return False
    least = overload_cost(schedule, work_here) + overload_cost(schedule, work_there)
    least += schedule.work_price * (work_here + work_there)
    least += schedule.move_price * moves + schedule.upheaval_price * upheaval
    return least <= station_cost(draft, schedule, one) + station_cost(draft, schedule, other) + allowance


@inline
def _work_for(blocks: Blocks, draft: Draft, station: int, profile: int) -> float:
    work = 0.0
    for k in range(draft.size[station]):
        if draft.members[station, k] < len(draft.home):
            work += blocks.time[profile, draft.members[station, k]]
    return work


@step
def _try_change(
    blocks: Blocks, rules: StationRules, draft: Draft, schedule: Schedule, count: int, allowance: float
) -> bool:
    """Make the change, and take it back unless it keeps precedence and costs at most the allowance."""
    moves, upheaval = _effort(draft, count)
    allowance -= schedule.move_price * moves + schedule.upheaval_price * upheaval
    one, other = draft.place[draft.changed[0, 0]] >> 1, draft.changed[0, 1] >> 1
    exchange_places(draft, count)
    schedule.work += 4
    for k in range(count):
        if draft.changed[k, 0] < len(draft.home):
            first, last = window(blocks, draft, draft.changed[k, 0])
            if not first <= along_path(draft, draft.changed[k, 0]) <= last:
                exchange_places(draft, count)
                return False
    if rate_again(blocks, rules, draft, schedule, one, other) <= allowance:
        schedule.moves += moves
        schedule.upheaval += upheaval
        return True
    exchange_places(draft, count)
    rate_again(blocks, rules, draft, schedule, one, other)
    return False


@inline
def _swap_ranks(
    blocks: Blocks, rules: StationRules, draft: Draft, schedule: Schedule, rank: int, allowance: float
) -> bool:
    """Let a station change places with the next, if precedence allows. True if a rule may gain by it."""
    if rank + 1 == len(draft.rank):
        return False
    one, other = draft.at_rank[rank], draft.at_rank[rank + 1]
    upheaval = 0
    if draft.home_rank[one] != NOWHERE and draft.home_rank[other] != NOWHERE:
        upheaval = 1 if draft.home_rank[one] < draft.home_rank[other] else -1
    allowance -= schedule.upheaval_price * upheaval
    has_positions = len(rules.allowed) > 0
    if (allowance < 0 and not has_positions) or _are_linked(blocks, draft, one, other):
        return False
    _set_ranks(draft, rank, other, one)
    if has_positions and rate_all(blocks, rules, draft, schedule) > allowance:
        _set_ranks(draft, rank, one, other)
        rate_all(blocks, rules, draft, schedule)
        return False
    schedule.upheaval += upheaval
    return has_positions or upheaval < 0


@inline
def _set_ranks(draft: Draft, rank: int, first: int, second: int) -> None:
    draft.at_rank[rank], draft.at_rank[rank + 1] = first, second
    draft.rank[first], draft.rank[second] = rank, rank + 1


@inline
def _are_linked(blocks: Blocks, draft: Draft, outer: int, inner: int) -> bool:
    for k in range(draft.size[inner]):
        block = draft.members[inner, k]
        if block < len(draft.home):
            side = draft.place[block] & 1
            for at in entries(blocks.links, 2 * block + side):
                if draft.place[blocks.links.items[at]] == 2 * outer + side:
                    return True
    return False


@inline
def _record(draft: Draft, records: Records, schedule: Schedule) -> None:
    """Keep the shift if it holds, and is the fastest for its moves or as fast with less upheaval."""
    moves, suspect = schedule.moves, draft.ratings[schedule.bottleneck]
    to_beat = records.to_beat[moves]
    is_hopeless = suspect.need > to_beat * (1 + NOISE) and not schedule.faults
    if is_hopeless or suspect.faults or suspect.split_groups:
        return
    cycle, ceiling = 0.0, math.inf
    schedule.work += len(draft.rank) // 4
    for station in range(len(draft.rank)):
        rating = draft.ratings[station]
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
        for item in range(len(draft.place)):
            records.places[moves, item] = 2 * draft.rank[draft.place[item] >> 1] + (draft.place[item] & 1)

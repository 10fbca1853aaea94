"""Chains of handovers: a station gives a portion of its work to a second, that one to a third, and so on.

Every portion of the station that gained work is weighed, so a chain finds the few that even the loads again.
Loads are counted from their mean. The weighing sees no rules, so a chain is measured before it is kept.
"""

from typing import NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline
from mmulb.runtime.records import Record, roll
from mmulb.search.kernels.changes import Changes, log_change, touch
from mmulb.search.kernels.draft import Draft, last_position, opposite, station_at
from mmulb.search.kernels.packed_line import PackedLine, predecessors, successors, without_first
from mmulb.search.kernels.portions import (
    UNCUT,
    Portion,
    Portions,
    cut_station,
    first_portion,
    first_task,
    new_portions,
)

_LONGEST = 10
# Where a portion may go: to its last predecessor, to its first successor, to the station at which the chain
# began, or to any position that precedence leaves it.
_EARLIEST, _LATEST, _ORIGIN, _ANY = range(4)


class LoadSummary(Record):
    """The draft's loads in a few figures, as they are before a chain begins."""

    mean: float
    room: float  # the capacity, counted from the mean
    squares: float
    highest: int  # the busiest station
    second: int  # the next busiest
    work: int


class Handover(NamedTuple):
    """One station passing a portion of its work to another, and how the chain stands after that."""

    portion: int
    position: int
    anchor: int  # the tasks there that the portion joins
    allowed: float  # the most smoothness that would be accepted with the groups so far
    squares: float


class Spot(NamedTuple):
    """A position that a portion could go to, and the linked tasks that it would find there."""

    position: int
    anchor: int  # those tasks, as bits
    group: int  # the task group of one of them


class Chains(NamedTuple):
    """Working memory for chains: each station's portions, and its load counted from the mean."""

    summary: LoadSummary
    portions: Portions
    load: np.ndarray


def new_chains(count: int) -> Chains:
    return Chains(LoadSummary.new(), new_portions(count), np.zeros(count))


@inline
def summarise_loads(line: PackedLine, draft: Draft, chains: Chains) -> None:
    """Bring the portions and the summary up to date, after any change to the draft."""
    sums, summary, load = draft.sums, chains.summary, chains.load
    summary.mean = mean = sums.base + sums.total / sums.stations
    squares, highest, second = 0.0, sums.busiest, (sums.busiest + 1) % sums.stations
    for station in range(sums.stations):
        if chains.portions.listed[station] == UNCUT:
            summary.work += cut_station(line, draft, chains.portions, station)
        load[station] = draft.figures[station].load - mean
        squares += load[station] * load[station]
        if station != highest and draft.figures[station].load > draft.figures[second].load:
            second = station
    summary.room, summary.squares = line.limits.capacity + 0.5 - mean, squares
    summary.highest, summary.second = highest, second
    summary.work += sums.stations // 8


@inline
def try_chain(
    line: PackedLine, draft: Draft, changes: Changes, chains: Chains, price: float, ceiling: float
) -> bool:
    """Log handovers in `changes` until their energy looks to be under the ceiling. `price` is a group's."""
    station = draft.station[roll(changes.dice, len(line.time))]
    first = first_portion(station) + roll(changes.dice, chains.portions.listed[station])
    end = first + min(1, chains.portions.listed[station])
    handover, is_good = Handover(-1, 0, 0, ceiling - price * draft.sums.groups, chains.summary.squares), False
    for _ in range(_LONGEST):
        handover, is_good = _next_handover(
            line, draft, changes, chains, price, handover, station, range(first, end)
        )
        if handover.portion < 0:
            break
        station = _hand_over(draft, changes, chains, station, handover)
        if is_good:
            break
        first = first_portion(station)
        end = first + chains.portions.listed[station]
    for entry in range(changes.counts.stations):
        station = changes.stations[entry]
        chains.load[station] = draft.figures[station].load - chains.summary.mean
    return is_good


@inline
def _next_handover(
    line: PackedLine,
    draft: Draft,
    changes: Changes,
    chains: Chains,
    price: float,
    last: Handover,
    station: int,
    candidates: range,
) -> tuple[Handover, bool]:
    """The first handover that ends the chain well; or else, by chance, one from which another could."""
    load, room, share = chains.load, chains.summary.room, 1 / draft.sums.stations
    has_begun = changes.counts.stations > 0
    origin = changes.stations[0] if has_begun else station
    top, others = _top_of_others(changes, chains, station), last.squares - load[station] * load[station]
    chosen, options = Handover(-1, 0, 0, 0.0, 0.0), 0
    chains.summary.work += 2
    for index in candidates:
        portion = chains.portions.table[index]
        # If it takes away all that the last portion joined, that one becomes a group of its own.
        strands_last = last.anchor != 0 and last.anchor & ~portion.members == 0
        new_groups = portion.groups + 1 if strands_last else portion.groups
        allowed, left = last.allowed - price * new_groups, load[station] - portion.time
        high, lack = max(top, left), load[origin] if has_begun else left
        settled = others + left * left - lack * lack  # the origin may yet be filled up
        if left > room or not _is_within(high, settled * share, allowed):
            continue
        chains.summary.work += 1
        earliest, latest = _position_range(line, draft, chains.portions, station, portion)
        for place in range(_ANY + 1 if allowed >= price else _ORIGIN):
            to = _place(draft, changes, place, earliest, latest, origin)
            taker = station_at(draft, to.position)
            if taker == station or not earliest.position <= to.position <= latest.position:
                continue
            bound = allowed - price * _groups_added(to)
            gained, rest = load[taker] + portion.time, settled - load[taker] * load[taker]
            handover = Handover(index, to.position, to.anchor, bound, rest + lack * lack + gained * gained)
            if gained <= room and _is_within(max(high, gained), handover.squares * share, bound):
                return handover, True
            evened = rest + (gained + lack) * (gained + lack) / 2
            if _is_within(high, evened * share, bound) and not _is_touched(changes, taker):
                options += 1
                if options == 1 or roll(changes.dice, options) == 0:
                    chosen = handover
    return chosen, False


@inline
def _groups_added(spot: Spot) -> int:
    """A portion is a new group where it is linked to nothing, and saves one where it joins two."""
    if spot.anchor == 0:
        return 1
    return -1 if spot.anchor & ~spot.group else 0


@inline
def _is_within(top: float, variance: float, smoothness: float) -> bool:
    """Whether loads with this highest one and this variance are at least so smooth."""
    return smoothness >= 0 and top * top + variance <= smoothness * smoothness


@inline
def _top_of_others(changes: Changes, chains: Chains, station: int) -> float:
    """A lower estimate of the highest other load. Outside the chain it knows only the two busiest."""
    highest, second = chains.summary.highest, chains.summary.second
    top = max(0.0, chains.load[highest]) if highest != station else 0.0
    top = max(top, chains.load[second]) if second != station else top
    for entry in range(changes.counts.stations - 1):
        top = max(top, chains.load[changes.stations[entry]])
    return top


@inline
def _is_touched(changes: Changes, station: int) -> bool:
    found = False
    for entry in range(changes.counts.stations):
        found |= changes.stations[entry] == station
    return found


@inline
def _position_range(
    line: PackedLine, draft: Draft, portions: Portions, station: int, portion: Portion
) -> tuple[Spot, Spot]:
    """The earliest and the latest position that precedence leaves a portion."""
    earliest = Spot(0, 0, 0)
    latest = Spot(last_position(line, draft), 0, 0)
    members = portion.members
    while members:
        task, members = first_task(portions, station, members), without_first(members)
        for link in predecessors(line, task):
            other = line.linked[link]
            if draft.position[other] >= earliest.position:
                earliest = _narrowed(draft, portions, station, portion, earliest, other)
        for link in successors(line, task):
            other = line.linked[link]
            if draft.position[other] <= latest.position:
                latest = _narrowed(draft, portions, station, portion, latest, other)
    return earliest, latest


@inline
def _narrowed(
    draft: Draft, portions: Portions, station: int, portion: Portion, spot: Spot, other: int
) -> Spot:
    if draft.station[other] == station and portions.bit[other] & portion.members:
        return spot
    anchor = spot.anchor if draft.position[other] == spot.position else 0
    return Spot(draft.position[other], anchor | portions.bit[other], portions.group[other])


@inline
def _place(draft: Draft, changes: Changes, place: int, earliest: Spot, latest: Spot, origin: int) -> Spot:
    if place == _EARLIEST:
        return earliest
    if place == _LATEST:
        return latest
    if place == _ORIGIN:
        return Spot(origin if origin >= earliest.position else opposite(draft, origin), 0, 0)
    return Spot(earliest.position + roll(changes.dice, max(1, latest.position - earliest.position + 1)), 0, 0)


@inline
def _hand_over(draft: Draft, changes: Changes, chains: Chains, giver: int, handover: Handover) -> int:
    """Returns the station that takes the portion."""
    portion, taker = chains.portions.table[handover.portion], station_at(draft, handover.position)
    members = portion.members
    while members:
        log_change(draft, changes, first_task(chains.portions, giver, members), handover.position)
        members = without_first(members)
    touch(draft, changes, giver)
    touch(draft, changes, taker)
    chains.load[giver] -= portion.time
    chains.load[taker] += portion.time
    return taker

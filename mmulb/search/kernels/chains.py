"""Chains of handovers: a station gives a piece of its work to a second, that one to a third, and so on.

Every piece of the station that gained work is weighed, so a chain finds the few that even the loads again.
Loads are counted from their mean. The weighing sees no rules, so a chain is measured before it is kept.
"""

from typing import NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline
from mmulb.runtime.records import Record, roll
from mmulb.search.kernels.draft import Draft, opposite, station_at
from mmulb.search.kernels.packed_line import BOTH_SIDES, PackedLine, predecessors, successors
from mmulb.search.kernels.pieces import (
    UNCUT,
    Piece,
    Pieces,
    cut_station,
    first_piece,
    first_task,
    new_pieces,
    without_first,
)
from mmulb.search.kernels.shifts import Shifts, log_shift, touch

_LONGEST = 10
# Where a piece may go: to its last predecessor, its first successor, the chain's origin, or anywhere between.
_EARLIEST, _LATEST, _ORIGIN, _ANY = range(4)


class Standing(Record):
    """Of the draft, before any chain."""

    mean: float
    room: float  # the capacity
    squares: float
    highest: int
    second: int
    work: int


class Link(NamedTuple):
    """A handover, and how the chain stands after it."""

    piece: int
    position: int
    anchor: int  # the tasks there that the piece joins
    allowed: float  # the most smoothness that would be accepted with the groups so far
    squares: float


class Reach(NamedTuple):
    """One end of the positions that precedence leaves a piece."""

    position: int
    anchor: int
    group: int  # of one task in the anchor


class Chains(NamedTuple):
    standing: Standing
    pieces: Pieces
    load: np.ndarray


def new_chains(count: int) -> Chains:
    return Chains(Standing.new(), new_pieces(count), np.zeros(count))


@inline
def take_stock(line: PackedLine, draft: Draft, chains: Chains) -> None:
    """After any change to the draft."""
    sums, standing, load = draft.sums, chains.standing, chains.load
    standing.mean = mean = sums.base + sums.total / sums.stations
    squares, highest, second = 0.0, sums.busiest, (sums.busiest + 1) % sums.stations
    for station in range(sums.stations):
        if chains.pieces.listed[station] == UNCUT:
            standing.work += cut_station(line, draft, chains.pieces, station)
        load[station] = draft.figures[station].load - mean
        squares += load[station] * load[station]
        if station != highest and draft.figures[station].load > draft.figures[second].load:
            second = station
    standing.room, standing.squares = line.limits.capacity + 0.5 - mean, squares
    standing.highest, standing.second = highest, second
    standing.work += sums.stations // 8


@inline
def try_chain(
    line: PackedLine, draft: Draft, shifts: Shifts, chains: Chains, price: float, ceiling: float
) -> bool:
    """Log handovers in `shifts` until their energy looks to be under the ceiling. `price` is a group's."""
    station = draft.station[roll(shifts.dice, len(line.time))]
    first = first_piece(station) + roll(shifts.dice, chains.pieces.listed[station])
    end = first + min(1, chains.pieces.listed[station])
    link, is_good = Link(-1, 0, 0, ceiling - price * draft.sums.groups, chains.standing.squares), False
    for _ in range(_LONGEST):
        link, is_good = _next_link(line, draft, shifts, chains, price, link, station, range(first, end))
        if link.piece < 0:
            break
        station = _hand_over(draft, shifts, chains, station, link)
        if is_good:
            break
        first = first_piece(station)
        end = first + chains.pieces.listed[station]
    for entry in range(shifts.extent.stations):
        station = shifts.stations[entry]
        chains.load[station] = draft.figures[station].load - chains.standing.mean
    return is_good


@inline
def _next_link(
    line: PackedLine,
    draft: Draft,
    shifts: Shifts,
    chains: Chains,
    price: float,
    last: Link,
    station: int,
    candidates: range,
) -> tuple[Link, bool]:
    """The first handover that ends the chain well; or else, by chance, one from which another could."""
    load, room, share = chains.load, chains.standing.room, 1 / draft.sums.stations
    has_begun = shifts.extent.stations > 0
    origin = shifts.stations[0] if has_begun else station
    top, others = _top_of_others(shifts, chains, station), last.squares - load[station] * load[station]
    chosen, options = Link(-1, 0, 0, 0.0, 0.0), 0
    chains.standing.work += 2
    for index in candidates:
        piece = chains.pieces.table[index]
        strands_last = last.anchor != 0 and last.anchor & ~piece.members == 0
        allowed, left = last.allowed - price * (piece.groups + strands_last), load[station] - piece.time
        high, lack = max(top, left), load[origin] if has_begun else left
        settled = others + left * left - lack * lack  # the origin may yet be filled up
        if left > room or not _is_within(high, settled * share, allowed):
            continue
        chains.standing.work += 1
        earliest, latest = _reach(line, draft, chains.pieces, station, piece)
        for place in range(_ANY + 1 if allowed >= price else _ORIGIN):
            to = _place(draft, shifts, place, earliest, latest, origin)
            taker = station_at(draft, to.position)
            if taker == station or not earliest.position <= to.position <= latest.position:
                continue
            bound = allowed - price if to.anchor == 0 else allowed + price * (to.anchor & ~to.group != 0)
            gained, rest = load[taker] + piece.time, settled - load[taker] * load[taker]
            link = Link(index, to.position, to.anchor, bound, rest + lack * lack + gained * gained)
            if gained <= room and _is_within(max(high, gained), link.squares * share, bound):
                return link, True
            evened = rest + (gained + lack) * (gained + lack) / 2
            if _is_within(high, evened * share, bound) and not _is_touched(shifts, taker):
                options += 1
                if options == 1 or roll(shifts.dice, options) == 0:
                    chosen = link
    return chosen, False


@inline
def _is_within(top: float, variance: float, smoothness: float) -> bool:
    return smoothness >= 0 and top * top + variance <= smoothness * smoothness


@inline
def _top_of_others(shifts: Shifts, chains: Chains, station: int) -> float:
    """A hopeful guess: of the stations outside the chain, it knows only the two busiest."""
    highest, second = chains.standing.highest, chains.standing.second
    top = max(0.0, chains.load[highest] * (highest != station), chains.load[second] * (second != station))
    for entry in range(shifts.extent.stations - 1):
        top = max(top, chains.load[shifts.stations[entry]])
    return top


@inline
def _is_touched(shifts: Shifts, station: int) -> bool:
    found = False
    for entry in range(shifts.extent.stations):
        found |= shifts.stations[entry] == station
    return found


@inline
def _reach(line: PackedLine, draft: Draft, pieces: Pieces, station: int, piece: Piece) -> tuple[Reach, Reach]:
    earliest = Reach(0, 0, 0)
    latest = Reach(draft.sums.stations * (1 + (line.limits.sides == BOTH_SIDES)) - 1, 0, 0)
    members = piece.members
    while members:
        task, members = first_task(pieces, station, members), without_first(members)
        for link in predecessors(line, task):
            other = line.linked[link]
            if draft.position[other] >= earliest.position:
                earliest = _narrowed(draft, pieces, station, piece, earliest, other)
        for link in successors(line, task):
            other = line.linked[link]
            if draft.position[other] <= latest.position:
                latest = _narrowed(draft, pieces, station, piece, latest, other)
    return earliest, latest


@inline
def _narrowed(draft: Draft, pieces: Pieces, station: int, piece: Piece, reach: Reach, other: int) -> Reach:
    if draft.station[other] == station and pieces.bit[other] & piece.members:
        return reach
    anchor = reach.anchor if draft.position[other] == reach.position else 0
    return Reach(draft.position[other], anchor | pieces.bit[other], pieces.group[other])


@inline
def _place(draft: Draft, shifts: Shifts, place: int, earliest: Reach, latest: Reach, origin: int) -> Reach:
    if place == _EARLIEST:
        return earliest
    if place == _LATEST:
        return latest
    if place == _ORIGIN:
        return Reach(origin if origin >= earliest.position else opposite(draft, origin), 0, 0)
    return Reach(earliest.position + roll(shifts.dice, max(1, latest.position - earliest.position + 1)), 0, 0)


@inline
def _hand_over(draft: Draft, shifts: Shifts, chains: Chains, giver: int, link: Link) -> int:
    """Returns the station that takes the piece."""
    piece, taker = chains.pieces.table[link.piece], station_at(draft, link.position)
    members = piece.members
    while members:
        log_shift(draft, shifts, first_task(chains.pieces, giver, members), link.position)
        members = without_first(members)
    touch(draft, shifts, giver)
    touch(draft, shifts, taker)
    chains.load[giver] -= piece.time
    chains.load[taker] += piece.time
    return taker

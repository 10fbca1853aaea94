"""The pieces into which a station's work can be cut with little harm to its groups.

A piece is a whole group, or one side of a cut behind a task. It is a set of bits over the station's tasks.
"""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, lowest_bit, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.draft import Draft
from mmulb.search.kernels.packed_line import PackedLine, successors

UNCUT = -1
_MOST_TASKS, _MOST_PIECES = 62, 128  # a station with more tasks has no pieces
_LATER, _EITHER_WAY = 0, 1


class Piece(Record):
    members: int
    time: int
    groups: int  # how many more its station has without it


class Pieces(NamedTuple):
    listed: np.ndarray  # how many each station has, or UNCUT
    table: Any
    tasks: np.ndarray  # [station, bit]
    bit: np.ndarray  # of each task
    group: np.ndarray  # for each task, the bits of its group
    linked: np.ndarray  # [way, bit]: a task's neighbours in the station that is being cut


def new_pieces(count: int) -> Pieces:
    return Pieces(
        listed=np.zeros(count, np.int64),
        table=Piece.table(count * _MOST_PIECES),
        tasks=np.empty((count, _MOST_TASKS), np.int16),
        bit=np.zeros(count, np.int64),
        group=np.zeros(count, np.int64),
        linked=np.zeros((2, _MOST_TASKS), np.int64),
    )


@inline
def first_piece(station: int) -> int:
    return station * _MOST_PIECES


@inline
def first_task(pieces: Pieces, station: int, members: int) -> int:
    return int(pieces.tasks[station, lowest_bit(members)])


@inline
def without_first(members: int) -> int:
    return members & (members - 1)


@step
def cut_station(line: PackedLine, draft: Draft, pieces: Pieces, station: int) -> int:
    """List the station's pieces anew. Returns the work that it took."""
    size, pieces.listed[station] = int(draft.size[station]), 0
    if size > _MOST_TASKS:
        return 1
    _link(line, draft, pieces, station)
    left = (1 << size) - 1
    while left:
        seeds = group = _spread(pieces, _EITHER_WAY, left, left)
        left ^= group
        _add(line, pieces, station, group, -1)
        while seeds:
            pieces.group[first_task(pieces, station, seeds)] = group
            _cut_round(line, pieces, station, group, _spread(pieces, _LATER, seeds, group))
            seeds = without_first(seeds)
    return 2 * size + size * size // 16


@inline
def _link(line: PackedLine, draft: Draft, pieces: Pieces, station: int) -> None:
    for slot in range(draft.size[station]):
        task = draft.members[station, slot]
        pieces.tasks[station, slot], pieces.bit[task] = task, 1 << slot
        pieces.linked[_LATER, slot] = pieces.linked[_EITHER_WAY, slot] = 0
    for slot in range(draft.size[station]):
        for link in successors(line, first_task(pieces, station, 1 << slot)):
            after = line.linked[link]
            if draft.station[after] == station:
                pieces.linked[_LATER, slot] |= pieces.bit[after]
                pieces.linked[_EITHER_WAY, slot] |= pieces.bit[after]
                pieces.linked[_EITHER_WAY, draft.slot[after]] |= 1 << slot


@inline
def _spread(pieces: Pieces, way: int, seeds: int, within: int) -> int:
    """The first of `seeds`, and all that links lead to from it."""
    found = new = seeds & -seeds
    while new:
        more = int(pieces.linked[way, lowest_bit(new)]) & within & ~found
        found, new = found | more, without_first(new) | more
    return found


@inline
def _cut_round(line: PackedLine, pieces: Pieces, station: int, group: int, tail: int) -> None:
    """Without its tail the group falls into parts. Each can leave alone, or stay alone."""
    rest, parts = group ^ tail, 0
    while rest:
        part = _spread(pieces, _EITHER_WAY, rest, rest)
        rest, parts = rest ^ part, parts + 1
        _add(line, pieces, station, part, 0)
        _add(line, pieces, station, group ^ part, 0)
    if parts > 1:
        _add(line, pieces, station, tail, parts - 1)


@inline
def _add(line: PackedLine, pieces: Pieces, station: int, members: int, groups: int) -> None:
    if pieces.listed[station] == _MOST_PIECES:
        return
    end = first_piece(station) + pieces.listed[station]
    for index in range(first_piece(station), end):
        if pieces.table[index].members == members:
            return
    piece, time = pieces.table[end], 0
    piece.members, piece.groups = members, groups
    while members:
        time += line.time[first_task(pieces, station, members)]
        members = without_first(members)
    piece.time = time
    pieces.listed[station] += 1

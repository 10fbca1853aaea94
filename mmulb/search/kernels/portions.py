"""The portions into which a station's work can be cut with little harm to its task groups.

A portion is a whole group, or one side of a cut behind a task. It is a set of bits over the station's tasks.
"""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, lowest_bit, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.draft import Draft
from mmulb.search.kernels.packed_line import PackedLine, successors, without_first

UNCUT = -1
_MOST_TASKS, _MOST_PORTIONS = 62, 128  # a station with more tasks has no portions
_LATER, _EITHER_WAY = 0, 1


class Portion(Record):
    """Connected tasks of one station that could be handed to another together."""

    members: int
    time: int
    groups: int  # how many more its station has without it


class Portions(NamedTuple):
    """Every station's portions. Those of a station are listed anew when its tasks change."""

    listed: np.ndarray  # how many each station has, or UNCUT
    table: Any  # Portion records, with a fixed stretch for each station
    tasks: np.ndarray  # [station, bit]
    bit: np.ndarray  # of each task
    group: np.ndarray  # for each task, the bits of its group
    linked: np.ndarray  # [way, bit]: a task's neighbours in the station that is being cut


def new_portions(count: int) -> Portions:
    return Portions(
        listed=np.zeros(count, np.int64),
        table=Portion.table(count * _MOST_PORTIONS),
        tasks=np.empty((count, _MOST_TASKS), np.int16),
        bit=np.zeros(count, np.int64),
        group=np.zeros(count, np.int64),
        linked=np.zeros((2, _MOST_TASKS), np.int64),
    )


@inline
def first_portion(station: int) -> int:
    return station * _MOST_PORTIONS


@inline
def first_task(portions: Portions, station: int, members: int) -> int:
    return int(portions.tasks[station, lowest_bit(members)])


@step
def cut_station(line: PackedLine, draft: Draft, portions: Portions, station: int) -> int:
    """List the station's portions anew. Returns the work that it took."""
    size, portions.listed[station] = int(draft.size[station]), 0
    if size > _MOST_TASKS:
        return 1
    _link(line, draft, portions, station)
    left = (1 << size) - 1
    while left:
        seeds = group = _spread(portions, _EITHER_WAY, left, left)
        left ^= group
        _add(line, portions, station, group, -1)
        while seeds:
            portions.group[first_task(portions, station, seeds)] = group
            _cut_round(line, portions, station, group, _spread(portions, _LATER, seeds, group))
            seeds = without_first(seeds)
    return 2 * size + size * size // 16


@inline
def _link(line: PackedLine, draft: Draft, portions: Portions, station: int) -> None:
    for slot in range(draft.size[station]):
        task = draft.members[station, slot]
        portions.tasks[station, slot], portions.bit[task] = task, 1 << slot
        portions.linked[_LATER, slot] = portions.linked[_EITHER_WAY, slot] = 0
    for slot in range(draft.size[station]):
        for link in successors(line, first_task(portions, station, 1 << slot)):
            after = line.linked[link]
            if draft.station[after] == station:
                portions.linked[_LATER, slot] |= portions.bit[after]
                portions.linked[_EITHER_WAY, slot] |= portions.bit[after]
                portions.linked[_EITHER_WAY, draft.slot[after]] |= 1 << slot


@inline
def _spread(portions: Portions, way: int, seeds: int, within: int) -> int:
    """The first of `seeds`, and all that links lead to from it."""
    found = new = seeds & -seeds
    while new:
        more = int(portions.linked[way, lowest_bit(new)]) & within & ~found
        found, new = found | more, without_first(new) | more
    return found


@inline
def _cut_round(line: PackedLine, portions: Portions, station: int, group: int, tail: int) -> None:
    """Without its tail the group falls into parts. Each can leave alone, or stay alone."""
    rest, parts = group ^ tail, 0
    while rest:
        part = _spread(portions, _EITHER_WAY, rest, rest)
        rest, parts = rest ^ part, parts + 1
        _add(line, portions, station, part, 0)
        _add(line, portions, station, group ^ part, 0)
    if parts > 1:
        _add(line, portions, station, tail, parts - 1)


@inline
def _add(line: PackedLine, portions: Portions, station: int, members: int, groups: int) -> None:
    if portions.listed[station] == _MOST_PORTIONS:
        return
    end = first_portion(station) + portions.listed[station]
    for index in range(first_portion(station), end):
        if portions.table[index].members == members:
            return
    portion, time = portions.table[end], 0
    portion.members, portion.groups = members, groups
    while members:
        time += line.time[first_task(portions, station, members)]
        members = without_first(members)
    portion.time = time
    portions.listed[station] += 1

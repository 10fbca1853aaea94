"""The beam: build lines station by station, keeping the best partial lines of each layer.

One kernel serves three ends. Scored by the value of the tasks assigned, it seeks few stations. Scored by
squared idle time and groups, it seeks points of a front. And if it ends without having dropped anything, it
has proven that there is no line with so few stations.
"""

from typing import NamedTuple

import numpy as np

from mmulb.runtime.arrays import Lists, entries, pack
from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.enumeration import is_maximal, lightest_load, next_load, open_station
from mmulb.search.kernels.layers import (
    GROUP_KEY,
    Layers,
    add_node,
    find_slot,
    keep_best,
    note_backs,
    start_layer,
)
from mmulb.search.kernels.load_rules import is_finished
from mmulb.search.kernels.loads import Loads
from mmulb.search.kernels.packed_line import (
    BACK,
    BACK_ONLY,
    BOTH_SIDES,
    FRONT,
    FRONT_ONLY,
    UNLIMITED,
    PackedLine,
    move_of,
    task_of,
)
from mmulb.search.kernels.remainder import FREE, WEIGHINGS, Remainder, fewest_groups, switch_to

TIGHTER_END = 0  # in place of a layer's sides, for the search to choose
NO_RIVALS = pack([])


class Aim(Record):
    first_station: int
    stations: int
    cap: int
    width: int
    work: int  # for the loads of one partial line
    for_front: bool  # use exactly `stations`, and not at most so many
    for_proof: bool  # end as soon as anything has to be dropped
    ends_line: bool  # the last station is the bend
    idle_weight: float
    group_weight: float
    retries: int  # of a layer that stays empty, each with more work and a group more
    foresight: float  # the weight of a group that the remainder must form, relative to one already formed


class Beam(NamedTuple):
    aim: Aim
    value: np.ndarray  # of assigning each task
    sides: np.ndarray  # for each layer
    rivals: Lists = NO_RIVALS  # for each move, the moves that would do at least as well, shortest first


@kernel
def advance_beam(line: PackedLine, loads: Loads, layers: Layers, beam: Beam, until: int) -> bool:
    """Search until that much work is done. True once it has ended, with any full lines as its last layer."""
    while loads.at.work < until:
        if next_load(line, loads):
            if _consider(line, loads, layers, beam):
                return True
        elif not _next_parent(line, loads, layers, beam):
            return True
    return False


@inline
def _next_parent(line: PackedLine, loads: Loads, layers: Layers, beam: Beam) -> bool:
    at, aim = layers.at, beam.aim
    if aim.for_proof and (at.dropped or loads.at.cut):
        at.end = at.start
        return False
    at.parent += 1
    if at.parent == at.start:
        if at.end - at.start > aim.width:
            keep_best(layers, aim.width)
        if at.end == at.start and at.retries < aim.retries and at.layer + 1 < aim.stations:
            at.parent, at.retries = at.first_parent, at.retries + 1
            loads.at.most_groups += 1
        elif at.end == at.start or at.layer + 1 == aim.stations:
            return False
        else:
            loads.at.most_groups -= at.retries
            start_layer(layers)
    switch_to(line, loads.rest, layers.sets, at.parent)
    if beam.sides[at.layer] == TIGHTER_END:
        beam.sides[at.layer] = _tighter_end(loads.rest)
    loads.at.station, loads.at.sides, loads.at.cap = (
        aim.first_station + at.layer,
        beam.sides[at.layer],
        aim.cap,
    )
    if at.layer + 1 == aim.stations:
        loads.at.sides = FRONT_ONLY if aim.ends_line else loads.at.sides
        loads.at.most_groups = UNLIMITED if loads.at.most_groups else 0
    lightest = lightest_load(loads.rest.left.time, aim.stations - at.layer, aim.cap)
    open_station(line, loads, lightest, aim.work << at.retries)
    return True


@step
def _tighter_end(rest: Remainder) -> int:
    """The end of a straight line with fewer tasks available. The loose part is best left for last."""
    surplus = 0
    for task in range(len(rest.status)):
        if rest.status[task] == FREE:
            surplus += int(rest.waiting[move_of(task, FRONT)] == 0)
            surplus -= int(rest.waiting[move_of(task, BACK)] == 0)
    return BACK_ONLY if surplus > 0 else FRONT_ONLY


@inline
def _consider(line: PackedLine, loads: Loads, layers: Layers, beam: Beam) -> bool:
    """Offer the current load to the newest layer. True if that ends the search."""
    aim, rest, level = beam.aim, loads.rest, loads.levels[loads.at.depth]
    stations_left, tasks_left = aim.stations - layers.at.layer - 1, rest.left.tasks - loads.at.depth
    if stations_left == 0 and not (line.limits.sides_matter and loads.at.sides == BOTH_SIDES):
        # The last station must take everything, so there is nothing else to try.
        loads.levels[loads.at.depth - 1].next = loads.levels[loads.at.depth - 1].first
    idle_left = stations_left * float(aim.cap) - (rest.left.time - level.time)
    if idle_left < 0 or (tasks_left and not stations_left):
        return False
    if line.limits.has_rules and not is_finished(line, loads):
        return False
    if aim.for_front:
        if tasks_left < stations_left:
            return False
    elif not line.limits.has_rules and not is_maximal(loads):
        return False

    parent = layers.nodes[layers.at.parent]
    idle = float(aim.cap - level.time - level.walk)
    cost = parent.cost + aim.idle_weight * idle * idle + aim.group_weight * level.groups
    if not aim.for_front:
        for depth in range(1, loads.at.depth + 1):
            cost -= beam.value[task_of(loads.levels[depth].move)]
    score = cost
    if aim.for_front and stations_left:
        score += aim.idle_weight * idle_left * idle_left / stations_left
    if tasks_left == 0 and not aim.for_front:
        layers.at.end, layers.at.mask, layers.table[0] = layers.at.start, 0, 0
        _store(line, loads, layers, beam, cost, -np.inf)
        return True
    ahead = max(stations_left, parent.groups_ahead - level.groups)
    if score + aim.group_weight * aim.foresight * ahead >= layers.at.cutoff:
        return False
    # A search that is cut short may never meet the better load, and must not die out for want of it.
    may_pass_over = len(beam.rivals.items) > 0 and (aim.for_proof or layers.at.end > layers.at.start)
    if _can_finish(loads, stations_left) and not (may_pass_over and _is_beaten(line, loads, beam)):
        _store(line, loads, layers, beam, cost, score)
    return False


@inline
def _is_beaten(line: PackedLine, loads: Loads, beam: Beam) -> bool:
    """Whether a task of the load could give its place to a rival that is available and fits."""
    rest, idle = loads.rest, loads.at.cap - loads.levels[loads.at.depth].time
    for depth in range(1, loads.at.depth + 1):
        move = loads.levels[depth].move
        for entry in entries(beam.rivals, move):
            rival = beam.rivals.items[entry]
            if line.time[task_of(rival)] - line.time[task_of(move)] > idle:
                break
            if rest.waiting[rival] == 0 and rest.status[task_of(rival)] == FREE:
                return True
    return False


@inline
def _can_finish(loads: Loads, stations_left: int) -> bool:
    """Whether the tasks left after this load weigh no more than the stations left can hold."""
    weights = loads.rest.weights
    for weighing in range(WEIGHINGS):
        left = weights[-1, weighing]
        if left > stations_left * float(weights[-2, weighing]):
            for depth in range(1, loads.at.depth + 1):
                left -= weights[task_of(loads.levels[depth].move), weighing]
            if left > stations_left * float(weights[-2, weighing]):
                return False
    return True


@inline
def _store(line: PackedLine, loads: Loads, layers: Layers, beam: Beam, cost: float, score: float) -> None:
    at, aim, level = layers.at, beam.aim, loads.levels[loads.at.depth]
    groups, stations_left = layers.nodes[at.parent].groups + level.groups, aim.stations - at.layer - 1
    key = level.key ^ groups * GROUP_KEY
    slot = find_slot(layers, loads.rest.assigned, key)
    index = int(layers.table[slot])
    loads.at.work += 2
    if index >= at.start:
        if not aim.for_front or layers.nodes[index].cost <= cost:
            return
        ahead = layers.nodes[index].groups_ahead
    elif aim.foresight:
        ahead = max(stations_left, fewest_groups(line, loads.rest, aim.cap))
        loads.at.work += (loads.rest.left.searched + 6 * loads.rest.left.tasks) // 24
    else:
        ahead = stations_left
    score += aim.group_weight * aim.foresight * ahead
    if score >= at.cutoff:
        return
    if index < at.start:
        index = add_node(layers, loads.rest.assigned, key, slot)
    node = layers.nodes[index]
    node.parent, node.groups, node.groups_ahead, node.cost, node.score = at.parent, groups, ahead, cost, score
    note_backs(loads, layers.backs, index)
    # A proof needs every node, so it may use up the pool; otherwise each later layer is left its share.
    room = (len(layers.scores) - at.start) // (2 if aim.for_proof else stations_left + 2)
    if at.end - at.start >= 2 * min(aim.width, room):
        keep_best(layers, min(aim.width, room))

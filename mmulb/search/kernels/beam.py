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
    placement_of,
    task_of,
)
from mmulb.search.kernels.unassigned import FREE, WEIGHINGS, Unassigned, fewest_groups, switch_to

TIGHTER_END = 0  # in place of a layer's sides, for the search to choose
NO_DOMINANCE = pack([])


class BeamSettings(Record):
    """Which stations one beam search fills, how wide it is, and how it scores a partial line."""

    first_station: int
    stations: int  # to fill
    cap: int  # the heaviest load that is allowed
    width: int  # how many partial lines each layer keeps
    work: int  # for the loads of one partial line
    for_front: bool  # use exactly `stations`, and not at most so many
    for_proof: bool  # end as soon as anything has to be dropped
    ends_line: bool  # the last station is the bend
    idle_weight: float
    group_weight: float
    retries: int  # of a layer that stays empty, each with more work and a group more
    foresight: float  # the weight of a group that is still to come, relative to one already formed


class Beam(NamedTuple):
    """All that one beam search is given, beside the line."""

    settings: BeamSettings
    value: np.ndarray  # of assigning each task
    sides: np.ndarray  # for each layer
    dominance: Lists = NO_DOMINANCE  # for each placement, those that are at least as good, shortest first


@kernel
def advance_beam(line: PackedLine, loads: Loads, layers: Layers, beam: Beam, until: int) -> bool:
    """Search until that much work is done. True once it has ended, with any full lines as its last layer."""
    while loads.cursor.work < until:
        if next_load(line, loads):
            if _consider(line, loads, layers, beam):
                return True
        elif not _next_parent(line, loads, layers, beam):
            return True
    return False


@inline
def _next_parent(line: PackedLine, loads: Loads, layers: Layers, beam: Beam) -> bool:
    """Open the next station of the next partial line. False if the search has ended."""
    state, settings = layers.state, beam.settings
    if settings.for_proof and (state.dropped or loads.cursor.cut):
        state.end = state.start
        return False
    state.parent += 1
    if state.parent == state.start:
        if state.end - state.start > settings.width:
            keep_best(layers, settings.width)
        if (
            state.end == state.start
            and state.retries < settings.retries
            and state.layer + 1 < settings.stations
        ):
            state.parent, state.retries = state.first_parent, state.retries + 1
            loads.cursor.most_groups += 1
        elif state.end == state.start or state.layer + 1 == settings.stations:
            return False
        else:
            loads.cursor.most_groups -= state.retries
            start_layer(layers)
    switch_to(line, loads.rest, layers.sets, state.parent)
    if beam.sides[state.layer] == TIGHTER_END:
        beam.sides[state.layer] = _tighter_end(loads.rest)
    loads.cursor.station, loads.cursor.sides, loads.cursor.cap = (
        settings.first_station + state.layer,
        beam.sides[state.layer],
        settings.cap,
    )
    if state.layer + 1 == settings.stations:
        loads.cursor.sides = FRONT_ONLY if settings.ends_line else loads.cursor.sides
        loads.cursor.most_groups = UNLIMITED if loads.cursor.most_groups else 0
    lightest = lightest_load(loads.rest.left.time, settings.stations - state.layer, settings.cap)
    open_station(line, loads, lightest, settings.work << state.retries)
    return True


@step
def _tighter_end(rest: Unassigned) -> int:
    """The end of a straight line with fewer tasks available. The loose part is best left for last."""
    surplus = 0
    for task in range(len(rest.status)):
        if rest.status[task] == FREE:
            if rest.waiting[placement_of(task, FRONT)] == 0:
                surplus += 1
            if rest.waiting[placement_of(task, BACK)] == 0:
                surplus -= 1
    return BACK_ONLY if surplus > 0 else FRONT_ONLY


@inline
def _consider(line: PackedLine, loads: Loads, layers: Layers, beam: Beam) -> bool:
    """Offer the current load to the newest layer. True if that ends the search."""
    settings, rest, level = beam.settings, loads.rest, loads.levels[loads.cursor.depth]
    stations_left, tasks_left = (
        settings.stations - layers.state.layer - 1,
        rest.left.tasks - loads.cursor.depth,
    )
    if stations_left == 0 and not (line.limits.sides_matter and loads.cursor.sides == BOTH_SIDES):
        # The last station must take everything, so there is nothing else to try.
        loads.levels[loads.cursor.depth - 1].next = loads.levels[loads.cursor.depth - 1].first
    idle_left = stations_left * float(settings.cap) - (rest.left.time - level.time)
    if idle_left < 0 or (tasks_left and not stations_left):
        return False
    if line.limits.has_rules and not is_finished(line, loads):
        return False
    if settings.for_front:
        if tasks_left < stations_left:
            return False
    elif not is_maximal(line, loads):
        return False

    parent = layers.nodes[layers.state.parent]
    idle = float(settings.cap - level.time - level.walk)
    cost = parent.cost + settings.idle_weight * idle * idle + settings.group_weight * level.groups
    if not settings.for_front:
        for depth in range(1, loads.cursor.depth + 1):
            cost -= beam.value[task_of(loads.levels[depth].placement)]
    score = cost
    if settings.for_front and stations_left:
        score += settings.idle_weight * idle_left * idle_left / stations_left
    if tasks_left == 0 and not settings.for_front:
        layers.state.end, layers.state.mask, layers.table[0] = layers.state.start, 0, 0
        _store(line, loads, layers, beam, cost, -np.inf)
        return True
    ahead = max(stations_left, parent.groups_ahead - level.groups)
    if score + settings.group_weight * settings.foresight * ahead >= layers.state.cutoff:
        return False
    # A search that is cut short may never meet the better load, and must not die out for want of it.
    may_pass_over = len(beam.dominance.items) > 0 and (
        settings.for_proof or layers.state.end > layers.state.start
    )
    if _can_finish(loads, stations_left) and not (may_pass_over and _is_dominated(line, loads, beam)):
        _store(line, loads, layers, beam, cost, score)
    return False


@inline
def _is_dominated(line: PackedLine, loads: Loads, beam: Beam) -> bool:
    """Whether a task of the load could give its place to a dominating one that is available and fits."""
    rest, idle = loads.rest, loads.cursor.cap - loads.levels[loads.cursor.depth].time
    for depth in range(1, loads.cursor.depth + 1):
        placement = loads.levels[depth].placement
        for entry in entries(beam.dominance, placement):
            stronger = beam.dominance.items[entry]
            if line.time[task_of(stronger)] - line.time[task_of(placement)] > idle:
                break
            if rest.waiting[stronger] == 0 and rest.status[task_of(stronger)] == FREE:
                return True
    return False


@inline
def _can_finish(loads: Loads, stations_left: int) -> bool:
    """Whether the tasks left after this load weigh no more than the stations left can hold."""
    weights = loads.rest.weights
    for weighing in range(WEIGHINGS):
        left = weights[-1, weighing]
        if left > stations_left * float(weights[-2, weighing]):
            for depth in range(1, loads.cursor.depth + 1):
                left -= weights[task_of(loads.levels[depth].placement), weighing]
            if left > stations_left * float(weights[-2, weighing]):
                return False
    return True


@inline
def _store(line: PackedLine, loads: Loads, layers: Layers, beam: Beam, cost: float, score: float) -> None:
    """Keep the partial line with this load, unless the layer has it already or has enough better ones."""
    state, settings, level = layers.state, beam.settings, loads.levels[loads.cursor.depth]
    groups, stations_left = (
        layers.nodes[state.parent].groups + level.groups,
        settings.stations - state.layer - 1,
    )
    key = level.key ^ groups * GROUP_KEY
    slot = find_slot(layers, loads.rest.assigned, key)
    index = int(layers.table[slot])
    loads.cursor.work += 2
    if index >= state.start:
        if not settings.for_front or layers.nodes[index].cost <= cost:
            return
        ahead = layers.nodes[index].groups_ahead
    elif settings.foresight:
        ahead = max(stations_left, fewest_groups(line, loads.rest, settings.cap))
        loads.cursor.work += (loads.rest.left.searched + 6 * loads.rest.left.tasks) // 24
    else:
        ahead = stations_left
    score += settings.group_weight * settings.foresight * ahead
    if score >= state.cutoff:
        return
    if index < state.start:
        index = add_node(layers, loads.rest.assigned, key, slot)
    node = layers.nodes[index]
    node.parent, node.groups, node.groups_ahead, node.cost, node.score = (
        state.parent,
        groups,
        ahead,
        cost,
        score,
    )
    note_backs(loads, layers.backs, index)
    # A proof needs every node, so it may use up the pool; otherwise each later layer is left its share.
    room = (len(layers.scores) - state.start) // (2 if settings.for_proof else stations_left + 2)
    if state.end - state.start >= 2 * min(settings.width, room):
        keep_best(layers, min(settings.width, room))

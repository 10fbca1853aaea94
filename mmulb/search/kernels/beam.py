"""The general beam search: it builds lines station by station, keeping the best few of each layer.

A partial line is worth the values of the tasks that it has assigned. If the search ends without a line, and
has dropped nothing on the way, it has proven that there is no line with so few stations.
"""

from typing import NamedTuple

import numpy as np

from mmulb.runtime.arrays import Lists, entries, pack
from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.enumeration import is_maximal, lightest_load, next_load, open_station
from mmulb.search.kernels.layers import (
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
    PackedLine,
    placement_of,
    task_of,
)
from mmulb.search.kernels.unassigned import FREE, WEIGHINGS, Unassigned, switch_to

TIGHTER_END = 0  # in place of a layer's sides, for the search to choose
NO_DOMINANCE = pack([])


class BeamSettings(Record):
    """Which stations one beam search fills, and how wide it is."""

    first_station: int
    stations: int  # the most that it may fill
    width: int  # how many partial lines each layer keeps
    work: int  # for the loads of one partial line
    for_proof: bool  # end as soon as anything has to be dropped
    ends_line: bool  # the last station is the bend


class Beam(NamedTuple):
    """All that one beam search is given, beside the line."""

    settings: BeamSettings
    value: np.ndarray  # of assigning each task
    sides: np.ndarray  # for each layer
    dominance: Lists = NO_DOMINANCE  # for each placement, those that are at least as good, shortest first


@kernel
def advance_beam(line: PackedLine, loads: Loads, layers: Layers, beam: Beam, until: int) -> bool:
    """Search until that much work is done. True once it has ended, with any full line as its last layer."""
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
    state, settings, cursor = layers.state, beam.settings, loads.cursor
    if settings.for_proof and (state.dropped or cursor.cut):
        state.end = state.start
        return False
    state.parent += 1
    if state.parent == state.start:
        if state.end - state.start > settings.width:
            keep_best(layers, settings.width)
        if state.end == state.start or state.layer + 1 == settings.stations:
            return False
        start_layer(layers)
    switch_to(line, loads.rest, layers.sets, state.parent)
    if beam.sides[state.layer] == TIGHTER_END:
        beam.sides[state.layer] = _tighter_end(loads.rest)
    is_bend = settings.ends_line and state.layer + 1 == settings.stations
    cursor.sides = FRONT_ONLY if is_bend else beam.sides[state.layer]
    cursor.station, cursor.cap = settings.first_station + state.layer, line.limits.capacity
    lightest = lightest_load(loads.rest.left.time, settings.stations - state.layer, cursor.cap)
    open_station(line, loads, lightest, settings.work)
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
    state, cursor, rest = layers.state, loads.cursor, loads.rest
    stations_left, tasks_left = beam.settings.stations - state.layer - 1, rest.left.tasks - cursor.depth
    if stations_left == 0 and not (line.limits.sides_matter and cursor.sides == BOTH_SIDES):
        # The last station must take everything, so there is nothing else to try.
        loads.levels[cursor.depth - 1].next = loads.levels[cursor.depth - 1].first
    time_left = rest.left.time - loads.levels[cursor.depth].time
    if time_left > stations_left * float(cursor.cap) or (tasks_left and not stations_left):
        return False
    if not is_maximal(line, loads) or (line.limits.has_rules and not is_finished(line, loads)):
        return False
    if tasks_left == 0:
        state.end, state.mask, layers.table[0] = state.start, 0, 0  # this line is all that the layer keeps
        _store(loads, layers, beam, -np.inf)
        return True

    score = layers.nodes[state.parent].cost
    for depth in range(1, cursor.depth + 1):
        score -= beam.value[task_of(loads.levels[depth].placement)]
    if score >= state.cutoff or not _can_finish(loads, stations_left):
        return False
    # A search that is cut short may never meet the better load, and must not die out for want of it.
    may_pass_over = len(beam.dominance.items) > 0 and (beam.settings.for_proof or state.end > state.start)
    if not (may_pass_over and _is_dominated(line, loads, beam)):
        _store(loads, layers, beam, score)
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
def _store(loads: Loads, layers: Layers, beam: Beam, score: float) -> None:
    """Keep the partial line with this load, unless the layer has one with the same tasks already."""
    state, settings, key = layers.state, beam.settings, loads.levels[loads.cursor.depth].key
    slot = find_slot(layers, loads.rest.assigned, key)
    loads.cursor.work += 2
    if layers.table[slot] >= state.start:
        return
    index = add_node(layers, loads.rest.assigned, key, slot)
    node = layers.nodes[index]
    node.parent, node.cost, node.score = state.parent, score, score
    note_backs(loads, layers.backs, index)
    # A proof needs every node, so it may use up the pool. Otherwise each later layer is left its share.
    sharing = 2 if settings.for_proof else settings.stations - state.layer + 1
    width = min(settings.width, (len(layers.scores) - state.start) // sharing)
    if state.end - state.start >= 2 * width:
        keep_best(layers, width)

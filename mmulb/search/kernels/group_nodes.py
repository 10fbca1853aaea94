"""How the beam of task groups scores a load, and keeps it.

The cap is soft: a load above it raises the idle time of all other stations, and pays for that.
"""

from typing import NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, lowest_bit, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.frontier import Frontier, groups_after
from mmulb.search.kernels.layers import GROUP_KEY, Layers, add_node, find_slot, keep_best
from mmulb.search.kernels.packed_line import PackedLine
from mmulb.search.kernels.pieces import without_first
from mmulb.search.kernels.remainder import Remainder, flip
from mmulb.search.kernels.task_groups import Groups


class Goal(Record):
    stations: int  # to fill
    all_stations: int  # of the line
    cap: int
    idle_each: float  # under the cap, over the whole line
    walk_each: float  # expected of a station that is filled
    group_weight: float
    foresight: float  # the weight of a group that the remainder must form, relative to one already formed
    effort: int  # the work for a layer
    listed: int  # groups, for one partial line
    share: float
    width: int
    layer_began: int
    work: int


class GroupBeam(NamedTuple):
    goal: Goal
    value: np.ndarray  # of assigning each task
    rest: Remainder
    frontier: Frontier
    groups: Groups


class Load(NamedTuple):
    members: int
    time: int
    walk: int
    groups: int
    value: float


@inline
def stations_left(goal: Goal, layers: Layers) -> int:
    return goal.stations - layers.at.layer - 1


@inline
def walk_of(line: PackedLine, members: int, before: int, after: int) -> int:
    """A station needs both legs if it has work both after and before that of later stations."""
    return line.limits.walk if before & ~members and after & ~members else 0


@inline
def price_ahead(goal: Goal, layers: Layers, groups: int) -> float:
    return goal.group_weight * goal.foresight * max(groups, stations_left(goal, layers))


@inline
def score_of(beam: GroupBeam, layers: Layers, load: Load) -> float:
    """The cost, with the idle time that is still to come if it is spread evenly, and that of a raised cap."""
    goal, left = beam.goal, stations_left(beam.goal, layers)
    idle_ahead = goal.cap - goal.walk_each - (beam.rest.left.time - load.time) / left if left else 0.0
    rise = max(0.0, float(_top(layers, load) - goal.cap), -idle_ahead)
    raised = goal.all_stations * rise * (2 * goal.idle_each + rise)
    return _cost(goal, layers, load) + left * idle_ahead * idle_ahead + raised


@inline
def _cost(goal: Goal, layers: Layers, load: Load) -> float:
    idle = float(goal.cap - load.time - load.walk)
    return layers.nodes[layers.at.parent].cost + idle * idle + goal.group_weight * load.groups - load.value


@inline
def _top(layers: Layers, load: Load) -> int:
    return max(layers.nodes[layers.at.parent].top, load.time + load.walk)


@step
def store(line: PackedLine, beam: GroupBeam, layers: Layers, load: Load, score: float) -> None:
    """Offer a load to the newest layer. `score` still lacks the groups ahead."""
    at, goal, rest, frontier = layers.at, beam.goal, beam.rest, beam.frontier
    left, time_left = stations_left(goal, layers), rest.left.time - load.time
    if load.time + load.walk > frontier.scope.limit or time_left > left * float(line.limits.capacity):
        return
    groups = layers.nodes[at.parent].groups + load.groups
    key, tasks = _flip_all(rest, frontier, load.members)
    key ^= groups * GROUP_KEY
    slot = find_slot(layers, rest.assigned, key)
    index = int(layers.table[slot])
    is_new = index < at.start
    ahead = groups_after(frontier, load.members, time_left) if is_new else layers.nodes[index].groups_ahead
    score += price_ahead(goal, layers, ahead)
    frontier.scope.steps += 12
    if rest.left.tasks - tasks >= left and score < (at.cutoff if is_new else layers.nodes[index].score):
        node = layers.nodes[add_node(layers, rest.assigned, key, slot) if is_new else index]
        node.parent, node.groups, node.groups_ahead = at.parent, groups, ahead
        node.top, node.cost, node.score = _top(layers, load), _cost(goal, layers, load), score
        if at.end - at.start >= 2 * goal.width:
            keep_best(layers, goal.width)
    _flip_all(rest, frontier, load.members)


@inline
def _flip_all(rest: Remainder, frontier: Frontier, members: int) -> tuple[int, int]:
    """Put a load into the set of assigned tasks, or take it out. Returns the key with it, and its size."""
    key, size = rest.left.key, 0
    while members:
        task, members = frontier.tasks[lowest_bit(members)].task, without_first(members)
        flip(rest.assigned, task)
        key, size = key ^ rest.keys[task], size + 1
    return key, size

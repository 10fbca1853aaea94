"""A beam for fronts, whose stations each take up to three task groups. It knows no rule but the walk."""

from mmulb.runtime.compiled import inline, kernel
from mmulb.search.kernels.frontier import groups_after, survey
from mmulb.search.kernels.group_loads import offer_loads
from mmulb.search.kernels.group_nodes import Goal, GroupBeam, Load, score_of, stations_left, store, walk_of
from mmulb.search.kernels.layers import Layers, keep_best, start_layer
from mmulb.search.kernels.packed_line import UNLIMITED, PackedLine
from mmulb.search.kernels.remainder import switch_to

WIDEST = 1_000
_STEPS_A_WORK = 9
_RETRIES = 1  # of a layer that stays empty


@kernel
def advance_groups(line: PackedLine, beam: GroupBeam, layers: Layers, until: int) -> bool:
    """Search until that much work is done. True once it has ended, with any full lines as its last layer."""
    goal, at, scope = beam.goal, layers.at, beam.frontier.scope
    while goal.work < until:
        at.parent += 1
        if at.parent == at.start:
            if at.layer >= 0 and at.end - at.start > goal.width:
                keep_best(layers, goal.width)
            if at.end == at.start and at.retries < _RETRIES and stations_left(goal, layers):
                at.parent, at.retries = at.first_parent, at.retries + 1
            elif at.end == at.start or not stations_left(goal, layers):
                return True
            else:
                _begin_layer(goal, layers)
        switch_to(line, beam.rest, layers.sets, at.parent)
        top = max(goal.cap, layers.nodes[at.parent].top)
        scope.limit = min(line.limits.capacity, top + int(goal.idle_each) + 1)
        scope.steps, scope.usual = 0, goal.cap
        survey(line, beam.rest, beam.frontier)
        if stations_left(goal, layers):
            offer_loads(line, beam, layers)
        elif scope.reached == beam.rest.left.tasks:
            _offer_all(line, beam, layers)
        goal.work += scope.steps // _STEPS_A_WORK
    return False


@inline
def _begin_layer(goal: Goal, layers: Layers) -> None:
    """Keep as many lines as the effort for a layer allows, going by what those of the last one took."""
    at = layers.at
    each = (goal.work - goal.layer_began) // (at.start - at.first_parent) if at.layer >= 0 else goal.listed
    start_layer(layers)
    room = (len(layers.scores) - at.start) // (stations_left(goal, layers) + 2)
    goal.width, goal.layer_began = min(max(2, goal.effort // max(each, 1)), WIDEST, room), goal.work


@inline
def _offer_all(line: PackedLine, beam: GroupBeam, layers: Layers) -> None:
    """The last station takes all that is left, in any number of groups."""
    frontier, left, before, after, value = beam.frontier, beam.rest.left, 0, 0, 0.0
    for place in range(left.tasks):
        reached = frontier.tasks[place]
        before, after, value = (
            before | reached.before,
            after | reached.after,
            value + beam.value[reached.task],
        )
    members, frontier.scope.usual = (1 << left.tasks) - 1, UNLIMITED
    walk, groups = walk_of(line, members, before, after), groups_after(frontier, 0, left.time)
    load = Load(members, left.time, walk, groups, value)
    store(line, beam, layers, load, score_of(beam, layers, load))

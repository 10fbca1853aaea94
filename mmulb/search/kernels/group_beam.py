"""The group beam: a beam search for fronts, in which each station takes up to three task groups."""

from mmulb.runtime.compiled import inline, kernel
from mmulb.search.kernels.group_loads import offer_loads
from mmulb.search.kernels.group_nodes import (
    GroupBeam,
    GroupSettings,
    Load,
    score_of,
    stations_left,
    store,
    walk_of,
)
from mmulb.search.kernels.layers import Layers, keep_best, start_layer
from mmulb.search.kernels.packed_line import UNLIMITED, PackedLine
from mmulb.search.kernels.reach import groups_after, survey
from mmulb.search.kernels.task_values import value_of
from mmulb.search.kernels.unassigned import switch_to

WIDEST = 1_000
_STEPS_A_WORK = 9
_RETRIES = 1  # of a layer that stays empty


@kernel
def advance_groups(line: PackedLine, beam: GroupBeam, layers: Layers, until: int) -> bool:
    """Search until that much work is done. True once it has ended, with any full lines as its last layer."""
    settings, state, totals = beam.settings, layers.state, beam.reach.totals
    while settings.work < until:
        state.parent += 1
        if state.parent == state.start:
            if state.layer >= 0 and state.end - state.start > settings.width:
                keep_best(layers, settings.width)
            if state.end == state.start and state.retries < _RETRIES and stations_left(settings, layers):
                state.parent, state.retries = state.first_parent, state.retries + 1
            elif state.end == state.start or not stations_left(settings, layers):
                return True
            else:
                _begin_layer(settings, layers)
        switch_to(line, beam.rest, layers.sets, state.parent)
        top = max(settings.cap, layers.nodes[state.parent].top)
        totals.limit = min(line.limits.capacity, top + int(settings.idle_each) + 1)
        totals.steps, totals.usual = 0, settings.cap
        totals.station = settings.first_station + state.layer
        survey(line, beam.rest, beam.reach)
        if stations_left(settings, layers):
            offer_loads(line, beam, layers)
        elif totals.reached == beam.rest.left.tasks:
            _offer_all(line, beam, layers)
        settings.work += totals.steps // _STEPS_A_WORK
    return False


@inline
def _begin_layer(settings: GroupSettings, layers: Layers) -> None:
    """Keep as many lines as the effort for a layer allows, going by what those of the last one took."""
    state = layers.state
    each = (
        (settings.work - settings.layer_began) // (state.start - state.first_parent)
        if state.layer >= 0
        else settings.listed
    )
    start_layer(layers)
    room = (len(layers.scores) - state.start) // (stations_left(settings, layers) + 2)
    settings.width = min(max(2, settings.effort // max(each, 1)), WIDEST, room)
    settings.layer_began = settings.work


@inline
def _offer_all(line: PackedLine, beam: GroupBeam, layers: Layers) -> None:
    """The last station takes all that is left, in any number of groups."""
    reach, left, before, after, value = beam.reach, beam.rest.left, 0, 0, 0.0
    for place in range(left.tasks):
        reached = reach.tasks[place]
        before = before | reached.before
        after = after | reached.after
        value = value + value_of(beam.values, reached, (1 << place) - 1)
    members, reach.totals.usual = (1 << left.tasks) - 1, UNLIMITED
    walk, groups = walk_of(line, members, before, after), groups_after(reach, 0, left.time)
    load = Load(members, left.time, walk, groups, value)
    store(line, beam, layers, load, score_of(beam, layers, load))

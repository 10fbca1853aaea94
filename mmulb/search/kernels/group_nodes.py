"""How the group beam scores a load, checks it and keeps it.

The cap is soft: a load above it raises the idle time of all other stations, and pays for that.
"""

from typing import NamedTuple

from mmulb.runtime.compiled import inline, lowest_bit, step
from mmulb.runtime.records import Record
from mmulb.search.kernels.layers import Layers, add_node, find_slot, keep_best
from mmulb.search.kernels.packed_line import PackedLine, without_first
from mmulb.search.kernels.reach import Reach, groups_after, has_at_most, kinds_after
from mmulb.search.kernels.station_rules import StationCheck, keeps_all_rules
from mmulb.search.kernels.task_groups import Groups
from mmulb.search.kernels.task_values import TaskValues
from mmulb.search.kernels.unassigned import Unassigned, flip

# Spreads the nodes of one set with different groups over the hash table.
_GROUP_KEY = 0x9E3779B1


class GroupSettings(Record):
    """Which stations one run of the group beam fills, how it scores a partial line, and its effort."""

    first_station: int
    stations: int  # to fill
    all_stations: int  # of the line
    cap: int  # the load that no station should pass
    idle_each: float  # under the cap, over the whole line
    walk_each: float  # expected of a station that is filled
    group_weight: float
    foresight: float  # the weight of a group that is still to come, relative to one already formed
    thrift: float  # what a later station is expected to cost more if no idle time is left for it
    effort: int  # the work for a layer
    listed: int  # groups, for one partial line
    share: float  # of the groups still to be listed, how many may grow from one option
    width: int  # how many partial lines the newest layer keeps
    layer_began: int  # the work at which it did
    work: int


class GroupBeam(NamedTuple):
    """All that one run of the group beam works with, beside the line and the layers."""

    settings: GroupSettings
    values: TaskValues
    rest: Unassigned
    reach: Reach
    groups: Groups
    check: StationCheck


class Load(NamedTuple):
    """The tasks that one station might take, as bits, with their figures."""

    members: int
    time: int
    walk: int
    groups: int
    value: float


@inline
def stations_left(settings: GroupSettings, layers: Layers) -> int:
    """How many are still to be filled after the one that is open."""
    return settings.stations - layers.state.layer - 1


@inline
def needs_both_legs(members: int, before: int, after: int) -> bool:
    """Whether a load has both a predecessor and a successor at later stations."""
    return before & ~members != 0 and after & ~members != 0


@inline
def walk_of(line: PackedLine, members: int, before: int, after: int) -> int:
    return line.limits.walk if needs_both_legs(members, before, after) else 0


@inline
def price_ahead(settings: GroupSettings, layers: Layers, groups: int) -> float:
    """The part of a score for the task groups that are still to come."""
    return settings.group_weight * settings.foresight * max(groups, stations_left(settings, layers))


@inline
def score_of(beam: GroupBeam, layers: Layers, load: Load) -> float:
    """The cost, with the idle time that is still to come if it is spread evenly, and that of a raised cap."""
    settings, left = beam.settings, stations_left(beam.settings, layers)
    idle_ahead = settings.cap - settings.walk_each - (beam.rest.left.time - load.time) / left if left else 0.0
    rise = max(0.0, float(_top(layers, load) - settings.cap), -idle_ahead)
    raised = settings.all_stations * rise * (2 * settings.idle_each + rise)
    # The less idle time is left for a station, the more groups it takes to fill it so exactly.
    tightness = settings.idle_each / (settings.idle_each + max(idle_ahead, 0.0) + 1)
    ahead = left * (idle_ahead * idle_ahead + settings.thrift * tightness)
    return _cost(settings, layers, load) + ahead + raised


@inline
def _cost(settings: GroupSettings, layers: Layers, load: Load) -> float:
    """That of the partial line with this load: its squared idle times and groups, less its tasks' values."""
    idle = float(settings.cap - load.time - load.walk)
    return (
        layers.nodes[layers.state.parent].cost
        + idle * idle
        + settings.group_weight * load.groups
        - load.value
    )


@inline
def _top(layers: Layers, load: Load) -> int:
    return max(layers.nodes[layers.state.parent].top, load.time + load.walk)


@step
def store(line: PackedLine, beam: GroupBeam, layers: Layers, load: Load, score: float) -> None:
    """Offer a load to the newest layer. `score` still lacks the groups ahead."""
    state, settings, rest, reach = layers.state, beam.settings, beam.rest, beam.reach
    left, time_left = stations_left(settings, layers), rest.left.time - load.time
    if load.time + load.walk > reach.totals.limit or time_left > left * float(line.limits.capacity):
        return
    if line.limits.has_load_rules and not _keeps_rules(line, beam, load.members):
        return
    most_kinds = line.limits.most_kinds
    if most_kinds and not has_at_most(kinds_after(reach, load.members), left * most_kinds):
        return  # the stations left could not hold all the equipment that is left
    groups = layers.nodes[state.parent].groups + load.groups
    key, tasks = _flip_all(rest, reach, load.members)
    key ^= groups * _GROUP_KEY
    slot = find_slot(layers, rest.assigned, key)
    index = int(layers.table[slot])
    is_new = index < state.start
    ahead = groups_after(reach, load.members, time_left) if is_new else layers.nodes[index].groups_ahead
    score += price_ahead(settings, layers, ahead)
    reach.totals.steps += 12
    if rest.left.tasks - tasks >= left and score < (state.cutoff if is_new else layers.nodes[index].score):
        node = layers.nodes[add_node(layers, rest.assigned, key, slot) if is_new else index]
        node.parent, node.groups, node.groups_ahead = state.parent, groups, ahead
        node.top, node.cost, node.score = _top(layers, load), _cost(settings, layers, load), score
        if state.end - state.start >= 2 * settings.width:
            keep_best(layers, settings.width)
    _flip_all(rest, reach, load.members)


@inline
def _keeps_rules(line: PackedLine, beam: GroupBeam, members: int) -> bool:
    reach, check = beam.reach, beam.check
    if reach.totals.due & ~members:
        return False
    left, size, before, after = members, 0, 0, 0
    while left:
        reached, left = reach.tasks[lowest_bit(left)], without_first(left)
        before, after = before | reached.before, after | reached.after
    crosses, left = line.limits.sides_matter and needs_both_legs(members, before, after), members
    while left:
        reached, left = reach.tasks[lowest_bit(left)], without_first(left)
        check.tasks[size], size = reached.task, size + 1
        check.on_back[reached.task] = crosses and reached.before & ~members != 0
    reach.totals.steps += 4 + size
    return keeps_all_rules(line, check, size, reach.totals.station, crosses)


@inline
def _flip_all(rest: Unassigned, reach: Reach, members: int) -> tuple[int, int]:
    """Put a load into the set of assigned tasks, or take it out. Returns the key with it, and its size."""
    key, size = rest.left.key, 0
    while members:
        task, members = reach.tasks[lowest_bit(members)].task, without_first(members)
        flip(rest.assigned, task)
        key, size = key ^ rest.keys[task], size + 1
    return key, size

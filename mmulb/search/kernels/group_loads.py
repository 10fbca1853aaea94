"""Loads of one, two or three task groups.

The groups are listed once for a partial line, and matched by their times. That finds loads which are even to
a fraction of a task far sooner than growing each load does.
"""

import math
from typing import NamedTuple

from mmulb.runtime.compiled import inline
from mmulb.search.kernels.frontier import groups_after
from mmulb.search.kernels.group_nodes import (
    Goal,
    GroupBeam,
    Load,
    price_ahead,
    score_of,
    stations_left,
    store,
    walk_of,
)
from mmulb.search.kernels.layers import Layers
from mmulb.search.kernels.packed_line import PackedLine
from mmulb.search.kernels.task_groups import (
    MOST_GROUPS,
    NO_GROUP,
    UNKNOWN,
    Group,
    are_apart,
    is_whole,
    list_groups,
    shelve,
    unite,
)

# Steps for pairs, and for threes, for each group that may be listed.
_STEPS_TO_MATCH = 5, 10


class Match(NamedTuple):
    """What the groups of a load should add up to."""

    even: int  # the load that would score best
    best: float  # that score, without its groups
    scale: float  # of the shelves
    until: int  # the step at which to give up


@inline
def offer_loads(line: PackedLine, beam: GroupBeam, layers: Layers) -> None:
    goal, groups, scope = beam.goal, beam.groups, beam.frontier.scope
    listed = MOST_GROUPS if layers.at.retries else goal.listed
    end = list_groups(beam.frontier, groups, beam.value, listed, goal.share)
    walk = int(goal.walk_each)
    even = min(goal.cap, beam.rest.left.time // (stations_left(goal, layers) + 1) + walk)
    ahead = price_ahead(goal, layers, layers.nodes[layers.at.parent].groups_ahead - 1)
    for index in range(1, end):
        group = groups.table[index]
        if 3 * group.time >= 2 * (even - walk) or layers.at.cutoff == math.inf:
            its_walk = walk_of(line, group.members, group.before, group.after)
            load = Load(group.members, group.time, its_walk, 1, group.value)
            score = score_of(beam, layers, load)
            if score + ahead < layers.at.cutoff:
                store(line, beam, layers, load, score)

    best = score_of(beam, layers, Load(0, even - walk, walk, 0, 0.0))
    if _room(goal, layers, best, 2, True) > 0:
        scale = shelve(groups, end, scope.limit)
        scope.steps += end
        for count in range(2, 4):
            match = Match(even, best, scale, scope.steps + listed * _STEPS_TO_MATCH[count - 2])
            _match_all(line, beam, layers, match, count, end)


@inline
def _room(goal: Goal, layers: Layers, best: float, groups: int, has_whole: bool) -> float:
    """By how much a load of so many groups may score worse than the even load, and yet be kept."""
    ahead = price_ahead(goal, layers, layers.nodes[layers.at.parent].groups_ahead - 1 - has_whole)
    return layers.at.cutoff - best - groups * goal.group_weight - ahead


@inline
def _match_all(line: PackedLine, beam: GroupBeam, layers: Layers, match: Match, count: int, end: int) -> None:
    """Loads of `count` groups, each begun with a whole group or its lightest. Whole ones cost least."""
    table, scope = beam.groups.table, beam.frontier.scope
    for whole in (True, False):
        for index in range(1, end):
            first = table[index]
            if scope.steps >= match.until or _room(beam.goal, layers, match.best, count, whole) <= 0:
                break
            if is_whole(first) != whole or (count * first.time > scope.limit and not (whole and count == 2)):
                continue
            # A pair begins with `first` and the empty set.
            for other in range(1) if count == 2 else range(1 if whole else index + 1, end):
                second = table[other]
                scope.steps += other & 1
                if scope.steps >= match.until:
                    break
                if count == 2 or (
                    3 * (first.time + second.time) <= 2 * scope.limit and are_apart(first, second)
                ):
                    unite(first, second, table[end])
                    _complete(line, beam, layers, match, table[end])


@inline
def _complete(line: PackedLine, beam: GroupBeam, layers: Layers, match: Match, begun: Group) -> None:
    """Try each last group that brings the load near enough to the even one, the heaviest first."""
    goal, scope, groups = beam.goal, beam.frontier.scope, beam.groups
    room = _room(goal, layers, match.best, begun.count + 1, is_whole(begun))
    scope.steps += 3
    if room <= 0:
        return
    radius = min(math.sqrt(room), scope.limit / 8)
    rise = math.sqrt(goal.idle_each * goal.idle_each + room / goal.all_stations) - goal.idle_each
    top = max(goal.cap, layers.nodes[layers.at.parent].top) + rise
    for crosses in range(1 + (line.limits.walk > 0)):
        walk = crosses * line.limits.walk
        longest = min(scope.limit, match.even + radius, top) - begun.time - walk
        shortest = max(0.0, match.even - radius - begun.time - walk)
        shelf = int(longest * match.scale) if longest >= 0 else -1
        while shelf >= int(shortest * match.scale) and scope.steps < match.until:
            index, shelf = groups.shelves[shelf], shelf - 1
            scope.steps += 1
            while index != NO_GROUP:
                last = groups.table[index]
                if are_apart(begun, last) and not _try_both(line, beam, layers, begun, last, walk):
                    return
                index, scope.steps = last.next, scope.steps + 1


@inline
def _try_both(
    line: PackedLine, beam: GroupBeam, layers: Layers, begun: Group, last: Group, walk: int
) -> bool:
    """False if `begun` cuts off too many tasks to be worth another partner."""
    goal, members, cutoff = beam.goal, begun.members | last.members, layers.at.cutoff
    if walk != walk_of(line, members, begun.before | last.before, begun.after | last.after):
        return True
    load = Load(members, begun.time + last.time, walk, begun.count + 1, begun.value + last.value)
    score, so_far = score_of(beam, layers, load), layers.nodes[layers.at.parent].groups_ahead
    beam.frontier.scope.steps += 2
    if score + price_ahead(goal, layers, so_far - 1 - is_whole(begun)) >= cutoff:
        return True
    # What each would cut off alone is a cheap guess at what they do together.
    ahead = _ahead_of(beam, begun) - 1
    if score + price_ahead(goal, layers, ahead) >= cutoff:
        return False
    if score + price_ahead(goal, layers, ahead + _ahead_of(beam, last) - so_far) < cutoff:
        store(line, beam, layers, load, score)
    return True


@inline
def _ahead_of(beam: GroupBeam, group: Group) -> int:
    if group.ahead == UNKNOWN:
        group.ahead = groups_after(beam.frontier, group.members, beam.rest.left.time - group.time)
    return group.ahead

"""Loads of one, two or three task groups.

The groups are listed once for a partial line, and matched by their times. That finds loads which are even to
a fraction of a task far sooner than growing each load does.
"""

import math
from typing import NamedTuple

from mmulb.runtime.compiled import inline
from mmulb.search.kernels.group_nodes import (
    GroupBeam,
    GroupSettings,
    Load,
    price_ahead,
    score_of,
    stations_left,
    store,
    walk_of,
)
from mmulb.search.kernels.layers import Layers
from mmulb.search.kernels.packed_line import PackedLine
from mmulb.search.kernels.reach import groups_after
from mmulb.search.kernels.task_groups import (
    MOST_GROUPS,
    NO_GROUP,
    UNKNOWN,
    Group,
    can_pair,
    is_whole,
    list_groups,
    sort_into_buckets,
    unite,
)

# The steps that may go into loads of two groups, and of three, for each group that may be listed.
_STEPS_TO_MATCH = 5, 10


class Match(NamedTuple):
    """The load that the groups of a station should add up to, and how long to look for such groups."""

    even: int  # the load that would score best
    least: float  # any less work would leave more than the other stations can hold
    best: float  # that score, without its groups
    scale: float  # of the buckets
    until: int  # the step at which to give up


@inline
def offer_loads(line: PackedLine, beam: GroupBeam, layers: Layers) -> None:
    """Offer the newest layer the promising loads of one group, then of two, then of three."""
    settings, groups, totals = beam.settings, beam.groups, beam.reach.totals
    listed = MOST_GROUPS if layers.state.retries else settings.listed
    end = list_groups(line, beam.reach, groups, beam.values, listed, settings.share)
    walk = int(settings.walk_each)
    even = min(settings.cap, beam.rest.left.time // (stations_left(settings, layers) + 1) + walk)
    ahead = price_ahead(settings, layers, layers.nodes[layers.state.parent].groups_ahead - 1)
    for index in range(1, end):
        group = groups.table[index]
        # A group much lighter than the even load is tried alone only while the layer has room for anything.
        if 3 * group.time >= 2 * (even - walk) or layers.state.cutoff == math.inf:
            its_walk = walk_of(line, group.members, group.before, group.after)
            load = Load(group.members, group.time, its_walk, 1, group.value)
            score = score_of(beam, layers, load)
            if score + ahead < layers.state.cutoff:
                store(line, beam, layers, load, score)

    best = score_of(beam, layers, Load(0, even - walk, walk, 0, 0.0))
    if _room(settings, layers, best, 2, True) > 0:
        scale = sort_into_buckets(groups, end, totals.limit)
        totals.steps += end
        least = beam.rest.left.time - stations_left(settings, layers) * float(line.limits.capacity)
        for count in range(2, 4):
            match = Match(even, least, best, scale, totals.steps + listed * _STEPS_TO_MATCH[count - 2])
            _match_all(line, beam, layers, match, count, end)


@inline
def _groups_taken(has_whole: bool) -> int:
    """By how much a load is likely to lower the groups still to come. A whole group surely lowers them."""
    return 2 if has_whole else 1


@inline
def _room(settings: GroupSettings, layers: Layers, best: float, groups: int, has_whole: bool) -> float:
    """By how much a load of so many groups may score worse than the even load, and yet be kept."""
    ahead = price_ahead(
        settings, layers, layers.nodes[layers.state.parent].groups_ahead - _groups_taken(has_whole)
    )
    return layers.state.cutoff - best - groups * settings.group_weight - ahead


@inline
def _match_all(line: PackedLine, beam: GroupBeam, layers: Layers, match: Match, count: int, end: int) -> None:
    """Loads of `count` groups, each begun with a whole group or its lightest. Whole ones cost least."""
    table, totals = beam.groups.table, beam.reach.totals
    for whole in (True, False):
        for index in range(1, end):
            first = table[index]
            if totals.steps >= match.until or _room(beam.settings, layers, match.best, count, whole) <= 0:
                break
            if is_whole(first) != whole or (count * first.time > totals.limit and not (whole and count == 2)):
                continue
            # A pair begins with `first` and the empty set.
            for other in range(1) if count == 2 else range(1 if whole else index + 1, end):
                second = table[other]
                totals.steps += other % 2  # half a step for each
                if totals.steps >= match.until:
                    break
                if count == 2 or (
                    3 * (first.time + second.time) <= 2 * totals.limit and can_pair(line, first, second)
                ):
                    unite(first, second, table[end])
                    _complete(line, beam, layers, match, table[end])


@inline
def _complete(line: PackedLine, beam: GroupBeam, layers: Layers, match: Match, begun: Group) -> None:
    """Try each last group that brings the load near enough to the even one, the heaviest first."""
    settings, totals, groups = beam.settings, beam.reach.totals, beam.groups
    room = _room(settings, layers, match.best, begun.count + 1, is_whole(begun)) + begun.value
    totals.steps += 3
    if room <= 0:
        return
    radius = min(math.sqrt(room), totals.limit / 8)
    rise = (
        math.sqrt(settings.idle_each * settings.idle_each + room / settings.all_stations) - settings.idle_each
    )
    top = max(settings.cap, layers.nodes[layers.state.parent].top) + rise
    for crosses in range(2 if line.limits.walk else 1):
        walk = line.limits.walk if crosses else 0
        longest = min(totals.limit, match.even + radius, top) - begun.time - walk
        shortest = max(0.0, max(match.even - radius - walk, match.least) - begun.time)
        bucket = int(longest * match.scale) if longest >= shortest else -1
        while bucket >= int(shortest * match.scale) and totals.steps < match.until:
            index, bucket = groups.buckets[bucket], bucket - 1
            totals.steps += 1
            while index != NO_GROUP:
                last = groups.table[index]
                fits = shortest <= last.time <= longest and can_pair(line, begun, last)
                if fits and not _try_both(line, beam, layers, begun, last, walk):
                    return
                index, totals.steps = last.next, totals.steps + 1


@inline
def _try_both(
    line: PackedLine, beam: GroupBeam, layers: Layers, begun: Group, last: Group, walk: int
) -> bool:
    """Offer the load of both. False if `begun` cuts off too many tasks to be worth another partner."""
    settings, members, cutoff = beam.settings, begun.members | last.members, layers.state.cutoff
    if walk != walk_of(line, members, begun.before | last.before, begun.after | last.after):
        return True
    load = Load(members, begun.time + last.time, walk, begun.count + 1, begun.value + last.value)
    score, so_far = score_of(beam, layers, load), layers.nodes[layers.state.parent].groups_ahead
    beam.reach.totals.steps += 2
    if score + price_ahead(settings, layers, so_far - _groups_taken(is_whole(begun))) >= cutoff:
        return True
    # What each would cut off alone is a cheap guess at what they do together.
    ahead = _ahead_of(beam, begun) - 1
    if score + price_ahead(settings, layers, ahead) >= cutoff:
        return False
    if score + price_ahead(settings, layers, ahead + _ahead_of(beam, last) - so_far) < cutoff:
        store(line, beam, layers, load, score)
    return True


@inline
def _ahead_of(beam: GroupBeam, group: Group) -> int:
    if group.ahead == UNKNOWN:
        group.ahead = groups_after(beam.reach, group.members, beam.rest.left.time - group.time)
    return group.ahead

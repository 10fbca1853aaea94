"""Every load that the next station could take, depth first, each exactly once.

A load grows by one move at a time. Each depth has its own list of options: those of the depth above that
were not tried yet and still fit, and those that the last move released.
"""

from typing import Any, NamedTuple

import numpy as np

from mmulb.compiled import inline, step
from mmulb.search.line import BOTH_SIDES, NO_BUNDLE, UNLIMITED, Line
from mmulb.search.records import Record
from mmulb.search.remainder import FREE, IN_LOAD, Remainder, new_remainder

# How many more groups than wanted a load may have while a task that joins them is in reach.
_GROUPS_TO_JOIN = 2


class Level(Record):
    """The load at one depth. Its untried options are `options[first:next]`, taken from the end."""

    first: int
    next: int
    tried: bool
    until: int  # the work at which to give up on the other options
    move: int
    time: int
    walk: int
    sides: int
    groups: int
    key: int
    shortest_option: int
    shortest_skipped: int
    owed_tasks: int  # of bundles that were begun or are due
    owed_time: int


class Cursor(Record):
    depth: int
    work: int
    station: int
    sides: int
    cap: int
    most_idle: int  # loads that leave more are of no use
    cut: bool  # some load was passed over
    share: float  # of a level's remaining work that one option may use
    most_groups: int  # 0: do not count groups
    released_first: bool


class Loads(NamedTuple):
    at: Cursor
    rest: Remainder
    levels: Any
    options: np.ndarray
    rank: np.ndarray  # options of higher rank are tried first
    leader: np.ndarray
    touching: np.ndarray  # for each task, its neighbours in the load
    begun: np.ndarray  # for each bundle
    apart_used: np.ndarray
    model_load: np.ndarray  # [side, model]


def new_loads(line: Line) -> Loads:
    count, rules = len(line.time), line.rules
    return Loads(
        at=Cursor.new(),
        rest=new_remainder(count),
        levels=Level.table(count + 1),
        options=np.empty((count + 1) * (count + 2), np.int16),
        rank=np.zeros(count, np.int64),
        leader=np.zeros(count, np.int64),
        touching=np.zeros(count, np.int32),
        begun=np.zeros(len(rules.last_station), np.int64),
        apart_used=np.zeros(rules.apart.items.max(initial=0) + 1, np.int64),
        model_load=np.zeros((2, rules.model_time.shape[1]), np.int64),
    )


def reset(loads: Loads, *, share: float = 1, most_groups: int = 0, released_first: bool = True) -> None:
    """Forget the last search. The remainder must have been restarted."""
    at, order = loads.at, loads.rest.order[: loads.rest.left.searched]
    at.depth, at.work, at.cut = -1, 0, False
    at.share, at.most_groups, at.released_first = share, most_groups, released_first
    loads.rank[order] = np.arange(len(order))
    for counts in (loads.touching, loads.apart_used, loads.model_load):
        counts.fill(0)


@inline
def open_station(line: Line, loads: Loads, stations_left: int, work: int) -> None:
    """Begin the loads for the station, sides and cap of the cursor, and allow them `work`."""
    at, rest, level = loads.at, loads.rest, loads.levels[0]
    at.most_idle = min(stations_left, rest.left.time // max(at.cap, 1) + 2) * at.cap - rest.left.time
    at.depth = level.first = level.next = level.time = level.walk = level.sides = level.groups = 0
    level.owed_tasks = level.owed_time = 0
    level.key, level.shortest_option, level.shortest_skipped = rest.left.key, 0, UNLIMITED
    for index in range(rest.left.searched):
        task = rest.order[index]
        if rest.status[task] == FREE and line.time[task] <= at.cap:
            for side in range(2):
                if rest.waiting[2 * task + side] == 0 and at.sides >> side & 1:
                    loads.options[level.next] = 2 * task + side
                    level.next += 1
                    if not line.limits.sides_matter:
                        break
    at.work += 2 + rest.left.searched // 12
    level.tried, level.until = False, at.work + work
    if line.limits.has_rules:
        _begin_due_bundles(line, loads)


@inline
def next_load(line: Line, loads: Loads) -> bool:
    """Step to the next load, which `levels[depth]` then describes. False, at depth -1, if there is none."""
    at = loads.at
    while at.depth >= 0:
        level = loads.levels[at.depth]
        if level.next > level.first and level.tried and at.work >= level.until:
            at.cut, level.next = True, level.first
        if level.next == level.first:
            if at.depth:
                _remove(line, loads, level.move)
            at.depth -= 1
            continue
        level.next -= 1
        move = int(loads.options[level.next])
        if _is_dead_end(line, loads, move >> 1):
            level.shortest_skipped = min(level.shortest_skipped, line.time[move >> 1])
        elif at.most_groups and level.groups >= at.most_groups and not _may_join(line, loads, move >> 1):
            at.cut = True
        elif not line.limits.has_rules or _keeps_rules(line, loads, move):
            level.tried = True
            _add(line, loads, move)
            return True
    return False


@inline
def is_maximal(loads: Loads) -> bool:
    """Whether no available task would still fit. Only meaningful on a line without rules."""
    level = loads.levels[loads.at.depth]
    return level.next == level.first and level.shortest_skipped > loads.at.cap - level.time


@inline
def _is_dead_end(line: Line, loads: Loads, task: int) -> bool:
    """Whether the task would leave too much idle time, and yet too little for any task to follow."""
    level = loads.levels[loads.at.depth]
    room = loads.at.cap - level.time - line.time[task]
    if room <= loads.at.most_idle or room >= level.shortest_option:
        return False
    for arc in range(line.links.start[2 * task], line.links.start[2 * task + 2]):
        move = line.links.items[arc]
        if line.time[move >> 1] <= room and loads.rest.waiting[move] == 1:
            return False
    return True


@inline
def _add(line: Line, loads: Loads, move: int) -> None:
    at, rest, task = loads.at, loads.rest, move >> 1
    above, level = loads.levels[at.depth], loads.levels[at.depth + 1]
    at.depth += 1
    level.move, level.time, level.key = move, above.time + line.time[task], above.key ^ rest.keys[task]
    level.sides, level.groups = above.sides | 1 << (move & 1), above.groups
    level.walk = line.limits.walk if level.sides == BOTH_SIDES else 0
    level.shortest_skipped = above.shortest_skipped
    above.shortest_skipped = min(above.shortest_skipped, line.time[task])
    level.owed_tasks, level.owed_time = above.owed_tasks, above.owed_time
    rest.status[task] = IN_LOAD
    rest.assigned[task >> 3] ^= 1 << (task & 7)

    room, first = at.cap - level.time - level.walk, above.next
    end, shortest = first, UNLIMITED
    for index in range(above.first, above.next):
        option = loads.options[index]
        loads.options[end] = option
        time = line.time[option >> 1]
        end += time <= room and option >> 1 != task
        shortest = min(shortest, time)
    level.first, level.next, level.shortest_option = first, end, shortest
    _release(line, loads, task, room)
    if at.most_groups:
        _join_groups(line, loads, task)
    at.work += 1 + (above.next - above.first) // 24
    level.tried, level.until = False, at.work + int((above.until - at.work) * at.share)
    if line.limits.has_rules:
        _enter_rules(line, loads, move)


@inline
def _release(line: Line, loads: Loads, task: int, room: int) -> None:
    at, rest, level = loads.at, loads.rest, loads.levels[loads.at.depth]
    for arc in range(line.links.start[2 * task], line.links.start[2 * task + 2]):
        move = line.links.items[arc]
        rest.waiting[move] -= 1
        other = move >> 1
        if rest.waiting[move] or rest.status[other] != FREE or line.time[other] > room:
            continue
        offered = at.sides == BOTH_SIDES and rest.waiting[move ^ 1] == 0 and not line.limits.sides_matter
        if at.sides >> (move & 1) & 1 and not offered:
            index = level.next
            while (
                not at.released_first
                and index > level.first
                and loads.rank[loads.options[index - 1] >> 1] > loads.rank[other]
            ):
                loads.options[index] = loads.options[index - 1]
                index -= 1
            loads.options[index], level.shortest_option = move, min(level.shortest_option, line.time[other])
            level.next += 1


@inline
def _join_groups(line: Line, loads: Loads, task: int) -> None:
    level = loads.levels[loads.at.depth]
    loads.leader[task] = task
    level.groups += 1
    for arc in range(line.links.start[2 * task], line.links.start[2 * task + 2]):
        other = line.links.items[arc] >> 1
        loads.touching[other] += 1
        if loads.rest.status[other] == IN_LOAD:
            while loads.leader[other] != other:
                other = loads.leader[other]
            if other != task:
                loads.leader[other] = task
                level.groups -= 1


@inline
def _remove(line: Line, loads: Loads, move: int) -> None:
    rest, task = loads.rest, move >> 1
    rest.status[task] = FREE
    rest.assigned[task >> 3] ^= 1 << (task & 7)
    for arc in range(line.links.start[2 * task], line.links.start[2 * task + 2]):
        rest.waiting[line.links.items[arc]] += 1
        if loads.at.most_groups:
            other = line.links.items[arc] >> 1
            loads.touching[other] -= 1
            if rest.status[other] == IN_LOAD:
                while loads.leader[other] != other and loads.leader[other] != task:
                    other = loads.leader[other]
                loads.leader[other] = other
    if line.limits.has_rules:
        _count_for_rules(line, loads, move, -1)


@inline
def _may_join(line: Line, loads: Loads, task: int) -> bool:
    """Whether a task touches the load, or a free task could later connect the two."""
    if loads.touching[task]:
        return True
    if loads.levels[loads.at.depth].groups < loads.at.most_groups + _GROUPS_TO_JOIN:
        for arc in range(line.links.start[2 * task], line.links.start[2 * task + 2]):
            other = line.links.items[arc] >> 1
            if loads.touching[other] and loads.rest.status[other] == FREE:
                return True
    return False


@step
def _begin_due_bundles(line: Line, loads: Loads) -> None:
    bundles, level = line.rules.bundles, loads.levels[0]
    for bundle in range(len(loads.begun)):
        is_free = loads.rest.status[bundles.items[bundles.start[bundle]]] == FREE
        loads.begun[bundle] = is_free and line.rules.last_station[bundle] <= loads.at.station
        if loads.begun[bundle]:
            level.owed_tasks += bundles.start[bundle + 1] - bundles.start[bundle]
            level.owed_time += _bundle_time(line, bundle)


@inline
def _bundle_time(line: Line, bundle: int) -> int:
    time = 0
    for member in range(line.rules.bundles.start[bundle], line.rules.bundles.start[bundle + 1]):
        time += line.time[line.rules.bundles.items[member]]
    return time


@inline
def _keeps_rules(line: Line, loads: Loads, move: int) -> bool:
    """Whether the load could take the move. If not, no load that grows from it could."""
    at, rules, task, level = loads.at, line.rules, move >> 1, loads.levels[loads.at.depth]
    at.work += 1
    walk = line.limits.walk if level.sides | 1 << (move & 1) == BOTH_SIDES else 0
    bundle, added = rules.bundle_of[task], line.time[task]
    if bundle != NO_BUNDLE:
        if rules.distance[bundle, at.station]:
            return False
        added = 0 if loads.begun[bundle] else _bundle_time(line, bundle)
    if level.time + level.owed_time + added + walk > at.cap:
        return False
    for entry in range(rules.apart.start[task], rules.apart.start[task + 1]):
        if loads.apart_used[rules.apart.items[entry]]:
            return False
    this_side = other_side = 0
    for model in range(rules.model_time.shape[1]):
        this_side = max(this_side, loads.model_load[move & 1, model] + rules.model_time[task, model])
        other_side = max(other_side, loads.model_load[1 - (move & 1), model])
    return this_side + other_side + walk <= line.limits.peak


@inline
def _enter_rules(line: Line, loads: Loads, move: int) -> None:
    above, level = loads.levels[loads.at.depth - 1], loads.levels[loads.at.depth]
    bundle = line.rules.bundle_of[move >> 1]
    if bundle != NO_BUNDLE:
        if not loads.begun[bundle]:
            level.owed_tasks += line.rules.bundles.start[bundle + 1] - line.rules.bundles.start[bundle]
            level.owed_time += _bundle_time(line, bundle)
        elif not line.limits.sides_matter:
            above.next = above.first  # the loads that skip an owed task are useless
        level.owed_tasks -= 1
        level.owed_time -= line.time[move >> 1]
    _count_for_rules(line, loads, move, 1)


@inline
def _count_for_rules(line: Line, loads: Loads, move: int, change: int) -> None:
    rules, task = line.rules, move >> 1
    if rules.bundle_of[task] != NO_BUNDLE:
        loads.begun[rules.bundle_of[task]] += change
    for entry in range(rules.apart.start[task], rules.apart.start[task + 1]):
        loads.apart_used[rules.apart.items[entry]] += change
    for model in range(rules.model_time.shape[1]):
        loads.model_load[move & 1, model] += change * rules.model_time[task, model]

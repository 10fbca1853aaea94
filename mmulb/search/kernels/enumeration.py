"""Every load that the next station could take, depth first, each exactly once.

A load grows by one move at a time. Each depth has its own list of options: those of the depth above that
were not tried yet and still fit, and those that the last move released.
"""

from mmulb.runtime.compiled import inline
from mmulb.search.kernels.load_rules import begin_due_bundles, count_for_rules, enter_rules, keeps_rules
from mmulb.search.kernels.loads import Loads
from mmulb.search.kernels.packed_line import (
    BOTH_SIDES,
    UNLIMITED,
    PackedLine,
    has_side,
    move_of,
    neighbours,
    on_other_side,
    side_of,
    task_of,
    with_side,
)
from mmulb.search.kernels.remainder import FREE, IN_LOAD, flip

# How many more groups than wanted a load may have while a task that joins them is in reach.
_GROUPS_TO_JOIN = 2


@inline
def lightest_load(time_left: int, stations_left: int, cap: int) -> int:
    """What the next station must take so that the others can hold the rest."""
    return 0 if stations_left - 1 > time_left // max(cap, 1) else time_left - (stations_left - 1) * cap


@inline
def open_station(line: PackedLine, loads: Loads, lightest: int, work: int) -> None:
    """Begin the loads for the station, sides and cap of the cursor, and allow them `work`."""
    at, rest, level = loads.at, loads.rest, loads.levels[0]
    at.lightest, level.reachable = lightest, rest.left.time
    at.depth = level.first = level.next = level.time = level.walk = level.sides = level.groups = 0
    level.owed_tasks = level.owed_time = 0
    level.key, level.shortest_option, level.shortest_skipped = rest.left.key, 0, UNLIMITED
    for index in range(rest.left.searched):
        task = rest.order[index]
        if rest.status[task] == FREE and line.time[task] <= at.cap:
            for side in range(2):
                if rest.waiting[move_of(task, side)] == 0 and has_side(at.sides, side):
                    loads.options[level.next] = move_of(task, side)
                    level.next += 1
                    if not line.limits.sides_matter:
                        break
    at.work += 2 + rest.left.searched // 12
    level.tried, level.until = False, at.work + work
    if line.limits.has_rules:
        begin_due_bundles(line, loads)


@inline
def next_load(line: PackedLine, loads: Loads) -> bool:
    """Step to the next load, which `levels[depth]` then describes. False, at depth -1, if there is none."""
    at = loads.at
    while at.depth >= 0:
        depth, level = at.depth, loads.levels[at.depth]
        if level.next > level.first and level.tried and at.work >= level.until:
            at.cut, level.next = True, level.first
        if level.next == level.first or level.reachable < at.lightest:
            if at.depth:
                _remove(line, loads, level.move)
            at.depth -= 1
            continue
        level.next -= 1
        move = int(loads.options[level.next])
        if _is_dead_end(line, loads, task_of(move)):
            level.shortest_skipped = min(level.shortest_skipped, line.time[task_of(move)])
        elif at.most_groups and level.groups >= at.most_groups and not _may_join(line, loads, task_of(move)):
            at.cut = True
        elif not line.limits.has_rules or keeps_rules(line, loads, move):
            level.tried = True
            _add(line, loads, move)
        if not line.limits.sides_matter:
            level.reachable -= line.time[task_of(move)]
        if at.depth > depth:
            return True
    return False


@inline
def is_maximal(loads: Loads) -> bool:
    """Whether no available task would still fit. Only meaningful on a line without rules."""
    level = loads.levels[loads.at.depth]
    return level.next == level.first and level.shortest_skipped > loads.at.cap - level.time


@inline
def _is_dead_end(line: PackedLine, loads: Loads, task: int) -> bool:
    """Whether the task would leave too much idle time, and yet too little for any task to follow."""
    level = loads.levels[loads.at.depth]
    room = loads.at.cap - level.time - line.time[task]
    if level.time + line.time[task] >= loads.at.lightest or room >= level.shortest_option:
        return False
    for link in neighbours(line, task):
        move = line.links.items[link]
        if line.time[task_of(move)] <= room and loads.rest.waiting[move] == 1:
            return False
    return True


@inline
def _add(line: PackedLine, loads: Loads, move: int) -> None:
    at, rest, task = loads.at, loads.rest, task_of(move)
    above, level = loads.levels[at.depth], loads.levels[at.depth + 1]
    at.depth += 1
    level.move, level.time, level.key = move, above.time + line.time[task], above.key ^ rest.keys[task]
    level.sides, level.groups = with_side(above.sides, side_of(move)), above.groups
    level.walk = line.limits.walk if level.sides == BOTH_SIDES else 0
    level.shortest_skipped, reachable = above.shortest_skipped, above.reachable
    above.shortest_skipped = min(above.shortest_skipped, line.time[task])
    level.owed_tasks, level.owed_time = above.owed_tasks, above.owed_time
    rest.status[task] = IN_LOAD
    flip(rest.assigned, task)

    room, first = at.cap - level.time - level.walk, above.next
    end, shortest = first, UNLIMITED
    for index in range(above.first, above.next):
        option = loads.options[index]
        loads.options[end] = option
        time = line.time[task_of(option)]
        end += time <= room and task_of(option) != task
        shortest = min(shortest, time)
        reachable -= time if time > room else 0
    level.first, level.next, level.shortest_option = first, end, shortest
    level.reachable = above.reachable if line.limits.sides_matter else reachable
    _release(line, loads, task, room)
    if at.most_groups:
        _join_groups(line, loads, task)
    at.work += 1 + (above.next - above.first) // 24
    level.tried, level.until = False, at.work + int((above.until - at.work) * at.share)
    if line.limits.has_rules:
        enter_rules(line, loads, move)


@inline
def _release(line: PackedLine, loads: Loads, task: int, room: int) -> None:
    at, rest, level = loads.at, loads.rest, loads.levels[loads.at.depth]
    for link in neighbours(line, task):
        move = line.links.items[link]
        rest.waiting[move] -= 1
        other = task_of(move)
        if rest.waiting[move] or rest.status[other] != FREE or line.time[other] > room:
            continue
        offered = at.sides == BOTH_SIDES and rest.waiting[on_other_side(move)] == 0
        if has_side(at.sides, side_of(move)) and (line.limits.sides_matter or not offered):
            index = level.next
            while (
                not at.released_first
                and index > level.first
                and loads.rank[task_of(loads.options[index - 1])] > loads.rank[other]
            ):
                loads.options[index] = loads.options[index - 1]
                index -= 1
            loads.options[index], level.shortest_option = move, min(level.shortest_option, line.time[other])
            level.next += 1


@inline
def _join_groups(line: PackedLine, loads: Loads, task: int) -> None:
    level = loads.levels[loads.at.depth]
    loads.leader[task] = task
    level.groups += 1
    for link in neighbours(line, task):
        other = line.linked[link]
        loads.touching[other] += 1
        if loads.rest.status[other] == IN_LOAD:
            while loads.leader[other] != other:
                other = loads.leader[other]
            if other != task:
                loads.leader[other] = task
                level.groups -= 1


@inline
def _remove(line: PackedLine, loads: Loads, move: int) -> None:
    rest, task = loads.rest, task_of(move)
    rest.status[task] = FREE
    flip(rest.assigned, task)
    for link in neighbours(line, task):
        waiting = line.links.items[link]
        rest.waiting[waiting] += 1
        if loads.at.most_groups:
            other = task_of(waiting)
            loads.touching[other] -= 1
            if rest.status[other] == IN_LOAD:
                while loads.leader[other] != other and loads.leader[other] != task:
                    other = loads.leader[other]
                loads.leader[other] = other
    if line.limits.has_rules:
        count_for_rules(line, loads, move, -1)


@inline
def _may_join(line: PackedLine, loads: Loads, task: int) -> bool:
    """Whether a task touches the load, or a free task could later connect the two."""
    if loads.touching[task]:
        return True
    if loads.levels[loads.at.depth].groups < loads.at.most_groups + _GROUPS_TO_JOIN:
        for link in neighbours(line, task):
            other = line.linked[link]
            if loads.touching[other] and loads.rest.status[other] == FREE:
                return True
    return False

"""Every load that the next station could take, depth first, each exactly once.

A load grows by one placement at a time. Each depth has its own list of options: those of the depth above that
were not tried yet and still fit, and those that the last placement released.
"""

from mmulb.runtime.compiled import inline
from mmulb.search.kernels.load_rules import begin_due_bundles, count_for_rules, enter_rules, keeps_rules
from mmulb.search.kernels.loads import Loads
from mmulb.search.kernels.packed_line import (
    BOTH_SIDES,
    UNLIMITED,
    PackedLine,
    has_side,
    is_filler,
    neighbours,
    on_other_side,
    placement_of,
    side_of,
    task_of,
    with_side,
)
from mmulb.search.kernels.unassigned import FREE, IN_LOAD, flip


@inline
def lightest_load(time_left: int, stations_left: int, cap: int) -> int:
    """What the next station must take so that the others can hold the rest."""
    return 0 if stations_left - 1 > time_left // max(cap, 1) else time_left - (stations_left - 1) * cap


@inline
def open_station(line: PackedLine, loads: Loads, lightest: int, work: int) -> None:
    """Begin the loads for the station, sides and cap of the cursor, and allow them `work`."""
    cursor, rest, level = loads.cursor, loads.rest, loads.levels[0]
    cursor.lightest, level.reachable = lightest, rest.left.time
    cursor.depth = level.first = level.next = level.time = level.walk = level.sides = level.groups = 0
    level.owed_tasks = level.owed_time = 0
    level.key, level.shortest_option, level.shortest_skipped = rest.left.key, 0, UNLIMITED
    for index in range(rest.left.searched):
        task = rest.order[index]
        if rest.status[task] == FREE and line.time[task] <= cursor.cap:
            for side in range(2):
                if rest.waiting[placement_of(task, side)] == 0 and has_side(cursor.sides, side):
                    loads.options[level.next] = placement_of(task, side)
                    level.next += 1
                    if not line.limits.sides_matter:
                        break
    cursor.work += 2 + rest.left.searched // 12
    level.tried, level.until = False, cursor.work + work
    if line.limits.has_rules:
        begin_due_bundles(line, loads)


@inline
def next_load(line: PackedLine, loads: Loads) -> bool:
    """Step to the next load, which `levels[depth]` then describes. False, at depth -1, if there is none."""
    cursor = loads.cursor
    while cursor.depth >= 0:
        depth, level = cursor.depth, loads.levels[cursor.depth]
        if level.next > level.first and level.tried and cursor.work >= level.until:
            cursor.cut, level.next = True, level.first
        if level.next == level.first or level.reachable < cursor.lightest:
            if cursor.depth:
                _remove(line, loads, level.placement)
            cursor.depth -= 1
            continue
        level.next -= 1
        placement = int(loads.options[level.next])
        if _is_dead_end(line, loads, task_of(placement)):
            level.shortest_skipped = min(level.shortest_skipped, line.rules.filler_time[task_of(placement)])
        elif not line.limits.has_rules or keeps_rules(line, loads, placement):
            level.tried = True
            _add(line, loads, placement)
        if not line.limits.sides_matter:
            level.reachable -= line.time[task_of(placement)]
        if cursor.depth > depth:
            return True
    return False


@inline
def is_maximal(line: PackedLine, loads: Loads) -> bool:
    """Whether no available filler would still fit. Without rules, every task is a filler."""
    level = loads.levels[loads.cursor.depth]
    for index in range(level.first, level.next):
        if is_filler(line, task_of(loads.options[index])):
            return False
    return level.shortest_skipped > loads.cursor.cap - level.time


@inline
def _is_dead_end(line: PackedLine, loads: Loads, task: int) -> bool:
    """Whether the task would leave too much idle time, and yet too little for any task to follow."""
    level = loads.levels[loads.cursor.depth]
    room = loads.cursor.cap - level.time - line.time[task]
    if level.time + line.time[task] >= loads.cursor.lightest or room >= level.shortest_option:
        return False
    for link in neighbours(line, task):
        placement = line.links.items[link]
        if line.time[task_of(placement)] <= room and loads.rest.waiting[placement] == 1:
            return False
    return True


@inline
def _add(line: PackedLine, loads: Loads, placement: int) -> None:
    """Go one deeper: add the placement to the load, and list the options that are left."""
    cursor, rest, task = loads.cursor, loads.rest, task_of(placement)
    above, level = loads.levels[cursor.depth], loads.levels[cursor.depth + 1]
    cursor.depth += 1
    level.placement = placement
    level.time = above.time + line.time[task]
    level.key = above.key ^ rest.keys[task]
    level.sides, level.groups = with_side(above.sides, side_of(placement)), above.groups
    level.walk = line.limits.walk if level.sides == BOTH_SIDES else 0
    level.shortest_skipped, reachable = above.shortest_skipped, above.reachable
    above.shortest_skipped = min(above.shortest_skipped, line.rules.filler_time[task])
    level.owed_tasks, level.owed_time = above.owed_tasks, above.owed_time
    rest.status[task] = IN_LOAD
    flip(rest.assigned, task)

    room, first = cursor.cap - level.time - level.walk, above.next
    end, shortest = first, UNLIMITED
    # Every option is copied, and the next one overwrites it if it does not fit. That spares a branch.
    for index in range(above.first, above.next):
        option = loads.options[index]
        loads.options[end] = option
        time = line.time[task_of(option)]
        end += 1 if time <= room and task_of(option) != task else 0
        shortest = min(shortest, time)
        reachable -= time if time > room else 0
    level.first, level.next, level.shortest_option = first, end, shortest
    level.reachable = above.reachable if line.limits.sides_matter else reachable
    _release(line, loads, task, room)
    if cursor.counts_groups:
        _join_groups(line, loads, task)
    cursor.work += 1 + (above.next - above.first) // 24
    level.tried, level.until = False, cursor.work + int((above.until - cursor.work) * cursor.share)
    if line.limits.has_rules:
        enter_rules(line, loads, placement)


@inline
def _release(line: PackedLine, loads: Loads, task: int, room: int) -> None:
    """Add to the options the tasks that waited only for this one."""
    cursor, rest, level = loads.cursor, loads.rest, loads.levels[loads.cursor.depth]
    for link in neighbours(line, task):
        placement = line.links.items[link]
        rest.waiting[placement] -= 1
        other = task_of(placement)
        if rest.waiting[placement] or rest.status[other] != FREE or line.time[other] > room:
            continue
        offered = cursor.sides == BOTH_SIDES and rest.waiting[on_other_side(placement)] == 0
        if has_side(cursor.sides, side_of(placement)) and (line.limits.sides_matter or not offered):
            index = level.next
            while index > level.first and loads.rank[task_of(loads.options[index - 1])] > loads.rank[other]:
                loads.options[index] = loads.options[index - 1]
                index -= 1
            loads.options[index] = placement
            level.shortest_option = min(level.shortest_option, line.time[other])
            level.next += 1


@inline
def _join_groups(line: PackedLine, loads: Loads, task: int) -> None:
    """Count the load's task groups, now that this task has joined it."""
    level = loads.levels[loads.cursor.depth]
    loads.leader[task] = task
    level.groups += 1
    for link in neighbours(line, task):
        other = line.linked[link]
        if loads.rest.status[other] == IN_LOAD:
            while loads.leader[other] != other:
                other = loads.leader[other]
            if other != task:
                loads.leader[other] = task
                level.groups -= 1


@inline
def _remove(line: PackedLine, loads: Loads, placement: int) -> None:
    """Undo `_add`."""
    rest, task = loads.rest, task_of(placement)
    rest.status[task] = FREE
    flip(rest.assigned, task)
    for link in neighbours(line, task):
        waiting = line.links.items[link]
        rest.waiting[waiting] += 1
        if loads.cursor.counts_groups:  # part the groups that the task had joined
            other = task_of(waiting)
            if rest.status[other] == IN_LOAD:
                while loads.leader[other] != other and loads.leader[other] != task:
                    other = loads.leader[other]
                loads.leader[other] = other
    if line.limits.has_rules:
        count_for_rules(line, loads, placement, -1)

"""The shop-floor rules, as checks on a load that grows task by task.

Proofs rest on these, so a check must never reject a load that could still grow into a valid one.
"""

from mmulb.runtime.arrays import NO_EQUIPMENT, entries
from mmulb.runtime.compiled import inline, step
from mmulb.search.kernels.loads import Loads
from mmulb.search.kernels.packed_line import (
    BOTH_SIDES,
    NO_BUNDLE,
    UNLIMITED,
    PackedLine,
    bundle_size,
    first_of_bundle,
    neighbours,
    side_of,
    task_of,
    with_side,
)
from mmulb.search.kernels.unassigned import FREE, KEPT


@step
def begin_due_bundles(line: PackedLine, loads: Loads) -> None:
    """A bundle that no later station may take is owed by this one from the start."""
    level = loads.levels[0]
    for bundle in range(len(loads.begun)):
        first = first_of_bundle(line, bundle)
        is_due = loads.rest.status[first] == FREE and line.rules.last_station[bundle] <= loads.cursor.station
        loads.begun[bundle] = is_due
        if is_due:
            level.owed_tasks += bundle_size(line, bundle)
            level.owed_time += _bundle_time(line, bundle)


@inline
def _bundle_time(line: PackedLine, bundle: int) -> int:
    time = 0
    for entry in entries(line.rules.bundles, bundle):
        time += line.time[line.rules.bundles.items[entry]]
    return time


@inline
def keeps_rules(line: PackedLine, loads: Loads, placement: int) -> bool:
    """Whether the load could take the placement. If not, no load that grows from it could."""
    cursor = loads.cursor
    rules = line.rules
    task = task_of(placement)
    level = loads.levels[loads.cursor.depth]
    cursor.work += 1
    walk = line.limits.walk if with_side(level.sides, side_of(placement)) == BOTH_SIDES else 0
    bundle, added, kind = rules.bundle_of[task], line.time[task], rules.equipment[task]
    if bundle != NO_BUNDLE:
        if rules.distance[bundle, cursor.station]:
            return False
        added = 0 if loads.begun[bundle] else _bundle_time(line, bundle)
    if level.time + level.owed_time + added + walk > cursor.cap:
        return False
    if kind != NO_EQUIPMENT and cursor.kinds == line.limits.most_kinds and not loads.kind_used[kind]:
        return False
    for entry in entries(rules.apart, task):
        rule = rules.apart.items[entry]
        if loads.apart_used[rule]:
            return False
    this_side = other_side = -UNLIMITED
    for model in range(rules.model_time.shape[1]):
        this_side = max(
            this_side, loads.model_load[side_of(placement), model] + rules.model_time[task, model]
        )
        other_side = max(other_side, loads.model_load[1 - side_of(placement), model])
    excess = this_side + other_side + walk - line.limits.peak
    loads.levels[cursor.depth + 1].is_over_peak = excess > 0
    # The helpers of a shared task that joins later may hold what is too much now.
    for row in range(len(rules.relief) if excess > 0 else 0):
        shared = rules.relief[row, 0]
        if (
            loads.rest.status[shared] == FREE
            and level.time + line.time[task] + line.time[shared] <= cursor.cap
        ):
            excess -= rules.relief[row, 1]
    return excess <= 0


@inline
def is_finished(line: PackedLine, loads: Loads) -> bool:
    """Whether the load keeps the rules as it is, and does not cross the U for nothing."""
    level = loads.levels[loads.cursor.depth]
    if level.owed_tasks or level.is_over_peak:
        return False
    needed = 0
    for depth in range(1, loads.cursor.depth + 1 if level.walk else 0):
        for link in neighbours(line, task_of(loads.levels[depth].placement)):
            placement = line.links.items[link]
            if loads.rest.status[task_of(placement)] == FREE or loads.rest.status[task_of(placement)] == KEPT:
                needed = with_side(needed, side_of(placement))
    return level.walk == 0 or needed == BOTH_SIDES


@inline
def enter_rules(line: PackedLine, loads: Loads, placement: int) -> None:
    """Count the task that has just joined the load, and what its bundle still owes."""
    above, level = loads.levels[loads.cursor.depth - 1], loads.levels[loads.cursor.depth]
    bundle = line.rules.bundle_of[task_of(placement)]
    if bundle != NO_BUNDLE:
        if not loads.begun[bundle]:
            level.owed_tasks += bundle_size(line, bundle)
            level.owed_time += _bundle_time(line, bundle)
        elif not line.limits.sides_matter:
            above.next = above.first  # the loads that skip an owed task are useless
        level.owed_tasks -= 1
        level.owed_time -= line.time[task_of(placement)]
    count_for_rules(line, loads, placement, 1)


@inline
def count_for_rules(line: PackedLine, loads: Loads, placement: int, sign: int) -> None:
    """Count a task into the load with a `sign` of 1, or out of it with -1."""
    rules, task = line.rules, task_of(placement)
    if rules.bundle_of[task] != NO_BUNDLE:
        loads.begun[rules.bundle_of[task]] += sign
    kind = rules.equipment[task]
    if kind != NO_EQUIPMENT:
        loads.cursor.kinds += int(loads.kind_used[kind] == 0) - int(loads.kind_used[kind] + sign == 0)
        loads.kind_used[kind] += sign
    for entry in entries(rules.apart, task):
        loads.apart_used[rules.apart.items[entry]] += sign
    for model in range(rules.model_time.shape[1]):
        loads.model_load[side_of(placement), model] += sign * rules.model_time[task, model]

"""The shop-floor rules, as checks on a load that grows move by move."""

from mmulb.runtime.compiled import inline, step
from mmulb.search.kernels.loads import Loads
from mmulb.search.kernels.packed_line import BOTH_SIDES, NO_BUNDLE, Line
from mmulb.search.kernels.remainder import FREE


@step
def begin_due_bundles(line: Line, loads: Loads) -> None:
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
def keeps_rules(line: Line, loads: Loads, move: int) -> bool:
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
def enter_rules(line: Line, loads: Loads, move: int) -> None:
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
    count_for_rules(line, loads, move, 1)


@inline
def count_for_rules(line: Line, loads: Loads, move: int, change: int) -> None:
    rules, task = line.rules, move >> 1
    if rules.bundle_of[task] != NO_BUNDLE:
        loads.begun[rules.bundle_of[task]] += change
    for entry in range(rules.apart.start[task], rules.apart.start[task + 1]):
        loads.apart_used[rules.apart.items[entry]] += change
    for model in range(rules.model_time.shape[1]):
        loads.model_load[move & 1, model] += change * rules.model_time[task, model]

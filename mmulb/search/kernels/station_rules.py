"""The shop-floor rules, as checks on all the tasks of one station at once.

Annealing measures its stations with these, and the pair beam and the group beam test their loads.
load_rules.py has the same rules for a load that grows task by task.
"""

from typing import NamedTuple

import numpy as np

from mmulb.runtime.arrays import NO_EQUIPMENT, entries
from mmulb.runtime.compiled import inline, step
from mmulb.search.kernels.packed_line import (
    BACK,
    FRONT,
    NO_BUNDLE,
    UNLIMITED,
    PackedLine,
    bundle_size,
    predecessors,
)


class StationCheck(NamedTuple):
    """Working memory for checking one station. Every count and flag is 0 between two checks."""

    tasks: np.ndarray  # where a beam lists the load that is to be checked
    on_back: np.ndarray  # for each task
    apart_used: np.ndarray  # for each 'apart' rule, how many of its tasks the station has
    kind_used: np.ndarray  # the same for each kind of equipment
    bundle_used: np.ndarray  # the same for each bundle
    model_load: np.ndarray  # [side, model]


def new_check(line: PackedLine) -> StationCheck:
    count, rules = len(line.time), line.rules
    return StationCheck(
        tasks=np.zeros(count, np.int16),
        on_back=np.zeros(count, np.bool_),
        apart_used=np.zeros(rules.apart.items.max(initial=0) + 1, np.int64),
        kind_used=np.zeros(count, np.int64),
        bundle_used=np.zeros(len(rules.last_station), np.int64),
        model_load=np.zeros((2, rules.model_time.shape[1]), np.int64),
    )


@step
def keeps_all_rules(line: PackedLine, check: StationCheck, size: int, station: int, crosses: bool) -> bool:
    """Whether the first `size` of `check.tasks` may be the load of this station.

    If the station `crosses` the U, `check.on_back` marks the tasks that wait for a later station.
    """
    walk = line.limits.walk if crosses else 0
    if crosses:
        _send_followers_to_back(line, check, size)
    if peak_work(line, check, check.tasks, size) + walk > line.limits.peak:
        return False
    time = 0
    for slot in range(size):
        time += line.time[check.tasks[slot]]
    if time + walk > line.limits.capacity or count_faults(line, check, check.tasks, size, station):
        return False
    return _has_whole_bundles(line, check, size)


@inline
def count_faults(line: PackedLine, check: StationCheck, tasks: np.ndarray, size: int, station: int) -> int:
    """How far these tasks are from keeping the rules 'apart', 'allowed stations' and 'equipment limit'.

    Adding a task never lowers the count, so a load with a fault need not be grown.
    """
    rules, faults = line.rules, 0
    for slot in range(size):
        task = tasks[slot]
        for entry in entries(rules.apart, task):
            if check.apart_used[rules.apart.items[entry]]:
                faults += 1
            check.apart_used[rules.apart.items[entry]] += 1
        if rules.bundle_of[task] != NO_BUNDLE:
            faults += int(rules.distance[rules.bundle_of[task], station])
    if len(rules.apart.items):
        for slot in range(size):
            for entry in entries(rules.apart, tasks[slot]):
                check.apart_used[rules.apart.items[entry]] = 0
    if line.limits.most_kinds:
        faults += _equipment_faults(line, check, tasks, size)
    return faults


@inline
def _equipment_faults(line: PackedLine, check: StationCheck, tasks: np.ndarray, size: int) -> int:
    """A guess at how many tasks must leave, so that each one that does leave counts as a gain."""
    kinds, rarest = 0, UNLIMITED
    for slot in range(size):
        kind = line.rules.equipment[tasks[slot]]
        if kind != NO_EQUIPMENT:
            check.kind_used[kind] += 1
    for slot in range(size):
        kind = line.rules.equipment[tasks[slot]]
        if kind != NO_EQUIPMENT and check.kind_used[kind]:
            kinds, rarest = kinds + 1, min(rarest, check.kind_used[kind])
            check.kind_used[kind] = 0
    return kinds - line.limits.most_kinds + rarest - 1 if kinds > line.limits.most_kinds else 0


@inline
def peak_work(line: PackedLine, check: StationCheck, tasks: np.ndarray, size: int) -> int:
    """The heaviest model's time on the front plus that on the back. It clears `check.on_back`."""
    models = line.rules.model_time.shape[1]
    for slot in range(size):
        task = tasks[slot]
        side = BACK if check.on_back[task] else FRONT
        check.on_back[task] = False
        for model in range(models):
            check.model_load[side, model] += line.rules.model_time[task, model]
    front = back = -UNLIMITED
    for model in range(models):
        front, back = max(front, check.model_load[FRONT, model]), max(back, check.model_load[BACK, model])
        check.model_load[FRONT, model] = check.model_load[BACK, model] = 0
    return front + back


@inline
def _send_followers_to_back(line: PackedLine, check: StationCheck, size: int) -> None:
    """A task that follows one on the back of its station is on the back too."""
    has_changed = True
    while has_changed:
        has_changed = False
        for slot in range(size):
            task = check.tasks[slot]
            for link in predecessors(line, task):
                if check.on_back[line.linked[link]] and not check.on_back[task]:
                    check.on_back[task] = has_changed = True


@inline
def _has_whole_bundles(line: PackedLine, check: StationCheck, size: int) -> bool:
    is_whole = True
    for slot in range(size):
        bundle = line.rules.bundle_of[check.tasks[slot]]
        if bundle != NO_BUNDLE:
            check.bundle_used[bundle] += 1
    for slot in range(size):
        bundle = line.rules.bundle_of[check.tasks[slot]]
        if bundle != NO_BUNDLE and check.bundle_used[bundle]:
            is_whole = is_whole and check.bundle_used[bundle] == bundle_size(line, bundle)
            check.bundle_used[bundle] = 0
    return is_whole

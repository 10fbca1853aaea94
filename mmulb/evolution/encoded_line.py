"""An instance as the arrays that the kernels read, and the rules that they cannot honour."""

from typing import NamedTuple

import numpy as np

from mmulb.errors import InfeasibleError, InputError
from mmulb.model.instance import Instance
from mmulb.model.numbers import show
from mmulb.model.ticks import MOST_TICKS
from mmulb.runtime.arrays import Lists, invert, pack

# Above any load, and still within int64.
_NO_LIMIT = 4 * MOST_TICKS


class Line(NamedTuple):
    """Tasks are numbered by their place in the instance. Times are in ticks."""

    times: np.ndarray
    capacity: int
    predecessors: Lists
    successors: Lists
    u_shaped: bool
    walk: int
    restricted: bool  # whether there are tasks to keep apart or a peak limit
    apart_rules: Lists  # for each task, the numbers of the 'apart' rules that name it
    apart_count: int
    model_times: np.ndarray  # [task, model with demand]; no columns without a peak limit
    peak_capacity: int


def to_line(instance: Instance) -> Line:
    """Raises InputError for a rule that the decoder cannot honour, or InfeasibleError for a hopeless one."""
    _refuse_placing_rules(instance)
    ticks, peak_capacity = instance.ticks, instance.ticks.peak_capacity
    predecessors = [[instance.index[before] for before in task.predecessors] for task in instance.tasks]
    apart_rules: list[list[int]] = [[] for _ in instance.tasks]
    for number, group in enumerate(instance.rules.apart):
        for task in group:
            apart_rules[instance.index[task]].append(number)
    return Line(
        times=np.array(ticks.mean, np.int64),
        capacity=min(instance.ticks.capacity, _NO_LIMIT),
        predecessors=pack(predecessors),
        successors=pack(invert(predecessors)),
        u_shaped=instance.layout == "u",
        walk=ticks.walk,
        restricted=bool(instance.rules.apart) or peak_capacity is not None,
        apart_rules=pack(apart_rules),
        apart_count=len(instance.rules.apart),
        model_times=_model_times(instance),
        peak_capacity=_NO_LIMIT if peak_capacity is None else min(peak_capacity, _NO_LIMIT),
    )


def _refuse_placing_rules(instance: Instance) -> None:
    """The decoder fills stations one task at a time, so it can turn a task away but never insist on one."""
    rules = {"together": instance.rules.together, "allowed stations": instance.rules.allowed_stations}
    problems = [
        f"The paper's algorithms cannot honour the rule '{name}'. Use beam, or remove the rule."
        for name, rule in rules.items()
        if rule
    ]
    if problems:
        raise InputError(*problems)


def _model_times(instance: Instance) -> np.ndarray:
    if instance.ticks.peak_capacity is None:
        return np.zeros((len(instance.tasks), 0), np.int64)
    times = np.array(instance.ticks.by_model, np.int64).take(instance.ticks.demanded, axis=1)
    place, heaviest = int(times.max(axis=1).argmax()), int(times.max())
    if heaviest > instance.ticks.peak_capacity:
        limit = (instance.rules.peak_limit or 0) * instance.cycle
        raise InfeasibleError(
            f"Task {instance.tasks[place].label} takes {show(instance.ticks.time(heaviest))} for its "
            f"heaviest model, but the peak limit allows a station only {show(limit)}."
        )
    return times

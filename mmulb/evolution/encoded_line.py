"""An instance as the arrays that the kernels read, and the rules that they cannot honour."""

from typing import NamedTuple

import numpy as np

from mmulb.errors import InfeasibleError, InputError
from mmulb.model.instance import Instance
from mmulb.model.numbers import figures_apart
from mmulb.model.ticks import MOST_TICKS
from mmulb.runtime.arrays import Lists, equipment_numbers, invert, pack

# Above any load, and still within int64.
_NO_LIMIT = 4 * MOST_TICKS


class Line(NamedTuple):
    """A line as the decoder reads it.

    Tasks are numbered by their place in the instance. Times are in ticks, less what helpers do.
    """

    times: np.ndarray
    capacity: int
    predecessors: Lists
    successors: Lists
    u_shaped: bool
    walk: int
    restricted: bool  # whether there are tasks to keep apart, or a limit on peaks or equipment
    apart_rules: Lists  # for each task, the numbers of the 'apart' rules that name it
    apart_count: int
    equipment: np.ndarray  # each task's kind
    most_kinds: int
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
    equipment = equipment_numbers(instance)
    return Line(
        times=np.array(ticks.remainders, np.int64),
        capacity=min(instance.ticks.capacity, _NO_LIMIT),
        predecessors=pack(predecessors),
        successors=pack(invert(predecessors)),
        u_shaped=instance.layout == "u",
        walk=ticks.walk,
        restricted=bool(instance.rules.apart) or peak_capacity is not None or bool(equipment.max() >= 0),
        apart_rules=pack(apart_rules),
        apart_count=len(instance.rules.apart),
        equipment=equipment,
        most_kinds=min(instance.rules.max_equipment or 0, len(equipment)),
        model_times=_model_times(instance),
        peak_capacity=_NO_LIMIT if peak_capacity is None else min(peak_capacity, _NO_LIMIT),
    )


def _refuse_placing_rules(instance: Instance) -> None:
    """The decoder fills stations one task at a time, so it can turn a task away but never insist on one."""
    rules = {
        "together": instance.rules.together,
        "allowed stations": instance.rules.allowed_stations,
        "single equipment": [users for users in instance.single_equipment_tasks.values() if len(users) > 1],
    }
    problems = [
        f"The paper's algorithms cannot honour the rule '{name}'. Use beam, or remove the rule."
        for name, rule in rules.items()
        if rule
    ]
    if problems:
        raise InputError(*problems)


def _model_times(instance: Instance) -> np.ndarray:
    ticks = instance.ticks
    times = np.array(ticks.peak_remainders, np.int64)
    if ticks.peak_capacity is None or int(times.max()) <= ticks.peak_capacity:
        return times
    place = int(times.max(axis=1).argmax())
    operators, heaviest = 1 + ticks.helpers[place], max(ticks.by_model[place][m] for m in ticks.demanded)
    takes, limit = figures_apart(ticks.time(heaviest), operators * (ticks.peak_limit or 0) * instance.cycle)
    reason = (
        f"Task {instance.tasks[place].label} takes {takes} for its heaviest model, "
        f"but the peak limit allows {'a' if operators == 1 else 'its'} station only {limit}."
    )
    if times.min() >= 0:
        raise InfeasibleError(reason)
    raise InputError(
        f"{reason} The operators of a shared task might have room for it, but there the paper's algorithms "
        "cannot honour the rule 'share long tasks'. Use beam."
    )

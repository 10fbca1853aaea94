"""What it is worth to the group beam that a task is assigned, judged by the tasks that it leaves.

The more links those keep among themselves, the fewer task groups they need later. And the fewer kinds of
equipment they need, the more of them can share a station. Both count in the beam's own unit of cost.
"""

import math
from typing import NamedTuple

import numpy as np

from mmulb.runtime.compiled import count_bits, inline
from mmulb.search.kernels.reach import ReachedTask


class TaskValues(NamedTuple):
    """The values for one run of the group beam."""

    own: np.ndarray  # of each task, whenever it is assigned
    link: float  # of a link that stays between two free tasks
    kind: float  # what a kind of equipment costs, times the root of the number of free tasks that need it


@inline
def value_of(values: TaskValues, reached: ReachedTask, load: int) -> float:
    """Of adding the task to a load, which is a set of bits."""
    value = values.own[reached.task]
    value -= values.link * (reached.links - count_bits((reached.before | reached.after) & load))
    if reached.kind:
        left = reached.kind_left - count_bits(reached.same_kind & load)
        value += values.kind * (math.sqrt(left) - math.sqrt(left - 1))
    return value

"""The real output of any balance, from a small and fixed amount of search."""

from dataclasses import replace

import numpy as np

from mmulb.flow.planning import compile_kernels
from mmulb.flow.simulation import Flow, can_run, simulate
from mmulb.model.balance import Balance
from mmulb.model.launch import checked_launch
from mmulb.model.plan import runs_as_balanced
from mmulb.runtime.run import Run

QUICK_ITERATIONS = 40


def quick_plan(balance: Balance, variation: float = 0) -> Flow | None:
    """A good plan with few spare pieces, and the same one every time. None if the balance cannot run.

    balance: any balance, even an overloaded one. A launch that it carries is ignored.
    variation: the standard deviation of task times that have no `deviation`, as a share of their mean.
    """
    if not can_run(balance):
        return None
    if runs_as_balanced(balance.instance) and not variation:
        return simulate(balance)
    compile_kernels(False)
    from mmulb.flow.effort import Effort  # importing Numba takes a while
    from mmulb.flow.ladder import Ladder, Wishes

    line, launch = balance.instance, checked_launch(balance, variation=variation)
    wishes = Wishes(line=line, launch=launch, keep_sequence=False, max_spare=None, seed=1)
    effort = Effort(Run(instance=line, iterations=QUICK_ITERATIONS), balance.point)
    search = Ladder(replace(balance, launch=None), wishes, effort, np.random.default_rng(1))
    search.search(until=1)
    return search.plan(search.rungs[search.top].launch)

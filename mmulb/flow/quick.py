"""The real output of any balance, from a small and fixed amount of search."""

from dataclasses import replace

import numpy as np

from mmulb.flow.planning import compile_kernels
from mmulb.flow.request import PlanRequest
from mmulb.flow.simulation import Flow, can_run, simulate
from mmulb.model.balance import Balance
from mmulb.model.launch import checked_launch
from mmulb.model.plan import runs_as_balanced
from mmulb.runtime.run import Run

_ITERATIONS = 40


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
    from mmulb.flow.budget import Budget  # importing Numba takes a while
    from mmulb.flow.launch_search import LaunchSearch

    request = PlanRequest(
        line=balance.instance, variation=checked_launch(balance, variation=variation).variation
    )
    budget = Budget(Run(instance=balance.instance, iterations=_ITERATIONS), balance.point)
    search = LaunchSearch(replace(balance, launch=None), request, budget, np.random.default_rng(request.seed))
    search.search(until=1, fill=False)
    return search.recommended()

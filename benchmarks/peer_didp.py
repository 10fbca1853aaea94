"""DIDPPy's complete anytime beam search (CABS) for the fewest stations, on a U or a straight line.

The model is that of Kuroiwa and Beck (ICAPS 2023): a state is the set of open tasks and the idle time of the
open station, and a station is opened only when no task fits. On a U a task is also available once all its
successors are assigned. The dual bounds count the work, and the tasks over a half and a third of the cycle.
"""

import didppy as dp

from mmulb import Balance, Instance, evaluate
from mmulb.runtime.arrays import invert
from mmulb.runtime.run import Run

_OPEN = "open"


def build_model(instance: Instance) -> dp.Model:
    """Tasks are numbered by their place in the instance. Its ticks must fit 32 bits."""
    times, capacity, count = list(instance.ticks.mean), instance.ticks.capacity, len(instance.tasks)
    model = dp.Model()
    kind = model.add_object_type(number=count)
    left = model.add_set_var(object_type=kind, target=list(range(count)))
    idle = model.add_int_resource_var(target=0, less_is_better=False)
    before = [[instance.index[other] for other in task.predecessors] for task in instance.tasks]
    sides = [before, invert(before)] if instance.layout == "u" else [before]
    waits = [model.add_set_table(side, object_type=kind) for side in sides]
    model.add_base_case([left.is_empty()])

    can_go = []
    for task, time in enumerate(times):
        front, *back = ((left & table[task]).is_empty() for table in waits)
        conditions = [left.contains(task), idle >= time, front | back[0] if back else front]
        effects = [(left, left.remove(task)), (idle, idle - time)]
        model.add_transition(
            dp.Transition(str(task), cost=dp.IntExpr.state_cost(), effects=effects, preconditions=conditions)
        )
        can_go.append(conditions[0] & conditions[1] & conditions[2])
    is_full = [~condition for condition in can_go]
    model.add_transition(
        dp.Transition(
            _OPEN, cost=1 + dp.IntExpr.state_cost(), effects=[(idle, capacity)], preconditions=is_full
        ),
        forced=True,
    )

    work = model.add_int_table(times)
    halves = model.add_int_table([_halves(time, capacity) for time in times])
    sixths = model.add_int_table([_sixths(time, capacity) for time in times])
    model.add_dual_bound((work[left] - idle + capacity - 1) // capacity)
    model.add_dual_bound((halves[left] + 1) // 2 - (2 * idle >= capacity).if_then_else(1, 0))
    model.add_dual_bound((sixths[left] + 5) // 6 - (3 * idle >= capacity).if_then_else(1, 0))
    return model


def _halves(time: int, capacity: int) -> int:
    """The halves of a station that a task takes up, given that no two over a half share one."""
    if 2 * time > capacity:
        return 2
    return 1 if 2 * time == capacity else 0


def _sixths(time: int, capacity: int) -> int:
    """The sixths of a station that a task takes up, given that at most two over a third share one."""
    if 3 * time >= 2 * capacity:
        return 6 if 3 * time > 2 * capacity else 4
    if 3 * time >= capacity:
        return 3 if 3 * time > capacity else 2
    return 0


def search(run: Run) -> list[Balance]:
    instance, model = run.instance, build_model(run.instance)
    seconds = run.time_limit and max(run.time_limit - run.seconds, 0.01)
    solver = dp.CABS(model, time_limit=seconds, threads=run.threads, quiet=True)
    best: list[Balance] = []
    has_ended = False
    while not has_ended:
        solution, has_ended = solver.search_next()
        stations: list[list[str]] = [[]]
        for transition in solution.transitions:
            if transition.name == _OPEN:
                stations.append([])
            else:
                stations[-1].append(instance.tasks[int(transition.name)].id)
        if any(stations):
            best = [evaluate(instance, list(filter(None, stations)))]
            run.report([best[0].point], iteration=0, evaluations=solution.expanded)
    return best

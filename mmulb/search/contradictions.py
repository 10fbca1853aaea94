"""Quick proofs that rules cannot hold together. Each check yields its reason in the planner's words."""

from collections.abc import Iterator, Sequence

import numpy as np

from mmulb.model.instance import Instance
from mmulb.model.naming import name_stations
from mmulb.model.numbers import show
from mmulb.model.station import work_by_model
from mmulb.runtime.arrays import invert
from mmulb.search.bounds import allowed_stations, bundles_of, positional_work

MOST_NAMED = 12


def plain_contradiction(instance: Instance) -> str | None:
    """Why no balance can keep the rules, if that shows without a search."""
    if not instance.rules:
        return None
    bundles = _closed_bundles(instance)
    allowed = {task: allowed_stations(instance, bundle) for bundle in bundles for task in bundle}
    confined = {task: stations for task, stations in allowed.items() if stations is not None}
    checks = (
        _check_peaks(instance),
        *(_check_bundle(instance, bundle, allowed[bundle[0]]) for bundle in bundles),
        _check_crowding(instance, confined),
        _check_reach(instance, confined),
    )
    return next((reason for check in checks for reason in check), None)


def name_tasks(instance: Instance, tasks: Sequence[str]) -> str:
    more = f" and {len(tasks) - MOST_NAMED} more" if len(tasks) > MOST_NAMED else ""
    return ", ".join(instance.task(task).label for task in tasks[:MOST_NAMED]) + more


def _closed_bundles(instance: Instance) -> list[list[str]]:
    """On a straight line, whatever lies between two tasks of a station is at that station too."""
    bundles = bundles_of(instance)
    if instance.layout == "u" or not instance.rules.together:
        return bundles
    import networkx as nx  # slow to import, and rarely needed

    graph = nx.DiGraph(instance.arcs)
    for bundle in bundles:
        nx.add_cycle(graph, bundle)
    bundled = {task for bundle in bundles for task in bundle}
    knots = (knot for knot in nx.strongly_connected_components(graph) if knot & bundled)
    return [sorted(knot, key=instance.index.__getitem__) for knot in knots]


def _ticks(instance: Instance, tasks: Sequence[str]) -> int:
    return sum(instance.ticks.mean[instance.index[task]] for task in tasks)


def _time(instance: Instance, ticks: int) -> str:
    return f"{instance.ticks.time(ticks):.6g}"


def _peak_excess(instance: Instance, tasks: Sequence[str]) -> str | None:
    if instance.ticks.peak_capacity is None:
        return None
    work = work_by_model(instance, tasks)
    model = max(instance.ticks.demanded, key=work.__getitem__)
    if work[model] <= instance.ticks.peak_capacity:
        return None
    limit, name = show((instance.rules.peak_limit or 0) * instance.cycle), instance.models[model].name
    return f"{_time(instance, work[model])} for model {name}, over the peak limit of {limit}"


def _check_peaks(instance: Instance) -> Iterator[str]:
    for task in instance.tasks:
        if excess := _peak_excess(instance, [task.id]):
            yield f"Task {task.label} alone takes {excess}."


def _check_bundle(instance: Instance, bundle: Sequence[str], allowed: frozenset[int] | None) -> Iterator[str]:
    if len(bundle) == 1:
        return
    shared, cycle = f"Tasks {name_tasks(instance, bundle)} would share a station", instance.cycle
    if (ticks := _ticks(instance, bundle)) > instance.ticks.capacity:
        yield f"{shared} and take {_time(instance, ticks)}, over the cycle time of {show(cycle)}."
    if excess := _peak_excess(instance, bundle):
        yield f"{shared} and take {excess}."
    if allowed is not None and not allowed:
        yield f"{shared}, but no station is allowed for all of them."
    for group in instance.rules.apart:
        if len(clash := [task for task in group if task in bundle]) > 1:
            yield f"{shared}, but {name_tasks(instance, clash)} must be apart."


def _check_crowding(instance: Instance, confined: dict[str, frozenset[int]]) -> Iterator[str]:
    choices = dict.fromkeys(filter(None, confined.values()))
    for stations in choices:
        within = {other for other in choices if other <= stations}
        tasks = [task for task, allowed in confined.items() if allowed in within]
        where = name_stations(sorted(stations))
        if min(stations) > len(instance.tasks):
            yield f"No station may be empty, so {len(instance.tasks)} tasks cannot reach {where}."
        if (ticks := _ticks(instance, tasks)) > len(stations) * instance.ticks.capacity:
            names = name_tasks(instance, tasks)
            yield f"Tasks {names} take {_time(instance, ticks)}, more than {where} can hold."
        for group in instance.rules.apart:
            if len(clash := [task for task in group if confined.get(task) in within]) > len(stations):
                names = name_tasks(instance, clash)
                yield f"Tasks {names} need {len(clash)} stations, but have only {where}."


def _check_reach(instance: Instance, confined: dict[str, frozenset[int]]) -> Iterator[str]:
    """On the front, a task comes after its predecessors and their work; on the back, its successors."""
    if not confined:
        return
    index = instance.index
    before = [[index[other] for other in task.predecessors] for task in instance.tasks]
    order = [index[task] for task in instance.order]
    sides = [_earliest(instance, confined, order, before)]
    if instance.layout == "u":
        sides.append(_earliest(instance, confined, order[::-1], invert(before)))
    for task, allowed in confined.items():
        if (station := min(side[index[task]] for side in sides)) > max(allowed, default=0):
            yield f"Precedence keeps task {instance.task(task).label} from any station before {station}."


def _earliest(
    instance: Instance,
    confined: dict[str, frozenset[int]],
    order: Sequence[int],
    earlier: Sequence[Sequence[int]],
) -> list[int]:
    work = positional_work(np.array(instance.ticks.mean), earlier, order).tolist()
    earliest = [1] * len(order)
    for task in order:
        station = max(
            [
                1,
                -(-work[task] // max(instance.ticks.capacity, 1)),
                *(earliest[other] for other in earlier[task]),
            ]
        )
        allowed = confined.get(instance.tasks[task].id, ())
        earliest[task] = min((later for later in allowed if later >= station), default=station)
    return earliest

"""Quick proofs that rules cannot hold together. Each check yields its reason in the planner's words."""

from collections.abc import Iterator, Sequence

import numpy as np

from mmulb.model.instance import Instance
from mmulb.model.naming import name_positions
from mmulb.model.numbers import figure, figures_apart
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
    # The most that the helpers of shared tasks could take off a station's peak.
    relief = -sum(min((0, *row)) for row in instance.ticks.peak_remainders)
    checks = (
        _check_peaks(instance, relief),
        *(_check_bundle(instance, bundle, allowed[bundle[0]], relief) for bundle in bundles),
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
    if instance.layout == "u" or not instance.together:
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


def _helpers(instance: Instance, tasks: Sequence[str]) -> int:
    return sum(instance.ticks.helpers[instance.index[task]] for task in tasks)


def _each(instance: Instance, ticks: int, operators: int, limit: float) -> tuple[str, str]:
    """One operator's part of the work, and the limit that it breaks."""
    takes, allowed = figures_apart(instance.ticks.time(ticks) / operators, limit)
    return takes if operators == 1 else f"each of {operators} operators {takes}", allowed


def _peak_excess(instance: Instance, tasks: Sequence[str], relief: int) -> str | None:
    ticks, rows = instance.ticks, [instance.index[task] for task in tasks]
    if ticks.peak_capacity is None:
        return None
    work = list(map(sum, zip(*(ticks.peak_remainders[row] for row in rows), strict=True)))
    own_relief = -sum(min((0, *ticks.peak_remainders[row])) for row in rows)
    if max(work) <= ticks.peak_capacity + relief - own_relief:
        return None
    model, limit = ticks.demanded[work.index(max(work))], (ticks.peak_limit or 0) * instance.cycle
    heaviest = sum(ticks.by_model[row][model] for row in rows)
    takes, allowed = _each(instance, heaviest, 1 + _helpers(instance, tasks), limit)
    return f"{takes} for model {instance.models[model].name}, over the peak limit of {allowed}"


def _check_peaks(instance: Instance, relief: int) -> Iterator[str]:
    for task in instance.tasks:
        if excess := _peak_excess(instance, [task.id], relief):
            yield f"Task {task.label} alone takes {excess}."


def _check_bundle(
    instance: Instance, bundle: Sequence[str], allowed: frozenset[int] | None, relief: int
) -> Iterator[str]:
    if len(bundle) == 1:
        return
    shared = f"Tasks {name_tasks(instance, bundle)} would share a station"
    operators = 1 + _helpers(instance, bundle)
    if (ticks := _ticks(instance, bundle)) > operators * instance.ticks.capacity:
        takes, cycle = _each(instance, ticks, operators, instance.cycle)
        yield f"{shared} and take {takes}, over the cycle time of {cycle}."
    kinds = list(dict.fromkeys(filter(None, (instance.task(task).equipment for task in bundle))))
    if len(kinds) > (most := instance.rules.max_equipment or len(kinds)):
        needs = f"{len(kinds)} kinds of equipment ({', '.join(kinds)})"
        yield f"{shared} and need {needs}, over the limit of {most}."
    if excess := _peak_excess(instance, bundle, relief):
        yield f"{shared} and take {excess}."
    if allowed is not None and not allowed:
        yield f"{shared}, but no station is allowed for all of them."
    for group in instance.rules.apart:
        if len(clash := [task for task in group if task in bundle]) > 1:
            yield f"{shared}, but {name_tasks(instance, clash)} must be apart."


def _check_crowding(instance: Instance, confined: dict[str, frozenset[int]]) -> Iterator[str]:
    choices, capacity = dict.fromkeys(filter(None, confined.values())), instance.ticks.capacity
    for stations in choices:
        within = {other for other in choices if other <= stations}
        tasks = [task for task, allowed in confined.items() if allowed in within]
        where = name_positions(stations)
        if min(stations) > len(instance.tasks):
            yield f"No station may be empty, so {len(instance.tasks)} tasks cannot reach {where}."
        if (ticks := _ticks(instance, tasks)) > (len(stations) + _helpers(instance, tasks)) * capacity:
            names = name_tasks(instance, tasks)
            yield f"Tasks {names} take {figure(instance.ticks.time(ticks))}, more than {where} can hold."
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
            where = name_positions([station])
            yield f"Precedence keeps task {instance.task(task).label} from any station before {where}."


def _earliest(
    instance: Instance,
    confined: dict[str, frozenset[int]],
    order: Sequence[int],
    earlier: Sequence[Sequence[int]],
) -> list[int]:
    work = positional_work(np.array(instance.ticks.remainders), earlier, order).tolist()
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

"""From an instance to the arrays that the kernels read, and from their balances back."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from mmulb.model.assignment import from_sides
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.tidy import without_needless_crossovers
from mmulb.model.validation import MOST_TASKS
from mmulb.runtime.arrays import equipment_numbers, invert, pack
from mmulb.search.bounds import allowed_stations, bundles_of
from mmulb.search.kernels.packed_line import (
    BACK,
    BOTH_SIDES,
    FRONT,
    FRONT_ONLY,
    NO_BUNDLE,
    Found,
    Limits,
    PackedLine,
    RuleArrays,
    on_back,
    place,
    stations_of,
    with_cycle,
)


def build_line(instance: Instance) -> PackedLine:
    number = {task: place for place, task in enumerate(instance.order)}
    before = [[number[other] for other in instance.task(task).predecessors] for task in instance.order]
    linked = pack([tasks for both in zip(invert(before), before, strict=True) for tasks in both])
    sides = np.repeat(np.tile([FRONT, BACK], len(before)), np.diff(linked.start))

    ticks, rows = instance.ticks, [instance.index[task] for task in instance.order]
    rules, is_u = _build_rules(instance, number, rows), instance.layout == "u"
    walk, has_peak = ticks.walk if is_u else 0, ticks.peak_capacity is not None
    names_tasks = len(rules.bundles.items) or len(rules.apart.items) or rules.equipment.max() >= 0
    limits = Limits.new(
        walk=walk,
        sides=BOTH_SIDES if is_u else FRONT_ONLY,
        most_kinds=min(instance.rules.max_equipment or 0, len(rows)),
        has_rules=bool(names_tasks or walk or has_peak),
        only_walks=not (names_tasks or has_peak),
        sides_matter=is_u and (walk > 0 or has_peak),
    )
    times, links = np.array(ticks.remainders, np.int64)[rows], linked._replace(items=2 * linked.items + sides)
    line = PackedLine(limits, times, links, linked.items, rules)
    return with_cycle(line, ticks.capacity, ticks.peak_capacity)


def _build_rules(instance: Instance, number: dict[str, int], rows: Sequence[int]) -> RuleArrays:
    count, rules = len(number), instance.rules
    bundles = bundles_of(instance)
    bundle_of = np.full(count, NO_BUNDLE)
    distance = np.zeros((len(bundles), count), np.int16)
    for bundle, tasks in enumerate(bundles):
        bundle_of[[number[task] for task in tasks]] = bundle
        if (allowed := allowed_stations(instance, tasks)) is not None:
            distance[bundle] = _distances(allowed, count)
    apart: list[list[int]] = [[] for _ in number]
    for rule, group in enumerate(rules.apart):
        for task in group:
            apart[number[task]].append(rule)
    model_time = np.array(instance.ticks.peak_remainders, np.int64)[rows]
    relief = -model_time.min(axis=1, initial=0)
    return RuleArrays(
        bundle_of=bundle_of,
        bundles=pack([[number[task] for task in tasks] for tasks in bundles]),
        distance=distance,
        last_station=np.where(distance == 0, np.arange(count), -1).max(axis=1),
        apart=pack(apart),
        equipment=equipment_numbers(instance)[rows],
        model_time=np.ascontiguousarray(model_time),
        relief=np.ascontiguousarray(np.column_stack([np.flatnonzero(relief), relief[relief > 0]])),
    )


@lru_cache(maxsize=16)
def _distances(allowed: frozenset[int], count: int) -> np.ndarray:
    stations, targets = np.arange(1, count + 1), np.array([-count, *sorted(allowed), 3 * MOST_TASKS])
    above = np.searchsorted(targets, stations)
    return np.minimum(targets[above] - stations, stations - targets[above - 1])


def to_balance(instance: Instance, found: Found) -> Balance:
    rows = np.argsort([instance.index[task] for task in instance.order])
    stations, back = stations_of(found)[rows].tolist(), on_back(found)[rows].tolist()
    return without_needless_crossovers(from_sides(instance, stations, back))


def from_balance(balance: Balance) -> Found:
    back = {task for station in balance.stations for task in station.back}
    order = balance.instance.order
    stations = np.array([balance.station_of[task] - 1 for task in order])
    return place(stations, np.array([task in back for task in order]), len(balance.stations))

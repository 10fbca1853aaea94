"""From an instance to the arrays that the kernels read, and from their balances back."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from mmulb.model.assignment import from_sides
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.tidy import without_needless_crossovers
from mmulb.model.validation import MOST_TASKS
from mmulb.runtime.arrays import NO_EQUIPMENT, equipment_numbers, invert, pack
from mmulb.search.bounds import allowed_stations, bundles_of
from mmulb.search.kernels.packed_line import (
    BACK,
    BOTH_SIDES,
    FRONT,
    FRONT_ONLY,
    NO_BUNDLE,
    UNLIMITED,
    Limits,
    PackedBalance,
    PackedLine,
    RuleArrays,
    on_back,
    place,
    stations_of,
)
from mmulb.search.peaks import highest_peak


def build_line(instance: Instance) -> PackedLine:
    """The line at its own cycle time."""
    return with_cycle(pack_line(instance), instance.ticks.capacity, instance.ticks.peak_capacity)


def pack_line(instance: Instance) -> PackedLine:
    """The line with all its rules, even those that cannot bind. `with_cycle` can give it any cycle time."""
    number = {task: place for place, task in enumerate(instance.order)}
    before = [[number[other] for other in instance.task(task).predecessors] for task in instance.order]
    linked = pack([tasks for both in zip(invert(before), before, strict=True) for tasks in both])
    sides = np.repeat(np.tile([FRONT, BACK], len(before)), np.diff(linked.start))

    ticks, rows = instance.ticks, [instance.index[task] for task in instance.order]
    is_u = instance.layout == "u"
    limits = Limits.new(
        walk=ticks.walk if is_u else 0,
        sides=BOTH_SIDES if is_u else FRONT_ONLY,
        most_kinds=min(instance.rules.max_equipment or 0, len(rows)),
    )
    times, links = np.array(ticks.remainders, np.int64)[rows], linked._replace(items=2 * linked.items + sides)
    line = PackedLine(limits, times, links, linked.items, _build_rules(instance, number, rows))
    return _with_limits(line, ticks.capacity, ticks.peak_capacity)


def with_cycle(line: PackedLine, capacity: int, peak: int | None) -> PackedLine:
    """A line from `pack_line` under another capacity and peak limit, in ticks.

    A peak limit that no load could reach is dropped, because a search is much faster without one.
    """
    if peak is not None and highest_peak(line, capacity) <= peak:
        no_models, no_relief = np.zeros((len(line.time), 0), np.int64), np.zeros((0, 2), np.int64)
        line, peak = line._replace(rules=line.rules._replace(model_time=no_models, relief=no_relief)), None
    return _with_limits(line, capacity, peak)


def _with_limits(line: PackedLine, capacity: int, peak: int | None) -> PackedLine:
    """Limits beyond all the work are cut down, to fit 64 bits."""
    old, rules, has_peak = line.limits, line.rules, peak is not None
    has_load_rules = has_peak or bool(rules.is_named.any())
    limits = Limits.new(
        capacity=min(capacity, int(line.time.sum() + old.walk)),
        peak=UNLIMITED if peak is None else min(peak, UNLIMITED),
        walk=old.walk,
        sides=old.sides,
        most_kinds=old.most_kinds,
        has_rules=has_load_rules or old.walk > 0,
        has_load_rules=has_load_rules,
        sides_matter=old.sides == BOTH_SIDES and (old.walk > 0 or has_peak),
    )
    # A walk or a peak may not leave room for a task that fits by its time. And taking a task from a later
    # station may leave that one empty, which moves other tasks away from their allowed stations.
    has_fillers = not (old.walk or has_peak or rules.distance.any())
    filler_time = np.where(has_fillers & ~rules.is_named, line.time, UNLIMITED)
    return line._replace(limits=limits, rules=rules._replace(filler_time=filler_time))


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
    equipment, apart_lists = equipment_numbers(instance)[rows], pack(apart)
    return RuleArrays(
        bundle_of=bundle_of,
        bundles=pack([[number[task] for task in tasks] for tasks in bundles]),
        distance=distance,
        last_station=np.where(distance == 0, np.arange(count), -1).max(axis=1),
        apart=apart_lists,
        equipment=equipment,
        model_time=np.ascontiguousarray(model_time),
        relief=np.ascontiguousarray(np.column_stack([np.flatnonzero(relief), relief[relief > 0]])),
        is_named=(bundle_of != NO_BUNDLE) | (np.diff(apart_lists.start) > 0) | (equipment != NO_EQUIPMENT),
        filler_time=np.full(count, UNLIMITED),
    )


@lru_cache(maxsize=16)
def _distances(allowed: frozenset[int], count: int) -> np.ndarray:
    stations, targets = np.arange(1, count + 1), np.array([-count, *sorted(allowed), 3 * MOST_TASKS])
    above = np.searchsorted(targets, stations)
    return np.minimum(targets[above] - stations, stations - targets[above - 1])


def to_balance(instance: Instance, packed: PackedBalance) -> Balance:
    rows = np.argsort([instance.index[task] for task in instance.order])
    stations, back = stations_of(packed)[rows].tolist(), on_back(packed)[rows].tolist()
    return without_needless_crossovers(from_sides(instance, stations, back))


def from_balance(balance: Balance) -> PackedBalance:
    back = {task for station in balance.stations for task in station.back}
    order = balance.instance.order
    stations = np.array([balance.station_of[task] - 1 for task in order])
    return place(stations, np.array([task in back for task in order]), len(balance.stations))

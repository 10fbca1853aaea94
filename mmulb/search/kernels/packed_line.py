"""An instance as the kernels see it: whole-number arrays, with tasks numbered so that every arc ascends.

A *move* puts a task on a side: `2 * task + FRONT` or `2 * task + BACK`.
A *position* is a place on the path of a line with m stations: k for the front of station k, counted from 0,
and `2 * m - 1 - k` for its back. A balance is an array of each task's position.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mmulb.model.assignment import from_sides
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.validation import MOST_TASKS
from mmulb.runtime.arrays import Lists, invert, pack
from mmulb.runtime.records import Record
from mmulb.search.bounds import allowed_stations, bundles_of

FRONT, BACK = 0, 1
# Sets of sides, as bits.
FRONT_ONLY, BACK_ONLY, BOTH_SIDES = 1, 2, 3
NO_BUNDLE = -1
UNLIMITED = 2**60


class Limits(Record):
    capacity: int
    peak: int
    walk: int
    sides: int
    has_rules: bool
    sides_matter: bool  # a walk or a peak limit makes the same tasks weigh differently on other sides


class RuleArrays(NamedTuple):
    """A bundle is a set of tasks for one station: those kept together, or one with allowed stations."""

    bundle_of: np.ndarray
    bundles: Lists
    distance: np.ndarray  # [bundle, station]: how far the nearest allowed station is
    last_station: np.ndarray  # of each bundle
    apart: Lists  # for each task, the numbers of the 'apart' rules that name it
    model_time: np.ndarray  # [task, model]; no models without a peak limit


class Line(NamedTuple):
    limits: Limits
    time: np.ndarray
    # For each move, the moves that wait for it: successors on the front, and predecessors on the back.
    # So the lists of 2 * task and 2 * task + 1 together hold all the task's neighbours.
    links: Lists
    rules: RuleArrays


class Found(NamedTuple):
    stations: int
    positions: np.ndarray


def build_line(instance: Instance) -> Line:
    number = {task: place for place, task in enumerate(instance.order)}
    before = [[number[other] for other in instance.task(task).predecessors] for task in instance.order]
    links = []
    for successors, predecessors in zip(invert(before), before, strict=True):
        links += [[2 * task + FRONT for task in successors], [2 * task + BACK for task in predecessors]]

    ticks, rows = instance.ticks, [instance.index[task] for task in instance.order]
    is_u, peak = instance.layout == "u", instance.ticks.peak_capacity
    walk = ticks.walk if is_u else 0
    limits = Limits.new(
        walk=walk,
        sides=BOTH_SIDES if is_u else FRONT_ONLY,
        has_rules=bool(instance.rules),
        sides_matter=is_u and (walk > 0 or peak is not None),
    )
    times = np.array(ticks.mean, np.int64)[rows]
    line = Line(limits, times, pack(links), _build_rules(instance, number, rows))
    return with_cycle(line, instance.ticks.capacity, peak)


def with_cycle(line: Line, capacity: int, peak: int | None) -> Line:
    """The same line under another cycle time. Limits beyond all the work are cut down, to fit 64 bits."""
    old = line.limits
    limits = Limits.new(
        capacity=min(capacity, int(line.time.sum() + old.walk)),
        peak=UNLIMITED if peak is None else min(peak, UNLIMITED),
        walk=old.walk,
        sides=old.sides,
        has_rules=old.has_rules,
        sides_matter=old.sides_matter,
    )
    return line._replace(limits=limits)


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
    model_time = np.zeros((count, 0), np.int64)
    if rules.peak_limit is not None:
        model_time = np.array(instance.ticks.by_model, np.int64)[np.ix_(rows, instance.ticks.demanded)]
    return RuleArrays(
        bundle_of=bundle_of,
        bundles=pack([[number[task] for task in tasks] for tasks in bundles]),
        distance=distance,
        last_station=np.where(distance == 0, np.arange(count), -1).max(axis=1),
        apart=pack(apart),
        model_time=np.ascontiguousarray(model_time),
    )


@lru_cache(maxsize=16)
def _distances(allowed: frozenset[int], count: int) -> np.ndarray:
    stations, targets = np.arange(1, count + 1), np.array([-count, *sorted(allowed), 3 * MOST_TASKS])
    above = np.searchsorted(targets, stations)
    return np.minimum(targets[above] - stations, stations - targets[above - 1])


def stations_of(found: Found) -> np.ndarray:
    return np.minimum(found.positions, 2 * found.stations - 1 - found.positions)


def on_back(found: Found) -> np.ndarray:
    return found.positions >= found.stations


def place(stations: np.ndarray, back: np.ndarray, count: int | None = None) -> Found:
    """The balance that has each task at the given station and side."""
    count = int(stations.max()) + 1 if count is None else count
    return Found(count, np.where(back, 2 * count - 1 - stations, stations).astype(np.int64))


def to_balance(instance: Instance, found: Found) -> Balance:
    rows = np.argsort([instance.index[task] for task in instance.order])
    return from_sides(instance, stations_of(found)[rows].tolist(), on_back(found)[rows].tolist())


def from_balance(balance: Balance) -> Found:
    back = {task for station in balance.stations for task in station.back}
    order = balance.instance.order
    stations = np.array([balance.station_of[task] - 1 for task in order])
    return place(stations, np.array([task in back for task in order]), len(balance.stations))

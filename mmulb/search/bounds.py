"""Lower bounds on the number of stations. None of them needs compiling.

Most come from a *weighing*: a weight for each task such that no set of tasks that fits one station weighs
more than `limit`. A line then needs at least total weight / limit stations, and so does any part of it.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from mmulb.model.instance import Instance

_MOST_PARTS = 20
_MOST_THRESHOLDS = 100


class Weighing(NamedTuple):
    """A weight for each task, such that the tasks of one station never weigh more than `limit`."""

    weights: np.ndarray
    limit: int

    @property
    def stations(self) -> int:
        """The lower bound that follows."""
        return -(-int(self.weights.sum()) // self.limit)

    @property
    def strength(self) -> float:
        """The same, before it is rounded up."""
        return int(self.weights.sum()) / self.limit


def lower_bound(instance: Instance) -> int:
    """A proven bound on the number of stations, from the task times and the rules."""
    ticks, rules = instance.ticks, instance.rules
    times = np.array(ticks.remainders, np.int64)
    bounds = [1, *map(len, rules.apart), *map(min, rules.allowed_stations.values())]
    if rules.max_equipment:
        kinds = np.unique(["", *(task.equipment for task in instance.tasks)], return_inverse=True)[1][1:] - 1
        bounds.append(equipment_bound(times, ticks.capacity, kinds, rules.max_equipment))
    for bundle in bundles_of(instance):
        rows = [instance.index[task] for task in bundle]
        times[rows[0]], times[rows[1:]] = times[rows].sum(), 0
    bounds.append(_packing_bound(times, ticks.capacity))
    if ticks.peak_capacity is not None:
        heaviest = max(zip(*ticks.peak_remainders, strict=True), key=sum)
        if min(heaviest) >= 0:
            bounds.append(_packing_bound(np.array(heaviest), ticks.peak_capacity))
        else:  # helpers make room for other tasks, so only the sum can be trusted
            bounds.append(-(-sum(heaviest) // max(ticks.peak_capacity, 1)))
    return max(bounds)


def equipment_bound(times: np.ndarray, capacity: int, kinds: np.ndarray, most_kinds: int) -> int:
    """Each kind stands at as many stations as its tasks fill. `kinds` is below 0 for a task without any."""
    shares = (times[kinds == kind] for kind in np.unique(kinds[kinds >= 0]))
    needed = sum(1 if share.sum() <= capacity else _packing_bound(share, capacity) for share in shares)
    return -(-needed // most_kinds)


def bundles_of(instance: Instance) -> list[list[str]]:
    """The sets of tasks that rules tie to one station, with overlapping 'together' rules merged."""
    bundle_of = {task: [task] for task in instance.rules.allowed_stations}
    for group in instance.together:
        merged = list(dict.fromkeys(other for task in group for other in bundle_of.get(task, [task])))
        bundle_of.update(dict.fromkeys(merged, merged))
    return list({bundle[0]: bundle for bundle in bundle_of.values()}.values())


def allowed_stations(instance: Instance, bundle: Sequence[str]) -> frozenset[int] | None:
    """The stations allowed for every task of a bundle; None if no rule confines it."""
    lists = [
        instance.rules.allowed_stations[task] for task in bundle if task in instance.rules.allowed_stations
    ]
    return frozenset(lists[0]).intersection(*lists[1:]) if lists else None


def all_earlier(earlier: Sequence[Sequence[int]], order: Iterable[int]) -> np.ndarray:
    """[task, other]: whether `earlier` puts the other first, directly or not. `order` lists those first."""
    count, with_earlier = len(earlier), [0] * len(earlier)
    for task in order:
        with_earlier[task] = reduce(or_, map(with_earlier.__getitem__, earlier[task]), 1 << task)
    rows = b"".join((bits ^ 1 << t).to_bytes(count // 8 + 1, "little") for t, bits in enumerate(with_earlier))
    return np.unpackbits(np.frombuffer(rows, np.uint8).reshape(count, -1), 1, count, "little").view(np.bool_)


def positional_work(times: np.ndarray, earlier: Sequence[Sequence[int]], order: Iterable[int]) -> np.ndarray:
    """Each task's time plus that of all which `earlier` puts before it. `order` lists those first."""
    return times + np.einsum("ij,j->i", all_earlier(earlier, order), times)


def weighings(times: np.ndarray, capacity: int) -> Iterator[Weighing]:
    """Dual feasible functions of the times, each of which must fit the capacity."""
    if capacity == 0:
        return
    yield Weighing(times, capacity)
    yield from _by_parts(times, capacity)
    # np.unique would import numpy.ma, which the first page must not wait for.
    short = np.array(sorted(set(np.minimum(times, capacity - times + 1).tolist())), np.int64)
    short = short[(short > 0) & (2 * short <= capacity)]
    for threshold in short[:: len(short) // _MOST_THRESHOLDS + 1].tolist():
        # Tasks under the threshold count for nothing, so one that leaves room only for them fills a station.
        rounded = np.where(times > capacity - threshold, capacity, np.where(times < threshold, 0, times))
        yield Weighing(rounded, capacity)
        if capacity // threshold <= len(times):
            yield _by_counting(times, capacity, threshold)


def _by_parts(times: np.ndarray, capacity: int) -> Iterator[Weighing]:
    """Fekete and Schepers' functions: at most k tasks of over 1 / (k + 1) of the capacity share a station."""
    for parts in range(1, _MOST_PARTS + 1):
        whole, rest = np.divmod(times * (parts + 1), capacity)
        yield Weighing(np.where(rest == 0, whole * parts, whole * (parts + 1)), parts * (parts + 1))


def _by_counting(times: np.ndarray, capacity: int, size: int) -> Weighing:
    """Carlier, Clautiaux and Moukrim's function: how many items of `size` a task displaces."""
    items = capacity // size
    long = 2 * (items - (capacity - times) // size)
    weights = np.select([2 * times > capacity, 2 * times == capacity], [long, items], 2 * (times // size))
    return Weighing(weights, 2 * items)


def _packing_bound(times: np.ndarray, capacity: int) -> int:
    capacity = min(capacity, int(times.sum()))
    return max(
        (weighing.stations for weighing in weighings(np.minimum(times, capacity), capacity)), default=1
    )

"""The order of a balance's stations that takes the fewest crossovers.

Stations are peeled off as in `nesting.py`. One that follows none of the remaining work stands on the front,
and one that feeds none of it on the back; peeling those never harms. Only the crossovers are a choice.
Sets of stations are the bits of an integer, counted from 0 in the order given.
"""

from collections.abc import Iterator
from itertools import groupby, islice
from typing import NamedTuple

from mmulb.model.balance import Balance
from mmulb.model.nesting import Nesting, bits, members
from mmulb.model.station import Station, peak_work
from mmulb.model.work_order import groups_of

# Up to so many stations, every order that the allowed stations leave is tried.
_MOST_TO_TRY_ALL = 8
_MOST_COMPARED = 24


class Order(NamedTuple):
    """The stations peeled so far: the `last`, and those `before` it."""

    remaining: int
    fronts: int  # the remaining stations that could stand on the front alone
    backs: int
    crossovers: int = 0
    last: int = -1
    before: "Order | None" = None


class CrossoverSearch:
    """A beam search over the order of a feasible balance's stations."""

    def __init__(self, balance: Balance) -> None:
        self.balance, self.count, self.nesting = balance, len(balance.stations), Nesting(balance.instance)
        self.follows, self.feeds = _stations_linked(balance)
        places = [[balance.instance.index[task] for task in station.tasks] for station in balance.stations]
        self.work, self.first_listed = list(map(bits, places)), list(map(min, places))
        self.tries_all = bool(balance.instance.rules.allowed_stations) and self.count <= _MOST_TO_TRY_ALL
        self.permitted = self._allowed() if self.tries_all else self._between_confined()
        self._splits: dict[tuple[int, int], Station | None] = {}
        self.start = Order(
            remaining=(1 << self.count) - 1,
            fronts=sum(1 << station for station, others in enumerate(self.follows) if not others),
            backs=sum(1 << station for station, others in enumerate(self.feeds) if not others),
        )

    def search(self, width: int, choices: int, *, mouth_begins: bool = False) -> Order | None:
        """A beam over the crossovers, each chosen among the first `choices` stations that remain."""
        layer, seen = [self.start], set()
        while layer:
            stuck = []
            while layer:
                order = layer.pop()
                if not order.remaining:
                    return order
                if order.remaining not in seen:
                    seen.add(order.remaining)
                    free = self._one_legged(order, front_only=mouth_begins and order is self.start)
                    layer += [self._peel(order, station, 0) for station in reversed(free)]
                    if self.tries_all or not free:
                        stuck.append(order)
            stuck.sort(key=lambda order: order.remaining.bit_count())
            layer = [
                self._peel(order, station, 1)
                for order in (stuck if self.tries_all else stuck[:width])
                for station in islice(members(self._candidates(order)), choices)
                if not (order.fronts | order.backs) >> station & 1 and self._split(station, order.remaining)
            ][::-1]
        return None

    def stations(self, order: Order) -> tuple[Station, ...]:
        """From the mouth to the bend, with their sides."""
        stations = []
        while order.before is not None:
            tasks = self.balance.stations[order.last].tasks
            one_leg = Station(tasks) if order.before.fronts >> order.last & 1 else Station((), tasks)
            crosses = order.crossovers > order.before.crossovers
            split = self._split(order.last, order.remaining) if crosses else None
            stations.append(split or one_leg)
            order = order.before
        return tuple(reversed(stations))

    def _candidates(self, order: Order) -> int:
        return order.remaining & self.permitted[self.count - order.remaining.bit_count()]

    def _one_legged(self, order: Order, *, front_only: bool) -> list[int]:
        """The front is preferred, and there the station with the task that is listed first."""
        candidates = self._candidates(order)
        fronts = sorted(
            islice(members(candidates & order.fronts), _MOST_COMPARED), key=self.first_listed.__getitem__
        )
        backs = members(0 if front_only else candidates & order.backs & ~order.fronts)
        return [*fronts, *backs] if self.tries_all else fronts[:1] or list(islice(backs, 1))

    def _peel(self, order: Order, station: int, crossovers: int) -> Order:
        remaining, fronts, backs = order.remaining ^ 1 << station, order.fronts, order.backs
        for other in members(self.feeds[station] & remaining):
            if not self.follows[other] & remaining:
                fronts |= 1 << other
        for other in members(self.follows[station] & remaining):
            if not self.feeds[other] & remaining:
                backs |= 1 << other
        return Order(remaining, fronts, backs, order.crossovers + crossovers, station, order)

    def _split(self, station: int, remaining: int) -> Station | None:
        """The station as a crossover round the remaining work, if it can be one."""
        key = station, remaining & (self.feeds[station] | self.follows[station])
        if key not in self._splits:
            self._splits[key] = next(self._fitting_splits(*key), None)
        return self._splits[key]

    def _fitting_splits(self, station: int, remaining: int) -> Iterator[Station]:
        balance, given = self.balance, self.balance.stations[station]
        instance, ticks, tasks = balance.instance, balance.instance.ticks, given.tasks
        rest = sum(self.work[other] for other in members(remaining))
        front, back = self.nesting.forced_sides(self.work[station], rest)
        if front & back:
            return
        operators, work = balance.operators[station], sum(ticks.mean[instance.index[task]] for task in tasks)
        if work + ticks.walk > operators * ticks.capacity:
            return
        free = [task for task in tasks if task not in front]
        related = back
        if len(free) > len(back):
            related = {t for group in groups_of(instance, free) if back.intersection(group) for t in group}
        for chosen in (related, set(given.back), back, set(free)):
            split = Station(
                tuple(t for t in tasks if t not in chosen), tuple(t for t in tasks if t in chosen)
            )
            if (back <= chosen and front.isdisjoint(chosen)) and (
                ticks.peak_capacity is None
                or peak_work(instance, split) + ticks.walk <= operators * ticks.peak_capacity
            ):
                yield split

    def _allowed(self) -> list[int]:
        """For each position, the stations that the rules allow there."""
        permitted = [(1 << self.count) - 1] * self.count
        for task, positions in self.balance.instance.rules.allowed_stations.items():
            for position in set(range(1, self.count + 1)).difference(positions):
                permitted[position - 1] &= ~(1 << self.balance.station_of[task] - 1)
        return permitted

    def _between_confined(self) -> list[int]:
        """The same if a confined station stays where it is, and none passes it. That has no dead ends."""
        balance, permitted = self.balance, []
        confined = {balance.station_of[task] - 1 for task in balance.instance.rules.allowed_stations}
        for _, stretch in groupby(range(self.count), lambda station: station if station in confined else -1):
            stations = list(stretch)
            permitted += [bits(stations)] * len(stations)
        return permitted


def _stations_linked(balance: Balance) -> tuple[list[int], list[int]]:
    """For each station, the others that it follows and the others that it feeds."""
    follows, feeds = [0] * len(balance.stations), [0] * len(balance.stations)
    for before, after in balance.instance.arcs:
        first, second = balance.station_of[before] - 1, balance.station_of[after] - 1
        if first != second:
            follows[second] |= 1 << first
            feeds[first] |= 1 << second
    return follows, feeds

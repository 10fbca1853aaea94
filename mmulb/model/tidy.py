"""A balance as a planner would sign it. Who does what stays; where they stand and in what order may not."""

import dataclasses
from collections.abc import Iterator

from mmulb.model.balance import Balance
from mmulb.model.fewest_crossovers import CrossoverSearch
from mmulb.model.station import Station
from mmulb.model.work_order import in_order_of_work

# The longer the line, the narrower the search for an order of its stations.
_WIDTH_TIMES_STATIONS = 200
_CHOICES_TIMES_STATIONS = 1_500
_MOST_LINKS_TO_SEARCH = 10_000


def tidy(balance: Balance) -> Balance:
    """A feasible balance with as few crossovers as an order of its stations was found to allow.

    It is as smooth as it is without its needless crossovers. Where there is a choice, the station at the
    mouth begins the product. Labels and a launch are dropped, since they belong to the order given.
    """
    if balance.instance.cell:  # on fixed benches, nothing may move
        return Balance(balance.instance, balance.stations)
    best = without_needless_crossovers(balance)
    if balance.instance.layout == "u":
        best = next((other for other in _reordered(best) if _is_as_smooth(other, best)), best)
    return Balance(best.instance, tuple(in_order_of_work(best.instance, s) for s in best.stations))


def without_needless_crossovers(balance: Balance) -> Balance:
    """The same stations in the same order, each on one leg unless the work nearer the bend needs both."""
    if not balance.crossovers or not (needless := set(balance.needless_crossovers)):
        return balance
    station_of, stations = balance.station_of, list(balance.stations)
    for number in needless:
        tasks = stations[number - 1].tasks
        befores = (before for task in tasks for before in balance.instance.task(task).predecessors)
        follows = any(station_of[before] > number for before in befores)
        stations[number - 1] = Station((), tasks) if follows else Station(tasks)
    return dataclasses.replace(balance, stations=tuple(stations), launch=None)


def _reordered(balance: Balance) -> Iterator[Balance]:
    """Other orders of the stations that are no worse, the best first."""
    beam, count = CrossoverSearch(balance), len(balance.stations)
    width, choices = max(1, _WIDTH_TIMES_STATIONS // count), max(4, _CHOICES_TIMES_STATIONS // count)
    orders = []
    if len(balance.instance.arcs) <= _MOST_LINKS_TO_SEARCH:
        orders.append(beam.search(width, choices, mouth_begins=True))
        if beam.tries_all or not beam.start.fronts & beam.permitted[0]:
            orders.append(beam.search(width, choices))
    # Taking the crossovers as they come cannot fail, and makes no new one.
    orders.append(beam.search(1, 1))
    most = len(balance.crossovers)
    for order in sorted(filter(None, orders), key=lambda order: order.crossovers):
        stations = beam.stations(order)
        if (order.crossovers, not stations[0].front) <= (most, not balance.stations[0].front):
            yield Balance(balance.instance, stations)


def _is_as_smooth(other: Balance, balance: Balance) -> bool:
    """A walk is part of a load, so one that is saved or moved can make the line rougher."""
    return not balance.instance.ticks.walk or other.smoothness <= balance.smoothness

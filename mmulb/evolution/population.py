"""Individuals as rows of arrays, so that an operator treats a whole generation at once."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mmulb.model.balance import Balance


class Population(NamedTuple):
    """Some individuals, each a row of these arrays.

    Decoding is random, so each order of tasks keeps the balance that it was decoded to.
    """

    orders: np.ndarray  # [individual, place]: a task
    station_of: np.ndarray  # [individual, task], from 0
    on_back: np.ndarray  # [individual, task]
    stations: np.ndarray
    groups: np.ndarray
    smoothness: np.ndarray  # in ticks

    @property
    def size(self) -> int:
        return len(self.orders)

    @property
    def relatedness(self) -> np.ndarray:
        return self.stations - self.stations / self.groups

    def take(self, rows: np.ndarray | list[int]) -> "Population":
        """A copy of the individuals that an index array or a mask selects."""
        return Population(*(column[rows] for column in self))


def join(populations: Iterable[Population]) -> Population:
    return Population(*map(np.concatenate, zip(*populations, strict=True)))


def from_balance(balance: Balance) -> Population:
    """One individual that keeps this balance. Its order is the product's path round the U."""
    instance = balance.instance
    fronts = [task for station in balance.stations for task in station.front]
    backs = [task for station in reversed(balance.stations) for task in station.back]
    order = np.array([instance.index[task] for task in fronts + backs], np.int32)
    return Population(
        orders=order[None],
        station_of=np.array([[balance.station_of[task.id] - 1 for task in instance.tasks]], np.int32),
        on_back=np.argsort(order)[None] >= len(fronts),
        stations=np.array([len(balance.stations)]),
        groups=np.array([balance.groups]),
        smoothness=np.array([balance.smoothness / instance.ticks.time(1)]),
    )

"""The two counts that a front can trade against smoothness. Both add up loop by loop."""

from typing import NamedTuple, Protocol

import numpy as np

from mmulb.cell.kernels.tallies import count_groups, list_takers
from mmulb.cell.packing import Benches
from mmulb.model.balance import Balance
from mmulb.runtime.arrays import pack


class Ways(NamedTuple):
    """Ways to work some loops. Each has its loop's row, what later loops must know of it, and its tally."""

    loop: np.ndarray
    memory: np.ndarray
    tally: np.ndarray


class Tally(Protocol):
    """A count over a line's stations."""

    # Whether a graph that must drop remainders keeps those with the lowest tally, or else the most even.
    comes_first: bool

    def ways(self, loops: np.ndarray, memory: np.ndarray) -> Ways:
        """loops: rows of start, inner start, inner end and end. memory: what the loops before each left."""


class TaskGroups:
    """Counts the connected sets of tasks within stations."""

    comes_first = False

    def __init__(self, benches: Benches) -> None:
        order = benches.cell.order
        number = {task: place for place, task in enumerate(order)}
        self._first_task, self._leader = benches.first_task, np.zeros(len(order), np.int64)
        self._links = pack([[number[before] for before in benches.line.task(t).predecessors] for t in order])

    def ways(self, loops: np.ndarray, memory: np.ndarray) -> Ways:
        groups = np.empty(len(loops), np.int64)
        count_groups(self._links, self._first_task[loops], self._leader, groups)
        return Ways(np.arange(len(loops)), memory, groups)


class Moves:
    """Counts the tasks that change operator. It remembers which operators have a station already."""

    comes_first = True

    def __init__(self, benches: Benches, start: Balance) -> None:
        self._first_task = benches.first_task
        self._operator_of = np.array([start.station_of[task] - 1 for task in benches.cell.order], np.int64)
        self._held = np.zeros((len(benches.rows) + 1, len(start.stations)), np.int32)
        np.cumsum(self._operator_of[:, None] == np.arange(len(start.stations)), axis=0, out=self._held[1:])

    def ways(self, loops: np.ndarray, memory: np.ndarray) -> Ways:
        tasks = self._first_task[loops]
        sizes = tasks[:, 1] - tasks[:, 0] + tasks[:, 3] - tasks[:, 2]
        found = np.empty((np.minimum(sizes, self._held.shape[1]).sum() + len(loops), 3), np.int64)
        count = list_takers(self._operator_of, self._held, tasks, memory, found)
        return Ways(*found[:count].T.copy())

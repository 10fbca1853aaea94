"""What the five algorithms share and the paper leaves out: the budget, Stop, and the log of a run."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from mmulb.evolution.archive import Archive
from mmulb.evolution.decoder import decode
from mmulb.evolution.encoded_line import to_line
from mmulb.evolution.matrix import sample_orders
from mmulb.evolution.operators import restore_precedence
from mmulb.evolution.population import Population, from_balance, join
from mmulb.evolution.settings import Settings, paper_generations
from mmulb.runtime.run import Outcome, Run

Batch = TypeVar("Batch")
_BATCH_SECONDS = 0.02
# The log keeps this many generations in full, and later ones ever more thinly.
_GENERATIONS_IN_FULL = 100
# A copy of COIN's matrix takes 4 bytes for each pair of tasks.
_MOST_TASKS_FOR_COPIES = 300
_MOST_TASKS_FOR_LAST_COPY = 1_000


class Interrupted(Exception):
    """The run must end now, even in the middle of a generation."""


class Evolution:
    """One run's state. Every method that takes time may raise Interrupted."""

    def __init__(self, run: Run, settings: Settings) -> None:
        self.settings = settings
        self.line = to_line(run.instance)
        self.rng = np.random.default_rng(run.seed)
        self._run = run
        self._tasks = len(run.instance.tasks)
        self._last_generation = run.iterations or (None if run.time_limit else paper_generations(self._tasks))
        self._generation = self._evaluations = 0
        self._matrix: np.ndarray | None = None
        self._batch_rows: dict[str, int] = {}
        self._archive = Archive(run.instance, run.extra_stations)
        self._given = [from_balance(balance) for balance in run.initial if balance.feasible]
        for individual in self._given:
            self._archive.offer(individual)

    def generations(self, share: float = 1, matrix: np.ndarray | None = None) -> Iterator[int]:
        """Count on until this share of the generations or of the time is spent. A run has at least one.

        Each generation is logged, now and then with a copy of COIN's `matrix` as it then stands.
        """
        last = math.inf if self._last_generation is None else round(share * self._last_generation)
        seconds = math.inf if self._run.time_limit is None else share * self._run.time_limit
        self._matrix = matrix
        ended = self._generation >= max(1, last)
        while not ended:
            yield self._generation + 1
            self._generation += 1
            ended = self._generation >= last or self._run.seconds >= seconds
            self._log(last=ended)

    def sample(self, matrix: np.ndarray) -> np.ndarray:
        """A population's orders from COIN's matrix."""
        draws = self.rng.random((self.settings.population, self._tasks))
        return np.concatenate(self._in_batches("sample", partial(sample_orders, self.line, matrix), draws))

    def restore(self, wishes: np.ndarray) -> np.ndarray:
        """The orders with precedence restored."""
        return np.concatenate(self._in_batches("restore", partial(restore_precedence, self.line), wishes))

    def random_orders(self) -> np.ndarray:
        """A population's orders from random priorities."""
        listed = np.tile(np.arange(self._tasks, dtype=np.int32), (self.settings.population, 1))
        return self.restore(self.rng.permuted(listed, axis=1))

    def evaluate(self, orders: np.ndarray) -> Population:
        """Decode the orders. In a run's first population, the user's own balances take the first places."""
        coins = self.rng.integers(2, size=orders.shape, dtype=np.bool_)
        batches = [*self._given, *self._in_batches("decode", self._decode, orders, coins)]
        self._given = []
        population = batches[0] if len(batches) == 1 else join(batches)
        return population if population.size == len(orders) else population.take(np.arange(len(orders)))

    def finish(self) -> Outcome:
        """The best balances met. If time ran out before the first, that of the tasks as listed."""
        if not self._archive.points:
            instance = self._run.instance
            listed = np.array([[instance.index[task] for task in instance.order]], np.int32)
            self._decode(listed, np.zeros(listed.shape, np.bool_))
        self._log(last=True)
        return Outcome(self._archive.balances(), evaluations=self._evaluations)

    def _decode(self, orders: np.ndarray, coins: np.ndarray) -> Population:
        population = decode(self.line, orders, coins)
        self._evaluations += population.size
        self._archive.offer(population)
        return population

    def _in_batches(self, name: str, work: Callable[..., Batch], *arrays: np.ndarray) -> list[Batch]:
        """Work through the rows, as many at a time as leaves Stop heard. Their number changes no result."""
        batches: list[Batch] = []
        start = 0
        while start < len(arrays[0]):
            if self._run.interrupted() or self._has_what_was_asked():
                raise Interrupted
            rows = [array[start : start + self._batch_rows.get(name, 1)] for array in arrays]
            began = time.perf_counter()
            batches.append(work(*rows))
            seconds = max(time.perf_counter() - began, 1e-6)
            self._batch_rows[name] = max(1, int(len(rows[0]) * _BATCH_SECONDS / seconds))
            start += len(rows[0])
        return batches

    def _has_what_was_asked(self) -> bool:
        """Whether only the fewest stations are sought, and the work would not fit into one fewer."""
        if not (self._run.stations_only and self._archive.points):
            return False
        fewest = self._archive.points[0].stations
        return fewest == 1 or (fewest - 1) * self.line.capacity < int(self.line.times.sum())

    def _log(self, *, last: bool) -> None:
        """Report the generation. The report before it is dropped if it is a repeat or the log is dense."""
        history, copy = self._run.history, self._copy_of_matrix(last=last)
        if history and history[-1].iteration == self._generation:
            repeated = history.pop()
            copy = repeated.matrix if copy is None else copy
        elif len(history) > 1 and history[-1].matrix is None:
            before, latest = history[-2].iteration, history[-1].iteration
            if latest - before <= before // _GENERATIONS_IN_FULL:
                history.pop()
        self._run.report(
            self._archive.points,
            iteration=self._generation,
            evaluations=self._evaluations,
            of_iterations=self._last_generation,
            matrix=copy,
        )

    def _copy_of_matrix(self, *, last: bool) -> np.ndarray | None:
        """COIN's matrix in its last generation and in 1, 2, 5, 10, 20, ..., where that takes little room."""
        due = last or str(self._generation).rstrip("0") in ("1", "2", "5")
        most_tasks = _MOST_TASKS_FOR_LAST_COPY if last else _MOST_TASKS_FOR_COPIES
        if self._matrix is None or not due or self._tasks > most_tasks:
            return None
        return self._matrix.astype(np.float32)

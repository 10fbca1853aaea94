"""What `solve` hands to an algorithm, and what it gets back."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mmulb.model.balance import Balance, Point
from mmulb.model.instance import Instance
from mmulb.model.result import Progress

_LONGEST_HISTORY = 1_000


@dataclass(kw_only=True)
class Run:
    """One search's options, clock and log. The clock starts when it is made."""

    instance: Instance
    seed: int = 1
    time_limit: float | None = None
    iterations: int | None = None
    extra_stations: int = 0
    stations: int | None = None
    stations_only: bool = False
    initial: Sequence[Balance] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    threads: int = 1
    on_progress: Callable[[Progress], object] | None = None
    stop: threading.Event | None = None
    history: list[Progress] = field(default_factory=list)
    started: float = field(default_factory=time.perf_counter)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.started

    @property
    def is_stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    def interrupted(self) -> bool:
        """Whether time is up or Stop was pressed. An algorithm asks at least every 50 ms."""
        return self.is_stopped or self.seconds >= (math.inf if self.time_limit is None else self.time_limit)

    def report(
        self,
        points: Iterable[Point],
        *,
        iteration: int,
        evaluations: int,
        of_iterations: int | None = None,
        matrix: np.ndarray | None = None,
    ) -> None:
        """Log the fronts so far, and tell whoever is watching."""
        seconds, total = self.seconds, of_iterations or self.iterations
        spent = max(seconds / self.time_limit if self.time_limit else 0, iteration / total if total else 0)
        progress = Progress(
            seconds=seconds,
            fraction=min(spent, 1.0),
            iteration=iteration,
            evaluations=evaluations,
            points=tuple(points),
            matrix=matrix,
        )
        if len(self.history) >= _LONGEST_HISTORY:
            del self.history[1::2]
        self.history.append(progress)
        if self.on_progress is not None:
            self.on_progress(progress)


@dataclass(frozen=True)
class Outcome:
    """An algorithm's balances, and what it has proven. `solve` checks and filters the balances."""

    balances: Sequence[Balance]
    evaluations: int = 0
    lower_bound: int | None = None  # without one, `solve` works out the simple bound
    front_proven: bool = False
    cycle_time_bound: float | None = None


@dataclass(frozen=True)
class Algorithm:
    """A row of the table of algorithms. `compile` readies its kernels before the clock starts."""

    search: Callable[[Run], Outcome]
    compile: Callable[[], object]

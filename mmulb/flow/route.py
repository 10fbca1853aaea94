"""A balance as the product meets it: places, their stages of work, and times in whole numbers."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.numbers import exact

# No cycle takes more units than 2 to this power, so that a kernel's integers hold very many cycles.
_CYCLE_BITS = 34


class Stage(NamedTuple):
    """Tasks that are done on one piece without a pause. A task with a machine is a stage of its own."""

    place: int
    tasks: tuple[str, ...]
    machines_before: int  # each machine on the way holds one more piece
    walk: int  # in ticks: to its tasks, and on to a machine that follows them


class Route:
    """The product's path through a balance, as the tables of times that a simulation needs.

    Stage p, for each place p, is the work after that place's last machine, which usually is all its work.
    The stages that lead up to it are listed after those of the places, and are `early_stages[p]`.
    Tables have a row for each stage and a column for each model. Times are in multiples of `unit`, and are
    those of one operator: the operators of a shared station divide its work and its walk evenly.
    """

    def __init__(self, balance: Balance) -> None:
        self.balance, self.line = balance, balance.instance
        self.stations = [place.station - 1 for place in balance.places]
        walks_to_tasks, walks_after_places = _walks(balance)
        self.stages, self.early_stages = _stages(balance, walks_to_tasks)
        self.unit = _unit(balance)
        self.per_tick = float(self.line.ticks.unit / self.unit)
        operators = np.array([balance.operators[self.stations[stage.place]] for stage in self.stages])
        # The walk after each place, to the operator's next one
        self.walks = [round(walk * self.per_tick / operators[p]) for p, walk in enumerate(walks_after_places)]
        within = np.array([stage.walk for stage in self.stages]) * self.per_tick / operators
        self.stage_walks = np.rint(within).astype(np.int64)
        self.stage_of = np.zeros(len(self.line.tasks), np.int64)
        for number, stage in enumerate(self.stages):
            self.stage_of[[self.line.index[task] for task in stage.tasks]] = number
        self.task_times = np.array(self.line.ticks.by_model) * self.per_tick / operators[self.stage_of, None]
        self.work = self.by_stage(self.task_times)
        if not self.work[:, self.line.ticks.demanded].any():
            raise InputError("No model in demand takes any time, so there is nothing to simulate.")
        # For how long a stage keeps its operator busy
        self.manual = self.work + self.stage_walks[:, None]

    @property
    def places(self) -> int:
        return len(self.stations)

    @cached_property
    def machine(self) -> np.ndarray:
        """How long each stage's machine runs. It does not run for a model that skips its task."""
        runs = [float(exact(task.machine_time) / self.unit) for task in self.line.tasks]
        return self.by_stage(np.where(self.task_times > 0, np.array(runs)[:, None], 0))

    def by_stage(self, by_task: np.ndarray) -> np.ndarray:
        """Add up a table with a row for each task."""
        order = np.argsort(self.stage_of, kind="stable")
        used, starts = np.unique(self.stage_of[order], return_index=True)
        sums = np.zeros((len(self.stages), *by_task.shape[1:]), np.int64)
        sums[used] = np.rint(np.add.reduceat(by_task[order], starts))
        return sums

    def by_station(self, by_step: np.ndarray) -> np.ndarray:
        """Add up a table with a row for each stage or place. The argument keeps its released name."""
        sums = np.zeros((len(self.balance.stations), *by_step.shape[1:]))
        np.add.at(sums, [self.stations[stage.place] for stage in self.stages[: len(by_step)]], by_step)
        return sums

    @cached_property
    def station_walks(self) -> np.ndarray:
        """All that an operator of each station walks in one cycle."""
        return self.by_station(np.array(self.walks)) + self.by_station(self.stage_walks)

    def numbered(self, sequence: Sequence[str]) -> np.ndarray:
        """The sequence as columns of the tables."""
        numbers = {model.name: number for number, model in enumerate(self.line.models)}
        return np.array([numbers[model] for model in sequence], np.int64)

    def lags(self, spare: Sequence[int]) -> np.ndarray:
        """In cycle t a stage works on piece t - lag, because the line starts full."""
        waiting = np.cumsum([0, *spare])
        return np.array([stage.place + stage.machines_before + waiting[stage.place] for stage in self.stages])

    def models_met(self, sequence: Sequence[str], spare: Sequence[int]) -> np.ndarray:
        """The model at each stage (rows) in each cycle of one round of the sequence (columns)."""
        return self.numbered(sequence)[(np.arange(len(sequence)) - self.lags(spare)[:, None]) % len(sequence)]

    def cycle_bound(self, sequence: Sequence[str]) -> float:
        """The mean cycle of the busiest operator or machine. No order or spare piece gets under it."""
        models = self.numbered(sequence)
        loads = self.by_station(self.work[:, models].mean(axis=1)) + self.station_walks
        return max(loads.max(), (self.manual + self.machine)[:, models].mean(axis=1).max())

    def time(self, units: float | Fraction) -> float:
        """In the line's own unit of time."""
        return float(Fraction(units) * self.unit)

    # The names of release 1.1.0, which programs can reach through `Flow.route`
    by_step, slowest_pace = by_stage, cycle_bound
    steps = property(attrgetter("stages"))
    early_steps = property(attrgetter("early_stages"))
    step_of = property(attrgetter("stage_of"))


def _walks(balance: Balance) -> tuple[dict[str, int], list[float]]:
    """In ticks: the walk to each task from the one before it at its place, and the walk after each place."""
    if not balance.loops:
        return {}, [balance.walk_ticks[place.station - 1] / 2 for place in balance.places]
    to_task: dict[str, int] = {}
    after_place: list[float] = []
    for station, tasks in balance.places:
        loop = balance.loops[station - 1]
        first = loop.tasks.index(tasks[0])
        to_task.update(zip(tasks[1:], loop.step_ticks[first + 1 :], strict=False))
        after_place.append(loop.step_ticks[(first + len(tasks)) % len(loop.tasks)])
    return to_task, after_place


def _stages(balance: Balance, walk_to: Mapping[str, int]) -> tuple[list[Stage], list[range]]:
    last: list[Stage] = []
    early: list[Stage] = []
    ranges, machines, places = [], 0, len(balance.places)
    for place, (_, tasks) in enumerate(balance.places):
        first, by_hand, walk = len(early), [], 0
        for task in tasks:
            walk += walk_to.get(task, 0)
            if not balance.instance.task(task).machine_time:
                by_hand.append(task)
                continue
            # The operator walks to a machine while it is still running.
            if by_hand or walk:
                early.append(Stage(place, tuple(by_hand), machines, walk))
            early.append(Stage(place, (task,), machines, 0))
            by_hand, machines, walk = [], machines + 1, 0
        last.append(Stage(place, tuple(by_hand), machines, walk))
        ranges.append(range(places + first, places + len(early)))
    return last + early, ranges


def _unit(balance: Balance) -> Fraction:
    """A unit that divides every operator's times, unless that takes more digits than there are."""
    ticks = balance.instance.ticks
    runs = [exact(task.machine_time) / ticks.unit for task in balance.instance.tasks if task.machine_time]
    parts = 2 * math.lcm(*balance.operators) * math.lcm(*(run.denominator for run in runs))
    walks = max(ticks.walk * len(balance.stations), sum(balance.walk_ticks))
    longest = sum(map(max, ticks.by_model)) + sum(runs) + walks
    return ticks.unit / parts * Fraction(2) ** (int(longest * parts).bit_length() - _CYCLE_BITS)

"""A balance as the product meets it: places, the steps of work at each, and their times in whole numbers."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.numbers import exact

# No cycle takes more units than 2 to this power, so that thousands of them fit a kernel's integers.
_CYCLE_BITS = 34


class Step(NamedTuple):
    """Tasks that are done on one piece in one go. A task with a machine is a step of its own."""

    place: int
    tasks: tuple[str, ...]
    machines_before: int  # each machine on the way holds one more piece


class Route:
    """Step p, for each place p, is the work after that place's last machine, which usually is all of it.

    The steps that lead up to it follow those, and are `early_steps[p]`. Tables have a row for each step
    and a column for each model. Times are those of one operator, in multiples of `unit`.
    """

    def __init__(self, balance: Balance) -> None:
        self.balance, self.line = balance, balance.instance
        self.stations = [place.station - 1 for place in balance.places]
        self.steps, self.early_steps = _steps(balance)
        self.unit = _unit(balance)
        self.per_tick = float(self.line.ticks.unit / self.unit)
        crews = [balance.operators[station] for station in self.stations]
        walk = self.line.ticks.walk * self.per_tick / 2
        crossing = {number - 1 for number in balance.crossovers}
        self.walks = [round(walk / n) * (k in crossing) for k, n in zip(self.stations, crews, strict=True)]
        self.step_of = np.zeros(len(self.line.tasks), np.int64)
        for number, step in enumerate(self.steps):
            self.step_of[[self.line.index[task] for task in step.tasks]] = number
        sharing = np.array([crews[step.place] for step in self.steps])[self.step_of]
        self.task_times = np.array(self.line.ticks.by_model) * self.per_tick / sharing[:, None]
        self.manual = self.by_step(self.task_times)
        if not self.manual[:, self.line.ticks.demanded].any():
            raise InputError("No model in demand takes any time, so there is nothing to simulate.")

    @property
    def places(self) -> int:
        return len(self.stations)

    @cached_property
    def machine(self) -> np.ndarray:
        """A machine does not run for a model that skips its task."""
        runs = np.array(
            [float(exact(t.machine_time) / self.unit) if t.machine_time else 0 for t in self.line.tasks]
        )
        return self.by_step(runs[:, None] * (self.task_times > 0))

    def by_step(self, by_task: np.ndarray) -> np.ndarray:
        """Add up a table with a row for each task."""
        order = np.argsort(self.step_of, kind="stable")
        used, starts = np.unique(self.step_of[order], return_index=True)
        sums = np.zeros((len(self.steps), *by_task.shape[1:]), np.int64)
        sums[used] = np.rint(np.add.reduceat(by_task[order], starts))
        return sums

    def numbered(self, sequence: Sequence[str]) -> np.ndarray:
        numbers = {model.name: number for number, model in enumerate(self.line.models)}
        return np.array([numbers[model] for model in sequence], np.int64)

    def lags(self, spare: Sequence[int]) -> np.ndarray:
        """In cycle t a step works on piece t - lag, because the line starts full."""
        waiting = np.cumsum([0, *spare])
        return np.array([step.place + step.machines_before + waiting[step.place] for step in self.steps])

    def models_met(self, sequence: Sequence[str], spare: Sequence[int]) -> np.ndarray:
        """The model at each step (rows) in each cycle of one round of the sequence (columns)."""
        return self.numbered(sequence)[(np.arange(len(sequence)) - self.lags(spare)[:, None]) % len(sequence)]

    def by_station(self, by_step: np.ndarray) -> np.ndarray:
        """Add up a table with a row for each step, or for each place."""
        sums = np.zeros((len(self.balance.stations), *by_step.shape[1:]))
        np.add.at(sums, [self.stations[step.place] for step in self.steps[: len(by_step)]], by_step)
        return sums

    def slowest_pace(self, sequence: Sequence[str]) -> float:
        """The mean cycle of the busiest operator or machine. No order or spare piece gets under it."""
        models = self.numbered(sequence)
        loads = self.by_station(self.manual[:, models].mean(axis=1)) + self.by_station(np.array(self.walks))
        return max(loads.max(), (self.manual + self.machine)[:, models].mean(axis=1).max())

    def time(self, units: float | Fraction) -> float:
        return float(Fraction(units) * self.unit)


def _steps(balance: Balance) -> tuple[list[Step], list[range]]:
    last: list[Step] = []
    early: list[Step] = []
    ranges, machines, places = [], 0, len(balance.places)
    for place, (_, tasks) in enumerate(balance.places):
        first, by_hand = len(early), []
        for task in tasks:
            if not balance.instance.task(task).machine_time:
                by_hand.append(task)
                continue
            early += [Step(place, tuple(by_hand), machines)] * bool(by_hand)
            early.append(Step(place, (task,), machines))
            by_hand, machines = [], machines + 1
        last.append(Step(place, tuple(by_hand), machines))
        ranges.append(range(places + first, places + len(early)))
    return last + early, ranges


def _unit(balance: Balance) -> Fraction:
    """A unit that divides every operator's times, unless that takes more digits than there are."""
    ticks = balance.instance.ticks
    runs = [exact(task.machine_time) / ticks.unit for task in balance.instance.tasks if task.machine_time]
    parts = 2 * math.lcm(*balance.operators) * math.lcm(*(run.denominator for run in runs))
    longest = sum(map(max, ticks.by_model)) + sum(runs) + ticks.walk * len(balance.stations)
    return ticks.unit / parts * Fraction(2) ** (int(longest * parts).bit_length() - _CYCLE_BITS)

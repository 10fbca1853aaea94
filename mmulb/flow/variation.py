"""Task times that vary: drawing them, and the mean cycle time with its interval."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from mmulb.flow.definition import times_by_cycle
from mmulb.flow.route import Route
from mmulb.flow.tuning import LAUNCHES
from mmulb.model.balance import Launch
from mmulb.model.instance import Instance

# Runs a line through each cycle's manual times, and gives the places' mean time after each cycle.
Runner = Callable[[Route, Launch, np.ndarray], np.ndarray]

# For each number of batches, Student's t for a 95% interval. A long sequence gets fewer batches.
_STUDENT_95 = {20: 2.093, 10: 2.262, 5: 2.776}
_MOST_CYCLES, _FEWEST_CYCLES, _MOST_DRAWS = 6_000, 1_000, 330_000
# Racks fill and drain slowly, so with spare pieces the line also runs unmeasured for up to so long.
_MOST_UNMEASURED_CYCLES, _MOST_UNMEASURED_DRAWS = 40_000, 1_000_000
_WARM_UP_SHARE = 0.3
# A task that barely takes time can have any deviation, relative to that. Beyond this, draws overflow.
_WIDEST_SPREAD = 10


def spreads(line: Instance, variation: float) -> np.ndarray:
    """Each task's standard deviation, as a share of its time for any model."""
    means = (line.mean_times[task.id] if task.deviation else 0 for task in line.tasks)
    shares = [
        task.deviation / mean if mean else variation for task, mean in zip(line.tasks, means, strict=True)
    ]
    return np.minimum(shares, _WIDEST_SPREAD)


def varies(line: Instance, variation: float) -> bool:
    return bool(variation) or any(task.deviation for task in line.tasks)


def draw_factors(spread: np.ndarray, seed: int | Sequence[int], cycles: int) -> np.ndarray:
    """For each spread (rows) and cycle, a factor from the gamma distribution with a mean of 1."""
    factors, varying = np.ones((len(spread), cycles)), spread > 1e-9
    variance = spread[varying, None] ** 2
    factors[varying] = np.random.default_rng(seed).gamma(1 / variance, variance, (len(variance), cycles))
    return factors


def drawn_times(route: Route, models_met: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """The manual time of each stage (columns) in each cycle (rows), for whole rounds of the sequence."""
    times = np.take_along_axis(route.task_times, models_met[route.stage_of], axis=1)
    drawn = factors.reshape(len(times), -1, times.shape[1]) * times[:, None]
    return route.by_stage(drawn.reshape(factors.shape)).T + route.stage_walks


class TimeSample:
    """One seed's random task times for a route. Every launch with the same pieces meets the same draws.

    The mean cycle time is measured in batches. Batches that follow each other closely would share the state
    of the racks, and their interval would be too narrow. So the line runs on, unmeasured, between them.
    """

    def __init__(self, route: Route, sequence: Sequence[str], variation: float, seed: int) -> None:
        self.route, self.sequence, self.seed = route, sorted(sequence), seed
        self.spreads = spreads(route.line, variation)
        cycles = min(_MOST_CYCLES, max(_FEWEST_CYCLES, _MOST_DRAWS // len(route.line.tasks)))
        rounds = cycles / len(sequence)
        self.batches = max((number for number in _STUDENT_95 if number <= rounds), default=min(_STUDENT_95))
        self.rounds_in_batch = max(1, round(rounds / self.batches))
        self._noise: dict[int, np.ndarray] = {}

    def mean_and_margin(self, launch: Launch, runner: Runner) -> tuple[float, float]:
        """The mean cycle time, and half its 95% interval, in the route's units."""
        route, length = self.route, len(self.sequence)
        met = route.models_met(launch.sequence, launch.spare)
        warm_up, between = self._unmeasured_rounds(with_racks=any(launch.spare))
        rounds = warm_up + between * (self.batches - 1)
        noise = self._stage_noise(rounds).reshape(rounds, length, -1)
        unmeasured = (noise * times_by_cycle(route.work, met) + route.stage_walks).astype(np.int64)
        gaps = np.split(unmeasured, warm_up + between * np.arange(self.batches - 1))
        batches = drawn_times(route, met, self._task_factors).reshape(self.batches, -1, *unmeasured.shape[1:])
        manual = np.concatenate([part for pair in zip(gaps, batches, strict=True) for part in pair])
        passed = runner(route, launch, manual.reshape(-1, len(route.stages)))[length - 1 :: length]
        before = warm_up - 1 + (between + self.rounds_in_batch) * np.arange(self.batches)
        means = (passed[before + self.rounds_in_batch] - passed[before]) / (self.rounds_in_batch * length)
        return means.mean(), _STUDENT_95[self.batches] * means.std(ddof=1) / math.sqrt(self.batches)

    def _unmeasured_rounds(self, *, with_racks: bool) -> tuple[int, int]:
        """The rounds of the sequence before the first batch, and between two batches."""
        least = math.ceil(_WARM_UP_SHARE * self.batches * self.rounds_in_batch)
        if not with_racks:
            return least, 0
        cycles = min(_MOST_UNMEASURED_CYCLES, _MOST_UNMEASURED_DRAWS // len(self.route.stages))
        rounds = cycles / len(self.sequence)
        return max(least, int(_WARM_UP_SHARE * rounds)), int((1 - _WARM_UP_SHARE) * rounds / self.batches)

    @cached_property
    def _task_factors(self) -> np.ndarray:
        return draw_factors(self.spreads, self.seed, self.batches * self.rounds_in_batch * len(self.sequence))

    def _stage_noise(self, rounds: int) -> np.ndarray:
        """Unmeasured cycles draw one factor for a whole stage, with the variance of all its tasks."""
        if rounds not in self._noise:
            route = self.route
            times = route.task_times[:, route.numbered(self.sequence)]
            variance = np.bincount(
                route.stage_of, self.spreads**2 * (times**2).mean(axis=1), len(route.stages)
            )
            squares = (route.by_stage(times).astype(float) ** 2).mean(axis=1)
            spread = np.sqrt(variance / np.maximum(squares, 1))
            factors = draw_factors(spread, [self.seed, 2], rounds * len(self.sequence))
            self._noise[rounds] = np.ascontiguousarray(factors.T, np.float32)
        return self._noise[rounds]


def short_noise(route: Route, sequence: Sequence[str], variation: float, seed: int) -> np.ndarray:
    """A factor for each cycle and stage, to compare launches on. It is not the sample that judges them."""
    cycles = len(sequence) * math.ceil(LAUNCHES.sampled_cycles / len(sequence))
    factors = draw_factors(spreads(route.line, variation), [seed, 1], cycles)
    means = route.task_times[:, route.numbered(sequence)].mean(axis=1, keepdims=True)
    walks = route.stage_walks[:, None]
    noise = (route.by_stage(means * factors) + walks) / np.maximum(route.by_stage(means) + walks, 1)
    return (noise / np.maximum(noise.mean(axis=1, keepdims=True), 1e-9)).T


def swing_at_gaps(route: Route, sequence: Sequence[str], variation: float) -> np.ndarray:
    """For each gap, how much the work on either side of it swings. That is where spare pieces help."""
    deviations = spreads(route.line, variation) * route.task_times.mean(axis=1)
    by_chance = np.bincount(route.stage_of, deviations**2, len(route.stages))
    by_model = route.work[:, route.numbered(sequence)].var(axis=1)
    variance = np.bincount([stage.place for stage in route.stages], by_chance + by_model)
    return np.sqrt(variance[:-1] + variance[1:]) + 1

"""Task times that vary: drawing them, and the mean cycle time with its interval."""

from collections.abc import Sequence

import numpy as np

from mmulb.flow.route import Route
from mmulb.model.instance import Instance

_BATCHES, _WARM_UP_BATCHES = 20, 4
_STUDENT_95 = 2.093  # for 19 degrees of freedom
_MOST_CYCLES, _FEWEST_CYCLES, _MOST_DRAWS = 7_200, 1_200, 400_000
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


def draw_factors(line: Instance, variation: float, seed: int | Sequence[int], cycles: int) -> np.ndarray:
    """What each task's time (rows) is multiplied by in each cycle: gamma distributed, with a mean of 1."""
    spread, factors = spreads(line, variation), np.ones((len(line.tasks), cycles))
    varying = spread > 1e-9
    variance = spread[varying, None] ** 2
    factors[varying] = np.random.default_rng(seed).gamma(1 / variance, variance, (len(variance), cycles))
    return factors


def cycles_to_draw(line: Instance, length: int) -> int:
    """Enough for a narrow interval. Each batch holds whole rounds of a sequence of this length."""
    wanted = min(_MOST_CYCLES, max(_FEWEST_CYCLES, _MOST_DRAWS // len(line.tasks)))
    block = (_BATCHES + _WARM_UP_BATCHES) * length
    return block * max(1, round(wanted / block))


def drawn_times(route: Route, models_met: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """The manual time of each stage (columns) in each cycle (rows), for whole rounds of the sequence."""
    times = np.take_along_axis(route.task_times, models_met[route.stage_of], axis=1)
    drawn = factors.reshape(len(times), -1, times.shape[1]) * times[:, None]
    return route.by_stage(drawn.reshape(factors.shape)).T + route.stage_walks


def warm_up(cycles: int) -> int:
    return cycles // (_BATCHES + _WARM_UP_BATCHES) * _WARM_UP_BATCHES


def mean_and_margin(passed: np.ndarray) -> tuple[float, float]:
    """The mean cycle and half its 95% interval, by batch means. `passed` is the time after each cycle."""
    batch = len(passed) // (_BATCHES + _WARM_UP_BATCHES)
    means = np.diff(passed[warm_up(len(passed)) - 1 :: batch]) / batch
    return float(means.mean()), float(_STUDENT_95 * means.std(ddof=1) / np.sqrt(_BATCHES))

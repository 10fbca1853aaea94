"""COIN's generator: `matrix[i, j]` is the probability that task j directly follows task i (section 4.1)."""

import numpy as np

from mmulb.evolution.encoded_line import Line
from mmulb.runtime.compiled import inline, kernel

# Equation 8 can go below zero. No allowed entry falls under this share of its first value.
FLOOR = 0.01


def initial_matrix(line: Line) -> np.ndarray:
    """Table 1: equal chances, but none for the task itself or its direct predecessors."""
    matrix = np.repeat(1 / _allowed_entries(line), len(line.times), axis=1)
    _clear_forbidden(line, matrix)
    return matrix


def learn(line: Line, matrix: np.ndarray, good: np.ndarray, bad: np.ndarray, rate: float) -> None:
    """Equation 8, in place: reward the neighbouring pairs of the good orders, and punish those of the bad."""
    allowed = _allowed_entries(line)
    surplus = np.zeros(len(matrix))
    for orders, sign in ((good, 1), (bad, -1)):
        tasks, followers = orders[:, :-1].ravel(), orders[:, 1:].ravel()
        np.add.at(matrix, (tasks, followers), sign * rate / allowed[tasks, 0])
        surplus += sign * np.bincount(tasks, minlength=len(matrix))
    matrix -= rate / allowed**2 * surplus[:, None]
    np.maximum(matrix, FLOOR / allowed, out=matrix)
    _clear_forbidden(line, matrix)
    totals = matrix.sum(axis=1, keepdims=True)
    matrix /= np.where(totals > 0, totals, 1)


def sample_orders(line: Line, matrix: np.ndarray, draws: np.ndarray) -> np.ndarray:
    """One order for each row of `draws`, which holds a number in [0, 1) for each place."""
    orders, scratch = np.empty(draws.shape, np.int32), np.empty((2, len(matrix)), np.int64)
    _sample_all(line, matrix, draws, orders, scratch)
    return orders


def _allowed_entries(line: Line) -> np.ndarray:
    """The paper's n - 1 - np for each row, as a column. A task that all others precede has an empty row."""
    return np.maximum(1, len(line.times) - 1 - np.diff(line.predecessors.start))[:, None]


def _clear_forbidden(line: Line, matrix: np.ndarray) -> None:
    tasks = np.repeat(np.arange(len(matrix)), np.diff(line.predecessors.start))
    matrix[tasks, line.predecessors.items] = 0
    np.fill_diagonal(matrix, 0)


@kernel
def _sample_all(
    line: Line, matrix: np.ndarray, draws: np.ndarray, orders: np.ndarray, scratch: np.ndarray
) -> None:
    waiting, eligible = scratch[0], scratch[1]
    for row in range(len(orders)):
        count = 0
        for task in range(len(matrix)):
            waiting[task] = line.predecessors.start[task + 1] - line.predecessors.start[task]
            if waiting[task] == 0:
                eligible[count] = task
                count += 1
        for place in range(len(matrix)):
            if place == 0:
                choice = int(draws[row, 0] * count)
            else:
                choice = _spin_wheel(matrix[orders[row, place - 1]], eligible, count, draws[row, place])
            task = orders[row, place] = eligible[choice]
            count -= 1
            eligible[choice] = eligible[count]
            for arc in range(line.successors.start[task], line.successors.start[task + 1]):
                after = line.successors.items[arc]
                waiting[after] -= 1
                if waiting[after] == 0:
                    eligible[count] = after
                    count += 1


@inline
def _spin_wheel(weights: np.ndarray, eligible: np.ndarray, count: int, draw: float) -> int:
    """A place among the first `count` eligible tasks, in proportion to their weights."""
    total = 0.0
    for choice in range(count):
        total += weights[eligible[choice]]
    rest = draw * total
    for choice in range(count - 1):
        rest -= weights[eligible[choice]]
        if rest < 0:
            return choice
    return count - 1

"""Crossover, mutation and the moves of the local searches (section 5.2).

Each takes one order a row and returns changed copies, which `restore_precedence` then makes valid.
An order is also a list of priorities: the earlier a task stands, the higher its priority.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from mmulb.evolution.encoded_line import Line
from mmulb.runtime.compiled import kernel

Move = Callable[[np.ndarray, Generator], np.ndarray]
# The four ways to rejoin stretches B and C that no single reversal gives, as whether to reverse B, then C,
# then both as one. With a dash for reversed, they make B'C', CB, C'B and CB'.
_THREE_OPT_WAYS = np.array([[1, 1, 0], [1, 1, 1], [1, 0, 1], [0, 1, 1]])


def weight_mapping(
    priorities: np.ndarray, patterns: np.ndarray, start: np.ndarray, end: np.ndarray
) -> np.ndarray:
    """Rearrange each row's values from `start` up to `end` to rise and fall as the pattern's do there."""
    columns = np.arange(priorities.shape[1])
    inside = (start <= columns) & (columns < end)
    # Columns outside the segment sort last, and alike in both rows, so they keep their values.
    outside = columns + len(columns) + 1
    sources, targets = (np.where(inside, rows, outside).argsort(axis=1) for rows in (priorities, patterns))
    children = np.empty_like(priorities)
    np.put_along_axis(children, targets, np.take_along_axis(priorities, sources, axis=1), axis=1)
    return children


def crossover(parents: np.ndarray, probability: float, rng: Generator) -> np.ndarray:
    """Weight mapping crossover of the first half of the parents with the second: two children a pair."""
    pairs = len(parents) // 2
    start, end = np.sort(_distinct(2, parents.shape[1] + 1, pairs, rng), axis=0)
    end = np.where(rng.random((pairs, 1)) < probability, end, start)
    places = _inverse(parents)
    partners = np.roll(places, pairs, axis=0)
    return _inverse(weight_mapping(places, partners, np.tile(start, (2, 1)), np.tile(end, (2, 1))))


def mutate(orders: np.ndarray, probability: float, rng: Generator) -> np.ndarray:
    """Reciprocal exchange: with this probability, two tasks of an order trade their priorities."""
    mutants, chosen = orders.copy(), rng.random(len(orders)) < probability
    mutants[chosen] = pairwise_interchange(orders[chosen], rng)
    return mutants


def pairwise_interchange(orders: np.ndarray, rng: Generator) -> np.ndarray:
    """Swap two tasks."""
    one, other = _distinct(2, orders.shape[1], len(orders), rng)
    rows, swapped = np.arange(len(orders))[:, None], orders.copy()
    swapped[rows, one], swapped[rows, other] = orders[rows, other], orders[rows, one]
    return swapped


def insertion(orders: np.ndarray, rng: Generator) -> np.ndarray:
    """Take one task out, and put it back somewhere else."""
    old, new = _distinct(2, orders.shape[1], len(orders), rng)
    places = np.arange(orders.shape[1])
    closes_up, makes_room = (old <= places) & (places < new), (new < places) & (places <= old)
    sources = np.select([closes_up, makes_room], [places + 1, places - 1], places)
    return np.take_along_axis(orders, np.where(places == new, old, sources), axis=1)


def two_opt(orders: np.ndarray, rng: Generator) -> np.ndarray:
    """Cut in two places, and reverse the stretch between them."""
    first, last = np.sort(_distinct(2, orders.shape[1], len(orders), rng), axis=0)
    return _reverse(orders, first, last + 1)


def three_opt(orders: np.ndarray, rng: Generator) -> np.ndarray:
    """Cut in three places, and rejoin the two stretches between them in another way."""
    start, middle, end = np.sort(_distinct(3, orders.shape[1] + 1, len(orders), rng), axis=0)
    ways = _THREE_OPT_WAYS[rng.integers(len(_THREE_OPT_WAYS), size=len(orders))]
    for wanted, (low, high) in zip(ways.T, ((start, middle), (middle, end), (start, end)), strict=True):
        orders = _reverse(orders, low, low + wanted[:, None] * (high - low))
    return orders


MOVES: dict[str, Move] = {"pi": pairwise_interchange, "ip": insertion, "2-opt": two_opt, "3-opt": three_opt}


def restore_precedence(line: Line, wishes: np.ndarray) -> np.ndarray:
    """Valid orders: always take the available task that stands first in the wish. A valid wish is kept."""
    orders, scratch = np.empty_like(wishes), np.empty((2, wishes.shape[1]), np.int64)
    _restore_all(line, wishes, orders, scratch)
    return orders


@kernel
def _restore_all(line: Line, wishes: np.ndarray, orders: np.ndarray, scratch: np.ndarray) -> None:
    waiting, wished_place = scratch[0], scratch[1]
    for row in range(len(wishes)):
        for task in range(len(waiting)):
            waiting[task] = line.predecessors.start[task + 1] - line.predecessors.start[task]
            wished_place[wishes[row, task]] = task
        cursor = 0  # no available task stands before it
        for place in range(len(waiting)):
            while waiting[wishes[row, cursor]] != 0:
                cursor += 1
            task = orders[row, place] = wishes[row, cursor]
            waiting[task] = -1
            for arc in range(line.successors.start[task], line.successors.start[task + 1]):
                after = line.successors.items[arc]
                waiting[after] -= 1
                if waiting[after] == 0:
                    cursor = min(cursor, wished_place[after])


def _distinct(count: int, below: int, rows: int, rng: Generator) -> np.ndarray:
    """`count` columns of random numbers that differ within a row, if there are enough below `below`."""
    drawn: list[np.ndarray] = []
    for taken in range(count):
        number = rng.integers(max(1, below - taken), size=(rows, 1))
        for earlier in np.sort(drawn, axis=0):
            number = np.where(number >= earlier, number + 1, number)
        drawn.append(number)
    return np.minimum(drawn, below - 1)


def _reverse(orders: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    places = np.arange(orders.shape[1])
    sources = np.where((start <= places) & (places < end), start + end - 1 - places, places)
    return np.take_along_axis(orders, sources, axis=1)


def _inverse(permutations: np.ndarray) -> np.ndarray:
    """Each task's place from the task at each place, or back."""
    inverse = np.empty_like(permutations)
    np.put_along_axis(inverse, permutations, np.arange(permutations.shape[1]), axis=1)
    return inverse

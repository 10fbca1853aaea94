"""A line as the kernels see it: whole-number arrays, with tasks numbered so that every arc ascends.

A *move* puts a task on a side. A *position* is a place on the path of a line with m stations: k for the front
of station k, counted from 0, and `2 * m - 1 - k` for its back. A balance is an array of each task's position.

A shared task counts with its remainder: what is left of it once its helpers have each worked a whole cycle.
"""

from typing import NamedTuple

import numpy as np

from mmulb.runtime.arrays import Lists
from mmulb.runtime.compiled import inline
from mmulb.runtime.records import Record

FRONT, BACK = 0, 1
# Sets of sides, as bits.
FRONT_ONLY, BACK_ONLY, BOTH_SIDES = 1, 2, 3
NO_BUNDLE = -1
UNLIMITED = 2**60


class Limits(Record):
    capacity: int
    peak: int
    walk: int
    sides: int
    most_kinds: int  # of equipment at a station
    has_rules: bool  # something beyond precedence and the capacity restricts a load
    only_walks: bool  # there is no rule, or none but the walk
    sides_matter: bool  # a walk or a peak limit makes the same tasks weigh differently on other sides


class RuleArrays(NamedTuple):
    """A bundle is a set of tasks for one station: those kept together, or one with allowed stations."""

    bundle_of: np.ndarray
    bundles: Lists
    distance: np.ndarray  # [bundle, station]: how far the nearest allowed station is
    last_station: np.ndarray  # of each bundle
    apart: Lists  # for each task, the numbers of the 'apart' rules that name it
    equipment: np.ndarray  # each task's kind, where the kinds are limited
    model_time: np.ndarray  # [task, model], less the peak that its helpers hold; no models without a limit
    relief: np.ndarray  # rows of a shared task whose helpers lower a peak, and the most that they do


class PackedLine(NamedTuple):
    limits: Limits
    time: np.ndarray
    links: Lists  # for each move, the moves that wait for it: successors on the front, predecessors behind
    linked: np.ndarray  # the task of each item in `links`
    rules: RuleArrays


@inline
def move_of(task: int, side: int) -> int:
    return 2 * task + side


@inline
def task_of(move: int) -> int:
    return move >> 1


@inline
def side_of(move: int) -> int:
    return move & 1


@inline
def on_other_side(move: int) -> int:
    return move ^ 1


@inline
def has_side(sides: int, side: int) -> bool:
    return sides >> side & 1 == 1


@inline
def with_side(sides: int, side: int) -> int:
    return sides | 1 << side


@inline
def neighbours(line: PackedLine, task: int) -> range:
    """The task's links: each is a task in `linked`, and in `links.items` a move that waits for it."""
    return range(line.links.start[2 * task], line.links.start[2 * task + 2])


@inline
def successors(line: PackedLine, task: int) -> range:
    return range(line.links.start[2 * task], line.links.start[2 * task + 1])


@inline
def predecessors(line: PackedLine, task: int) -> range:
    return range(line.links.start[2 * task + 1], line.links.start[2 * task + 2])


def predecessor_lists(line: PackedLine) -> list[list[int]]:
    """For plain Python, which cannot call the parts of kernels."""
    start, linked = line.links.start.tolist(), line.linked.tolist()
    return [linked[first:last] for first, last in zip(start[BACK::2], start[BACK + 1 :: 2], strict=True)]


def with_cycle(line: PackedLine, capacity: int, peak: int | None) -> PackedLine:
    """The same line under another cycle time. Limits beyond all the work are cut down, to fit 64 bits."""
    old = line.limits
    limits = Limits.new(
        capacity=min(capacity, int(line.time.sum() + old.walk)),
        peak=UNLIMITED if peak is None else min(peak, UNLIMITED),
        walk=old.walk,
        sides=old.sides,
        most_kinds=old.most_kinds,
        has_rules=old.has_rules,
        only_walks=old.only_walks,
        sides_matter=old.sides_matter,
    )
    return line._replace(limits=limits)


class Found(NamedTuple):
    """A balance. A station whose tasks could all stand on one leg counts as if they did."""

    stations: int
    positions: np.ndarray


def stations_of(found: Found) -> np.ndarray:
    return np.minimum(found.positions, 2 * found.stations - 1 - found.positions)


def on_back(found: Found) -> np.ndarray:
    return found.positions >= found.stations


def place(stations: np.ndarray, back: np.ndarray, count: int | None = None) -> Found:
    """The balance that has each task at the given station and side."""
    count = int(stations.max()) + 1 if count is None else count
    return Found(count, np.where(back, 2 * count - 1 - stations, stations).astype(np.int64))

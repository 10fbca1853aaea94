"""A line as the kernels see it: whole-number arrays, with tasks numbered so that every arc ascends.

A *placement* is a task with a side of the U, as one number. A *position* is a place on the path of a line
with m stations: k for the front of station k, counted from 0, and `2 * m - 1 - k` for its back.

A *bundle* is a set of tasks for one station: those that rules keep together, or one task with allowed
stations. A shared task counts only with what is left of it once its helpers have each worked a whole cycle.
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
    """What one station may hold, in ticks, and which kinds of rule the line has."""

    capacity: int
    peak: int  # UNLIMITED without a peak limit
    walk: int  # of a station that works on both legs
    sides: int  # BOTH_SIDES for a U, and FRONT_ONLY for a straight line
    most_kinds: int  # of equipment at a station
    has_rules: bool  # something beyond precedence and the capacity restricts a load
    has_load_rules: bool  # there is a rule other than the walk
    sides_matter: bool  # a walk or a peak limit makes the same tasks weigh differently on other sides


class RuleArrays(NamedTuple):
    """The shop-floor rules that name tasks, and the models' times for the peak limit."""

    bundle_of: np.ndarray
    bundles: Lists
    distance: np.ndarray  # [bundle, station]: how far the nearest allowed station is
    last_station: np.ndarray  # the last that is allowed for each bundle
    apart: Lists  # for each task, the numbers of the 'apart' rules that name it
    equipment: np.ndarray  # each task's kind, where the kinds are limited
    model_time: np.ndarray  # [task, model], less the peak that its helpers hold; no models without a limit
    relief: np.ndarray  # rows of a shared task whose helpers lower a peak, and the most that they do
    is_named: np.ndarray  # for each task, whether it has a bundle, an 'apart' rule or limited equipment
    # A *filler* is a task that may join any load with room for it. This is its time, or else UNLIMITED.
    filler_time: np.ndarray


class PackedLine(NamedTuple):
    """A line to balance: its limits, task times, precedence and rules."""

    limits: Limits
    time: np.ndarray
    # For each placement, those that wait for it: successors on the front, and predecessors on the back.
    links: Lists
    linked: np.ndarray  # the task of each item in `links`
    rules: RuleArrays


@inline
def placement_of(task: int, side: int) -> int:
    return 2 * task + side


@inline
def task_of(placement: int) -> int:
    return placement >> 1


@inline
def side_of(placement: int) -> int:
    return placement & 1


@inline
def on_other_side(placement: int) -> int:
    return placement ^ 1


@inline
def has_side(sides: int, side: int) -> bool:
    return sides >> side & 1 == 1


@inline
def with_side(sides: int, side: int) -> int:
    return sides | 1 << side


@inline
def neighbours(line: PackedLine, task: int) -> range:
    """The task's links: each is a task in `linked`, and in `links.items` a placement that waits for it."""
    return range(line.links.start[2 * task], line.links.start[2 * task + 2])


@inline
def successors(line: PackedLine, task: int) -> range:
    return range(line.links.start[2 * task], line.links.start[2 * task + 1])


@inline
def predecessors(line: PackedLine, task: int) -> range:
    return range(line.links.start[2 * task + 1], line.links.start[2 * task + 2])


@inline
def bundle_size(line: PackedLine, bundle: int) -> int:
    return line.rules.bundles.start[bundle + 1] - line.rules.bundles.start[bundle]


@inline
def first_of_bundle(line: PackedLine, bundle: int) -> int:
    return line.rules.bundles.items[line.rules.bundles.start[bundle]]


@inline
def without_first(members: int) -> int:
    """A set of bits, less its lowest one."""
    return members & (members - 1)


def predecessor_lists(line: PackedLine) -> list[list[int]]:
    """For plain Python, which cannot call the parts of kernels."""
    start, linked = line.links.start.tolist(), line.linked.tolist()
    return [linked[first:last] for first, last in zip(start[BACK::2], start[BACK + 1 :: 2], strict=True)]


class PackedBalance(NamedTuple):
    """A balance as the kernels see it: the number of stations, and each task's position.

    A station whose tasks could all stand on one leg counts as if they did.
    """

    stations: int
    positions: np.ndarray


def stations_of(balance: PackedBalance) -> np.ndarray:
    return np.minimum(balance.positions, 2 * balance.stations - 1 - balance.positions)


def on_back(balance: PackedBalance) -> np.ndarray:
    return balance.positions >= balance.stations


def place(stations: np.ndarray, back: np.ndarray, count: int | None = None) -> PackedBalance:
    """The balance that has each task at the given station and side."""
    count = int(stations.max()) + 1 if count is None else count
    return PackedBalance(count, np.where(back, 2 * count - 1 - stations, stations).astype(np.int64))


@inline
def is_filler(line: PackedLine, task: int) -> bool:
    """Whether the task may join any load that has the time for it."""
    return bool(line.rules.filler_time[task] < UNLIMITED)

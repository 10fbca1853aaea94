"""The state of a depth-first walk over the loads that the next station could take."""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.records import Record
from mmulb.search.kernels.packed_line import PackedLine
from mmulb.search.kernels.remainder import Remainder, new_remainder


class Level(Record):
    """The load at one depth. Its untried options are `options[first:next]`, taken from the end."""

    first: int
    next: int
    tried: bool
    until: int  # the work at which to give up on the other options
    move: int
    time: int
    walk: int
    sides: int
    groups: int
    key: int
    reachable: int  # the time of the load and of all tasks that could still join it
    shortest_option: int
    shortest_skipped: int
    owed_tasks: int  # of bundles that were begun or are due
    owed_time: int
    is_over_peak: bool


class Cursor(Record):
    depth: int
    work: int
    station: int
    sides: int
    cap: int
    lightest: int  # lighter loads are of no use
    kinds: int  # of equipment in the load
    cut: bool  # some load was passed over
    share: float  # of a level's remaining work that one option may use
    most_groups: int  # 0: do not count groups
    released_first: bool


class Loads(NamedTuple):
    at: Cursor
    rest: Remainder
    levels: Any
    options: np.ndarray
    rank: np.ndarray  # options of higher rank are tried first
    leader: np.ndarray
    touching: np.ndarray  # for each task, its neighbours in the load
    begun: np.ndarray  # for each bundle
    apart_used: np.ndarray
    kind_used: np.ndarray
    model_load: np.ndarray  # [side, model]


def new_loads(line: PackedLine) -> Loads:
    count, rules = len(line.time), line.rules
    return Loads(
        at=Cursor.new(),
        rest=new_remainder(count),
        levels=Level.table(count + 2),
        options=np.empty((count + 1) * (count + 2), np.int16),
        rank=np.zeros(count, np.int64),
        leader=np.zeros(count, np.int64),
        touching=np.zeros(count, np.int32),
        begun=np.zeros(len(rules.last_station), np.int64),
        apart_used=np.zeros(rules.apart.items.max(initial=0) + 1, np.int64),
        kind_used=np.zeros(count, np.int64),
        model_load=np.zeros((2, rules.model_time.shape[1]), np.int64),
    )


def reset(loads: Loads, *, share: float = 1, most_groups: int = 0, released_first: bool = True) -> None:
    """Forget the last search. The remainder must have been restarted."""
    at, order = loads.at, loads.rest.order[: loads.rest.left.searched]
    at.depth, at.work, at.kinds, at.cut = -1, 0, 0, False
    at.share, at.most_groups, at.released_first = share, most_groups, released_first
    loads.rank[order] = np.arange(len(order))
    for counts in (loads.touching, loads.apart_used, loads.kind_used, loads.model_load):
        counts.fill(0)

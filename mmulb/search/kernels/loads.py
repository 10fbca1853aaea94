"""The state of a depth-first search through the loads that the next station could take."""

from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.records import Record
from mmulb.search.kernels.packed_line import PackedLine
from mmulb.search.kernels.unassigned import Unassigned, new_unassigned


class GrowingLoad(Record):
    """The load at one depth of the search, where the depth is its number of tasks.

    The placements that it has not tried to add yet are `options[first:next]`, taken from the end.
    """

    first: int
    next: int
    tried: bool
    until: int  # the work at which to give up on the other options
    placement: int  # the one that was added last
    time: int
    walk: int
    sides: int
    groups: int
    key: int  # a hash of all assigned tasks
    reachable: int  # the time of the load and of all tasks that could still join it
    shortest_option: int
    shortest_skipped: int  # of the fillers that were available, and left out
    owed_tasks: int  # of bundles that were begun or are due
    owed_time: int
    is_over_peak: bool


class LoadCursor(Record):
    """Where the search through loads stands, and the limits of the station that it fills."""

    depth: int
    work: int
    station: int
    sides: int
    cap: int  # the heaviest load that is allowed
    lightest: int  # lighter loads are of no use
    kinds: int  # of equipment in the load
    cut: bool  # some load was passed over
    share: float  # of a level's remaining work that one option may use
    counts_groups: bool


class Loads(NamedTuple):
    """Working memory for listing the loads of one station, with the counts that the rules need."""

    cursor: LoadCursor
    rest: Unassigned
    levels: Any  # a GrowingLoad for each depth
    options: np.ndarray
    rank: np.ndarray  # options of higher rank are tried first
    leader: np.ndarray  # for each task in the load, a task nearer the root of its group
    begun: np.ndarray  # for each bundle, above 0 if the load must hold it
    apart_used: np.ndarray
    kind_used: np.ndarray
    model_load: np.ndarray  # [side, model]


def new_loads(line: PackedLine) -> Loads:
    count, rules = len(line.time), line.rules
    return Loads(
        cursor=LoadCursor.new(),
        rest=new_unassigned(count),
        levels=GrowingLoad.table(count + 2),
        options=np.empty((count + 1) * (count + 2), np.int16),
        rank=np.zeros(count, np.int64),
        leader=np.zeros(count, np.int64),
        begun=np.zeros(len(rules.last_station), np.int64),
        apart_used=np.zeros(rules.apart.items.max(initial=0) + 1, np.int64),
        kind_used=np.zeros(count, np.int64),
        model_load=np.zeros((2, rules.model_time.shape[1]), np.int64),
    )


def reset(loads: Loads, *, share: float = 1, counts_groups: bool = False) -> None:
    """Forget the last search. The unassigned tasks must have been restarted."""
    cursor, order = loads.cursor, loads.rest.order[: loads.rest.left.searched]
    cursor.depth, cursor.work, cursor.kinds, cursor.cut = -1, 0, 0, False
    cursor.share, cursor.counts_groups = share, counts_groups
    loads.rank[order] = np.arange(len(order))
    for counts in (loads.apart_used, loads.kind_used, loads.model_load):
        counts.fill(0)

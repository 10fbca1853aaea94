"""From a task order to a balance: "Population Evaluation" in section 4.2 of the paper."""

import math
from typing import NamedTuple

import numpy as np

from mmulb.evolution.encoded_line import Line
from mmulb.evolution.population import Population
from mmulb.runtime.arrays import NO_EQUIPMENT, count_groups, entries
from mmulb.runtime.compiled import inline, kernel

FRONT, BACK = 0, 1
_ASSIGNED = -1


class _Work(NamedTuple):
    """The decoder's scratch space."""

    waiting: np.ndarray  # [side, task]: unassigned predecessors for the front, successors for the back
    assigned: np.ndarray  # the tasks so far, in turn
    loads: np.ndarray  # [station], without the walk
    side_used: np.ndarray  # [station, side]
    model_work: np.ndarray  # [side, model], at the open station
    apart_at: np.ndarray  # [rule]: the last station that took one of its tasks
    kind_at: np.ndarray  # [kind of equipment]: the same
    kinds: np.ndarray  # [station]: how many it has
    leader: np.ndarray  # [task], for counting groups


def decode(line: Line, orders: np.ndarray, coins: np.ndarray) -> Population:
    """Balance each order. If both sides have a candidate for assignment k, coin k names the side."""
    size, tasks = orders.shape
    population = Population(
        orders=orders,
        station_of=np.empty((size, tasks), np.int32),
        on_back=np.empty((size, tasks), np.bool_),
        stations=np.empty(size, np.int64),
        groups=np.empty(size, np.int64),
        smoothness=np.empty(size),
    )
    work = _Work(
        waiting=np.empty((2, tasks), np.int64),
        assigned=np.empty(tasks, np.int64),
        loads=np.empty(tasks, np.int64),
        side_used=np.empty((tasks, 2), np.bool_),
        model_work=np.empty((2, line.model_times.shape[1]), np.int64),
        apart_at=np.empty(line.apart_count, np.int64),
        kind_at=np.empty(line.equipment.max() + 1, np.int64),
        kinds=np.empty(tasks, np.int64),
        leader=np.empty(tasks, np.int64),
    )
    _decode_all(line, population, coins, work)
    return population


@kernel
def _decode_all(line: Line, population: Population, coins: np.ndarray, work: _Work) -> None:
    for row in range(len(coins)):
        _reset(line, work)
        order, station_of, on_back = (
            population.orders[row],
            population.station_of[row],
            population.on_back[row],
        )
        station = assigned = 0
        while assigned < len(order):
            _open(work, station)
            opened = assigned
            # Room only shrinks, and an assignment frees only tasks further on, so no scan turns back.
            first, last = 0, len(order) - 1 if line.u_shaped else -1
            while True:
                first = _scan(line, work, order, first, FRONT, station)
                last = _scan(line, work, order, last, BACK, station)
                has_front, has_back = first < len(order), last >= 0
                if not (has_front or has_back):
                    break
                side = BACK if has_back and (not has_front or coins[row, assigned]) else FRONT
                task = order[last if side == BACK else first]
                _assign(line, work, task, side, station)
                station_of[task], on_back[task] = station, side == BACK
                work.assigned[assigned] = task
                assigned += 1
            if line.walk and work.side_used[station, FRONT] and work.side_used[station, BACK]:
                _spare_needless_walk(line, work, range(opened, assigned), on_back, station)
            station += 1
        population.stations[row] = station
        population.groups[row] = count_groups(line.predecessors, station_of, work.leader)
        population.smoothness[row] = _smoothness(line, work, station)


@inline
def _reset(line: Line, work: _Work) -> None:
    for task in range(len(line.times)):
        work.waiting[FRONT, task] = line.predecessors.start[task + 1] - line.predecessors.start[task]
        work.waiting[BACK, task] = line.successors.start[task + 1] - line.successors.start[task]
    for rule in range(len(work.apart_at)):
        work.apart_at[rule] = -1
    for kind in range(len(work.kind_at)):
        work.kind_at[kind] = -1


@inline
def _open(work: _Work, station: int) -> None:
    work.loads[station] = work.kinds[station] = 0
    for side in range(2):
        work.side_used[station, side] = False
        for model in range(work.model_work.shape[1]):
            work.model_work[side, model] = 0


@inline
def _scan(line: Line, work: _Work, order: np.ndarray, place: int, side: int, station: int) -> int:
    """The place of the side's next candidate, from `place` on. Past the order's end, there is none."""
    walk = line.walk if work.side_used[station, 1 - side] else 0
    room = line.capacity - work.loads[station] - walk
    while 0 <= place < len(order):
        task = order[place]
        if work.waiting[side, task] == 0 and line.times[task] <= room:  # noqa: SIM102
            if not line.restricted or _rules_allow(line, work, task, side, station, walk):
                break
        place += 1 if side == FRONT else -1
    return place


@inline
def _rules_allow(line: Line, work: _Work, task: int, side: int, station: int, walk: int) -> bool:
    for entry in entries(line.apart_rules, task):
        rule = line.apart_rules.items[entry]
        if work.apart_at[rule] == station:
            return False
    if _is_new_kind(line, work, task, station) and work.kinds[station] == line.most_kinds:
        return False
    this_side = other_side = 0
    for model in range(work.model_work.shape[1]):
        this_side = max(this_side, work.model_work[side, model] + line.model_times[task, model])
        other_side = max(other_side, work.model_work[1 - side, model])
    return this_side + other_side + walk <= line.peak_capacity


@inline
def _is_new_kind(line: Line, work: _Work, task: int, station: int) -> bool:
    return line.equipment[task] != NO_EQUIPMENT and work.kind_at[line.equipment[task]] != station


@inline
def _assign(line: Line, work: _Work, task: int, side: int, station: int) -> None:
    work.loads[station] += line.times[task]
    work.side_used[station, side] = True
    work.waiting[FRONT, task] = work.waiting[BACK, task] = _ASSIGNED
    freed = line.successors if side == FRONT else line.predecessors
    for arc in range(freed.start[task], freed.start[task + 1]):
        work.waiting[side, freed.items[arc]] -= 1
    for entry in entries(line.apart_rules, task):
        work.apart_at[line.apart_rules.items[entry]] = station
    if line.restricted and _is_new_kind(line, work, task, station):
        work.kind_at[line.equipment[task]] = station
        work.kinds[station] += 1
    for model in range(work.model_work.shape[1]):
        work.model_work[side, model] += line.model_times[task, model]


@inline
def _spare_needless_walk(line: Line, work: _Work, turns: range, on_back: np.ndarray, station: int) -> None:
    """Keep a full station to one leg, unless it both feeds and follows tasks that are still to come."""
    feeds = follows = False
    for turn in turns:
        task = work.assigned[turn]
        for entry in entries(line.successors, task):
            feeds |= work.waiting[FRONT, line.successors.items[entry]] >= 0
        for entry in entries(line.predecessors, task):
            follows |= work.waiting[BACK, line.predecessors.items[entry]] >= 0
    if not (feeds and follows):
        work.side_used[station, FRONT if follows else BACK] = False
        for turn in turns:
            on_back[work.assigned[turn]] = follows


@inline
def _smoothness(line: Line, work: _Work, stations: int) -> float:
    top = 0
    for station in range(stations):
        if work.side_used[station, FRONT] and work.side_used[station, BACK] and station < stations - 1:
            work.loads[station] += line.walk
        top = max(top, work.loads[station])
    squares = 0.0
    for station in range(stations):
        idle = float(top - work.loads[station])
        squares += idle * idle
    return math.sqrt(squares / stations)

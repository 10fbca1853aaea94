"""Simulated annealing over positions. It polishes fronts, repairs broken balances and rebalances.

The energy is the smoothness, plus a price on each group, moved task and broken rule. Every feasible balance
met on the way is noted if it is the best for its count of groups, or of moved tasks.
"""

import math
from typing import NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, kernel
from mmulb.runtime.records import Dice, Record, chance, roll
from mmulb.search.kernels.draft import Draft, count_in, measure, measure_all, refile, squared_idle
from mmulb.search.kernels.packed_line import Line
from mmulb.search.kernels.shifts import ANYWHERE, Change, close, shift, trade_places

_MOST_SHIFTS = 4


class Schedule(Record):
    work: int
    length: int
    hottest: float
    coldest: float
    group_price: float
    move_price: float
    excess_price: float
    fault_price: float
    shuffle: int  # of 1,000 changes, how many let two stations trade places
    by_moves: bool  # note balances by moved tasks, not by groups
    until_feasible: bool
    energy: float


class Notes(NamedTuple):
    cost: np.ndarray  # for each count, the least squared idle time with at most so many
    is_new: np.ndarray
    positions: np.ndarray  # [count, task]


def new_notes(count: int) -> Notes:
    return Notes(np.empty(count + 1), np.zeros(count + 1, np.bool_), np.empty((count + 1, count), np.int16))


@kernel
def advance_annealing(
    line: Line, draft: Draft, change: Change, plan: Schedule, notes: Notes, until: int
) -> bool:
    """Anneal until that much work is done. True once the schedule has ended."""
    if plan.work == 0:
        measure_all(line, draft)
        plan.work, plan.energy = 1 + len(line.time) // 2, _energy(draft, plan)
        _note(draft, plan, notes)
    while plan.work < plan.length and not (plan.until_feasible and _is_feasible(draft)):
        if plan.work >= until:
            return False
        temperature = plan.hottest * math.exp(math.log(plan.coldest / plan.hottest) * plan.work / plan.length)
        for _ in range(64):
            if _try_change(
                line, draft, change, plan, plan.energy - temperature * math.log(chance(change.dice))
            ):
                _note(draft, plan, notes)
    return True


@inline
def _try_change(line: Line, draft: Draft, change: Change, plan: Schedule, ceiling: float) -> bool:
    """Shift a task, then pass work on from the station that gained it, until the change looks acceptable."""
    dice = change.dice
    plan.work += 2
    if draft.sums.stations > 1 and roll(dice, 1000) < plan.shuffle:
        plan.work += 4
        is_promising = trade_places(line, draft, change, roll(dice, draft.sums.stations - 1))
    else:
        task, station, is_promising = roll(dice, len(line.time)), ANYWHERE, False
        if draft.sums.excess and draft.size[draft.sums.busiest] and roll(dice, 4) == 0:
            task = _any_member(draft, dice, draft.sums.busiest)
        if plan.by_moves and draft.home[task] != draft.station[task] and roll(dice, 2):
            station = draft.home[task]
        for _ in range(_MOST_SHIFTS):
            if not shift(line, draft, change, task, station):
                break
            plan.work += 2
            is_promising = _least_energy(line, draft, change, plan) <= ceiling
            if is_promising or change.extent.groups > 1:
                break
            heaviest, lightest = _extremes(change)
            if draft.size[heaviest] == 0:
                break
            task = _any_member(draft, dice, heaviest)
            station = lightest if roll(dice, 6) else ANYWHERE
    if not is_promising:
        close(draft, change, True)
        return False
    return _settle(line, draft, change, plan, ceiling)


@inline
def _any_member(draft: Draft, dice: Dice, station: int) -> int:
    return int(draft.members[station, roll(dice, draft.size[station])])


@inline
def _extremes(change: Change) -> tuple[int, int]:
    heaviest = lightest = 0
    for entry in range(1, change.extent.stations):
        heaviest = entry if change.loads[entry] > change.loads[heaviest] else heaviest
        lightest = entry if change.loads[entry] < change.loads[lightest] else lightest
    return change.stations[heaviest], change.stations[lightest]


@inline
def _least_energy(line: Line, draft: Draft, change: Change, plan: Schedule) -> float:
    """A quick, hopeful guess from the loads alone, which rejects most changes."""
    sums = draft.sums
    total, squares, excess, faults = sums.total, sums.squares, sums.excess, sums.faults
    top, keeps_top = 0, True
    for entry in range(change.extent.stations):
        figures, load = draft.figures[change.stations[entry]], change.loads[entry]
        old, new = float(figures.load - sums.base), float(load - sums.base)
        total, squares = total + new - old, squares + new * new - old * old
        excess += max(0, load - line.limits.walk - line.limits.capacity) - figures.excess
        faults -= figures.faults
        top, keeps_top = max(top, load), keeps_top and change.stations[entry] != sums.busiest
    top = max(top, draft.figures[sums.busiest].load if keeps_top else sums.base + int(total / sums.stations))
    return (
        _smoothness(float(top - sums.base), total, squares, sums.stations)
        + plan.group_price * (sums.groups + change.extent.groups)
        + plan.move_price * (sums.moved - change.extent.tasks)
        + plan.excess_price * excess
        + plan.fault_price * faults
    )


@inline
def _settle(line: Line, draft: Draft, change: Change, plan: Schedule, ceiling: float) -> bool:
    """Measure the touched stations, and keep the change if the energy stays under the ceiling."""
    sums, busiest, top = draft.sums, draft.sums.busiest, draft.figures[draft.sums.busiest].load
    for entry in range(change.extent.tasks):
        refile(draft, change.tasks[entry])
    for entry in range(change.extent.stations):
        measure(line, draft, change.stations[entry], change.figures[entry])
        plan.work += 2 + draft.size[change.stations[entry]] // 2
    _exchange_figures(draft, change)
    if draft.figures[busiest].load < top:
        for station in range(sums.stations):
            if draft.figures[station].load > draft.figures[sums.busiest].load:
                sums.busiest = station
    for entry in range(change.extent.stations):
        if draft.figures[change.stations[entry]].load > draft.figures[sums.busiest].load:
            sums.busiest = change.stations[entry]

    energy, changed = _energy(draft, plan), change.extent.tasks
    if energy <= ceiling:
        plan.energy = energy
        close(draft, change, False)
        return True
    _exchange_figures(draft, change)
    sums.busiest = busiest
    close(draft, change, True)
    for entry in range(changed):
        refile(draft, change.tasks[entry])
    return False


@inline
def _exchange_figures(draft: Draft, change: Change) -> None:
    for entry in range(change.extent.stations):
        old, new = draft.figures[change.stations[entry]], change.figures[entry]
        count_in(draft.sums, old, -1)
        count_in(draft.sums, new, 1)
        old.load, new.load, old.groups, new.groups = new.load, old.load, new.groups, old.groups
        old.excess, new.excess, old.faults, new.faults = new.excess, old.excess, new.faults, old.faults


@inline
def _energy(draft: Draft, plan: Schedule) -> float:
    sums = draft.sums
    top = float(draft.figures[sums.busiest].load - sums.base)
    return (
        _smoothness(top, sums.total, sums.squares, sums.stations)
        + plan.group_price * sums.groups
        + plan.move_price * sums.moved
        + plan.excess_price * sums.excess
        + plan.fault_price * sums.faults
    )


@inline
def _smoothness(top: float, total: float, squares: float, stations: int) -> float:
    return math.sqrt(max(0.0, top * top + (squares - 2 * top * total) / stations))


@inline
def _is_feasible(draft: Draft) -> bool:
    return draft.sums.excess == 0 and draft.sums.faults == 0


@inline
def _note(draft: Draft, plan: Schedule, notes: Notes) -> None:
    sums = draft.sums
    count = sums.moved if plan.by_moves else sums.groups
    top = float(draft.figures[sums.busiest].load - sums.base)
    guess = sums.stations * top * top - 2 * top * sums.total + sums.squares
    if not _is_feasible(draft) or (guess > notes.cost[count] and plan.work > len(draft.position)):
        return
    cost = squared_idle(draft)
    if cost < notes.cost[count]:
        notes.is_new[count] = True
        for task in range(len(draft.position)):
            notes.positions[count, task] = draft.position[task]
        while count < len(notes.cost) and cost < notes.cost[count]:
            notes.cost[count] = cost
            count += 1

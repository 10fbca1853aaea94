"""Simulated annealing over positions. It polishes fronts, repairs broken balances and rebalances.

The energy is the smoothness, plus a price on each group, moved task and broken rule. Every feasible balance
met on the way is noted if it is the best for its count of groups, or of moved tasks.
"""

import math
from typing import NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, kernel
from mmulb.runtime.records import Dice, Record, chance, roll
from mmulb.search.kernels.chains import Chains, take_stock, try_chain
from mmulb.search.kernels.draft import Draft, count_in, measure, measure_all, refile, squared_idle
from mmulb.search.kernels.packed_line import PackedLine
from mmulb.search.kernels.pieces import UNCUT
from mmulb.search.kernels.shifts import ANYWHERE, Shifts, close, shift, touch_dependents, trade_places

_MOST_SHIFTS = 4
_TRIES_AT_ONE_TEMPERATURE = 128


class Schedule(Record):
    work: int
    length: int
    hottest: float
    coldest: float
    group_price: float
    move_price: float
    excess_price: float
    fault_price: float
    shuffle: int  # of 1,000 tries, how many let two stations trade places
    chains: int  # of the tries at one temperature, how many are chains; only while the draft is feasible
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
    line: PackedLine, draft: Draft, shifts: Shifts, chains: Chains, plan: Schedule, notes: Notes, until: int
) -> bool:
    """Anneal until that much work is done. True once the schedule has ended."""
    if plan.work == 0:
        measure_all(line, draft)
        plan.work, plan.energy = 1 + len(line.time) // 2, _energy(draft, plan)
        _note(draft, plan, notes)
        for station in range(draft.sums.stations):
            chains.pieces.listed[station] = UNCUT
    while plan.work < plan.length and not (plan.until_feasible and _is_feasible(draft)):
        if plan.work >= until:
            return False
        temperature = plan.hottest * math.exp(math.log(plan.coldest / plan.hottest) * plan.work / plan.length)
        has_changed = True
        for tries_left in range(_TRIES_AT_ONE_TEMPERATURE, 0, -1):
            ceiling = plan.energy - temperature * math.log(chance(shifts.dice))
            if tries_left > plan.chains or not _is_feasible(draft):
                is_promising = _try_shifts(line, draft, shifts, plan, ceiling)
            else:
                if has_changed:
                    take_stock(line, draft, chains)
                is_promising = try_chain(line, draft, shifts, chains, plan.group_price, ceiling)
                plan.work, chains.standing.work, has_changed = plan.work + chains.standing.work, 0, False
            touched = shifts.extent.stations
            if not is_promising:
                close(draft, shifts, True)
            elif _settle(line, draft, shifts, plan, ceiling):
                _note(draft, plan, notes)
                has_changed = True
                for entry in range(touched):
                    chains.pieces.listed[shifts.stations[entry]] = UNCUT
    return True


@inline
def _try_shifts(line: PackedLine, draft: Draft, shifts: Shifts, plan: Schedule, ceiling: float) -> bool:
    """Shift a task, then pass work on from the station that gained it, until the shifts look acceptable."""
    dice = shifts.dice
    plan.work += 2
    if draft.sums.stations > 1 and roll(dice, 1000) < plan.shuffle:
        plan.work += 4
        return trade_places(line, draft, shifts, roll(dice, draft.sums.stations - 1))
    task, station = roll(dice, len(line.time)), ANYWHERE
    if draft.sums.excess and draft.size[draft.sums.busiest] and roll(dice, 4) == 0:
        task = _any_member(draft, dice, draft.sums.busiest)
    if plan.by_moves and draft.home[task] != draft.station[task] and roll(dice, 2):
        station = draft.home[task]
    for _ in range(_MOST_SHIFTS):
        if not shift(line, draft, shifts, task, station):
            break
        plan.work += 2
        if _least_energy(line, draft, shifts, plan) <= ceiling:
            return True
        heaviest, lightest = _extremes(shifts)
        if shifts.extent.groups > 1 or draft.size[heaviest] == 0:
            break
        task = _any_member(draft, dice, heaviest)
        station = lightest if roll(dice, 6) else ANYWHERE
    return False


@inline
def _any_member(draft: Draft, dice: Dice, station: int) -> int:
    return int(draft.members[station, roll(dice, draft.size[station])])


@inline
def _extremes(shifts: Shifts) -> tuple[int, int]:
    heaviest = lightest = 0
    for entry in range(1, shifts.extent.stations):
        heaviest = entry if shifts.loads[entry] > shifts.loads[heaviest] else heaviest
        lightest = entry if shifts.loads[entry] < shifts.loads[lightest] else lightest
    return shifts.stations[heaviest], shifts.stations[lightest]


@inline
def _least_energy(line: PackedLine, draft: Draft, shifts: Shifts, plan: Schedule) -> float:
    """A quick, hopeful guess from the loads alone, which rejects most shifts."""
    sums = draft.sums
    total, squares, excess, faults = sums.total, sums.squares, sums.excess, sums.faults
    top, keeps_top = 0, True
    for entry in range(shifts.extent.stations):
        figures, load = draft.figures[shifts.stations[entry]], shifts.loads[entry]
        old, new = float(figures.load - sums.base), float(load - sums.base)
        total, squares = total + new - old, squares + new * new - old * old
        excess += max(0, load - line.limits.walk - line.limits.capacity) - figures.excess
        faults -= figures.faults
        top, keeps_top = max(top, load), keeps_top and shifts.stations[entry] != sums.busiest
    top = max(top, draft.figures[sums.busiest].load if keeps_top else sums.base + int(total / sums.stations))
    return (
        _smoothness(float(top - sums.base), total, squares, sums.stations)
        + plan.group_price * (sums.groups + shifts.extent.groups)
        + plan.move_price * (sums.moved - shifts.extent.tasks)
        + plan.excess_price * excess
        + plan.fault_price * faults
    )


@inline
def _settle(line: PackedLine, draft: Draft, shifts: Shifts, plan: Schedule, ceiling: float) -> bool:
    """Measure the touched stations, and keep the shifts if the energy stays under the ceiling."""
    sums, busiest, top = draft.sums, draft.sums.busiest, draft.figures[draft.sums.busiest].load
    for entry in range(shifts.extent.tasks):
        if line.limits.has_rules:
            touch_dependents(line, draft, shifts, shifts.tasks[entry])
        refile(draft, shifts.tasks[entry])
    for entry in range(shifts.extent.stations):
        measure(line, draft, shifts.stations[entry], shifts.figures[entry])
        plan.work += 2 + draft.size[shifts.stations[entry]] // 2
    _exchange_figures(draft, shifts)
    if draft.figures[busiest].load < top:
        for station in range(sums.stations):
            if draft.figures[station].load > draft.figures[sums.busiest].load:
                sums.busiest = station
    for entry in range(shifts.extent.stations):
        if draft.figures[shifts.stations[entry]].load > draft.figures[sums.busiest].load:
            sums.busiest = shifts.stations[entry]

    energy, shifted = _energy(draft, plan), shifts.extent.tasks
    if energy <= ceiling:
        plan.energy = energy
        close(draft, shifts, False)
        return True
    _exchange_figures(draft, shifts)
    sums.busiest = busiest
    close(draft, shifts, True)
    for entry in range(shifted):
        refile(draft, shifts.tasks[entry])
    return False


@inline
def _exchange_figures(draft: Draft, shifts: Shifts) -> None:
    for entry in range(shifts.extent.stations):
        old, new = draft.figures[shifts.stations[entry]], shifts.figures[entry]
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

"""Simulated annealing over positions. It polishes fronts, repairs broken balances and rebalances.

The energy is the smoothness, plus a price on each group, moved task and broken rule. Every feasible balance
met on the way is noted if it is the best for its count of groups, or of moved tasks.
"""

import math
from typing import NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, kernel
from mmulb.runtime.records import Dice, Record, chance, roll
from mmulb.search.kernels.chains import Chains, summarise_loads, try_chain
from mmulb.search.kernels.changes import ANYWHERE, Changes, close, touch_dependents, trade_places, transfer
from mmulb.search.kernels.draft import Draft, count_in, measure, measure_all, refile, squared_idle
from mmulb.search.kernels.packed_line import PackedLine
from mmulb.search.kernels.portions import UNCUT

_MOST_TRANSFERS = 4
_ONE_IN_FROM_BUSIEST = 4  # how often a transfer begins at the busiest station, while that is overloaded
_ONE_IN_TO_ANYWHERE = 6  # how often work is passed on at random, and not to the lightest touched station
_TRIES_AT_ONE_TEMPERATURE = 128


class Schedule(Record):
    """The length, temperatures and prices of one run of annealing, and how far it has got."""

    work: int  # done so far
    length: int  # the work in all
    hottest: float
    coldest: float
    group_price: float
    move_price: float
    excess_price: float  # for each tick over the cycle time or the peak limit
    fault_price: float
    shuffle: int  # of 1,000 tries, how many let two stations trade places
    chains: int  # of the tries at one temperature, how many are chains; only while the draft is feasible
    by_moves: bool  # note balances by moved tasks, not by groups
    until_feasible: bool
    energy: float  # of the draft now


class BestBalances(NamedTuple):
    """The smoothest feasible balance that annealing has met for each count of groups, or of moved tasks."""

    cost: np.ndarray  # for each count, the least squared idle time with at most so many
    is_new: np.ndarray
    positions: np.ndarray  # [count, task]


def new_best_balances(count: int) -> BestBalances:
    return BestBalances(
        np.empty(count + 1), np.zeros(count + 1, np.bool_), np.empty((count + 1, count), np.int16)
    )


@kernel
def advance_annealing(
    line: PackedLine,
    draft: Draft,
    changes: Changes,
    chains: Chains,
    schedule: Schedule,
    best: BestBalances,
    until: int,
) -> bool:
    """Anneal until that much work is done. True once the schedule has ended."""
    if schedule.work == 0:
        measure_all(line, draft)
        schedule.work, schedule.energy = 1 + len(line.time) // 2, _energy(draft, schedule)
        _note(draft, schedule, best)
        for station in range(draft.sums.stations):
            chains.portions.listed[station] = UNCUT
    while schedule.work < schedule.length and not (schedule.until_feasible and _is_feasible(draft)):
        if schedule.work >= until:
            return False
        cooling = math.log(schedule.coldest / schedule.hottest)
        temperature = schedule.hottest * math.exp(cooling * schedule.work / schedule.length)
        has_changed = True
        for tries_left in range(_TRIES_AT_ONE_TEMPERATURE, 0, -1):
            # A change is kept if the energy stays under this. Drawing it first lets most be rejected early.
            ceiling = schedule.energy - temperature * math.log(chance(changes.dice))
            if tries_left > schedule.chains or not _is_feasible(draft):
                is_promising = _try_transfers(line, draft, changes, schedule, ceiling)
            else:
                if has_changed:
                    summarise_loads(line, draft, chains)
                is_promising = try_chain(line, draft, changes, chains, schedule.group_price, ceiling)
                schedule.work = schedule.work + chains.summary.work
                chains.summary.work = 0
                has_changed = False
            touched = changes.counts.stations
            if not is_promising:
                close(draft, changes, True)
            elif _settle(line, draft, changes, schedule, ceiling):
                _note(draft, schedule, best)
                has_changed = True
                for entry in range(touched):
                    chains.portions.listed[changes.stations[entry]] = UNCUT
    return True


@inline
def _try_transfers(
    line: PackedLine, draft: Draft, changes: Changes, schedule: Schedule, ceiling: float
) -> bool:
    """Move a task, then pass work on from the station that gained it, until the result looks acceptable."""
    dice = changes.dice
    schedule.work += 2
    if draft.sums.stations > 1 and roll(dice, 1000) < schedule.shuffle:
        schedule.work += 4
        return trade_places(line, draft, changes, roll(dice, draft.sums.stations - 1))
    task, station = roll(dice, len(line.time)), ANYWHERE
    if draft.sums.excess and draft.size[draft.sums.busiest] and roll(dice, _ONE_IN_FROM_BUSIEST) == 0:
        task = _any_member(draft, dice, draft.sums.busiest)
    if schedule.by_moves and draft.home[task] != draft.station[task] and roll(dice, 2):
        station = draft.home[task]
    for _ in range(_MOST_TRANSFERS):
        if not transfer(line, draft, changes, task, station):
            break
        schedule.work += 2
        if _least_energy(line, draft, changes, schedule) <= ceiling:
            return True
        heaviest, lightest = _extremes(changes)
        if changes.counts.groups > 1 or draft.size[heaviest] == 0:
            break
        task = _any_member(draft, dice, heaviest)
        station = lightest if roll(dice, _ONE_IN_TO_ANYWHERE) else ANYWHERE
    return False


@inline
def _any_member(draft: Draft, dice: Dice, station: int) -> int:
    return int(draft.members[station, roll(dice, draft.size[station])])


@inline
def _extremes(changes: Changes) -> tuple[int, int]:
    """The heaviest and the lightest of the touched stations."""
    heaviest = lightest = 0
    for entry in range(1, changes.counts.stations):
        heaviest = entry if changes.loads[entry] > changes.loads[heaviest] else heaviest
        lightest = entry if changes.loads[entry] < changes.loads[lightest] else lightest
    return changes.stations[heaviest], changes.stations[lightest]


@inline
def _least_energy(line: PackedLine, draft: Draft, changes: Changes, schedule: Schedule) -> float:
    """A lower estimate of the energy from the loads alone, which rejects most changes cheaply."""
    sums = draft.sums
    total, squares, excess, faults = sums.total, sums.squares, sums.excess, sums.faults
    top, keeps_top = 0, True
    for entry in range(changes.counts.stations):
        figures, load = draft.figures[changes.stations[entry]], changes.loads[entry]
        old, new = float(figures.load - sums.base), float(load - sums.base)
        total, squares = total + new - old, squares + new * new - old * old
        excess += max(0, load - line.limits.walk - line.limits.capacity) - figures.excess
        faults -= figures.faults
        top, keeps_top = max(top, load), keeps_top and changes.stations[entry] != sums.busiest
    top = max(top, draft.figures[sums.busiest].load if keeps_top else sums.base + int(total / sums.stations))
    return (
        _smoothness(float(top - sums.base), total, squares, sums.stations)
        + schedule.group_price * (sums.groups + changes.counts.groups)
        + schedule.move_price * (sums.moved - changes.counts.tasks)
        + schedule.excess_price * excess
        + schedule.fault_price * faults
    )


@inline
def _settle(line: PackedLine, draft: Draft, changes: Changes, schedule: Schedule, ceiling: float) -> bool:
    """Measure the touched stations, and keep the changes if the energy stays under the ceiling."""
    sums, busiest, top = draft.sums, draft.sums.busiest, draft.figures[draft.sums.busiest].load
    for entry in range(changes.counts.tasks):
        if line.limits.has_rules:
            touch_dependents(line, draft, changes, changes.tasks[entry])
        refile(draft, changes.tasks[entry])
    for entry in range(changes.counts.stations):
        measure(line, draft, changes.stations[entry], changes.figures[entry])
        schedule.work += 2 + draft.size[changes.stations[entry]] // 2
    _exchange_figures(draft, changes)
    if draft.figures[busiest].load < top:
        for station in range(sums.stations):
            if draft.figures[station].load > draft.figures[sums.busiest].load:
                sums.busiest = station
    for entry in range(changes.counts.stations):
        if draft.figures[changes.stations[entry]].load > draft.figures[sums.busiest].load:
            sums.busiest = changes.stations[entry]

    energy, changed = _energy(draft, schedule), changes.counts.tasks
    if energy <= ceiling:
        schedule.energy = energy
        close(draft, changes, False)
        return True
    _exchange_figures(draft, changes)
    sums.busiest = busiest
    close(draft, changes, True)
    for entry in range(changed):
        refile(draft, changes.tasks[entry])
    return False


@inline
def _exchange_figures(draft: Draft, changes: Changes) -> None:
    """Swap the touched stations' old and new figures. Doing it again undoes it."""
    for entry in range(changes.counts.stations):
        old, new = draft.figures[changes.stations[entry]], changes.figures[entry]
        count_in(draft.sums, old, -1)
        count_in(draft.sums, new, 1)
        old.load, new.load, old.groups, new.groups = new.load, old.load, new.groups, old.groups
        old.excess, new.excess, old.faults, new.faults = new.excess, old.excess, new.faults, old.faults


@inline
def _energy(draft: Draft, schedule: Schedule) -> float:
    sums = draft.sums
    top = float(draft.figures[sums.busiest].load - sums.base)
    return (
        _smoothness(top, sums.total, sums.squares, sums.stations)
        + schedule.group_price * sums.groups
        + schedule.move_price * sums.moved
        + schedule.excess_price * sums.excess
        + schedule.fault_price * sums.faults
    )


@inline
def _smoothness(top: float, total: float, squares: float, stations: int) -> float:
    return math.sqrt(max(0.0, top * top + (squares - 2 * top * total) / stations))


@inline
def _is_feasible(draft: Draft) -> bool:
    return draft.sums.excess == 0 and draft.sums.faults == 0


@inline
def _note(draft: Draft, schedule: Schedule, best: BestBalances) -> None:
    """Record the draft if it is feasible, and smoother than any known balance with at most its count."""
    sums = draft.sums
    count = sums.moved if schedule.by_moves else sums.groups
    top = float(draft.figures[sums.busiest].load - sums.base)
    guess = sums.stations * top * top - 2 * top * sums.total + sums.squares
    if not _is_feasible(draft) or (guess > best.cost[count] and schedule.work > len(draft.position)):
        return
    cost = squared_idle(draft)
    if cost < best.cost[count]:
        best.is_new[count] = True
        for task in range(len(draft.position)):
            best.positions[count, task] = draft.position[task]
        while count < len(best.cost) and cost < best.cost[count]:
            best.cost[count] = cost
            count += 1

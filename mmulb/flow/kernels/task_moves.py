"""Simulated annealing of who does what, together with the launch.

A change must pass three ever dearer tests: of the loads, of the pace that the line would have if all its
pieces moved on at once, and of its true pace. Machines count only for the pieces that they hold.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from mmulb.flow.kernels.floor import NOBODY, Floor, put, rate, settle
from mmulb.flow.kernels.launches import BEST, KEPT, TRIED, Launches, alter_launch, copy_launch
from mmulb.flow.kernels.pace import Belt, at, pace_of
from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Dice, Record, chance, roll

_MOST_DRAGGED = 6
_LOCKSTEP_BITS = 6  # dropped from times, so that eight fit a register


class Moving(Record):
    """Prices are in the belt's units."""

    per_overload: float  # for each tick
    per_fault: float
    per_group: float
    per_crossover: float
    per_move: float
    launch_share: float  # of all changes
    hope: float  # the most that one change is thought to gain
    trust: float  # how much of a loss in lockstep is taken for a true loss
    in_lockstep: bool  # the true pace is not worked out at all
    leeway: float  # in ticks: how much worse a task may fit, and yet be the one that goes back
    most_dragged: int  # beyond the usual, for tasks that stay together
    price: float
    lockstep: float
    logged: int
    needless: int
    sound: int  # the changes tried from a balance that keeps every rule


class Logged(Record):
    """A task that the present change has moved, and the slot that it left."""

    task: int
    slot: int


class Mover(NamedTuple):
    state: Moving
    log: Any
    ticks: np.ndarray
    cycle_work: np.ndarray  # by station and cycle; a last row has the most in each cycle


@kernel
def anneal_tasks(belt: Belt, search: Launches, floor: Floor, mover: Mover, effort: int) -> None:
    state, moving, totals, dice = search.state, mover.state, floor.totals, search.dice
    until, first, sound = belt.size.effort + effort, True, False
    while belt.size.effort < until:
        # The first round changes nothing: it weighs the present state at this call's prices.
        allowance = math.inf if first else -state.temperature * math.log(chance(dice))
        moving.logged, overload = 0, totals.overload
        relaunched = not first and chance(dice) <= moving.launch_share
        belt.size.effort += 30
        state.tried += 1
        moving.sound += sound
        if relaunched:
            alter_launch(search, belt.size.places - 1)
        elif not first and not (
            _propose(floor, moving, mover.log, dice)
            and (totals.overload - overload) * moving.per_overload <= allowance + moving.hope
        ):
            _take_back(floor, mover, False)
            continue
        for entry in range(moving.logged):
            settle(floor, mover.ticks, mover.log[entry].task)
        price = _price(floor, moving, mover.ticks, belt.times)
        belt.size.effort += 40 * moving.logged + 40 + len(floor.stations)
        allowance -= 0.0 if first else price - moving.price
        pace = lockstep = math.inf
        places = belt.size.places
        if allowance + moving.hope >= 0 and _line_up(belt, floor):
            lockstep = _lockstep_pace(belt, floor, mover.cycle_work, relaunched) if moving.trust else 0.0
            if moving.in_lockstep:
                pace = max(lockstep, state.least)
            elif state.pace <= state.least or moving.trust * (lockstep - moving.lockstep) <= allowance:
                pace = pace_of(belt, state.least, state.pace + allowance)
        if pace > state.pace + allowance:
            belt.size.places = places
            if relaunched:
                copy_launch(search.launches, KEPT, TRIED)
            _take_back(floor, mover, True)
            continue
        state.pace, moving.price, moving.lockstep, first = pace, price, lockstep, False
        if relaunched:
            copy_launch(search.launches, TRIED, KEPT)
        sound = totals.overload + totals.faults + moving.needless == 0
        # Any plan that meets the demand beats all that do not.
        cost = price + (pace if pace > state.least + 1 else 0)
        if sound and cost < state.best:
            state.best = cost
            copy_launch(search.launches, TRIED, BEST)
            for task in range(len(floor.tasks)):
                floor.tasks[task].best_slot = floor.tasks[task].slot


@step
def _propose(floor: Floor, moving: Moving, log: Any, dice: Dice) -> bool:
    """Move a task with what must follow it, and often another the other way."""
    slots, task = floor.slots, roll(dice, len(floor.tasks))
    source = floor.tasks[at(task)].slot
    earliest, latest = _window(floor, task)
    if earliest == latest or not roll(dice, 8):
        earliest, latest = max(0, earliest - 2), min(len(slots) - 1, latest + 2)
    if earliest == latest:
        return False
    target = source
    if roll(dice, 2):
        target = earliest if roll(dice, 2) else latest
    while target == source:
        target = earliest + roll(dice, latest - earliest + 1)
    if (not slots[at(target)].tasks and roll(dice, 3)) or not _drag(floor, moving, log, task, target, dice):
        return False
    front, other_front = slots[at(source)].station, slots[at(target)].station
    giver, taker = floor.stations[at(front)], floor.stations[at(other_front)]
    if front == other_front or not taker.members or not (taker.overload or not roll(dice, 4)):
        return True
    for _ in range(2):
        # Loads are tight, so the task that goes back is one that about fits.
        member, other, way_back, least = taker.first, NOBODY, source, floor.totals.capacity * 4
        room = floor.totals.capacity - giver.load - floor.totals.walk * giver.crosses
        while member != NOBODY:
            candidate = floor.tasks[at(member)]
            misfit = max(0, taker.overload - candidate.remainder) + max(0, candidate.remainder - room)
            misfit += int(chance(dice) * moving.leeway)
            if misfit < least and slots[at(candidate.slot)].station == other_front:
                earliest, latest = _window(floor, member)
                for side in range(2):
                    slot = giver.back if side else front
                    fits = earliest <= slot <= latest and (slots[at(slot)].tasks > 0 or slot == source)
                    if fits and (other != member or roll(dice, 2) == 0):
                        other, way_back, least = member, slot, misfit
            member = candidate.next
        if other == NOBODY:
            break
        if not _drag(floor, moving, log, other, way_back, dice):
            return False
        if not taker.overload or giver.overload:
            break
    return True


@inline
def _window(floor: Floor, number: int) -> tuple[int, int]:
    task, earliest, latest = floor.tasks[at(number)], 0, len(floor.slots) - 1
    for link in range(task.befores, task.mates):
        slot = floor.tasks[at(floor.links[at(link)])].slot
        earliest, latest = (
            (max(earliest, slot), latest) if link < task.afters else (earliest, min(latest, slot))
        )
    return earliest, latest


@step
def _drag(floor: Floor, moving: Moving, log: Any, number: int, slot: int, dice: Dice) -> bool:
    """Tasks follow where precedence or a rule needs it, and at times to stay with related work."""
    tasks, followed = floor.tasks, moving.logged
    source, sociable = tasks[at(number)].slot, not roll(dice, 4)
    most = min(len(log), followed + _MOST_DRAGGED + moving.most_dragged)
    if followed == most:
        return False
    _log_and_put(floor, moving, log, number, slot)
    while followed < moving.logged:
        task = tasks[at(log[at(followed)].task)]
        for link in range(task.befores, task.rivals):
            other = floor.links[at(link)]
            there = tasks[at(other)].slot
            if link >= task.mates:
                follows = floor.slots[at(there)].station != floor.slots[at(slot)].station
            else:
                follows = there > slot if link < task.afters else there < slot
                follows |= sociable and there == source != slot and roll(dice, 2) == 0
            if follows:
                if moving.logged == most:
                    return False
                _log_and_put(floor, moving, log, other, slot)
        followed += 1
    return True


@inline
def _log_and_put(floor: Floor, moving: Moving, log: Any, task: int, slot: int) -> None:
    entry = log[at(moving.logged)]
    entry.task, entry.slot = task, floor.tasks[at(task)].slot
    moving.logged += 1
    put(floor, task, slot)


@inline
def _take_back(floor: Floor, mover: Mover, settled: bool) -> None:
    for number in range(mover.state.logged - 1, -1, -1):
        entry = mover.log[at(number)]
        put(floor, entry.task, entry.slot)
        if settled:
            settle(floor, mover.ticks, entry.task)


@step
def _price(floor: Floor, moving: Moving, ticks: np.ndarray, times: np.ndarray) -> float:
    totals, crossovers, needless = floor.totals, 0, 0
    for number in range(len(floor.stations)):
        station = floor.stations[number]
        if station.unrated:
            rate(floor, ticks, times, number)
        crossovers += station.crosses
        needless += station.crosses & (station.feeds * station.follows == 0)
    moving.needless = needless
    return (
        totals.overload * moving.per_overload
        + (totals.faults + needless) * moving.per_fault
        + totals.groups * moving.per_group
        + crossovers * moving.per_crossover
        + totals.moved * moving.per_move
    )


@inline
def _line_up(belt: Belt, floor: Floor) -> bool:
    """Make the occupied slots the belt's places. False if a spare piece is left without a gap."""
    places, machines, walk = 0, 0, floor.totals.walk * floor.totals.per_tick / 2
    for number in range(len(floor.slots)):
        slot = floor.slots[number]
        if slot.tasks:
            station, place = floor.stations[at(slot.station)], belt.steps[at(places)]
            place.station, place.row, place.machines_before = (
                slot.station,
                number * floor.totals.models,
                machines,
            )
            place.walk = int(walk / station.crew) if station.crosses else 0
            station.stale |= slot.lag != places + machines
            slot.lag = places + machines
            places += 1
            machines += slot.machines
    belt.size.places = belt.size.steps = places
    belt.size.effort += places
    stranded = 0
    for gap in range(places - 1, len(belt.spare)):
        stranded += belt.spare[at(gap)]
    return not stranded


@step
def _lockstep_pace(belt: Belt, floor: Floor, work: np.ndarray, relaunched: bool) -> float:
    """The mean, over the cycles, of the most that any operator has to do. One-piece flow is no slower."""
    length, stations, sequence = len(belt.sequence), len(floor.stations), belt.sequence
    for number in range(belt.size.places):
        place = belt.steps[number]
        station = floor.stations[at(place.station)]
        if station.stale or relaunched:
            piece = -number - place.machines_before
            while piece < 0:
                piece += length
            # A crossover's back adds to its front.
            adds = station.crosses and place.row == station.back * floor.totals.models
            for cycle in range(length):
                time = (belt.times[at(place.row + sequence[at(piece)])] + place.walk) >> _LOCKSTEP_BITS
                work[at(place.station), cycle] = time + adds * int(work[at(place.station), cycle])
                piece = piece + 1 if piece + 1 < length else 0
            belt.size.effort += length // 2
    total = 0.0
    for number in range(stations):
        # What a new sequence has written is out of date again if that sequence is not kept.
        floor.stations[number].stale = relaunched
        if floor.stations[number].members:
            for cycle in range(work.shape[1]):
                work[stations, cycle] = max(work[stations, cycle], work[number, cycle])
    for cycle in range(length):
        total += float(work[stations, cycle])
        work[stations, cycle] = 0
    belt.size.effort += stations * length // 8
    return total * (1 << _LOCKSTEP_BITS) / length

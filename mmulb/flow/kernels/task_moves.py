"""Simulated annealing of who does what, together with the launch.

A change must pass three tests, each slower than the one before: the loads; the cycle time in *lockstep*, as
if all pieces moved on at once; and the real cycle time. Machines count only for the pieces that they hold.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from mmulb.flow.kernels.assignment import NO_TASK, Assignment, complete_move, move_load, recount_station
from mmulb.flow.kernels.launches import BEST, KEPT, TRIED, LaunchArrays, alter_launch, copy_launch
from mmulb.flow.kernels.running_line import LineArrays, at, long_run_cycle_time
from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Dice, Record, chance, roll

_MOST_FOLLOWERS = 6
_LOCKSTEP_BITS = 6  # dropped from times, so that the processor can compare eight at once


class MoveState(Record):
    """The prices that steer the moves, in the route's units, and the state of the present change."""

    per_overload: float  # for each tick
    per_fault: float
    per_group: float
    per_crossover: float
    per_move: float
    launch_share: float  # of all changes
    most_gain: float  # the most that one change is thought to gain
    lockstep_weight: float  # how much of a loss in lockstep is taken for a real loss
    in_lockstep: bool  # the real cycle time is not worked out at all
    leeway: float  # in ticks: how much worse a task may fit, and yet be the one that goes back
    more_followers: int  # that a task may take along beyond the usual, because they must stay together
    price: float  # of the balance that is kept
    lockstep: float  # and its cycle time in lockstep
    logged: int  # the moves in the present change
    needless: int  # crossovers
    feasible: int  # the changes tried from a balance that keeps every rule


class LoggedMove(Record):
    """A task that the present change has moved, and the slot that it left."""

    task: int
    slot: int


class MoveArrays(NamedTuple):
    """The working memory of the annealing of task moves."""

    state: MoveState
    log: Any
    ticks: np.ndarray  # the time for each model of each slot, and then of each task
    cycle_work: np.ndarray  # by station and cycle; a last row has the most in each cycle


@kernel
def anneal_tasks(
    line: LineArrays, search: LaunchArrays, assignment: Assignment, moves: MoveArrays, work: int
) -> None:
    """Anneal for so much work, and note the best balance and launch that keep every rule."""
    state, moving, totals, dice = search.state, moves.state, assignment.totals, search.dice
    until, first, feasible = line.size.work_done + work, True, False
    while line.size.work_done < until:
        # The first round changes nothing: it weighs the present state at this call's prices.
        allowance = math.inf if first else -state.temperature * math.log(chance(dice))
        moving.logged, overload = 0, totals.overload
        relaunched = not first and chance(dice) <= moving.launch_share
        line.size.work_done += 30
        state.tried += 1
        moving.feasible += feasible
        if relaunched:
            alter_launch(search, line.size.places - 1)
        elif not first and not (
            _propose(assignment, moving, moves.log, dice)
            and (totals.overload - overload) * moving.per_overload <= allowance + moving.most_gain
        ):
            _take_back(assignment, moves, False)
            continue
        for entry in range(moving.logged):
            complete_move(assignment, moves.ticks, moves.log[entry].task)
        price = _price(assignment, moving, moves.ticks, line.times)
        line.size.work_done += 40 * moving.logged + 40 + len(assignment.stations)
        allowance -= 0.0 if first else price - moving.price
        cycle_time = lockstep = math.inf
        places = line.size.places
        if allowance + moving.most_gain >= 0 and _set_places(line, assignment):
            lockstep = (
                _lockstep_cycle_time(line, assignment, moves.cycle_work, relaunched)
                if moving.lockstep_weight
                else 0.0
            )
            if moving.in_lockstep:
                cycle_time = max(lockstep, state.target)
            elif (
                state.cycle_time <= state.target
                or moving.lockstep_weight * (lockstep - moving.lockstep) <= allowance
            ):
                cycle_time = long_run_cycle_time(line, state.target, state.cycle_time + allowance)
        if cycle_time > state.cycle_time + allowance:
            line.size.places = places
            if relaunched:
                copy_launch(search.launches, KEPT, TRIED)
            _take_back(assignment, moves, True)
            continue
        state.cycle_time, moving.price, moving.lockstep, first = cycle_time, price, lockstep, False
        if relaunched:
            copy_launch(search.launches, TRIED, KEPT)
        feasible = totals.overload + totals.faults + moving.needless == 0
        # Any plan that meets the demand beats all that do not.
        cost = price + (cycle_time if cycle_time > state.target + 1 else 0)
        if feasible and cost < state.best:
            state.best = cost
            copy_launch(search.launches, TRIED, BEST)
            for task in range(len(assignment.tasks)):
                assignment.tasks[task].best_slot = assignment.tasks[task].slot


@step
def _propose(assignment: Assignment, moving: MoveState, log: Any, dice: Dice) -> bool:
    """Move a task with what must follow it, and often another the other way."""
    slots, task = assignment.slots, roll(dice, len(assignment.tasks))
    source = assignment.tasks[at(task)].slot
    earliest, latest = _allowed_slots(assignment, task)
    if earliest == latest or not roll(dice, 8):
        earliest, latest = max(0, earliest - 2), min(len(slots) - 1, latest + 2)
    if earliest == latest:
        return False
    target = source
    if roll(dice, 2):
        target = earliest if roll(dice, 2) else latest
    while target == source:
        target = earliest + roll(dice, latest - earliest + 1)
    if (not slots[at(target)].tasks and roll(dice, 3)) or not _move_with_followers(
        assignment, moving, log, task, target, dice
    ):
        return False
    front, other_front = slots[at(source)].station, slots[at(target)].station
    giver, taker = assignment.stations[at(front)], assignment.stations[at(other_front)]
    if front == other_front or not taker.members or not (taker.overload or not roll(dice, 4)):
        return True
    for _ in range(2):
        # Loads are tight, so the task that goes back is one that about fits.
        member, other, way_back, least = taker.first, NO_TASK, source, assignment.totals.capacity * 4
        room = assignment.totals.capacity - giver.load - assignment.totals.walk * giver.crosses
        while member != NO_TASK:
            candidate = assignment.tasks[at(member)]
            misfit = max(0, taker.overload - candidate.remainder) + max(0, candidate.remainder - room)
            misfit += int(chance(dice) * moving.leeway)
            if misfit < least and slots[at(candidate.slot)].station == other_front:
                earliest, latest = _allowed_slots(assignment, member)
                for side in range(2):
                    slot = giver.back if side else front
                    fits = earliest <= slot <= latest and (slots[at(slot)].tasks > 0 or slot == source)
                    if fits and (other != member or roll(dice, 2) == 0):
                        other, way_back, least = member, slot, misfit
            member = candidate.next
        if other == NO_TASK:
            break
        if not _move_with_followers(assignment, moving, log, other, way_back, dice):
            return False
        if not taker.overload or giver.overload:
            break
    return True


@inline
def _allowed_slots(assignment: Assignment, number: int) -> tuple[int, int]:
    """The first and the last slot at which the task keeps the precedence."""
    task, earliest, latest = assignment.tasks[at(number)], 0, len(assignment.slots) - 1
    for link in range(task.predecessors, task.together):
        slot = assignment.tasks[at(assignment.links[at(link)])].slot
        earliest, latest = (
            (max(earliest, slot), latest) if link < task.successors else (earliest, min(latest, slot))
        )
    return earliest, latest


@step
def _move_with_followers(
    assignment: Assignment, moving: MoveState, log: Any, number: int, slot: int, dice: Dice
) -> bool:
    """Tasks follow where precedence or a rule needs it, and at times to stay with related work."""
    tasks, followed = assignment.tasks, moving.logged
    source, with_related = tasks[at(number)].slot, not roll(dice, 4)
    most = min(len(log), followed + _MOST_FOLLOWERS + moving.more_followers)
    if followed == most:
        return False
    _log_and_move(assignment, moving, log, number, slot)
    while followed < moving.logged:
        task = tasks[at(log[at(followed)].task)]
        for link in range(task.predecessors, task.apart):
            other = assignment.links[at(link)]
            there = tasks[at(other)].slot
            if link >= task.together:
                follows = assignment.slots[at(there)].station != assignment.slots[at(slot)].station
            else:
                follows = there > slot if link < task.successors else there < slot
                follows |= with_related and there == source != slot and roll(dice, 2) == 0
            if follows:
                if moving.logged == most:
                    return False
                _log_and_move(assignment, moving, log, other, slot)
        followed += 1
    return True


@inline
def _log_and_move(assignment: Assignment, moving: MoveState, log: Any, task: int, slot: int) -> None:
    entry = log[at(moving.logged)]
    entry.task, entry.slot = task, assignment.tasks[at(task)].slot
    moving.logged += 1
    move_load(assignment, task, slot)


@inline
def _take_back(assignment: Assignment, moves: MoveArrays, completed: bool) -> None:
    for number in range(moves.state.logged - 1, -1, -1):
        entry = moves.log[at(number)]
        move_load(assignment, entry.task, entry.slot)
        if completed:
            complete_move(assignment, moves.ticks, entry.task)


@step
def _price(assignment: Assignment, moving: MoveState, ticks: np.ndarray, times: np.ndarray) -> float:
    """What the balance costs beyond its cycle time."""
    totals, crossovers, needless = assignment.totals, 0, 0
    for number in range(len(assignment.stations)):
        station = assignment.stations[number]
        if station.needs_recount:
            recount_station(assignment, ticks, times, number)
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
def _set_places(line: LineArrays, assignment: Assignment) -> bool:
    """Make the occupied slots the line's places. False if a spare piece is left without a gap."""
    places, machines, walk = 0, 0, assignment.totals.walk * assignment.totals.per_tick / 2
    for number in range(len(assignment.slots)):
        slot = assignment.slots[number]
        if slot.tasks:
            station, place = assignment.stations[at(slot.station)], line.stages[at(places)]
            place.station, place.row, place.machines_before = (
                slot.station,
                number * assignment.totals.models,
                machines,
            )
            place.walk = int(walk / station.operators) if station.crosses else 0
            station.stale |= slot.lag != places + machines
            slot.lag = places + machines
            places += 1
            machines += slot.machines
    line.size.places = line.size.stages = places
    line.size.work_done += places
    stranded = 0
    for gap in range(places - 1, len(line.spare)):
        stranded += line.spare[at(gap)]
    return not stranded


@step
def _lockstep_cycle_time(
    line: LineArrays, assignment: Assignment, work: np.ndarray, relaunched: bool
) -> float:
    """The mean, over the cycles, of the most that any operator has to do. One-piece flow is no slower."""
    length, stations, sequence = len(line.sequence), len(assignment.stations), line.sequence
    for number in range(line.size.places):
        place = line.stages[number]
        station = assignment.stations[at(place.station)]
        if station.stale or relaunched:
            piece = -number - place.machines_before
            while piece < 0:
                piece += length
            # A crossover's back adds to its front.
            adds = station.crosses and place.row == station.back * assignment.totals.models
            for cycle in range(length):
                time = (line.times[at(place.row + sequence[at(piece)])] + place.walk) >> _LOCKSTEP_BITS
                work[at(place.station), cycle] = time + (int(work[at(place.station), cycle]) if adds else 0)
                piece = piece + 1 if piece + 1 < length else 0
            line.size.work_done += length // 2
    total = 0.0
    for number in range(stations):
        # A new sequence may yet be rejected, and then these times are out of date again.
        assignment.stations[number].stale = relaunched
        if assignment.stations[number].members:
            for cycle in range(work.shape[1]):
                work[stations, cycle] = max(work[stations, cycle], work[number, cycle])
    for cycle in range(length):
        total += float(work[stations, cycle])
        work[stations, cycle] = 0
    line.size.work_done += stations * length // 8
    return total * (1 << _LOCKSTEP_BITS) / length

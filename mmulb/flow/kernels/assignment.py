"""Who does what, while a search moves tasks, and what that costs in rules, task groups and crossovers.

A task stands at a *slot*: the fronts count from the entrance, and the backs go on from the bend to the exit.
No task stands at a slot before that of its predecessor.
"""

from typing import Any, NamedTuple

import numpy as np

from mmulb.flow.kernels.running_line import at
from mmulb.runtime.compiled import inline, step
from mmulb.runtime.records import Record

NO_TASK = -1


class TaskEntry(Record):
    """One task: what it needs, and where it stands now."""

    remainder: int  # its mean time, less the whole cycles that its helpers work
    helpers: int  # the operators that it brings to its station by being shared
    machines: int
    kind: int  # the first task with the same equipment, or NO_TASK
    home: int  # its station before any move
    # Where five lists begin in `Assignment.links`, one after the other: its predecessors, its successors,
    # the tasks that it stays with, those that it is kept apart from, and the stations that it is barred from
    predecessors: int
    successors: int
    together: int
    apart: int
    barred: int
    end: int
    slot: int  # `move_load` changes this, and `complete_move` then brings all the rest up to date
    completed_slot: int
    best_slot: int
    station: int
    previous: int  # a station's tasks form a linked list
    next: int
    leader: int  # of its task group
    kind_seen: int  # the stamp of the last recount that met this equipment


class Slot(Record):
    """One side of a station. If it has tasks, it is a place of the running line."""

    station: int
    tasks: int
    machines: int
    lag: int  # the pieces on the line before it


class StationEntry(Record):
    """One station: its load, its operators, and what it adds to the totals."""

    back: int  # its front is the slot of its own number. The bend and a straight line have no other
    load: int
    crosses: bool
    overload: int
    first: int  # of its tasks
    members: int
    operators: int
    feeds: int  # arcs to stations nearer the bend
    follows: int  # and from them
    groups: int
    faults: int  # broken rules
    needs_recount: bool
    stale: bool  # its work in each cycle is out of date


class Totals(Record):
    """The line's limits, and sums over all stations. Times are in ticks."""

    models: int
    capacity: int
    peak_capacity: int  # 0 for none
    walk: int
    most_kinds: int  # of equipment at a station; 0 for any number
    per_tick: float  # the route's units
    overload: int
    groups: int
    faults: int
    moved: int
    stamp: int  # counts the recounts


class Assignment(NamedTuple):
    """A balance in tables that a kernel can change one move at a time."""

    totals: Totals
    tasks: Any
    slots: Any
    stations: Any
    links: np.ndarray


@step
def move_load(assignment: Assignment, number: int, target: int) -> None:
    """The cheap part of a move: take the task's time from its slot, and add it to the `target` slot."""
    task, totals = assignment.tasks[at(number)], assignment.totals
    for sign in range(-1, 2, 2):
        slot = assignment.slots[at(task.slot)]
        station = assignment.stations[at(slot.station)]
        slot.tasks += sign
        station.load += sign * task.remainder
        legs = assignment.slots[at(slot.station)].tasks * assignment.slots[at(station.back)].tasks
        station.crosses = station.back != slot.station and legs > 0
        overload = max(0, station.load + totals.walk * station.crosses - totals.capacity)
        totals.overload += overload - station.overload
        station.overload, task.slot = overload, target


@step
def complete_move(assignment: Assignment, ticks: np.ndarray, number: int) -> None:
    """The rest of a move. `ticks` has the time for each model of each slot, and then of each task."""
    tasks, totals, task = assignment.tasks, assignment.totals, assignment.tasks[at(number)]
    station = assignment.stations[at(task.station)]
    if task.previous == NO_TASK:
        station.first = task.next
    else:
        tasks[at(task.previous)].next = task.next
    if task.next != NO_TASK:
        tasks[at(task.next)].previous = task.previous
    for sign in range(-1, 2, 2):
        slot = assignment.slots[at(task.completed_slot)]
        task.station, station = slot.station, assignment.stations[at(slot.station)]
        sums, own = task.completed_slot * totals.models, (len(assignment.slots) + number) * totals.models
        for model in range(totals.models):
            ticks[at(sums + model)] += sign * ticks[at(own + model)]
        slot.machines += sign * task.machines
        station.operators += sign * task.helpers
        station.members += sign
        totals.moved += sign * (task.station != task.home)
        for link in range(task.predecessors, task.together):
            there = _linked(assignment, link).station
            if there != task.station:
                inward = (there < task.station) == (link < task.successors)
                outer = assignment.stations[at(min(there, task.station))]
                outer.feeds += sign * inward
                outer.follows += sign * (not inward)
        station.needs_recount, station.stale, task.completed_slot = True, True, task.slot
    if station.first != NO_TASK:
        tasks[at(station.first)].previous = number
    task.previous, task.next, station.first = NO_TASK, station.first, number


@step
def recount_station(assignment: Assignment, ticks: np.ndarray, times: np.ndarray, number: int) -> None:
    """Count a station's task groups and broken rules anew, and put its operators' times into `times`."""
    totals, tasks, station = assignment.totals, assignment.tasks, assignment.stations[at(number)]
    groups, faults, kinds = station.members, int(station.members == 0), 0
    totals.stamp += 1
    member = station.first
    while member != NO_TASK:
        tasks[at(member)].leader, member = member, tasks[at(member)].next
    member = station.first
    while member != NO_TASK:
        task = tasks[at(member)]
        for link in range(task.predecessors, task.successors):
            if _linked(assignment, link).station == number:
                first, second = _leader(tasks, member), _leader(tasks, assignment.links[at(link)])
                tasks[at(first)].leader = second
                groups -= first != second
        for link in range(task.together, task.end):
            if link < task.barred:
                faults += (_linked(assignment, link).station == number) == (link >= task.apart)
            else:
                faults += assignment.links[at(link)] == number
        if task.kind != NO_TASK and tasks[at(task.kind)].kind_seen != totals.stamp:
            tasks[at(task.kind)].kind_seen = totals.stamp
            kinds += 1
        member = task.next
    peak, share = totals.walk * station.crosses, totals.per_tick / station.operators
    for side in range(1 + (station.back != number)):
        heaviest, row = 0, (station.back if side else number) * totals.models
        for model in range(totals.models):
            heaviest = max(heaviest, ticks[at(row + model)])
            times[at(row + model)] = int(ticks[at(row + model)] * share)
        peak += heaviest
    faults += max(0, kinds - totals.most_kinds) if totals.most_kinds else 0
    faults += totals.peak_capacity > 0 and peak > station.operators * totals.peak_capacity
    totals.groups += groups - station.groups
    totals.faults += faults - station.faults
    station.groups, station.faults, station.needs_recount = groups, faults, False


@inline
def _linked(assignment: Assignment, link: int) -> TaskEntry:
    return assignment.tasks[at(assignment.links[at(link)])]


@inline
def _leader(tasks: Any, task: int) -> int:
    while tasks[at(task)].leader != task:
        task = tasks[at(task)].leader
    return task

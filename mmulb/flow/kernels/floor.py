"""Who does what, while a search moves tasks, and what that costs in rules, task groups and crossovers.

A task stands at a *slot*: the fronts count from the entrance, and the backs go on from the bend to the exit.
No task stands at a slot before that of its predecessor.
"""

from typing import Any, NamedTuple

import numpy as np

from mmulb.flow.kernels.pace import at
from mmulb.runtime.compiled import inline, step
from mmulb.runtime.records import Record

NOBODY = -1


class FloorTask(Record):
    remainder: int
    helpers: int
    machines: int
    kind: int  # the first task with the same equipment, or NOBODY
    home: int  # its station before any move
    # In `Floor.links`, one after the other: its predecessors, its successors, the tasks that it stays
    # with, those that it is kept apart from, and the stations that it is barred from
    befores: int
    afters: int
    mates: int
    rivals: int
    bars: int
    end: int
    slot: int  # this changes first, and `settle` then brings all the rest along
    settled_slot: int
    best_slot: int
    station: int
    previous: int  # at its station
    next: int
    leader: int
    kind_seen: int


class Slot(Record):
    station: int
    tasks: int
    machines: int
    lag: int


class FloorStation(Record):
    back: int  # its front is the slot of its own number. The bend and a straight line have no other
    load: int
    crosses: bool
    overload: int
    first: int  # of its tasks
    members: int
    crew: int
    feeds: int  # arcs to deeper stations
    follows: int  # and from them
    groups: int
    faults: int
    unrated: bool
    stale: bool  # its work in each cycle is out of date


class Totals(Record):
    """Times are in ticks."""

    models: int
    capacity: int
    peak_capacity: int  # 0 for none
    walk: int
    most_kinds: int  # 0 for any number
    per_tick: float  # the belt's units
    overload: int
    groups: int
    faults: int
    moved: int
    stamp: int


class Floor(NamedTuple):
    totals: Totals
    tasks: Any
    slots: Any
    stations: Any
    links: np.ndarray


@step
def put(floor: Floor, number: int, target: int) -> None:
    """The cheap part of a move, which is enough to reject most."""
    task, totals = floor.tasks[at(number)], floor.totals
    for sign in range(-1, 2, 2):
        slot = floor.slots[at(task.slot)]
        station = floor.stations[at(slot.station)]
        slot.tasks += sign
        station.load += sign * task.remainder
        legs = floor.slots[at(slot.station)].tasks * floor.slots[at(station.back)].tasks
        station.crosses = station.back != slot.station and legs > 0
        overload = max(0, station.load + totals.walk * station.crosses - totals.capacity)
        totals.overload += overload - station.overload
        station.overload, task.slot = overload, target


@step
def settle(floor: Floor, ticks: np.ndarray, number: int) -> None:
    """`ticks` has the time for each model of each slot, and then of each task."""
    tasks, totals, task = floor.tasks, floor.totals, floor.tasks[at(number)]
    station = floor.stations[at(task.station)]
    if task.previous == NOBODY:
        station.first = task.next
    else:
        tasks[at(task.previous)].next = task.next
    if task.next != NOBODY:
        tasks[at(task.next)].previous = task.previous
    for sign in range(-1, 2, 2):
        slot = floor.slots[at(task.settled_slot)]
        task.station, station = slot.station, floor.stations[at(slot.station)]
        sums, own = task.settled_slot * totals.models, (len(floor.slots) + number) * totals.models
        for model in range(totals.models):
            ticks[at(sums + model)] += sign * ticks[at(own + model)]
        slot.machines += sign * task.machines
        station.crew += sign * task.helpers
        station.members += sign
        totals.moved += sign * (task.station != task.home)
        for link in range(task.befores, task.mates):
            there = _linked(floor, link).station
            if there != task.station:
                inward = (there < task.station) == (link < task.afters)
                outer = floor.stations[at(min(there, task.station))]
                outer.feeds += sign * inward
                outer.follows += sign * (not inward)
        station.unrated, station.stale, task.settled_slot = True, True, task.slot
    if station.first != NOBODY:
        tasks[at(station.first)].previous = number
    task.previous, task.next, station.first = NOBODY, station.first, number


@step
def rate(floor: Floor, ticks: np.ndarray, times: np.ndarray, number: int) -> None:
    """Count a station's task groups and broken rules anew, and put its operators' times into `times`."""
    totals, tasks, station = floor.totals, floor.tasks, floor.stations[at(number)]
    groups, faults, kinds = station.members, int(station.members == 0), 0
    totals.stamp += 1
    member = station.first
    while member != NOBODY:
        tasks[at(member)].leader, member = member, tasks[at(member)].next
    member = station.first
    while member != NOBODY:
        task = tasks[at(member)]
        for link in range(task.befores, task.afters):
            if _linked(floor, link).station == number:
                first, second = _leader(tasks, member), _leader(tasks, floor.links[at(link)])
                tasks[at(first)].leader = second
                groups -= first != second
        for link in range(task.mates, task.end):
            if link < task.bars:
                faults += (_linked(floor, link).station == number) == (link >= task.rivals)
            else:
                faults += floor.links[at(link)] == number
        if task.kind != NOBODY and tasks[at(task.kind)].kind_seen != totals.stamp:
            tasks[at(task.kind)].kind_seen = totals.stamp
            kinds += 1
        member = task.next
    peak, share = totals.walk * station.crosses, totals.per_tick / station.crew
    for side in range(1 + (station.back != number)):
        heaviest, row = 0, (station.back if side else number) * totals.models
        for model in range(totals.models):
            heaviest = max(heaviest, ticks[at(row + model)])
            times[at(row + model)] = int(ticks[at(row + model)] * share)
        peak += heaviest
    faults += max(0, kinds - totals.most_kinds) if totals.most_kinds else 0
    faults += totals.peak_capacity > 0 and peak > station.crew * totals.peak_capacity
    totals.groups += groups - station.groups
    totals.faults += faults - station.faults
    station.groups, station.faults, station.unrated = groups, faults, False


@inline
def _linked(floor: Floor, link: int) -> FloorTask:
    return floor.tasks[at(floor.links[at(link)])]


@inline
def _leader(tasks: Any, task: int) -> int:
    while tasks[at(task)].leader != task:
        task = tasks[at(task)].leader
    return task

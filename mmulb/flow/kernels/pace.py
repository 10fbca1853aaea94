"""The running line of `flow.definition` in flat arrays, and its long-run pace."""

import math
from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, step
from mmulb.runtime.records import Record

NOISE_BITS = 12
# The latest clock is put back to this after every change, which leaves room below it and above it.
_LATEST = 1 << 45


class Size(Record):
    places: int
    steps: int
    stations: int
    cycles: int  # in one run: a round of the sequence, or many where times vary
    clocks: int
    first_row: int  # where cycle 0 is in `Belt.time`
    tag_bits: int
    machines: int  # where the machines' times begin in `Belt.times`
    effort: int  # the work done so far, counted in places run for one cycle


class BeltStep(Record):
    """A step of a route. The first of them are also its places, and only those have the later fields."""

    row: int  # where its time for each model begins in `Belt.times`
    place: int
    machines_before: int
    piece: int  # where its model of cycle 0 is in `Belt.pieces`
    station: int
    walk: int
    first_early: int
    after_early: int
    lag: int
    arrival: int  # where in `Belt.time` it finds when its next piece came, in cycle 0
    room: int  # and when there was room for it to leave


class Clock(Record):
    cell: int
    settled: int
    tried: int
    reached: int
    source: int
    length: int
    seen_from: int


class Belt(NamedTuple):
    """Few arrays, because a call passes each of them field by field."""

    size: Size
    sequence: np.ndarray
    spare: np.ndarray
    pieces: np.ndarray  # the sequence, over and over
    steps: Any
    clocks: Any
    times: np.ndarray
    noise: np.ndarray  # factors for manual times by cycle and step, or none
    # When each operator and each step's machine is free, and then a row of leaving times for each cycle
    time: np.ndarray


@inline
def at(index: int) -> int:
    """The same index. The compiler now sees that it is not negative, and leaves out its test for that."""
    return index & 0x7FFFFFFF


@step
def pace_of(belt: Belt, least: float, most: float) -> float:
    """The belt's mean cycle, or `least` if that is more. It gives up as soon as that is over `most`.

    This is `definition.long_run_cycle`, started from the clocks of the last belt that was not given up on.
    """
    size, clocks, time = belt.size, belt.clocks, belt.time
    _connect(belt)
    count, bits, onward = size.clocks, size.tag_bits, size.cycles * size.places
    if len(belt.noise):
        count = 0
        for cell in range(size.first_row):
            time[cell] = 0
    for number in range(count):
        clock = clocks[number]
        clock.tried, clock.source, clock.length = clock.settled, number, 0
        time[at(clock.cell)] = clock.tried << bits | number
    pace, allowed, moved, latest = least * size.cycles, -_LATEST, True, 0
    while moved:
        _run_cycles(belt)
        if len(belt.noise):
            return max(least, _sampled_pace(size, time))
        for number in range(count):
            clock = clocks[number]
            tagged = time[at(clock.cell + onward * (clock.cell >= size.stations + size.steps))]
            clock.reached, clock.seen_from, start = tagged >> bits, -1, at(tagged & ((1 << bits) - 1))
            if clock.reached - allowed > clock.tried:
                clock.source, clock.length = start, clock.reached - clocks[start].tried
        pace = max(pace, _slowest_loop(clocks, count))
        size.effort += size.steps * size.cycles + 2 * count
        if pace > most * size.cycles:
            return math.inf
        allowed, moved = math.ceil(pace), False
        for number in range(count):
            clock = clocks[number]
            moved |= clock.reached - allowed > clock.tried
            clock.tried = max(clock.tried, clock.reached - allowed)
            latest = max(latest, clock.tried)
            time[at(clock.cell)] = clock.tried << bits | number
    for number in range(count):
        clocks[number].settled = max(0, clocks[number].tried - latest + _LATEST)
    return pace / size.cycles


@step
def _connect(belt: Belt) -> None:
    """Work out where everything stands, from the sequence and the spare pieces."""
    size, spare, steps, length = belt.size, belt.spare, belt.steps, len(belt.sequence)
    places, depth, waiting, clocks = size.places, 1, 0, 0
    for number in range(len(belt.pieces)):
        belt.pieces[number] = belt.sequence[number] if number < length else belt.pieces[at(number - length)]
    for place in range(places):
        depth = max(depth, spare[place] + 1)
        steps[place].lag = place + waiting
        waiting += spare[place]
    for number in range(size.steps):
        piece = -steps[at(steps[number].place)].lag - steps[number].machines_before
        while piece < 0:
            piece += length
        steps[number].piece = piece
    size.first_row = first = size.stations + size.steps + depth * places
    for number in range(size.stations + size.steps - places):
        belt.clocks[number].cell = number + places * (number >= size.stations)
        clocks += 1
    before = 0
    for place in range(places):
        steps[place].arrival = first - (1 + before) * places + max(place - 1, 0)
        steps[place].room = first - spare[place] * places + place + 1
        for ago in range(1, max(before, spare[place] + 1) + 1):
            belt.clocks[at(clocks)].cell = first - ago * places + place
            clocks += 1
        before = spare[place]
    size.clocks = clocks
    size.effort += 3 * size.steps + (size.steps * size.cycles if len(belt.noise) else 0)


@step
def _run_cycles(belt: Belt) -> None:
    size, time, steps, times, noisy = belt.size, belt.time, belt.steps, belt.times, len(belt.noise) > 0
    places, count, bits, first = size.places, size.steps, size.tag_bits & 31, size.first_row
    for cycle in range(size.cycles):
        past = cycle * places
        for place in range(places):
            here, left = steps[place], past + first + place
            now = max(time[at(here.station)], time[at(left - places)], time[at(past + here.arrival)])
            number = here.first_early
            while number < here.after_early:
                cell = at(steps[number].row + belt.pieces[at(steps[number].piece + cycle)])
                work = (
                    times[cell] * belt.noise[cycle * count + number] >> NOISE_BITS if noisy else times[cell]
                )
                now = max(now, time[size.stations + number]) + (work << bits)
                time[size.stations + number] = now + (times[size.machines + cell] << bits)
                number += 1
            work = times[at(here.row + belt.pieces[at(here.piece + cycle)])]
            if noisy:
                work = work * belt.noise[cycle * count + place] >> NOISE_BITS
            now += work << bits
            time[at(left)] = now
            time[at(here.station)] = now + (here.walk << bits)
        for place in range(places - 2, -1, -1):
            left = at(past + first + place)
            time[left] = max(time[left], time[at(past + steps[at(place)].room)])


@inline
def _slowest_loop(clocks: Any, count: int) -> float:
    slowest = 0.0
    for first in range(count):
        number = first
        while clocks[at(number)].seen_from < 0:
            clocks[at(number)].seen_from = first
            number = clocks[at(number)].source
        clock = clocks[at(number)]
        if clock.seen_from == first:
            total, members, member = clock.length, 1, clock.source
            while member != number:
                total, members, member = total + clocks[member].length, members + 1, clocks[member].source
            slowest = max(slowest, total / members)
    return slowest


@inline
def _sampled_pace(size: Size, time: np.ndarray) -> float:
    """That of the slowest place. While large racks fill or drain, the others run too fast to last."""
    warm, longest = size.cycles // 8, 0
    early, late = size.first_row + warm * size.places, size.first_row + (size.cycles - 1) * size.places
    for place in range(size.places):
        longest = max(longest, time[at(late + place)] - time[at(early + place)])
    return longest / (size.cycles - 1 - warm)

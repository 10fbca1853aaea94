"""The running line of `flow.definition` in flat arrays, and its long-run cycle time."""

import math
from typing import Any, NamedTuple

import numpy as np

from mmulb.runtime.compiled import inline, step
from mmulb.runtime.records import Record

NOISE_BITS = 12
# The latest clock is put back to this after every change, which leaves room below it and above it.
_LATEST = 1 << 45


class LineSize(Record):
    """How many of each thing a running line has, and where its tables begin."""

    places: int
    stages: int
    stations: int
    cycles: int  # in one run: a round of the sequence, or many rounds where times vary
    clocks: int
    first_row: int  # where cycle 0 is in `LineArrays.time`
    tag_bits: int  # the lowest bits of each time name the clock at which its chain of work began
    machines: int  # where the machines' times begin in `LineArrays.times`
    work_done: int  # by the search so far, counted in places run for one cycle


class StageEntry(Record):
    """One stage of a route. The first stages also stand for the places, and only those have a `station`."""

    row: int  # where its time for each model begins in `LineArrays.times`
    place: int
    machines_before: int
    piece: int  # where its model of cycle 0 is in `LineArrays.pieces`
    station: int
    walk: int
    first_early: int  # the range of the stages that come before it at its place
    after_early: int
    lag: int
    arrival: int  # where `LineArrays.time` says when its next piece came, in cycle 0
    room: int  # and where it says when there was room for its piece to leave


class Clock(Record):
    """One of the times that the line's future depends on, such as when an operator is next free."""

    index: int  # in `LineArrays.time`
    settled: int  # its value in the last line that was run to the end
    tried: int  # its value at the start of this round
    reached: int  # its value at the end of this round
    source: int  # the clock at which the chain of work that set it began
    length: int  # of that chain
    seen_from: int  # a mark for the search for circuits


class LineArrays(NamedTuple):
    """A running line as a kernel sees it. The arrays are few, because a call passes each field by field."""

    size: LineSize
    sequence: np.ndarray
    spare: np.ndarray
    pieces: np.ndarray  # the sequence, over and over
    stages: Any
    clocks: Any
    times: np.ndarray
    noise: np.ndarray  # factors for manual times by cycle and stage, or none
    # When each operator and each stage's machine is free, and then a row of leaving times for each cycle
    time: np.ndarray


@inline
def at(index: int) -> int:
    """The same index. The compiler now sees that it is not negative, and leaves out its test for that."""
    return index & 0x7FFFFFFF


@step
def long_run_cycle_time(line: LineArrays, least: float, most: float) -> float:
    """The line's mean cycle, or `least` if that is more. It gives up as soon as that is over `most`.

    This is `definition.long_run_cycle`, started from the clocks of the last line that was not given up on.
    """
    size, clocks, time = line.size, line.clocks, line.time
    _connect(line)
    count, bits, onward = size.clocks, size.tag_bits, size.cycles * size.places
    if len(line.noise):
        count = 0
        for index in range(size.first_row):
            time[index] = 0
    for number in range(count):
        clock = clocks[number]
        clock.tried, clock.source, clock.length = clock.settled, number, 0
        time[at(clock.index)] = clock.tried << bits | number
    cycle_time, allowed, moved, latest = least * size.cycles, -_LATEST, True, 0
    while moved:
        _run_cycles(line)
        if len(line.noise):
            return max(least, _sampled_cycle_time(size, time))
        for number in range(count):
            clock = clocks[number]
            in_a_row = clock.index >= size.stations + size.stages
            tagged = time[at(clock.index + onward if in_a_row else clock.index)]
            clock.reached, clock.seen_from, start = tagged >> bits, -1, at(tagged & ((1 << bits) - 1))
            if clock.reached - allowed > clock.tried:
                clock.source, clock.length = start, clock.reached - clocks[start].tried
        cycle_time = max(cycle_time, _slowest_circuit(clocks, count))
        size.work_done += size.stages * size.cycles + 2 * count
        if cycle_time > most * size.cycles:
            return math.inf
        allowed, moved = math.ceil(cycle_time), False
        for number in range(count):
            clock = clocks[number]
            moved |= clock.reached - allowed > clock.tried
            clock.tried = max(clock.tried, clock.reached - allowed)
            latest = max(latest, clock.tried)
            time[at(clock.index)] = clock.tried << bits | number
    for number in range(count):
        clocks[number].settled = max(0, clocks[number].tried - latest + _LATEST)
    return cycle_time / size.cycles


@step
def _connect(line: LineArrays) -> None:
    """Work out where everything stands, from the sequence and the spare pieces."""
    size, spare, stages, length = line.size, line.spare, line.stages, len(line.sequence)
    places, depth, waiting, clocks = size.places, 1, 0, 0
    for number in range(len(line.pieces)):
        line.pieces[number] = line.sequence[number] if number < length else line.pieces[at(number - length)]
    for place in range(places):
        depth = max(depth, spare[place] + 1)
        stages[place].lag = place + waiting
        waiting += spare[place]
    for number in range(size.stages):
        piece = -stages[at(stages[number].place)].lag - stages[number].machines_before
        while piece < 0:
            piece += length
        stages[number].piece = piece
    size.first_row = first = size.stations + size.stages + depth * places
    for number in range(size.stations + size.stages - places):
        line.clocks[number].index = number + places if number >= size.stations else number
        clocks += 1
    before = 0
    for place in range(places):
        stages[place].arrival = first - (1 + before) * places + max(place - 1, 0)
        stages[place].room = first - spare[place] * places + place + 1
        for ago in range(1, max(before, spare[place] + 1) + 1):
            line.clocks[at(clocks)].index = first - ago * places + place
            clocks += 1
        before = spare[place]
    size.clocks = clocks
    size.work_done += 3 * size.stages + (size.stages * size.cycles if len(line.noise) else 0)


@step
def _run_cycles(line: LineArrays) -> None:
    """The same as `definition.RunningLine.run`."""
    size, time, stages, times, noisy = line.size, line.time, line.stages, line.times, len(line.noise) > 0
    places, count, bits, first = size.places, size.stages, size.tag_bits & 31, size.first_row
    for cycle in range(size.cycles):
        past = cycle * places
        for place in range(places):
            here, left = stages[place], past + first + place
            now = max(time[at(here.station)], time[at(left - places)], time[at(past + here.arrival)])
            number = here.first_early
            while number < here.after_early:
                index = at(stages[number].row + line.pieces[at(stages[number].piece + cycle)])
                work = (
                    times[index] * line.noise[cycle * count + number] >> NOISE_BITS if noisy else times[index]
                )
                now = max(now, time[size.stations + number]) + (work << bits)
                time[size.stations + number] = now + (times[size.machines + index] << bits)
                number += 1
            work = times[at(here.row + line.pieces[at(here.piece + cycle)])]
            if noisy:
                work = work * line.noise[cycle * count + place] >> NOISE_BITS
            now += work << bits
            time[at(left)] = now
            time[at(here.station)] = now + (here.walk << bits)
        for place in range(places - 2, -1, -1):
            left = at(past + first + place)
            time[left] = max(time[left], time[at(past + stages[at(place)].room)])


@inline
def _slowest_circuit(clocks: Any, count: int) -> float:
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
def _sampled_cycle_time(size: LineSize, time: np.ndarray) -> float:
    """The mean cycle of the slowest place. While large racks fill or drain, the others run faster."""
    warm, longest = size.cycles // 8, 0
    early, late = size.first_row + warm * size.places, size.first_row + (size.cycles - 1) * size.places
    for place in range(size.places):
        longest = max(longest, time[at(late + place)] - time[at(early + place)])
    return longest / (size.cycles - 1 - warm)

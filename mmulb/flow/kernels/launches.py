"""Simulated annealing of the launch sequence and of where the spare pieces stand."""

import math
from typing import NamedTuple

import numpy as np

from mmulb.flow.kernels.running_line import LineArrays, at, long_run_cycle_time
from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Dice, Record, chance, roll

# The rows of `LaunchArrays.launches`. As plain numbers, each would get a compiled copy of `copy_launch`.
TRIED, KEPT, BEST = map(np.int64, range(3))


class AnnealingState(Record):
    """The settings and the progress of one annealing. Times and the temperature are in the route's units."""

    temperature: float
    target: float  # no shorter cycle time is sought
    cycle_time: float  # of the launch that is kept
    best: float
    tried: int  # the changes so far
    length: int  # of the sequence
    block: int  # the length of the block that the sequence begins with
    repeats: int  # of that block
    pieces: int  # the spare pieces
    sequence_share: float  # of the changes to the launch. The others move a spare piece
    block_share: float  # of the changes to the sequence. The others are to the pieces after the blocks


class LaunchArrays(NamedTuple):
    """The launches that an annealing works on: the one being tried, the one kept, and the best so far.

    Each row of `launches` is a sequence and then the spare pieces. The running line reads the row TRIED.
    """

    state: AnnealingState
    dice: Dice
    launches: np.ndarray


@kernel
def anneal_launch(line: LineArrays, search: LaunchArrays, work: int) -> None:
    """Anneal for so much work. The first round changes nothing, so with no work it measures the line."""
    state, until, most = search.state, line.size.work_done + work, math.inf
    while True:
        cycle_time = long_run_cycle_time(line, state.target, most)
        if cycle_time > most:
            copy_launch(search.launches, KEPT, TRIED)
        else:
            state.cycle_time = cycle_time
            copy_launch(search.launches, TRIED, KEPT)
            if cycle_time < state.best:
                state.best = cycle_time
                copy_launch(search.launches, TRIED, BEST)
        if line.size.work_done >= until and (most < math.inf or not work):
            return
        most = state.cycle_time - state.temperature * math.log(chance(search.dice))
        alter_launch(search, line.size.places - 1)
        state.tried += 1


@step
def alter_launch(search: LaunchArrays, gaps: int) -> None:
    """Make one random change to the row TRIED."""
    state, dice, launches = search.state, search.dice, search.launches
    if chance(dice) > state.sequence_share:
        _move_spare_piece(search, gaps)
        return
    repeated = state.block * state.repeats
    in_block = state.block_share >= 1 or chance(dice) <= state.block_share
    _reorder(search, 0 if in_block else repeated, state.block if in_block else state.length - repeated)
    for index in range(state.block, repeated):
        launches[TRIED, index] = launches[TRIED, index - state.block]


@inline
def _move_spare_piece(search: LaunchArrays, gaps: int) -> None:
    """To any other gap, or just as often to a gap beside its own."""
    dice, launches, length = search.dice, search.launches, search.state.length
    piece, gap = roll(dice, search.state.pieces), 0
    while piece >= launches[TRIED, length + gap]:
        piece -= launches[TRIED, length + gap]
        gap += 1
    onward = 1 + roll(dice, gaps - 1) if roll(dice, 2) else 1 if roll(dice, 2) else gaps - 1
    launches[TRIED, length + gap] -= 1
    launches[TRIED, length + (gap + onward) % gaps] += 1


@inline
def _reorder(search: LaunchArrays, start: int, length: int) -> None:
    """In this part of the sequence: swap two models, reverse the stretch between them, or move one."""
    dice, launches = search.dice, search.launches
    first = span = 0
    while launches[TRIED, start + first] == launches[TRIED, start + _on_ring(first + span, length)]:
        first, span = roll(dice, length), 1 + roll(dice, length - 1 if roll(dice, 2) else min(3, length - 1))
    kind = roll(dice, 5)
    for offset in range(span + 1):
        if kind < 2:
            source = span - offset if offset == 0 or offset == span else offset
        elif kind == 2:
            source = span - offset
        else:
            source = _on_ring(offset + (1 if kind == 3 else span), span + 1)
        model = launches[KEPT, start + _on_ring(first + source, length)]
        launches[TRIED, start + _on_ring(first + offset, length)] = model


@inline
def _on_ring(place: int, length: int) -> int:
    """A sequence repeats, so its first piece follows its last."""
    return at(place - length if place >= length else place)


@step
def copy_launch(launches: np.ndarray, source: np.int64, target: np.int64) -> None:
    for index in range(launches.shape[1]):
        launches[target, index] = launches[source, index]

"""Simulated annealing of the launch sequence and of where the spare pieces stand."""

import math
from typing import NamedTuple

import numpy as np

from mmulb.flow.kernels.pace import Belt, at, pace_of
from mmulb.runtime.compiled import inline, kernel, step
from mmulb.runtime.records import Dice, Record, chance, roll

TRIED, KEPT, BEST = map(np.int64, range(3))  # plain numbers would each get a compiled copy of `copy_launch`


class Annealing(Record):
    """Paces and the temperature are in the belt's units."""

    temperature: float
    least: float  # no pace under this is sought
    pace: float
    best: float
    tried: int
    length: int  # of the sequence
    pieces: int  # the spare pieces
    sequence_share: float  # of the changes to the launch


class Launches(NamedTuple):
    """Each row of `launches` is a sequence and then the spare pieces. A belt's own are a view of TRIED."""

    state: Annealing
    dice: Dice
    launches: np.ndarray


@kernel
def anneal_launch(belt: Belt, search: Launches, effort: int) -> None:
    """Its first round changes nothing, so with no effort it just measures the belt."""
    state, until, most = search.state, belt.size.effort + effort, math.inf
    while True:
        pace = pace_of(belt, state.least, most)
        if pace > most:
            copy_launch(search.launches, KEPT, TRIED)
        else:
            state.pace = pace
            copy_launch(search.launches, TRIED, KEPT)
            if pace < state.best:
                state.best = pace
                copy_launch(search.launches, TRIED, BEST)
        if belt.size.effort >= until and (most < math.inf or not effort):
            return
        most = state.pace - state.temperature * math.log(chance(search.dice))
        alter_launch(search, belt.size.places - 1)
        state.tried += 1


@step
def alter_launch(search: Launches, gaps: int) -> None:
    """Move a spare piece; or swap two models, move one, or reverse the stretch between them."""
    state, dice, launches, length = search.state, search.dice, search.launches, search.state.length
    if chance(dice) > state.sequence_share:
        piece, gap = roll(dice, state.pieces), 0
        while piece >= launches[TRIED, length + gap]:
            piece -= launches[TRIED, length + gap]
            gap += 1
        onward = 1 + roll(dice, gaps - 1) if roll(dice, 2) else 1 if roll(dice, 2) else gaps - 1
        launches[TRIED, length + gap] -= 1
        launches[TRIED, length + (gap + onward) % gaps] += 1
        return
    first = span = 0
    while launches[TRIED, first] == launches[TRIED, _round(first + span, length)]:
        first, span = roll(dice, length), 1 + roll(dice, length - 1 if roll(dice, 2) else min(3, length - 1))
    kind = roll(dice, 5)
    for offset in range(span + 1):
        if kind < 2:
            source = span - offset if offset == 0 or offset == span else offset
        elif kind == 2:
            source = span - offset
        else:
            source = _round(offset + (1 if kind == 3 else span), span + 1)
        launches[TRIED, _round(first + offset, length)] = launches[KEPT, _round(first + source, length)]


@inline
def _round(place: int, length: int) -> int:
    """The sequence is a ring."""
    return at(place - length if place >= length else place)


@step
def copy_launch(launches: np.ndarray, source: np.int64, target: np.int64) -> None:
    for cell in range(launches.shape[1]):
        launches[target, cell] = launches[source, cell]

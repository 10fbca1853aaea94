"""A route as the kernels' arrays."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mmulb.flow.kernels.launches import TRIED, Annealing, Launches, anneal_launch
from mmulb.flow.kernels.pace import NOISE_BITS, Belt, BeltStep, Clock, Size
from mmulb.flow.route import Route
from mmulb.model.balance import Launch
from mmulb.runtime.compiled import COMPILING
from mmulb.runtime.records import Dice, Record


class Rig(NamedTuple):
    """A belt, and the search that changes its launch."""

    belt: Belt
    search: Launches

    def set_launch(self, sequence: Iterable[int], spare: Sequence[int]) -> None:
        self.search.launches[:] = [*sequence, *spare, *[0] * (len(self.belt.spare) - len(spare))]
        self.search.state.pieces = sum(spare)

    def measure(self) -> float:
        self.search.state.least, self.search.state.best = 0, math.inf
        anneal_launch(self.belt, self.search, 0)
        return float(self.search.state.pace)

    def clocks(self) -> list[int]:
        """Where the last belt that was measured had settled."""
        return [int(self.belt.clocks[number].settled) for number in range(self.belt.size.clocks)]


def table_of(kind: type[Record], records: Sequence[Record]) -> Any:
    table = kind.table(len(records))
    for number, record in enumerate(records):
        table[number] = record
    return table


def new_rig(
    steps: Sequence[BeltStep],
    times: np.ndarray,
    size: Size,
    length: int,
    pieces: int,
    noise: np.ndarray | None,
) -> Rig:
    """With room for so many spare `pieces`. With `noise`, the belt is run once through all its cycles."""
    places, count = int(size.places), int(size.stations) + len(steps) + 2 * pieces
    size.steps, size.cycles = len(steps), length if noise is None else len(noise)
    size.tag_bits = count.bit_length() if noise is None else 0
    launches, clocks = np.zeros((3, length + places), np.int64), Clock.table(count)
    if COMPILING:
        clocks[:] = Clock.new()
    belt = Belt(
        size=size,
        sequence=launches[TRIED, :length],
        spare=launches[TRIED, length:],
        pieces=np.zeros(length + size.cycles, np.int64),
        steps=table_of(BeltStep, steps),
        clocks=clocks,
        times=times.ravel(),
        noise=np.zeros(0, np.int64) if noise is None else noise.astype(np.int64).ravel(),
        time=np.zeros(size.stations + len(steps) + (pieces + 1 + size.cycles) * places + 1, np.int64),
    )
    return Rig(belt, Launches(Annealing.new(length=length), Dice.new(state=1), launches))


def rig_for(route: Route, length: int, pieces: int, noise: np.ndarray | None = None) -> Rig:
    """`noise` has a factor for each cycle and step, where 1 is 2 to the power NOISE_BITS."""
    models = len(route.line.models)
    steps = [
        BeltStep.new(row=number * models, place=step.place, machines_before=step.machines_before)
        for number, step in enumerate(route.stages)
    ]
    for step, station, walk, early in zip(
        steps, route.stations, route.walks, route.early_stages, strict=False
    ):
        step.station, step.walk, step.first_early, step.after_early = station, walk, early.start, early.stop
    size = Size.new(places=route.places, stations=len(route.balance.stations), machines=route.manual.size)
    return new_rig(steps, np.array([route.manual, route.machine]), size, length, pieces, noise)


def run_compiled(route: Route, launch: Launch, manual: np.ndarray) -> np.ndarray:
    """The same as `simulation.run_plainly`."""
    rig = rig_for(route, len(launch.sequence), sum(launch.spare), manual)
    rig.belt.times[: route.manual.size] = 1 << NOISE_BITS  # so that the noise is the time itself
    rig.set_launch(route.numbered(launch.sequence), launch.spare)
    rig.measure()
    left = rig.belt.time[rig.belt.size.first_row :][: len(manual) * route.places]
    return left.reshape(len(manual), route.places).sum(axis=1) // route.places

"""A route as the kernels' arrays, for measuring and annealing its launch."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mmulb.flow.kernels.launches import BEST, TRIED, AnnealingState, LaunchArrays, anneal_launch
from mmulb.flow.kernels.running_line import NOISE_BITS, Clock, LineArrays, LineSize, StageEntry
from mmulb.flow.request import PlanRequest
from mmulb.flow.route import Route
from mmulb.flow.tuning import LAUNCHES
from mmulb.model.balance import Launch
from mmulb.runtime.compiled import COMPILING
from mmulb.runtime.records import Dice, Record


class CompiledLine(NamedTuple):
    """A running line in the kernels' arrays, with the annealing that changes its launch."""

    arrays: LineArrays
    annealing: LaunchArrays

    def set_launch(self, sequence: Iterable[int], spare: Sequence[int]) -> None:
        """`sequence` has the models' numbers."""
        unused_gaps = [0] * (len(self.arrays.spare) - len(spare))
        self.annealing.launches[:] = [*sequence, *spare, *unused_gaps]
        self.annealing.state.pieces = sum(spare)

    def measure(self) -> float:
        """The real cycle time of the launch that is set, in the route's units."""
        self.annealing.state.target, self.annealing.state.best = 0, math.inf
        anneal_launch(self.arrays, self.annealing, 0)
        return float(self.annealing.state.cycle_time)

    def allow_changes(self, request: PlanRequest, *, spare_can_move: bool) -> bool:
        """Tell the annealing which parts of the launch it may change. False if there are none."""
        state, (block, rest) = self.annealing.state, request.blocks
        state.block, state.repeats = len(block.models), block.repeats
        in_block, in_rest = (len(part) if len(set(part)) > 1 else 0 for part in (block.models, rest))
        if not request.reorders:
            state.sequence_share = 0
            return spare_can_move
        state.sequence_share = LAUNCHES.sequence_share if spare_can_move else 1
        state.block_share = in_block / (in_block + in_rest)
        return True

    def best_launch(self, models: Sequence[str], gaps: int, variation: float) -> Launch:
        """The best that the annealing has met. `models` has the name for each model's number."""
        found, length = self.annealing.launches[BEST].tolist(), len(self.arrays.sequence)
        sequence = tuple(models[number] for number in found[:length])
        return Launch(sequence, tuple(found[length : length + gaps]), variation)

    def clocks(self) -> list[int]:
        """Where the clocks had settled in the last measurement."""
        return [int(self.arrays.clocks[number].settled) for number in range(self.arrays.size.clocks)]


def table_of(kind: type[Record], records: Sequence[Record]) -> Any:
    table = kind.table(len(records))
    for number, record in enumerate(records):
        table[number] = record
    return table


def new_compiled_line(
    stages: Sequence[StageEntry],
    times: np.ndarray,
    size: LineSize,
    length: int,
    pieces: int,
    noise: np.ndarray | None,
) -> CompiledLine:
    """For a sequence of this `length` and up to so many spare `pieces`.

    With `noise`, the line runs once through the noise's cycles. Without, its long run is found exactly.
    """
    places, count = int(size.places), int(size.stations) + len(stages) + 2 * pieces
    size.stages, size.cycles = len(stages), length if noise is None else len(noise)
    size.tag_bits = count.bit_length() if noise is None else 0
    launches, clocks = np.zeros((3, length + places), np.int64), Clock.table(count)
    if COMPILING:
        clocks[:] = Clock.new()
    arrays = LineArrays(
        size=size,
        sequence=launches[TRIED, :length],
        spare=launches[TRIED, length:],
        pieces=np.zeros(length + size.cycles, np.int64),
        stages=table_of(StageEntry, stages),
        clocks=clocks,
        times=times.ravel(),
        noise=np.zeros(0, np.int64) if noise is None else np.ascontiguousarray(noise, np.int64).ravel(),
        time=np.zeros(size.stations + len(stages) + (pieces + 1 + size.cycles) * places + 1, np.int64),
    )
    return CompiledLine(arrays, LaunchArrays(AnnealingState.new(length=length), Dice.new(state=1), launches))


def compile_route(route: Route, length: int, pieces: int, noise: np.ndarray | None = None) -> CompiledLine:
    """`noise` has a factor for each cycle and stage, where 1 is 2 to the power NOISE_BITS."""
    models = len(route.line.models)
    stages = [
        StageEntry.new(row=number * models, place=stage.place, machines_before=stage.machines_before)
        for number, stage in enumerate(route.stages)
    ]
    for place, early in enumerate(route.early_stages):
        entry = stages[place]
        entry.station, entry.walk = route.stations[place], route.walks[place]
        entry.first_early, entry.after_early = early.start, early.stop
    size = LineSize.new(places=route.places, stations=len(route.balance.stations), machines=route.manual.size)
    return new_compiled_line(stages, np.array([route.manual, route.machine]), size, length, pieces, noise)


def run_compiled(route: Route, launch: Launch, manual: np.ndarray) -> np.ndarray:
    """The same as `simulation.run_plainly`, but much faster."""
    line = compile_route(route, len(launch.sequence), sum(launch.spare), manual)
    # The kernel multiplies each time by its noise. With all times set to 1, `manual` gives the times.
    line.arrays.times[: route.manual.size] = 1 << NOISE_BITS
    line.set_launch(route.numbered(launch.sequence), launch.spare)
    line.measure()
    left = line.arrays.time[line.arrays.size.first_row :][: len(manual) * route.places]
    return left.reshape(len(manual), route.places).sum(axis=1) // route.places

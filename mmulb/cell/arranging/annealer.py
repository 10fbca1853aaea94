"""Sets the annealing kernel up for a line, from the exact hand-over points of some order."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from mmulb.cell.arranging.kernels.annealing import Heat, Rows, anneal
from mmulb.cell.arranging.kernels.needs import BenchRules, Floor, Layout
from mmulb.cell.cycle_time import Shortest
from mmulb.cell.packing import Benches
from mmulb.model.benches import bench_predecessors
from mmulb.model.cell import NOISE_IN_METRES
from mmulb.runtime.arrays import Lists, invert, pack
from mmulb.runtime.compiled import COMPILING
from mmulb.runtime.records import Dice
from mmulb.search.cycle_grid import CycleGrid

# A kernel cannot see Stop, so it returns after this many steps times stations.
_STRETCH = 2_000_000 if COMPILING else 2_000


class Arrangement(NamedTuple):
    """An order of the benches, by their places in the line's own cell, and each head count's best on it."""

    order: tuple[int, ...]
    answers: tuple[Shortest, ...]

    @property
    def output(self) -> Fraction:
        """Pieces in a tick, summed over the head counts. One that has no balance makes none."""
        return sum((1 / answer.cycle for answer in self.answers if answer.found), Fraction())


class Annealed(NamedTuple):
    """The result of annealing: an order of the benches, and each head count's estimated cycle time on it."""

    order: tuple[int, ...]
    cycles: list[float]

    @property
    def output(self) -> float:
        return sum(1 / cycle for cycle in self.cycles)


class _State(NamedTuple):
    """The kernel's arguments that depend on where it starts."""

    rules: BenchRules
    now: Layout
    trial: Layout
    rows: Rows


class Annealer:
    """Anneals the order of one line's benches for some head counts."""

    def __init__(self, benches: Benches, grid: CycleGrid, head_counts: Sequence[int], seed: int) -> None:
        self.benches, self.grid, self.head_counts = benches, grid, head_counts
        self.heat = Heat.new()
        self._dice = Dice.new(state=int(np.random.default_rng(seed).integers(1, 2**32)))
        line, cell = benches.line, benches.cell
        before = [sorted(places) for places in bench_predecessors(cell, line.tasks)]
        self._floor = Floor(
            work=np.diff(benches.packed.work).astype(np.float64),
            width=np.array(cell.widths, np.float64),
            predecessors=pack(before),
            successors=pack(invert(before)),
            aisle=float(cell.aisle),
            bend=float(cell.bend_at(line.layout)) + NOISE_IN_METRES,
            metre=100.0 * line.ticks.centimetre,
            crossover=float(line.ticks.walk),
            is_u=line.layout == "u",
        )
        self._rules = _bench_rules(benches, min(max(head_counts), benches.count))

    def start_from(self, start: Arrangement) -> None:
        """Go on from this order and its hand-over points, and forget the best order seen so far."""
        spans = [self.grid.span_of(answer.cycle) for answer in start.answers]
        helpers = np.array([np.diff(self.benches.running(span.helpers)) for span in spans])
        rules = self._rules._replace(apply=self._rules.apply or bool(helpers.any()), helpers=helpers)
        stations = np.clip(np.array(self.head_counts) - helpers.sum(axis=1), 1, self.benches.count)
        now, trial = (self._layout(start, stations) for _ in range(2))
        count = len(stations)
        least = [float(max(self.grid.machine, span.start)) for span in spans]
        rows = Rows(
            usual_cycle=np.maximum(least, [float(answer.cycle) for answer in start.answers]),
            least=np.array(least),
            cycle=np.zeros(count),
            energy=np.zeros(count),
            trial_energy=np.zeros(count),
            touched=np.zeros((count, 2), np.int64),
            best_cycle=np.zeros(count),
        )
        self._state = _State(rules, now, trial, rows)
        self._best_order, self.heat.best_output = now.order.copy(), 0.0
        self.stretch = max(1, _STRETCH // int(stations.sum()))

    def anneal(self, steps: int) -> None:
        """Make so many steps at the present `heat`. To keep Stop quick, that should be at most `stretch`."""
        anneal(self._floor, *self._state, self.heat, self._dice, self._best_order, steps)

    @property
    def best(self) -> Annealed:
        return Annealed(tuple(self._best_order.tolist()), self._state.rows.best_cycle.tolist())

    @property
    def last(self) -> Annealed:
        return Annealed(tuple(self._state.now.order.tolist()), self._state.rows.cycle.tolist())

    def _layout(self, start: Arrangement, stations: np.ndarray) -> Layout:
        whole, most = self.benches.count, int(stations.max())
        cuts = np.full((len(stations), 2 * most + 1), whole, np.int64)
        for row, (answer, count) in enumerate(zip(start.answers, stations.tolist(), strict=True)):
            if answer.found:
                remainders = [(0, whole), *answer.found.split]
                remainders += [(remainders[-1][1], remainders[-1][1])] * (count + 1 - len(remainders))
                starts, ends = zip(*remainders, strict=True)
                cuts[row, : 2 * count + 1] = [*starts, *reversed(ends[:-1])]
            else:
                cuts[row, :count] = np.arange(count) * whole // count
        order = np.array(start.order, np.int64)
        widths = self._floor.width[order]
        return Layout(
            order=order,
            place=np.argsort(order).astype(np.int64),
            middle=widths.cumsum() - widths / 2,
            work_before=np.concatenate([[0], self._floor.work[order].cumsum()]),
            stations=stations,
            cuts=cuts,
            need=np.zeros((len(stations), most)),
            weight=np.zeros((len(stations), most)),
        )


def _bench_rules(benches: Benches, most_stations: int) -> BenchRules:
    """All but the helpers, which depend on the cycle times."""
    line, packed = benches.line, benches.packed
    barred = np.zeros((benches.count, most_stations), np.bool_)
    for bench, positions in benches.allowed.items():
        barred[bench] = [position not in positions for position in range(1, most_stations + 1)]
    has_limits = packed.model_work.shape[1] > 0 or packed.equipment.shape[1] > 0
    return BenchRules(
        apply=has_limits or bool(line.rules.apart or line.together or benches.allowed),
        work=np.diff(packed.work).astype(np.float64),
        model_work=np.diff(packed.model_work, axis=0).astype(np.float64),
        peak_limit=float(line.rules.peak_limit or math.inf),
        equipment=np.diff(packed.equipment, axis=0) > 0,
        most_equipment=packed.most_equipment,
        apart=_partners(benches, [pair for group in line.rules.apart for pair in combinations(group, 2)]),
        together=_partners(benches, [pair for group in line.together for pair in pairwise(group)]),
        barred=barred,
        helpers=np.zeros((0, 0), np.int64),
        side_work=np.zeros(packed.model_work.shape[1]),
        is_needed=np.zeros(packed.equipment.shape[1], np.bool_),
    )


def _partners(benches: Benches, pairs: Sequence[tuple[str, str]]) -> Lists:
    """For each bench, the benches that hold the other task of one of these pairs."""
    partners: list[set[int]] = [set() for _ in range(benches.count)]
    for pair in pairs:
        one, other = (benches.cell.bench_of[task] for task in pair)
        partners[one].add(other)
        partners[other].add(one)
    return pack([sorted(others) for others in partners])

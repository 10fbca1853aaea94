"""One thread's working memory, and how it runs each kernel in short stretches within the budget."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Protocol

import numpy as np

from mmulb.search.archive import Archive, Entry
from mmulb.search.budget import ENDLESS, Budget
from mmulb.search.kernels import anneal, chains, changes, draft, exact_front, layers, loads
from mmulb.search.kernels.beam import Beam, advance_beam
from mmulb.search.kernels.layers import BuiltLine
from mmulb.search.kernels.packed_line import BACK_ONLY, BOTH_SIDES, PackedBalance, PackedLine, place
from mmulb.search.kernels.reach import new_reach
from mmulb.search.kernels.task_groups import new_groups

# The lowest and the highest value of a setting that is drawn at random.
Range = tuple[float, float]

_WORK_TO_START = 1_500  # what annealing costs outside its kernel
_USUAL_LINKS = 6


class Meter(Protocol):
    """A kernel's record that counts the work done."""

    work: int


class Worker:
    """The random numbers and the working memory of one thread, and the calls that run kernels on them."""

    def __init__(self, line: PackedLine, seed: Sequence[int]) -> None:
        self.line, self.budget = line, Budget()
        self.random = np.random.default_rng(seed)
        self.work = 0
        count, links = len(line.time), np.diff(line.links.start[::2])
        # A step takes longer on a line with many links, so its stretches must have fewer steps.
        self._slowness = max(1.0, float(links @ links) / max(int(links.sum()), 1) / _USUAL_LINKS)
        self.loads, self.layers = loads.new_loads(line), layers.new_layers(line)
        self.draft, self.best = draft.new_draft(line), anneal.new_best_balances(count)
        self.reach, self.groups = new_reach(line), new_groups()
        self.chains = chains.new_chains(count)
        self.changes = changes.new_changes(count, int(self.random.integers(1, 2**32)))

    @cached_property
    def labels(self) -> exact_front.Labels:
        return exact_front.new_labels(self.line, self.layers)

    def draw(self, values: Range) -> float:
        """A random number in this range, evenly spread on a log scale."""
        low, high = values
        return low * math.exp(self.random.random() * math.log(high / low))

    def by_chance(self, chance: float) -> bool:
        return self.random.random() < chance

    def pick(self, weights: Sequence[float]) -> int:
        """A random place in the list, in proportion to the weights."""
        totals = np.cumsum(weights)
        return int(np.searchsorted(totals, self.random.random() * totals[-1]))

    def spend(self, work: int) -> bool:
        """Count work done, and say whether there is budget left."""
        self.work += work
        return self.budget.spend(work)

    def drive(
        self,
        advance: Callable[[int], bool],
        meter: Meter,
        is_wanted: Callable[[], bool] = lambda: True,
        most_work: int = ENDLESS,
    ) -> bool:
        """Run a kernel to its end, in short stretches. False if the work ran out or it is not wanted."""
        while True:
            before = int(meter.work)
            has_ended = advance(min(before + self.budget.stretch(self._slowness), most_work))
            may_go_on = self.spend(int(meter.work) - before) and meter.work < most_work
            if has_ended or not may_go_on or not is_wanted():
                return has_ended

    def run_beam(
        self, beam: Beam, is_wanted: Callable[[], bool] = lambda: True, most_work: int = ENDLESS
    ) -> bool:
        """Run the general beam to its end, as `drive` does."""
        layers.clear(self.layers, 2 * int(beam.settings.width))
        advance = partial(advance_beam, self.line, self.loads, self.layers, beam)
        return self.drive(advance, self.loads.cursor, is_wanted, most_work)

    def built_lines(self, most: int) -> list[BuiltLine]:
        """The best few full lines of the beam that just ended."""
        state, nodes = self.layers.state, self.layers.nodes
        best = sorted(range(state.start, state.end), key=lambda node: nodes[node].cost)[:most]
        return [self._line_to(node, int(state.layer) + 1) for node in best]

    def longest_partial_line(self) -> BuiltLine:
        """One of the longest partial lines of the beam that just failed."""
        return self._line_to(int(self.layers.state.start) - 1, int(self.layers.state.layer))

    def _line_to(self, node: int, length: int) -> BuiltLine:
        rows = []
        for _ in range(length):
            rows.append(node)
            node = self.layers.nodes[node].parent
        return layers.read_line(self.line, self.layers.sets[rows], self.layers.backs[rows])

    def balance_of(self, built: BuiltLine, sides: np.ndarray | None = None) -> PackedBalance:
        """The balance of a built line. A straight one may have been built from both ends, as `sides` says."""
        stations, back = built.layer, built.back.copy()
        if self.line.limits.sides == BOTH_SIDES:
            layers.settle_sides(self.line.links.start, self.line.linked, stations, back)
        elif sides is not None:
            steps = np.arange(stations.max() + 1)
            from_exit = sides[steps] == BACK_ONLY
            stations = np.argsort(np.concatenate([steps[~from_exit], steps[from_exit][::-1]]))[stations]
        return place(stations, back)

    def anneal(self, start: PackedBalance, schedule: anneal.Schedule, archive: Archive) -> PackedBalance:
        """Anneal, add what was noted on the way to the archive, and return where it ended."""
        line, best, sums = self.line, self.best, self.draft.sums
        self.draft.position[:], sums.stations = start.positions, start.stations
        sums.base = int(line.time.sum()) // start.stations
        best.cost[:], best.is_new[:] = archive.known_costs(start.stations, len(best.cost)), False
        advance = partial(
            anneal.advance_annealing, line, self.draft, self.changes, self.chains, schedule, best
        )
        self.drive(advance, schedule)
        self.spend(_WORK_TO_START)
        for count in np.flatnonzero(best.is_new).tolist():
            if count == 0 or best.cost[count] < best.cost[count - 1]:
                packed = PackedBalance(start.stations, best.positions[count].copy())
                archive.add(Entry(count, float(best.cost[count]), packed))
        return PackedBalance(start.stations, self.draft.position.copy())

    def offer(self, balance: PackedBalance, archive: Archive) -> bool:
        """Measure a balance, and add it to the archive if it is good enough. True if it is feasible."""
        self.anneal(balance, anneal.Schedule.new(), archive)
        return bool(self.draft.sums.excess == 0 and self.draft.sums.faults == 0)

    def loads_in_draft(self) -> np.ndarray:
        """The loads of the balance that was last annealed or offered, with their walks."""
        return np.array([self.draft.figures[station].load for station in range(self.draft.sums.stations)])

    def excess_in_draft(self) -> np.ndarray:
        """By how much each station of that balance is over the cycle time and the peak limit."""
        return np.array([self.draft.figures[station].excess for station in range(self.draft.sums.stations)])

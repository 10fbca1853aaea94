"""The questions of a takt study, answered exactly on fixed benches."""

from fractions import Fraction

from mmulb.cell.cycle_time import CycleTimeSearch
from mmulb.cell.packing import Benches
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.runtime.run import Run
from mmulb.search.budget import Budget
from mmulb.search.cycle_grid import CycleGrid


class BenchProbes:
    """Stands in for the free search's `Probes`, for one layout. Cycle times are in the grid's ticks."""

    def __init__(self, line: Instance, grid: CycleGrid, run: Run) -> None:
        self.grid, self.run = grid, run
        self.roomy = line.with_cycle_time(grid.cycle_time(grid.ample))
        self._search = CycleTimeSearch(Benches(self.roomy), grid)

    def greedily(self, cycle: Fraction) -> tuple[Balance | None, int]:
        """Some balance, whatever is left of the time."""
        most = self._search.benches.count + sum(self.grid.span_of(cycle).helpers)
        return self.ask(cycle, most, 0)

    def ask(
        self, cycle: Fraction, operators: int, effort: int, *, proof_only: bool = False
    ) -> tuple[Balance | None, int]:
        """A balance for so many operators at this cycle time if any, and the most that are proven too few."""
        found, too_few = self._search.ask(cycle, operators, Budget(self.run.interrupted, effort))
        return Balance(self.roomy, self._search.benches.stations(found.split)) if found else None, too_few

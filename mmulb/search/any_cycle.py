"""One line at many cycle times, for the searches that try one after another."""

import math
from fractions import Fraction

from mmulb.model.instance import Instance
from mmulb.model.numbers import exact
from mmulb.search.bounds import lower_bound
from mmulb.search.contradictions import plain_contradiction
from mmulb.search.cycle_grid import CycleGrid
from mmulb.search.kernels.packed_line import PackedLine
from mmulb.search.priorities import Priorities
from mmulb.search.translation import build_line, pack_line, with_cycle


class LineAtAnyCycle:
    """A line that is packed once, and can then be given any cycle time, in the ticks of the grid."""

    def __init__(self, instance: Instance, grid: CycleGrid) -> None:
        self.grid = grid
        self.roomy = instance.with_cycle_time(grid.cycle_time(grid.ample))  # all its work fits one station
        self.packed, self.least_stations = pack_line(self.roomy), lower_bound(self.roomy)
        self._priorities = Priorities(self.packed)

    def helpers_at(self, cycle: Fraction) -> int:
        """How many operators the shared tasks add to the stations."""
        return sum(self.grid.span_of(cycle).helpers)

    def at(self, cycle: Fraction) -> tuple[PackedLine, int] | None:
        """The line at this cycle time, and a bound on its stations.

        None if the cycle time is too near the end of its span to be told from the next.
        """
        helpers, limit = self.grid.span_of(cycle).helpers, self.grid.ticks.peak_limit
        if not any(helpers):
            peak = None if limit is None else math.floor(cycle * exact(limit))
            return with_cycle(self.packed, math.floor(cycle), peak), self.least_stations
        shared = self.roomy.with_cycle_time(self.grid.cycle_time(cycle))
        if shared.ticks.helpers != helpers:
            return None
        return build_line(shared), len(helpers) + 1 if plain_contradiction(shared) else lower_bound(shared)

    def priorities_for(self, line: PackedLine) -> Priorities:
        """Those of a line from `at`. They take time to work out, and change only where tasks are shared."""
        return self._priorities if line.time is self.packed.time else Priorities(line)

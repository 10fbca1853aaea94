"""How a line's cycle time, takt and working time depend on each other."""

import math
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from typing import NamedTuple

from mmulb.model.numbers import exact

# The units of time that a planner can choose, and all those whose length is known.
SECONDS_IN = {"s": 1, "min": 60, "h": 3600}
SECONDS_IN_KNOWN_UNIT: dict[str, float] = {**SECONDS_IN, "ms": 0.001, "cmin": 0.6, "tmu": 0.036}

# A takt that is worked out is rounded down to this many digits, so that it still meets the demand.
_ROUNDING = Context(prec=5, rounding=ROUND_FLOOR)
_MOST_LOST_BY_ROUNDING = 1e-4
_LOADING_DECIMALS = 3


class Timing(NamedTuple):
    """The four fields of an `Instance` that say how fast it runs, and how fast it must.

    They are kept apart from it, so that a line that is still being typed can follow the same rules.
    """

    cycle_time: float | None = None
    takt: float | None = None
    no_demand: bool = False
    working_time: float | None = None

    @property
    def demand_takt(self) -> float | None:
        """The time in which one piece is needed, or None if there is no demand to meet."""
        return None if self.no_demand else self.takt or self.cycle_time

    @property
    def loading(self) -> float | None:
        """The cycle time as a share of the takt. It is over 1 on a line that runs too slowly."""
        takt = self.demand_takt
        return self.cycle_time / takt if takt and self.cycle_time else None

    def with_cycle_time(self, cycle_time: float | None) -> "Timing":
        """The same demand, with the stations filled to another cycle time."""
        takt = self.demand_takt
        return Timing(cycle_time, None if takt == cycle_time else takt, takt is None, self.working_time)

    def with_given_cycle_time(self, cycle_time: float | None) -> "Timing":
        """The planner gives a cycle time. It is the takt too, unless the takt is known from elsewhere."""
        return self.with_cycle_time(cycle_time) if self.takt or self.working_time else Timing(cycle_time)

    def with_loading(self, loading: float) -> "Timing":
        """The same demand, with the stations filled to this share of the takt. It needs a demand."""
        assert self.demand_takt is not None
        cycle_time = (
            self.demand_takt if loading == 1 else rounded_down(exact(self.demand_takt) * exact(loading))
        )
        return self.with_cycle_time(cycle_time)

    def with_takt(self, takt: float) -> "Timing":
        """Another demand. The cycle time follows at the same loading, but never to more than the takt."""
        if takt == self.demand_takt and self.cycle_time and self.cycle_time <= takt:
            return self
        loading = round(self.loading or 1, _LOADING_DECIMALS)
        return Timing(takt, working_time=self.working_time).with_loading(loading if 0 < loading < 1 else 1)

    def for_demand(self, pieces: float | Fraction) -> "Timing":
        """For so many pieces in the working time. If that is not known, nothing changes."""
        if self.working_time is None or not pieces > 0 or self.fits_demand(pieces):
            return self
        return self.with_takt(rounded_down(exact(self.working_time) / Fraction(pieces)))

    def fits_demand(self, pieces: float | Fraction) -> bool:
        """Whether the takt is the one that makes so many pieces in the working time."""
        if self.working_time is None or self.demand_takt is None:
            return False
        needed = self.demand_takt * float(pieces)
        is_met = needed <= self.working_time or math.isclose(needed, self.working_time)
        return is_met and math.isclose(needed, self.working_time, rel_tol=_MOST_LOST_BY_ROUNDING)


def rounded_down(time: Fraction) -> float:
    """A takt or a cycle time of five digits at most. A whole number is an `int`, as in a saved file."""
    rounded = _ROUNDING.divide(time.numerator, time.denominator)
    return int(rounded) if rounded == int(rounded) else float(rounded)

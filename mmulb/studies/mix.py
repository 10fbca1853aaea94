"""The mix study: a balance under other demand."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR, Context
from fractions import Fraction
from typing import TYPE_CHECKING

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact, round_up
from mmulb.model.parts import Model
from mmulb.studies.cycle_times import shortest_cycle_time

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class MixStudy:
    """The same stations before and after demand changes. `rebalance(after)` says what moving tasks gives."""

    before: Balance
    after: Balance

    @property
    def overloaded(self) -> tuple[int, ...]:
        """The stations that their present operators, or a machine, then cannot keep within the limits."""
        after, line, ticks = self.after, self.after.instance, self.after.instance.ticks
        over = {after.station_of[task] for task in line.slow_machines}
        for place, operators in enumerate(self.before.operators):
            needed = ticks.cycle_for(after.load_ticks[place], after.peak_ticks[place]) * ticks.unit
            if needed > operators * ticks.cycle:
                over.add(place + 1)
        return tuple(sorted(over))

    @property
    def shortest_cycle_time(self) -> float:
        """The fastest that these stations can run with the new mix, and the operators that they have now."""
        return round_up(shortest_cycle_time(self.after, self.before.operators))

    @property
    def growth(self) -> float:
        """The change in total demand, as a share of the old."""
        return float(_total(self.after.instance) / _total(self.before.instance) - 1)

    @property
    def takt(self) -> float:
        """The cycle time that builds the new total in the old working time, rounded down to meet it."""
        old, new = self.before.instance, self.after.instance
        if _total(old) == _total(new):
            return old.cycle
        takt = old.ticks.cycle * _total(old) / _total(new)
        return float(Context(prec=5, rounding=ROUND_FLOOR).divide(takt.numerator, takt.denominator))

    def to_frame(self) -> pd.DataFrame:
        """One row for each station."""
        import pandas as pd  # slow to import, and the command line rarely needs it

        numbers, over = range(1, len(self.after.stations) + 1), set(self.overloaded)
        return pd.DataFrame(
            {
                "station": numbers,
                "load_before": self.before.loads,
                "load": self.after.loads,
                "peak_load": self.after.peak_loads,
                "overloaded": [number in over for number in numbers],
            }
        )


def study_mix(balance: Balance, demand: Mapping[str, float], *, follow_demand: bool = False) -> MixStudy:
    """What happens to a balance when the named models get this demand. It takes no search.

    follow_demand: the working time is fixed, so the cycle time changes with total demand. Otherwise it stays.
    """
    line = balance.instance
    names = [model.name for model in line.models]
    if unknown := [name for name in demand if name not in names]:
        raise InputError(f"The line has no model {unknown[0]!r}. Choose from {', '.join(names)}.")
    line = line.replace(models=[Model(m.name, demand.get(m.name, m.demand)) for m in line.models])
    study = MixStudy(balance, Balance(line, balance.stations, balance.labels))
    if follow_demand:
        return MixStudy(balance, replace(study.after, instance=line.replace(cycle_time=study.takt)))
    return study


def _total(line: Instance) -> Fraction:
    return sum((exact(model.demand) for model in line.models), Fraction())

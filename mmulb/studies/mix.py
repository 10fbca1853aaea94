"""The mix study: a balance under other demand."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from mmulb.model.balance import Balance
from mmulb.model.carrying import carry_over
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact, round_up
from mmulb.model.timing import rounded_down
from mmulb.studies.cycle_times import shortest_cycle_time

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class MixStudy:
    """The same stations before and after demand changes. `rebalance(after)` says what moving tasks gives."""

    before: Balance
    after: Balance

    @cached_property
    def unchanged(self) -> Balance:
        """The present operators under the new demand. In `after`, a long task may have gained a helper."""
        return replace(carry_over(self.before, self.after.instance), launch=None)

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
        return float(self.after.instance.total_demand / self.before.instance.total_demand - 1)

    @property
    def takt(self) -> float:
        """The takt that builds the new total in the old working time, rounded down to meet it."""
        return _takt_in_same_time(self.before.instance, self.after.instance)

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

    balance: the stations, which stay as they are.
    demand: the new demand, by the models' names. The other models keep theirs.
    follow_demand: the working time is fixed, so the takt changes with the total demand, and the cycle time
        with it. Otherwise the cycle time stays, and the takt follows only if the line has a `working_time`.
    """
    old = balance.instance
    new = old.with_demand(demand)
    if not follow_demand:
        new = new.with_timing(new.timing.with_cycle_time(old.cycle)) if old.working_time else new
    elif old.no_demand:
        new = new.with_cycle_time(_takt_in_same_time(old, new))
    else:
        new = new.with_timing(old.timing.with_takt(_takt_in_same_time(old, new)))
    return MixStudy(balance, Balance(new, balance.stations, balance.labels))


def _takt_in_same_time(old: Instance, new: Instance) -> float:
    """On a line without a demand to meet, the cycle time stands in for the takt."""
    takt = old.demand_takt or old.cycle
    if old.total_demand == new.total_demand:
        return takt
    working_time = exact(old.working_time) if old.working_time else exact(takt) * old.total_demand
    return rounded_down(working_time / new.total_demand)

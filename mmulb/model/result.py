"""What a run returns: one front for each station count, and what is proven about them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from mmulb.model import display
from mmulb.model.balance import Balance, Point
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.model.plurals import count

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A run at one moment. `points` are the fronts so far, and `fraction` the share of the budget spent."""

    seconds: float
    fraction: float
    iteration: int
    evaluations: int
    points: tuple[Point, ...]
    # COIN's probabilities that one task follows another, in the generations that keep a copy.
    matrix: np.ndarray | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, kw_only=True)
class Result:
    """The balances are feasible, sorted by stations and then groups, and undominated within their count.

    `lower_bound` is a proven bound on the station count. `front_proven` says that every front is complete
    and exact. After a search for the shortest cycle time, `cycle_time_bound` is a proven bound on that.
    """

    instance: Instance
    balances: tuple[Balance, ...]
    algorithm: str
    seed: int
    seconds: float
    lower_bound: int
    front_proven: bool = False
    cycle_time_bound: float | None = None
    evaluations: int = 0
    history: tuple[Progress, ...] = field(default=(), compare=False, repr=False)

    def _repr_html_(self) -> str:
        fewest, best = count(self.fewest_operators, "operator"), self.recommended
        status = (
            "proven to be the fewest" if self.stations_proven else f"at least {self.operator_bound:,} needed"
        )
        run = f"{fewest}, {status}. Found by {self.algorithm} in {figure(self.seconds)} s."
        front = [
            [
                k,
                b.head_count,
                b.groups,
                figure(b.smoothness),
                len(b.crossovers),
                "recommended" if b is best else "",
            ]
            for k, b in enumerate(self.balances)
        ]
        return display.result_html(run, best._repr_html_(), front)

    @property
    def fewest_stations(self) -> int:
        return len(self.balances[0].stations)

    @property
    def fewest_operators(self) -> int:
        return self.balances[0].head_count

    @property
    def operator_bound(self) -> int:
        """`lower_bound` in operators. Those who share long tasks are as many in every balance."""
        return min(self.lower_bound + sum(self.instance.ticks.helpers), self.fewest_operators)

    @property
    def stations_proven(self) -> bool:
        """No line with fewer stations exists."""
        return self.fewest_stations == self.lower_bound and not self.balances[0].head_counts

    @property
    def cycle_time_proven(self) -> bool:
        """The shortest cycle time for a number of stations was sought, and no shorter one exists."""
        return self.cycle_time_bound == self.instance.cycle_time

    @property
    def fronts(self) -> dict[int, tuple[Balance, ...]]:
        """For each station count, its balances from the fewest groups to the smoothest."""
        counts = dict.fromkeys(len(balance.stations) for balance in self.balances)
        return {count: tuple(b for b in self.balances if len(b.stations) == count) for count in counts}

    @property
    def recommended(self) -> Balance:
        """The knee of the front with the fewest stations: the nearest to the best of both objectives."""
        front = self.fronts[self.fewest_stations]
        first, last = front[0], front[-1]
        if first is last:
            return first

        def distance(balance: Balance) -> float:
            groups = (balance.groups - first.groups) / (last.groups - first.groups)
            roughness = (balance.smoothness - last.smoothness) / (first.smoothness - last.smoothness)
            return math.hypot(groups, roughness)

        return min(reversed(front), key=distance)

    def is_pareto(self, balance: Balance) -> bool:
        """Whether no balance of this result is better in stations, smoothness and relatedness at once."""
        shorter = (other for other in self.balances if len(other.stations) < len(balance.stations))
        return all(balance.smoothness < other.smoothness for other in shorter)

    def to_frame(self) -> pd.DataFrame:
        """One row for each balance, in the order of `balances`."""
        import pandas as pd  # slow to import, and the command line rarely needs it

        columns = ["stations", "groups", "smoothness", "relatedness", "efficiency", "crossovers", "pareto"]
        rows = [
            (*b.point, b.relatedness, b.efficiency, len(b.crossovers), self.is_pareto(b))
            for b in self.balances
        ]
        return pd.DataFrame(rows, columns=columns)


def fronts_of(balances: Iterable[Balance]) -> tuple[Balance, ...]:
    """The balances that none with as many stations dominates, in a result's order."""
    kept: list[Balance] = []
    for balance in sorted(balances, key=lambda b: b.point):
        if (
            not kept
            or len(kept[-1].stations) < len(balance.stations)
            or balance.smoothness < kept[-1].smoothness
        ):
            kept.append(balance)
    return tuple(kept)

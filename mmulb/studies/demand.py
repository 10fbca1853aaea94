"""Demand changes by so many percent, in the same working time: what holds, and the few moves it takes."""

import math
from dataclasses import dataclass
from typing import Any

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.numbers import exact, number_fault, plain_number
from mmulb.studies.mix import MixStudy, study_mix
from mmulb.studies.rebalancing import Rebalanced, leanest, rebalance

# No saving in moves is worth more operators than this, beyond the fewest found.
_SURPLUS_OPERATORS, _SURPLUS_SHARE = 2, 0.1


@dataclass(frozen=True)
class DemandStudy(MixStudy):
    """`after` is the unchanged line at the new takt, and `options` are those of `rebalance` from there."""

    options: tuple[Rebalanced, ...]

    @property
    def recommended(self) -> Rebalanced:
        """The fewest operators that a modest number of moves gives. No move, if that gains no operator."""
        fewest = min(option.balance.head_count for option in self.options)
        most = max(fewest + _SURPLUS_OPERATORS, fewest * (1 + _SURPLUS_SHARE))
        return leanest([o for o in self.options if o.balance.head_count <= most], must_move=False)


def study_demand(balance: Balance, percent: float, **options: Any) -> DemandStudy:
    """Every model's demand grows by `percent`, or falls if that is negative. The options are `rebalance`'s.

    Locked stations keep their tasks, but need not keep their numbers.
    """
    change = changed_demand(balance, percent)
    return DemandStudy(
        change.before, change.after, rebalance(change.after, **{"keep_places": False, **options})
    )


def changed_demand(balance: Balance, percent: float) -> MixStudy:
    percent = plain_number(percent)
    if type(percent) not in (int, float) or not -100 < percent < math.inf or number_fault(abs(percent)):
        raise InputError(f"The change in demand is {percent!r}, but must be a percentage above -100.")
    scaled = {
        model.name: exact(model.demand) * (1 + exact(percent) / 100) for model in balance.instance.models
    }
    demand = {name: int(many) if many.denominator == 1 else float(many) for name, many in scaled.items()}
    return study_mix(balance, demand, follow_demand=True)

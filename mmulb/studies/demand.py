"""The demand changes: what the line then makes, and the few moves that it takes to meet it."""

import math
import time
from dataclasses import dataclass
from typing import Any

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact, number_fault, plain_number
from mmulb.solve import check_options
from mmulb.studies.choosing import leanest
from mmulb.studies.mix import MixStudy, study_mix
from mmulb.studies.rebalancing import Rebalanced, rebalance

# No saving in moves is worth more operators than this, beyond the fewest found.
_SURPLUS_OPERATORS, _SURPLUS_SHARE = 2, 0.1


@dataclass(frozen=True)
class DemandStudy(MixStudy):
    """What a change in the demand does to a balance, and which moves would help.

    `after` is the unchanged line at the new takt, and `options` are those of `rebalance` from there.
    """

    options: tuple[Rebalanced, ...]

    @property
    def recommended(self) -> Rebalanced:
        """The fewest operators that really meet the demand with a modest number of moves.

        No move, if the line meets the demand as it is and no move frees an operator.
        """
        return for_new_demand(self.options)


def for_new_demand(options: tuple[Rebalanced, ...]) -> Rebalanced:
    """The option that a `DemandStudy` recommends."""
    fewest = min(option.balance.head_count for option in options)
    most = max(fewest + _SURPLUS_OPERATORS, fewest * (1 + _SURPLUS_SHARE))
    return leanest(options, must_move=False, most_operators=most)


def study_demand(balance: Balance, percent: float, **options: Any) -> DemandStudy:
    """Every model's demand changes in the same working time. The takt follows, and so does the cycle time.

    balance: the balance as it stands.
    percent: by how much the demand grows. It falls if this is negative.
    options: those of `rebalance`, which describes them: `locked`, `keep_places`, `time_limit`, `iterations`,
        `seed`, `threads`, `on_progress` and `stop`. Here, `keep_places` is False by default.

    Raises InputError, InfeasibleError if no balance exists, or NotFoundError if none was found in time.
    """
    check_options(time_limit=options.get("time_limit"))
    began = time.perf_counter()
    change = study_mix(balance, scaled_demand(balance.instance, percent), follow_demand=True)
    if limit := options.get("time_limit"):
        options["time_limit"] = max(limit - (time.perf_counter() - began), limit / 2)
    options.setdefault("keep_places", False)
    return DemandStudy(change.before, change.after, rebalance(change.after, **options))


def scaled_demand(line: Instance, percent: float) -> dict[str, float]:
    """Each model's demand, changed by so many percent."""
    percent = plain_number(percent)
    if type(percent) not in (int, float) or not -100 < percent < math.inf or number_fault(abs(percent)):
        raise InputError(f"The change in demand is {percent!r}, but must be a percentage above -100.")
    scaled = {model.name: exact(model.demand) * (1 + exact(percent) / 100) for model in line.models}
    return {
        name: int(pieces) if pieces.denominator == 1 else float(pieces) for name, pieces in scaled.items()
    }

"""Which of a rebalancing's options to offer first: a lean one that really meets the demand."""

import math
from collections.abc import Sequence

from mmulb.model.plan import Plan
from mmulb.studies.cycle_times import slowest_step
from mmulb.studies.real_output import misses_demand, most_planned
from mmulb.studies.rebalancing import Rebalanced, modest_moves

# If no option meets the demand, a later one is chosen only for this much more of it.
_WORTHWHILE_OUTPUT = 0.01
# A lower target loading is proposed in steps of so many percent.
_LOADING_STEP, _LOWEST_LOADING = 5, 50


def leanest(
    options: Sequence[Rebalanced], *, must_move: bool = True, most_operators: float = math.inf
) -> Rebalanced:
    """The option with the fewest operators and then the fewest moves, of those that really meet the demand.

    One that sets up a whole new line, or has over `most_operators`, is chosen only if no other meets it.
    With `must_move`, a small gain in smoothness is preferred to the line as it is.
    """
    within = [option for option in options if option.balance.head_count <= most_operators]
    most_moves = max(1, len(within[0].moves), modest_moves(options[0].balance))

    def preference(option: Rebalanced) -> tuple[bool, bool, int, bool, int]:
        operators, moves = option.balance.head_count, len(option.moves)
        return operators > most_operators, moves > most_moves, operators, must_move and not moves, moves

    return first_that_meets(sorted(options, key=preference))


def first_that_meets(ranked: Sequence[Rebalanced]) -> Rebalanced:
    """The first option that really meets the demand, or else the first of those with about most output."""
    weighed = _sample(ranked, most_planned(ranked[0].balance))
    if meeting := next((option for option in weighed if not misses_demand(option.plan)), None):
        return meeting
    most = max(_output(option.plan) for option in weighed)
    return next(option for option in weighed if _output(option.plan) >= most - _WORTHWHILE_OUTPUT)


def safer_loading(plan: Plan | None) -> int | None:
    """For a plan that misses the demand: a target loading, in percent, at which the line may meet it."""
    if plan is None or (takt := plan.balance.instance.demand_takt) is None or plan.meets_demand:
        return None
    balance, line = plan.balance, plan.balance.instance
    if line.cycle > takt:
        percent = 100
    else:
        highest_load = max(
            load / people for load, people in zip(balance.loads, balance.operators, strict=True)
        )
        enough = 100 * highest_load / takt * min(plan.output, 1)
        percent = _LOADING_STEP * (math.ceil(enough / _LOADING_STEP) - 1)
    return percent if percent >= max(_LOWEST_LOADING, 100 * slowest_step(line) / takt) else None


def _sample(ranked: Sequence[Rebalanced], most: int) -> list[Rebalanced]:
    """At most so many, in the same order. The first for each head count comes before any second."""
    first_places: dict[int, int] = {}
    for place, option in enumerate(ranked):
        first_places.setdefault(option.balance.head_count, place)
    places = list(dict.fromkeys([*first_places.values(), *range(len(ranked))]))
    return [ranked[place] for place in sorted(places[:most])]


def _output(plan: Plan | None) -> float:
    return plan.output if plan else 0

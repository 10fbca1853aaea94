"""Which balance and plan a playbook gives for one head count: the one that really makes most."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from mmulb.errors import InfeasibleError, NotFoundError
from mmulb.flow.quick import quick_plan
from mmulb.flow.simulation import simulate
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import round_up
from mmulb.model.plan import Plan, runs_as_balanced
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.model.today import with_todays_labels
from mmulb.solve import lower_bound, solve
from mmulb.studies.cycle_times import shortest_cycle_time
from mmulb.studies.playbook import LEAST_GAIN, HeadCount


@dataclass(frozen=True)
class PlanningSettings:
    """The tuning values for planning one head count.

    slack: a plan gets spare pieces until it is within this share of its cycle time. More would gain little.
    near_tie: among plans whose output differs by less than this share, fewer spare pieces win.
    most_tries: so many balances of one front are planned, and so many that were found otherwise.
    tasks_planned: on a long line there are fewer tries, so that together they hold about so many tasks.
    """

    slack: float = 0.02
    near_tie: float = 0.01
    most_tries: int = 6
    tasks_planned: int = 400


_SETTINGS = PlanningSettings()


def most_output(result: Result, operators: int, known: Sequence[Balance], **options: Any) -> HeadCount:
    """The balance for so many `operators` that makes most. Raises NotFoundError if the result has none.

    result: the balances at the shortest cycle time found.
    known: other balances of the line. One with a longer cycle time may make more, if it waits less.
    options: for `solve`, which seeks further such balances if the result's fall short.
    """
    best = _planned(result, operators)
    others = [balance for balance in known if balance.head_count == operators]
    if _falls_short(best.plan):
        others += _slower_balances(best, **options)
    for slower in _as_results(others[-_tries(result.instance) :], result, operators):
        if slower.instance.cycle < best.time_a_piece:
            entry = _planned(slower, operators)
            meets_at_last = entry.plan.meets_demand and not best.plan.meets_demand
            if entry.gain_over(best) >= LEAST_GAIN or meets_at_last:
                best = entry
    return best


def _planned(result: Result, operators: int) -> HeadCount:
    front = [balance for balance in result.balances if balance.head_count == operators]
    if not front:
        fewest = count(result.fewest_operators, "operator")
        raise NotFoundError(f"No line was found that is faster than the one with {fewest}.")
    line, plans = result.instance, list[Plan]()
    # The middle of the front is a fair trade between even loads and related work. Then the smoothest.
    for balance in list(dict.fromkeys([front[len(front) // 2], *reversed(front)]))[: _tries(line)]:
        # Loops on fixed benches are numbered along the flow, since today's names belong to other loops.
        plans.append(_full_speed_plan(replace(balance, labels=()) if line.cell else balance))
        if runs_as_balanced(line) or (len(plans) > 1 and not all(map(_falls_short, plans))):
            break
    plans = [plan for plan in plans if plan.meets_demand] or plans
    enough = max(plan.output for plan in plans) * (1 - _SETTINGS.near_tie)
    good = (plan for plan in plans if plan.output >= enough)
    best = min(good, key=lambda plan: (plan.spare_pieces, plan.balance.groups))
    balances = tuple(best.balance if balance == best.balance else balance for balance in result.balances)
    return HeadCount(replace(result, balances=balances, history=()), best)


def _full_speed_plan(balance: Balance) -> Plan:
    """A plan for all that these operators can make, and not only for the demand.

    A search for plans stops once the takt is met, so it is given a takt just above the cycle time.
    """
    line = balance.instance
    plan = quick_plan(replace(balance, instance=line.replace(takt=_target(line), working_time=None)))
    assert plan is not None  # a feasible balance with any work can run
    return simulate(balance, plan.sequence, plan.spare)


def _target(line: Instance) -> float:
    """The time between two pieces that is good enough. A demand within reach must be met."""
    target, takt = line.cycle * (1 + _SETTINGS.slack), line.demand_takt
    return takt if takt and line.cycle <= takt < target else target


def _falls_short(plan: Plan) -> bool:
    return plan.real_cycle_time > _target(plan.balance.instance) * (1 + 1e-9)


def _slower_balances(best: HeadCount, **options: Any) -> list[Balance]:
    """The front for the same operators at a longer cycle time, which leaves more choice of who does what."""
    line = best.result.instance
    cycle_time = (line.cycle + best.time_a_piece) / 2
    if line.demand_takt and line.cycle < line.demand_takt < best.time_a_piece:
        cycle_time = line.demand_takt
    with suppress(InfeasibleError, NotFoundError):
        slower = solve(line.with_cycle_time(cycle_time), **options)
        return [balance for balance in slower.balances if balance.head_count == best.operators]
    return []


def _as_results(balances: Sequence[Balance], fastest: Result, operators: int) -> Iterator[Result]:
    """Each balance that holds on the line, at its own shortest cycle time, with the proven bound on that."""
    line = fastest.instance
    for stations in dict.fromkeys(balance.stations for balance in balances):
        cycle_time = round_up(shortest_cycle_time(Balance(line, stations)))
        balance = Balance(line.with_cycle_time(cycle_time), stations)
        if balance.head_count == operators and balance.feasible:
            yield replace(
                fastest,
                instance=balance.instance,
                balances=(with_todays_labels(balance),),
                lower_bound=lower_bound(balance.instance),
                front_proven=False,
            )


def _tries(line: Instance) -> int:
    return max(1, min(_SETTINGS.most_tries, _SETTINGS.tasks_planned // len(line.tasks)))

"""What the balances of a study really make, as opposed to what their mean loads promise."""

from collections.abc import Sequence
from contextlib import suppress

from mmulb.errors import InputError
from mmulb.flow.quick import quick_plan
from mmulb.flow.simulation import as_launched, can_run, simulate
from mmulb.flow.verdict import amount_made, output_phrase, percent, pieces_an_hour, shortfall
from mmulb.model.balance import Balance
from mmulb.model.numbers import figure
from mmulb.model.plan import Plan

# Planning one balance takes a tenth of a second or so, and longer on a large line.
_MOST_PLANNED, _MOST_PLANNED_TASKS = 30, 8_000


def plan_of(balance: Balance) -> Plan | None:
    """The plan that the balance carries, or else a quick one. None if the balance cannot run."""
    if balance.launch and can_run(balance):
        with suppress(InputError):  # it was made for another mix
            return as_launched(balance)
    return quick_plan(balance)


def most_planned(balance: Balance) -> int:
    """How many balances of this size can be planned while someone waits for an answer."""
    return min(_MOST_PLANNED, _MOST_PLANNED_TASKS // len(balance.station_of))


def can_plan_all(balances: Sequence[Balance]) -> bool:
    """Whether a list is short enough to show the real output of each."""
    return not balances or len(balances) <= most_planned(balances[0])


def output_sentence(plan: Plan | None, title: str = "Real output") -> str:
    """What a plan makes, what the line makes without its spare pieces, and what holds it back."""
    if plan is None:
        return f"{title}: {output_phrase(plan)}."
    text = f"{title}: {output_phrase(plan)}"
    if hourly := pieces_an_hour(plan.balance.instance, plan.real_cycle_time):
        text += f" ({figure(hourly)} pieces an hour)"
    if plan.spare_pieces:
        flowing = simulate(plan.balance, variation=plan.variation)
        text += f", and {percent(flowing) if plan.has_demand else amount_made(flowing)} in one-piece flow"
    return f"{text}. {shortfall(plan)}".strip()


def misses_demand(plan: Plan | None) -> bool:
    """A line without a demand misses none."""
    return plan is None or (plan.has_demand and not plan.meets_demand)


def is_worth_offering(other: Plan, in_use: Plan) -> bool:
    """Whether the plan in use misses the demand, and the other meets it or makes clearly more."""
    makes_more = other.meets_demand or round(other.output, 2) > round(in_use.output, 2)
    return makes_more and not in_use.meets_demand


def other_plan_sentence(other: Plan) -> str:
    what = "plan" if other.spare_pieces else "order of the models"
    return f"Another {what} would make {output_phrase(other)}."


def output_fields(plan: Plan | None) -> dict[str, float | bool | None]:
    """For a table or a document. A line without a demand has no output as a share, and no verdict."""
    with_demand = plan if plan and plan.has_demand else None
    return {
        "real_cycle_time": plan.real_cycle_time if plan else None,
        "real_output": with_demand.output if with_demand else None,
        "meets_demand": with_demand.meets_demand if with_demand else None,
    }

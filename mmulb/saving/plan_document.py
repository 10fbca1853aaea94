"""The saved form of plans, as plain data for JSON."""

from dataclasses import replace
from typing import Any

from mmulb.errors import InputError
from mmulb.flow.simulation import Flow, simulate
from mmulb.model.plan import Plan, Plans
from mmulb.saving.documents import (
    Document,
    balance_from_document,
    balance_to_document,
    instance_from_document,
    instance_to_document,
    open_document,
    version_for,
)

PLAN_FORMAT = "mmulb-plan"
_MOST_PLANS = 200


def plans_to_document(plans: Plans | Plan) -> Document:
    """Its `real_cycle_time` is always at fixed task times. Where they vary, `varied` has the mean."""
    if isinstance(plans, Plan):
        seed = plans.seed if isinstance(plans, Flow) else 1
        plans = Plans(
            plans=(plans,), usual=simulate(plans.balance, None, None, plans.variation, seed), seed=seed
        )
    document = {
        "format": PLAN_FORMAT,
        "version": version_for(plans.instance),
        "instance": instance_to_document(plans.instance),
        "seconds": plans.seconds,
        "seed": plans.seed,
        "variation": plans.variation,
        "recommended": plans.plans.index(plans.recommended),
        "usual": _plan_to_document(plans.usual),
        "plans": [_plan_to_document(plan) for plan in plans],
    }
    if plans.choice:
        document["reason"] = plans.choice.reason
    return document if plans.chosen is None else {**document, "chosen": plans.chosen}


def plans_from_document(document: Any) -> Plans:
    """The plans, with every figure worked out again. `picked` is the one to show. Raises InputError."""
    fields = open_document(document, PLAN_FORMAT, "the plans")
    line = instance_from_document(fields.get("instance"))
    variation, seed = fields.amount("variation", 0), fields.count("seed", 1)
    saved = fields.objects("plans", "plan")
    if not 0 < len(saved) <= _MOST_PLANS:
        raise InputError(f"The file has {len(saved):,} plans, but must have from 1 to {_MOST_PLANS}.")
    plans = []
    for number, plan in enumerate(saved, 1):
        try:
            plans.append(
                simulate(
                    balance_from_document(line, plan),
                    plan.get("sequence"),
                    plan.get("spare"),
                    variation,
                    seed,
                )
            )
        except InputError as error:
            raise InputError(*(f"Saved plan {number}: {fault.message}" for fault in error.problems)) from None
    given = (
        balance_from_document(line, fields.part("usual")) if fields.get("usual", None) else plans[0].balance
    )
    chosen = fields.count("chosen", None)
    return Plans(
        plans=tuple(plans),
        usual=simulate(given, None, None, variation, seed),
        seed=seed,
        seconds=fields.amount("seconds", 0.0),
        chosen=chosen if chosen is not None and chosen < len(plans) else None,
    )


def _plan_to_document(plan: Plan) -> Document:
    balance = plan.balance
    document = balance_to_document(replace(balance, launch=None), figures=False) | {
        "sequence": list(plan.sequence),
        "spare": list(plan.spare),
        "real_cycle_time": plan.fixed_cycle_time,
        "meets_demand": plan.meets_demand,
        "output": plan.output if plan.has_demand else None,
        "groups": balance.groups,
        "crossovers": len(balance.crossovers),
    }
    if plan.interval:
        document["varied"] = {"mean": plan.real_cycle_time, "interval": list(plan.interval)}
    return document

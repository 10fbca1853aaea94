"""How the operators of a shared station must work for the line to make what its plan says."""

from mmulb.model.plan import Plan


def way_of_working(plan: Plan, station: int) -> str:
    """For the sheet of a station, counted from 1. Nothing if one operator works there."""
    operators = plan.balance.operators[station - 1]
    if operators == 1:
        return ""
    return f"The {operators} operators work on each piece together, and divide its tasks evenly."

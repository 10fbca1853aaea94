"""Which balance a report or a workbook shows, where the planner has not chosen one."""

from dataclasses import replace

from mmulb.flow.planning import plan
from mmulb.flow.simulation import can_run
from mmulb.model.result import Result
from mmulb.saving.summary import Contents, Subject, contents


def contents_to_print(
    subject: Subject, chosen: int | None, *, within_result: bool = False
) -> tuple[Contents, str]:
    """What to show, and why that balance. For a fresh result it is the choice of `plan`, with its launch.

    within_result: never a balance that only a further search found, which a saved result could not hold.
    """
    given = contents(subject, chosen)
    if not (isinstance(subject, Result) and chosen is None and _is_fresh(subject)):
        return given, ""
    plans = plan(subject)
    assert plans.choice is not None
    best, reason = plans.recommended, plans.choice.reason
    if plans.choice.place is None and within_result:
        best, reason = (
            max(filter(None, plans.choice.rated), key=lambda own: own.output, default=plans.usual),
            "",
        )
        if best.balance not in subject.balances:
            return given, ""
    balances = tuple(best.balance if balance == best.balance else balance for balance in subject.balances)
    return Contents(subject.instance, replace(subject, balances=balances), best.balance), reason


def _is_fresh(result: Result) -> bool:
    """A result that holds a plan, or only a balance that was given, has been chosen from already."""
    return result.algorithm != "given" and not result.recommended.launch and can_run(result.recommended)

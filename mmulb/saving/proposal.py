"""Today's line against a proposed balance, for the manager who decides between them."""

from collections.abc import Iterator
from typing import NamedTuple

from mmulb.flow.simulation import as_launched, can_run, simulate
from mmulb.flow.verdict import percent, pieces_an_hour
from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.benches import tasks_relocated
from mmulb.model.carrying import with_racks_of
from mmulb.model.moves import moves_between
from mmulb.model.numbers import figure
from mmulb.model.plan import Plan
from mmulb.model.plurals import count
from mmulb.model.today import has_today
from mmulb.saving.summary import with_unit
from mmulb.studies.wording import move_columns


class Change(NamedTuple):
    """One figure of today's line and of the proposal, as it is printed."""

    name: str
    today: str
    proposal: str
    difference: str


class Proposal(NamedTuple):
    """What a balance changes. `moves` has a row for each task that changes operator."""

    today: Balance
    summary: str
    figures: list[Change]
    equipment: list[Change]
    moves: list[tuple[str, ...]]
    assumptions: str


def against_today(balance: Balance, todays_plan: Balance | None = None) -> Proposal | None:
    """None if today's line is not known or cannot run, or if `balance` is today's line.

    todays_plan: today's line with the plan that it runs on, if it has one.
    """
    line = balance.instance
    if not has_today(line):
        return None
    today = evaluate(line)
    if today.stations == balance.stations or not (can_run(today) and can_run(balance)):
        return None
    then = as_launched(balance)
    if todays_plan and (launch := with_racks_of(todays_plan, today).launch):
        now = simulate(today, launch.sequence, launch.spare, then.variation)
        assumptions = "Today's line is rated with the sequence and spare pieces that it has."
    else:
        now = simulate(today, variation=then.variation)
        assumptions = "Today's line is rated in one-piece flow, with its models evenly mixed."
    if balance.launch:
        assumptions += " The proposal is rated with its launch sequence and spare pieces."
    return Proposal(
        today=today,
        summary=_summary(now, then),
        figures=list(_figures(now, then)),
        equipment=list(_equipment(today, balance)),
        moves=list(zip(*move_columns(today, balance).values(), strict=True)),
        assumptions=assumptions,
    )


def _summary(now: Plan, then: Plan) -> str:
    before, after = now.balance.head_count, then.balance.head_count
    team = count(after, "operator")
    team = f"the same {team}" if after == before else f"{team} instead of {before:,}"
    output = _comparison(now, then)
    if then.spare_pieces:
        team += f", and {count(then.spare_pieces, 'spare piece')}"
    moves = len(moves_between(now.balance, then.balance))
    moved = f"{count(moves, 'task')} {'changes' if moves == 1 else 'change'} operator."
    said = [f"With {team}, the proposal makes {output} today's line."]
    # Part of the gain may come from the plan, and not from the moves.
    like_for_like = _comparison(_without_plan(now), _without_plan(then))
    if like_for_like != output:
        said.append(f"In one-piece flow it makes {like_for_like} today's.")
    return " ".join([*said, moved])


def _without_plan(plan: Plan) -> Plan:
    return simulate(plan.balance, variation=plan.variation)


def _comparison(now: Plan, then: Plan) -> str:
    gain = round(100 * (now.real_cycle_time / then.real_cycle_time - 1))
    return f"{abs(gain)}% {'more' if gain > 0 else 'less'} than" if gain else "as much as"


def _figures(now: Plan, then: Plan) -> Iterator[Change]:
    today, proposal, line = now.balance, then.balance, then.balance.instance
    yield _change("Operators", today.head_count, proposal.head_count)
    before, after = (pieces_an_hour(line, plan.real_cycle_time) for plan in (now, then))
    if before and after:
        yield _change("Pieces an hour", before, after)
        yield _change(
            "Pieces an hour for each operator", before / today.head_count, after / proposal.head_count
        )
    yield _change(with_unit("Time between two pieces", line), now.real_cycle_time, then.real_cycle_time)
    if line.demand_takt is not None:
        yield Change("Share of the demand", percent(now), percent(then), "")
    if now.spare_pieces or then.spare_pieces:
        if then.has_demand:
            flowing = percent(_without_plan(now)), percent(_without_plan(then))
            yield Change("The same in one-piece flow", *flowing, "")
        yield _change("Spare pieces", now.spare_pieces, then.spare_pieces)
    yield Change("Tasks that change operator", "", f"{len(moves_between(today, proposal)):,}", "")
    yield Change("Tasks that move to another place", "", f"{len(tasks_relocated(today, proposal)):,}", "")
    if line.layout == "u":
        yield _change("Operators who cross the U", len(today.crossovers), len(proposal.crossovers))


def _equipment(today: Balance, proposal: Balance) -> Iterator[Change]:
    before, after = today.equipment_needed, proposal.equipment_needed
    return (_change(kind, before.get(kind, 0), after.get(kind, 0)) for kind in sorted({*before, *after}))


def _change(name: str, today: float, proposal: float) -> Change:
    """The difference is that of the figures as they are printed, so that a reader can check it."""
    shown = figure(today), figure(proposal)
    before, after = (float(text.replace(",", "")) for text in shown)
    if before == after:
        return Change(name, *shown, "")
    return Change(name, *shown, f"{'+' if after > before else '−'}{figure(abs(after - before))}")

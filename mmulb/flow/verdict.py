"""What a line really makes, in a planner's words. The app, the command line and reports all say it so."""

import math
from itertools import pairwise

from mmulb.flow.simulation import Flow, as_launched, simulate
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.launch import mix_note
from mmulb.model.moves import moves_between
from mmulb.model.numbers import figure, figures_apart
from mmulb.model.plan import Plan, keeps_up
from mmulb.model.plurals import count

NOT_MET = "No plan was found that meets the demand, so this is the one with most output."
ACTIVITY_TITLES = {
    "working": "Working",
    "walking": "Walking",
    "starved": "Starved",
    "blocked": "Blocked",
    "machine": "Waiting for a machine",
}
_IN_AN_HOUR = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 3_600),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 1),
    **{"ms": 3_600_000, "cmin": 6_000, "tmu": 100_000},
}


def verdict_of(balance: Balance) -> str:
    """The verdict for a balance and the launch that it carries, if any."""
    plan = as_launched(balance)
    return verdict(simulate(balance, variation=plan.variation), plan)


def verdict(usual: Plan, plan: Plan | None = None) -> str:
    """What the line makes as `usual`, in one-piece flow with a level sequence, and what `plan` makes."""
    first = f"In one-piece flow this line makes {percent(usual)} of the demand"
    moved = plan is not None and plan.balance.stations != usual.balance.stations
    if plan is None or (plan.launch == usual.launch and not moved):
        return f"{first}{_rate(usual)}.{_doubt(usual)}"
    means = ["tasks moved"] * moved + ["this sequence"] * (len(set(plan.sequence)) > 1)
    means += [count(plan.spare_pieces, "spare piece")] * bool(plan.spare_pieces)
    how = " and ".join(filter(None, [", ".join(means[:-1]), *means[-1:]])) or "this plan"
    return f"{first}. With {how} it makes {percent(plan)}{_rate(plan)}.{_doubt(plan)}"


def percent(plan: Plan) -> str:
    """The output as a share of the demand. A line that falls short never rounds up to 100%."""
    share = 100 * plan.output
    if 99 <= share < 100 - 1e-7:
        return f"{math.floor(share * 10) / 10:g}%"
    return f"{share:.0f}%"


def pieces_an_hour(line: Instance, cycle_time: float) -> float | None:
    """None if the line's unit of time is not known."""
    in_an_hour = _IN_AN_HOUR.get(line.time_unit.strip().lower().rstrip("."))
    return in_an_hour / cycle_time if in_an_hour else None


def assumptions(plan: Plan) -> str:
    line = plan.balance.instance
    if plan.interval:
        low, high = (f"{line.cycle / time:.1%}" for time in reversed(plan.interval))
        own = ["their own deviation"] * any(task.deviation for task in line.tasks)
        by = ", or else by ".join(own + [f"{figure(100 * plan.variation)}%"] * bool(plan.variation))
        times = f"task times that vary by {by} (95% interval: {low} to {high} of the demand)"
    else:
        times = "fixed task times"
    level = " One-piece flow is with the models evenly mixed." * (len(set(plan.sequence)) > 1)
    return (
        f"Assumes {times}, no breakdowns or missing parts, and operators who keep to their own tasks."
        f"{level} {mix_note(line, plan.sequence)}"
    ).strip()


def shortfall(plan: Plan) -> str:
    """What holds a line back that no sequence or spare piece will mend, where that is plain."""
    balance, line = plan.balance, plan.balance.instance
    if over := [v.message for v in balance.violations if v.rule in ("cycle_time", "machine_time")]:
        return f"{over[0]} No sequence or spare piece makes up for that."
    flow = plan if isinstance(plan, Flow) else as_launched(balance)
    loads = flow.cycle_loads.mean(axis=1)
    if not keeps_up(loads.max(), line):
        who, (load, cycle) = balance.name_of(int(loads.argmax()) + 1), figures_apart(loads.max(), line.cycle)
        return f"The sequence only comes close to the mix, and gives {who} a load of {load}, over {cycle}."
    waits = flow.time_spent["machine"] if line.machine_cycles else 0 * loads
    if not keeps_up((loads + waits).max(), line):
        station = int((loads + waits).argmax())
        wait = f"{figure(waits[station])} {line.time_unit}".strip()
        return f"At {balance.name_of(station + 1)}, {wait} of each cycle is spent waiting for a machine."
    return ""


def price_of_moves(before: Balance, after: Balance) -> str:
    groups, crossovers = (before.groups, after.groups), (len(before.crossovers), len(after.crossovers))
    changes = (
        f"{name} stay at {was}" if was == now else f"{name} go from {was} to {now}"
        for name, (was, now) in (("Task groups", groups), ("crossovers", crossovers))
        if was or now
    )
    moves = len(moves_between(before, after))
    return f"{count(moves, 'task')} change{'s' * (moves == 1)} operator. {', and '.join(changes)}."


def free_walk_warning(before: Balance, after: Balance) -> str:
    """A search that is not charged for walking will send operators across the U."""
    if after.instance.rules.crossover_time or not after.crossovers or after.stations == before.stations:
        return ""
    return (
        f"This plan has {count(len(after.crossovers), 'crossover')}, and counts on a walk across the U that "
        "takes no time. Set the crossover time to what the walk really takes, and search again."
    )


def gap_names(balance: Balance) -> list[str]:
    """Where each gap lies, in the order of `spare`: `Operator 2 → Operator 3 (back)`."""
    names, met = [], set()
    for station, _ in balance.places:
        side = " (back)" if station in met else " (front)" if station in balance.crossovers else ""
        names.append(balance.name_of(station) + side)
        met.add(station)
    return [f"{before} → {after}" for before, after in pairwise(names)]


def _rate(plan: Plan) -> str:
    rate = pieces_an_hour(plan.balance.instance, plan.real_cycle_time)
    return f", or {figure(rate)} pieces an hour" if rate else ""


def _doubt(plan: Plan) -> str:
    unsure = plan.output >= 1 and not plan.meets_demand
    return " That is too close to be sure of, as task times vary." * unsure

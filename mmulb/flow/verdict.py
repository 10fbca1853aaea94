"""What a line really makes, in a planner's words. The app, the command line and reports all say it so."""

import math
from itertools import pairwise

from mmulb.flow.simulation import Flow, as_launched
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.launch import mix_note
from mmulb.model.moves import moves_between
from mmulb.model.numbers import figure, figures_apart
from mmulb.model.plan import Plan, keeps_up
from mmulb.model.plurals import count
from mmulb.model.timing import SECONDS_IN, SECONDS_IN_KNOWN_UNIT

NOT_MET = "No plan was found that meets the demand, so this is the one with most output."
ACTIVITY_TITLES = {
    "working": "Working",
    "walking": "Walking",
    "starved": "Starved",
    "blocked": "Blocked",
    "machine": "Waiting for a machine",
}
_UNIT_SPELLINGS = {
    **dict.fromkeys(("sec", "secs", "second", "seconds"), "s"),
    **dict.fromkeys(("mins", "minute", "minutes"), "min"),
    **dict.fromkeys(("hr", "hrs", "hour", "hours"), "h"),
}


def verdict(usual: Plan, plan: Plan | None = None) -> str:
    """What the line makes as `usual`, in one-piece flow with a level sequence, and what `plan` makes."""
    first = f"In one-piece flow this line makes {amount_made(usual)}"
    moved = plan is not None and plan.balance.stations != usual.balance.stations
    if plan is None or (plan.launch == usual.launch and not moved):
        return f"{first}{_rate(usual)}.{_doubt(usual)}"
    means = ["tasks moved"] if moved else []
    if len(set(plan.sequence)) > 1:
        means.append("this sequence")
    if plan.spare_pieces:
        means.append(count(plan.spare_pieces, "spare piece"))
    how = " and ".join(filter(None, [", ".join(means[:-1]), *means[-1:]])) or "this plan"
    made = percent(plan) if plan.has_demand else amount_made(plan)
    return f"{first}. With {how} it makes {made}{_rate(plan)}.{_doubt(plan)}"


def output_phrase(plan: Plan | None) -> str:
    """`104% of the demand with 3 spare pieces`, or `a piece every 93 s without spare pieces`."""
    if plan is None:
        return "nothing, as the line cannot run"
    if plan.spare_pieces:
        return f"{amount_made(plan)} with {count(plan.spare_pieces, 'spare piece')}"
    return f"{amount_made(plan)} without spare pieces"


def output_figure(plan: Plan) -> str:
    """For a table or a chart: `83%`, or on a line that has no demand, `1 in 93 s`."""
    return percent(plan) if plan.has_demand else f"1 in {_time(plan.real_cycle_time, plan.balance.instance)}"


def amount_made(plan: Plan) -> str:
    """`83% of the demand`, or on a line that has no demand, `a piece every 93 s`."""
    if plan.has_demand:
        return f"{percent(plan)} of the demand"
    return f"a piece every {_time(plan.real_cycle_time, plan.balance.instance)}"


def percent(plan: Plan) -> str:
    """The output as a share of the demand. A line that falls short never rounds up to 100%."""
    if not plan.has_demand:
        return "–"
    share = 100 * plan.output
    if 99 <= share < 100 - 1e-7:
        return f"{math.floor(share * 10) / 10:g}%"
    return f"{share:.0f}%"


def pieces_an_hour(line: Instance, cycle_time: float) -> float | None:
    """None if the line's unit of time is not known."""
    unit = line.time_unit.strip().lower().rstrip(".")
    seconds = SECONDS_IN_KNOWN_UNIT.get(_UNIT_SPELLINGS.get(unit, unit))
    return round(SECONDS_IN["h"] / seconds) / cycle_time if seconds else None


def assumptions(plan: Plan) -> str:
    """What the plan's figures take for granted."""
    times = _varying_times(plan, plan.interval) if plan.interval else "fixed task times"
    said = [f"Assumes {times}, no breakdowns or missing parts, and operators who keep to their own tasks."]
    if len(set(plan.sequence)) > 1:
        said.append("One-piece flow is with the models evenly mixed.")
    if plan.balance.head_count > len(plan.balance.stations):
        said.append(
            "Operators who share a station divide each piece. Taking whole pieces may need more spare ones."
        )
    said.append(mix_note(plan.balance.instance, plan.sequence))
    return " ".join(said).strip()


def broken_rule(balance: Balance) -> str:
    """Says so if the balance breaks more than the cycle time. The simulation does not look at the rules."""
    if any(violation.rule != "cycle_time" for violation in balance.violations):
        return "But this balance breaks a rule of the line."
    return ""


def machine_name(line: Instance, task: str) -> str:
    """For the start of a sentence. Equipment that exists once serves all of its tasks, so it has its name."""
    kind = line.task(task).equipment
    if kind in line.single_equipment_tasks:
        return f"The one {kind}"
    return f"The machine of task {line.task(task).label}"


def shortfall(plan: Plan) -> str:
    """What holds a line back that no sequence or spare piece will mend, where that is plain."""
    balance, line, takt = plan.balance, plan.balance.instance, plan.balance.instance.demand_takt
    if takt is None or plan.meets_demand:
        return ""
    loads = [load / operators for load, operators in zip(balance.loads, balance.operators, strict=True)]
    if not keeps_up(max(loads), line):
        who, (load, limit) = balance.name_of(loads.index(max(loads)) + 1), figures_apart(max(loads), takt)
        return (
            f"The load of {who} is {load}, over the takt of {limit}. "
            "No sequence or spare piece makes up for that."
        )
    for task, needed in line.machine_cycles.items():
        if not keeps_up(float(needed), line):
            interval = _time(float(needed), line)
            return f"{machine_name(line, task)} allows only a piece every {interval}."
    flow = plan if isinstance(plan, Flow) else as_launched(balance)
    busy = flow.cycle_loads.mean(axis=1)
    if not keeps_up(busy.max() / plan.mix_factor, line):
        who = balance.name_of(int(busy.argmax()) + 1)
        return f"The sequence only comes close to the mix, and {who} has no time to make up for that."
    if line.machine_cycles:
        waits = flow.time_spent["machine"]
        station = int((busy + waits).argmax())
        if not keeps_up((busy + waits)[station] / plan.mix_factor, line):
            wait = _time(waits[station], line)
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
    verb = "changes" if moves == 1 else "change"
    return f"{count(moves, 'task')} {verb} operator. {', and '.join(changes)}."


def missing_walk(balance: Balance) -> str:
    """For the headline, if operators cross the U and the line gives no time for that walk."""
    line = balance.instance
    if not balance.crossovers or line.rules.crossover_time or line.spots:
        return ""
    crossing = sum(balance.operators[station - 1] for station in balance.crossovers)
    verb = "crosses" if crossing == 1 else "cross"
    return f"{count(crossing, 'operator')} {verb} the U, and no walk is given, so it counts as no time."


def free_walk_warning(before: Balance, after: Balance) -> str:
    """A search that is not charged for walking will send operators across the U."""
    if not missing_walk(after) or after.stations == before.stations:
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
    if plan.has_demand and plan.output >= 1 and not plan.meets_demand:
        return " That is too close to be sure of, as task times vary."
    return ""


def _varying_times(plan: Plan, interval: tuple[float, float]) -> str:
    line = plan.balance.instance
    spreads = ["their own deviation"] if any(task.deviation for task in line.tasks) else []
    if plan.variation:
        spreads.append(f"{figure(100 * plan.variation)}%")
    if plan.has_demand:
        high, low = (plan.output * plan.real_cycle_time / time for time in interval)
        span = f"{low:.1%} to {high:.1%} of the demand"
    else:
        span = f"a piece every {figure(interval[0])} to {_time(interval[1], line)}"
    return f"task times that vary by {', or else by '.join(spreads)} (95% interval: {span})"


def _time(time: float, line: Instance) -> str:
    return f"{figure(time)} {line.time_unit}".strip()

"""What the studies found, in the plain sentences that the command line and the app both show."""

import math
from collections.abc import Iterator, Sequence

from mmulb.flow.verdict import machine_name
from mmulb.model.balance import Balance
from mmulb.model.benches import tasks_relocated
from mmulb.model.instance import Instance, Layout
from mmulb.model.moves import moves_between, pair_operators
from mmulb.model.numbers import figure, figure_down, figure_up, round_up
from mmulb.model.plurals import count
from mmulb.studies.absence import AbsenceStudy, Cover
from mmulb.studies.mix import MixStudy
from mmulb.studies.real_output import misses_demand, output_sentence
from mmulb.studies.rebalancing import Rebalanced

LAYOUT_NAMES: dict[Layout, str] = {"u": "U-shaped", "straight": "Straight"}
_MOST_NAMED = 12


def mix_findings(study: MixStudy) -> Iterator[str]:
    """All that the mean loads say about the new demand."""
    line, over = study.after.instance, study.overloaded
    yield overload_finding(study)
    if over and study.after != study.before and (before := study.before.overloaded):
        yield f"Overloaded before too: {_operators(before, study.before)}."
    yield from list(line.slow_machines.values())[:1]
    if study.growth:
        yield change_of_takt(study)
    if study.shortest_cycle_time:
        shortest = time_text(study.shortest_cycle_time, line)
        yield f"Unchanged, the line needs a cycle time of at least {shortest}."


def overload_finding(study: MixStudy) -> str:
    """Who cannot keep up with the new demand."""
    if not (over := study.overloaded):
        return "With this demand, no operator is overloaded."
    verb = "is" if sum(study.before.operators[number - 1] for number in over) == 1 else "are"
    finding = f"With this demand, {_operators(over, study.before)} {verb} overloaded."
    line, loads, operators = study.after.instance, study.after.loads, study.before.operators
    if mean_fits := [k for k in over if loads[k - 1] <= operators[k - 1] * line.cycle]:
        who = _operators(mean_fits, study.before)
        finding += f" For {who}, only the heaviest model or a machine is over its limit."
    return finding


def change_of_takt(study: MixStudy) -> str:
    """Nothing if the total demand stays the same."""
    if not study.growth:
        return ""
    line = study.after.instance
    change = f"Total demand {'grows' if study.growth > 0 else 'falls'} by {growth_text(abs(study.growth))}"
    takt = f"{figure(study.takt)} {line.time_unit}".strip()
    if line.cycle_time == study.takt:
        what = "cycle time" if line.no_demand else "takt"
        return f"{change}, so in the same working time the {what} is {takt}."
    if line.demand_takt == study.takt:
        return f"{change}, so in the same working time the takt is {takt}. {_loading(line)}"
    return (
        f"{change}. The takt is kept, as if the working time changed with it. "
        f"In the same working time it would be {takt}."
    )


def _loading(line: Instance) -> str:
    cycle = f"{figure(line.cycle)} {line.time_unit}".strip()
    return f"The stations are filled to {line.timing.loading or 1:.0%} of it, which is {cycle}."


def rebalancing_answer(before: Balance, option: Rebalanced) -> str:
    """The moves and the head count. `before` is the line as it is staffed now."""
    now, then = before.head_count, option.balance.head_count
    people = count(then, "operator")
    if then != now:
        people += f", {abs(then - now)} {'more' if then > now else 'fewer'} than now"
    elif option.moves and then > 1:
        people = f"the same {people}"
    moves = (
        f"Move {count(len(option.moves), 'task')}, and the" if option.moves else "No task has to move. The"
    )
    if misses_demand(option.plan):
        return f"{moves} mean loads fit with {people}. But the line misses the demand."
    return f"{moves} line holds with {people}."


def absence_answer(study: AbsenceStudy, cover: Cover) -> str:
    """The moves that cover an absence, and what the line then really makes."""
    who = study.before.name_of(study.station)
    moves = f"move {count(len(cover.moves), 'task')}" if cover.moves else "no task has to move"
    line, others = cover.balance.instance, count(cover.balance.head_count, "operator")
    return (
        f"Without {who if study.away else f'one of {who}'}, {moves}. With {others}, the mean loads fit a "
        f"cycle time of {time_text(line.cycle, line)}. {output_sentence(cover.plan)}"
    )


def machine_at_its_limit(line: Instance) -> str:
    """Says so if it is a machine that sets the line's cycle time."""
    task = max(line.machine_cycles, key=line.machine_cycles.__getitem__, default=None)
    if task is None or round_up(line.machine_cycles[task]) < line.cycle:
        return ""
    return f"{machine_name(line, task)} is the bottleneck, so more operators would not help."


def move_columns(before: Balance, after: Balance, *, away: int | None = None) -> dict[str, list[str]]:
    """The moves as a table, in the order of the flow. An operator whose name changes has both names."""
    was = {new: old for old, new in pair_operators(before, after, away=away).items()}
    rank = {number: place for place, number in enumerate(before.flow_order)}
    moves = sorted(moves_between(before, after, away=away), key=lambda move: rank[move.before])

    def target(number: int) -> str:
        if number not in was:
            return f"{after.name_of(number)} (new)"
        old = before.names[was[number] - 1]
        return (
            after.name_of(number)
            if old == after.names[number - 1]
            else f"{after.name_of(number)} (was {old})"
        )

    return {
        "Task": [move.task for move in moves],
        "Name": [after.instance.task(move.task).name for move in moves],
        "From": [before.name_of(move.before) for move in moves],
        "To": [target(move.after) for move in moves],
    }


def station_changes(before: Balance, after: Balance, *, away: int | None = None) -> str:
    """Who is freed or new, whether the others stand in another order, and what moves on the floor."""
    pairs, changes = pair_operators(before, after, away=away), []
    if freed := set(range(1, len(before.stations) + 1)).difference(pairs, [away]):
        # If as many people work as before, they have gone to other stations.
        fate = "Freed" if after.head_count < before.head_count else "Closed"
        changes.append(f"{fate}: {'' if after.labels else 'the former '}{before.name_of(*freed)}.")
    changes += [
        f"{after.name_of(new)} now takes {count(after.operators[new - 1], 'operator')}."
        for old, new in sorted(pairs.items())
        if after.operators[new - 1] != before.operators[old - 1]
    ]
    if opened := set(range(1, len(after.stations) + 1)).difference(pairs.values()):
        changes.append(f"New: {after.name_of(*opened)}.")
    order = [pairs[number] for number in sorted(pairs)]
    if order != sorted(order) and after.instance.cell is None:
        changes.append("Some operators stand at another place along the line.")
    if relocated := len(tasks_relocated(before, after)):
        changes.append(f"On the floor, {count(relocated, 'task')} must be set up at another place.")
    elif after.stations != before.stations:
        changes.append("On the floor, every task stays at its place.")
    return " ".join(changes)


def time_text(time: float, line: Instance, *, is_bound: bool = False) -> str:
    """Rounded so that what is read off the text is still true: up, or down for a lower bound."""
    return f"{(figure_down if is_bound else figure_up)(time)} {line.time_unit}".strip()


def growth_text(share: float, *, is_bound: bool = False, signed: bool = False) -> str:
    """A change in demand or output, to a tenth of a percent. Rounded towards 0, but a bound up."""
    tenths = (math.ceil if is_bound else math.trunc)(round(1000 * share, 3))
    sign = "+" if signed and tenths else ""
    return f"{tenths / 10:{sign},.1f}".removesuffix(".0") + "%"


def _operators(numbers: Sequence[int], balance: Balance) -> str:
    many = sum(balance.operators[number - 1] for number in numbers)
    if many == balance.head_count > 1:
        return f"all {many:,} operators" if many > 2 else "both operators"
    few = len(numbers) <= _MOST_NAMED
    return balance.name_of(*numbers) if few else f"{many:,} of the {balance.head_count:,} operators"

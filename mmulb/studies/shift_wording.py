"""What a shift gives, in the sentences and tables that the command line, the app and the print share."""

from collections.abc import Iterator, Mapping

from mmulb.crew.shifts import Shift, Shifts
from mmulb.crew.training import AbsenceCost, Training
from mmulb.flow.verdict import amount_made, pieces_an_hour
from mmulb.model.benches import tasks_relocated
from mmulb.model.crew import listed
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure
from mmulb.model.plurals import count
from mmulb.studies.real_output import can_plan_all, output_sentence
from mmulb.studies.wording import time_text

Columns = dict[str, list[str]]


def people_text(many: int) -> str:
    return "1 person" if many == 1 else f"{many:,} people"


def shift_answer(shifts: Shifts, shift: Shift) -> str:
    """What has to move, and the cycle time."""
    who = people_text(len(shift.station_of))
    cycle = time_text(shift.cycle_time, shifts.instance)
    reach = f"With {who}, the loads fit a cycle time of {cycle}."
    if shifts.start is None:
        return reach
    return f"Move {count(len(shift.moves), 'task')}. {reach}" if shift.moves else f"No task moves. {reach}"


def shift_output(shift: Shift) -> str:
    """The real output, and the pieces an hour that the demand asks for."""
    line = shift.balance.instance
    needed = pieces_an_hour(line, line.demand_takt) if line.demand_takt else None
    return output_sentence(shift.plan) + (
        f" The demand is {figure(needed)} pieces an hour." if needed else ""
    )


def what_moves_gain(shifts: Shifts, shift: Shift) -> str:
    """Another option that is worth a look: the recommended one, or else an end of the trade-off."""
    others = (shifts.recommended, shifts.options[0], shifts.fastest)
    other = next((o for o in others if o.balance.stations != shift.balance.stations), None)
    if other is None or amount_made(other.plan) == amount_made(shift.plan):
        return ""
    if len(other.moves) > len(shift.moves) and other.plan.real_cycle_time > shift.plan.real_cycle_time:
        return ""
    moves = count(len(other.moves), "move") if other.moves else "no move"
    return f"With {moves}, the line makes {amount_made(other.plan)}."


def bound_sentence(shifts: Shifts) -> str:
    line, fastest = shifts.instance, time_text(shifts.fastest.cycle_time, shifts.instance)
    if shifts.cycle_time_proven:
        return f"Proven: no shift of these people has a cycle time under {fastest}."
    bound = time_text(shifts.cycle_time_bound, line, is_bound=True)
    return f"The fastest shift found has a cycle time of {fastest}. None exists under {bound}."


def remarks(shifts: Shifts, shift: Shift) -> Iterator[str]:
    """Who is away or not needed, and what changes on the floor."""
    if away := [person.name for person in shifts.crew.people if not person.present]:
        yield f"Away: {listed(away)}."
    if idle := shifts.not_needed(shift):
        yield f"Not needed: {listed(idle)}."
    if displaced := shifts.displaced(shift):
        yield f"New at their station today: {listed(displaced)}."
    if (start := shifts.start) is None or start.stations == shift.balance.stations:
        return
    if closed := set(range(1, len(start.stations) + 1)).difference(shift.origins):
        who = start.name_of(*closed)
        yield f"Closed: the station of {who if start.labels else f'the former {who}'}."
    if relocated := len(tasks_relocated(start, shift.balance)):
        yield f"On the floor, {count(relocated, 'task')} must be set up at another place."
    else:
        yield "On the floor, every task stays at its place."


def option_titles(shifts: Shifts) -> list[str]:
    """A line for each option. It plans them, unless they are too many."""
    with_output = can_plan_all([shift.balance for shift in shifts.options])
    titles = []
    for shift in shifts.options:
        title = (
            f"{count(len(shift.moves), 'move')}: cycle time {time_text(shift.cycle_time, shifts.instance)}"
        )
        titles.append(f"{title}, {amount_made(shift.plan)}" if with_output else title)
    return titles


def manning_columns(shift: Shift, *, with_names: bool = True) -> Columns:
    """Who stands where, in the order of the flow."""
    balance, order = shift.balance, shift.balance.flow_order
    unit = f" ({balance.instance.time_unit})" if balance.instance.time_unit else ""
    columns = {
        "Station": [balance.name_of(number) for number in order],
        "Who": [", ".join(shift.people[number - 1]) for number in order],
        f"Load{unit}": [
            figure(balance.loads[number - 1] / balance.operators[number - 1]) for number in order
        ],
        "Tasks": [", ".join(balance.stations[number - 1].tasks) for number in order],
    }
    return columns if with_names else _without_names(columns)


def move_columns(shifts: Shifts, shift: Shift, *, with_names: bool = True) -> Columns:
    """The tasks that move, each with who takes it."""
    start, line = shifts.start, shifts.instance
    columns = {
        "Task": [line.task(move.task).label for move in shift.moves],
        "From": [start.name_of(move.before) for move in shift.moves if start],
        "To": [shift.balance.name_of(move.after) for move in shift.moves],
        "Who": [", ".join(shift.people[move.after - 1]) for move in shift.moves],
    }
    return columns if with_names else _without_names(columns)


def _without_names(columns: Columns) -> Columns:
    return {title: cells for title, cells in columns.items() if title != "Who"}


def only_one_sentence(only_one_can: Mapping[str, str]) -> str:
    if not only_one_can:
        return "At least two of those who are here can do each task."
    return f"{count(len(only_one_can), 'task')} can be done by only one person who is here."


def only_one_columns(line: Instance, only_one_can: Mapping[str, str]) -> Columns:
    return {"Task": [line.task(task).label for task in only_one_can], "Only": list(only_one_can.values())}


def training_basis(training: Training) -> str:
    moves = "The benches stay." if training.instance.cell else "Any task may move."
    return (
        f"With those who are here, the best shift found makes {amount_made(training.shift.plan)}. "
        f"Each absence is measured against that, by a short search. {moves}"
    )


def training_columns(training: Training) -> Columns:
    absences, line = training.absences, training.instance
    return {
        "If away": [cost.name for cost in absences],
        "The line makes": [_without(cost) for cost in absences],
        "Output lost": [f"{cost.loss:.0%}" for cost in absences],
        "Best lesson": [_lesson(cost, line) for cost in absences],
        "Then it makes": [amount_made(c.lesson.shift.plan) if c.lesson else "" for c in absences],
    }


def _without(cost: AbsenceCost) -> str:
    if cost.shift:
        return amount_made(cost.shift.plan)
    return "nothing: it cannot run" if cost.is_impossible else "no shift was found"


def _lesson(cost: AbsenceCost, line: Instance) -> str:
    if cost.lesson:
        tasks, equipment = cost.lesson.skill
        return f"{cost.lesson.learner} learns {equipment or 'task ' + line.task(tasks[0]).label}"
    if len(cost.only_tasks) > 1:
        return f"One skill is not enough: tasks {listed(cost.only_tasks)}"
    return "No one skill was found to help" if round(cost.loss, 2) else ""

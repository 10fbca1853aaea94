"""What the sheets for the shop floor say, in the report and in the workbook alike."""

import datetime
import hashlib
from collections.abc import Sequence
from typing import Literal, NamedTuple

from mmulb.errors import InputError
from mmulb.flow.simulation import as_launched, simulate
from mmulb.flow.verdict import assumptions, gap_names, verdict
from mmulb.model.balance import Balance
from mmulb.model.equipment import busy_time
from mmulb.model.folding import SIDE_WORDS, Side
from mmulb.model.instance import Instance
from mmulb.model.naming import name_positions
from mmulb.model.plan import needs_plan
from mmulb.saving.summary import cycle_time, time_in

# The times of more models are left to the task table.
MOST_MODELS = 30
WALK_OVER, WALK_BACK = "Walk over to the exit leg", "Walk back to the entrance leg"


class Heading(NamedTuple):
    """What stands at the top of every sheet."""

    line: str
    date: str
    revision: str
    takt: str

    def items(self) -> list[tuple[str, str]]:
        return [(name.capitalize(), value) for name, value in zip(self._fields, self, strict=True)]


class Step(NamedTuple):
    """A row of a station's work. `order` is the number on the picture of the U, and 0 for a walk."""

    order: int
    task: str
    name: str
    equipment: str
    machine_time: float
    mean: float
    by_model: Sequence[float]


class Stretch(NamedTuple):
    """A bar of the standard work combination chart, in the row of the step at `row`."""

    row: int
    kind: Literal["manual", "machine", "walk", "wait"]
    start: float
    time: float


class Running(NamedTuple):
    """How the line is run, and what it then makes. `spare` has the gaps that hold any pieces."""

    verdict: str
    assumptions: str
    sequence: tuple[str, ...]
    spare: list[tuple[str, int]]
    is_planned: bool
    falls_short: bool


def heading(balance: Balance, revision: str = "") -> Heading:
    """Without a revision from the planner, a short code tells the sheets of two balances apart."""
    line = balance.instance
    work = [(task.id, task.name, sorted(task.times.items())) for task in line.tasks]
    code = hashlib.sha256(ascii((work, line.cycle, balance.stations, balance.launch)).encode()).hexdigest()
    revision = " ".join(str(revision).split()) or f"auto-{code[:4]}"
    return Heading(line.name or "Line", datetime.date.today().isoformat(), revision, cycle_time(line))


def shown_models(line: Instance) -> list[str]:
    return [model.name for model in line.models] if 1 < len(line.models) <= MOST_MODELS else []


def steps(balance: Balance, number: int) -> list[Step]:
    """The work of station `number` in order. A crossover walks half its time after each leg."""
    line, station, models = balance.instance, balance.stations[number - 1], shown_models(balance.instance)
    rows = [
        Step(
            order,
            t.id,
            t.name,
            t.equipment,
            t.machine_time,
            line.mean_times[t.id],
            [t.times[m] for m in models],
        )
        for order, t in enumerate(map(line.task, station.tasks), 1)
    ]
    if number in balance.crossovers:
        half = line.rules.crossover_time / 2
        over, back = (Step(0, "", name, "", 0, half, [half] * len(models)) for name in (WALK_OVER, WALK_BACK))
        rows = [*rows[: len(station.front)], over, *rows[len(station.front) :], back]
    return rows


def total(balance: Balance, number: int) -> Step:
    loads = [balance.model_loads[model][number - 1] for model in shown_models(balance.instance)]
    return Step(0, "", "Total", "", 0, balance.loads[number - 1], loads)


def combination(balance: Balance, number: int) -> list[Stretch]:
    """One round of work on the mean product, then the wait for the next. k operators have k takts each."""
    line, now, stretches, rows = balance.instance, 0.0, [], steps(balance, number)
    for row, step in enumerate(rows):
        stretches.append(Stretch(row, "manual" if step.order else "walk", now, step.mean))
        now += step.mean
        if step.machine_time:  # it does not run for the models that skip the task
            busy = busy_time(line.task(step.task), line.models)
            stretches.append(Stretch(row, "machine", now, float(busy) - step.mean))
    idle = balance.operators[number - 1] * line.ticks.cycle - balance.load_ticks[number - 1] * line.ticks.unit
    return [*stretches, Stretch(len(rows), "wait", now, max(0, float(idle)))]


def station_facts(balance: Balance, number: int, side: Side) -> str:
    """Where the station is, and how full."""
    line, operators = balance.instance, balance.operators[number - 1]
    load, peak = (loads[number - 1] / operators for loads in (balance.loads, balance.peak_loads))
    where = [SIDE_WORDS[side]] * (side != "straight") + [name_positions([number])] * bool(
        line.rules.allowed_stations
    )
    facts = [", ".join(where).capitalize()] * bool(where)
    facts += [f"Shared by {operators} operators, who take the pieces in turn"] * (operators > 1)
    facts.append(
        f"Work {time_in(line, load)}{' each' * (operators > 1)}, {load / line.cycle:.0%} of the takt"
    )
    facts += [f"{time_in(line, peak)} with the heaviest models"] * (peak > load)
    return " · ".join(facts)


def running(balance: Balance) -> Running | None:
    """None for a line that runs just as it is balanced, or that has no work to run."""
    if not (balance.launch or needs_plan(balance.instance)):
        return None
    try:
        plan = as_launched(balance)
        usual = simulate(balance, variation=plan.variation) if balance.launch else plan
    except InputError:
        return None
    spare = [(gap, pieces) for gap, pieces in zip(gap_names(balance), plan.spare, strict=True) if pieces]
    said = verdict(usual, plan), assumptions(plan)
    return Running(*said, plan.sequence, spare, balance.launch is not None, not plan.meets_demand)


def how_to_launch(plan: Running) -> tuple[str, str]:
    """What to do with the sequence, and with the spare pieces."""
    order = "Launch the models in this order, over and over."
    if not plan.is_planned:
        order += " No plan was chosen, so they are evenly mixed."
    if not plan.spare:
        return order, "None: each piece goes straight on to the next operator."
    return order, "Fill these racks before the line starts. Each needs room for twice its pieces."

"""What the sheets for the shop floor say, in the report and in the workbook alike."""

import datetime
import hashlib
from collections.abc import Sequence
from typing import Literal, NamedTuple

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.equipment import busy_time
from mmulb.model.folding import SIDE_WORDS, Side
from mmulb.model.instance import Instance
from mmulb.model.naming import name_positions, number_ranges
from mmulb.model.numbers import figure
from mmulb.model.plurals import count
from mmulb.saving.summary import cycle_time, takt, time_in

# The times of more models are left to the task table.
MOST_MODELS = 30
_WALKS_BETWEEN_LEGS = ("Walk over to the exit leg", "Walk back to the entrance leg")
# On fixed benches, a station's two stretches may stand on the same leg.
_WALKS_BETWEEN_BENCHES = ("Walk over to the later benches", "Walk back to the first bench")
SIGNERS = ("Prepared by", "Checked by", "Approved by")
OPERATOR_SIGNERS = (*SIGNERS, "Operator trained")

# The names of those who work at each station, in the order of `Balance.stations`.
People = Sequence[Sequence[str]]


class Heading(NamedTuple):
    """What stands at the top of every sheet. An empty value is left out."""

    line: str
    date: str
    revision: str
    takt: str
    cycle_time: str

    def items(self) -> list[tuple[str, str]]:
        titles = (name.replace("_", " ").capitalize() for name in self._fields)
        return [(title, value) for title, value in zip(titles, self, strict=True) if value]


class WorkStep(NamedTuple):
    """A row of a station's work: a task, a walk or the total.

    `order` is a task's number on the picture of the U, and 0 in the other rows. Where walks are counted by
    distance, they have no rows, and `walk` is the time from this task to the next.
    """

    name: str
    mean: float
    by_model: Sequence[float]
    order: int = 0
    task: str = ""
    equipment: str = ""
    note: str = ""
    machine_time: float = 0
    bench: str = ""
    walk: float = 0

    @property
    def place(self) -> str:
        """Where the step is done, and with what."""
        return " · ".join(filter(None, (self.bench, self.equipment)))


class TimeBar(NamedTuple):
    """A bar of the standard work combination chart, in the row of the step at `row`."""

    row: int
    kind: Literal["manual", "machine", "walk", "wait"]
    start: float
    time: float


def heading(balance: Balance, revision: str = "") -> Heading:
    """Without a revision from the planner, a short code tells the sheets of two balances apart."""
    line = balance.instance
    own_cycle_time = cycle_time(line) if line.cycle_time != line.demand_takt else ""
    return common_heading(line, [balance], revision)._replace(cycle_time=own_cycle_time)


def common_heading(line: Instance, balances: Sequence[Balance], revision: str = "") -> Heading:
    """The heading of sheets for several balances of one line, which have different cycle times."""
    work = [(task.id, task.name, task.note, sorted(task.times.items())) for task in line.tasks]
    ways = [(balance.instance.cycle, balance.stations, balance.launch) for balance in balances]
    code = hashlib.sha256(ascii((work, ways)).encode()).hexdigest()
    revision = " ".join(str(revision).split()) or f"auto-{code[:4]}"
    return Heading(line.name or "Line", datetime.date.today().isoformat(), revision, takt(line), "")


def checked_people(balance: Balance, people: People | None) -> list[list[str]]:
    """The names at each station, which are none if `people` is None. Raises InputError if they do not fit."""
    if people is None:
        return [[] for _ in balance.stations]
    if len(people) != len(balance.stations):
        given, stations = count(len(people), "station"), len(balance.stations)
        raise InputError(f"People are named for {given}, but the balance has {stations:,}.")
    return [[names] if isinstance(names, str) else list(map(str, names)) for names in people]


def shown_models(line: Instance) -> list[str]:
    return [model.name for model in line.models] if 1 < len(line.models) <= MOST_MODELS else []


def steps(balance: Balance, number: int) -> list[WorkStep]:
    """The work of station `number` in order. Without measures, a crossover walks half its time each way."""
    line, station, models = balance.instance, balance.stations[number - 1], shown_models(balance.instance)
    rows = [
        WorkStep(
            name=task.name,
            mean=line.mean_times[task.id],
            by_model=[task.times[model] for model in models],
            order=order,
            task=task.id,
            equipment=task.equipment,
            note=task.note,
            machine_time=task.machine_time,
            bench=f"Bench {line.cell.label(line.cell.bench_of[task.id])}" if line.cell else "",
        )
        for order, task in enumerate(map(line.task, station.tasks), 1)
    ]
    if line.spots:
        to_each = balance.loops[number - 1].step_times
        return [row._replace(walk=to_each[row.order % len(rows)]) for row in rows]
    if number not in balance.crossovers:
        return rows
    half = line.rules.crossover_time / 2
    walks = _WALKS_BETWEEN_BENCHES if line.cell else _WALKS_BETWEEN_LEGS
    names = (name if half else f"{name} (no time is given)" for name in walks)
    over, back = (WorkStep(name, half, [half] * len(models)) for name in names)
    return [*rows[: len(station.front)], over, *rows[len(station.front) :], back]


def total(balance: Balance, number: int) -> WorkStep:
    loads = [balance.model_loads[model][number - 1] for model in shown_models(balance.instance)]
    if balance.instance.spots and (walk := balance.walks[number - 1]):
        return WorkStep("Total with walks", balance.loads[number - 1], loads, walk=walk)
    return WorkStep("Total", balance.loads[number - 1], loads)


def heaviest_model(balance: Balance, number: int) -> str | None:
    """The model in demand that gives the station most work. None if they all give it the same steps."""
    line, tasks = balance.instance, balance.stations[number - 1].tasks
    models = [model.name for model in line.models if model.demand]
    if len({tuple(line.task(task).times[model] for task in tasks) for model in models}) == 1:
        return None
    return max(models, key=lambda model: balance.model_loads[model][number - 1])


def time_for_a_piece(line: Instance) -> float:
    """The time between two pieces: the takt, unless the line is slower than that."""
    return max(line.cycle, line.demand_takt or 0)


def combination(balance: Balance, number: int, model: str | None = None) -> list[TimeBar]:
    """One round of work on `model`, or on the mean product, and then the wait for the next piece.

    Where k operators share the station, each has the time of k pieces.
    """
    line, rows = balance.instance, steps(balance, number)
    now, bars = 0.0, []
    for row, step in enumerate(rows):
        time = line.task(step.task).times[model] if step.task and model is not None else step.mean
        bars.append(TimeBar(row, "manual" if step.task else "walk", now, time))
        now += time
        if step.machine_time and time:
            # The machine does not run for the models that skip the task, which lowers its mean.
            mean_run = float(busy_time(line.task(step.task), line.models)) - step.mean
            bars.append(TimeBar(row, "machine", now, mean_run if model is None else step.machine_time))
        if step.walk:
            bars.append(TimeBar(row, "walk", now, step.walk))
            now += step.walk
    allowed = balance.operators[number - 1] * time_for_a_piece(line)
    idle = allowed - now
    return [*bars, TimeBar(len(rows), "wait", now, idle if idle > 1e-9 * allowed else 0)]


def benches_of(balance: Balance, number: int) -> str:
    """`benches 1-3, 9`. Empty for a line without benches."""
    if (cell := balance.instance.cell) is None:
        return ""
    benches = {cell.bench_of[task] + 1 for task in balance.stations[number - 1].tasks}
    return f"{'bench' if len(benches) == 1 else 'benches'} {number_ranges(benches)}"


def station_facts(balance: Balance, number: int, side: Side) -> str:
    """Where the station is, and how full."""
    line, operators = balance.instance, balance.operators[number - 1]
    load, peak = (loads[number - 1] / operators for loads in (balance.loads, balance.peak_loads))
    where, facts = [], []
    if line.cell:
        where.append(benches_of(balance, number))
    elif side != "straight":
        where.append(SIDE_WORDS[side])
    if line.rules.allowed_stations:
        where.append(name_positions([number]))
    if where:
        facts.append(", ".join(where).capitalize())
    if operators > 1:
        facts.append(f"Shared by {operators} operators")
    work = f"Work {time_in(line, load)}" if operators == 1 else f"Work {time_in(line, load)} each"
    if line.demand_takt is None:
        facts.append(f"{work}, {load / line.cycle:.0%} of the cycle time")
    else:
        facts.append(f"{work}, {load / line.demand_takt:.0%} of the takt")
    if line.spots and (loop := balance.loops[number - 1]).metres:
        facts.append(f"A loop of {figure(loop.metres)} m in {time_in(line, loop.time)}")
    if peak > load:
        facts.append(f"{time_in(line, peak)} with the heaviest models")
    return " · ".join(facts)

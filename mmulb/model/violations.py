"""The ways in which a balance can break its line's rules, and the message for each."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from mmulb.model import naming
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact, figures_apart
from mmulb.model.precedence import out_of_place
from mmulb.model.station import Station

Rule = Literal[
    "cycle_time",
    "precedence",
    "layout",
    "benches",
    "empty",
    "together",
    "apart",
    "allowed_stations",
    "peak_limit",
    "max_equipment",
    "single_equipment",
    "machine_time",
]


@dataclass(frozen=True)
class Violation:
    """One way in which a balance breaks the instance. Stations count from 1."""

    rule: Rule
    message: str
    stations: tuple[int, ...] = ()
    tasks: tuple[str, ...] = ()


class Checked(Protocol):
    """What the checks read of a `Balance`. They cannot import that class, since it imports them."""

    @property
    def instance(self) -> Instance: ...
    @property
    def stations(self) -> Sequence[Station]: ...
    @property
    def station_of(self) -> Mapping[str, int]: ...
    @property
    def path(self) -> Sequence[str]: ...
    @property
    def operators(self) -> Sequence[int]: ...
    @property
    def head_counts(self) -> Sequence[int]: ...
    @property
    def equipment(self) -> Sequence[Sequence[str]]: ...
    @property
    def load_ticks(self) -> Sequence[int]: ...
    @property
    def peak_ticks(self) -> Sequence[int]: ...
    def name_of(self, *stations: int) -> str: ...


def violations_of(balance: Checked) -> tuple[Violation, ...]:
    return (
        *_load_violations(balance),
        *_flow_violations(balance),
        *_bench_violations(balance),
        *_rule_violations(balance),
        *_machine_violations(balance),
    )


def _load_violations(balance: Checked) -> Iterator[Violation]:
    ticks, cycle = balance.instance.ticks, balance.instance.cycle
    for place, (station, operators) in enumerate(zip(balance.stations, balance.operators, strict=True)):
        if not station.tasks:
            yield Violation("empty", f"{balance.name_of(place + 1)} has no tasks.", (place + 1,))
        if balance.load_ticks[place] > _held_by(balance, operators, 1):
            yield _overload(balance, "cycle_time", place, balance.load_ticks[place], cycle)
        if ticks.peak_limit and balance.peak_ticks[place] > _held_by(balance, operators, ticks.peak_limit):
            limit = ticks.peak_limit * cycle
            yield _overload(balance, "peak_limit", place, balance.peak_ticks[place], limit)


def _held_by(balance: Checked, operators: int, cycles: float) -> int:
    """The most ticks that fit into so many cycle times of each of these operators."""
    ticks = balance.instance.ticks
    if balance.head_counts:  # the ticks were not chosen to divide the cycle time for these operators
        return ticks.within(operators * exact(cycles) * ticks.cycle)
    return operators * (ticks.capacity if cycles == 1 else ticks.peak_capacity or 0)


def _overload(balance: Checked, rule: Rule, place: int, load_ticks: int, limit: float) -> Violation:
    what, over = ("load", "cycle time") if rule == "cycle_time" else ("peak load", "limit")
    operators = balance.operators[place]
    shown, allowed = figures_apart(balance.instance.ticks.time(load_ticks) / operators, limit)
    has = f"has a {what} of {shown}" if operators == 1 else f"have a {what} of {shown} each"
    return Violation(rule, f"{balance.name_of(place + 1)} {has}, over the {over} of {allowed}.", (place + 1,))


def _flow_violations(balance: Checked) -> Iterator[Violation]:
    for number, station in enumerate(balance.stations, 1):
        if station.back and balance.instance.layout == "straight":
            message = f"{balance.name_of(number)} has a back side, but the line is straight."
            yield Violation("layout", message, (number,), station.back)
    step = {task: place for place, task in enumerate(balance.path)}
    for before, after in balance.instance.arcs:
        if step[before] > step[after]:
            early, late = _placed(balance, after), _placed(balance, before)
            message = f"Task {early} comes before its predecessor {late}."
            yield _violation(balance, "precedence", message, (before, after))


def _bench_violations(balance: Checked) -> Iterator[Violation]:
    if (cell := balance.instance.cell) is None:
        return
    for place, bench in enumerate(cell.benches):
        if len({balance.station_of[task] for task in bench.tasks}) > 1:
            split = _placed(balance, *bench.tasks)
            message = f"One operator must work the whole of bench {cell.label(place)}: {split}."
            yield _violation(balance, "benches", message, bench.tasks)
    for task in out_of_place(cell.order, balance.path):
        bench_label = cell.label(cell.bench_of[task])
        message = f"Task {_placed(balance, task)} is out of the order of the benches: it stands on bench "
        yield _violation(balance, "benches", f"{message}{bench_label}.", (task,))


def _rule_violations(balance: Checked) -> Iterator[Violation]:
    rules = balance.instance.rules
    for group in rules.together:
        if len({balance.station_of[task] for task in group}) > 1:
            message = f"These tasks must stay together: {_placed(balance, *group)}."
            yield _violation(balance, "together", message, group)
    for kind, users in balance.instance.single_equipment_tasks.items():
        if len({balance.station_of[task] for task in users}) > 1:
            needs = _placed(balance, *users)
            message = f"There is only one {kind}, so these tasks must stay together: {needs}."
            yield _violation(balance, "single_equipment", message, users)
    for group in rules.apart:
        counts = Counter(balance.station_of[task] for task in group)
        if clash := [task for task in group if counts[balance.station_of[task]] > 1]:
            message = f"These tasks must be kept apart: {_placed(balance, *clash)}."
            yield _violation(balance, "apart", message, clash)
    for task, allowed in rules.allowed_stations.items():
        if balance.station_of[task] not in allowed:
            where = f"stands at position {balance.station_of[task]}, but is allowed only at"
            message = f"Task {_placed(balance, task)} {where} {naming.name_positions(allowed)}."
            yield _violation(balance, "allowed_stations", message, (task,))
    for number, kinds in enumerate(balance.equipment if rules.max_equipment else (), 1):
        if len(kinds) > (rules.max_equipment or 0):
            needs = f"{len(kinds)} kinds of equipment ({', '.join(kinds)})"
            message = (
                f"{balance.name_of(number)} would need {needs}, over the limit of {rules.max_equipment}."
            )
            yield Violation("max_equipment", message, (number,))


def _machine_violations(balance: Checked) -> Iterator[Violation]:
    for task, message in balance.instance.slow_machines.items():
        yield _violation(balance, "machine_time", message, (task,))


def _placed(balance: Checked, *tasks: str) -> str:
    """Each task with its operator, for a message."""
    line = balance.instance
    return ", ".join(f"{line.task(id).label} with {balance.name_of(balance.station_of[id])}" for id in tasks)


def _violation(balance: Checked, rule: Rule, message: str, tasks: Sequence[str]) -> Violation:
    return Violation(rule, message, tuple(sorted({balance.station_of[t] for t in tasks})), tuple(tasks))

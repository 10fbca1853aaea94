"""The problem: tasks, product models, a cycle time and shop-floor rules. Frozen and validated."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from immutabledict import immutabledict

from mmulb.errors import InputError
from mmulb.model import equipment
from mmulb.model.cell import Cell, Spot, cell_problems
from mmulb.model.fields import Field
from mmulb.model.numbers import exact, figure_up, figures_apart, plain_number
from mmulb.model.parts import RULE_FIELDS, TASK_FIELDS, Model, Rules, Task, set_frozen
from mmulb.model.precedence import relatives_of, topological_order
from mmulb.model.ticks import Ticks, required_cycle, to_ticks
from mmulb.model.timing import Timing
from mmulb.model.today_fields import MOST_AT_A_STATION, Legs, LegSettings, frozen_work, today_problems
from mmulb.model.validation import find_problems

Layout = Literal["u", "straight"]


@dataclass(frozen=True)
class Instance:
    """A line to balance. `current_stations` maps tasks to the stations that do them today, from 1.

    `station_labels` has the planner's own names, such as OP10, for those numbers. `current_work` has the
    (front, back) of each of today's stations from the entrance, in their order of work; without it, they are
    inferred. `current_operators` has the head count of each station with more than one. If it is not given,
    the rule for long tasks settles it once, and copies of the line keep that.

    `cycle_time` is what a station may be filled to. `takt` is the time in which one piece is needed, and
    without it that is the cycle time. `no_demand` marks a cycle time that a search found for a line that
    never had one, so that it is not taken for a demand. `working_time` is the time in which the models'
    demand is to be made, so that `with_demand` can let the takt follow. It is dropped if it does not give
    the takt.

    With a `cell`, the tasks stand on fixed benches, and every balance keeps their order.

    Raises InputError with every fault at once. The cycle time may be missing, or too short, until solving.
    """

    tasks: Sequence[Task]
    models: Sequence[Model]
    _: KW_ONLY
    cycle_time: float | None = None
    takt: float | None = None
    no_demand: bool = False
    working_time: float | None = None
    layout: Layout = "u"
    rules: Rules = field(default_factory=Rules)
    name: str = ""
    time_unit: str = ""
    current_stations: Mapping[str, int] = field(default_factory=immutabledict)
    station_labels: Mapping[int, str] = field(default_factory=immutabledict)
    current_work: Sequence[Legs] = ()
    current_operators: Mapping[int, int] | None = None
    cell: Cell | None = None
    # Those under which today's stations were given. Copies keep them, so that no later rule changes the legs.
    _leg_settings: LegSettings | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        current = {str(task): plain_number(station) for task, station in self.current_stations.items()}
        in_use = list(current.values())
        set_frozen(
            self,
            tasks=tuple(self.tasks),
            models=tuple(self.models),
            cycle_time=plain_number(self.cycle_time),
            takt=plain_number(self.takt),
            working_time=plain_number(self.working_time),
            no_demand=bool(self.no_demand) and self.takt is None,
            current_stations=immutabledict(current),
            current_work=frozen_work(self.current_work, current),
            station_labels=immutabledict(
                {number: str(label) for number, label in self.station_labels.items() if number in in_use}
            ),
        )
        paces = {"cycle time": self.cycle_time, "takt": self.takt, "working time": self.working_time}
        if problems := find_problems(
            self.tasks, self.models, self.rules, paces, self.layout, self.current_stations
        ):
            raise InputError(*problems)
        if self.cell is not None and (problems := cell_problems(self.cell, self.tasks)):
            raise InputError(*problems)
        set_frozen(self, tasks=tuple(map(self._with_every_model, self.tasks)))
        if self.working_time and not self.timing.fits_demand(self.total_demand):
            set_frozen(self, working_time=None)
        self._settle_operators()
        if not current:
            set_frozen(self, _leg_settings=None)
        elif self._leg_settings is None:
            set_frozen(self, _leg_settings=LegSettings.of(self.rules, self.cycle_time, current))

    def _settle_operators(self) -> None:
        given = self.operators_by_rule if self.current_operators is None else self.current_operators
        in_use = set(self.current_stations.values())
        operators = {at: plain_number(many) for at, many in given.items() if at in in_use and many != 1}
        if problems := list(today_problems(self.current_work, operators)):
            raise InputError(*problems)
        set_frozen(self, current_operators=immutabledict(operators) if in_use else None)

    @property
    def operators_by_rule(self) -> Mapping[int, int]:
        """Today's stations that sharing long tasks would give more than one operator, with how many."""
        if not self.rules.share_long_tasks:
            return {}
        operators: dict[int, int] = {}
        for task, station in self.current_stations.items():
            if more := self.ticks.helpers[self.index[task]]:
                operators[station] = min(operators.get(station, 1) + more, MOST_AT_A_STATION)
        return operators

    @property
    def as_today_was_given(self) -> "Instance":
        """The line on which today's legs are inferred: itself, unless a rule for them has changed since."""
        given = self._leg_settings and LegSettings.of(*self._leg_settings, self.index)
        if given is None or given == LegSettings.of(self.rules, self.cycle_time, self.index):
            return self
        return self.replace(rules=given.rules, cycle_time=given.cycle_time, takt=None, working_time=None)

    def operators_today(self, station: int) -> int:
        """How many work at the station with this number in `current_stations`."""
        return (self.current_operators or {}).get(station, 1)

    def _with_every_model(self, task: Task) -> Task:
        if len(task.times) == len(self.models):
            return task
        return dataclasses.replace(task, times={m.name: task.times.get(m.name, 0) for m in self.models})

    def __repr__(self) -> str:
        size = f"{len(self.tasks)} tasks, {len(self.models)} models"
        return f"<Instance {self.name!r}: {size}, cycle time {self.cycle_time}, layout {self.layout}>"

    def replace(self, **changes: Any) -> "Instance":
        """A validated copy with `changes`: new values of fields, by name."""
        return dataclasses.replace(self, **changes)

    def with_cycle_time(self, cycle_time: float) -> "Instance":
        """The same line and the same demand, with its stations filled to another `cycle_time`."""
        return self.with_timing(self.timing.with_cycle_time(cycle_time))

    def with_demand(self, demand: Mapping[str, float]) -> "Instance":
        """The line with another `demand` for the models named. In a known working time, the takt follows."""
        names = [model.name for model in self.models]
        if unknown := [name for name in demand if name not in names]:
            raise InputError(f"The line has no model {unknown[0]!r}. Choose from {', '.join(names)}.")
        line = self.replace(models=[Model(m.name, demand.get(m.name, m.demand)) for m in self.models])
        return line.with_timing(self.timing.for_demand(line.total_demand)) if self.working_time else line

    def with_timing(self, timing: Timing) -> "Instance":
        """The line with the cycle time, takt and working time of `timing`."""
        return self.replace(**timing._asdict())

    @property
    def timing(self) -> Timing:
        """The cycle time, takt and working time together."""
        return Timing(self.cycle_time, self.takt, self.no_demand, self.working_time)

    @property
    def demand_takt(self) -> float | None:
        """The time in which one piece is needed, or None if the line has no demand to meet."""
        return self.timing.demand_takt

    @property
    def total_demand(self) -> Fraction:
        """The demand for all models together."""
        return sum((exact(model.demand) for model in self.models), Fraction())

    def task(self, id: str) -> Task:
        """The task with this `id`."""
        return self.tasks[self.index[id]]

    @cached_property
    def index(self) -> Mapping[str, int]:
        """Each task id's place in `tasks`."""
        return {task.id: place for place, task in enumerate(self.tasks)}

    @cached_property
    def arcs(self) -> tuple[tuple[str, str], ...]:
        """Every (predecessor, successor) pair."""
        return tuple((before, task.id) for task in self.tasks for before in task.predecessors)

    @cached_property
    def order(self) -> tuple[str, ...]:
        """The task ids with predecessors first, and otherwise as listed."""
        return topological_order(self.tasks)

    @cached_property
    def spots(self) -> Mapping[str, Spot]:
        """Where each task is done. Empty unless the line has benches and counts its walks by distance."""
        if self.cell is None or not self.cell.is_measured:
            return {}
        of_bench = self.cell.spots(self.layout)
        return {task: of_bench[place] for task, place in self.cell.bench_of.items()}

    @cached_property
    def rank(self) -> Mapping[str, int]:
        """Each task id's place in `order`."""
        return {task: place for place, task in enumerate(self.order)}

    @cached_property
    def relatives(self) -> tuple[list[int], list[int]]:
        return relatives_of(self.tasks, self.order)

    @cached_property
    def mean_times(self) -> Mapping[str, float]:
        """Each task's time, weighted by demand."""
        return {task.id: self.ticks.time(t) for task, t in zip(self.tasks, self.ticks.mean, strict=True)}

    @property
    def total_time(self) -> float:
        """The mean work in one product."""
        return self.ticks.time(sum(self.ticks.mean))

    @cached_property
    def single_equipment_tasks(self) -> Mapping[str, tuple[str, ...]]:
        """For each kind of equipment that the plant has only once, the tasks that need it."""
        return equipment.tasks_by_kind(self.tasks, self.rules.single_equipment)

    @cached_property
    def together(self) -> tuple[Sequence[str], ...]:
        """Each set of tasks that must be at one station, by the rule 'together' or for single equipment."""
        sharing = (users for users in self.single_equipment_tasks.values() if len(users) > 1)
        return (*self.rules.together, *sharing)

    @cached_property
    def machine_cycles(self) -> Mapping[str, Fraction]:
        """For each task with a machine time or single equipment, the shortest cycle time that this allows."""
        return equipment.machine_cycles(self.tasks, self.models, self.rules.single_equipment)

    @cached_property
    def slow_machines(self) -> Mapping[str, str]:
        """The tasks whose machine cannot keep up with the cycle time, slowest first, each with the reason.

        Single equipment is listed once, under the first of its tasks.
        """
        repeats = {id for users in self.single_equipment_tasks.values() for id in users[1:]}
        return {
            id: self._bottleneck(self.task(id), float(needed))
            for id, needed in sorted(self.machine_cycles.items(), key=lambda item: -item[1])
            if needed > self.ticks.cycle and id not in repeats
        }

    def _bottleneck(self, task: Task, needed: float) -> str:
        allows = f"allows a cycle time of {figure_up(needed)}, not {figures_apart(self.cycle, needed)[0]}"
        if users := self.single_equipment_tasks.get(task.equipment):
            labels = ", ".join(self.task(id).label for id in users)
            tasks = f"task {labels}" if len(users) == 1 else f"tasks {labels}"
            return f"There is only one {task.equipment}, and it is a bottleneck: with {tasks}, it {allows}."
        return f"The machine of task {task.label} is a bottleneck: with its manual work, it {allows}."

    @cached_property
    def task_fields(self) -> tuple[Field, ...]:
        """The optional fields that some task has."""
        return tuple(field for field in TASK_FIELDS if any(map(field.is_used, self.tasks)))

    @property
    def rule_fields(self) -> tuple[Field, ...]:
        """The rules that are set."""
        return tuple(field for field in RULE_FIELDS if field.is_used(self.rules))

    @property
    def doubts(self) -> tuple[str, ...]:
        """What is allowed, and yet probably not meant."""
        idle = [m.name for m in self.models if m.demand and not any(t.times[m.name] for t in self.tasks)]
        without_times = [
            f"Model {name} has demand but no task times, which lowers every load. "
            "Give it times, or set its demand to 0."
            for name in idle
            if len(idle) < len(self.ticks.demanded)
        ]
        without_tasks = [
            f"The rule 'single equipment' names {kind}, which no task needs. Check its spelling."
            for kind, users in self.single_equipment_tasks.items()
            if not users
        ]
        return (*without_times, *without_tasks)

    @property
    def cycle(self) -> float:
        """The cycle time. Raises InputError if the line has none."""
        return float(required_cycle(self.cycle_time))

    @cached_property
    def ticks(self) -> Ticks:
        """The line in whole numbers, for searches and for every test of whether work fits."""
        return to_ticks(self.tasks, self.models, self.rules, self.cycle_time, self.cell)

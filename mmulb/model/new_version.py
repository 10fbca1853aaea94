"""A line's next version comes as a file. What the planner had entered for the last one can go with it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from mmulb.errors import InputError
from mmulb.model.assignment import evaluate
from mmulb.model.benches import fit_cell
from mmulb.model.cell import Cell
from mmulb.model.instance import Instance
from mmulb.model.parts import RULE_FIELDS, TASK_FIELDS, Model, Task
from mmulb.model.precedence import out_of_place
from mmulb.model.references import followed_rules, renumbered_tasks
from mmulb.model.today import has_today, with_today_kept

_LEAST_SHARE_OF_SAME_TASKS = 0.6


class NewVersion:
    """Two lines, of which `new` may be a later version of `old`. Its tasks, times and links always count."""

    def __init__(self, old: Instance, new: Instance) -> None:
        self.old, self.new = old, new
        self.renamed = renumbered_tasks(old.tasks, new.tasks)
        taken = set(self.renamed.values())
        same = {task: task for task in old.index if task in new.index and task not in taken}
        self._new_id = same | self.renamed
        # In this order, since the takt follows the demand, and today's stations stand on the benches.
        self._keepers: Mapping[str, Callable[[Instance], Instance]] = {
            "Details of tasks": self._with_details,
            "Demand": self._with_demand,
            "Cycle time": self._with_timing,
            "Rules": self._with_rules,
            "Benches": self._with_benches,
            "Today's line": self._with_today,
        }

    @property
    def is_same_line(self) -> bool:
        """Whether most tasks are the same: by their names, or without those by their links."""
        old, new = self.old, self.new
        pairs = [(old.task(was), new.task(now)) for was, now in self._new_id.items()]
        same = sum(a.name == b.name and (bool(a.name) or a.predecessors == b.predecessors) for a, b in pairs)
        units = {old.time_unit, new.time_unit} - {""}
        return len(units) < 2 and same >= _LEAST_SHARE_OF_SAME_TASKS * max(len(old.tasks), len(new.tasks))

    @cached_property
    def entries(self) -> list[str]:
        """The names of what the old line has, and the new one lacks."""
        return [name for name in self._keepers if self._lacks(name)]

    @cached_property
    def changes(self) -> dict[str, list[str]]:
        """The labels of the tasks that the new line changes, by how it does. Only those that occur."""
        old, new, new_id = self.old, self.new, self._new_id
        pairs = [(old.task(was), new.task(now)) for was, now in new_id.items()]
        models = {model.name for model in old.models} & {model.name for model in new.models}
        placed = pairs if has_today(old) and has_today(new) else []
        found = {
            "New": [task for task in new.tasks if task.id not in new_id.values()],
            "Gone": [task for task in old.tasks if task.id not in new_id],
            "Other times": [
                now for was, now in pairs if any(was.times[model] != now.times[model] for model in models)
            ],
            "Other predecessors": [
                now for was, now in pairs if set(map(new_id.get, was.predecessors)) != set(now.predecessors)
            ],
            "At another station than in your line": [
                now for was, now in placed if _station(old, was) != _station(new, now)
            ],
            "Their bench must move": [new.task(task) for task in self._on_moved_benches()],
        }
        return {how: [task.label for task in tasks] for how, tasks in found.items() if tasks}

    def merged(self, entries: Collection[str]) -> Instance:
        """The new line with these `entries` of the old. Raises InputError if they do not fit it."""
        line = self.new.replace(name=self.old.name, time_unit=self.new.time_unit or self.old.time_unit)
        for name, keep in self._keepers.items():
            line = keep(line) if name in entries else line
        return line

    def _on_moved_benches(self) -> Sequence[str]:
        """The tasks whose place on the old benches is against a new link."""
        if self.new.cell or not (cell := self._old_benches):
            return []
        fitted = fit_cell(cell, self.new.tasks).order
        return out_of_place(cell.order, [task for task in fitted if task in cell.bench_of])

    @cached_property
    def _old_benches(self) -> Cell | None:
        """With the tasks that are left, by their new ids. One may have the id of a task that is gone."""
        if self.old.cell is None:
            return None
        benches = (
            replace(bench, tasks=[self._new_id[task] for task in bench.tasks if task in self._new_id])
            for bench in self.old.cell.benches
        )
        return self.old.cell.replace(benches=[bench for bench in benches if bench.tasks])

    def _lacks(self, entry: str) -> bool:
        try:
            return self._keepers[entry](self.new) != self.new
        except InputError:  # it may fit together with the others, and if not, `merged` says why
            return True

    def _with_details(self, line: Instance) -> Instance:
        """Equipment, notes and the like, where the file has no such column."""
        lacking = [field.name for field in TASK_FIELDS if not any(getattr(t, field.name) for t in line.tasks)]
        details = {
            now: {name: getattr(self.old.task(was), name) for name in lacking}
            for was, now in self._new_id.items()
        }
        return line.replace(tasks=[replace(task, **details.get(task.id, {})) for task in line.tasks])

    def _with_demand(self, line: Instance) -> Instance:
        """A file without any demand has 1 of each model."""
        old = {model.name: model.demand for model in self.old.models}
        if any(model.demand != 1 or model.name not in old for model in line.models):
            return line
        return line.replace(models=[Model(model.name, old[model.name]) for model in line.models])

    def _with_timing(self, line: Instance) -> Instance:
        return line if line.cycle_time else line.with_timing(self.old.timing.for_demand(line.total_demand))

    def _with_rules(self, line: Instance) -> Instance:
        old = followed_rules(self.old.rules, self.renamed, self.old.index.keys() - self._new_id.keys())
        kept = {rule.name: getattr(line.rules, rule.name) or getattr(old, rule.name) for rule in RULE_FIELDS}
        kinds = {task.equipment for task in line.tasks}
        kept["single_equipment"] = [kind for kind in kept["single_equipment"] if kind in kinds]
        layout = self.old.layout if line.layout == "u" else line.layout
        return line.replace(rules=replace(old, **kept), layout=layout)

    def _with_benches(self, line: Instance) -> Instance:
        if line.cell or not self._old_benches:
            return line
        return line.replace(cell=fit_cell(self._old_benches, line.tasks))

    def _with_today(self, line: Instance) -> Instance:
        old = self.old
        if not has_today(old):
            return line
        stations = {now: old.current_stations[was] for was, now in self._new_id.items()}
        at_old_stations = line.replace(
            current_stations=stations,
            station_labels=old.station_labels,
            current_operators=old.current_operators,
            current_work=(),
        )
        kept = with_today_kept(old, at_old_stations, renamed=self.renamed)
        return line if has_today(line) and _today_of(line) == _today_of(kept) else kept


def _station(line: Instance, task: Task) -> str:
    number = line.current_stations.get(task.id, 0)
    return line.station_labels.get(number, str(number))


def _today_of(line: Instance) -> tuple[object, ...]:
    today = evaluate(line)
    return today.stations, today.names, today.operators

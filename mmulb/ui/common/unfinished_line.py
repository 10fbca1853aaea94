"""A line as it is being typed: tables of text that may not make a valid instance yet."""

import csv
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

from mmulb.errors import InputError, Problem
from mmulb.model.benches import fit_cell
from mmulb.model.cell import Cell
from mmulb.model.fields import Field
from mmulb.model.instance import Instance, Layout
from mmulb.model.numbers import exact, number_fault
from mmulb.model.parts import RULE_FIELDS, TASK_FIELDS, Model, Rules, Task
from mmulb.model.timing import Timing
from mmulb.model.today import work_to_save
from mmulb.model.today_fields import Legs
from mmulb.model.validation import MOST_TASKS
from mmulb.reading.tables import values
from mmulb.saving.cell_document import cell_in, cell_to_document
from mmulb.saving.json_fields import Fields
from mmulb.saving.today_document import work_in

# Cells are text, so that whatever was typed is kept. Each row also has a hidden `key`.
Row = Mapping[str, str]


@dataclass(frozen=True)
class Draft:
    """A line as the visitor has typed it, valid or not.

    A model's key names its column in the task rows, and survives renaming.
    `columns` are the optional ones on show: names of TASK_FIELDS, and `station`.
    `labels` has the number of each of today's stations that had a label when the line was loaded.
    `operators` has the head count of today's stations, by their names in the table.
    `former_ids` has, by row key, the id that links and rules still use for a task that is being renumbered.
    """

    tasks: Sequence[Row]
    models: Sequence[Row]
    rules: Rules
    cycle_time: float | None
    layout: Layout
    name: str
    time_unit: str
    columns: Sequence[str]
    labels: Mapping[str, int]
    _: KW_ONLY
    takt: float | None = None
    no_demand: bool = False
    working_time: float | None = None
    cell: Cell | None = None
    current_work: Sequence[Legs] = ()
    operators: Mapping[str, int] | None = None
    former_ids: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, line: Instance) -> "Draft":
        models = [
            {"key": f"model-{place}", "name": model.name, "demand": _typed(model.demand)}
            for place, model in enumerate(line.models)
        ]
        names = _station_names(line)
        tasks = [
            {
                "key": f"task-{task.id}",  # the same in a new session, for edits made meanwhile
                "id": task.id,
                "name": task.name,
                "predecessors": join_ids(task.predecessors),
                "station": names.get(line.current_stations.get(task.id, 0), ""),
                **{model["key"]: _typed(task.times[model["name"]]) for model in models},
                **{f.name: _typed(getattr(task, f.name)) for f in line.task_fields if f.is_used(task)},
            }
            for task in line.tasks
        ]
        columns = [f.name for f in line.task_fields] + (["station"] if names else [])
        labels = {name: number for number, name in names.items()} if line.station_labels else {}
        return cls(
            tasks,
            models,
            line.rules,
            layout=line.layout,
            name=line.name,
            time_unit=line.time_unit,
            columns=columns,
            labels=labels,
            cell=line.cell,
            current_work=work_to_save(line),
            operators={names[number]: many for number, many in (line.current_operators or {}).items()},
            **line.timing._asdict(),
        )

    @property
    def timing(self) -> Timing:
        return Timing(self.cycle_time, self.takt, self.no_demand, self.working_time)

    def changed(self, **changes: Any) -> "Draft":
        """With some fields changed. A known takt outlasts a new cycle time, and follows a new demand."""
        if changes.keys() & Timing._fields == {"cycle_time"}:
            changes |= self.timing.with_given_cycle_time(changes["cycle_time"])._asdict()
        draft = replace(self, **changes)
        demands = [read_number(row.get("demand", "")) for row in draft.models]
        if "models" not in changes or any(map(number_fault, demands)):
            return draft
        return replace(draft, **draft.timing.for_demand(sum(map(exact, demands)))._asdict())

    @cached_property
    def document(self) -> dict[str, Any]:
        """As plain data for JSON. It is part of the stored form of a visitor's work."""
        rules = {rule.name: getattr(self.rules, rule.name) for rule in RULE_FIELDS}
        rules = {name: dict(rule) if isinstance(rule, Mapping) else rule for name, rule in rules.items()}
        return {name: getattr(self, name) for name in self.__dataclass_fields__} | {
            "rules": rules,
            "cell": self.cell and cell_to_document(self.cell),
            "current_work": [{"front": front, "back": back} for front, back in self.current_work],
        }

    @classmethod
    def from_document(cls, document: Any) -> "Draft":
        """Raises InputError if it is damaged, but not for what was typed."""
        fields = Fields(document, "the unfinished line")
        tasks, models = (
            [{name: row.text(name) for name in ("key", *row.names)} for row in fields.objects(table, "row")]
            for table in ("tasks", "models")
        )
        labels, operators, former_ids = map(fields.part, ("labels", "operators", "former_ids"))
        has_operators = fields.get("operators", None) is not None
        return cls(
            tasks,
            models,
            Rules(**fields.part("rules").described(RULE_FIELDS)),
            fields.number("cycle_time", None),
            "straight" if fields.text("layout") == "straight" else "u",
            fields.text("name"),
            fields.text("time_unit"),
            fields.ids("columns"),
            {name: labels.count(name) for name in labels.names},
            takt=fields.number("takt", None),
            no_demand=fields.get("no_demand", False) is True,
            working_time=fields.number("working_time", None),
            cell=cell_in(fields),
            current_work=work_in(fields),
            operators={name: operators.count(name) for name in operators.names} if has_operators else None,
            former_ids={key: former_ids.text(key) for key in former_ids.names},
        )

    @property
    def model_columns(self) -> dict[str, str]:
        """Each model's name, by the key of its column."""
        return {
            row["key"]: row.get("name", "").strip() for _, row in _filled(self.models, ("name", "demand"))
        }

    @property
    def task_rows(self) -> dict[int, Row]:
        """The rows that are tasks, by their numbers in the table."""
        optional = ("station", *(f.name for f in TASK_FIELDS))
        return dict(_filled(self.tasks, ("id", "name", "predecessors", *self.model_columns, *optional)))

    @property
    def ids(self) -> set[str]:
        return {row.get("id", "").strip() for row in self.task_rows.values()}

    def to_instance(self) -> Instance:
        """Raises InputError with every fault."""
        columns, rows, ids = self.model_columns, self.task_rows.values(), self.ids
        tasks = [
            Task(
                row.get("id", "").strip(),
                {model: read_number(row.get(key, "")) for key, model in columns.items()},
                split_ids(row.get("predecessors", ""), ids),
                row.get("name", ""),
                **{f.name: read_field(f, row[f.name]) for f in TASK_FIELDS if f.name in row},
            )
            for row in rows
        ]
        stations = {task.id: row.get("station", "").strip() for task, row in zip(tasks, rows, strict=True)}
        numbers = number_stations([name for name in stations.values() if name], self.labels)
        demands = {row["key"]: read_number(row.get("demand", "")) for row in self.models}
        has_labels = self.labels or any(name != str(number) for name, number in numbers.items())
        operators = {numbers[name]: n for name, n in (self.operators or {}).items() if name in numbers}
        return Instance(
            tasks,
            [Model(name, demands[key]) for key, name in columns.items()],
            **self.timing._asdict(),
            layout=self.layout,
            rules=self.rules,
            name=self.name,
            time_unit=self.time_unit,
            current_stations={task: numbers[name] for task, name in stations.items() if name},
            station_labels={number: name for name, number in numbers.items() if has_labels},
            current_work=self.current_work,
            current_operators=None if self.operators is None else operators,
            cell=self.cell and fit_cell(self.cell, tasks),
        )

    def with_today_of(self, line: Instance, placed: Collection[str]) -> "Draft":
        """With the line's order of work, and its stations in the rows of the tasks that were `placed`."""
        names = _station_names(line)
        stations = {task: names[line.current_stations[task]] for task in placed}
        tasks = [
            {**row, "station": stations[task]} if (task := row.get("id", "").strip()) in stations else row
            for row in self.tasks
        ]
        return replace(self, tasks=tasks, current_work=line.current_work)

    def with_rows(self, problems: Sequence[Problem]) -> tuple[str, ...]:
        """The messages of what `to_instance` found, each with its row of the task table."""
        numbers = list(self.task_rows)
        return tuple(
            p.message if p.task is None else f"Tasks, row {numbers[p.task]}: {p.message}" for p in problems
        )


def number_stations(typed: Sequence[str], known: Mapping[str, int]) -> dict[str, int]:
    """A number for each of today's stations, as the planner typed them: 3, OP10 or Packing."""
    names = list(dict.fromkeys(typed))
    if known.keys() >= set(names):
        return {name: known[name] for name in names}
    if not known and all(re.fullmatch("[1-9][0-9]{0,3}", name) and int(name) <= MOST_TASKS for name in names):
        return {name: int(name) for name in names}
    order = sorted(names, key=lambda name: known.get(name, MOST_TASKS + 1))
    if all(re.search("[0-9]", name) for name in names):
        counted = sorted(names, key=lambda name: [int(part) for part in re.findall("[0-9]{1,9}", name)])
        if [name for name in counted if name in known] == [name for name in order if name in known]:
            order = counted  # OP15 goes between OP10 and OP20
    return {name: number for number, name in enumerate(order, 1)}


def read_field(column: Field, text: str) -> Any:
    if not text.strip():
        return column.default
    return text if column.kind == "text" else read_number(text)


def read_number(text: str) -> Any:
    """The number in a cell, with either decimal mark; 0 if it is empty. Other text is left for validation.

    `1,200` could be either of two numbers, so it is not read as one.
    """
    text = text.strip()
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        return text
    for convert in (int, float):
        try:
            return convert(text.replace(",", ".") or "0")
        except ValueError:
            continue
    return text


def join_ids(ids: Iterable[str]) -> str:
    return ", ".join('"' + id.replace('"', '""') + '"' if re.search('[,"\r\n]', id) else id for id in ids)


def split_ids(text: str, known: Collection[str]) -> list[str]:
    """Ids separated by commas, semicolons or spaces. One that holds a comma is in quotation marks."""
    parts = [part.strip() for row in csv.reader(text.splitlines(True), skipinitialspace=True) for part in row]
    return [id for part in parts for id in ([part] if part in known else re.split(r"[;\s]+", part)) if id]


def read_stations(text: str) -> list[int]:
    """`1, 3-5` as station numbers."""
    stations = sorted(set(values.read_stations(text)))
    if not stations or stations[0] < 1 or stations[-1] > MOST_TASKS:
        raise InputError(f"Give positions as numbers from 1 to {MOST_TASKS:,}, like 1, 3-5.")
    return stations


def _typed(value: float | str) -> str:
    return value if isinstance(value, str) else repr(value).removesuffix(".0")


def _station_names(line: Instance) -> dict[int, str]:
    """Stations that share a label must be told apart, or the table would make one of them."""
    names = {n: line.station_labels.get(n, "").strip() or str(n) for n in line.current_stations.values()}
    uses = Counter(names.values())
    return {number: name if uses[name] == 1 else f"{name} ({number})" for number, name in names.items()}


def _filled(rows: Sequence[Row], columns: Sequence[str]) -> Iterator[tuple[int, Row]]:
    """The rows that hold anything, numbered from 1. Pasting often adds an empty one."""
    return ((n, row) for n, row in enumerate(rows, 1) if any(row.get(c, "").strip() for c in columns))

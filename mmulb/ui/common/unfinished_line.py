"""A line as it is being typed: tables of text that may not make a valid instance yet."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mmulb.errors import InputError, Problem
from mmulb.model.instance import Instance, Layout
from mmulb.model.parts import Model, Rules, Task
from mmulb.model.validation import MOST_TASKS
from mmulb.reading.tables import values

# Cells are text, because a number column would turn a pasted `1,5` into 15.
Row = Mapping[str, str]


@dataclass(frozen=True)
class Draft:
    """A model's row has a hidden `key`, which names its column in the task rows and survives renaming."""

    tasks: Sequence[Row]
    models: Sequence[Row]
    rules: Rules
    cycle_time: float | None
    layout: Layout
    name: str
    time_unit: str

    @classmethod
    def of(cls, line: Instance) -> "Draft":
        models = [
            {"key": f"model-{place}", "name": model.name, "demand": _typed(model.demand)}
            for place, model in enumerate(line.models)
        ]
        tasks = [
            {
                "id": task.id,
                "name": task.name,
                "predecessors": join_ids(task.predecessors),
                "station": str(line.current_stations.get(task.id, "")),
                **{model["key"]: _typed(task.times[model["name"]]) for model in models},
            }
            for task in line.tasks
        ]
        return cls(tasks, models, line.rules, line.cycle_time, line.layout, line.name, line.time_unit)

    @property
    def model_columns(self) -> dict[str, str]:
        """Each model's name, by the key of its column."""
        return {
            row["key"]: row.get("name", "").strip() for _, row in _filled(self.models, ("name", "demand"))
        }

    def to_instance(self) -> Instance:
        """Raises InputError with every fault, each with its row of the task table."""
        columns = self.model_columns
        rows = dict(_filled(self.tasks, ("id", "name", "predecessors", "station", *columns)))
        ids = {row.get("id", "").strip() for row in rows.values()}
        tasks = [
            Task(
                row.get("id", "").strip(),
                {model: read_number(row.get(key, "")) for key, model in columns.items()},
                split_ids(row.get("predecessors", ""), ids),
                row.get("name", ""),
            )
            for row in rows.values()
        ]
        stations = zip(tasks, (row.get("station", "").strip() for row in rows.values()), strict=True)
        demands = {row["key"]: read_number(row.get("demand", "")) for row in self.models}
        try:
            return Instance(
                tasks,
                [Model(name, demands[key]) for key, name in columns.items()],
                cycle_time=self.cycle_time,
                layout=self.layout,
                rules=self.rules,
                name=self.name,
                time_unit=self.time_unit,
                current_stations={task.id: read_number(text) for task, text in stations if text},
            )
        except InputError as error:
            raise InputError(*(_with_row(problem, list(rows)) for problem in error.problems)) from None


def apply_edits(rows: Sequence[Row], edits: Mapping[str, Any], *, stamp: str) -> list[Row]:
    """The rows after the changes that `st.data_editor` reports. New rows get keys that begin with `stamp`."""
    changed, deleted = edits["edited_rows"], set(edits["deleted_rows"])
    kept = [{**row, **changed.get(place, {})} for place, row in enumerate(rows) if place not in deleted]
    added = [{"key": f"{stamp}-{place}", **row} for place, row in enumerate(edits["added_rows"])]
    return [{column: str(cell or "") for column, cell in row.items()} for row in (*kept, *added)]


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
        raise InputError(f"Give stations as numbers from 1 to {MOST_TASKS:,}, like 1, 3-5.")
    return stations


def _typed(value: float) -> str:
    return repr(value).removesuffix(".0")


def _filled(rows: Sequence[Row], columns: Sequence[str]) -> Iterator[tuple[int, Row]]:
    """The rows that hold anything, numbered from 1. Pasting often adds an empty one."""
    return ((n, row) for n, row in enumerate(rows, 1) if any(row.get(c, "").strip() for c in columns))


def _with_row(problem: Problem, numbers: Sequence[int]) -> str:
    return (
        problem.message if problem.task is None else f"Tasks, row {numbers[problem.task]}: {problem.message}"
    )

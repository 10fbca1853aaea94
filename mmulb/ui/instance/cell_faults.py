"""Which cells of the editable tables keep the line from being valid."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mmulb.errors import Problem
from mmulb.model.numbers import number_fault
from mmulb.model.parts import TASK_FIELDS
from mmulb.ui.common.unfinished_line import Draft, Row, read_field, read_number, split_ids


class Fault(NamedTuple):
    """A faulty cell of a table, by the keys of its row and column, with what is wrong."""

    row: str
    column: str
    message: str


def task_faults(draft: Draft, problems: Sequence[Problem]) -> list[Fault]:
    """Validation names the faulty rows. Looking at their cells tells the column."""
    rows, models = list(draft.task_rows.values()), draft.model_columns
    first_with = {row.get("id", "").strip(): row for row in reversed(rows)}
    faults = []
    for place, message in {p.task: p.message for p in problems if p.task is not None}.items():
        row = rows[place]
        found = dict(_task_cells(row, list(models), first_with))
        # What no single cell shows is a loop, or a time that is out of all proportion.
        if not found and "loop" in message:
            found = {"predecessors": message}
        elif not found:
            found = {max(models, key=lambda key: read_number(row.get(key, "")), default="id"): message}
        faults += [Fault(row["key"], column, text) for column, text in found.items()]
    return faults


def model_faults(draft: Draft) -> list[Fault]:
    names, seen, faults = draft.model_columns, set(), []
    for row in (row for row in draft.models if row["key"] in names):
        name = names[row["key"]]
        if not name or name in seen:
            message = "Another model has this name." if name else "The model needs a name."
            faults.append(Fault(row["key"], "name", message))
        if fault := number_fault(read_number(row.get("demand", ""))):
            faults.append(Fault(row["key"], "demand", f"The demand {fault}."))
        seen.add(name)
    return faults


def _task_cells(row: Row, models: Sequence[str], first_with: dict[str, Row]) -> Iterator[tuple[str, str]]:
    if not (id := row.get("id", "").strip()):
        yield "id", "The task needs a number or a short name."
    elif first_with[id] is not row:
        yield "id", f"An earlier task is called {id} too."
    for key in models:
        if fault := number_fault(read_number(row.get(key, ""))):
            yield key, f"The time {fault}."
    if unknown := [id for id in split_ids(row.get("predecessors", ""), first_with) if id not in first_with]:
        yield "predecessors", f"There is no task {', '.join(unknown[:5])}."
    for field in TASK_FIELDS:
        if fault := field.fault(read_field(field, row.get(field.name, ""))):
            yield field.name, f"The {field.label.lower()} {fault}."

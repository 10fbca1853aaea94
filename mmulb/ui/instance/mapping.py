"""What a click on the sheet's preview, or an answer, changes in the options of `understand`."""

from collections.abc import Mapping
from typing import Any

from mmulb.model.numbers import figure
from mmulb.model.plurals import count
from mmulb.reading.tables.words.content import are_distinct, are_wordy
from mmulb.reading.understanding import SHARED_ROLES, Alternative, Reading

Options = Mapping[str, Any]

# Roles and rows mean nothing once the table stands somewhere else.
AFRESH: Options = {"columns": {}, "times": None, "keep_rows": (), "skip_rows": ()}
DETECT: Options = {**AFRESH, "header_row": None, "across": False}


def after_click(click: Options, reading: Reading, given: Options) -> Options:
    """The changes to the options that are `given` so far. `click` says `what` is marked, and where."""
    what, row = click["what"], click.get("row", 0)
    if what == "header":
        return {**({} if row == reading.header_row else AFRESH), "header_row": row, "across": reading.across}
    if what in ("keep", "skip"):
        rows = {name: set(given.get(f"{name}_rows", ())) - {row} for name in ("keep", "skip")}
        rows[what].add(row)
        return {"keep_rows": rows["keep"], "skip_rows": rows["skip"]}
    if what == "recall":
        columns = {int(number): role for number, role in click["columns"].items()}
        return {"header_row": row, "across": reading.across, "columns": columns, "times": click["times"]}
    if what == "detect":
        return DETECT
    column, roles = click["column"], given.get("columns", {})
    if what == "task":
        role = _role_of_tasks(column, reading)
    elif what == "choose":  # from the column's own list, so the others on show stay as they are
        role = click["role"]
        if role in SHARED_ROLES and role != "ignore":
            roles = {**roles, **{other.number: role for other in reading.columns if other.role == role}}
    else:
        role = "ignore" if roles.get(column) == what else what
    if role not in SHARED_ROLES:
        roles = {number: other for number, other in roles.items() if other != role}
    return {"columns": {**roles, column: role}, **({"times": None} if what == "time" else {})}


def for_alternative(other: Alternative, reading: Reading, given: Options) -> Options:
    """The changes that give the other reading, and keep the corrections that still apply."""
    changes = dict(other.options)
    if "sheet" in changes or "header_row" in changes:
        return {**DETECT, **changes}
    if "columns" in changes:
        numbers = {c.letter: c.number for c in reading.columns} | {
            c.header: c.number for c in reading.columns
        }
        roles = {numbers[key]: role for key, role in changes["columns"].items()}
        changes["columns"] = {**given.get("columns", {}), **roles}
    for name in changes.keys() & {"keep_rows", "skip_rows"}:
        changes[name] = {*given.get(name, ()), *changes[name]}
    return changes


def in_a_line(reading: Reading) -> str:
    """`4 tasks, 3 models, 27 s of work`."""
    if (line := reading.instance) is None:
        return "it cannot be read"
    work = f"{figure(line.total_time)} {line.time_unit}".strip()
    return f"{count(len(line.tasks), 'task')}, {count(len(line.models), 'model')}, {work} of work"


def _role_of_tasks(number: int, reading: Reading) -> str:
    """The column of tasks holds their ids, unless it repeats, or holds words beside a column of ids."""
    roles = {column.number: column.role for column in reading.columns}
    if roles.get(number) in ("id", "name"):
        return roles[number]
    cells = [row[number - 1] for row in reading.cells[reading.header_row or 0 :] if row[number - 1]]
    if "id" in roles.values() and are_wordy(cells):
        return "name"
    return "id" if are_distinct(cells) or "model" in roles.values() else "name"

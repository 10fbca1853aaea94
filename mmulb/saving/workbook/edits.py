"""The line as its sheets give it after the planner has edited them. Nothing in them is passed over unsaid."""

import csv
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from mmulb.errors import InputError
from mmulb.model import cell as fixed
from mmulb.model.benches import fit_cell
from mmulb.model.fields import Field
from mmulb.model.instance import Instance
from mmulb.model.parts import TASK_FIELDS, Model, Rules, Task
from mmulb.model.references import followed_links, followed_rules, renumbered_tasks
from mmulb.reading.sheet import Cell, Sheet, text_of, trim
from mmulb.reading.tables.log import Log, quoted
from mmulb.reading.tables.values import choose_decimal, is_nothing, read_amount, read_stations, whole
from mmulb.saving.workbook import line_sheets as names
from mmulb.saving.workbook.record import LONGEST_CELL

_ANSWERS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False, "": False}


class Row(NamedTuple):
    """A row whose cells are found by their header. Faults go to `log`, with their place."""

    sheet: Sheet
    place: int
    columns: Mapping[str, int]
    log: Log

    def cell(self, header: str) -> Cell:
        return self.sheet.rows[self.place][self.columns[header]]

    def text(self, header: str) -> str:
        return text_of(self.cell(header))

    def where(self, header: str | None = None) -> str:
        return self.sheet.place(self.place, None if header is None else self.columns[header])

    def refuse(self, header: str, expected: str) -> None:
        self.log.problem(f"{quoted(self.text(header))} is not {expected}.", self.where(header))

    def number(self, header: str, unit: str = "") -> Any:
        """None for a blank. A unit may be written only if it is the workbook's."""
        cell = self.cell(header)
        if is_nothing(cell):
            return None
        decimal, doubt = choose_decimal([cell], "") if isinstance(cell, str) else (".", "")
        if doubt:
            self.log.problem(
                f"{quoted(self.text(header))} can be read in two ways. Enter it as a number, not as text.",
                self.where(header),
            )
        amount = read_amount(cell, decimal)
        if amount is None or amount.unit not in ("", unit):
            self.refuse(header, "a plain number")
            return 1  # stands in, so that the fault is not reported a second time
        return whole(amount.value)

    def value(self, header: str, field: Field, unit: str) -> Any:
        """That of a task field or a rule. None for a blank."""
        if field.kind == "text":
            return self.text(header)
        if field.kind == "names":
            rows = csv.reader(self.text(header)[:LONGEST_CELL].splitlines(True), skipinitialspace=True)
            return [name for row in rows for name in row]
        if field.kind != "switch":
            return self.number(header, unit if field.kind == "time" else "")
        if (answer := _ANSWERS.get(self.text(header).lower())) is None:
            self.refuse(header, "yes or no")
        return answer

    def ids(self, header: str, known: Collection[str]) -> list[str]:
        """Commas part the ids. Semicolons and spaces do too, where they are no part of one."""
        cell, text = self.cell(header), self.text(header)
        if text in known:
            return [text]
        if is_nothing(cell):
            return []
        if len(text) > LONGEST_CELL or not (isinstance(cell, str) or text.isdigit()):
            self.refuse(header, "a list of tasks. Format the cell as text and type it again")
            return []
        items = [
            trim(item) for row in csv.reader(text.splitlines(True), skipinitialspace=True) for item in row
        ]
        return [id for item in items for id in ([item] if item in known else re.split(r"[;\s]+", item)) if id]

    def stations(self, header: str) -> list[int]:
        if not (stations := read_stations(self.text(header))):
            self.refuse(header, "a list of stations, such as 1, 3-5")
        return stations or [1]


def read_line(sheets: Mapping[str, Sheet], original: Instance, log: Log) -> Instance:
    """What the sheets do not show is taken from the `original`. Raises InputError with every problem."""
    if missing := [name for name in (names.TASKS, names.MODELS, names.LINE) if name not in sheets]:
        advice = "Put it back under that name, or choose the sheet that holds the tasks."
        raise InputError(*(f"The workbook has lost its sheet '{name}'. {advice}" for name in missing))
    if names.RULES not in sheets:
        log.warn(f"The workbook has lost its sheet '{names.RULES}', so no rules are read from it.")
    settings = _settings(sheets[names.LINE], log)
    models = [_model(row) for row in _rows(sheets[names.MODELS], ["Model", "Demand"], log)]
    # A model may have the name of another column, so its key cannot be that name.
    time_columns = {f"time of {model.name}": model.name for model in models}
    rows = list(_rows(sheets[names.TASKS], names.TASK_HEADERS, log, time_columns, TASK_FIELDS))
    known = {row.text(names.ID) for row in rows}.union(original.index)
    tasks = [_task(row, time_columns, known, settings["time_unit"]) for row in rows]
    labels, operators = _labels(sheets.get(names.LABELS), log)
    if operators or original.current_stations:
        settings["current_operators"] = operators or original.current_operators
    numbers = names.numbers_by_label(labels)
    today = {row.text(names.ID): at for row in rows if (at := _today(row, numbers)) is not None}
    settings["station_labels"] = {number: label for number, label in labels.items() if label}
    limits = {rule.name: settings.pop(rule.name, None) for rule in names.SINGLE_RULES.values()}
    rules = Rules(**_rules(sheets.get(names.RULES), known, log), **limits)
    renamed = renumbered_tasks(original.tasks, tasks)
    tasks, rules = _with_references_kept(original, tasks, rules, renamed, log)
    measures = {name: settings.pop(name, None) for name in ("walk_per_metre", "aisle", "bend")}
    benches = _benches(sheets.get(names.BENCHES), known, log) if original.cell else []
    cell = _cell(fixed.Cell(benches, **measures), original, tasks, renamed, log)
    try:
        line = Instance(tasks, models, rules=rules, current_stations=today, cell=cell, **settings)
    except InputError as error:
        for problem in error.problems:
            log.problem(problem.message, "" if problem.task is None else rows[problem.task].where())
    if log.problems:
        raise InputError(*log.problems)
    return _with_takt_following(line, settings.get("working_time"), log)


def _benches(sheet: Sheet | None, known: Collection[str], log: Log) -> list[fixed.Bench]:
    tasks, name, width = names.BENCH_HEADERS
    rows = _rows(sheet, names.BENCH_HEADERS, log) if sheet and sheet.rows else ()
    return [fixed.Bench(row.ids(tasks, known), row.number(width, "m"), row.text(name)) for row in rows]


def _cell(
    typed: fixed.Cell, original: Instance, tasks: Sequence[Task], renamed: Mapping[str, str], log: Log
) -> fixed.Cell | None:
    """Benches whose tasks were left alone follow the edits to the tasks. Others are taken as typed."""
    if original.cell is None:
        return None
    if not typed.benches:
        log.warn(
            f"There are no benches on a sheet '{names.BENCHES}' any more, so the work may stand anywhere."
        )
        return None
    if [bench.tasks for bench in typed.benches] == [bench.tasks for bench in original.cell.benches]:
        return fit_cell(typed, tasks, renamed=renamed)
    return typed


def _with_references_kept(
    original: Instance, tasks: Sequence[Task], rules: Rules, renamed: Mapping[str, str], log: Log
) -> tuple[list[Task], Rules]:
    """Links and rules may still name a task whose row was deleted or renumbered."""
    lost = original.index.keys() - {task.id for task in tasks}
    named = {before for task in tasks for before in task.predecessors}
    named.update(rules.allowed_stations, *rules.together, *rules.apart)
    for task in (task for task in original.tasks if task.id in lost and task.id in named):
        if task.id in renamed:
            log.warn(f"Task {task.label} is now task {renamed[task.id]}, and keeps its links and rules.")
        else:
            log.warn(f"Task {task.label} is gone. Those that waited for it wait for its predecessors.")
    new_id = {old: new for old, new in renamed.items() if old in lost}
    gone = {id: original.task(id).predecessors for id in lost.difference(new_id)}
    relinked = [replace(task, predecessors=followed_links(task.predecessors, new_id, gone)) for task in tasks]
    return relinked, followed_rules(rules, new_id, gone)


def _with_takt_following(line: Instance, working_time: float | None, log: Log) -> Instance:
    """The demand or the working time may have been edited, and not the takt that follows from them."""
    if working_time is None:
        return line
    timing = line.timing._replace(working_time=working_time).for_demand(line.total_demand)
    if timing.demand_takt != line.demand_takt:
        log.warn(
            f"The working time and the demand give a takt of {timing.demand_takt:g}, and the cycle time "
            f"follows. To set the takt yourself, clear the working time on the sheet '{names.LINE}'."
        )
    return line.with_timing(timing.with_cycle_time(timing.cycle_time))


def _rows(
    sheet: Sheet,
    headers: Sequence[str],
    log: Log,
    more: Mapping[str, str] | None = None,
    optional: Sequence[Field] = (),
) -> Iterator[Row]:
    """The rows under the headers, which may have moved. `more` gives further headers by key.

    An `optional` field that has a column is found by its name.
    """
    titles = ([text_of(cell) for cell in row] for row in sheet.rows)
    top, found = next(((k, row) for k, row in enumerate(titles) if headers[0] in row), (0, []))
    free, columns = dict(enumerate(found)), {}
    for key, header in ({header: header for header in headers} | dict(more or {})).items():
        column = next((column for column, title in free.items() if title == header), None)
        if column is None:
            raise InputError(*log.problems, f"Sheet '{sheet.name}' has no column headed {quoted(header)}.")
        columns[key] = column
        del free[column]
    fields = {field.label.lower(): field.name for field in optional}
    for column, title in free.items():
        if title.lower() in fields:
            columns[fields.pop(title.lower())] = column
        elif any(row[column] != "" for row in sheet.rows[top + 1 :]):
            hint = f" If it is a model, list it on the sheet '{names.MODELS}'." if more else ""
            log.warn(f"The column {quoted(title)} is not used.{hint}", sheet.place(top, column))
    for place in range(top + 1, len(sheet.rows)):
        if any(sheet.rows[place][column] != "" for column in columns.values()):
            yield Row(sheet, place, columns, log)


def _settings(sheet: Sheet, log: Log) -> dict[str, Any]:
    """By the names of the instance's fields."""
    settings: dict[str, Any] = {"time_unit": ""}
    plain_settings = names.SETTINGS | names.DEMAND_SETTINGS | names.BENCH_SETTINGS
    for row in _rows(sheet, ["Setting", "Value", "Meaning"], log):
        setting = row.text("Setting").capitalize()
        field = setting.lower().replace(" ", "_")
        if rule := names.SINGLE_RULES.get(setting):
            settings[rule.name] = row.value("Value", rule, settings["time_unit"])
        elif setting == names.TAKT and row.text("Value").lower() == names.NO_DEMAND:
            settings["no_demand"] = True
        elif setting not in plain_settings:
            row.refuse("Setting", f"one of {', '.join([*plain_settings, *names.SINGLE_RULES])}")
        elif field in ("name", "time_unit"):
            settings[field] = row.text("Value")
        elif field == "layout":
            settings[field] = row.text("Value").lower() or "u"
        elif (value := row.number("Value", settings["time_unit"])) is not None:
            settings[field] = value
    return settings


def _model(row: Row) -> Model:
    if (demand := row.number("Demand")) is None:
        row.log.problem("The demand is missing. Write 0 for none.", row.where("Demand"))
    return Model(row.text("Model"), 1 if demand is None else demand)


def _task(row: Row, time_columns: Mapping[str, str], known: Collection[str], unit: str) -> Task:
    if all(row.cell(key) == "" for key in time_columns):
        row.log.problem("The task has no time. Write 0 if it takes none.", row.where())
    times = {model: row.number(key, unit) or 0 for key, model in time_columns.items()}
    more = {
        field.name: row.value(field.name, field, unit) for field in TASK_FIELDS if field.name in row.columns
    }
    return Task(row.text(names.ID), times, row.ids(names.BEFORE, known), row.text(names.NAME), **more)


def _labels(sheet: Sheet | None, log: Log) -> tuple[dict[int, str], dict[int, Any]]:
    """Today's labels and head counts, by station number. Earlier workbooks have no head counts."""
    labels: dict[int, str] = {}
    operators: dict[int, Any] = {}
    for row in (
        _rows(sheet, names.LABEL_HEADERS, log, optional=[names.OPERATORS]) if sheet and sheet.rows else ()
    ):
        if type(number := row.number("Number")) is not int or number in labels:
            row.refuse("Number", "a whole number that no other station has")
            continue
        labels[number] = row.text("Label")
        if names.OPERATORS.name in row.columns:
            many = row.number(names.OPERATORS.name)
            operators[number] = 1 if many is None else many
    return labels, operators


def _today(row: Row, numbers: Mapping[str, int]) -> Any:
    if not numbers or (is_nothing(row.cell(names.TODAY)) and row.text(names.TODAY) not in numbers):
        return row.number(names.TODAY)
    if row.text(names.TODAY) not in numbers:
        row.refuse(names.TODAY, f"a label on the sheet '{names.LABELS}'. Add it there")
    return numbers.get(row.text(names.TODAY))


def _rules(sheet: Sheet | None, known: Collection[str], log: Log) -> dict[str, Any]:
    rules: dict[str, Any] = {r.name: [] if r.kind == "groups" else {} for r in names.LISTED_RULES.values()}
    for row in _rows(sheet, ["Rule", "Tasks", "Stations"], log) if sheet and sheet.rows else ():
        rule, tasks = names.LISTED_RULES.get(row.text("Rule").capitalize()), row.ids("Tasks", known)
        if rule is None:
            row.refuse("Rule", f"one of {', '.join(names.LISTED_RULES)}")
        elif rule.kind == "groups":
            rules[rule.name].append(tasks)
            if row.text("Stations"):
                log.problem(
                    "Stations belong in a rule 'Allowed stations' of their own.", row.where("Stations")
                )
        elif not tasks or any(task in rules[rule.name] for task in tasks):
            log.problem("Name one or more tasks that have no other such rule.", row.where("Tasks"))
        else:
            rules[rule.name] |= dict.fromkeys(tasks, row.stations("Stations"))
    return rules

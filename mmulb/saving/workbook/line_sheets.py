"""The sheets that hold the line. The planner may edit them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from mmulb.model.fields import Field
from mmulb.model.instance import Instance
from mmulb.model.parts import RULE_FIELDS
from mmulb.model.validation import MOST_TASKS
from mmulb.saving.documents import version_for
from mmulb.saving.workbook.writing import Book

SHEETS = ("Tasks", "Models", "Line", "Rules", "Labels", "Benches")
TASKS, MODELS, LINE, RULES, LABELS, BENCHES = SHEETS

ID, NAME, BEFORE, TODAY = TASK_HEADERS = "Task", "Name", "Predecessors", "Today's station"
LABEL_HEADERS = "Label", "Number"
BENCH_HEADERS = "Tasks", "Name", "Width (m)"
OPERATORS = Field("operators", "count", "Operators", "How many work at the station today", 1, since=3)
# The rules that name tasks have rows on the sheet Rules, and the others a setting each.
LISTED_RULES = {rule.label: rule for rule in RULE_FIELDS if not rule.is_single}
SINGLE_RULES = {rule.label: rule for rule in RULE_FIELDS if rule.is_single}
SETTINGS = {
    "Name": "",
    "Time unit": "Of every time in this workbook",
    "Cycle time": "The most work that one operator may have",
    "Layout": "u or straight",
}
# These have a row only where the line uses them.
TAKT, WORKING_TIME, NO_DEMAND = "Takt", "Working time", "no demand"
DEMAND_SETTINGS = {
    TAKT: "The time in which one piece is needed. Blank for the cycle time",
    WORKING_TIME: "For the demand on the sheet Models. The takt follows from the two",
}
BENCH_SETTINGS = {
    "Walk per metre": "The time to walk a metre between benches. Blank for the crossover time",
    "Aisle": "The metres between the two legs of the U",
    "Bend": "The metres from the entrance at which the U turns. Blank for half way",
}


def numbers_by_label(labels: Mapping[int, str]) -> dict[str, int]:
    """Today's stations go by their labels only where each has one of its own."""
    numbers = {label.strip(): number for number, label in labels.items()}
    return numbers if len(numbers) == len(labels) and all(numbers) else {}


def write_line(book: Book, line: Instance) -> None:
    labels = {k: line.station_labels.get(k, "") for k in sorted(set(line.current_stations.values()))}
    _tasks(book, line, {number: label for label, number in numbers_by_label(labels).items()})
    page = book.page(MODELS, [28, 12], ["text"])
    page.header(["Model", "Demand"], text_columns=1)
    for model in line.models:
        page.add([model.name, model.demand])

    _settings(book, line)
    _rules(book, line)
    if line.cell:
        page = book.page(BENCHES, [30, 28, 12, 56], ["text", "text"])
        page.header(
            BENCH_HEADERS, text_columns=2, note="A row for each bench, in the order of the product's path"
        )
        for bench in line.cell.benches:
            page.add([_join(bench.tasks), bench.name, bench.width])
    if line.station_labels or line.current_operators:
        page = book.page(LABELS, [28, 12, 12, 50], ["text"])
        page.header(
            [*LABEL_HEADERS, OPERATORS.label],
            text_columns=1,
            note="Today's stations, by the labels on the sheet Tasks",
        )
        for number, label in labels.items():
            page.add([label, number, line.operators_today(number)])


def _tasks(book: Book, line: Instance, labels: Mapping[int, str]) -> None:
    models, fields = [model.name for model in line.models], line.task_fields
    widths = [10, 36, 20, 16, *[12] * len(models), *(20 if f.kind == "text" else 13 for f in fields)]
    looks = ["text", "text", "text", "right", *[""] * len(models)]
    page = book.page(
        TASKS, widths, looks + ["text right" if field.kind == "text" else "" for field in fields]
    )
    if len(widths) > 8:
        page.sheet.set_landscape()
    page.header([*TASK_HEADERS, *models, *(field.label for field in fields)], text_columns=3)
    for task in line.tasks:
        today = line.current_stations.get(task.id, 0)
        facts = [task.id, task.name, _join(task.predecessors), labels.get(today, today or None)]
        more = (getattr(task, field.name) or None for field in fields)
        page.add([*facts, *(task.times[model] for model in models), *more])


def _settings(book: Book, line: Instance) -> None:
    page = book.page(LINE, [18, 32, 64], ["bold", "left", "note"])
    page.header(["Setting", "Value", "Meaning"], text_columns=3)
    values = [line.name, line.time_unit, line.cycle_time, line.layout]
    for (setting, meaning), value in zip(SETTINGS.items(), values, strict=True):
        page.add([setting, value, meaning])
    if line.takt or line.no_demand or line.working_time:
        page.add([TAKT, line.demand_takt or NO_DEMAND, DEMAND_SETTINGS[TAKT]])
    if line.working_time:
        page.add([WORKING_TIME, line.working_time, DEMAND_SETTINGS[WORKING_TIME]])
    if cell := line.cell:
        measures = [cell.walk_per_metre, cell.aisle, cell.bend]
        for (setting, meaning), measure in zip(BENCH_SETTINGS.items(), measures, strict=True):
            page.add([setting, measure, meaning])
    for rule in SINGLE_RULES.values():
        if rule.since <= version_for(line):
            set_to: Any = getattr(line.rules, rule.name)
            blank = ". Blank for no limit" if rule.default is None else ""
            shown = ("yes" if set_to else "no") if rule.kind == "switch" else set_to
            page.add([rule.label, _join(set_to) if rule.kind == "names" else shown, rule.meaning + blank])


def _rules(book: Book, line: Instance) -> None:
    page = book.page(RULES, [20, 30, 12, 56], ["", "text", "text"])
    note = "Stations: positions from the entrance, not operators' numbers"
    page.header(["Rule", "Tasks", "Stations"], text_columns=3, note=note)
    page.sheet.data_validation(1, 0, MOST_TASKS, 0, {"validate": "list", "source": list(LISTED_RULES)})
    for label, rule in LISTED_RULES.items():
        value = getattr(line.rules, rule.name)
        for item in value:
            at = rule.kind == "stations"
            page.add([label, _join([item]), ", ".join(map(str, value[item]))] if at else [label, _join(item)])


def _join(ids: Sequence[str]) -> str:
    """With commas between, and quotes as in CSV around an id that holds one."""
    return ", ".join('"' + id.replace('"', '""') + '"' if re.search('[,"\r\n]', id) else id for id in ids)

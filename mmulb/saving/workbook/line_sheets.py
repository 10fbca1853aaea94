"""The sheets that hold the line. The planner may edit them."""

import re
from collections.abc import Sequence

from mmulb.model.instance import Instance
from mmulb.model.validation import MOST_TASKS
from mmulb.saving.workbook.pen import Book

SHEETS = TASKS, MODELS, LINE, RULES = "Tasks", "Models", "Line", "Rules"

ID, NAME, BEFORE, TODAY = TASK_HEADERS = "Task", "Name", "Predecessors", "Today's station"
TOGETHER, APART, ALLOWED = KINDS = "Together", "Apart", "Allowed stations"
SETTINGS = {
    "Name": "",
    "Time unit": "Of every time in this workbook",
    "Cycle time": "The most work that a station may hold",
    "Layout": "u or straight",
    "Peak limit": "No peak load above this multiple of the cycle time. Blank for no limit",
    "Crossover time": "The walk of a station that works on both legs",
}


def write_line(book: Book, line: Instance) -> None:
    models = [model.name for model in line.models]
    page = book.page(TASKS, [10, 36, 20, 16, *[12] * len(models)], ["text", "text", "text"])
    page.header([*TASK_HEADERS, *models], text_columns=3)
    for task in line.tasks:
        facts = [task.id, task.name, _join(task.predecessors), line.current_stations.get(task.id)]
        page.add([*facts, *(task.times[model] for model in models)])

    page = book.page(MODELS, [28, 12], ["text"])
    page.header(["Model", "Demand"], text_columns=1)
    for model in line.models:
        page.add([model.name, model.demand])

    rules = line.rules
    page = book.page(LINE, [16, 32, 64], ["bold", "left", "note"])
    page.header(["Setting", "Value", "Meaning"], text_columns=3)
    values = [line.name, line.time_unit, line.cycle_time, line.layout, rules.peak_limit, rules.crossover_time]
    for (setting, meaning), value in zip(SETTINGS.items(), values, strict=True):
        page.add([setting, value, meaning])

    page = book.page(RULES, [20, 36, 20], ["", "text", "text"])
    page.header(["Rule", "Tasks", "Stations"], text_columns=3)
    page.sheet.data_validation(1, 0, MOST_TASKS, 0, {"validate": "list", "source": list(KINDS)})
    for kind, groups in ((TOGETHER, rules.together), (APART, rules.apart)):
        for group in groups:
            page.add([kind, _join(group)])
    for id, stations in rules.allowed_stations.items():
        page.add([ALLOWED, _join([id]), ", ".join(map(str, stations))])


def _join(ids: Sequence[str]) -> str:
    """With commas between, and quotes as in CSV around an id that holds one."""
    return ", ".join('"' + id.replace('"', '""') + '"' if re.search('[,"\r\n]', id) else id for id in ids)

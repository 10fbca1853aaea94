"""A workbook to fill in, for a planner who has no table yet."""

from mmulb.model.instance import Instance
from mmulb.model.parts import Model, Task
from mmulb.saving.csv_export import task_rows
from mmulb.saving.workbook.writing import Book

_EXAMPLE = Instance(
    [
        Task("1", {"Model A": 12, "Model B": 14}, [], "Place base"),
        Task("2", {"Model A": 21, "Model B": 24.5}, ["1"], "Mount motor"),
        Task("3", {"Model B": 18}, ["1"], "Fit timer"),
        Task("4", {"Model A": 16.5, "Model B": 19}, ["2", "3"], "Connect wires"),
        Task("5", {"Model A": 25, "Model B": 25}, ["4"], "Test and pack"),
    ],
    [Model("Model A", 300), Model("Model B", 100)],
    time_unit="s",
)
_CYCLE_TIME = 45
_HELP = [
    "Replace the made-up example on the sheet Tasks with your own line, and upload this file.",
    "Cycle time: the time between two products. Leave it blank to set it in mmulb.",
    "Task: a short id, such as 10 or OP-3. Each task has its own.",
    "Times: one column for each model, headed by its name and the unit. Add or delete columns as needed.",
    "A time of 0, or none, means that the model skips the task.",
    "Demand: how many of each model you build in a shift, a day or a week. Only the ratios matter.",
    "Predecessors: the ids of the tasks that must be done just before, with commas between.",
    "Current station: optional. The number of the station that does the task today, from the entrance.",
]


def template_workbook() -> bytes:
    """An ordinary task table with a small example, and a sheet of help."""
    book = Book()
    headers, *rows = task_rows(_EXAMPLE)
    page = book.page("Tasks", [15, 36, 13, 13, 18, 16], ["text", "text", "", "", "text right"])
    page.add(["Cycle time (s)", _CYCLE_TIME], each=["bold", "left"])
    page.add()
    page.header([*headers, "Current station"], text_columns=2)
    page.add(rows[0], "bold ruled")
    for row in rows[1:]:
        page.add(row)
    page = book.page("Help", [110])
    page.sheet.hide_gridlines(2)
    page.add(["How to fill this in"], "title")
    for sentence in _HELP:
        page.add([sentence])
    return book.close()

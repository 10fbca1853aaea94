"""A skills matrix to fill in, with the line's own tasks."""

from mmulb.crew.ratings import usual_levels
from mmulb.model.instance import Instance
from mmulb.saving.workbook.writing import Book

_LEVELS = {
    "1": "is learning the task",
    "2": "can do it, but slowly",
    "3": "can do it in the standard time",
    "4": "can do it in the standard time, and teach it",
}
_FILLED_IN = 3


def crew_template(line: Instance, people: int) -> bytes:
    """A workbook in which P1, P2 and so on can do every task in the standard time."""
    book, names = Book(), [f"P{number}" for number in range(1, people + 1)]
    titles = ["Task", "Name"] if any(task.name for task in line.tasks) else ["Task"]
    page = book.page("Skills", [10, 36][: len(titles)] + [11] * people, ["text"] * len(titles))
    page.header([*titles, *names], text_columns=len(titles))
    page.sheet.freeze_panes(1, len(titles))
    for task in line.tasks:
        page.add([*[task.id, task.name][: len(titles)], *[_FILLED_IN] * people])
    page = book.page("Help", [100])
    page.sheet.hide_gridlines(2)
    page.add(["How to fill this in"], "title")
    page.add(["Put each person's name at the head of a column. Add or delete columns as needed."])
    page.add(
        ["Leave a cell blank, or put 0, where the person cannot do the task. Otherwise give their level:"]
    )
    paces = usual_levels(set(_LEVELS))
    for level, meaning in _LEVELS.items():
        page.add([f"Level {level}: the person {meaning}. Their pace is taken as {paces[level]:.0%}."])
    page.add(["Ticks, the letters I L U O, percentages, or each person's own times can be used instead."])
    return book.close()

"""One made-up line, and ways to write it down as planners do."""

import csv
import io

import xlsxwriter

from mmulb.opening import understand

NAMES = [
    "Place base", "Fit feet", "Mount motor", "Route cable", "Fit switch", "Join column",
    "Wire switch", "Fit rear guard", "Fit blade", "Close guard", "Run test", "Pack",
]  # fmt: skip
TIMES = [12, 8.5, 21, 14.5, 9, 18, 16.5, 11, 7, 13, 25, 19]
BEFORE = [[], [1], [], [3], [1], [2, 4], [4, 5], [6], [8], [9], [7, 10], [11]]
NUMBERS = list(range(1, 13))
ARCS = [(before, task) for task in NUMBERS for before in BEFORE[task - 1]]
MODELS = {
    "Desk": TIMES,
    "Floor": [0, 10.5, 23, 16.5, 0, 20, 18.5, 13, 0, 15, 27, 21],
    "Wall": [13, 10.5, 21, 15.5, 11, 18, 17.5, 13, 7, 14, 27, 19],
}
DEMAND = [300, 150, 50]


def lists(joint=",", *, ids=NUMBERS, none="", each="{}", links=BEFORE):
    return [joint.join(each.format(ids[task - 1]) for task in tasks) or none for tasks in links]


def table(*columns):
    """Rows from (header, cells) pairs."""
    return [list(row) for row in zip(*([header, *cells] for header, cells in columns), strict=True)]


def plain(headers=("Task", "Name", "Time", "Predecessors"), *, ids=NUMBERS, times=TIMES, links=None):
    return table(*zip(headers, (ids, NAMES, times, links or lists(ids=ids)), strict=True))


def mixed(headers=tuple(MODELS)):
    times = zip(headers, ([time or "" for time in column] for column in MODELS.values()), strict=True)
    return table(("Task", NUMBERS), ("Name", NAMES), *times, ("Predecessors", lists()))


def as_csv(rows, separator=",", encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(rows)
    return out.getvalue().encode(encoding)


def as_xlsx(sheets, prepare=None):
    """`sheets` maps names to rows, or is the rows of one sheet. `prepare` may then change the workbook."""
    out = io.BytesIO()
    book = xlsxwriter.Workbook(out, {"in_memory": True, "default_date_format": "yyyy-mm-dd"})
    for name, rows in sheets.items() if isinstance(sheets, dict) else [("Sheet1", sheets)]:
        page = book.add_worksheet(name)
        for number, row in enumerate(rows):
            page.write_row(number, 0, row)
    if prepare:
        prepare(book)
    book.close()
    return out.getvalue()


def reads_as_fan(content, *, ids=NUMBERS, times=(TIMES,), demand=None, arcs=ARCS, **overrides):
    """Assert that the content is the fan, and return the reading."""
    reading = understand(content, **overrides)
    assert reading.problems == (), reading.problems
    line, ids = reading.instance, [str(task) for task in ids]
    names = [model.name for model in line.models]
    names = list(MODELS) if set(names) == set(MODELS) else names
    found = {task.id: [task.times[name] for name in names] for task in line.tasks}
    assert found == {task: [column[k] for column in times] for k, task in enumerate(ids)}, reading.columns
    assert set(line.arcs) == {(ids[a - 1], ids[b - 1]) for a, b in arcs}, reading.columns
    assert demand is None or [model.demand for model in line.models] == demand
    return reading


def reads_as_mixed_fan(content, *, demand=DEMAND, **options):
    return reads_as_fan(content, times=list(MODELS.values()), demand=demand, **options)


def problems_of(content, **overrides):
    reading = understand(content, **overrides)
    assert reading.instance is None
    return "\n".join(reading.problems)

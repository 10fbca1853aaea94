"""How long a large line takes to read in each format, and how soon files past the limits are refused.

python -m benchmarks.reading
"""

import io
import json
import random
import statistics
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlsxwriter

from mmulb import Instance, Model, Task
from mmulb.saving.csv_export import rows_to_csv, task_rows
from mmulb.saving.write import to_json

TASKS, MODELS, REPEATS = 1000, 20, 5
# A new process each time, so that nothing is cached from an earlier reading.
_TIMED_READING = """
import json, sys, time
from mmulb import understand
start = time.perf_counter()
line = understand(sys.argv[1]).instance
seconds = time.perf_counter() - start
print(json.dumps([seconds, line and [len(line.tasks), len(line.models), len(line.arcs), line.total_time]]))
"""


def made_up_line() -> Instance:
    rng = random.Random(1)
    models = [Model(f"X-{100 + 10 * k}", rng.randint(10, 500)) for k in range(MODELS)]
    tasks = [
        Task(
            str(number),
            {model.name: rng.randint(30, 600) / 10 for model in models},
            [str(rng.randrange(max(1, number - 40), number)) for _ in range(2 if number > 1 else 0)],
            f"Fit part {number}",
        )
        for number in range(1, TASKS + 1)
    ]
    return Instance(tasks, models, time_unit="s")


def workbook(rows: list[list[Any]], stray_cell: str | None = None) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        page = book.add_worksheet()
        for number, row in enumerate(rows):
            page.write_row(number, 0, row)
        if stray_cell:
            page.write(stray_cell, "x")
    return out.getvalue()


def good_files(line: Instance) -> Iterator[tuple[str, bytes]]:
    yield "CSV, a column for each model", rows_to_csv(task_rows(line))
    rows = [
        [t.id, t.name, m.name, m.demand, t.times[m.name], ",".join(t.predecessors)]
        for m in line.models
        for t in line.tasks
    ]
    yield (
        "CSV, a row for each model",
        rows_to_csv([["Task", "Name", "Model", "Demand", "Time", "Predecessors"], *rows]),
    )
    yield "xlsx", workbook(task_rows(line))
    yield "JSON instance document", to_json(line)
    document = json.loads(to_json(line))
    yield "JSON task list", json.dumps({key: document[key] for key in ("models", "tasks")}).encode()


def bad_files() -> Iterator[tuple[str, bytes]]:
    yield "6 MB", bytes(6 * 2**20)
    yield "100,000 tasks", rows_to_csv([["Task", "Time"], *([number, 5] for number in range(100_000))])
    yield "A stray cell at XFD1048576", workbook([["Task", "Time"], [1, 5]], "XFD1048576")
    packed = io.BytesIO(workbook([["Task", "Time"], [1, 5]]))
    with zipfile.ZipFile(packed, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", bytes(200 * 2**20))
    yield "A workbook that unpacks to 200 MB", packed.getvalue()


def measure(content: bytes, expected: list[float] | None) -> float:
    """The median seconds, having checked what was read."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "line")
        path.write_bytes(content)
        runs = [
            json.loads(subprocess.check_output([sys.executable, "-c", _TIMED_READING, path]))
            for _ in range(REPEATS)
        ]
    if runs[0][1] != expected:
        raise SystemExit(f"Expected {expected}, but read {runs[0][1]}.")
    return statistics.median(seconds for seconds, _ in runs)


def main() -> None:
    line = made_up_line()
    print(f"| {TASKS:,} tasks x {MODELS} models as | Size (kB) | Seconds to read |\n|---|--:|--:|")
    for name, content in good_files(line):
        seconds = measure(content, [TASKS, MODELS, len(line.arcs), line.total_time])
        print(f"| {name} | {len(content) / 1000:,.0f} | {seconds:.2f} |", flush=True)
    print("\n| Past a limit | Seconds to refuse |\n|---|--:|")
    for name, content in bad_files():
        print(f"| {name} | {measure(content, None):.2f} |", flush=True)


if __name__ == "__main__":
    main()

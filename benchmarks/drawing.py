"""CPU time to draw and to save one balance. Run as `python -m benchmarks.drawing`."""

import random
import time
from collections.abc import Callable

import mmulb
from mmulb import plots
from mmulb.generate import generate
from mmulb.saving.report import to_report
from mmulb.saving.samples import load_sample
from mmulb.saving.workbook import to_workbook
from mmulb.saving.write import to_file


def draw_all(result: mmulb.Result) -> list[str]:
    """The six figures of the explorer, as the JSON that goes to the browser."""
    balance = result.recommended
    figures = [plot(balance) for plot in (plots.plot_line, plots.plot_yamazumi, plots.plot_loads)]
    figures += [plot(result, selected=0) for plot in (plots.plot_front_2d, plots.plot_front_3d)]
    figures.append(plots.plot_precedence(result.instance, balance=balance))
    return [figure.to_json() for figure in figures]


def seconds(work: Callable[[mmulb.Result], object], result: mmulb.Result) -> str:
    start = time.process_time()
    work(result)
    return f"{time.process_time() - start:.2f} s"


def largest_files() -> None:
    """At the limits of tasks and models, with long names and times of every digit."""
    rng, line = random.Random(1), generate(2000)
    models = [mmulb.Model(f"Model {number}" + " with a very long name" * 4) for number in range(100)]
    tasks = [
        mmulb.Task(t.id, {m.name: rng.uniform(1, 60) for m in models}, t.predecessors) for t in line.tasks
    ]
    result = mmulb.solve(mmulb.Instance(tasks, models, cycle_time=150), time_limit=1)
    print("\n| 2,000 tasks, 100 models | Size | Saved in | Opens again |\n" + "|---" * 4 + "|")
    for subject, name in ((result, "result.json"), (result, "result.xlsx"), (result.instance, "line.csv")):
        start = time.process_time()
        content = to_file(subject, name)
        spent, again = time.process_time() - start, mmulb.understand(content)
        same = again.result == result if subject is result else again.require_instance().tasks == tuple(tasks)
        print(f"| {name} | {len(content) / 2**20:.1f} MB | {spent:.1f} s | {'yes' if same else 'no'} |")


def densest_graph() -> None:
    """Two layers with every link between them, none of which another implies."""
    first = [str(number) for number in range(316)]
    tasks = [mmulb.Task(id, {"A": 1}) for id in first]
    tasks += [mmulb.Task(str(number), {"A": 1}, first) for number in range(316, 632)]
    line = mmulb.Instance(tasks, [mmulb.Model("A")])
    start = time.process_time()
    size = len(plots.plot_precedence(line).to_json())
    print(
        f"\nA graph of {len(line.arcs):,} links: {time.process_time() - start:.2f} s, {size / 2**20:.1f} MB"
    )


def main() -> None:
    print("| Tasks | Stations | Six figures, first time | Again | Workbook | Report |")
    print("|---" * 6 + "|")
    for line in (load_sample("washing-machine"), generate(1000, models=5), generate(2000, models=5)):
        result = mmulb.solve(line, time_limit=1)
        times = " | ".join(seconds(work, result) for work in (draw_all, draw_all, to_workbook, to_report))
        print(f"| {len(line.tasks):,} | {result.fewest_stations} | {times} |")
    densest_graph()
    largest_files()


if __name__ == "__main__":
    main()

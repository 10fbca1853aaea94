"""CPU time to draw and to save one balance. Run as `python -m benchmarks.drawing`."""

import time
from collections.abc import Callable

import mmulb
from mmulb import plots
from mmulb.generate import generate
from mmulb.saving.report import to_report
from mmulb.saving.samples import load_sample
from mmulb.saving.workbook import to_workbook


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


def main() -> None:
    print("| Tasks | Stations | Six figures, first time | Again | Workbook | Report |")
    print("|---" * 6 + "|")
    for line in (load_sample("washing-machine"), generate(1000, models=5)):
        result = mmulb.solve(line, time_limit=1)
        times = " | ".join(seconds(work, result) for work in (draw_all, draw_all, to_workbook, to_report))
        print(f"| {len(line.tasks):,} | {result.fewest_stations} | {times} |")


if __name__ == "__main__":
    main()

"""Time the searches on fixed benches: `python -m benchmarks.benches [FOLDER]`.

FOLDER has cells and a `reference.json`. For each, that lists its `file`, the exact `cycle_times` by head
count, and perhaps the cycle times of a well `arranged` order.
"""

import argparse
import json
import math
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import mmulb
from mmulb.cell.cycle_time import CycleTimeSearch
from mmulb.cell.packing import Benches
from mmulb.model.instance import Instance
from mmulb.saving.samples import load_sample
from mmulb.search.budget import Budget
from mmulb.search.cycle_grid import CycleGrid
from mmulb.studies.arranging import prepare_arranging

ALL_HEAD_COUNTS_SECONDS, LARGE_SECONDS, ARRANGING_SECONDS = 0.5, 2, 3
# A row of the table, and whether it meets its target.
Row = tuple[str, bool]


def on_benches(line: Instance) -> Instance:
    """One bench of the usual measures for each task, in the order of the task list."""
    return mmulb.fix_benches(mmulb.evaluate(line, [line.order]), walk_per_metre=0.9)


def shortest(line: Instance, head_counts: Iterable[int]) -> list[mmulb.Result]:
    return [mmulb.solve(line, stations=operators, stations_only=True) for operators in head_counts]


def timed(title: str, line: Instance, head_counts: Iterable[int], target: float) -> Row:
    began = time.perf_counter()
    is_proven = all(result.cycle_time_proven for result in shortest(line, head_counts))
    return row(title, time.perf_counter() - began, is_proven, target)


def row(title: str, seconds: float, is_proven: bool, target: float) -> Row:
    outcome = f"{seconds:.2f} s, {'proven' if is_proven else 'not proven'}"
    return f"| {title} | {outcome} | {target:g} s |", is_proven and seconds <= target


def speed_rows() -> Iterator[Row]:
    washer = on_benches(load_sample("washing-machine"))
    # More operators than these are no faster, since the longest task then sets the pace.
    useful = shortest(washer, [len(washer.tasks)])[0].fewest_operators
    head_counts = range(1, useful + 1)
    began = time.perf_counter()
    search = CycleTimeSearch(Benches(washer), CycleGrid(washer))
    answers = [search.shortest(operators, Budget()) for operators in head_counts]
    seconds, is_proven = time.perf_counter() - began, all(a.bound >= a.cycle for a in answers)
    title = f"111 benches, cycle times for 1 to {useful} operators"
    yield row(title, seconds, is_proven, ALL_HEAD_COUNTS_SECONDS)
    study = mmulb.study_takt(washer)
    is_proven = all(step.is_proven for step in study.steps)
    yield row("111 benches, `study_takt` in both layouts", study.seconds, is_proven, ALL_HEAD_COUNTS_SECONDS)
    yield timed(f"111 benches, {useful} calls of `solve`", washer, head_counts, ALL_HEAD_COUNTS_SECONDS)
    large = on_benches(mmulb.generate(1000, models=5))
    for operators in (3, 30, 150):
        yield timed(f"1,000 benches, {operators} operators", large, [operators], LARGE_SECONDS)


def reference_rows(folder: Path, case: dict[str, Any]) -> Iterator[Row]:
    line, known = mmulb.read(folder / case["file"]), case["cycle_times"]
    exact = sum(
        result.cycle_time_proven and math.isclose(result.instance.cycle, cycle_time, rel_tol=1e-5)
        for result, cycle_time in zip(shortest(line, map(int, known)), known.values(), strict=True)
    )
    yield f"| {case['file']}, exact and proven | {exact} | {len(known)} |", exact == len(known)
    if reference := case.get("arranged"):
        arranged = mmulb.arrange(line, map(int, reference), time_limit=ARRANGING_SECONDS)
        found = (result.instance.cycle for result in shortest(arranged, map(int, reference)))
        share = sum(theirs / ours for theirs, ours in zip(reference.values(), found, strict=True))
        share /= len(reference)
        yield f"| {case['file']}, output when arranged | {share:.2%} | 100% |", round(share, 4) >= 1


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path)
    folder = parser.parse_args().folder
    prepare_arranging()
    print("| What | Found | Target |\n|---|--:|--:|")
    cases = json.loads((folder / "reference.json").read_text(encoding="utf-8")) if folder else []
    rows = [*speed_rows(), *(row for case in cases for row in reference_rows(folder, case))]
    print(*(text for text, _ in rows), sep="\n")
    return 0 if all(is_met for _, is_met in rows) else 1


if __name__ == "__main__":
    sys.exit(main())

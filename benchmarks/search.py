"""beam on a folder of lines with reference values: gaps, proofs and time.

python -m benchmarks.search FOLDER --seconds 2 [--layout straight] [--seeds 3] [--one-core]

FOLDER has a reference.json: a list of cases, each with its `file` and one of
- `u` and `straight`: the fewest stations known;
- `front` of [stations, groups, smoothness]: the exact fronts for the three lowest counts;
- `stations`, and `front` of [groups, smoothness]: the best front known at that count.
"""

import argparse
import json
import statistics
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import moocore

from benchmarks.one_core import solve_on_one_core
from mmulb import Result, read, solve

Runs = Sequence[tuple[dict[str, Any], Result]]


def judge_stations(runs: Runs) -> str:
    gaps = [result.fewest_stations - case[result.instance.layout] for case, result in runs]
    proven = sum(result.stations_proven for _, result in runs)
    hits, better = sum(gap <= 0 for gap in gaps), sum(gap < 0 for gap in gaps)
    return f"{hits} of {len(runs)} at or under the reference ({better} under), {proven} proven"


def judge_exact(runs: Runs) -> str:
    def is_exact(case: dict[str, Any], result: Result) -> bool:
        points = [balance.point for balance in result.balances]
        return len(points) == len(case["front"]) and all(
            list(point[:2]) == known[:2] and abs(point[2] - known[2]) < 1e-4
            for point, known in zip(points, case["front"], strict=True)
        )

    proven = sum(result.front_proven for _, result in runs)
    return f"{sum(is_exact(*run) for run in runs)} of {len(runs)} exact, {proven} proven"


def judge_fronts(runs: Runs) -> str:
    ratios = [hypervolume_ratio(*run) for run in runs]
    return f"hypervolume ratio: mean {statistics.mean(ratios):.3f}, worst {min(ratios):.3f}"


def hypervolume_ratio(case: dict[str, Any], result: Result) -> float:
    """Areas are measured up to a corner a quarter of the reference's range beyond its worst values."""
    margins = (2, 0.005 * (result.instance.cycle_time or 0))
    corner = [
        max(values) + max(margin, (max(values) - min(values)) / 4)
        for values, margin in zip(zip(*case["front"], strict=True), margins, strict=True)
    ]
    found = [balance.point[1:] for balance in result.fronts.get(case["stations"], ())]
    return (
        moocore.hypervolume(found, ref=corner) / moocore.hypervolume(case["front"], ref=corner)
        if found
        else 0
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--layout", choices=["u", "straight"], default="u")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--one-core", action="store_true", help="count the processor time of one thread")
    given = parser.parse_args()
    cases = json.loads((given.folder / "reference.json").read_bytes())
    options: dict[str, Any]
    if "front" not in cases[0]:
        judge, options = judge_stations, {"stations_only": True}
    elif "stations" in cases[0]:
        judge, options = judge_fronts, {"extra_stations": 0}
    else:
        judge, options = judge_exact, {"extra_stations": 2}
    lines = [read(given.folder / case["file"], layout=given.layout) for case in cases]
    print("| Seed | Result | Median (s) | Slowest (s) |\n|---:|---|---:|---:|")
    for seed in range(1, given.seeds + 1):
        if given.one_core:
            results = [solve_on_one_core(line, given.seconds, seed=seed, **options) for line in lines]
        else:
            results = [solve(line, time_limit=given.seconds, seed=seed, **options) for line in lines]
        seconds = [result.seconds for result in results]
        verdict = judge(list(zip(cases, results, strict=True)))
        print(f"| {seed} | {verdict} | {statistics.median(seconds):.3f} | {max(seconds):.2f} |", flush=True)


if __name__ == "__main__":
    main()

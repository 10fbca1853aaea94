"""The takt study's speed: twenty cycle times, for the U and the straight line, with the default time limit.

python -m benchmarks.takt
"""

import time

from mmulb.saving.samples import load_sample
from mmulb.solve import prepare
from mmulb.studies.takt import evenly_spaced, study_takt, usual_range

TARGET_SECONDS = {"office-chair": None, "bicycle": 3, "washing-machine": None}
SEEDS = (1, 2, 3)


def main() -> int:
    prepare("beam")
    columns = [
        "Sample",
        "Tasks",
        f"Slowest of {len(SEEDS)} seeds (s)",
        "Target (s)",
        "Station counts proven",
        "Break points proven",
        "Widest gap to a break point's bound",
    ]
    print(f"| {' | '.join(columns)} |\n|---|{'---:|' * (len(columns) - 1)}")
    missed = False
    for name, target in TARGET_SECONDS.items():
        line, seconds, studies = load_sample(name), [], []
        for seed in SEEDS:
            started = time.perf_counter()
            studies.append(study_takt(line, evenly_spaced(*usual_range(line), 20), seed=seed))
            seconds.append(time.perf_counter() - started)
        points = [point for study in studies for point in study.points]
        steps = [step for study in studies for step in study.steps]
        counts = sum(point.status == "proven" for point in points) / len(points)
        breaks = sum(step.result.cycle_time_proven for step in steps) / len(steps)
        gap = max(step.cycle_time / (step.result.cycle_time_bound or 1) - 1 for step in steps)
        missed |= target is not None and max(seconds) > target
        figures = f"{max(seconds):.2f} | {target or ''} | {counts:.0%} | {breaks:.0%} | {gap:.1%}"
        print(f"| {line.name} | {len(line.tasks)} | {figures} |")
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())

"""The takt study's speed: twenty cycle times, for the U and the straight line, with the default time limit.

python -m benchmarks.takt
"""

import time

from mmulb.generate import generate
from mmulb.model.instance import Instance
from mmulb.saving.samples import load_sample
from mmulb.solve import prepare
from mmulb.studies.takt import study_takt

SAMPLES = ("office-chair", "bicycle", "washing-machine")
# The settings were chosen on the samples, and not on these.
GENERATED_SEEDS = (101, 102, 103)
SEEDS = (1, 2, 3)
COLUMNS = (
    *("Line", "Tasks", "First staircase (s)", "Whole study (s)"),
    *("Head counts proven", "Break points proven", "Widest gap to a break point's bound"),
)


def measure(line: Instance) -> str:
    """The slowest seed's times, and the shares over all seeds."""
    firsts, wholes, studies = [], [], []
    for seed in SEEDS:
        started = time.perf_counter()
        studies.append(study_takt(line, seed=seed, on_first=lambda _: firsts.append(time.perf_counter())))
        firsts[-1] -= started
        wholes.append(time.perf_counter() - started)
    points = [point for study in studies for point in study.points]
    steps = [step for study in studies for step in study.steps]
    counts = sum(point.status == "proven" for point in points) / len(points)
    breaks = sum(step.is_proven for step in steps) / len(steps)
    gap = max(step.cycle_time / step.cycle_time_bound - 1 for step in steps)
    return (
        f"{len(line.tasks)} | {max(firsts):.2f} | {max(wholes):.2f} | {counts:.0%} | {breaks:.0%} | {gap:.1%}"
    )


def main() -> None:
    prepare("beam")
    print(f"| {' | '.join(COLUMNS)} |\n|---|{'---:|' * (len(COLUMNS) - 1)}")
    for line in map(load_sample, SAMPLES):
        print(f"| {line.name} | {measure(line)} |")
    for seed in GENERATED_SEEDS:
        print(f"| Generated, seed {seed} | {measure(generate(111, models=3, seed=seed))} |")


if __name__ == "__main__":
    main()

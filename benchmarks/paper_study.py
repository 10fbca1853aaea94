"""The paper's experiment on the samples of its three sizes: five algorithms, its generations, ten seeds.

    python -m benchmarks.paper_study [--seeds 10] [--cpu-time]

All figures but CPU time are the same on every run.
"""

import argparse

import pandas as pd

from mmulb.evolution.settings import PAPER_ALGORITHMS
from mmulb.model.parts import Rules
from mmulb.saving.samples import SAMPLES, load_sample
from mmulb.studies.comparison import MEASURES, compare


def markdown(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.to_numpy().tolist()]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--cpu-time", action="store_true", help="add the one column that varies")
    options = parser.parse_args()
    hidden = ["Runs"] if options.cpu_time else ["Runs", MEASURES["cpu_seconds"].title]
    for name in ("office-chair", "bicycle", "washing-machine"):
        instance = load_sample(name).replace(rules=Rules())  # the paper counts no walk
        comparison = compare(instance, PAPER_ALGORITHMS, seeds=range(1, options.seeds + 1))
        table = comparison.table().drop(columns=hidden)
        print(f"### {SAMPLES[name]}, cycle time {instance.cycle_time:g} {instance.time_unit}\n")
        print(markdown(table), end="\n\n")


if __name__ == "__main__":
    main()

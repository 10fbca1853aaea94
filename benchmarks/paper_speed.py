"""The speed of the paper's algorithms at its large settings: 111 tasks, population 100, 300 generations.

python -m benchmarks.paper_speed
"""

from mmulb.saving.samples import load_sample
from mmulb.studies.comparison import compare

TARGET_SECONDS = {"coin": 2, "nsga2": 8, "mnsga2": 8, "cnsga2": 8, "coin-ma": 4}
SEEDS = (1, 2, 3)


def main() -> int:
    comparison = compare(load_sample("washing-machine"), TARGET_SECONDS, seeds=SEEDS, extra_stations=2)
    print(f"| Algorithm | Evaluations | Slowest of {len(SEEDS)} seeds (s) | Mean CPU time (s) |")
    print("|---|---:|---:|---:|")
    missed = bool(comparison.failures)
    for row in comparison.summary().to_dict("records"):
        name = row["algorithm"]
        slowest = max(result.seconds for result in comparison.results if result.algorithm == name)
        missed |= slowest > TARGET_SECONDS[name]
        figures = f"{row['evaluations']:,.0f} | {slowest:.2f} | {row['cpu_seconds']:.2f}"
        print(f"| `{name}` | {figures} |")
    return int(missed)


if __name__ == "__main__":
    raise SystemExit(main())

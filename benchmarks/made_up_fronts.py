"""Write made-up lines with reference fronts, with and without rules, for `benchmarks.search`.

python -m benchmarks.made_up_fronts FOLDER [--rules KIND] [--tuning] [--iterations N]

The rules are equipment, zoning or a peak limit that one balance of the line keeps. A reference is the best
of two long searches. Settings are chosen on the lines of `--tuning` only.
"""

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import moocore
import numpy as np

from benchmarks.drawn_rules import RULES
from mmulb import Instance, generate, solve
from mmulb.saving.write import to_json

# Tasks, models and order strength.
GENERATED = (
    (45, 1, 0.6), (61, 3, 0.3), (70, 2, 0.7), (80, 1, 0.8), (95, 3, 0.4), (111, 4, 0.5), (150, 2, 0.2),
    (250, 3, 0.6),
)  # fmt: skip
FIRST_LINE_SEED, FIRST_TUNING_SEED = 501, 601
SEARCH_SEEDS = 101, 102
_ITERATIONS_FOR_RULES = 100


def made_up_lines(rules: str, first_seed: int) -> Iterator[Instance]:
    for seed, (tasks, models, strength) in enumerate(GENERATED, first_seed):
        plain = generate(tasks, models=models, order_strength=strength, seed=seed)
        known = solve(plain, iterations=_ITERATIONS_FOR_RULES, extra_stations=0).recommended
        yield RULES[rules](known, seed)


def reference(line: Instance, iterations: int) -> dict[str, Any]:
    results = [solve(line, iterations=iterations, extra_stations=0, seed=seed) for seed in SEARCH_SEEDS]
    fewest = min(result.fewest_stations for result in results)
    points = [balance.point[1:] for result in results for balance in result.fronts.get(fewest, ())]
    front = sorted(moocore.filter_dominated(np.array(points)).tolist())
    return {"cycle_time": line.cycle_time, "stations": fewest, "front": front}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rules", choices=list(RULES), default="none")
    parser.add_argument("--tuning", action="store_true")
    parser.add_argument("--iterations", type=int, default=5_000, help="of each search; 2 s are about 1,500")
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    cases = []
    for line in made_up_lines(given.rules, FIRST_TUNING_SEED if given.tuning else FIRST_LINE_SEED):
        file = f"generated-{len(line.tasks)}.json"
        (given.folder / file).write_bytes(to_json(line))
        cases.append({"file": file, **reference(line, given.iterations)})
    (given.folder / "reference.json").write_text(json.dumps(cases), encoding="utf-8")


if __name__ == "__main__":
    main()

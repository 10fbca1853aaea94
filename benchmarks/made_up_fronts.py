"""Write made-up lines that no setting was chosen on, with reference fronts, for `benchmarks.search`.

python -m benchmarks.made_up_fronts FOLDER

A reference is the best of two searches that together do about seven times the work of 2 s on one core.
"""

import json
import sys
from pathlib import Path
from typing import Any

import moocore
import numpy as np

from mmulb import Instance, generate, solve
from mmulb.saving.write import to_json

# Tasks, models and order strength.
GENERATED = (
    (45, 1, 0.6), (61, 3, 0.3), (70, 2, 0.7), (80, 1, 0.8), (95, 3, 0.4), (111, 4, 0.5), (150, 2, 0.2),
    (250, 3, 0.6),
)  # fmt: skip
FIRST_LINE_SEED, SEEDS, ITERATIONS = 501, (101, 102), 3_500


def reference(line: Instance) -> dict[str, Any]:
    results = [solve(line, iterations=ITERATIONS, extra_stations=0, seed=seed) for seed in SEEDS]
    fewest = min(result.fewest_stations for result in results)
    points = [balance.point[1:] for result in results for balance in result.fronts.get(fewest, ())]
    front = sorted(moocore.filter_dominated(np.array(points)).tolist())
    return {"cycle_time": line.cycle_time, "stations": fewest, "front": front}


def main(folder: Path) -> None:
    lines = {
        f"generated-{tasks}": generate(tasks, models=models, order_strength=strength, seed=seed)
        for seed, (tasks, models, strength) in enumerate(GENERATED, FIRST_LINE_SEED)
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, line in lines.items():
        (folder / f"{name}.json").write_bytes(to_json(line))
    cases = [{"file": f"{name}.json", **reference(line)} for name, line in lines.items()]
    (folder / "reference.json").write_text(json.dumps(cases), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

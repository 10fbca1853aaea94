"""What a planner feels of beam: the first balance, the time limit, Stop, memory, and small exact fronts.

python -m benchmarks.anytime [SECONDS FOR THE MEMORY RUN]
"""

import resource
import sys
import threading
import time

from mmulb import ALGORITHMS, Instance, generate, solve
from mmulb.saving.samples import load_sample

SEEDS = (1, 2, 3)


def overruns(line: Instance) -> tuple[float, float]:
    """The longest wait after the time limit, and after Stop."""
    late, slow = [], []
    for seconds in (0.1, 1, 4):
        late.append(solve(line, time_limit=seconds).seconds - seconds)
        stop, started = threading.Event(), time.perf_counter()
        threading.Timer(seconds, stop.set).start()
        solve(line, time_limit=60, stop=stop)
        slow.append(time.perf_counter() - started - seconds)
    return max(late), max(slow)


def share_covered(line: Instance) -> str:
    """How many points of the paper's algorithms' full runs one second of beam matches or dominates."""
    theirs = [
        b.point
        for name in ALGORITHMS[1:]
        for seed in SEEDS
        for b in solve(line, algorithm=name, seed=seed).balances
    ]
    counts = []
    for seed in SEEDS:
        ours = [balance.point for balance in solve(line, time_limit=1, seed=seed).balances]
        counts.append(
            sum(
                any(
                    o.stations <= t.stations
                    and o.relatedness <= t.relatedness
                    and o.smoothness <= t.smoothness
                    for o in ours
                )
                for t in theirs
            )
        )
    return f"{min(counts)} of {len(theirs)}"


def small_fronts(order_strength: float) -> str:
    results = []
    for seed in range(12):
        line = generate(20, models=3, order_strength=order_strength, seed=seed)
        cycle_time = max(*line.mean_times.values(), 1.08 * line.total_time / (3 + seed % 4))
        results.append(solve(line.replace(cycle_time=round(cycle_time + 0.05, 1)), time_limit=2))
    return f"{sum(result.front_proven for result in results)} of {len(results)}"


def main() -> None:
    sample, large = load_sample("washing-machine"), generate(1000, models=5, order_strength=0.3)
    print("| Measure | Result |\n|---|---:|")
    seconds = float(sys.argv[1]) if len(sys.argv) > 1 else 60
    solve(large.replace(cycle_time=1.3 * max(large.mean_times.values())), time_limit=seconds)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"| Peak memory of the process, 1,000 tasks for {seconds:g} s | {megabytes:.0f} MB |")
    first = max(solve(sample.replace(), time_limit=0.2, seed=seed).history[0].seconds for seed in SEEDS)
    print(f"| First balance, 111 tasks | {first:.3f} s |")
    print(f"| The paper's algorithms' points matched or beaten in 1 s, 111 tasks | {share_covered(sample)} |")
    for line in (sample, large, generate(2000, models=100)):
        waits = ", ".join(f"{wait:.2f} s" for wait in overruns(line))
        print(f"| Wait after the limit and after Stop, {len(line.tasks):,} tasks | {waits} |")
    for strength in (0.1, 0.2, 0.3, 0.4, 0.6):
        print(
            f"| Fronts proven in 2 s, 20 tasks, order strength {strength} | {small_fronts(strength)} |",
            flush=True,
        )


if __name__ == "__main__":
    main()

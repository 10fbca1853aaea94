"""What plans gain over usual practice, how near they come to the limit, and how long they take.

python -m benchmarks.plans [--timings] [SAVED_RESULT...]

Usual practice is the recommended balance in one-piece flow, with a level sequence. The limit is the work in
one product divided by the operators. The samples get a walk of 2.5% of their cycle time at each crossover.
With --timings, only the times are measured. Choosing a balance runs on one thread.
"""

import dataclasses
import statistics
import sys
import time
from collections.abc import Iterator

from mmulb import Balance, generate, plan, read_result, simulate, solve
from mmulb.flow.planning import compile_kernels
from mmulb.saving.samples import load_sample
from mmulb.ui.explore.output.kept_plans import VERDICT_ITERATIONS

SAMPLES = ("office-chair", "espresso-machine", "bicycle", "washing-machine")
WALK = 0.025
SECONDS, MOVING_SECONDS = 1, 5
SEEDS = (1, 2, 3)


def balances(files: list[str]) -> Iterator[Balance]:
    yield from (read_result(file).recommended for file in files)
    for line in map(load_sample, () if files else SAMPLES):
        rules = dataclasses.replace(
            line.rules, crossover_time=line.rules.crossover_time or round(WALK * line.cycle, 1)
        )
        yield solve(line.replace(rules=rules), time_limit=2, extra_stations=0).recommended


def row(balance: Balance) -> list[str]:
    kept = [plan(balance, time_limit=SECONDS, seed=seed) for seed in SEEDS]
    moved = [plan(balance, 0, True, time_limit=MOVING_SECONDS, seed=seed).recommended for seed in SEEDS]
    pieces = [str(p.recommended.spare_pieces) if p.recommended.meets_demand else "not met" for p in kept]
    groups = statistics.median(found.balance.groups for found in moved)
    return [
        balance.instance.name,
        f"{kept[0].usual.output:.1%}",
        f"{statistics.median(plans[0].output for plans in kept):.1%}",
        ", ".join(pieces),
        ", ".join(f"{found.output:.1%}" for found in moved),
        f"{balance.groups}, {groups:g}",
        f"{1 / balance.efficiency:.1%}",
    ]


def timings() -> Iterator[tuple[str, float]]:
    washer = solve(load_sample("washing-machine"), time_limit=2)
    started = time.perf_counter()
    plan(washer)
    yield f"Choosing among {len(washer.balances)} balances of 111 tasks", time.perf_counter() - started
    started = time.perf_counter()
    plan(washer.recommended, iterations=VERDICT_ITERATIONS)
    yield "The app's verdict for 111 tasks", time.perf_counter() - started
    large = solve(generate(1_000, models=20), time_limit=2, stations_only=True).recommended
    for variation in (0, 0.1):
        started = time.perf_counter()
        simulate(large, variation=variation)
        yield (
            f"One simulation of 1,000 tasks and 20 models, variation {variation}",
            time.perf_counter() - started,
        )


def print_gains(files: list[str]) -> None:
    columns = ["Line", "Usual practice", "Best sequence", f"Spare pieces to meet the demand ({SECONDS} s)"]
    columns += [f"One-piece flow, tasks moved ({MOVING_SECONDS} s)", "Task groups before, after", "Limit"]
    print(f"Output as a share of the demand, for the seeds {', '.join(map(str, SEEDS))} or their median.\n")
    print(f"| {' | '.join(columns)} |\n|---|{'---:|' * (len(columns) - 1)}")
    for balance in balances(files):
        print(f"| {' | '.join(row(balance))} |", flush=True)


def main(arguments: list[str]) -> None:
    compile_kernels()
    if "--timings" not in arguments:
        print_gains(arguments)
    print("\n| What | Seconds |\n|---|---:|")
    for what, seconds in timings():
        print(f"| {what} | {seconds:.2f} |")


if __name__ == "__main__":
    main(sys.argv[1:])

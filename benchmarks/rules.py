"""Does beam still find the fewest stations under a dozen rules? They are drawn from a balance that has them.

python -m benchmarks.rules
"""

import random
import statistics
from fractions import Fraction

from mmulb import Balance, Instance, NotFoundError, Rules, evaluate, solve
from mmulb.generate import generate
from mmulb.model.numbers import round_up
from mmulb.saving.samples import load_sample

SECONDS = 5
DRAWS = 10


def with_drawn_rules(known: Balance, seed: int) -> Instance:
    """Four pairs together, three apart, three tasks confined, and the tightest walk and peak it allows."""
    dice, instance, count = random.Random(seed), known.instance, len(known.stations)
    shared = [station.tasks for station in known.stations if len(station.tasks) > 1]
    apart = [[dice.choice(station.tasks) for station in dice.sample(known.stations, 2)] for _ in range(3)]
    allowed = {
        task: sorted({known.station_of[task], min(count, known.station_of[task] + dice.randint(0, 1))})
        for task in dice.sample(instance.order, 3)
    }
    cycle = instance.cycle_time or 0
    spare = min((cycle - known.loads[station - 1] for station in known.crossovers), default=cycle / 50)
    walk = int(spare * 100) / 100
    walking = evaluate(instance.replace(rules=Rules(crossover_time=walk)), known.stations)
    rules = Rules(
        together=[dice.sample(dice.choice(shared), 2) for _ in range(4)],
        apart=apart,
        allowed_stations=allowed,
        peak_limit=round_up(Fraction(max(walking.peak_loads) / cycle + 1e-9)),
        crossover_time=walk,
    )
    return instance.replace(rules=rules)


def measure(instance: Instance) -> tuple[str, bool]:
    free = solve(instance, iterations=500, extra_stations=0)
    front, seconds, hits = free.balances, [], 0
    for seed in range(DRAWS):
        try:
            result = solve(
                with_drawn_rules(front[seed % len(front)], seed), time_limit=SECONDS, stations_only=True
            )
        except NotFoundError:
            seconds.append(float(SECONDS))
            continue
        if result.fewest_stations <= free.fewest_stations:
            hits += 1
        seconds.append(result.seconds)
    idle = f"{1 - free.recommended.efficiency:.1%}"
    figures = f"{hits} of {DRAWS} | {statistics.median(seconds):.2f} | {max(seconds):.2f}"
    return (
        f"| {instance.name} | {instance.layout} | {free.fewest_stations} | {idle} | {figures} |",
        hits == DRAWS,
    )


def main() -> int:
    print(
        "| Line of 111 tasks | Layout | Stations | Idle | Found | Median (s) | Slowest (s) |\n|---|---|"
        + "---:|" * 5
    )
    lines = [load_sample("washing-machine"), generate(111, models=5, order_strength=0.4)]
    met = True
    for instance in (line.replace(layout=layout) for line in lines for layout in ("u", "straight")):
        row, is_met = measure(instance)
        print(row, flush=True)
        met &= is_met
    return int(not met)


if __name__ == "__main__":
    raise SystemExit(main())

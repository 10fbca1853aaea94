"""Made-up lines whose rules are drawn from a hidden balance, and leave it little room. Is it found again?

python -m benchmarks.tight_lines [FIRST SEED]

The search's settings were chosen on seeds below 100.
"""

import random
import statistics
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

from mmulb import Balance, Instance, Model, NotFoundError, Rules, Station, Task, solve
from mmulb.model.instance import Layout

CYCLE_TIME, PEAK_LIMIT, WALK = 100, 1.1, 6
MODELS = (Model("A", 317), Model("B", 142), Model("C", 55))
EQUIPMENT = ("Press", "Welder", "Driver", "Tester", "Riveter", "Glue gun")
DRAWS = 10


def tight_balance(tasks: int, seed: int, *, layout: Layout = "u", machines: bool = False) -> Balance:
    """Five tasks a station, each station at 90 to 100% of the cycle time or of the peak limit.

    A tenth of the tasks have one allowed station, and most are kept apart from some other. With `machines`,
    there are also shared tasks, machines, and a limit on equipment.
    """
    dice, stations = random.Random(seed), tasks // 5
    homes = [task % stations for task in range(tasks)]
    path = sorted(2 * stations - 1 - k if layout == "u" and dice.random() < 0.5 else k for k in homes)
    at = [[str(t) for t, position in enumerate(path) if position == p] for p in range(2 * stations)]
    known = [Station(tuple(at[k]), tuple(at[-1 - k])) for k in range(stations)]
    known[-1] = Station(known[-1].tasks)
    drawn = [task for station in known for task in _draw_tasks(station, dice, machines)]
    rules = _draw_rules(known, dice)
    instance = Instance(
        sorted(drawn, key=lambda task: int(task.id)),
        MODELS,
        cycle_time=CYCLE_TIME,
        layout=layout,
        rules=replace(rules, share_long_tasks=True, max_equipment=2) if machines else rules,
    )
    return Balance(instance, tuple(known))


def _draw_tasks(station: Station, dice: random.Random, machines: bool) -> list[Task]:
    times: dict[str, list[float]] = {}
    for id in station.tasks:
        typical = dice.uniform(5, 30)
        times[id] = []
        for model in range(3):
            time = typical * dice.uniform(0.7, 1.3)
            times[id].append(time if model == 0 or dice.random() > 0.15 else 0.0)
    sides = [[times[id] for id in side] for side in (station.front, station.back) if side]
    walk, demands = WALK * (len(sides) - 1), [model.demand for model in MODELS]
    load = sum(statistics.fmean(row, demands) for row in times.values())
    peak = sum(max(map(sum, zip(*side, strict=True))) for side in sides)
    scale = min((CYCLE_TIME - walk) / load, (PEAK_LIMIT * CYCLE_TIME - walk) / peak) * dice.uniform(0.9, 1)
    kinds, tasks = [*dice.sample(EQUIPMENT, 2), ""], []
    for id, row in times.items():
        recent = range(max(0, int(id) - 20), int(id))
        befores = {
            str(recent[-1 - int(len(recent) * dice.random() ** 2)]) for _ in recent[: dice.randint(1, 4)]
        }
        is_long = machines and dice.random() < 0.05
        more = CYCLE_TIME * dice.randint(1, 2) if is_long else 0
        own = {
            model.name: more + int(10 * time * scale) / 10 for model, time in zip(MODELS, row, strict=True)
        }
        runs = int(CYCLE_TIME - max(own.values())) if machines and not is_long and dice.random() < 0.1 else 0
        tasks.append(
            Task(
                id, own, sorted(befores), equipment=dice.choice(kinds) if machines else "", machine_time=runs
            )
        )
    return tasks


def _draw_rules(known: Sequence[Station], dice: random.Random) -> Rules:
    stations = len(known)
    return Rules(
        together=[dice.sample(station.tasks, 2) for station in dice.sample(known, stations // 3)],
        apart=[
            [dice.choice(station.tasks) for station in dice.sample(known, dice.randint(2, min(6, stations)))]
            for _ in range(stations * 5 // 4)
        ],
        allowed_stations={
            dice.choice(known[k].tasks): [k + 1] for k in dice.sample(range(stations), stations // 2)
        },
        peak_limit=PEAK_LIMIT,
        crossover_time=WALK,
    )


def seconds_to_reach(
    known: Balance, operators: int | None, limit: float, threads: int | None
) -> float | None:
    """Until the first balance of at most so many operators, or else of any number."""
    helpers = known.head_count - len(known.stations)
    try:
        result = solve(known.instance, time_limit=limit, stations_only=True, threads=threads)
    except NotFoundError:
        return None
    reached = (
        p for p in result.history if p.points and p.points[0].stations + helpers <= (operators or 10**6)
    )
    return next((progress.seconds for progress in reached), None)


def main() -> None:
    seeds = count(int(sys.argv[1]) if len(sys.argv) > 1 else 100)
    goals: list[tuple[str, int, bool, Callable[[Balance], float | None]]] = [
        ("A first balance in 1 s, one thread", 150, False, lambda known: seconds_to_reach(known, None, 1, 1)),
        ("The known head count in 5 s", 111, True, lambda b: seconds_to_reach(b, b.head_count, 5, None)),
    ]
    print("| Goal | Tasks | Layout | Reached | Median (s) | Slowest (s) |\n|---|---:|---|---:|---:|---:|")
    layouts: tuple[Layout, ...] = ("u", "straight")
    for goal, tasks, machines, measure in goals:
        for layout in layouts:
            lines = [
                tight_balance(tasks, next(seeds), layout=layout, machines=machines) for _ in range(DRAWS)
            ]
            seconds = [taken for taken in map(measure, lines) if taken is not None]
            times = f"{statistics.median(seconds):.2f} | {max(seconds):.2f}" if seconds else " | "
            print(f"| {goal} | {tasks} | {layout} | {len(seconds)} of {DRAWS} | {times} |", flush=True)


if __name__ == "__main__":
    main()

"""What each tactic of beam gains: made-up lines, with and without rules, are solved without each in turn.

python -m benchmarks.tactics [stations|fronts] [--seeds N]

Every search has a fixed number of iterations, so the figures do not depend on the machine or its load. The
lines are of the kinds that the tactics are meant for. A figure compares a row with the best of all rows.
"""

import argparse
import random
import statistics
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import moocore
import numpy as np

from benchmarks.drawn_rules import RULES
from benchmarks.search import hypervolume_ratio
from benchmarks.tight_lines import tight_balance
from mmulb import Instance, NotFoundError, Result, generate, solve
from mmulb.model.instance import Layout
from mmulb.search.tactics.names import FOR_FRONTS, FOR_STATIONS

ALL_TACTICS = "nothing"
ITERATIONS_FOR_A_TASK, ITERATIONS_FOR_FRONTS = 3, 400
Results = Sequence[Result | None]  # None where no balance was found


class Case(NamedTuple):
    """A line, and the options with which it is solved."""

    line: Instance
    options: dict[str, Any]


class Column(NamedTuple):
    """One figure of the table. `figure` takes the results of one row, and those of all rows by case."""

    title: str
    cases: Sequence[Case]
    figure: Callable[[Results, Sequence[Results]], str]


def with_times(tasks: int, seed: int, shortest: int, longest: int, layout: Layout) -> Instance:
    """A generated precedence, with whole times from this range and a cycle time of 1,000."""
    dice, graph = random.Random(seed), generate(tasks, order_strength=0.4, seed=seed)
    timed = [
        replace(task, times={graph.models[0].name: dice.randint(shortest, longest)}) for task in graph.tasks
    ]
    return graph.replace(tasks=timed, cycle_time=1_000, layout=layout)


def under(rules: str, line: Instance) -> Instance:
    return RULES[rules](solve(line, iterations=60, extra_stations=0).recommended, 1)


def stations_over(row: Results, by_case: Sequence[Results]) -> str:
    fewest = [min((result.fewest_stations for result in results if result), default=0) for results in by_case]
    over = sum(result.fewest_stations - best for result, best in zip(row, fewest, strict=True) if result)
    missing = sum(result is None for result in row)
    return f"{over}; {missing} unsolved" if missing else str(over)


def cycle_over(row: Results, by_case: Sequence[Results]) -> str:
    if not all(row):
        return "unsolved"
    shortest = [min(result.instance.cycle for result in results if result) for results in by_case]
    over = [result.instance.cycle / best - 1 for result, best in zip(row, shortest, strict=True) if result]
    return f"{statistics.mean(over):.3%}" if max(over) < 1 else "over 100%"


def stations_proven(row: Results, by_case: Sequence[Results]) -> str:
    return f"{sum(result.stations_proven for result in row if result)}/{len(row)}"


def fronts_proven(row: Results, by_case: Sequence[Results]) -> str:
    return f"{sum(result.front_proven for result in row if result)}/{len(row)}"


def hypervolume(row: Results, by_case: Sequence[Results]) -> str:
    ratios = []
    for result, results in zip(row, by_case, strict=True):
        fewest = min(each.fewest_stations for each in results if each)
        points = [b.point[1:] for each in results if each for b in each.fronts.get(fewest, ())]
        best = {"stations": fewest, "front": moocore.filter_dominated(np.array(points)).tolist()}
        ratios.append(hypervolume_ratio(best, result) if result else 0)
    return f"{statistics.mean(ratios):.3f}"


def columns_for_stations() -> Iterator[Column]:
    """Lines of two to three tasks a station, lines with tight rules, and head counts with very fine times."""
    layouts: tuple[Layout, ...] = ("u", "straight")
    shapes = ((75, 290, 420), (100, 150, 520), (400, 250, 750))
    plain = [
        with_times(tasks, 700 + tasks, low, high, layout) for tasks, low, high in shapes for layout in layouts
    ]
    ruled = [under("zoning", line) for line in plain]
    ruled += [tight_balance(150, seed, layout=layout).instance for seed in (702, 704) for layout in layouts]
    without_rules, with_rules = ([for_stations(line) for line in lines] for lines in (plain, ruled))
    yield Column("Stations more", without_rules, stations_over)
    yield Column("With rules", with_rules, stations_over)
    yield Column("Proven", without_rules + with_rules, stations_proven)
    fine = with_times(200, 702, 500, 9_000, "straight").replace(cycle_time=25_000)
    for title, rules in (("Cycle time longer", "none"), ("With rules", "zoning")):
        yield Column(title, [for_stations(under(rules, fine), stations=45)], cycle_over)


def for_stations(line: Instance, **options: Any) -> Case:
    iterations = ITERATIONS_FOR_A_TASK * len(line.tasks)
    return Case(line, {"iterations": iterations, "stations_only": True, **options})


def columns_for_fronts() -> Iterator[Column]:
    options = {"iterations": ITERATIONS_FOR_FRONTS, "extra_stations": 0}
    shapes = ((70, 0.6, "zoning"), (110, 0.4, "equipment"), (150, 0.3, "peak limit"), (80, 0.05, "zoning"))
    plain = [
        generate(tasks, models=3, order_strength=strength, seed=700 + tasks) for tasks, strength, _ in shapes
    ]
    ruled = [under(rules, line) for line, (*_, rules) in zip(plain, shapes, strict=True)]
    yield Column("Hypervolume", [Case(line, options) for line in plain], hypervolume)
    yield Column("With rules", [Case(line, options) for line in ruled], hypervolume)
    short = generate(16, models=3, seed=716)
    yield Column(
        "Short fronts proven", [Case(under(r, short), options) for r in ("none", "zoning")], fronts_proven
    )


def solved(case: Case, left_out: str, seed: int) -> Result | None:
    settings = {} if left_out == ALL_TACTICS else {"without": left_out}
    try:
        return solve(case.line, seed=seed, settings=settings, **case.options)
    except NotFoundError:
        return None


def print_table(tactics: Sequence[str], columns: Sequence[Column], seeds: range) -> None:
    rows = (ALL_TACTICS, *tactics)
    cases = {id(case): case for column in columns for case in column.cases}
    results = {
        (row, key, seed): solved(case, row, seed)
        for row in rows
        for key, case in cases.items()
        for seed in seeds
    }
    print("| Without |", *(f"{column.title} |" for column in columns))
    print("|---|" + "--:|" * len(columns))
    for row in rows:
        figures = []
        for column in columns:
            keys = [id(case) for case in column.cases]
            own = [results[row, key, seed] for key in keys for seed in seeds]
            every = [[results[r, key, s] for r in rows for s in seeds] for key in keys for _ in seeds]
            figures.append(column.figure(own, every))
        print(f"| {row} |", *(f"{figure} |" for figure in figures), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("table", nargs="?", choices=["stations", "fronts"])
    parser.add_argument("--seeds", type=int, default=1)
    given = parser.parse_args()
    seeds = range(1, given.seeds + 1)
    if given.table != "fronts":
        print_table(FOR_STATIONS, list(columns_for_stations()), seeds)
    if given.table != "stations":
        print_table(FOR_FRONTS, list(columns_for_fronts()), seeds)


if __name__ == "__main__":
    main()

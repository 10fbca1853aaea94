"""The speed of `staff`: on the public worker assignment instances beside CP-SAT, and on made-up crews.

python -m benchmarks.crews                  # made-up crews, and an absence on large lines
python -m benchmarks.crews DATA/crews [--seconds 2] [--every N] [--cpsat] [--keep FOLDER]

The folder has the instances of Chaves, Miralles and Lorena (ALWABP-2): the number of tasks, a row for each
task with each person's time or Inf, and then the arcs. Its `reference.json` lists each `file` with its
`published` lower and upper bound. `--cpsat` needs `pip install ".[peers]"`.
"""

import argparse
import json
import math
import random
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import mmulb
from mmulb import Crew, Instance, Model, Person, Task
from mmulb.crew.staffing import compile_kernels
from mmulb.saving.samples import load_sample


class Outcome(NamedTuple):
    """One solver on one instance. `gap` is against the published upper bound, and None without a shift."""

    gap: float | None
    is_proven: bool
    seconds: float


def read_instance(path: Path) -> tuple[Instance, Crew]:
    """A task's standard time is that of its fastest person."""
    (count,), *rows = [row.split() for row in path.read_text().splitlines() if row.strip()]
    times = {str(task): list(map(float, row)) for task, row in enumerate(rows[: int(count)], 1)}
    arcs = rows[len(times) :]
    tasks = [Task(id, {"A": min(row)}, [a for a, b in arcs if b == id]) for id, row in times.items()]
    people = [
        Person(f"P{person + 1}", tasks={id: min(row) / row[person] for id, row in times.items()})
        for person in range(len(times["1"]))
    ]
    return Instance(tasks, [Model("A")], layout="straight"), Crew(people)


def with_cpsat(line: Instance, crew: Crew, seconds: float) -> tuple[float | None, bool]:
    """The cycle time, and whether it is proven. Each task takes one person, and with them their station."""
    from ortools.sat.python import cp_model

    model, people = cp_model.CpModel(), range(len(crew.people))
    times = {
        (task.id, person): round(task.times["A"] / pace)
        for task in line.tasks
        for person in people
        if (pace := crew.people[person].pace_at(task))
    }
    does = {pair: model.new_bool_var("") for pair in times}
    cycle = model.new_int_var(0, sum(times.values()), "")
    station_of_person = [model.new_int_var(0, len(people) - 1, "") for _ in people]
    station_of_task = {task.id: model.new_int_var(0, len(people) - 1, "") for task in line.tasks}
    model.add_all_different(station_of_person)
    for (id, person), chosen in does.items():
        model.add(station_of_task[id] == station_of_person[person]).only_enforce_if(chosen)
    for id in line.index:
        model.add_exactly_one(does[id, person] for person in people if (id, person) in does)
    for person in people:
        model.add(sum(times[pair] * chosen for pair, chosen in does.items() if pair[1] == person) <= cycle)
    for before, after in line.arcs:
        model.add(station_of_task[before] <= station_of_task[after])
    model.minimize(cycle)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, 2
    status = solver.solve(model)
    has_shift = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return solver.objective_value if has_shift else None, status == cp_model.OPTIMAL


def keep_shift(shift: mmulb.Shift, path: Path) -> None:
    """Only who does what, from the entrance, so that the file holds none of the public data."""
    stations = zip(shift.people, shift.balance.stations, strict=True)
    listed = [{"people": people, "tasks": station.tasks} for people, station in stations]
    path.write_text(json.dumps({"cycle_time": shift.cycle_time, "stations": listed}) + "\n")


def published_set(folder: Path, seconds: float, every: int, cpsat: bool, keep: Path | None) -> None:
    outcomes: dict[str, list[Outcome]] = {}
    for case in json.loads((folder / "reference.json").read_text())[::every]:
        (line, crew), best = read_instance(folder / case["file"]), case["published"][1]
        shifts = mmulb.staff(line, crew, time_limit=seconds)
        cycle = shifts.fastest.cycle_time
        ours = Outcome(cycle / best - 1, shifts.cycle_time_proven, shifts.seconds)
        outcomes.setdefault("mmulb, one core", []).append(ours)
        if cycle != best:
            print(f"{case['file']}: {cycle:g}, published {best}", flush=True)
        if cycle < best and keep:
            keep_shift(shifts.fastest, keep / f"{Path(case['file']).stem}.json")
        if cpsat:
            began = time.perf_counter()
            found, is_proven = with_cpsat(line, crew, seconds)
            theirs = Outcome(found and found / best - 1, is_proven, time.perf_counter() - began)
            outcomes.setdefault("CP-SAT, two cores", []).append(theirs)
    print("| Solver | With a shift | At or under the published | Mean gap | Proven | Mean time (s) |")
    print("|---|---:|---:|---:|---:|---:|")
    for solver, rows in outcomes.items():
        gaps = [row.gap for row in rows if row.gap is not None]
        print(
            f"| {solver} | {len(gaps)} of {len(rows)} | {sum(gap <= 0 for gap in gaps)} | "
            f"{mean(gaps or [math.nan]):.2%} | {sum(row.is_proven for row in rows)} | "
            f"{mean(row.seconds for row in rows):.2f} |"
        )


def made_up_crew(line: Instance, people: int) -> Crew:
    """Each person cannot do one task in twenty, and has a pace of their own at each of the others."""
    dice = random.Random(1)

    def pace() -> float:
        return 0 if dice.random() < 0.05 else dice.choice([0.6, 0.75, 0.9, 1, 1, 1.1, 1.25])

    return Crew([Person(f"P{k + 1}", tasks={task.id: pace() for task in line.tasks}) for k in range(people)])


def timed(title: str, question: Callable[[], str]) -> None:
    began = time.perf_counter()
    answer = question()
    print(f"| {title} | {time.perf_counter() - began:.2f} | {answer} |", flush=True)


def no_move(start: mmulb.Balance, crew: Crew) -> str:
    return f"cycle time {mmulb.staff(start, crew, max_moves=0).fastest.cycle_time:.1f}"


def fastest(line: Instance, crew: Crew, seconds: float) -> str:
    shifts = mmulb.staff(line, crew, time_limit=seconds)
    return f"{shifts.fastest.cycle_time / shifts.cycle_time_bound - 1:.1%} above the bound"


def absence(start: mmulb.Balance) -> str:
    options = mmulb.study_absence(start, len(start.stations) // 2, time_limit=2).options
    return ", ".join(f"{len(cover.moves)} moves: {cover.output:.0%}" for cover in (options[0], options[-1]))


def made_up() -> None:
    print("| Question | Seconds | Answer |\n|---|---:|---|")
    line = mmulb.generate(300, models=3, seed=1)
    start = mmulb.solve(line, stations=60, stations_only=True, time_limit=1).recommended
    timed("Who stands where, 60 people on 300 tasks", partial(no_move, start, made_up_crew(line, 60)))
    line = load_sample("washing-machine")
    for seconds in (0.1, 1):
        title = f"The fastest shift for 30 people on 111 tasks, limit {seconds} s"
        timed(title, partial(fastest, line, made_up_crew(line, 30), seconds))
    for tasks, models in ((1_000, 1), (2_000, 3), (2_000, 100)):
        line = mmulb.generate(tasks, models=models, seed=1)
        start = mmulb.solve(line, stations_only=True, time_limit=1).recommended
        timed(f"An absence, {tasks:,} tasks and {models} models, limit 2 s", partial(absence, start))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--every", type=int, default=1, help="take every Nth instance")
    parser.add_argument("--cpsat", action="store_true", help="run CP-SAT too, for the same time")
    parser.add_argument("--keep", type=Path, help="a folder for shifts that beat a published value")
    options = parser.parse_args()
    compile_kernels()
    if options.folder:
        published_set(options.folder, options.seconds, options.every, options.cpsat, options.keep)
    else:
        made_up()


if __name__ == "__main__":
    main()

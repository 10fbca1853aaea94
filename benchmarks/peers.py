"""mmulb's algorithms beside OR-Tools CP-SAT, DIDPPy and pymoo, at equal time on a folder of lines.

    python -m benchmarks.peers FOLDER [--seconds 5] [--only beam cp-sat] [--every 3] [--plot FILE]
    python -m benchmarks.peers FOLDER --stations-only --only beam didp [--layout straight]

Method. The runs take turns, so each has the machine to itself, with the same seed and the same wall-clock
limit. Reading and compiling are not timed; building a peer's model is. Each seeks the fewest stations and
the front at that count. beam, CP-SAT and DIDPPy get two threads, and the others can use only one.

- CP-SAT has a Boolean for each task and position round the U, within windows from the work before and after
  the task, and exact models of both objectives. It starts from the best of 200 greedy balances and may spend
  60% of the time on the fewest stations. The rest goes to the two ends of the front, and then to limits on
  the task groups that aim at its widest gaps. Every solve has a complete hint, and every solution met counts.
  Presolve is cut short, and the front is left to neighbourhood search: both did better in trials.
- DIDPPy seeks only the fewest stations, with the three usual bin-packing bounds. Judge it by those.
- pymoo runs NSGA-II with a population of 100, simulated binary crossover and polynomial mutation over random
  keys, through the compiled decoder of the paper's algorithms. Every balance met counts, as it does for them.

Every balance is checked by `mmulb.evaluate`, and a wrong one ends the benchmark. Lines with shop-floor rules
are skipped, since the peers' models lack them. Hypervolume is that of `mmulb.compare`: a share of that of the
best points known, and 0 for a run that needs more stations than they do. Those points are the best of all the
runs and of the line's `front` in the folder's reference.json, if it has one.

It takes about files x 9 x seconds, and needs the optional dependencies `peers`.
"""

import argparse
import json
import sys
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks import peer_cpsat, peer_didp, peer_pymoo
from benchmarks.paper_study import markdown
from mmulb import ALGORITHMS, Instance, MmulbError, Result, evaluate, read, solve
from mmulb.model.balance import Point
from mmulb.model.instance import Layout
from mmulb.model.result import fronts_of
from mmulb.plots.style import palette
from mmulb.runtime.run import Run
from mmulb.solve import prepare
from mmulb.studies.metrics import Yardstick, points_at

PEERS = {"cp-sat": peer_cpsat.search, "pymoo": peer_pymoo.search, "didp": peer_didp.search}
CONTESTANTS = (*ALGORITHMS, *PEERS)
THREADS = 2


class Record(NamedTuple):
    """One run. `hypervolumes` has a value for each of the benchmark's moments."""

    line: str
    algorithm: str
    stations: int
    extra_stations: int
    hypervolume: float
    seconds: float
    cpu_seconds: float
    hypervolumes: list[float]


def run_contestant(instance: Instance, name: str, seconds: float, seed: int, stations_only: bool) -> Result:
    if name in ALGORITHMS:
        return solve(
            instance,
            algorithm=name,
            time_limit=seconds,
            seed=seed,
            extra_stations=0,
            stations_only=stations_only,
            threads=THREADS,
        )
    run = Run(instance=instance, seed=seed, time_limit=seconds, threads=THREADS)
    balances = [evaluate(instance, balance.stations) for balance in PEERS[name](run)]
    if violations := [violation for balance in balances for violation in balance.violations]:
        raise RuntimeError(f"{name} returned a wrong balance: {violations[0].message}")
    return Result(
        instance=instance,
        balances=fronts_of(balances),
        algorithm=name,
        seed=seed,
        seconds=run.seconds,
        lower_bound=1,
        history=tuple(run.history),
    )


def contest(path: Path, instance: Instance, options: argparse.Namespace) -> list[Record]:
    runs = []
    for name in options.only:
        print(f"{path.name}: {name}", file=sys.stderr)
        started = time.process_time()
        runs.append(
            (
                run_contestant(instance, name, options.seconds, options.seed, options.stations_only),
                time.process_time() - started,
            )
        )
    fronts = [[balance.point for balance in result.balances] for result, _ in runs]
    yardstick = Yardstick([*fronts, *known_fronts(path)])
    return [
        Record(
            line=path.stem,
            algorithm=result.algorithm,
            stations=result.fewest_stations,
            extra_stations=result.fewest_stations - yardstick.stations,
            hypervolume=yardstick.hypervolume(front),
            seconds=result.seconds,
            cpu_seconds=cpu_seconds,
            hypervolumes=[
                yardstick.hypervolume(points_at(result, moment)) for moment in moments(options.seconds)
            ],
        )
        for (result, cpu_seconds), front in zip(runs, fronts, strict=True)
    ]


def known_fronts(path: Path) -> list[list[Point]]:
    """A point in reference.json is [stations, groups, smoothness], or leaves the stations to its line."""
    listing = path.with_name("reference.json")
    cases = json.loads(listing.read_bytes()) if listing.exists() else []
    return [
        [Point(*row) if len(row) == 3 else Point(case["stations"], *row) for row in case["front"]]
        for case in cases
        if case["file"] == path.name and case.get("front")
    ]


def moments(seconds: float) -> list[float]:
    return np.geomspace(min(0.01, seconds / 10), seconds, 60).tolist()


def tables(records: pd.DataFrame) -> str:
    runs = records.groupby("algorithm", sort=False)
    summary = {
        "At the fewest stations": runs.extra_stations.agg(lambda extra: f"{sum(extra == 0)} of {len(extra)}"),
        "Stations in all": runs.stations.sum(),
        "Mean hypervolume": runs.hypervolume.mean().map("{:.3f}".format),
        "Worst": runs.hypervolume.min().map("{:.3f}".format),
        "Longest run (s)": runs.seconds.max().map("{:.1f}".format),
        "Mean CPU time (s)": runs.cpu_seconds.mean().map("{:.1f}".format),
    }
    shown = records.assign(
        text=[f"{h:.2f} ({s})" for h, s in zip(records.hypervolume, records.stations, strict=True)]
    )
    by_line = shown.pivot(index="line", columns="algorithm", values="text")[list(records.algorithm.unique())]
    return (
        f"{markdown(pd.DataFrame(summary).reset_index(names='Algorithm'))}\n\n"
        f"Hypervolume (and stations) for each line:\n\n{markdown(by_line.reset_index(names='Line'))}"
    )


def plot(records: pd.DataFrame, seconds: float, path: Path) -> None:
    from matplotlib.figure import Figure  # it comes with pymoo, and writes a PNG without a browser

    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, runs in records.groupby("algorithm", sort=False):
        place = CONTESTANTS.index(str(name))
        look: dict[str, Any] = {
            "color": palette(False).colour(place),
            "marker": "osD^Pp*Xv"[place],
            "markevery": (place + 3, 8),
        }
        axes.plot(moments(seconds), np.mean(runs.hypervolumes.tolist(), axis=0), label=name, **look)
    axes.set(
        xscale="log", xlabel="Seconds", ylim=(-0.02, 1.02), ylabel="Hypervolume, as a share of the best known"
    )
    axes.set_title(f"Quality against time: the mean over {records.line.nunique()} lines", loc="left")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color=palette(False).grid)
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(path, dpi=130)


def read_lines(folder: Path, every: int, layout: Layout | None) -> dict[Path, Instance]:
    lines = {}
    for path in [path for path in sorted(folder.glob("*.*")) if path.name != "reference.json"][::every]:
        try:
            instance = read(path, layout=layout)
        except MmulbError as error:
            print(f"Skipped {path.name}: {error}", file=sys.stderr)
            continue
        if instance.rules or instance.cycle_time is None:
            print(f"Skipped {path.name}: it has rules, or no cycle time.", file=sys.stderr)
        else:
            lines[path] = instance
    return lines


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=5, help="the time limit of each run")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", nargs="+", choices=CONTESTANTS, default=CONTESTANTS)
    parser.add_argument("--every", type=int, default=1, help="take every Nth file")
    parser.add_argument("--layout", choices=["u", "straight"])
    parser.add_argument(
        "--stations-only", action="store_true", help="mmulb seeks no front; nothing is plotted"
    )
    parser.add_argument("--plot", type=Path, default=Path("docs/images/peers.png"))
    options = parser.parse_args()
    lines = read_lines(options.folder, options.every, options.layout)
    if not lines:
        parser.error(f"{options.folder} holds no line to solve")
    for name in {"nsga2", *options.only}.difference(PEERS):
        prepare(name)
    records = pd.DataFrame([record for line in lines.items() for record in contest(*line, options)])
    print(tables(records))
    if not options.stations_only:
        plot(records, options.seconds, options.plot)


if __name__ == "__main__":
    main()

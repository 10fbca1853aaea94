"""Run several algorithms over several seeds on one line, and tabulate them like the paper's Table 8."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from mmulb.errors import InputError
from mmulb.evolution.settings import PAPER_ALGORITHMS, Settings
from mmulb.model.balance import Point
from mmulb.model.instance import Instance
from mmulb.model.result import Result
from mmulb.solve import ALGORITHMS, check_options, require_tasks_fit
from mmulb.studies.trials import Job, Trial, run_here, run_on

# NumPy and pandas are imported where they are used, to keep `import mmulb` quick.
if TYPE_CHECKING:
    import pandas as pd

    from mmulb.studies.metrics import Yardstick


class Measure(NamedTuple):
    """A column of a comparison's tables. `format` is a format specification for its values."""

    title: str
    explanation: str
    format: str


MEASURES = {
    "stations": Measure(
        "Stations",
        "The fewest stations found. Lower is better, and a run that needs more than another ranks behind it "
        "in the next four measures.",
        ".4g",
    ),
    "convergence": Measure(
        "Convergence",
        "The mean distance from the best points of all runs to this run's nearest point. Lower is better.",
        ".3f",
    ),
    "spread": Measure(
        "Spread",
        "How unevenly the run's points cover the best front, from end to end. Lower is better.",
        ".3f",
    ),
    "nondominated_ratio": Measure(
        "Non-dominated ratio", "The share of the run's points that no run beats. Higher is better.", ".2f"
    ),
    "hypervolume": Measure(
        "Hypervolume",
        "The area that the run's front dominates, as a share of that of all runs together. Higher is better.",
        ".3f",
    ),
    "cpu_seconds": Measure(
        "CPU time (s)", "The processor time of this run alone, without compilation or waiting.", ".2f"
    ),
    "evaluations": Measure(
        "Evaluations",
        "The candidates scored: whole balances for the paper's algorithms, much smaller steps for beam.",
        ",.0f",
    ),
}


@dataclass(frozen=True, kw_only=True)
class ComparisonProgress:
    """The trials that have ended, out of `total`, and the share of all the work that is done."""

    finished: tuple[Trial, ...]
    total: int
    fraction: float


@dataclass(frozen=True)
class Comparison:
    """Trials on one line. Each is measured against the best points of them all."""

    instance: Instance
    trials: tuple[Trial, ...]

    @property
    def results(self) -> tuple[Result, ...]:
        """The results of the trials that have one, in the order of the rows of `to_frame`."""
        return tuple(trial.result for trial in self.trials if trial.result)

    @property
    def failures(self) -> tuple[Trial, ...]:
        return tuple(trial for trial in self.trials if not trial.result)

    @property
    def reference(self) -> tuple[Point, ...]:
        """The undominated points of all results together, at the fewest stations that any found."""
        return self._yardstick.reference if self.results else ()

    def to_frame(self) -> pd.DataFrame:
        """One row for each result: algorithm, seed and the measures."""
        import pandas as pd

        trials = [(trial, trial.result) for trial in self.trials if trial.result]
        rows = [
            (trial.algorithm, trial.seed, *scores, trial.cpu_seconds, result.evaluations)
            for (trial, result), scores in zip(
                trials, self._yardstick.scores() if trials else (), strict=True
            )
        ]
        return pd.DataFrame(rows, columns=["algorithm", "seed", *MEASURES])

    def summary(self) -> pd.DataFrame:
        """One row for each algorithm with a result: `runs`, each measure's mean, and its `_sd` over seeds."""
        groups = self.to_frame().groupby("algorithm", sort=False)
        frame = groups.size().to_frame("runs")
        for name in MEASURES:
            frame[name] = groups[name].mean()
            frame[f"{name}_sd"] = groups[name].std().fillna(0.0)
        return frame.reset_index()

    def table(self) -> pd.DataFrame:
        """The summary as text for people to read: `mean ± standard deviation` under each measure's title."""
        import pandas as pd

        def text(row: Mapping[Any, Any], name: str) -> str:
            style = MEASURES[name].format
            deviation = f" ± {row[f'{name}_sd']:{'.2g' if name == 'stations' else style}}"
            return f"{row[name]:{style}}" + (deviation if row["runs"] > 1 else "")

        rows = [
            (row["algorithm"], row["runs"], *(text(row, name) for name in MEASURES))
            for row in self.summary().to_dict("records")
        ]
        return pd.DataFrame(rows, columns=["Algorithm", "Runs", *(m.title for m in MEASURES.values())])

    def points(self) -> pd.DataFrame:
        """One row for each balance of each result. `best` marks those in the reference."""
        import pandas as pd

        best = set(self.reference)
        rows = [
            (result.algorithm, result.seed, *balance.point, balance.relatedness, balance.point in best)
            for result in self.results
            for balance in result.balances
        ]
        return pd.DataFrame(rows, columns=["algorithm", "seed", *Point._fields, "relatedness", "best"])

    @cached_property
    def _yardstick(self) -> Yardstick:
        from mmulb.studies.metrics import Yardstick

        return Yardstick([balance.point for balance in result.balances] for result in self.results)


def compare(
    instance: Instance,
    algorithms: Iterable[str] = ALGORITHMS,
    *,
    seeds: Iterable[int] = (1,),
    time_limit: float | None = None,
    iterations: int | None = None,
    extra_stations: int = 0,
    settings: Mapping[str, Mapping[str, Any]] | None = None,
    executor: Executor | None = None,
    on_progress: Callable[[ComparisonProgress], object] | None = None,
    stop: threading.Event | None = None,
) -> Comparison:
    """Solve the line with every algorithm and every seed, each on one thread.

    instance: the line.
    algorithms: the names of those to compare; by default, all.
    seeds: each algorithm runs once with each.
    iterations: a budget of work for each run, as in `solve`.
    time_limit: seconds for each run, for a comparison at equal time. Without it and `iterations`, the paper's
        algorithms run the paper's generations.
    extra_stations: as in `solve`. Only each run's front with the fewest stations is measured.
    settings: for each algorithm's name, its settings.
    executor: where to run; by default, one run after another in this thread.
    on_progress: called in this thread.
    stop: when it is set, runs in this process return what they have, and all others are left out.

    Raises InputError or InfeasibleError before any run starts. A run that fails later is kept in `failures`.
    """
    names = list(dict.fromkeys([algorithms] if isinstance(algorithms, str) else algorithms))
    if not isinstance(seeds, Iterable) or None in (seeds := list(seeds)):
        raise InputError(f"The seeds are {seeds!r}, but must be a list of whole numbers such as range(5).")
    seeds, settings = list(dict.fromkeys(seeds)), settings or {}
    options: dict[str, Any] = {
        "time_limit": time_limit,
        "iterations": iterations,
        "extra_stations": extra_stations,
    }
    check_options(**options)
    _check_plan(instance, names, seeds, settings)
    # Seed by seed, so that a comparison stopped early has run every algorithm about as often.
    jobs = [
        Job(instance, name, int(s), options | {"settings": settings.get(name)})
        for s in seeds
        for name in names
    ]
    finished: list[Trial] = []

    def report(running: float = 0) -> None:
        if on_progress is not None:
            fraction = (len(finished) + running) / len(jobs)
            on_progress(ComparisonProgress(finished=tuple(finished), total=len(jobs), fraction=fraction))

    stop = stop or threading.Event()
    for trial in run_on(executor, jobs, stop) if executor else run_here(jobs, stop, report):
        finished.append(trial)
        report()
    finished.sort(key=lambda trial: (names.index(trial.algorithm), seeds.index(trial.seed)))
    return Comparison(instance, tuple(finished))


def _check_plan(
    instance: Instance, names: Sequence[str], seeds: Sequence[int], settings: Mapping[str, Mapping[str, Any]]
) -> None:
    if not names or not seeds:
        raise InputError("A comparison needs at least one algorithm and one seed.")
    if unknown := [repr(name) for name in (*names, *settings) if name not in ALGORITHMS]:
        raise InputError(
            f"There is no algorithm {' or '.join(unknown)}. Choose from {', '.join(ALGORITHMS)}."
        )
    for seed in seeds:
        check_options(seed=seed)
    for name in settings.keys() & PAPER_ALGORITHMS:
        Settings.for_line(name, len(instance.tasks), settings[name])
    require_tasks_fit(instance)

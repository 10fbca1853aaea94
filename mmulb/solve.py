"""The one entry point to every algorithm."""

import threading
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from importlib import import_module
from numbers import Integral
from typing import Any

from mmulb.errors import InfeasibleError, InputError, TaskTooLongError
from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure_up, figures_apart, number_fault, plain_number
from mmulb.model.result import Progress, Result, fronts_of
from mmulb.model.tidy import tidy, without_needless_crossovers
from mmulb.model.today import with_todays_labels
from mmulb.runtime.cores import usable_cores
from mmulb.runtime.run import Algorithm, Run
from mmulb.search.bounds import lower_bound

# Each module has a table `ALGORITHMS`. It is imported on first use, because importing Numba takes a while.
_MODULES = {
    "beam": "mmulb.search.driver",
    "coin": "mmulb.evolution.algorithms",
    "nsga2": "mmulb.evolution.algorithms",
    "mnsga2": "mmulb.evolution.algorithms",
    "cnsga2": "mmulb.evolution.algorithms",
    "coin-ma": "mmulb.evolution.algorithms",
}
ALGORITHMS = tuple(_MODULES)
# What stands in for `beam` on a line with fixed benches.
ON_BENCHES = "benches"
_ALL_MODULES = _MODULES | {ON_BENCHES: "mmulb.cell.driver"}


def solve(
    instance: Instance,
    *,
    algorithm: str = "beam",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    extra_stations: int = 2,
    stations: int | None = None,
    stations_only: bool = False,
    initial: Balance | Result | Iterable[Balance] | None = None,
    settings: Mapping[str, Any] | None = None,
    threads: int | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Balance the line: one front for each station count, from the fewest to `extra_stations` more.

    On a line with fixed benches, `beam` keeps them and is exact. The paper's algorithms refuse such a line.

    instance: the line.
    algorithm: one of `ALGORITHMS`.
    time_limit: seconds, not counting one-off compilation. With neither limit, `beam` takes up to 5 s and
        the paper's algorithms run all their generations.
    iterations: a budget of work. Without a time limit, a seed then gives the same result on every run.
    seed: sets the search's random choices.
    stations: seek the shortest cycle time for this many operators, ignoring the instance's own. The
        result has no balance with more. Unless long tasks are shared, each has a station.
    stations_only: seek just the fewest stations and its proof.
    initial: a balance, several or a result to start from. Those that break the instance are ignored.
    settings: the algorithm's own, by name.
    threads: the most threads that the search may use; by default, it chooses by the cores available.
    on_progress: called with a `Progress` now and then during the search.
    stop: when it is set, the search returns what it has.

    Raises InputError, InfeasibleError if no balance exists, or NotFoundError if none was found in time.
    """
    check_options(
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        extra_stations=extra_stations,
        stations=stations,
        threads=threads,
    )
    if stations is None:
        require_tasks_fit(instance)
    elif algorithm != "beam":
        raise InputError(
            f"Only beam seeks the shortest cycle time for a number of stations, not {algorithm}."
        )
    search = prepare(search_for(instance, algorithm)).search
    run = Run(
        instance=instance,
        seed=int(seed),
        time_limit=time_limit,
        iterations=iterations,
        extra_stations=0 if stations_only else extra_stations,
        stations=stations,
        stations_only=stations_only,
        initial=_starting_balances(instance, initial),
        settings=settings or {},
        threads=threads or usable_cores(),
        on_progress=on_progress,
        stop=stop,
    )
    outcome = search(run)
    most = min(len(balance.stations) for balance in outcome.balances) + run.extra_stations
    # A walk that tidying saves can make one balance dominate another.
    balances = fronts_of(tidy(balance) for balance in outcome.balances if len(balance.stations) <= most)
    require_feasible(balances)
    if any(balance.needless_crossovers for balance in balances):
        raise RuntimeError("The search returned a balance with a needless crossover.")
    solved = balances[0].instance
    return Result(
        instance=solved,
        balances=tuple(map(with_todays_labels, balances)),
        algorithm=algorithm,
        seed=run.seed,
        lower_bound=outcome.lower_bound or lower_bound(solved),
        cycle_time_bound=outcome.cycle_time_bound,
        front_proven=outcome.front_proven,
        evaluations=outcome.evaluations,
        history=tuple(run.history),
        seconds=run.seconds,
    )


def search_for(instance: Instance, algorithm: str = "beam") -> str:
    """The name under which `prepare` has this algorithm for this line. Raises InputError if it has none."""
    if algorithm not in _MODULES:
        raise InputError(f"There is no algorithm {algorithm!r}. Choose from {', '.join(ALGORITHMS)}.")
    if instance.cell and algorithm != "beam":
        raise InputError(
            f"The paper's algorithms place tasks freely, so {algorithm} cannot keep fixed benches. "
            "Use beam, or free the benches."
        )
    return ON_BENCHES if instance.cell else algorithm


@cache
def prepare(algorithm: str) -> Algorithm:
    """Load an algorithm and compile its kernels, once."""
    if algorithm not in _ALL_MODULES:
        raise InputError(f"There is no algorithm {algorithm!r}. Choose from {', '.join(ALGORITHMS)}.")
    entry: Algorithm = import_module(_ALL_MODULES[algorithm]).ALGORITHMS[algorithm]
    entry.compile()
    return entry


def _starting_balances(
    instance: Instance, initial: Balance | Result | Iterable[Balance] | None
) -> list[Balance]:
    given = initial.balances if isinstance(initial, Result) else initial
    balances = [given] if isinstance(given, Balance) else list(given or ())
    if not all(isinstance(balance, Balance) for balance in balances):
        raise InputError("The option initial takes balances. Make one from stations with `evaluate`.")
    return [without_needless_crossovers(evaluate(instance, balance.stations)) for balance in balances]


def require_feasible(balances: Iterable[Balance]) -> None:
    """Check a search's balances by the plain definitions. A failure is a bug."""
    for balance in balances:
        if balance.violations:
            raise RuntimeError(f"The search returned a wrong balance: {balance.violations[0].message}")


def require_tasks_fit(instance: Instance) -> None:
    """Raise InfeasibleError if a machine is too slow, or a task too long and not shared."""
    if instance.slow_machines:
        raise InfeasibleError("\n".join(list(instance.slow_machines.values())[:6]))
    ticks = instance.ticks
    places = sorted(range(len(instance.tasks)), key=lambda place: -ticks.mean[place])
    if too_long := [instance.tasks[place] for place in places if ticks.remainders[place] > ticks.capacity]:
        longest = instance.mean_times[too_long[0].id]
        takes, cycle = figures_apart(longest, instance.cycle)
        others = ", ".join(task.label for task in too_long[1:6])
        more = f" and {len(too_long) - 6} more" if len(too_long) > 6 else ""
        raise TaskTooLongError(
            f"Task {too_long[0].label} takes {takes}, longer than the cycle time of {cycle}. "
            + (f"Also too long: {others}{more}. " if others else "")
            + f"The shortest cycle time that works is {figure_up(longest)}. "
            "Or let operators share long tasks."
        )


def check_options(*, time_limit: float | None = None, **counts: int | None) -> None:
    """Raise InputError for a time limit or a whole-number option that makes no sense."""
    problems = []
    if time_limit is not None and (fault := number_fault(plain_number(time_limit), positive=True)):
        problems.append(f"The time limit {fault}.")
    for name, value in counts.items():
        least = 0 if name in ("seed", "extra_stations") else 1
        if value is not None and (not isinstance(value, Integral) or value < least):
            problems.append(f"The option {name} is {value!r}, but must be a whole number from {least} up.")
    if problems:
        raise InputError(*problems)

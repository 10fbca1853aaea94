"""`simulate`: what a balance really makes with one sequence and one set of spare pieces, and why."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mmulb.errors import InputError
from mmulb.flow.definition import RunningLine, long_run_cycle, times_by_cycle
from mmulb.flow.route import Route
from mmulb.flow.variation import Runner, TimeSample, draw_factors, drawn_times, spreads, varies
from mmulb.model.balance import Balance, Launch
from mmulb.model.launch import checked_launch
from mmulb.model.plan import Plan
from mmulb.solve import check_options

if TYPE_CHECKING:
    import pandas as pd

ACTIVITIES = ("working", "walking", "starved", "blocked", "machine")
# The waits are watched for so many cycles, or on a long line for so many cycles of all places together.
_MOST_WATCHED_CYCLES, _MOST_WATCHED_PLACES = 2_400, 80_000
# A run of more cycles of all stages together is worth loading the compiled kernel for.
_MOST_RUN_PLAINLY = 250_000


class Timeline(NamedTuple):
    """When each place began, finished and passed on its pieces, and how long its operator was busy with each.

    Rows are cycles from the start of the line, and columns are places. Times are in the line's own unit.
    """

    began: np.ndarray
    finished: np.ndarray
    left: np.ndarray
    manual: np.ndarray


@dataclass(frozen=True, kw_only=True, repr=False)
class Flow(Plan):
    """A plan, and how each operator's time is spent under it."""

    seed: int = 1
    route: Route = field(compare=False)

    @cached_property
    def cycle_loads(self) -> np.ndarray:
        """The work and walk of an operator of each station (rows) in each cycle of one sequence."""
        return self._cycle_work + self.route.station_walks[:, None] * float(self.route.unit)

    @property
    def adw(self) -> float:
        """The absolute deviation of workloads: how far each cycle's work is from the mean, in all."""
        return float(np.abs(self._cycle_work - self._cycle_work.mean()).sum())

    @cached_property
    def time_spent(self) -> dict[str, np.ndarray]:
        """Each activity's mean time per piece at each station. Their sum is the real cycle time.

        An operator is blocked while a finished piece cannot leave, starved while the next has not come, and
        `machine` is the wait for a machine to finish.
        """
        route, length = self.route, len(self.sequence)
        rounds = math.ceil(min(_MOST_WATCHED_CYCLES, _MOST_WATCHED_PLACES / route.places) / length / 2)
        run = self.timeline(2 * max(rounds, 2))
        walks = np.array(route.walks) * float(route.unit)
        free = np.empty_like(run.began)
        for place, station in enumerate(route.stations):
            own = [other for other, at in enumerate(route.stations) if at == station]
            before = own[own.index(place) - 1]
            free[:, place] = np.roll(run.finished[:, before], int(before >= place)) + walks[before]
        cleared = np.maximum(free, np.roll(run.left, 1, axis=0))
        waits = [run.began - cleared, cleared - free, run.finished - run.began - run.manual]
        waited = np.array([route.by_station(wait[len(wait) // 2 :].mean(axis=0)) for wait in waits])
        waited[waited < 1e-9 * self.real_cycle_time] = 0
        waited[0, ~waited.any(axis=0)] = 1
        # What was watched decides how the wait divides. Its total follows from the real cycle time.
        working, walking = self._cycle_work.mean(axis=1), route.station_walks * float(route.unit)
        waited *= np.maximum(self.real_cycle_time - working - walking, 0) / waited.sum(axis=0)
        return dict(zip(ACTIVITIES, [working, walking, *waited], strict=True))

    def manual_times(self, rounds: int, spare: Sequence[int]) -> np.ndarray:
        """Each stage's manual time (columns) in each cycle, in the route's units.

        rounds: how many times the sequence is launched.
        spare: the spare pieces in each gap between places.
        """
        route, met = self.route, self.route.models_met(self.sequence, spare)
        if not self.interval:
            return times_by_cycle(route.manual, met, rounds)
        factors = draw_factors(spreads(route.line, self.variation), self.seed, rounds * len(self.sequence))
        return drawn_times(route, met, factors)

    def timeline(self, rounds: int) -> Timeline:
        """The first so many `rounds` of the sequence."""
        route, met = self.route, self.route.models_met(self.sequence, self.spare)
        manual = self.manual_times(rounds, self.spare)
        run = RunningLine(route, self.spare).run(
            manual.tolist(), times_by_cycle(route.machine, met, rounds).tolist()
        )
        began, finished, left = np.array(list(run), float).swapaxes(0, 1) * float(route.unit)
        at_places = [manual[:, [place, *early]].sum(axis=1) for place, early in enumerate(route.early_stages)]
        return Timeline(began, finished, left, np.array(at_places).T * float(route.unit))

    def to_frame(self) -> pd.DataFrame:
        """One row for each station in flow order: an operator's mean time per piece in each activity."""
        import pandas as pd  # slow to import, and the command line rarely needs it

        order = np.array(self.balance.flow_order)
        names = {"operator": [self.balance.names[number - 1] for number in order], "station": order}
        shown = ACTIVITIES if self.route.machine.any() else ACTIVITIES[:-1]
        return pd.DataFrame(names | {activity: self.time_spent[activity][order - 1] for activity in shown})

    @cached_property
    def _cycle_work(self) -> np.ndarray:
        met = self.route.models_met(self.sequence, self.spare)
        return self.route.by_station(times_by_cycle(self.route.work, met).T) * float(self.route.unit)


def simulate(
    balance: Balance,
    sequence: Iterable[str] | None = None,
    spare: Iterable[int] | None = None,
    variation: float = 0,
    seed: int = 1,
) -> Flow:
    """Run the line. By default, that is with a level sequence in one-piece flow.

    balance: the balance to run.
    sequence: model names in launch order. It must hold the mix in demand.
    spare: the spare pieces in each gap between `balance.places`.
    variation: the standard deviation of task times that have no `deviation`, as a share of their mean.
    seed: for the drawn times, where they vary.

    Raises InputError.
    """
    require_balance(balance)
    check_options(seed=seed)
    return run_launch(Route(balance), checked_launch(balance, sequence, spare, variation), int(seed))


def as_launched(balance: Balance, seed: int = 1) -> Flow:
    """Run the line with the launch that it carries, if it has one."""
    sequence, spare, variation = balance.launch or (None, None, 0)
    return simulate(balance, sequence, spare, variation, seed)


def can_run(balance: Balance) -> bool:
    """An overloaded line runs slowly. One without work, or with tasks out of order, does not run at all."""
    line = balance.instance
    if line.cycle_time is None or not line.total_time:
        return False
    return all(violation.rule not in ("precedence", "layout") for violation in balance.violations)


def require_balance(balance: object) -> None:
    if not isinstance(balance, Balance):
        raise InputError(
            f"This takes one balance, such as `result.recommended`, not {type(balance).__name__}."
        )
    _ = balance.instance.cycle  # refuses a line that has none


def run_plainly(route: Route, launch: Launch, manual: np.ndarray) -> np.ndarray:
    """The places' mean time after each cycle. `manual` has the time of each stage in each cycle."""
    met = route.models_met(launch.sequence, launch.spare)
    machine = times_by_cycle(route.machine, met, len(manual) // len(launch.sequence))
    cycles = RunningLine(route, launch.spare).run(manual.tolist(), machine.tolist())
    return np.array([sum(cycle.left) // route.places for cycle in cycles])


def _run_soonest(route: Route, launch: Launch, manual: np.ndarray) -> np.ndarray:
    """Both ways give the same times."""
    if manual.size > _MOST_RUN_PLAINLY:
        from mmulb.flow.compiled_line import run_compiled  # importing Numba takes a while
        from mmulb.runtime.compiled import COMPILING

        if COMPILING:
            return run_compiled(route, launch, manual)
    return run_plainly(route, launch, manual)


def run_launch(
    route: Route,
    launch: Launch,
    seed: int,
    sample: TimeSample | None = None,
    runner: Runner = _run_soonest,
    clocks: Sequence[int] = (),
) -> Flow:
    """The figures of a checked launch. A search saves time by bringing its own `sample` and `clocks`."""
    mean = fixed = route.time(long_run_cycle(route, launch.sequence, launch.spare, clocks))
    interval = None
    if varies(route.line, launch.variation):
        sample = sample or TimeSample(route, launch.sequence, launch.variation, seed)
        mean, margin = map(route.time, sample.mean_and_margin(launch, runner))
        mean = max(mean, fixed)  # variation never speeds a line up, though a sample may
        interval = (max(mean - margin, fixed), mean + margin)
    return Flow(
        balance=route.balance,
        launch=launch,
        real_cycle_time=mean,
        fixed_cycle_time=fixed,
        interval=interval,
        seed=seed,
        route=route,
    )

"""`simulate`: what a balance really makes with one sequence and one set of spare pieces, and why."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from mmulb.errors import InputError
from mmulb.flow import variation as varying
from mmulb.flow.definition import RunningLine, long_run_cycle, times_by_cycle
from mmulb.flow.route import Route
from mmulb.model.balance import Balance, Launch
from mmulb.model.launch import checked_launch
from mmulb.model.plan import Plan
from mmulb.solve import check_options

if TYPE_CHECKING:
    import pandas as pd

# Runs a line through each cycle's manual times, and gives the places' mean time after each cycle.
Runner = Callable[[Route, Launch, np.ndarray], np.ndarray]
ACTIVITIES = ("working", "walking", "starved", "blocked", "machine")
_MOST_WATCHED, _MOST_WATCHED_STEPS = 2_400, 80_000


class Timeline(NamedTuple):
    """A line from its start, in its own unit of time. Rows are cycles, and columns places."""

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
        rounds = math.ceil(min(_MOST_WATCHED, _MOST_WATCHED_STEPS / route.places) / length / 2)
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
        # What was watched decides how the wait divides. Its total follows from the long-run pace.
        working, walking = self._cycle_work.mean(axis=1), route.station_walks * float(route.unit)
        waited *= np.maximum(self.real_cycle_time - working - walking, 0) / waited.sum(axis=0)
        return dict(zip(ACTIVITIES, [working, walking, *waited], strict=True))

    def timeline(self, rounds: int) -> Timeline:
        """So many rounds of the sequence."""
        route, met = self.route, self.route.models_met(self.sequence, self.spare)
        if self.interval:
            factors = varying.draw_factors(route.line, self.variation, self.seed, rounds * len(self.sequence))
            manual = varying.drawn_times(route, met, factors)
        else:
            manual = times_by_cycle(route.manual, met, rounds)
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

    sequence: model names in launch order. It must hold the mix in demand.
    spare: the spare pieces in each gap between `balance.places`.
    variation: the standard deviation of task times that have no `deviation`, as a share of their mean.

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
    met = route.models_met(launch.sequence, launch.spare)
    machine = times_by_cycle(route.machine, met, len(manual) // len(launch.sequence))
    cycles = RunningLine(route, launch.spare).run(manual.tolist(), machine.tolist())
    return np.array([sum(cycle.left) // route.places for cycle in cycles])


def run_launch(
    route: Route,
    launch: Launch,
    seed: int,
    factors: np.ndarray | None = None,
    runner: Runner = run_plainly,
    clocks: Sequence[int] = (),
) -> Flow:
    """A search that weighs many launches brings the seed's `factors` ready drawn, and its own shortcuts."""
    mean = fixed = route.time(long_run_cycle(route, launch.sequence, launch.spare, clocks))
    interval = None
    if varying.varies(route.line, launch.variation):
        cycles = varying.cycles_to_draw(route.line, len(launch.sequence))
        if factors is None:
            factors = varying.draw_factors(route.line, launch.variation, seed, cycles)
        manual = varying.drawn_times(route, route.models_met(launch.sequence, launch.spare), factors)
        mean, margin = map(route.time, varying.mean_and_margin(runner(route, launch, manual)))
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

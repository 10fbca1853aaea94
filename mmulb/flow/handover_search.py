"""Moving tasks on fixed benches: only the points at which one operator hands over to the next can shift."""

import math
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from mmulb.flow.budget import Budget
from mmulb.flow.compiled_line import compile_route
from mmulb.flow.kernels.launches import anneal_launch
from mmulb.flow.request import PlanRequest
from mmulb.flow.route import Route
from mmulb.flow.simulation import Flow
from mmulb.flow.task_move_search import target_cycle_time
from mmulb.flow.tuning import HANDOVERS
from mmulb.model.balance import Balance, Launch
from mmulb.model.cell import Cell
from mmulb.model.station import Station

# Counted as the kernels count their work: proposing a shift, building a balance for each of its tasks,
# and improving that balance's launch.
_WORK_TO_PROPOSE, _WORK_FOR_A_TASK, _WORK_ON_LAUNCH = 1_500, 1_000, 20_000


class Trial(NamedTuple):
    """One division of the benches, as the number of benches in each stretch, and what it costs."""

    cost: float
    sizes: list[int]
    balance: Balance
    launch: Launch


class HandoverSearch:
    """Seeks a better division of the benches between the operators, by annealing from the plan `start`.

    A stretch is a run of neighbouring benches that one station works. The stretches are in the order of the
    product's path: the stations' fronts, and on a U their backs. A step moves a bench between two of them.
    """

    def __init__(
        self, cell: Cell, start: Flow, home: Balance, request: PlanRequest, dice: np.random.Generator
    ) -> None:
        self.cell, self.start, self.home, self.request, self.dice = cell, start, home, request, dice
        self.line, stations = home.instance, list(range(len(home.stations)))
        self.station_of_stretch = stations + stations[-2::-1] if self.line.layout == "u" else stations
        times = (sum(self.line.mean_times[task] for task in bench.tasks) for bench in cell.benches)
        self.work_before = np.array([0, *accumulate(times)])
        self.target = target_cycle_time(start)

    def search(self, budget: Budget, share: float) -> Balance | None:
        """The best balance found in this share of the budget, with its launch. None if none is feasible."""
        kept = self._trial(self._sizes_of(self.start.balance), self.start.launch)
        best = kept if kept and kept.balance.feasible else None
        if kept is None or len(self.home.stations) == 1:
            return None
        for done, _ in budget.stretches(share):
            temperature = self.line.cycle * HANDOVERS.hot * (HANDOVERS.cold / HANDOVERS.hot) ** done
            most_cost = kept.cost + temperature * self.dice.exponential()
            budget.spend(_WORK_TO_PROPOSE, 1)
            sizes = self._shifted(kept.sizes)
            if sizes is None or self._least_cycle_time(sizes) > most_cost:
                continue
            budget.spend(_WORK_FOR_A_TASK * len(self.line.tasks) + _WORK_ON_LAUNCH, 0)
            if (trial := self._trial(sizes, kept.launch, most_cost)) is None:
                continue
            if trial.balance.feasible and (best is None or trial.cost < best.cost):
                best = trial
            if trial.cost <= most_cost:
                kept = trial
        return None if best is None else replace(best.balance, launch=best.launch)

    def _sizes_of(self, balance: Balance) -> list[int]:
        *legs, bend = balance.stations
        stretches = [*(station.front for station in legs), bend.tasks]
        if self.line.layout == "u":
            stretches += [station.back for station in reversed(legs)]
        return [len({self.cell.bench_of[task] for task in tasks}) for tasks in stretches]

    def _shifted(self, sizes: list[int]) -> list[int] | None:
        """Once or twice, one stretch loses a bench and another gains one. None if a station loses all."""
        sizes = sizes.copy()
        for _ in range(self.dice.integers(1, 3)):
            giver, taker = self.dice.integers(len(sizes), size=2)
            if self.dice.random() < 0.5:
                taker = (giver + (1 if taker % 2 else -1)) % len(sizes)
            sizes[giver] -= 1
            sizes[taker] += 1
        return sizes if min(sizes) >= 0 and np.bincount(self.station_of_stretch, sizes).all() else None

    def _least_cycle_time(self, sizes: list[int]) -> float:
        """A cheap bound from the work alone, which rejects most shifts."""
        work = np.bincount(self.station_of_stretch, np.diff(self.work_before[[0, *accumulate(sizes)]]))
        return float((work / self.home.operators).max())

    def _balance(self, sizes: list[int]) -> Balance:
        stretches = [
            tuple(task for bench in self.cell.benches[first:after] for task in bench.tasks)
            for first, after in pairwise([0, *accumulate(sizes)])
        ]
        count = len(self.home.stations)
        backs = stretches[count:][::-1]
        stations = (Station(stretches[k], backs[k] if k < len(backs) else ()) for k in range(count))
        return Balance(self.line, tuple(stations), self.home.labels, head_counts=self.home.head_counts)

    def _trial(self, sizes: list[int], before: Launch, most_cost: float = math.inf) -> Trial | None:
        """The division with a launch near the one `before`. None if its loads alone cost too much."""
        balance = self._balance(sizes)
        heaviest = max(np.divide(balance.loads, balance.operators))
        moved = sum(balance.station_of[task] != station for task, station in self.home.station_of.items())
        price = self.line.cycle * (
            HANDOVERS.per_fault * len(balance.violations) + HANDOVERS.per_moved_task * moved
        )
        price += max(0, heaviest - self.line.cycle)
        gaps, pieces = len(balance.places) - 1, sum(before.spare)
        if heaviest + price > most_cost or (pieces and not gaps):
            return None
        # The number of gaps changes when a crossover comes or goes. Pieces of a lost gap go to the last one.
        spare = [*before.spare, *[0] * gaps][:gaps]
        if spare:
            spare[-1] += pieces - sum(spare)
        route = Route(balance)
        compiled = compile_route(route, len(before.sequence), pieces)
        compiled.set_launch(route.numbered(before.sequence), spare)
        compiled.measure()
        if compiled.allow_changes(self.request, spare_can_move=pieces > 0 and gaps > 1):
            compiled.annealing.dice.state = int(self.dice.integers(1, 2**32))
            anneal_launch(compiled.arrays, compiled.annealing, _WORK_ON_LAUNCH)
        launch = compiled.best_launch([model.name for model in self.line.models], gaps, before.variation)
        cycle_time = route.time(float(compiled.annealing.state.best))
        return Trial(max(cycle_time, self.target) + price, sizes, balance, launch)

"""The shortest cycle time for a number of stations, by bisection with ever longer searches."""

import math
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from mmulb.errors import InfeasibleError, InputError, NotFoundError
from mmulb.model.assignment import evaluate
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact, round_up
from mmulb.model.plurals import count
from mmulb.runtime.run import Run
from mmulb.search.blame import explain
from mmulb.search.bounds import lower_bound
from mmulb.search.budget import ENDLESS, Budget
from mmulb.search.contradictions import plain_contradiction
from mmulb.search.dispatcher import Dispatcher
from mmulb.search.findings import Findings
from mmulb.search.kernels.packed_line import build_line, to_balance, with_cycle
from mmulb.search.tactics.fewest import FewestStations, is_impossible

_FIRST_WORK_PER_TASK = 1_000


class Shortest(NamedTuple):
    balance: Balance  # whose instance has the cycle time found
    bound: float


class CycleTimeSearch:
    """Cycle times are in ticks here. A peak limit is a multiple of one, so they need not be whole."""

    def __init__(self, run: Run, stations: int) -> None:
        self.run, self.stations = run, min(stations, len(run.instance.tasks))
        ticks, limit = run.instance.ticks, run.instance.rules.peak_limit
        if not any(ticks.mean):
            raise InputError("Every task takes no time, so there is no shortest cycle time.")
        self.peak_limit = None if limit is None else exact(limit)
        heaviest = sum(map(max, ticks.by_model)) + ticks.walk
        self.ample = run.instance.ticks.cycle_for(heaviest, heaviest)
        self.roomy = self._with_cycle(run.instance, self.ample)
        self.line = build_line(self.roomy)
        self.dispatcher = Dispatcher(self.line, run)
        peak = max(row[model] for row in ticks.by_model for model in self.roomy.ticks.demanded)
        self.lowest = run.instance.ticks.cycle_for(
            max(*ticks.mean, -(-sum(ticks.mean) // self.stations)), peak
        )
        self.best: Balance | None = None
        self.shortest = self.ample
        self._search_at = cache(self._new_search)

    def __call__(self, budget: Budget, share: float) -> Shortest:
        """Once there is a balance, use only `share` of the budget."""
        self._find_first(budget)
        for balance in self.run.initial:
            self._keep(evaluate(self.roomy, balance.stations))
        budget, work = budget.share(self.run, share), _FIRST_WORK_PER_TASK * len(self.line.time)
        if self.run.instance.cycle_time is not None:
            # The line's own cycle time is the likeliest to work, and an answer above it would look foolish.
            own = self.run.instance.ticks.cycle / self.run.instance.ticks.unit
            if self.lowest <= own < self.shortest:
                self._probe(own, budget.part(work))
        while self.lowest < self.shortest and not budget.is_spent():
            # The bound is often the answer. Past a cycle time that stays undecided, go on above it.
            low = cycle = self.lowest
            while low < self.shortest and not budget.is_spent():
                if not self._probe(cycle, budget.part(work)):
                    low = self._next_above(cycle)
                cycle = max(low, Fraction(math.floor((low + self.shortest) / 2)))
            work *= 3
        assert self.best is not None
        instance = self._with_cycle(self.roomy, self.shortest)
        bound = (
            instance.cycle_time if self.lowest == self.shortest else float(self.lowest * instance.ticks.unit)
        )
        return Shortest(Balance(instance, self.best.stations), bound or 0)

    def _find_first(self, budget: Budget) -> None:
        if not plain_contradiction(self.roomy) and lower_bound(self.roomy) <= self.stations:
            search = self._search_at(self.ample)
            search.build_greedily(self.dispatcher.lead(search.findings.line))
            if self._probe(self.ample, budget.part(ENDLESS)):
                return
            if search.findings.lower_bound <= self.stations:
                raise NotFoundError(
                    f"A balance of {count(self.stations, 'station')} within the rules was not found in time. "
                    "One may exist: allow more time, or relax a rule."
                )
        message = explain(
            self.roomy, lambda line: is_impossible(line, self.run, self.stations), self.run, self.stations
        )
        raise InfeasibleError(message)

    def _probe(self, cycle: Fraction, budget: Budget) -> bool:
        """Whether a balance was found at this cycle time."""
        search = self._search_at(cycle)
        findings = search.findings
        if not findings.is_count_settled:
            self.dispatcher.work(findings.line, budget, lambda: search.tactics(1))
        if findings.archive.fewest <= self.stations:
            self._keep(to_balance(self.roomy, findings.archive.front(findings.archive.fewest)[0].found))
            return True
        if findings.lower_bound > self.stations:
            self.lowest = max(self.lowest, self._next_above(cycle))
        return False

    def _new_search(self, cycle: Fraction) -> FewestStations:
        peak = None if self.peak_limit is None else math.floor(cycle * self.peak_limit)
        return FewestStations(Findings(with_cycle(self.line, math.floor(cycle), peak), 1, self.stations))

    def _keep(self, balance: Balance) -> None:
        needed = balance.shortest_cycle_ticks
        if len(balance.stations) <= self.stations and needed <= self.shortest and balance.feasible:
            self.best, self.shortest = balance, needed
            self.run.report([balance.point], iteration=0, evaluations=0)

    def _next_above(self, cycle: Fraction) -> Fraction:
        """The next cycle time at which anything more fits."""
        steps = [Fraction(math.floor(cycle) + 1)]
        if self.peak_limit:
            steps.append((math.floor(cycle * self.peak_limit) + 1) / self.peak_limit)
        return min(steps)

    @staticmethod
    def _with_cycle(instance: Instance, cycle: Fraction) -> Instance:
        return instance.replace(cycle_time=round_up(cycle * instance.ticks.unit))

"""The default algorithm: a first balance, then tactics until all is proven or time is up."""

import dataclasses
from functools import cache, partial

from mmulb.errors import InfeasibleError, InputError, NotFoundError
from mmulb.model.balance import Point
from mmulb.model.instance import Instance
from mmulb.model.parts import Model, Task
from mmulb.runtime.run import Algorithm, Outcome, Run
from mmulb.search.archive import MOST_TASKS_RETURNED, size_of, thin
from mmulb.search.blame import explain
from mmulb.search.bounds import lower_bound
from mmulb.search.budget import WORK_PER_ITERATION, Budget
from mmulb.search.contradictions import plain_contradiction
from mmulb.search.cycle_time import CycleTimeSearch
from mmulb.search.dispatcher import Dispatcher, Tactic
from mmulb.search.findings import Findings
from mmulb.search.tactics.fewest import FewestStations, is_impossible
from mmulb.search.tactics.fronts import FrontSearch
from mmulb.search.tactics.proof import FrontProof
from mmulb.search.tactics.repair import split_a_station
from mmulb.search.translation import build_line, from_balance, to_balance

DEFAULT_SECONDS = 5.0
_SECONDS_TO_CHECK_A_TASK = 2e-5
# The fewest stations come first; if this much work does not settle them, the fronts get most of the rest.
_WORK_FOR_STATIONS = 10_000_000


def search(run: Run) -> Outcome:
    if run.settings:
        raise InputError(f"beam has no settings, but was given {', '.join(run.settings)}.")
    if run.time_limit is None and run.iterations is None:
        run.time_limit = DEFAULT_SECONDS
    balances = 1 if run.stations_only else 4 + 2 * run.extra_stations
    budget = Budget.of(run, reserve=balances * size_of(run.instance) * _SECONDS_TO_CHECK_A_TASK)
    if run.stations is None:
        return Search(run).solve(budget)
    balance, bound = CycleTimeSearch(run, run.stations)(budget, 1 if run.stations_only else 0.7)
    at_shortest = dataclasses.replace(run, instance=balance.instance, initial=[balance])
    return dataclasses.replace(Search(at_shortest).solve(budget), cycle_time_bound=bound)


class Search:
    """The fewest stations and the fronts at one cycle time."""

    def __init__(self, run: Run) -> None:
        self.run = run
        if plain_contradiction(run.instance):
            raise InfeasibleError(explain(run.instance, lambda line: bool(plain_contradiction(line)), run))
        self.findings = Findings(build_line(run.instance), lower_bound(run.instance))
        self.dispatcher = Dispatcher(self.findings.line, run)
        tasks, helpers = len(run.instance.tasks), sum(run.instance.ticks.helpers)
        self._most_stations = tasks if run.stations is None else min(tasks, run.stations - helpers)
        self._size = size_of(run.instance)
        self.fewest = FewestStations(self.findings)
        self.front_search = cache(partial(FrontSearch, self.findings))
        self.front_proof = cache(partial(FrontProof, self.findings))

    @property
    def counts(self) -> range:
        """The station counts that get a front. None while there is no balance."""
        archive = self.findings.archive
        return range(archive.fewest, min(archive.fewest + self.run.extra_stations, self._most_stations) + 1)

    def solve(self, budget: Budget) -> Outcome:
        self.improve(budget)
        findings, counts = self.findings, self.counts
        if not counts:
            raise self.failure()
        for stations in counts:
            if not findings.archive.front(stations):
                split_a_station(self.dispatcher.lead(findings.line), findings.archive, stations)
        fronts = [findings.archive.front(stations) for stations in counts]
        entries = thin(fronts, self._size * (2 if self.run.is_stopped else 1))
        is_whole = len(entries) == sum(map(len, fronts))
        return Outcome(
            balances=[to_balance(self.run.instance, entry.balance) for entry in entries],
            evaluations=budget.work,
            lower_bound=findings.lower_bound,
            front_proven=is_whole and findings.is_count_settled and findings.proven_fronts.issuperset(counts),
        )

    def improve(self, budget: Budget) -> None:
        findings, lead = self.findings, self.dispatcher.lead(self.findings.line)
        for balance in self.run.initial:
            if balance.feasible:
                lead.offer(from_balance(balance), findings.archive)
        if not findings.is_count_settled:
            self.fewest.build_greedily(lead)
        self._report(budget)
        self.dispatcher.work(
            findings.line, budget, partial(self._tactics, budget), partial(self._report, budget)
        )

    def failure(self) -> InfeasibleError | NotFoundError:
        if self.findings.is_count_settled:
            return InfeasibleError(explain(self.run.instance, partial(is_impossible, run=self.run), self.run))
        return NotFoundError(
            "A balance that keeps all the rules was not found in time. "
            "One may exist: allow more time, or relax a rule."
        )

    def _tactics(self, budget: Budget) -> list[Tactic]:
        tactics = self.fewest.tactics(3 if budget.work < _WORK_FOR_STATIONS else 0.4)
        counts = range(0) if self.run.stations_only else self.counts
        for stations in counts:
            if stations not in self.findings.proven_fronts:
                share = 1 if stations == counts.start else 0.5 / max(2, len(counts) - 1)
                tactics += self.front_search(stations).tactics(share) + self.front_proof(stations).tactics(
                    share
                )
        return tactics

    def _report(self, budget: Budget) -> None:
        time, archive = self.run.instance.ticks.time, self.findings.archive
        points = [
            Point(m, entry.tally, time(entry.smoothness)) for m in self.counts for entry in archive.front(m)
        ]
        returned = min(len(points) * self._size, MOST_TASKS_RETURNED)
        budget.reserve = max(budget.reserve, returned * _SECONDS_TO_CHECK_A_TASK)
        self.run.report(points, iteration=budget.work // WORK_PER_ITERATION, evaluations=budget.work)


def compile_kernels() -> None:
    """Call each kernel once, on a line of three tasks."""
    tasks = [Task(name, {"model": 2}) for name in "abc"]
    warm = Search(Run(instance=Instance(tasks, [Model("model")], cycle_time=5)))
    worker = warm.dispatcher.lead(warm.findings.line)
    warm.fewest.build_greedily(worker)
    warm.fewest.solve_packing(worker)
    warm.fewest.pairs.attempt(worker)
    warm.front_search(2).regrouping.regroup_whole(worker)
    warm.front_proof(2).attempt(worker)


ALGORITHMS = {"beam": Algorithm(search, compile_kernels)}

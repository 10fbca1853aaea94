"""The default algorithm: a first balance, then tactics until all is proven or time is up."""

import dataclasses
from dataclasses import dataclass
from functools import cache, partial

from mmulb.errors import InfeasibleError, NotFoundError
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
from mmulb.search.tactics.names import left_out
from mmulb.search.tactics.repair import split_a_station
from mmulb.search.translation import build_line, from_balance, to_balance


@dataclass(frozen=True)
class GoalShares:
    """How the work is shared between the fewest stations and the fronts. The first front's share is 1."""

    stations_at_first: float = 3
    stations_later: float = 0.4  # once this much work has not settled them:
    work_for_stations: int = 10_000_000
    further_front: float = 0.25  # for each further station count,
    all_further_fronts: float = 0.5  # and at most this for them all
    cycle_time: float = 0.7  # of the whole budget, for the shortest cycle time of a head count


SHARES = GoalShares()
DEFAULT_SECONDS = 5.0
_SECONDS_TO_CHECK_A_TASK = 2e-5


def search(run: Run) -> Outcome:
    """The entry point of `beam`. With `run.stations`, it first seeks the shortest cycle time for them."""
    if run.time_limit is None and run.iterations is None:
        run.time_limit = DEFAULT_SECONDS
    # Checking the result takes time too. This guess at its size grows with the fronts.
    balances = 1 if run.stations_only else 4 + 2 * run.extra_stations
    budget = Budget.of(run, reserve=balances * size_of(run.instance) * _SECONDS_TO_CHECK_A_TASK)
    if run.stations is None:
        return Search(run).solve(budget)
    balance, bound = CycleTimeSearch(run, run.stations)(budget, 1 if run.stations_only else SHARES.cycle_time)
    at_shortest = dataclasses.replace(run, instance=balance.instance, initial=[balance])
    return dataclasses.replace(Search(at_shortest).solve(budget), cycle_time_bound=bound)


class Search:
    """The search at one cycle time: for the fewest stations, and for the fronts from there up."""

    def __init__(self, run: Run) -> None:
        self.run = run
        if plain_contradiction(run.instance):
            raise InfeasibleError(explain(run.instance, lambda line: bool(plain_contradiction(line)), run))
        self.findings = Findings(
            build_line(run.instance), lower_bound(run.instance), without=left_out(run.settings)
        )
        self.dispatcher = Dispatcher(self.findings.line, run)
        tasks, helpers = len(run.instance.tasks), sum(run.instance.ticks.helpers)
        self._most_stations = tasks if run.stations is None else min(tasks, run.stations - helpers)
        self._size = size_of(run.instance)
        self.fewest = FewestStations(self.findings)
        self.front_search = cache(partial(FrontSearch, self.findings))

    @property
    def counts(self) -> range:
        """The station counts that get a front. It is empty while there is no balance."""
        archive = self.findings.archive
        return range(archive.fewest, min(archive.fewest + self.run.extra_stations, self._most_stations) + 1)

    def solve(self, budget: Budget) -> Outcome:
        """Search until all is proven or the budget is spent, and return the best balances."""
        self.improve(budget)
        findings, counts = self.findings, self.counts
        if not counts:
            raise self.failure()
        for stations in counts:
            if not findings.archive.front(stations):
                split_a_station(self.dispatcher.free_worker(findings.line), findings.archive, stations)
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
        """Take up the run's initial balances, build a first one, and then let the tactics work."""
        findings, worker = self.findings, self.dispatcher.free_worker(self.findings.line)
        for balance in self.run.initial:
            if balance.feasible:
                worker.offer(from_balance(balance), findings.archive)
        if not findings.is_count_settled:
            self.fewest.build_greedily(worker)
        self._report(budget)
        self.dispatcher.work(
            findings.line, budget, partial(self._tactics, budget), partial(self._report, budget)
        )

    def failure(self) -> InfeasibleError | NotFoundError:
        """Why there is no balance: a proof that there can be none, or a lack of time."""
        if self.findings.is_count_settled:
            return InfeasibleError(explain(self.run.instance, partial(is_impossible, run=self.run), self.run))
        return NotFoundError(
            "A balance that keeps all the rules was not found in time. "
            "One may exist: allow more time, or relax a rule."
        )

    def _tactics(self, budget: Budget) -> list[Tactic]:
        is_early = budget.work < SHARES.work_for_stations
        tactics = self.fewest.tactics(SHARES.stations_at_first if is_early else SHARES.stations_later)
        counts = range(0) if self.run.stations_only else self.counts
        further = min(SHARES.further_front, SHARES.all_further_fronts / max(len(counts) - 1, 1))
        for stations in counts:
            if stations not in self.findings.proven_fronts:
                tactics += self.front_search(stations).tactics(1 if stations == counts.start else further)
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
    worker = warm.dispatcher.free_worker(warm.findings.line)
    warm.fewest.build_greedily(worker)
    warm.fewest.packing.attempt(worker)
    warm.fewest.pairs.attempt(worker)
    warm.front_search(2).groups.build_whole(worker)
    warm.front_search(2).exact.attempt(worker)


ALGORITHMS = {"beam": Algorithm(search, compile_kernels)}

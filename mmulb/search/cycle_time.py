"""The shortest cycle time for a number of operators, by bisection with ever longer searches."""

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from mmulb.errors import InfeasibleError, InputError, NotFoundError
from mmulb.model.balance import Balance
from mmulb.model.numbers import exact
from mmulb.model.validation import MOST_TASKS
from mmulb.runtime.run import Run
from mmulb.search.any_cycle import LineAtAnyCycle
from mmulb.search.blame import explain, name_head_count
from mmulb.search.budget import ENDLESS, Budget
from mmulb.search.contradictions import plain_contradiction
from mmulb.search.cycle_grid import CycleGrid
from mmulb.search.dispatcher import Dispatcher
from mmulb.search.findings import Findings
from mmulb.search.tactics.fewest import FewestStations, is_impossible
from mmulb.search.tactics.names import left_out
from mmulb.search.translation import from_balance, to_balance


@dataclass(frozen=True)
class BisectionTuning:
    """The work for each cycle time that is tried. A round of bisection that proves nothing is repeated."""

    first_work: int = 1_000  # for each task
    growth: int = 3  # from one round to the next
    likeliest_factor: int = 2  # for the line's own cycle time, and for the one just under the best


TUNING = BisectionTuning()


class Shortest(NamedTuple):
    """The balance with the shortest cycle time found, which its instance has, and a proven bound on that."""

    balance: Balance
    bound: float


class CycleTimeSearch:
    """The search for the shortest cycle time at which a number of operators can do the work.

    Cycle times are in the ticks of the line without shared tasks. The answer is from `lowest` to `shortest`.
    """

    def __init__(self, run: Run, operators: int) -> None:
        instance, may_share = run.instance, run.instance.rules.share_long_tasks
        if may_share and operators > MOST_TASKS:
            raise InputError(
                f"The head count is {operators:,}; with shared tasks the limit is {MOST_TASKS:,}."
            )
        self.run, self.operators = run, operators if may_share else min(operators, len(instance.tasks))
        unshared = instance.replace(cycle_time=None) if any(instance.ticks.helpers) else instance
        if not any(unshared.ticks.mean):
            raise InputError("Every task takes no time, so there is no shortest cycle time.")
        self.grid = CycleGrid(unshared)
        self.line, self._without = LineAtAnyCycle(instance, self.grid), left_out(run.settings)
        self.roomy, self.tasks = self.line.roomy, len(instance.tasks)
        self.dispatcher = Dispatcher(self.line.packed, run)
        self.lowest, self.shortest = self.grid.lowest(self.operators), self.grid.ample
        self.best: Balance | None = None
        self._ruled_out: dict[Fraction, Fraction] = {}  # from the start of a span, up to this
        self._wins: Counter[tuple[str, int]] = Counter()
        self._search_at = cache(self._new_search)

    def __call__(self, budget: Budget, share: float) -> Shortest:
        """Once there is a balance, use only `share` of the budget."""
        self._find_first(budget)
        for balance in self.run.initial:
            self._keep(Balance(self.roomy, balance.stations))
        budget, work = budget.share(self.run, share), TUNING.first_work * self.tasks
        while self.lowest < self.shortest and not budget.is_spent():
            self._try_own(budget, TUNING.likeliest_factor * work)
            self._bisect(self.lowest, self.shortest, budget, work)
            self._try_lower_spans(budget, work)
            self._try_just_under(budget, TUNING.likeliest_factor * work)
            work *= TUNING.growth
        assert self.best is not None
        cycle_time = self.grid.cycle_time(self.shortest)
        bound = cycle_time if self.lowest == self.shortest else float(self.lowest * self.grid.ticks.unit)
        return Shortest(Balance(self.roomy.with_cycle_time(cycle_time), self.best.stations), bound)

    def _try_own(self, budget: Budget, work: int) -> None:
        """The line's own cycle time is the likeliest to work, and an answer above it would look foolish."""
        own = exact(self.run.instance.cycle_time or 0) / self.grid.ticks.unit
        if self.lowest <= own < self.shortest:
            self._probe(own, budget.part(work))

    def _bisect(self, low: Fraction, high: Fraction, budget: Budget, work: int) -> None:
        """The bound is often the answer. Past a cycle time that stays undecided, go on above it."""
        cycle, proving = low, True
        while low < min(high, self.shortest) and not budget.is_spent():
            if not self._probe(cycle, budget.part(work), proving=proving):
                if cycle >= self.lowest:  # it stayed undecided, and a proof only gets harder from here
                    proving = False
                low = max(self.grid.above(cycle), self.lowest)
            cycle = max(low, self.grid.at_or_below((low + min(high, self.shortest)) / 2))

    def _try_just_under(self, budget: Budget, work: int) -> None:
        """Just under the best so far is both the likeliest gain and the only proof that is needed."""
        while self.lowest < self.shortest and not budget.is_spent():
            cycle = max(self.grid.below(self.shortest), self.lowest)
            if (search := self._search_at(cycle)) and search.refill is None and self.best:
                search.start_near(from_balance(self.best))
            if not self._probe(cycle, budget.part(work)):
                return

    def _try_lower_spans(self, budget: Budget, work: int) -> None:
        """What is ruled out in one span may yet work in one below it, so each is tried at its end."""
        span = self.grid.span_of(self.lowest)
        while span.end <= self.shortest and not budget.is_spent():
            last = self.grid.last_of(span)
            if self.lowest < span.end and self._probe(max(last, self.lowest), budget.part(work)):
                self._bisect(max(span.start, self.lowest), span.end, budget, work)
            span = self.grid.span_of(span.end)

    def _find_first(self, budget: Budget) -> None:
        """Any balance for so many operators, at the longest cycle time. Raises an error if there is none."""
        stations = min(self.operators, self.tasks)
        if not plain_contradiction(self.roomy) and self.line.least_stations <= stations:
            search = self._search_at(self.grid.ample)
            assert search is not None
            search.build_greedily(self.dispatcher.free_worker(search.findings.line))
            if self._probe(self.grid.ample, budget.part(ENDLESS)):
                return
            if search.findings.lower_bound <= stations:
                raise NotFoundError(
                    f"A balance of {name_head_count(self.roomy, self.operators)} within the rules was not "
                    "found in time. One may exist: allow more time, or relax a rule."
                )
        message = explain(
            self.roomy, lambda line: is_impossible(line, self.run, stations), self.run, stations
        )
        raise InfeasibleError(message)

    def _probe(self, cycle: Fraction, budget: Budget, *, proving: bool = True) -> bool:
        """Whether a balance was found at this cycle time."""
        budget.spend(self.tasks)
        if (search := self._search_at(cycle)) is None:
            return False
        findings = search.findings
        if not findings.is_count_settled:
            self.dispatcher.work(findings.line, budget, lambda: search.tactics(1, proving=proving))
        if findings.archive.fewest <= findings.target:
            self._keep(to_balance(self.roomy, findings.archive.front(findings.archive.fewest)[0].balance))
        elif findings.lower_bound > findings.target:
            self._rule_out(cycle)
        return self.best is not None and self.shortest <= cycle

    def _new_search(self, cycle: Fraction) -> FewestStations | None:
        """None if there is nothing to search."""
        stations = min(self.operators - self.line.helpers_at(cycle), self.tasks)
        if stations < 1:
            self._rule_out(cycle)
            return None
        if (packed := self.line.at(cycle)) is None:
            return None
        findings = Findings(*packed, enough_stations=stations, without=self._without, wins=self._wins)
        findings.priorities = self.line.priorities_for(findings.line)
        return FewestStations(findings)

    def _rule_out(self, cycle: Fraction) -> None:
        """Note the proof that this cycle time is too short, as is every shorter one in its span."""
        start = self.grid.span_of(cycle).start
        self._ruled_out[start] = max(self._ruled_out.get(start, start), self.grid.above(cycle))
        while (
            higher := self._ruled_out.get(self.grid.span_of(self.lowest).start, self.lowest)
        ) > self.lowest:
            self.lowest = higher

    def _keep(self, balance: Balance) -> None:
        """Take the balance as the best, if its operators can keep a cycle time as short as any so far."""
        if len(balance.stations) > self.operators or not balance.feasible:
            return
        needed = self.grid.shortest_for(balance, self.operators, self.lowest)
        if needed <= self.shortest and any(self.grid.span_of(needed).helpers):
            balance = Balance(self.roomy.with_cycle_time(self.grid.cycle_time(needed)), balance.stations)
        if needed <= self.shortest and balance.head_count <= self.operators and balance.feasible:
            self.best, self.shortest = balance, needed
            self.run.report([balance.point], iteration=0, evaluations=0)

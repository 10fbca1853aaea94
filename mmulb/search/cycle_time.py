"""The shortest cycle time for a number of operators, by bisection with ever longer searches."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from mmulb.errors import InfeasibleError, InputError, NotFoundError
from mmulb.model.balance import Balance
from mmulb.model.numbers import exact
from mmulb.model.validation import MOST_TASKS
from mmulb.runtime.run import Run
from mmulb.search.blame import explain, name_head_count
from mmulb.search.bounds import lower_bound
from mmulb.search.budget import ENDLESS, Budget
from mmulb.search.contradictions import plain_contradiction
from mmulb.search.cycle_grid import CycleGrid
from mmulb.search.dispatcher import Dispatcher
from mmulb.search.findings import Findings
from mmulb.search.priorities import Priorities
from mmulb.search.tactics.fewest import FewestStations, is_impossible
from mmulb.search.translation import build_line, from_balance, pack_line, to_balance, with_cycle

_FIRST_WORK_PER_TASK = 1_000


class Shortest(NamedTuple):
    balance: Balance  # whose instance has the cycle time found
    bound: float


class CycleTimeSearch:
    """Cycle times are in the ticks of the line without shared tasks."""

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
        self.roomy = instance.with_cycle_time(self.grid.cycle_time(self.grid.ample))
        self.line = pack_line(self.roomy)
        self.dispatcher, self.priorities = Dispatcher(self.line, run), Priorities(self.line)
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
        budget, work = budget.share(self.run, share), _FIRST_WORK_PER_TASK * len(self.line.time)
        while self.lowest < self.shortest and not budget.is_spent():
            self._try_own(budget, 2 * work)
            self._bisect(self.lowest, self.shortest, budget, work)
            self._try_lower_spans(budget, work)
            self._shave(budget, 2 * work)
            work *= 3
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
                proving &= cycle < self.lowest  # a proof only gets harder as the cycle time grows
                low = max(self.grid.above(cycle), self.lowest)
            cycle = max(low, self.grid.at_or_below((low + min(high, self.shortest)) / 2))

    def _shave(self, budget: Budget, work: int) -> None:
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
        stations = min(self.operators, len(self.line.time))
        if not plain_contradiction(self.roomy) and lower_bound(self.roomy) <= stations:
            search = self._search_at(self.grid.ample)
            assert search is not None
            search.build_greedily(self.dispatcher.lead(search.findings.line))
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
        budget.spend(len(self.line.time))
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
        helpers, limit = self.grid.span_of(cycle).helpers, self.grid.ticks.peak_limit
        stations = min(self.operators - sum(helpers), len(helpers))
        if stations < 1:
            self._rule_out(cycle)
            return None
        if any(helpers):
            shared = self.roomy.with_cycle_time(self.grid.cycle_time(cycle))
            if shared.ticks.helpers != helpers:  # too near the end of its span to be told from the next
                return None
            bound = stations + 1 if plain_contradiction(shared) else lower_bound(shared)
            return FewestStations(Findings(build_line(shared), bound, stations, wins=self._wins))
        peak = None if limit is None else math.floor(cycle * exact(limit))
        findings = Findings(with_cycle(self.line, math.floor(cycle), peak), 1, stations, wins=self._wins)
        findings.priorities = self.priorities
        return FewestStations(findings)

    def _rule_out(self, cycle: Fraction) -> None:
        start = self.grid.span_of(cycle).start
        self._ruled_out[start] = max(self._ruled_out.get(start, start), self.grid.above(cycle))
        while (
            higher := self._ruled_out.get(self.grid.span_of(self.lowest).start, self.lowest)
        ) > self.lowest:
            self.lowest = higher

    def _keep(self, balance: Balance) -> None:
        if len(balance.stations) > self.operators or not balance.feasible:
            return
        needed = self.grid.shortest_for(balance, self.operators, self.lowest)
        if needed <= self.shortest and any(self.grid.span_of(needed).helpers):
            balance = Balance(self.roomy.with_cycle_time(self.grid.cycle_time(needed)), balance.stations)
        if needed <= self.shortest and balance.head_count <= self.operators and balance.feasible:
            self.best, self.shortest = balance, needed
            self.run.report([balance.point], iteration=0, evaluations=0)

"""Choosing a result's balance by what it really makes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from mmulb.errors import NotFoundError
from mmulb.flow.budget import WORK_PER_ITERATION, Budget
from mmulb.flow.launch_search import LaunchSearch
from mmulb.flow.plan_search import search_plans
from mmulb.flow.request import PlanRequest
from mmulb.flow.simulation import Flow, simulate
from mmulb.flow.tuning import CHOICE
from mmulb.flow.verdict import percent, shortfall
from mmulb.model.balance import Balance
from mmulb.model.plan import Choice, Plan, Plans, keeps_up, runs_as_balanced
from mmulb.model.plurals import count
from mmulb.model.result import Result
from mmulb.solve import solve

# A search for more balances goes up to so many stations beyond the fewest, and takes so many iterations.
_MORE_STATIONS, _WIDENING_ITERATIONS = 2, 100
# Setting up and checking a balance, for each of its tasks, counted as the kernels count their work.
_WORK_FOR_A_TASK = 3_000


class BalanceChooser:
    """A search through a result's head counts, from the fewest, for a balance that meets the demand."""

    def __init__(self, result: Result, request: PlanRequest, budget: Budget) -> None:
        self.result, self.request, self.budget = result, request, budget
        self.dice = np.random.default_rng(request.seed)
        # The best plan so far for each balance that has been looked at
        self.found: dict[Balance, Plan] = {}

    def choose(self) -> Plans:
        """The plans of the chosen balance, with the `choice`."""
        tried: list[Plans] = []
        for balances in self._head_counts():
            tried.append(self._best_of(balances))
            if tried[-1].recommended.meets_demand or self.budget.run.interrupted():
                break
        best_at_fewest = [p for p in tried if p.balance.head_count == tried[0].balance.head_count][-1]
        chosen = tried[-1] if tried[-1].recommended.meets_demand else best_at_fewest
        known = self.result.balances
        choice = Choice(
            reason=self._reason(chosen, tried),
            place=known.index(chosen.balance) if chosen.balance in known else None,
            rated=tuple(self.found.get(balance) for balance in known),
        )
        return replace(chosen, choice=choice, seconds=self.budget.run.seconds)

    @property
    def _may_add_operators(self) -> bool:
        """Not if the head count was given, or if a full station or a machine is slower than the demand."""
        line = self.result.instance
        slowest = max([line.cycle, *map(float, line.machine_cycles.values())])
        return self.result.cycle_time_bound is None and keeps_up(slowest, line)

    def _head_counts(self) -> Iterator[list[Balance]]:
        """The balances to compare, for one head count after another. They are sought as they are needed."""
        fronts = _by_head_count(self.result.balances)
        if self._keeps_the_knee():
            yield [self.result.recommended]
            return
        yield fronts[0]
        if not self._may_add_operators:
            return
        if len(fronts) > 1:
            yield from fronts[1:]
            return
        for front in _by_head_count(self._more_balances()):
            if front[0].head_count > fronts[0][0].head_count:
                yield front
            elif self.result.algorithm == "given":  # no search has looked for its neighbours yet
                yield [*fronts[0], *(balance for balance in front if balance not in fronts[0])]

    def _keeps_the_knee(self) -> bool:
        """Where every balance runs just as it is balanced, the flow has nothing to add to the front."""
        if not runs_as_balanced(self.result.instance) or self.request.variation:
            return False
        knee = simulate(self.result.recommended)
        return knee.meets_demand or not knee.has_demand

    def _more_balances(self) -> Sequence[Balance]:
        run, budget = self.budget.run, self.budget
        share = budget.after(CHOICE.widening_share) - budget.spent
        if share <= 0:
            return ()
        budget.spend(int(share * (run.iterations or 0) * WORK_PER_ITERATION), 0)
        try:
            return solve(
                self.result.instance,
                time_limit=share * run.time_limit if run.time_limit else None,
                iterations=_WIDENING_ITERATIONS if run.iterations else None,
                seed=run.seed,
                extra_stations=_MORE_STATIONS,
                initial=self.result,
                threads=1 if run.iterations else None,
                stop=run.stop,
            ).balances
        except NotFoundError:
            return ()

    def _best_of(self, balances: list[Balance]) -> Plans:
        """Look at all briefly and at the best few for longer. The very best gets its plans in full."""
        if len(balances) > 1:
            self._look_at(self._most_promising_first(balances), CHOICE.first_look_share)
            self._look_at(self._ranked(balances)[: CHOICE.finalists], CHOICE.second_look_share)
            balances = self._ranked(balances)
        best, known = balances[0], self.found.get(balances[0])
        is_last = (known is not None and known.meets_demand) or not self._may_add_operators
        share = CHOICE.last_chance_share * (2 if self.request.move_tasks else 1)
        until = 1 if is_last else self.budget.after(share)
        starts = [known.launch] if known else []
        plans = search_plans(best, self.request, self.budget, self.dice, starts, until)
        if not self.request.move_tasks:
            self.found[best] = plans.recommended
        return plans

    def _most_promising_first(self, balances: list[Balance]) -> list[Balance]:
        """Time may run out, so the most even balance comes first, and the others in a random order."""
        return [balances[-1], *(balances[k] for k in self.dice.permutation(len(balances) - 1))]

    def _look_at(self, balances: Sequence[Balance], share: float) -> None:
        """Divide this share of the budget that is left between the balances."""
        budget, until = self.budget, self.budget.after(share)
        for done, balance in enumerate(balances):
            if done and budget.spent >= until:
                return
            own_until = budget.spent + (until - budget.spent) / (len(balances) - done)
            budget.spend(_WORK_FOR_A_TASK * len(balance.instance.tasks), 0)
            known = self.found.get(balance)
            self.found[balance] = self._plan_for(balance, known, own_until)

    def _plan_for(self, balance: Balance, known: Plan | None, until: float) -> Flow:
        search = LaunchSearch(balance, self.request, self.budget, self.dice)
        search.search(until, [known.launch] if known else [], fill=False)
        return search.recommended()

    def _ranked(self, balances: Sequence[Balance]) -> list[Balance]:
        """Those that have been looked at, best first."""
        plans = {balance: self.found[balance] for balance in balances if balance in self.found}
        nearly_most = max(plan.output for plan in plans.values()) * (1 - CHOICE.nearly_as_good)

        def rank(balance: Balance) -> tuple[bool, float, int, int]:
            plan = plans[balance]
            lost_output = 0 if plan.meets_demand else max(0, nearly_most - plan.output)
            return not plan.meets_demand, lost_output, plan.spare_pieces, balance.groups

        return sorted(plans, key=rank)

    def _reason(self, chosen: Plans, tried: Sequence[Plans]) -> str:
        plan, head_count = chosen.recommended, chosen.balance.head_count
        operators = count(head_count, "operator")
        if self._keeps_the_knee():
            return (
                f"With one model and fixed times, the balances with {operators} need no spare pieces. "
                "This one lies between the most even and the most related."
            )
        most_output = f"Of the balances found with {operators}, this one has the highest real output."
        if not plan.has_demand:
            return f"The line has no demand to meet. {most_output}"
        if not plan.meets_demand:
            most = count(tried[-1].balance.head_count, "operator")
            return f"No plan was found that meets the demand with up to {most}. {most_output}"
        why = (
            f"Of the balances found with {operators}, this one meets the demand "
            "with the fewest spare pieces, and then the fewest task groups."
        )
        if fewer := [plans.recommended for plans in tried if plans.balance.head_count < head_count]:
            too_few = count(fewer[-1].balance.head_count, "operator")
            short = f"With {too_few}, no plan was found that meets the demand: the best makes"
            return " ".join(filter(None, [f"{short} {percent(fewer[-1])}.", shortfall(fewer[-1]), why]))
        return why


def _by_head_count(balances: Sequence[Balance]) -> list[list[Balance]]:
    return [list(front) for _, front in groupby(balances, key=lambda balance: balance.head_count)]

"""The searches of a takt study: rounds over every open question, each with more effort than the last."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from mmulb.cell.probes import BenchProbes
from mmulb.errors import InfeasibleError, NotFoundError
from mmulb.model.balance import Balance
from mmulb.model.instance import Layout
from mmulb.runtime.run import Run
from mmulb.search.budget import WORK_PER_ITERATION
from mmulb.search.probes import Probes
from mmulb.solve import solve
from mmulb.studies.cycle_times import slowest_step
from mmulb.studies.staircase import LAYOUTS, Staircase


@dataclass(frozen=True)
class Rounds:
    """How much work the takt study gives each question, round by round."""

    first_effort_per_task: int = 1_000
    # Each round has this many times the effort of the last.
    growth: float = 2.5
    # The share of a round's effort for each quick proof.
    quick_proof_share: float = 0.1
    # What concerns the line's own cycle time gets this many times the effort.
    own_cycle_time_factor: int = 2
    # How far above its bound a first balance is sought for each number of operators.
    margins: tuple[float, ...] = (1.015, 1.05, 1.15)
    # With a budget of work, the study ends after so many rounds that were given all of it.
    rounds_at_full_effort: int = 2


ROUNDS = Rounds()
_MOST_THREADS, _REPORT_SECONDS = 4, 0.1

Question = Callable[[], object]


class TaktSearch:
    """Fills a `Staircase` by asking, for each layout, whether so many operators can keep a cycle time."""

    def __init__(
        self, run: Run, cycle_times: Sequence[float], on_progress: Callable[[float], object]
    ) -> None:
        line = run.instance
        self.run, self.cycle_times, self.on_progress = run, cycle_times, on_progress
        self.known = known = Staircase(line)
        self.obstacles: dict[Layout, tuple[float, str]] = {}  # the longest impossible cycle time, and why
        probes = BenchProbes if line.cell else Probes
        self._probes = {layout: probes(line.replace(layout=layout), known.grid, run) for layout in LAYOUTS}
        self._own = line.cycle_time or cycle_times[len(cycle_times) // 2]
        self._top, self._progress = known.in_ticks(cycle_times[-1]), 0.0
        # First the two ends, and then the middles: the more often 2 divides a place, the sooner it comes.
        last = len(cycle_times) - 1
        places = sorted(range(last + 1), key=lambda k: (k != last, k != 0, -(k & -k)))
        floor = [slowest] if cycle_times[0] < (slowest := slowest_step(line)) < cycle_times[-1] else []
        self._listed = list(dict.fromkeys([self._own, *floor, *(cycle_times[k] for k in places)]))

    def __call__(self, on_first_staircase: Callable[[], object]) -> None:
        """What a planner asks first is asked first, so that a study cut short still has it."""
        run, effort = self.run, ROUNDS.first_effort_per_task * len(self.run.instance.tasks)
        most = run.iterations * WORK_PER_ITERATION if run.iterations else math.inf
        for layout in reversed(LAYOUTS):
            self._begin(layout, self._own, min(effort, most))
        self._fewer(run.instance.layout, self._own, min(effort, most))
        self._report()
        # Chance decides the order in which threads finish, so a repeatable study has only one.
        with ThreadPoolExecutor(min(run.threads, _MOST_THREADS) if run.time_limit else 1) as pool:
            self._ask(pool, self._for_points(self._begin, min(effort, most)))
            self._ask(pool, (partial(self._sketch, *question) for question in self._breaks()))
            on_first_staircase()
            rounds_left = ROUNDS.rounds_at_full_effort
            while rounds_left and not run.interrupted() and (questions := self._open(min(effort, most))):
                self._ask(pool, questions)
                if effort >= most:
                    rounds_left -= 1
                effort, self._progress = (
                    min(int(effort * ROUNDS.growth), 2**50),
                    1 - 0.7 * (1 - self._progress),
                )
        self.on_progress(1.0)

    def _ask(self, pool: ThreadPoolExecutor, questions: Iterable[Question]) -> None:
        def in_time(ask: Question) -> None:
            if not self.run.interrupted():
                ask()

        waiting = {pool.submit(in_time, ask) for ask in questions}
        try:
            while waiting:
                done, waiting = wait(waiting, _REPORT_SECONDS)
                for future in done:
                    future.result()
                self._report()
        finally:
            for future in waiting:
                future.cancel()

    def _open(self, effort: float) -> list[Question]:
        """The questions that are not settled yet, the most important first."""
        own_layout = self.run.instance.layout
        own = self.known.at(own_layout, self.known.in_ticks(self._own))
        breaks = []
        for layout, operators in self._breaks():
            if self._is_open(layout, operators):
                is_own = own is not None and (layout, operators) == (own_layout, own.operators)
                factor = ROUNDS.own_cycle_time_factor if is_own else 1
                breaks.append(partial(self._narrow, layout, operators, effort * factor))
        points = self._for_points(self._fewer, effort)
        return [*points[:2], *breaks, *points[2:]]

    def _for_points(self, ask: Callable[[Layout, float, float], object], effort: float) -> list[Question]:
        listed = ((layout, time) for time in self._listed for layout in reversed(LAYOUTS))
        return [
            partial(ask, layout, time, effort) for layout, time in listed if self._is_unsettled(layout, time)
        ]

    def _breaks(self) -> list[tuple[Layout, int]]:
        """Every head count in the range, the nearest to the line's own first."""
        known, asked = self.known, []
        for layout in reversed(LAYOUTS):
            steps = [known.at(layout, known.in_ticks(time)) for time in sorted(self._listed)]
            if counts := [step.operators for step in steps if step]:
                # If the range starts with no balance, more operators may still reach further down.
                most = max(counts) if steps[0] else known.steps(layout)[0].operators + 1
                asked += [(layout, operators) for operators in range(min(counts), max(most, *counts) + 1)]
        own = self.run.instance.total_time / self._own
        return sorted(asked, key=lambda question: abs(question[1] - own))

    def _is_unsettled(self, layout: Layout, cycle_time: float) -> bool:
        known, cycle = self.known, self.known.in_ticks(cycle_time)
        if step := known.at(layout, cycle):
            return known.operators_bound(layout, cycle) < step.operators
        is_explained = self.obstacles.get(layout, (0,))[0] >= cycle_time
        return not (known.is_impossible(layout, cycle) and is_explained)

    def _is_open(self, layout: Layout, operators: int) -> bool:
        return self.known.cycle_bound(layout, operators) < self._ceiling(layout, operators)

    def _ceiling(self, layout: Layout, operators: int) -> Fraction:
        """Only a cycle time under this one would be news for so many operators."""
        return self.known.shortest(layout, operators) or self.known.grid.above(self._top)

    def _begin(self, layout: Layout, cycle_time: float, effort: float) -> None:
        """Some balance at a listed cycle time, or else why there is none."""
        known, cycle = self.known, self.known.in_ticks(cycle_time)
        if not known.is_impossible(layout, cycle):
            self._learn(layout, cycle, *self._probes[layout].greedily(cycle))
        if known.at(layout, cycle) or not self._is_unsettled(layout, cycle_time):
            return
        run = self.run
        try:
            result = solve(
                run.instance.replace(layout=layout, cycle_time=cycle_time),
                stations_only=True,
                time_limit=run.time_limit and max(run.time_limit - run.seconds, 0.05),
                iterations=math.ceil(effort / WORK_PER_ITERATION),
                seed=run.seed + int(effort),
                threads=1,
                stop=run.stop,
            )
        except NotFoundError:
            return
        except InfeasibleError as error:
            known.rule_out(layout, cycle)
            self.obstacles[layout] = max((cycle_time, str(error)), self.obstacles.get(layout, (0, "")))
        else:
            found = Balance(self._probes[layout].roomy, result.recommended.stations)
            self._learn(layout, cycle, found, result.lower_bound - 1 + sum(result.instance.ticks.helpers))

    def _fewer(self, layout: Layout, cycle_time: float, effort: float) -> None:
        """Do with ever fewer operators at a listed cycle time."""
        cycle = self.known.in_ticks(cycle_time)
        while self._is_unsettled(layout, cycle_time):
            if (step := self.known.at(layout, cycle)) is None:
                return self._begin(layout, cycle_time, effort)
            if not self._probe(layout, cycle, step.operators - 1, effort):
                break
        return None

    def _sketch(self, layout: Layout, operators: int) -> None:
        """Most break points lie just above their bound, and one look there is far cheaper than bisection."""
        for margin in ROUNDS.margins:
            cycle = self.known.grid.at_or_below(self.known.cycle_bound(layout, operators) * Fraction(margin))
            if cycle >= self._ceiling(layout, operators) or self._probe(layout, cycle, operators, 1):
                return

    def _narrow(self, layout: Layout, operators: int, effort: float) -> None:
        """Raise the bound as far as that is cheap. It is then often the answer; if not, bisect above it."""
        known, grid = self.known, self.known.grid
        while True:
            self._raise_bound(layout, operators, effort * ROUNDS.quick_proof_share)
            if not self._is_open(layout, operators):
                return
            span = known.span_of(low := known.cycle_bound(layout, operators))
            is_passed = known.end_of(span) <= self._ceiling(layout, operators)
            cycle = max(low, grid.last_of(span)) if is_passed else low
            if self._probe(layout, cycle, operators, effort) is None or not is_passed:
                break
        while (low := max(grid.above(cycle), known.cycle_bound(layout, operators))) < (
            high := self._ceiling(layout, operators)
        ):
            middle = max(low, grid.at_or_below((low + high) / 2))
            if (is_found := self._probe(layout, middle, operators, effort / 2)) is None:
                return
            cycle = cycle if is_found else middle

    def _raise_bound(self, layout: Layout, operators: int, effort: float) -> None:
        """Bisect with quick proofs, to rule out as many short cycle times as is cheap."""
        known, grid = self.known, self.known.grid
        cycle, high = known.cycle_bound(layout, operators), self._ceiling(layout, operators)
        while cycle < high:
            if self._probe(layout, cycle, operators, effort, proof_only=True) is not False:
                high = min(cycle, self._ceiling(layout, operators))
            low = known.cycle_bound(layout, operators)
            cycle = max(low, grid.at_or_below((low + min(high, known.span_of(low).end)) / 2))

    def _probe(
        self, layout: Layout, cycle: Fraction, operators: int, effort: float, *, proof_only: bool = False
    ) -> bool | None:
        """Whether so many operators can keep this cycle time. None if that stays undecided."""
        if self.run.interrupted():
            return None
        balance, too_few = self._probes[layout].ask(cycle, operators, int(effort), proof_only=proof_only)
        self._learn(layout, cycle, balance, too_few)
        if (step := self.known.at(layout, cycle)) and step.operators <= operators:
            return True
        return False if too_few >= operators or self.known.is_impossible(layout, cycle) else None

    def _learn(self, layout: Layout, cycle: Fraction, balance: Balance | None, too_few: int) -> None:
        if balance:
            self.known.add(balance, cycle)
        self.known.rule_out(layout, cycle, too_few)

    def _report(self) -> None:
        limit = self.run.time_limit
        self.on_progress(min(self.run.seconds / limit, 1.0) if limit else self._progress)

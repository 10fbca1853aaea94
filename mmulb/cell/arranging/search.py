"""Rounds of annealing, between which the exact programme sets the hand-over points and judges the order."""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle

from mmulb.cell.arranging.annealer import Annealed, Annealer, Arrangement
from mmulb.cell.cycle_time import CycleTimeSearch
from mmulb.cell.obstacles import not_found
from mmulb.cell.packing import Benches
from mmulb.model.cell import Bench, Cell
from mmulb.model.instance import Instance
from mmulb.model.parts import Model, Task
from mmulb.runtime.run import Run
from mmulb.search.budget import WORK_PER_ITERATION, Budget
from mmulb.search.cycle_grid import CycleGrid

# The annealer's cycle times leave out some rounding, so the exact ones are sought from just above them.
_JUST_ABOVE = 1.0005
_WORK_TO_JUDGE = 200_000
_CALLS_IN_A_ROUND = 100
# Judging a round's orders takes about as long as so many steps, for each head count. On few benches that is
# most of the time, so a budget of work must count it.
_STEPS_TO_JUDGE_A_ROUND = 10_000
# The norm's power is from 2 to the first of these to 2 to the second. A higher one would overflow.
_FEWEST_SQUARINGS, _MOST_SQUARINGS = 3, 8


@dataclass(frozen=True)
class ArrangingParams:
    """How the order is annealed. Temperatures are shares of a cycle time, summed over the head counts.

    They and the powers are given for one bench to a station. With k benches to a station the loads can be
    made far more even, so the temperatures are divided by k squared, and the powers multiplied by it.
    """

    # The rounds start from each of these in turn. The last shuffles the order, to get out of a dead end.
    hottest: tuple[float, ...] = (0.07, 0.03, 0.14, 0.07, 0.03, 0.14, 0.07, 6)
    coldest: float = 0.008
    # A round cools in stages, with these powers of the norm.
    powers: tuple[float, ...] = (1, 2, 2, 4)
    # The rounds have each of these in turn, times the square of the number of benches, as their steps.
    steps: tuple[int, ...] = (250, 40, 100, 40, 80)
    # The share of the steps that shift one hand-over point, and of the others those that try a swap.
    cut_share: float = 0.3
    swap_share: float = 0.5
    # The next round goes on from the last, unless that has this share less output than the best.
    slack: float = 0.01
    # See `Heat.patience`.
    patience: float = 1


PARAMS = ArrangingParams()


class OrderSearch:
    """Seeks the order of a line's benches with the most output over some head counts."""

    def __init__(self, run: Run, head_counts: Sequence[int], params: ArrangingParams = PARAMS) -> None:
        line = run.instance
        self.run, self.head_counts, self.params = run, head_counts, params
        self.line = line.replace(cycle_time=None) if any(line.ticks.helpers) else line
        self.benches, self.grid = Benches(self.line), CycleGrid(self.line)
        self.annealer = Annealer(self.benches, self.grid, head_counts, run.seed)
        heat = self.annealer.heat
        heat.cut_share, heat.swap_share, heat.patience = params.cut_share, params.swap_share, params.patience
        self._fineness = max(1.0, self.benches.count / statistics.mean(head_counts)) ** 2
        self.best = self._judged(Annealed(tuple(range(self.benches.count)), []))
        # Judging the last order takes about as long as judging the first did.
        self.budget = Budget.of(run, reserve=run.seconds)

    def best_cell(self) -> Cell:
        """The line's own, unless another order is better. Raises NotFoundError if none has a balance."""
        start = self.best
        for hottest, steps in zip(cycle(self.params.hottest), cycle(self.params.steps)):
            if self.budget.is_spent() or self.benches.count == 1:
                break
            reached = self._round(start, hottest, steps * self.benches.count**2)
            self.budget.spend(_STEPS_TO_JUDGE_A_ROUND * len(self.head_counts))
            start = reached if reached.output >= self.best.output * (1 - self.params.slack) else self.best
        if not self.best.output:
            raise not_found()
        return self._cell(self.best.order)

    def _round(self, start: Arrangement, hottest: float, steps: int) -> Arrangement:
        """Cool down once, setting the hand-over points anew after each stage. Returns where that ends."""
        params, annealer, now = self.params, self.annealer, start
        progress, done = self._clock(steps), 0.0
        for stage, power in enumerate(params.powers, 1):
            if done >= stage / len(params.powers):
                continue
            annealer.start_from(now)
            squarings = round(math.log2(power * self._fineness))
            annealer.heat.squarings = min(max(squarings, _FEWEST_SQUARINGS), _MOST_SQUARINGS)
            at_once = min(annealer.stretch, 1 + min(steps, self.budget.most_work) // _CALLS_IN_A_ROUND)
            while done < stage / len(params.powers):
                annealer.heat.temperature = hottest * (params.coldest / hottest) ** done / self._fineness
                annealer.anneal(at_once)
                self.budget.spend(at_once)
                done = progress()
            seen, last = annealer.best, annealer.last
            now = self._consider(last if done < 1 else seen)
            if seen.order != now.order and seen.output * _JUST_ABOVE > self.best.output:
                self._consider(seen)
            self.run.report(
                [], iteration=self.budget.work // WORK_PER_ITERATION, evaluations=self.budget.work
            )
        return now

    def _clock(self, steps: int) -> Callable[[], float]:
        """How much of a round that starts now has gone, from 0 to 1. The budget can cut it short."""
        run, budget = self.run, self.budget
        first_work, began = budget.work, run.seconds
        steps = max(1, min(steps, budget.most_work - first_work))
        seconds = run.time_limit and max(run.time_limit - budget.reserve - began, 1e-9)

        def progress() -> float:
            by_time = (run.seconds - began) / seconds if seconds else 0
            return 1 if budget.is_spent() else max((budget.work - first_work) / steps, by_time)

        return progress

    def _consider(self, annealed: Annealed) -> Arrangement:
        judged = self._judged(annealed)
        if judged.output > self.best.output:
            self.best = judged
        return judged

    def _judged(self, annealed: Annealed) -> Arrangement:
        search = CycleTimeSearch(Benches(self.line, self._cell(annealed.order)), self.grid)
        answers = []
        for row, operators in enumerate(self.head_counts):
            likely = Fraction(annealed.cycles[row] * _JUST_ABOVE) if annealed.cycles else None
            budget = Budget(self.run.interrupted, _WORK_TO_JUDGE)
            answers.append(search.shortest(operators, budget, likely))
        return Arrangement(annealed.order, tuple(answers))

    def _cell(self, order: Sequence[int]) -> Cell:
        cell = self.benches.cell
        return cell.replace(benches=[cell.benches[place] for place in order])


def compile_kernels() -> None:
    """Call the kernel once, on a line of three benches."""
    tasks = [Task(name, {"model": 2}) for name in "abc"]
    line = Instance(tasks, [Model("model")], cell=Cell([Bench([task.id]) for task in tasks]))
    search = OrderSearch(Run(instance=line), [2])
    search.annealer.start_from(search.best)
    search.annealer.anneal(1)

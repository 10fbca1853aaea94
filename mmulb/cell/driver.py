"""What `solve` and `rebalance` run on a line with fixed benches."""

import math
from collections.abc import Callable, Sequence

from mmulb.cell.cycle_time import CycleTimeSearch
from mmulb.cell.fronts import FrontSearch
from mmulb.cell.graph import GraphBuilder
from mmulb.cell.obstacles import impossible, not_found
from mmulb.cell.packing import Benches
from mmulb.cell.programme import Programme
from mmulb.cell.tallies import Moves, Tally, TaskGroups
from mmulb.errors import InputError
from mmulb.model.balance import Balance, Point
from mmulb.model.cell import Cell
from mmulb.model.instance import Instance
from mmulb.model.parts import Model, Task
from mmulb.model.validation import MOST_TASKS
from mmulb.runtime.run import Algorithm, Outcome, Run
from mmulb.search.budget import WORK_PER_ITERATION, Budget
from mmulb.search.cycle_grid import CycleGrid

DEFAULT_SECONDS = 5.0
# The share of the time that is kept back for checking the balances found.
_FOR_CHECKING = 0.08
# Where only the head count is asked for, its loads are evened out in so many ranges of the highest load.
_RANGES_TO_EVEN_OUT = 3
_MOST_COUNTS_TO_REBALANCE = 5


def search(run: Run) -> Outcome:
    if run.settings:
        raise InputError(f"beam has no settings, but was given {', '.join(run.settings)}.")
    if run.time_limit is None and run.iterations is None:
        run.time_limit = DEFAULT_SECONDS
    budget = Budget.of(run, reserve=_FOR_CHECKING * (run.time_limit or 0))
    line, known, cycle_time_bound = run.instance, run.initial, None
    if run.stations is not None:
        fastest, cycle_time_bound = shortest_cycle_time(run, run.stations, budget)
        line, known = fastest.instance, [fastest]
    cell = CellSearch(run, line, known, budget)
    most = min(cell.fewest + run.extra_stations, cell.benches.count)
    if run.stations is not None:
        most = min(most, run.stations - sum(line.ticks.helpers))
    fronts = cell.fronts(range(cell.fewest, most + 1), TaskGroups(cell.benches))
    for balance in cell.known:
        if len(balance.stations) in fronts:
            loads = _loads_without_helpers(balance)
            fronts[len(balance.stations)].offer(
                balance.groups, loads, cell.benches.split_of(balance.stations)
            )

    def report() -> None:
        points = [
            Point(stations, entry.tally, line.ticks.time(math.sqrt(entry.squares / stations)))
            for stations, front in fronts.items()
            for entry in front.front
        ]
        run.report(points, iteration=budget.work // WORK_PER_ITERATION, evaluations=budget.work)

    if run.stations_only:
        fronts[cell.fewest].sketch(budget, _RANGES_TO_EVEN_OUT)
        entries = fronts[cell.fewest].front[-1:]
    else:
        cell.improve(list(fronts.values()), report)
        entries = [entry for front in fronts.values() for entry in front.front]
    report()
    is_proven = cell.lower_bound == cell.fewest and all(front.is_proven for front in fronts.values())
    return Outcome(
        balances=[Balance(line, cell.benches.stations(entry.split)) for entry in entries],
        evaluations=budget.work,
        lower_bound=cell.lower_bound,
        front_proven=is_proven and not run.stations_only,
        cycle_time_bound=cycle_time_bound,
    )


def shortest_cycle_time(run: Run, operators: int, budget: Budget) -> tuple[Balance, float]:
    """The fastest balance for at most so many operators, on its own cycle time, and a bound on that."""
    line = run.instance
    if line.rules.share_long_tasks and operators > MOST_TASKS:
        raise InputError(f"The head count is {operators:,}; with shared tasks the limit is {MOST_TASKS:,}.")
    unshared = line.replace(cycle_time=None) if any(line.ticks.helpers) else line
    if not any(unshared.ticks.mean):
        raise InputError("Every task takes no time, so there is no shortest cycle time.")
    benches, grid = Benches(unshared), CycleGrid(unshared)
    found, cycle, bound = CycleTimeSearch(benches, grid).shortest(operators, budget)
    fastest = line.with_cycle_time(grid.cycle_time(cycle))
    if found is None:
        raise impossible(fastest, run, operators) if bound > grid.ample else not_found()
    proven = fastest.cycle if bound >= cycle else float(bound * grid.ticks.unit)
    return Balance(fastest, benches.stations(found.split)), proven


def few_moves(run: Run, start: Balance, away: int | None = None) -> list[Balance]:
    """The smoothest balance for each number of moves, from the fewest stations to as many as may be needed.

    start: may break any rule. away: one of its stations, from 1, whose operator is not there afterwards.
    """
    budget = Budget.of(run, reserve=2 * _FOR_CHECKING * (run.time_limit or 0))
    cell = CellSearch(run, run.instance, [], budget)
    present = len(start.stations) if away is None else len(start.stations) - 1
    at_fault = {violation.stations[0] for violation in start.violations} if away is None else set()
    most = min(max(cell.fewest, present + len(at_fault)), cell.benches.count)
    near = sorted(range(cell.fewest + 1, most + 1), key=lambda stations: abs(stations - present))
    counts = [cell.fewest, *near[: _MOST_COUNTS_TO_REBALANCE - 1]]
    fronts = list(cell.fronts(counts, Moves(cell.benches, start, away)).values())
    cell.improve(fronts, lambda: run.report([], iteration=budget.work // WORK_PER_ITERATION, evaluations=0))
    splits = [entry.split for front in fronts for entry in front.front]
    return [*(Balance(run.instance, cell.benches.stations(split)) for split in splits), *cell.known]


class CellSearch:
    """A line at one cycle time: its fewest stations, which are found at once, and then its fronts."""

    def __init__(self, run: Run, line: Instance, known: Sequence[Balance], budget: Budget) -> None:
        """known: balances to start from. Those that break the line are ignored."""
        self.run, self.budget, self.benches = run, budget, Benches(line)
        self.programme = Programme(self.benches, self.benches.own_limits())
        self.known = [balance for balance in known if balance.feasible]
        too_few = self.programme.bound(self.benches.count) - 1
        if all(len(balance.stations) > too_few + 1 for balance in self.known):
            found, too_few = self.programme.fewest(budget)
            self.known += [Balance(line, self.benches.stations(found.split))] if found else []
        if not self.known:
            raise impossible(line, run) if too_few >= self.benches.count else not_found()
        self.fewest, self.lower_bound = min(len(balance.stations) for balance in self.known), too_few + 1

    def fronts(self, counts: Sequence[int], tally: Tally) -> dict[int, FrontSearch]:
        """An empty front for each of these numbers of stations."""
        walks = self.known[0].walk_ticks
        usual_walk = sum(walks) / len(walks)
        return {m: FrontSearch(GraphBuilder(self.programme, m, tally, usual_walk)) for m in counts}

    def improve(self, fronts: Sequence[FrontSearch], report: Callable[[], object]) -> None:
        """Sketch every front, and then complete each. The first may take half the budget."""
        for front in fronts:
            front.sketch(self.budget)
            report()
        for done, front in enumerate(fronts):
            share = 1 if len(fronts) == 1 else 0.5 + 0.5 * done / (len(fronts) - 1)
            front.complete(self.budget.share(self.run, share), report)
            report()


def _loads_without_helpers(balance: Balance) -> list[int]:
    capacity = balance.instance.ticks.capacity
    return [
        load - (many - 1) * capacity for load, many in zip(balance.load_ticks, balance.operators, strict=True)
    ]


def compile_kernels() -> None:
    """Call each kernel once, on a line of three benches."""
    tasks = [Task(name, {"model": 2}) for name in "abc"]
    run = Run(instance=Instance(tasks, [Model("model")], cycle_time=5, cell=Cell(list("abc"))), iterations=1)
    few_moves(run, search(run).balances[0])


ALGORITHMS = {"benches": Algorithm(search, compile_kernels)}

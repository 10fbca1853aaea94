"""What `solve` and `rebalance` run on a line with fixed benches."""

from collections.abc import Iterator

from mmulb.cell.cell_search import CellSearch
from mmulb.cell.cycle_time import CycleTimeSearch
from mmulb.cell.obstacles import impossible, not_found
from mmulb.cell.packing import Benches
from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.cell import Bench, Cell
from mmulb.model.instance import Instance
from mmulb.model.parts import Model, Task
from mmulb.model.validation import MOST_TASKS
from mmulb.runtime.run import Algorithm, Outcome, Run
from mmulb.search.budget import Budget
from mmulb.search.cycle_grid import CycleGrid

DEFAULT_SECONDS = 5.0
_MOST_COUNTS_TO_REBALANCE = 5


def search(run: Run) -> Outcome:
    """The fewest stations and the fronts, at the line's cycle time or at the shortest for `run.stations`."""
    if run.settings:
        raise InputError(
            f"With fixed benches, beam has no settings, but was given {', '.join(run.settings)}."
        )
    if run.time_limit is None and run.iterations is None:
        run.time_limit = DEFAULT_SECONDS
    budget = Budget.of(run)
    line, known, cycle_time_bound = run.instance, run.initial, None
    if run.stations is not None:
        fastest, cycle_time_bound = shortest_cycle_time(run, run.stations, budget)
        line, known = fastest.instance, [fastest]
    cell = CellSearch(run, line, known, budget)
    most = min(cell.fewest + run.extra_stations, cell.benches.count)
    if run.stations is not None:
        most = min(most, run.stations - sum(line.ticks.helpers))
    counts = range(cell.fewest, most + 1)
    balances = [cell.evened_out()] if run.stations_only else cell.by_task_groups(counts)
    return Outcome(
        balances=balances,
        evaluations=budget.work,
        lower_bound=cell.lower_bound,
        front_proven=cell.is_proven,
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


def few_moves(run: Run, start: Balance) -> Iterator[Balance]:
    """The smoothest balance for each number of moves from `start`, which may break any rule.

    They have from the fewest stations to one more than now for each station at fault.
    """
    cell, now = CellSearch(run, run.instance, [], Budget.of(run)), len(start.stations)
    at_fault = {violation.stations[0] for violation in start.violations}
    most = min(max(cell.fewest, now + len(at_fault)), cell.benches.count)
    near = sorted(range(cell.fewest + 1, most + 1), key=lambda stations: abs(stations - now))
    return cell.by_moves([cell.fewest, *near[: _MOST_COUNTS_TO_REBALANCE - 1]], start)


def compile_kernels() -> None:
    """Call each kernel once, on a line of three benches."""
    tasks = [Task(name, {"model": 2}) for name in "abc"]
    cell = Cell([Bench([task.id]) for task in tasks])
    run = Run(instance=Instance(tasks, [Model("model")], cycle_time=5, cell=cell), iterations=1)
    few_moves(run, search(run).balances[0])


ALGORITHMS = {"benches": Algorithm(search, compile_kernels)}

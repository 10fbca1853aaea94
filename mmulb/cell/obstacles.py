"""Why no balance was found on a line's benches, in the planner's words."""

from mmulb.cell.packing import Benches
from mmulb.cell.programme import Programme
from mmulb.errors import InfeasibleError, NotFoundError
from mmulb.model.instance import Instance
from mmulb.model.numbers import figure_up, figures_apart
from mmulb.runtime.run import Run
from mmulb.search.blame import explain
from mmulb.search.budget import Budget

_WORK_TO_BLAME_A_RULE = 2_000_000


def impossible(line: Instance, run: Run, stations: int | None = None) -> InfeasibleError:
    """For a line that is proven to have no balance, or none with at most so many stations."""
    if message := _overfull_bench(line):
        return InfeasibleError(message)

    def is_impossible(relaxed: Instance) -> bool:
        benches = Benches(relaxed)
        most = min(stations or benches.count, benches.count)
        budget = Budget(run.interrupted, _WORK_TO_BLAME_A_RULE)
        return Programme(benches, benches.own_limits()).within(most, budget).too_few >= most

    reason = explain(line, is_impossible, run, stations)
    return InfeasibleError(
        f"{reason}\nThe benches are fixed. Reordering or freeing them may allow a balance."
    )


def not_found() -> NotFoundError:
    return NotFoundError(
        "A balance that keeps the benches and all the rules was not found in time. "
        "One may exist: allow more time, or relax a rule."
    )


def _overfull_bench(line: Instance) -> str | None:
    assert line.cell is not None
    ticks = line.ticks
    rows = [[line.index[task] for task in bench.tasks] for bench in line.cell.benches]
    place = max(range(len(rows)), key=lambda k: sum(ticks.remainders[row] for row in rows[k]))
    if sum(ticks.remainders[row] for row in rows[place]) <= ticks.capacity:
        return None
    operators = 1 + sum(ticks.helpers[row] for row in rows[place])
    needed = ticks.time(sum(ticks.mean[row] for row in rows[place])) / operators
    takes, cycle = figures_apart(needed, line.cycle)
    each = f" for each of its {operators} operators" if operators > 1 else ""
    return (
        f"Bench {line.cell.label(place)} takes {takes}{each}, longer than the cycle time of {cycle}. "
        f"Put its tasks on separate benches, or allow a cycle time of {figure_up(needed)}."
    )

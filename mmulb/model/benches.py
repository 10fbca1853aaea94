"""Ways to get a line's benches: from a balance, from a table, or from the benches before an edit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import median_low

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.cell import USUAL_AISLE, USUAL_SECONDS_PER_METRE, USUAL_WIDTH, Bench, Cell
from mmulb.model.instance import Instance
from mmulb.model.parts import Task
from mmulb.model.precedence import out_of_place, topological_order
from mmulb.model.timing import SECONDS_IN_KNOWN_UNIT


def fix_benches(
    balance: Balance,
    *,
    width: float | Mapping[str, float] | None = None,
    aisle: float = USUAL_AISLE,
    walk_per_metre: float | None = None,
    bend: float | None = None,
) -> Instance:
    """The balance's line with one bench for each task, in the order in which the product meets them.

    balance: any balance that keeps the precedence. Benches that its line already has are replaced.
    width: the metres of every bench, or of each by its task's id. With `walk_per_metre`, the default is 0.5.
    aisle: the metres between the two legs of the U.
    walk_per_metre: the time to walk a metre, in the line's unit; 0.9 s is usual. Without it, the walk stays
        the rule `crossover_time`.
    bend: the metres from the entrance at which the U turns. By default that is half the whole length.
    """
    line, step = balance.instance, {task: place for place, task in enumerate(balance.path)}
    for before, after in line.arcs:
        if step[before] > step[after]:
            raise InputError(
                f"The benches cannot stand in this balance's order: task {line.task(after).label} "
                f"comes before its predecessor {line.task(before).label}."
            )
    widths = width if isinstance(width, Mapping) else dict.fromkeys(balance.path, width)
    if unknown := [str(task) for task in widths if str(task) not in step]:
        raise InputError(f"A width is given for the unknown task {unknown[0]}.")
    given = {str(task): metres for task, metres in widths.items() if metres is not None}
    usual = None if walk_per_metre is None else USUAL_WIDTH
    benches = [Bench([task], given.get(task, usual)) for task in balance.path]
    return line.replace(cell=Cell(benches, aisle=aisle, walk_per_metre=walk_per_metre, bend=bend))


def usual_walk_per_metre(time_unit: str) -> float | None:
    """The usual pace in this unit of time, or None if the unit is not known."""
    seconds = SECONDS_IN_KNOWN_UNIT.get(time_unit.strip().lower())
    return None if seconds is None else float(f"{USUAL_SECONDS_PER_METRE / seconds:.6g}")


def with_usual_measures(cell: Cell, time_unit: str) -> Cell:
    """The cell with the usual value for each missing measure. An unknown unit of time gets no pace."""
    benches = [replace(bench, width=width) for bench, width in zip(cell.benches, cell.widths, strict=True)]
    pace = cell.walk_per_metre if cell.is_measured else usual_walk_per_metre(time_unit)
    return cell.replace(benches=benches, walk_per_metre=pace)


def cell_from_columns(
    tasks: Sequence[Task], names: Mapping[str, str], widths: Mapping[str, float], time_unit: str = ""
) -> Cell:
    """The benches of a table. `names` and `widths` are its two columns by task id, and either may be empty.

    Tasks with the same name share a bench, which is as wide as the most that their rows say. A task without
    a name has a bench of its own. The benches stand in the order of their numbers or else of their rows,
    as far as the precedence allows. With any width, walks are counted at the usual pace.
    """
    rank = {task: place for place, task in enumerate(topological_order(tasks))}
    members: dict[tuple[str, str], list[str]] = {}
    for task in tasks:
        name = names.get(task.id, "").strip()
        members.setdefault((name, "" if name else task.id), []).append(task.id)
    benches = [
        Bench(
            sorted(ids, key=lambda task: rank.get(task, 0)),
            max((widths[task] for task in ids if task in widths), key=abs, default=None),
            name,
        )
        for (name, _), ids in members.items()
    ]
    if all(re.search("[0-9]", bench.name) for bench in benches):
        benches.sort(key=lambda bench: [int(part) for part in re.findall("[0-9]{1,9}", bench.name)])
    benches = in_order_of_precedence(Cell(benches), tasks)
    # A name that is only the bench's number says nothing, and would be wrong once benches are reordered.
    cell = Cell([replace(b, name="") if b.name == str(k) else b for k, b in enumerate(benches, 1)])
    return with_usual_measures(cell, time_unit) if widths else cell


def bench_predecessors(cell: Cell, tasks: Sequence[Task]) -> list[set[int]]:
    """For each bench, the places of the other benches that hold a predecessor of one of its tasks."""
    before: list[set[int]] = [set() for _ in cell.benches]
    for task in tasks:
        place = cell.bench_of[task.id]
        before[place].update(cell.bench_of[other] for other in task.predecessors if other in cell.bench_of)
        before[place].discard(place)
    return before


def in_order_of_precedence(cell: Cell, tasks: Sequence[Task]) -> list[Bench]:
    """If no order of the benches keeps the precedence, they stay, and validation names the tasks at fault."""
    before = bench_predecessors(cell, tasks)
    order = topological_order([Task(str(k), {}, sorted(map(str, others))) for k, others in enumerate(before)])
    return [cell.benches[int(place)] for place in order] if len(order) == len(before) else list(cell.benches)


def fit_cell(cell: Cell, tasks: Sequence[Task], *, renamed: Mapping[str, str] | None = None) -> Cell:
    """The benches after an edit to the tasks. `renamed` has the new id of each task that got one.

    A task that is gone leaves its bench, and an empty bench goes. A new task gets a bench after its last
    predecessor. Where a new link runs against the order, tasks move to benches of their own to keep it.
    """
    new_id, ids = renamed or {}, {task.id for task in tasks}
    home = {new_id.get(task, task): cell.bench_of[task] for task in cell.order}
    order = [task for task in home if task in ids]
    if len(topological_order(tasks)) < len(tasks) or len(ids) < len(tasks):
        return _regrouped(cell, order, home)  # validation will name the loop or the repeated id
    wanted = _with_new_tasks(order, tasks)
    mended = min(_orders_that_keep_precedence(wanted, tasks), key=lambda o: len(out_of_place(wanted, o)))
    for task in out_of_place(wanted, mended):
        if task in home and len(cell.benches[home[task]].tasks) > 1:
            del home[task]
    return _regrouped(cell, mended, home)


def _with_new_tasks(order: Sequence[str], tasks: Sequence[Task]) -> list[str]:
    """Each new task after its last predecessor, or else before its first successor, or else as listed."""
    placed, row_of = list(order), {task.id: row for row, task in enumerate(tasks)}
    old = set(order)
    for new in (task for task in topological_order(tasks) if task not in old):
        step = {task: place for place, task in enumerate(placed)}
        row = row_of[new]
        after = [step[task] + 1 for task in tasks[row].predecessors if task in step]
        before = [step[task.id] for task in tasks if new in task.predecessors and task.id in step]
        listed = step.get(tasks[row - 1].id, -1) + 1 if row else 0
        placed.insert(max(after) if after else min(before, default=listed), new)
    return placed


def _orders_that_keep_precedence(wanted: Sequence[str], tasks: Sequence[Task]) -> list[Sequence[str]]:
    """Two ways to mend an order: tasks wait for their predecessors, or predecessors are brought forward."""
    by_id, successors = {task.id: task for task in tasks}, dict[str, list[str]]()
    for task in tasks:
        for before in task.predecessors:
            successors.setdefault(before, []).append(task.id)
    backwards = [Task(task, {}, successors.get(task, ())) for task in reversed(wanted)]
    return [topological_order([by_id[task] for task in wanted]), topological_order(backwards)[::-1]]


def _regrouped(cell: Cell, order: Sequence[str], home: Mapping[str, int]) -> Cell:
    """The tasks in this order on their `home` benches. One without a home joins a bench that surrounds it."""
    last_step = {home[task]: step for step, task in enumerate(order) if task in home}
    widths = [bench.width for bench in cell.benches if bench.width is not None]
    usual = median_low(widths) if widths else None
    benches, start = [], 0
    while start < len(order):
        if (place := home.get(order[start])) is None:
            benches.append(Bench([order[start]], usual))
        else:
            benches.append(
                replace(cell.benches[place], tasks=order[start : max(start, last_step[place]) + 1])
            )
        start += len(benches[-1].tasks)
    return cell.replace(benches=benches)


def tasks_relocated(before: Balance, after: Balance) -> tuple[str, ...]:
    """The tasks that stand somewhere else on the floor in `after`, whoever does them.

    They are the fewest that must be carried to another place along the product's path. Between two
    balances on the same benches there are none.
    """
    if before.instance.cell and before.instance.cell == after.instance.cell:
        return ()
    return tuple(out_of_place(before.path, after.path))

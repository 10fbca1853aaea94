"""A planner's changes to a line's benches. Each gives a new cell, or an InputError that says why not."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import groupby

from mmulb.errors import InputError
from mmulb.model.benches import in_order_of_precedence
from mmulb.model.cell import Bench, Cell, cell_problems
from mmulb.model.parts import Task


def joined(cell: Cell, places: Collection[int], tasks: Sequence[Task]) -> Cell:
    """These benches as one, as wide as all of them. It stands as near the first as the precedence allows."""
    if len(places) < 2:
        raise InputError("Choose at least two benches to join.")
    parts = [cell.benches[place] for place in sorted(places)]
    widths = [part.width for part in parts if part.width is not None]
    whole = Bench(
        [task for part in parts for task in part.tasks],
        round(sum(widths), 6) if widths else None,
        next((part.name for part in parts if part.name), ""),
    )
    kept = [
        (place, bench)
        for place, bench in enumerate(cell.benches)
        if place == min(places) or place not in places
    ]
    merged = cell.replace(benches=[whole if place in places else bench for place, bench in kept])
    ordered = merged.replace(benches=in_order_of_precedence(merged, tasks))
    if problems := cell_problems(ordered, tasks):
        raise InputError(f"These benches cannot be joined. {problems[0].message}")
    return ordered


def split(cell: Cell, places: Collection[int]) -> Cell:
    """Each task of these benches on a bench of its own, with an equal share of the width."""
    benches: list[Bench] = []
    for place, bench in enumerate(cell.benches):
        benches += [_part(bench, [task]) for task in bench.tasks] if place in places else [bench]
    return cell.replace(benches=benches)


def moved(cell: Cell, places: Collection[int], to: int, tasks: Sequence[Task]) -> Cell:
    """These benches side by side, with the first of them at the place `to`."""
    benches = [bench for place, bench in enumerate(cell.benches) if place not in places]
    first = max(0, to)
    benches[first:first] = [cell.benches[place] for place in sorted(places)]
    reordered = cell.replace(benches=benches)
    step, known = {task: k for k, task in enumerate(reordered.order)}, {task.id: task for task in tasks}
    for task in tasks:
        if late := [before for before in task.predecessors if step[before] > step[task.id]]:
            raise InputError(
                f"That cannot be: task {known[late[0]].label} must come before task {task.label}."
            )
    return reordered


def in_order(cell: Cell, order: Sequence[str]) -> Cell:
    """The benches in this order of their tasks. One whose tasks no longer follow each other comes apart."""
    runs = groupby(order, key=cell.bench_of.__getitem__)
    return cell.replace(benches=[_part(cell.benches[place], list(tasks)) for place, tasks in runs])


def _part(bench: Bench, tasks: Sequence[str]) -> Bench:
    """Some tasks of a bench, with their share of its width. The name goes with its first task."""
    if len(tasks) == len(bench.tasks):
        return replace(bench, tasks=tasks)
    width = None if bench.width is None else round(bench.width * len(tasks) / len(bench.tasks), 2)
    return Bench(tasks, width, bench.name if bench.tasks[0] in tasks else "")

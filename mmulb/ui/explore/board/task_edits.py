"""The two edits of the line that are made on the board: new times for a task, and splitting it in two."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from mmulb.errors import InputError
from mmulb.model.cell import Cell
from mmulb.model.instance import Instance
from mmulb.model.numbers import exact, figure
from mmulb.model.parts import Rules, Task
from mmulb.model.today import with_today_kept
from mmulb.ui.common.new_ids import id_for_part


def retimed(line: Instance, task: str, times: Mapping[str, float]) -> Instance:
    """The line with new times for this task, for the models that `times` names."""
    tasks = [replace(t, times={**t.times, **times}) if t.id == task else t for t in line.tasks]
    return with_today_kept(line, line.replace(tasks=tasks))


def split(line: Instance, task: str, first_time: float, names: Sequence[str]) -> tuple[Instance, str]:
    """The line with a task in two parts, and the id of the second. The first keeps the task's id.

    first_time: the mean time of the first part. Every model's time is split in that ratio.
    names: of the two parts.
    """
    if not 0 < first_time < line.mean_times[task]:
        raise InputError(f"The first part must take between 0 and {figure(line.mean_times[task])}.")
    row = line.index[task]
    below = line.tasks[row + 1].id if row + 1 < len(line.tasks) else ""
    part = id_for_part(task, below, line.index)
    tasks = [
        replace(t, predecessors=[part if before == task else before for before in t.predecessors])
        for t in line.tasks
    ]
    first, second = _parts(line.task(task), first_time, line.mean_times[task])
    tasks[row : row + 1] = replace(first, name=names[0]), replace(second, id=part, name=names[1])
    today = dict(line.current_stations)
    if task in today:
        today[part] = today[task]
    edited = line.replace(
        tasks=tasks,
        rules=_rules_for_both(line.rules, task, part),
        current_stations=today,
        cell=line.cell and _benches_for_both(line.cell, task, part),
    )
    return with_today_kept(line, edited, split_from={part: task}), part


def _parts(task: Task, first_time: float, mean_time: float) -> tuple[Task, Task]:
    """Their times add up exactly. A machine runs after the manual work, and so after the second."""
    share = first_time / mean_time
    decimals = max(1, *map(_decimals, [first_time, *task.times.values()]))
    first = {model: min(round(time * share, decimals), time) for model, time in task.times.items()}
    second = {model: float(exact(time) - exact(first[model])) for model, time in task.times.items()}
    # The variances of the two parts add up to that of the whole.
    deviations = [round(task.deviation * math.sqrt(part), decimals + 1) for part in (share, 1 - share)]
    return (
        replace(task, times=first, deviation=deviations[0], machine_time=0),
        replace(task, times=second, deviation=deviations[1], predecessors=[task.id]),
    )


def _decimals(time: float) -> int:
    return -int(Decimal(repr(time)).normalize().as_tuple().exponent)


def _rules_for_both(rules: Rules, task: str, part: str) -> Rules:
    apart = [[part if other == task else other for other in group] for group in rules.apart if task in group]
    allowed = {part: rules.allowed_stations[task]} if task in rules.allowed_stations else {}
    return replace(
        rules,
        together=[[*group, part] if task in group else group for group in rules.together],
        apart=[*rules.apart, *apart],
        allowed_stations={**rules.allowed_stations, **allowed},
    )


def _benches_for_both(cell: Cell, task: str, part: str) -> Cell:
    """A task that had a bench to itself gives half of it to each part, so that no other bench moves."""
    place, benches = cell.bench_of[task], list(cell.benches)
    bench = benches[place]
    if len(bench.tasks) == 1:
        half = replace(bench, width=bench.width and bench.width / 2)
        benches[place : place + 1] = half, replace(half, tasks=[part], name="")
    else:
        step = bench.tasks.index(task) + 1
        benches[place] = replace(bench, tasks=[*bench.tasks[:step], part, *bench.tasks[step:]])
    return cell.replace(benches=benches)

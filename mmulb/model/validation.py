"""What makes an instance valid. Every check names the cause and the task."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mmulb.errors import Problem
from mmulb.model.numbers import number_fault, show
from mmulb.model.parts import RULE_FIELDS, TASK_FIELDS, Model, Rules, Task
from mmulb.model.precedence import topological_order

MOST_TASKS = 2_000
MOST_MODELS = 100
MOST_LINKS = 100_000  # in a file that mmulb did not save
# The first release set no limit, and could fit nearly so many into a document.
MOST_SAVED_LINKS = 500_000
# Beside a time this many times all the work, whole numbers can no longer tell the tasks apart.
_WIDEST_RANGE = 1e6


def find_problems(
    tasks: Sequence[Task],
    models: Sequence[Model],
    rules: Rules,
    paces: Mapping[str, Any],
    layout: Any,
    today: Mapping[str, int],
) -> list[Problem]:
    problems = list(_size_problems(tasks, models)) or [
        *_line_problems(paces, layout),
        *_model_problems(models),
        *_task_problems(tasks, models),
        *_loop_problems(tasks),
        *_rule_problems(tasks, rules, today),
    ]
    return problems or list(_range_problems(tasks, models, rules))


def _size_problems(tasks: Sequence[Task], models: Sequence[Model]) -> Iterator[Problem]:
    for what, count, most in (
        ("tasks", len(tasks), MOST_TASKS),
        ("models", len(models), MOST_MODELS),
    ):
        if not count:
            yield Problem(f"The line has no {what}.")
        elif count > most:
            yield Problem(f"The line has {count:,} {what}; the limit is {most:,}.")
    if (links := sum(len(task.predecessors) for task in tasks)) > MOST_SAVED_LINKS:
        yield too_many_links(links, MOST_SAVED_LINKS)


def too_many_links(links: int, most: int) -> Problem:
    return Problem(
        f"The line has {links:,} links between tasks; the limit is {most:,}. "
        "List only each task's direct predecessors."
    )


def _range_problems(tasks: Sequence[Task], models: Sequence[Model], rules: Rules) -> Iterator[Problem]:
    demand = {model.name: model.demand for model in models}
    work = sum(demand[model] * time for task in tasks for model, time in task.times.items())
    most = _WIDEST_RANGE * work / sum(demand.values())
    why = "over a million times the work in a product. Check its unit."
    if 0 < most < rules.crossover_time:
        yield Problem(f"The crossover time is {show(rules.crossover_time)}, {why}")
    for place, task in enumerate(tasks):
        if 0 < most < (longest := max(task.times.values(), default=0)):
            yield Problem(f"Task {task.label} has a time of {show(longest)}, {why}", place)


def _line_problems(paces: Mapping[str, Any], layout: Any) -> Iterator[Problem]:
    for name, time in paces.items():
        if time is not None and (fault := number_fault(time, positive=True)):
            yield Problem(f"The {name} {fault}.")
    if layout not in ("u", "straight"):
        yield Problem(f"The layout is {layout!r}, but must be 'u' or 'straight'.")


def _model_problems(models: Sequence[Model]) -> Iterator[Problem]:
    for name, count in Counter(model.name for model in models).items():
        if not name.strip():
            yield Problem("A model has no name.")
        elif count > 1:
            yield Problem(f"Model {name} is listed {count} times.")
    for model in models:
        if fault := number_fault(model.demand):
            yield Problem(f"The demand for model {model.name} {fault}.")
    if all(model.demand == 0 for model in models):
        yield Problem("There is no demand at all: give at least one model a demand above 0.")


def _task_problems(tasks: Sequence[Task], models: Sequence[Model]) -> Iterator[Problem]:
    ids = {task.id for task in tasks}
    names = {model.name for model in models}
    seen = set()
    for place, task in enumerate(tasks):
        if not task.id.strip():
            yield Problem(f"Task number {place + 1} in the list has no id.", place)
        elif task.id in seen:
            yield Problem(f"Duplicate task id {task.id}: an earlier task has it too.", place)
        seen.add(task.id)
        for model, time in task.times.items():
            if model not in names:
                yield Problem(f"Task {task.label} has a time for the unknown model {model}.", place)
            elif fault := number_fault(time):
                which = f" for model {model}" if len(models) > 1 else ""
                yield Problem(f"The time of task {task.label}{which} {fault}.", place)
        for field in TASK_FIELDS:
            if fault := field.fault(getattr(task, field.name)):
                yield Problem(f"The {field.label.lower()} of task {task.label} {fault}.", place)
        for before in task.predecessors:
            if before not in ids:
                yield Problem(f"Task {task.label} has the unknown predecessor {before}.", place)


def _loop_problems(tasks: Sequence[Task]) -> Iterator[Problem]:
    if len(topological_order(tasks)) == len(tasks):
        return
    import networkx as nx  # slow to import, and needed only to explain a loop

    places = {task.id: place for place, task in enumerate(tasks)}
    graph = nx.DiGraph([(before, task.id) for task in tasks for before in task.predecessors])
    for knot in nx.strongly_connected_components(graph):
        start = min(knot, key=lambda id: places.get(id, 0))
        closing = [before for before in graph.predecessors(start) if before in knot]
        if closing:
            paths = nx.single_source_shortest_path(graph, start)
            loop = " -> ".join([*min((paths[last] for last in closing), key=len), start])
            yield Problem(f"The precedence has a loop: {loop}. Remove one of these links.", places[start])


def _rule_problems(tasks: Sequence[Task], rules: Rules, today: Mapping[str, int]) -> Iterator[Problem]:
    ids = {task.id for task in tasks}
    for where, named in (
        ("The rule 'together'", [task for group in rules.together for task in group]),
        ("The rule 'apart'", [task for group in rules.apart for task in group]),
        ("The rule 'allowed stations'", rules.allowed_stations),
        ("Today's assignment", today),
    ):
        for task in dict.fromkeys(named):
            if task not in ids:
                yield Problem(f"{where} names the unknown task {task}.")
    for rule, groups in (("together", rules.together), ("apart", rules.apart)):
        for group in groups:
            if len(group) < 2:
                yield Problem(f"The rule '{rule}' needs two or more different tasks, not {list(group)}.")
    for task, stations in rules.allowed_stations.items():
        if not stations:
            yield Problem(f"The rule 'allowed stations' allows task {task} no station.")
        yield from _station_problems(f"An allowed station of task {task}", stations)
    for task, station in today.items():
        yield from _station_problems(f"Today's station of task {task}", [station])
    for field in RULE_FIELDS:
        if fault := field.fault(getattr(rules, field.name)):
            subject = f"rule '{field.label.lower()}'" if field.kind == "switch" else field.label.lower()
            yield Problem(f"The {subject} {fault}.")


def _station_problems(what: str, stations: Sequence[Any]) -> Iterator[Problem]:
    for station in stations:
        if type(station) is not int or not 1 <= station <= MOST_TASKS:
            yield Problem(f"{what} is {station!r}, but must be a whole number from 1 to {MOST_TASKS:,}.")

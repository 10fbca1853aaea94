"""What machines and equipment ask of a line, whatever its balance."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from mmulb.model.numbers import exact
from mmulb.model.parts import Model, Task


def tasks_by_kind(tasks: Sequence[Task], kinds: Sequence[str]) -> dict[str, tuple[str, ...]]:
    """For each of these kinds of equipment, the ids of the tasks that need it."""
    users: dict[str, list[str]] = {kind: [] for kind in kinds}
    for task in tasks:
        if task.equipment in users:
            users[task.equipment].append(task.id)
    return {kind: tuple(ids) for kind, ids in users.items()}


def busy_time(task: Task, models: Sequence[Model]) -> Fraction:
    """How long a task holds its machine for the mean product: the manual work, then the machine time."""
    busy = sum(
        exact(model.demand) * (exact(task.times[model.name]) + exact(task.machine_time))
        for model in models
        if task.times[model.name]
    )
    return busy / sum((exact(model.demand) for model in models), Fraction(0))


def machine_cycles(
    tasks: Sequence[Task], models: Sequence[Model], single_equipment: Sequence[str]
) -> Mapping[str, Fraction]:
    """For each task with a machine time or with single equipment, the time for which its machine is busy.

    Single equipment serves all its tasks in turn, however many operators share the work.
    """
    own = {
        task.id: busy_time(task, models)
        for task in tasks
        if task.machine_time or task.equipment in single_equipment
    }
    for users in tasks_by_kind(tasks, single_equipment).values():
        own.update(dict.fromkeys(users, sum((own[id] for id in users), Fraction(0))))
    return own

"""Who can do what on a line, and the line as a shift's people work it."""

import dataclasses
from collections.abc import Mapping, Sequence

import numpy as np

from mmulb.errors import InfeasibleError
from mmulb.model.crew import Crew, Person, listed
from mmulb.model.instance import Instance
from mmulb.model.parts import Task

_MOST_TOLD = 6


def pace_table(line: Instance, people: Sequence[Person]) -> np.ndarray:
    """[person, task]: `Person.pace_at` for all at once."""
    kinds: dict[str, list[int]] = {}
    for place, task in enumerate(line.tasks):
        kinds.setdefault(task.equipment, []).append(place)
    table = np.empty((len(people), len(line.tasks)))
    for row, person in zip(table, people, strict=True):
        row[:] = person.pace
        for kind, pace in person.equipment.items():
            row[kinds.get(kind, [])] = pace
        known = [id for id in person.tasks if id in line.index]
        row[[line.index[id] for id in known]] = [person.tasks[id] for id in known]
    return table


def who_can(line: Instance, people: Sequence[Person], *, at_most: int) -> dict[str, tuple[str, ...]]:
    """The tasks that at most so many of these people can do, each with their names."""
    able = pace_table(line, people) > 0
    return {
        line.tasks[task].id: tuple(people[person].name for person in np.flatnonzero(able[:, task]).tolist())
        for task in np.flatnonzero(able.sum(axis=0) <= at_most).tolist()
    }


def require_skills(line: Instance, crew: Crew) -> None:
    """Raise InfeasibleError that names the tasks which nobody present can do, and who could."""
    if not crew.present:
        raise InfeasibleError("The line cannot run: nobody is here.")
    uncovered = [line.task(id) for id in who_can(line, crew.present, at_most=0)]
    said = [
        f"Nobody who is here can do task {t.label}. {_who_could(t, crew)}" for t in uncovered[:_MOST_TOLD]
    ]
    if rest := uncovered[_MOST_TOLD:]:
        said.append(f"The same goes for {listed([task.label for task in rest])}.")
    if said:
        raise InfeasibleError("\n".join(["The line cannot run.", *said]))


def _who_could(task: Task, crew: Crew) -> str:
    names = [person.name for person in crew.people if person.pace_at(task)]
    if not names:
        return "Nobody in the crew can."
    return f"{listed(names)} could, but {'is' if len(names) == 1 else 'are'} away."


def paced_tasks(line: Instance, team_of: Mapping[str, Sequence[Person]]) -> tuple[Task, ...]:
    """The tasks with their times divided by the mean pace of their people, who must all be able."""
    tasks = []
    for task in line.tasks:
        paces = [person.pace_at(task) for person in team_of[task.id]]
        if not (paces and all(paces)):
            raise RuntimeError(f"The search gave task {task.label} to somebody who cannot do it.")
        people, total = len(paces), sum(paces)
        if total == people:
            tasks.append(task)
        else:
            times = {model: _without_noise(time * people / total) for model, time in task.times.items()}
            tasks.append(dataclasses.replace(task, times=times, deviation=task.deviation * people / total))
    return tuple(tasks)


def _without_noise(time: float) -> float:
    """7, and not 7.000000000000002, for a time of 1 at a pace of a seventh."""
    short = float(f"{time:.9g}")
    return short if abs(short - time) <= 1e-13 * time else time

"""The people of a line: what each can do, and how fast."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from immutabledict import immutabledict

from mmulb.errors import InputError
from mmulb.model.instance import Instance
from mmulb.model.numbers import number_fault, plain_number, show
from mmulb.model.parts import Task, set_frozen

MOST_PEOPLE = 1_000
SLOWEST_PACE, FASTEST_PACE = 0.0001, 1_000
_MOST_PROBLEMS = 10
_MOST_NAMED = 12


@dataclass(frozen=True)
class Person:
    """One member of a crew. At a pace of 1 they take a task's standard time, and at 0 they cannot do it.

    name: theirs alone in the crew.
    pace: for every task that has no entry below.
    equipment: their pace at the tasks that need each kind of equipment.
    tasks: their pace at single tasks, by id. This comes before `equipment`.
    present: whether they are here today.
    """

    name: str
    pace: float = 1
    _: KW_ONLY
    equipment: Mapping[str, float] = field(default_factory=immutabledict)
    tasks: Mapping[str, float] = field(default_factory=immutabledict)
    present: bool = True

    def __post_init__(self) -> None:
        set_frozen(
            self,
            name=str(self.name),
            pace=plain_number(self.pace),
            equipment=_frozen_paces(self.equipment),
            tasks=_frozen_paces(self.tasks),
            present=bool(self.present),
        )

    def replace(self, **changes: Any) -> "Person":
        """A copy with `changes`: new values of fields, by name."""
        return dataclasses.replace(self, **changes)

    def pace_at(self, task: Task) -> float:
        """The entry for the task, else that for its equipment, else their usual pace."""
        return self.tasks.get(task.id, self.equipment.get(task.equipment, self.pace))


@dataclass(frozen=True)
class Crew:
    """The people of a line, with their skills. Raises InputError with every fault at once."""

    people: Sequence[Person]

    def __post_init__(self) -> None:
        set_frozen(self, people=tuple(self.people))
        require_crew_size(len(self.people))
        if problems := list(_problems(self.people)):
            if (rest := len(problems) - _MOST_PROBLEMS) > 0:
                problems[_MOST_PROBLEMS:] = [f"The crew has {rest:,} more such faults."]
            raise InputError(*problems)

    def __repr__(self) -> str:
        return f"<Crew: {len(self.people)} people, {len(self.present)} present>"

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(person.name for person in self.people)

    @property
    def present(self) -> tuple[Person, ...]:
        return tuple(person for person in self.people if person.present)

    def person(self, name: str) -> Person:
        """Raises InputError if nobody has this name."""
        for person in self.people:
            if person.name == name:
                return person
        raise InputError(f"Nobody in the crew is called {name!r}. It has {listed(self.names)}.")

    def without(self, names: Iterable[str]) -> "Crew":
        """The same crew, with the people in `names` away."""
        away = {self.person(name).name for name in ([names] if isinstance(names, str) else names)}
        if not away:
            return self
        return Crew([p.replace(present=False) if p.name in away else p for p in self.people])

    def with_present(self, names: Iterable[str]) -> "Crew":
        """The same crew, with exactly the people in `names` here."""
        here = set(names)
        return Crew([person.replace(present=person.name in here) for person in self.people])


def standard_crew(names: Iterable[str]) -> Crew:
    """People who can all do everything, in the standard time."""
    return Crew([Person(name) for name in names])


def require_crew_size(people: int) -> None:
    if not people:
        raise InputError("The crew has no people.")
    if people > MOST_PEOPLE:
        raise InputError(f"The crew has {people:,} people; the limit is {MOST_PEOPLE:,}.")


def unknown_skills(crew: Crew, line: Instance) -> list[str]:
    """A warning for the tasks, and one for the equipment, that the crew is rated for but the line lacks."""
    kinds = {task.equipment for task in line.tasks}
    unknown = {
        "tasks": dict.fromkeys(id for p in crew.people for id in p.tasks if id not in line.index),
        "equipment": dict.fromkeys(kind for p in crew.people for kind in p.equipment if kind not in kinds),
    }
    return [
        f"The crew is rated for {what} that the line does not have: {listed(list(names))}."
        for what, names in unknown.items()
        if names
    ]


def listed(names: Sequence[str]) -> str:
    """`P1, P2, P3`, cut short if they are many."""
    shown = ", ".join(names[:_MOST_NAMED])
    return f"{shown} and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else shown


def pace_fault(pace: Any) -> str | None:
    """Why this is no pace, as the end of a sentence. None if it is one."""
    if fault := number_fault(pace):
        return fault
    if pace and not SLOWEST_PACE <= pace <= FASTEST_PACE:
        return f"is {show(pace)}, but must be 0, or from {SLOWEST_PACE} to {FASTEST_PACE:,}"
    return None


def _frozen_paces(paces: Mapping[str, float]) -> Mapping[str, float]:
    return immutabledict({str(key): plain_number(pace) for key, pace in paces.items()})


def _problems(people: Sequence[Person]) -> Iterator[str]:
    if not all(isinstance(person, Person) for person in people):
        yield "A crew is made of `Person` objects."
        return
    for name, times in Counter(person.name for person in people).items():
        if not name.strip():
            yield "A person has no name."
        elif times > 1:
            yield f"{name} is listed {times} times. Give each person a name of their own."
    for person in people:
        if fault := pace_fault(person.pace):
            yield f"The pace of {person.name} {fault}."
        for what, paces in (("equipment", person.equipment), ("task", person.tasks)):
            for key, pace in paces.items():
                if fault := pace_fault(pace):
                    yield f"The pace of {person.name} at {what} {key} {fault}."

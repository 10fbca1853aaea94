"""Whom to train: what each person's absence would cost, and the one skill that would win most of it back."""

import threading
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mmulb.crew.paces import pace_table, who_can
from mmulb.crew.request import Request
from mmulb.crew.shifts import Shift
from mmulb.crew.skill_names import Skill
from mmulb.crew.staffing import find_shifts, start_run
from mmulb.crew.tuning import Tuning
from mmulb.errors import InfeasibleError, NotFoundError
from mmulb.model.balance import Balance
from mmulb.model.crew import Crew, Person
from mmulb.model.instance import Instance
from mmulb.model.result import Progress
from mmulb.runtime.run import Run

_SKILLS_TO_TRY = 3
# The search for everybody counts as so many of the others, since all are measured against it.
_FIRST_SEARCH_WEIGHT, _LEAST_ITERATIONS = 5, 6
_USUAL_ITERATIONS = 1_200
# A lesson is named only if it wins back this share of the output.
_WORTHWHILE = 0.005
_OWN_STATION_WEIGHT = 3
_TUNING = Tuning(patience=12, most_options=1)


@dataclass(frozen=True)
class Lesson:
    """One skill that one person could learn, to cover for an absence.

    If `learner` had this skill at the standard pace, `shift` would be possible.

    `loss` is the share of the real output that the absence would then still cost.
    """

    learner: str
    skill: Skill
    shift: Shift
    loss: float


@dataclass(frozen=True)
class AbsenceCost:
    """What it costs if one more person is away.

    shift: the best found without them, or None.
    loss: the share of the real output that is lost. Without a shift it is 1.
    is_impossible: it is proven that the line cannot run without them.
    only_tasks: the tasks that nobody else who is present can do.
    lesson: the best that was found, if one skill helps.
    """

    name: str
    shift: Shift | None
    loss: float
    is_impossible: bool = False
    only_tasks: tuple[str, ...] = ()
    lesson: Lesson | None = None


@dataclass(frozen=True)
class Training:
    """What each person's absence would cost, and which lessons would help.

    `shift` is the best found for all who are present, and `absences` start with the dearest.

    `only_one_can` has the tasks that just one of them can do, with the name. After Stop, some absences lack.
    """

    instance: Instance
    shift: Shift
    only_one_can: Mapping[str, str]
    absences: tuple[AbsenceCost, ...]


def study_training(
    start: Balance | Instance,
    crew: Crew,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    on_progress: Callable[[Progress], object] | None = None,
    stop: threading.Event | None = None,
) -> Training:
    """Try the line without each person who is present. Any task may move, but fixed benches stay.

    start: a line, or a balance to search from.
    crew: the people, with their skills.
    time_limit: seconds for the searches together. With neither limit, it does a fixed amount of work that
        takes a few seconds, so that the same question gets the same answer.
    iterations: a budget of work for the searches together.
    seed: of the random choices.
    on_progress: called after each person with a `Progress`.
    stop: when it is set, the study returns the people that it has done.

    Raises what `staff` does if the line cannot run even with all of them.
    """
    line, balance = (start.instance, start) if isinstance(start, Balance) else (start, None)
    run = start_run(
        line,
        time_limit,
        iterations,
        seed,
        usual_iterations=_USUAL_ITERATIONS,
        on_progress=on_progress,
        stop=stop,
    )
    study = _Study(run, crew, balance)
    costs = []
    for done, person in enumerate(crew.present, 1):
        cost = study.absence_of(person)
        if run.is_stopped:
            break
        costs.append(cost)
        run.report([], iteration=done, evaluations=done, of_iterations=len(crew.present))
    costs.sort(key=lambda cost: -cost.loss)
    return Training(line, study.everybody, study.only_one_can, tuple(costs))


class _Study:
    """Many short searches, each from the best shift of the question before it."""

    def __init__(self, run: Run, crew: Crew, start: Balance | None) -> None:
        self.run, self.line, self.crew, self.start = run, run.instance, crew, start
        self._searches = _FIRST_SEARCH_WEIGHT + len(crew.present) * (1 + _SKILLS_TO_TRY)
        self.everybody = self._or_unmoved(
            self._fastest(crew.present, start, _FIRST_SEARCH_WEIGHT), crew.present
        )
        self.only_one_can = {
            id: names[0] for id, names in who_can(self.line, crew.present, at_most=1).items()
        }

    def absence_of(self, away: Person) -> AbsenceCost:
        others = [person for person in self.crew.present if person is not away]
        only_tasks = tuple(task for task, name in self.only_one_can.items() if name == away.name)
        cost = AbsenceCost(away.name, None, 1, is_impossible=bool(only_tasks), only_tasks=only_tasks)
        if not others:
            return cost
        if away.name not in self.everybody.station_of:
            return replace(cost, shift=self.everybody, loss=0)
        try:
            shift = self._or_unmoved(self._fastest(others, self.everybody.balance), others)
            cost = replace(cost, shift=shift, loss=self._loss(shift))
        except (InfeasibleError, NotFoundError) as error:
            cost = replace(cost, is_impossible=isinstance(error, InfeasibleError))
        if cost.loss <= _WORTHWHILE:
            return cost
        lessons = (
            self._lesson(skill, others, cost) for skill in self._skills_to_try(away, others, only_tasks)
        )
        best = min(filter(None, lessons), key=lambda lesson: lesson.loss, default=None)
        return replace(cost, lesson=best) if best and best.loss < cost.loss - _WORTHWHILE else cost

    def _skills_to_try(
        self, away: Person, others: Sequence[Person], only_tasks: Sequence[str]
    ) -> list[Skill]:
        """The one that is lacking, or else those with most work that the others are slow at."""
        if only_tasks:
            lacking = {self._skill_for(task) for task in only_tasks}
            return list(lacking) if len(lacking) == 1 else []
        shortfall = 1 - np.minimum(pace_table(self.line, others), 1).mean(axis=0)
        own, worth = self.everybody.station_of.get(away.name), Counter[Skill]()
        for task, lacks in zip(self.line.tasks, shortfall.tolist(), strict=True):
            weight = _OWN_STATION_WEIGHT if self.everybody.balance.station_of[task.id] == own else 1
            worth[self._skill_for(task.id)] += weight * lacks * lacks * self.line.mean_times[task.id]
        return [skill for skill, value in worth.most_common(_SKILLS_TO_TRY) if value > 0]

    def _skill_for(self, task: str) -> Skill:
        """Its equipment, if that is what the crew is rated for."""
        kind = self.line.task(task).equipment
        is_rated = any(kind in person.equipment for person in self.crew.people)
        return Skill(equipment=kind) if is_rated else Skill((task,))

    def _lesson(self, skill: Skill, others: Sequence[Person], cost: AbsenceCost) -> Lesson | None:
        """Let everybody have the skill, and see who uses it. If several do, keep the one who uses it most."""
        tasks = [
            t for t in self.line.tasks if t.id in skill.tasks or (t.equipment or None) == skill.equipment
        ]

        def taught(person: Person) -> Person:
            return person.replace(tasks={**person.tasks, **{t.id: max(1, person.pace_at(t)) for t in tasks}})

        try:
            shift = self._fastest(list(map(taught, others)), (cost.shift or self.everybody).balance)
            use = Counter[str]()
            for task in tasks:
                for name in shift.people[shift.balance.station_of[task.id] - 1]:
                    if self.crew.person(name).pace_at(task) < 1:
                        use[name] += shift.balance.instance.ticks.mean[self.line.index[task.id]]
            if not use:
                return None
            learner = use.most_common(1)[0][0]
            if len(use) > 1:
                shift = self._fastest([taught(p) if p.name == learner else p for p in others], shift.balance)
        except (InfeasibleError, NotFoundError):
            return None
        return Lesson(learner, skill, shift, self._loss(shift))

    def _fastest(self, people: Sequence[Person], near: Balance | None, weight: int = 1) -> Shift:
        run, share = self.run, weight / self._searches
        short = Run(
            instance=self.line,
            seed=run.seed,
            time_limit=run.time_limit * share if run.time_limit else None,
            iterations=max(_LEAST_ITERATIONS, round(run.iterations * share)) if run.iterations else None,
            stop=run.stop,
        )
        start = Balance(self.line, near.stations, near.labels) if near else None
        crew = self.crew if weight > 1 else Crew(people)
        return find_shifts(Request(line=self.line, people=people, start=start), crew, short, _TUNING).fastest

    def _or_unmoved(self, fastest: Shift, people: Sequence[Person]) -> Shift:
        """The stations as they stand may wait less, and so make more than the shortest cycle time."""
        if self.start is None:
            return fastest
        request = Request(line=self.line, people=people, start=self.start, most_moves=0, seeks_fastest=False)
        short = Run(instance=self.line, iterations=_LEAST_ITERATIONS, stop=self.run.stop)
        try:
            unmoved = find_shifts(request, Crew(people), short, _TUNING).fastest
        except (InfeasibleError, NotFoundError):
            return fastest
        if unmoved.cycle_time >= fastest.plan.real_cycle_time:
            return fastest
        return max(fastest, unmoved, key=_output)

    def _loss(self, shift: Shift) -> float:
        return max(0.0, 1 - _output(shift) / _output(self.everybody))


def _output(shift: Shift) -> float:
    return shift.plan.mix_factor / shift.plan.real_cycle_time

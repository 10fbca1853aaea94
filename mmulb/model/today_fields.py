"""The fields in which a line records today's stations beyond who does what: legs, order and head counts."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from mmulb.errors import Problem
from mmulb.model.parts import Rules
from mmulb.model.validation import MOST_TASKS

# One station's task ids on the front and on the back, each in their order of work.
Legs = tuple[Sequence[str], Sequence[str]]
MOST_AT_A_STATION = MOST_TASKS


class LegSettings(NamedTuple):
    """The rules and the cycle time, as far as they bear on which legs are inferred for today's tasks."""

    rules: Rules
    cycle_time: float | None

    @classmethod
    def of(cls, rules: Rules, cycle_time: float | None, tasks: Collection[str]) -> "LegSettings":
        allowed = {task: at for task, at in rules.allowed_stations.items() if task in tasks}
        if not (rules.peak_limit or rules.crossover_time):  # only these can overload a station that crosses
            return cls(Rules(allowed_stations=allowed), None)
        bearing = Rules(
            allowed_stations=allowed,
            peak_limit=rules.peak_limit,
            crossover_time=rules.crossover_time,
            share_long_tasks=rules.share_long_tasks,
        )
        return cls(bearing, cycle_time)


def frozen_work(work: Iterable[Legs], placed: Collection[str]) -> tuple[Legs, ...]:
    """Only the tasks that have a station today, so that taking a task out of a line leaves this valid."""

    def known(tasks: Sequence[str]) -> tuple[str, ...]:
        return tuple(task for task in map(str, tasks) if task in placed)

    stations = ((known(front), known(back)) for front, back in work)
    return tuple(legs for legs in stations if any(legs))


def today_problems(work: Sequence[Legs], operators: Mapping[int, Any]) -> Iterator[Problem]:
    for task, times in Counter(task for legs in work for leg in legs for task in leg).items():
        if times > 1:
            yield Problem(f"Today's order of work lists task {task} {times} times.")
    for station, many in operators.items():
        if type(many) is not int or not 1 <= many <= MOST_AT_A_STATION:
            yield Problem(
                f"The number of operators at today's station {station} is {many!r}, "
                f"but must be a whole number from 1 to {MOST_AT_A_STATION:,}."
            )

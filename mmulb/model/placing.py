"""Adding tasks to stations that already have their work, without moving any of that work."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise

from mmulb.model.instance import Instance
from mmulb.model.loops import loop_of
from mmulb.model.station import Station, peak_work


def with_tasks_placed(
    line: Instance,
    stations: Sequence[Station],
    operators: Sequence[int],
    given: Mapping[str, int] | None = None,
) -> tuple[Station, ...]:
    """The stations, with every task of the line that none of them has yet.

    line: the line that the stations belong to.
    stations: from the entrance. They hold only tasks of the line.
    operators: how many work at each station.
    given: the station, from 1, of new tasks that must go to a certain one.
    """
    path = _Path(line, stations, operators)
    new = [task for task in (line.cell.order if line.cell else line.order) if task not in path.side_of]
    if not new:
        return tuple(stations)
    predecessors = _predecessors(line)
    followers = _first_followers(predecessors, path.tasks, set(new))
    for task in new:
        path.add(task, predecessors[task], followers.get(task), (given or {}).get(task))
    return path.stations


def _predecessors(line: Instance) -> dict[str, Sequence[str]]:
    """On fixed benches, each task waits for the one that stands before it."""
    if line.cell is None:
        return {task.id: task.predecessors for task in line.tasks}
    order = line.cell.order
    return {order[0]: (), **{task: (before,) for before, task in pairwise(order)}}


def _first_followers(
    predecessors: Mapping[str, Sequence[str]], placed: Sequence[str], new: Collection[str]
) -> dict[str, str]:
    """For each new task, the first placed task that waits for it, also by way of other new tasks."""
    followers: dict[str, str] = {}
    for task in placed:
        waited_for = list(predecessors[task])
        while waited_for:
            before = waited_for.pop()
            if before in new and before not in followers:
                followers[before] = task
                waited_for += predecessors[before]
    return followers


class _Path:
    """The sides of the stations as the product passes them: every front, and then every back in reverse."""

    def __init__(self, line: Instance, stations: Sequence[Station], operators: Sequence[int]) -> None:
        self.line, self.operators = line, operators
        self.sides = [list(s.front) for s in stations] + [list(s.back) for s in reversed(stations)]
        self.side_of = {task: side for side, tasks in enumerate(self.sides) for task in tasks}

    @property
    def tasks(self) -> list[str]:
        return [task for side in self.sides for task in side]

    @property
    def stations(self) -> tuple[Station, ...]:
        return tuple(self._station(number) for number in range(1, len(self.operators) + 1))

    def add(self, task: str, predecessors: Sequence[str], follower: str | None, station: int | None) -> None:
        """Put a task after its predecessors and before its `follower`, at this station or at the best one."""
        earliest = max((self.side_of[before] for before in predecessors), default=0)
        latest = len(self.sides) - 1 if follower is None else self.side_of[follower]
        sides = [side for side in range(len(self.sides)) if self._is_open(side, station)]

        def distance(side: int) -> int:
            return max(earliest - side, 0) + max(side - latest, 0)

        # Where no side keeps the precedence, the nearest ones are tried.
        nearest = min(map(distance, sides))
        side = min((s for s in sides if distance(s) == nearest), key=lambda s: self._harm(task, s))
        tasks = self.sides[side]
        if steps := [step for step, other in enumerate(tasks, 1) if other in predecessors]:
            tasks.insert(steps[-1], task)
        elif follower in tasks:
            tasks.insert(tasks.index(follower), task)
        else:
            tasks.append(task)
        self.side_of[task] = side

    def _is_open(self, side: int, station: int | None) -> bool:
        if station is not None and self._number(side) != station:
            return False
        count = len(self.operators)
        # The station at the bend, and every station of a straight line, needs no back.
        return side < count or bool(self.sides[side]) or (self.line.layout == "u" and side > count)

    def _number(self, side: int) -> int:
        return min(side + 1, len(self.sides) - side)

    def _station(self, number: int) -> Station:
        return Station(tuple(self.sides[number - 1]), tuple(self.sides[-number]))

    def _harm(self, task: str, side: int) -> tuple[int, Fraction, bool, Fraction]:
        """Lower is better: rules broken, overload added, a second leg to walk to, and the load."""
        number = self._number(side)
        before = self._station(number)
        if side < len(self.operators):
            after = Station((*before.front, task), before.back)
        else:
            after = Station(before.front, (*before.back, task))
        overload = self._overload(after, number) - self._overload(before, number)
        opens_a_leg = bool(before.tasks) and not self.sides[side]
        load = Fraction(self._load(after, number), self.operators[number - 1])
        return self._broken_rules(task, before, number), overload, opens_a_leg, load

    def _walk(self, station: Station, number: int) -> int:
        if self.line.spots and station.tasks:
            return sum(loop_of(self.line, station.tasks).step_ticks)
        crosses = station.front and station.back and number < len(self.operators)
        return self.line.ticks.walk if crosses else 0

    def _load(self, station: Station, number: int) -> int:
        mean, index = self.line.ticks.mean, self.line.index
        return self._walk(station, number) + sum(mean[index[task]] for task in station.tasks)

    def _overload(self, station: Station, number: int) -> Fraction:
        ticks = self.line.ticks
        if self.line.cycle_time is None:
            return Fraction(0)
        peak = self._walk(station, number) + peak_work(self.line, station) if ticks.peak_limit else 0
        needed = ticks.cycle_for(self._load(station, number), peak)
        return max(needed - self.operators[number - 1] * ticks.cycle / ticks.unit, Fraction(0))

    def _broken_rules(self, task: str, station: Station, number: int) -> int:
        line, rules, here = self.line, self.line.rules, set(station.tasks)
        partners = [other for group in line.together if task in group for other in group]
        if line.cell:
            partners += line.cell.benches[line.cell.bench_of[task]].tasks
        kept_away = [other for group in rules.apart if task in group for other in group]
        kind, kinds = line.task(task).equipment, {line.task(other).equipment for other in here} - {""}
        brings_a_kind = bool(kind) and kind not in kinds
        broken = [
            any(other in self.side_of and other not in here for other in partners),
            not here.isdisjoint(kept_away),
            number not in rules.allowed_stations.get(task, (number,)),
            brings_a_kind and rules.max_equipment is not None and len(kinds) >= rules.max_equipment,
        ]
        return broken.count(True)

"""Standing stations round a U, by peeling them off from the mouth to the bend.

A station can stand outside the rest unless one of its tasks is both after and before their work. Taking one
away never makes that harder for another, nor its crossover heavier.
A set of tasks, and so a station, is the bits of an integer, by the tasks' places in `Instance.tasks`.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from itertools import chain
from operator import or_

from mmulb.model.instance import Instance
from mmulb.model.sides import choose_sides
from mmulb.model.station import peak_work

# Only the rule for allowed stations can make a choice turn out wrong.
_MOST_STEPS_BACK = 2_000


def bits(places: Iterable[int]) -> int:
    return sum(1 << place for place in places)


def members(mask: int) -> Iterator[int]:
    """The places in a set, from the lowest."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Nesting:
    """Says where on a line's U a station can stand, given the work that remains nearer the bend."""

    def __init__(self, line: Instance) -> None:
        self.line, self._is_u = line, line.layout == "u"
        self.earlier, self.later = line.relatives
        self._allowed = {line.index[task]: set(at) for task, at in line.rules.allowed_stations.items()}
        self.tasks_in = cache(lambda station: list(members(station)))
        self._relatives, self._obstacles = cache(self._find_relatives), cache(self._find_obstacles)

    def forced_sides(self, station: int, rest: int) -> tuple[set[str], set[str]]:
        """Work for a station nearer the bend is for the front, and work that waits for one for the back."""
        tasks, own = self.line.tasks, self.tasks_in(station)
        front = {tasks[task].id for task in own if self.later[task] & rest}
        return front, {tasks[task].id for task in own if self.earlier[task] & rest and self._is_u}

    def obstacles(self, station: int, rest: int) -> list[int]:
        """Sets of a station's tasks, each of which keeps it from standing outside the `rest`."""
        earlier, later = self._relatives(station)
        return self._obstacles(station, rest & (earlier | later)) if earlier & rest else []

    def stuck(self, stations: Sequence[int]) -> list[int]:
        """The stations that remain when all others are peeled off. If there are any, no order exists."""
        left, waiting = sum(stations), [station for station in stations if station]
        while True:
            before, waiting = waiting, []
            for station in before:
                if self.obstacles(station, left ^ station):
                    waiting.append(station)
                else:
                    left ^= station
            if len(waiting) in (0, len(before)):
                return waiting

    def order(self, stations: Sequence[int], *, one_leg_first: bool = False) -> list[int] | None:
        """Their places from the mouth, as near to the given order as precedence, walks and rules allow."""
        chosen, left, dead_ends = list[int](), sum(stations), set[int]()

        def choices(left: int) -> Iterator[int]:
            for place in self._peelable(stations, left, one_leg_first):
                station = stations[place]
                if self._is_allowed(station, len(chosen) + 1) and left ^ station not in dead_ends:
                    yield place

        trail = [choices(left)]
        while left:
            if (place := next(trail[-1], None)) is not None:
                chosen.append(place)
                left ^= stations[place]
                trail.append(choices(left))
            elif chosen and self._allowed and len(dead_ends) < _MOST_STEPS_BACK:
                dead_ends.add(left)
                left |= stations[chosen.pop()]
                trail.pop()
            else:
                return None
        return chosen

    def nearest_order(self, stations: Sequence[int]) -> list[int]:
        """An order that keeps precedence if any does, whatever else it breaks."""
        chosen, left = list[int](), sum(stations)
        while left:
            waiting = [place for place, station in enumerate(stations) if station & left]
            in_order = (k for k in waiting if not self._blocking(stations[k], left ^ stations[k]))
            chosen.append(next(chain(self._peelable(stations, left, one_leg_first=True), in_order, waiting)))
            left ^= stations[chosen[-1]]
        return chosen

    def _peelable(self, stations: Sequence[int], left: int, one_leg_first: bool) -> Iterator[int]:
        crossing = []
        for place, station in enumerate(stations):
            if station & left and not self.obstacles(station, left ^ station):
                if one_leg_first and self._crosses(station, left ^ station):
                    crossing.append(place)
                else:
                    yield place
        yield from crossing

    def _is_allowed(self, station: int, position: int) -> bool:
        return all(position in self._allowed.get(task, [position]) for task in self.tasks_in(station))

    def _find_relatives(self, station: int) -> tuple[int, int]:
        """The tasks that come before any of the station's, and those that come after any."""
        tasks = self.tasks_in(station)
        return reduce(or_, (self.earlier[t] for t in tasks)), reduce(or_, (self.later[t] for t in tasks))

    def _find_obstacles(self, station: int, rest: int) -> list[int]:
        if blocking := self._blocking(station, rest):
            return [1 << task for task in blocking]
        return [station] if self._is_overloaded_by_crossing(station, rest) else []

    def _blocking(self, station: int, rest: int) -> list[int]:
        waiting = [task for task in self.tasks_in(station) if self.earlier[task] & rest]
        return [task for task in waiting if self.later[task] & rest] if self._is_u else waiting

    def _crosses(self, station: int, rest: int) -> bool:
        return all(relatives & rest for relatives in self._relatives(station))

    def _is_overloaded_by_crossing(self, station: int, rest: int) -> bool:
        """Whether a station that would hold on one leg does not hold outside the `rest`."""
        line, ticks, tasks = self.line, self.line.ticks, self.tasks_in(station)
        if (
            line.cycle_time is None
            or not (ticks.walk or ticks.peak_limit)
            or not self._crosses(station, rest)
        ):
            return False
        operators = 1 + sum(ticks.helpers[task] for task in tasks)
        spare = operators * ticks.capacity - sum(ticks.mean[task] for task in tasks)
        if ticks.peak_capacity is None or spare < ticks.walk:
            return 0 <= spare < ticks.walk
        split = choose_sides(line, [line.tasks[task].id for task in tasks], *self.forced_sides(station, rest))
        return peak_work(line, split) + ticks.walk > operators * ticks.peak_capacity

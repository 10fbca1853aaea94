"""Standing the operators' bundles of work round a U, by peeling them off from the mouth to the bend."""

from collections.abc import Iterator, Sequence
from itertools import chain, tee

from mmulb.model.instance import Instance
from mmulb.model.sides import choose_sides
from mmulb.model.station import peak_work

Group = Sequence[int]  # one station's tasks, by their place in `Instance.tasks`
# Only the rule for allowed stations can make a choice turn out wrong.
_MOST_STEPS_BACK = 2_000


def bits(tasks: Group) -> int:
    return sum(1 << task for task in tasks)


class Nesting:
    """A station can stand outside the rest unless one of its tasks is both after and before their work.

    Taking one away never makes that harder for another, nor its crossover heavier. Sets of tasks are bits.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, index = instance, instance.index
        self.earlier, self.later = [0] * len(index), [0] * len(index)
        for id in instance.order:
            for before in map(index.__getitem__, instance.task(id).predecessors):
                self.earlier[index[id]] |= self.earlier[before] | 1 << before
        for id in reversed(instance.order):
            for before in map(index.__getitem__, instance.task(id).predecessors):
                self.later[before] |= self.later[index[id]] | 1 << index[id]
        self._allowed = {index[task]: set(at) for task, at in instance.rules.allowed_stations.items()}

    def blocking(self, group: Group, rest: int) -> list[int]:
        """The tasks that keep a station from standing outside the `rest`."""
        waiting = [task for task in group if self.earlier[task] & rest]
        return [task for task in waiting if self.later[task] & rest] if self._is_u else waiting

    def crosses(self, group: Group, rest: int) -> bool:
        return any(self.earlier[task] & rest for task in group) and any(self.later[t] & rest for t in group)

    def forced_sides(self, group: Group, rest: int) -> tuple[set[str], set[str]]:
        """Work for a station nearer the bend is for the front, and work that waits for one for the back."""
        tasks = self.instance.tasks
        front = {tasks[task].id for task in group if self.later[task] & rest}
        return front, {tasks[task].id for task in group if self.earlier[task] & rest and self._is_u}

    def is_overloaded_by_crossing(self, group: Group, rest: int) -> bool:
        """Whether a station that would hold on one leg does not hold outside the `rest`."""
        line, ticks = self.instance, self.instance.ticks
        if line.cycle_time is None or not (ticks.walk or ticks.peak_limit) or not self.crosses(group, rest):
            return False
        operators = 1 + sum(ticks.helpers[task] for task in group)
        spare = operators * ticks.capacity - sum(ticks.mean[task] for task in group)
        if ticks.peak_capacity is None or spare < ticks.walk:
            return 0 <= spare < ticks.walk
        station = choose_sides(line, [line.tasks[task].id for task in group], *self.forced_sides(group, rest))
        return peak_work(line, station) + ticks.walk > operators * ticks.peak_capacity

    def order(self, groups: Sequence[Group], *, one_leg_first: bool = False) -> list[int] | None:
        """Their places from the mouth, as near to the given order as precedence, walks and rules allow."""
        masks, chosen = [bits(group) for group in groups], list[int]()
        left, dead_ends = sum(masks), set[int]()

        def choices(left: int) -> Iterator[int]:
            position = len(chosen) + 1
            for place in self._peelable(groups, masks, left, one_leg_first):
                group, rest = groups[place], left ^ masks[place]
                is_allowed = all(position in self._allowed[task] for task in group if task in self._allowed)
                if is_allowed and rest not in dead_ends and not self.is_overloaded_by_crossing(group, rest):
                    yield place

        trail = [choices(left)]
        while left:
            if (place := next(trail[-1], None)) is not None:
                chosen.append(place)
                left ^= masks[place]
                trail.append(choices(left))
            elif chosen and self._allowed and len(dead_ends) < _MOST_STEPS_BACK:
                dead_ends.add(left)
                left |= masks[chosen.pop()]
                trail.pop()
            else:
                return None
        return chosen

    def nearest_order(self, groups: Sequence[Group]) -> list[int]:
        """An order that keeps precedence if any does, whatever else it breaks."""
        masks, chosen = [bits(group) for group in groups], list[int]()
        left = sum(masks)
        while left:
            free, again = tee(self._peelable(groups, masks, left, one_leg_first=True))
            light = (p for p in free if not self.is_overloaded_by_crossing(groups[p], left ^ masks[p]))
            waiting = (place for place, mask in enumerate(masks) if mask & left)
            chosen.append(next(chain(light, again, waiting)))
            left ^= masks[chosen[-1]]
        return chosen

    @property
    def _is_u(self) -> bool:
        return self.instance.layout == "u"

    def _peelable(
        self, groups: Sequence[Group], masks: Sequence[int], left: int, one_leg_first: bool
    ) -> Iterator[int]:
        crossing = []
        for place, (group, mask) in enumerate(zip(groups, masks, strict=True)):
            if mask & left and not self.blocking(group, left ^ mask):
                if one_leg_first and self.crosses(group, left ^ mask):
                    crossing.append(place)
                else:
                    yield place
        yield from crossing

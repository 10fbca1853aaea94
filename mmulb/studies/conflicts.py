"""The conflicts in a sharing of tasks among stations. Each is a set of tasks of which one must move.

A set of tasks is the bits of an integer, by their place in `Instance.tasks`.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import accumulate

from mmulb.model.instance import Instance
from mmulb.model.nesting import Nesting, bits
from mmulb.model.station import work_by_model

# More moves than any search allows.
HOPELESS = 10**6


class Conflicts:
    """Finds what breaks a line's limits, rules or precedence, given only which tasks stand together."""

    def __init__(self, line: Instance) -> None:
        self.line, self.nesting = line, Nesting(line)
        self._together = [bits([line.index[task] for task in group]) for group in line.together]
        self._apart = [0] * len(line.tasks)
        for group in line.rules.apart:
            mask = bits(places := [line.index[task] for task in group])
            for task in places:
                self._apart[task] |= mask ^ 1 << task
        self.tasks_in, self.load, self.within = self.nesting.tasks_in, cache(self._load), cache(self._within)

    def _load(self, station: int) -> int:
        return sum(self.line.ticks.remainders[task] for task in self.tasks_in(station))

    def _within(self, station: int, free: int) -> tuple[int, int]:
        """How many of a station's `free` tasks must leave it at least, and those of which one must."""
        line, ticks, tasks = self.line, self.line.ticks, self.tasks_in(station)
        found = [(0, free)]
        if (excess := self.load(station) - ticks.capacity) > 0:
            relief = accumulate(sorted((ticks.remainders[t] for t in self.tasks_in(free)), reverse=True))
            found.append((next((k for k, time in enumerate(relief, 1) if time >= excess), HOPELESS), free))
        if clash := next((self._apart[t] & station | 1 << t for t in tasks if self._apart[t] & station), 0):
            found.append((1, clash & free))
        if ticks.peak_capacity is not None:
            work = work_by_model(line, [line.tasks[task].id for task in tasks])
            operators = 1 + sum(ticks.helpers[task] for task in tasks)
            if max(work[model] for model in ticks.demanded) > operators * ticks.peak_capacity:
                found.append((1, free))
        if line.rules.max_equipment:
            equipped = [task for task in tasks if line.tasks[task].equipment]
            uses = sorted(Counter(line.tasks[task].equipment for task in equipped).values())
            if surplus := uses[: -line.rules.max_equipment]:
                found.append((sum(surplus), bits(equipped) & free))
        suspects = min((suspects for _, suspects in found), key=int.bit_count)
        least = max(least for least, _ in found)
        return HOPELESS if least and not suspects else least, suspects

    def split_group(self, stations: Sequence[int], free: int) -> int | None:
        """Two tasks that must stay together, and are at different stations."""
        for group in self._together:
            if len(parts := [group & station for station in stations if group & station]) > 1:
                return (_one_of(parts[0], ~free) | _one_of(parts[1], ~free)) & free
        return None

    def order_conflict(self, stations: Sequence[int], free: int) -> int | None:
        """Tasks whose precedence leaves no order for some stations. None if all stations can be ordered."""
        stuck = self.nesting.stuck(stations)
        return self._witnesses(stuck, free) if stuck else None

    def _witnesses(self, stuck: Sequence[int], free: int) -> int:
        """Few free tasks, such that the conflict stays for as long as they all stay."""
        left, witnesses, tied, waiting = sum(stuck), 0, stuck[0], [stuck[0]]
        while waiting:
            station = waiting.pop()
            rest, choices = left ^ station, []
            for own in self.nesting.obstacles(station, rest):
                chosen = own
                for task in self.tasks_in(own):
                    for relatives in self._sides_that_matter(task):
                        if outside := relatives & rest:
                            chosen |= _one_of(outside, witnesses | chosen, tied & ~free, ~free, tied)
                choices.append(chosen)
            witnesses |= min(choices, key=lambda chosen: (chosen & free & ~witnesses).bit_count())
            joined = [other for other in stuck if other & witnesses and not other & tied]
            waiting += joined
            tied |= sum(joined)
        return witnesses & free

    def _sides_that_matter(self, task: int) -> tuple[int, ...]:
        earlier, later = self.nesting.earlier[task], self.nesting.later[task]
        return (earlier, later) if self.line.layout == "u" else (earlier,)


def _one_of(mask: int, *preferred: int) -> int:
    """One task of the set, from the first of the `preferred` sets that has any."""
    best = next(filter(None, (mask & liked for liked in preferred)), mask)
    return best & -best

"""The fewest moves that make a line hold, by trying every way to settle one conflict after another.

It is exhaustive for as long as its budget lasts, which is enough for a handful of moves.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import islice

from mmulb.model.assignment import rearranged
from mmulb.model.balance import Balance
from mmulb.model.nesting import bits
from mmulb.studies.conflicts import HOPELESS, Conflicts

MOST_MOVES = 60
# Of the lines with equally few moves, the best of so many is taken.
_MOST_COMPARED = 200

# For each station from the entrance: its operator's station in the start, from 0, and the mask of its tasks.
Assignment = list[tuple[int, int]]


class Mender:
    """Finds the fewest moves from a start that give a line which holds.

    `may_go_on` is asked once for each step of work. Locked stations count from 1. A set of tasks
    is a mask: the bits of an integer, by the tasks' places in the line.
    """

    def __init__(self, start: Balance, locked: Collection[int], may_go_on: Callable[[], bool]) -> None:
        self.start, self._may_go_on = start, may_go_on
        self.is_spent = False
        self._needs_more_moves = False  # whether the last search gave up on a branch for lack of moves
        self._conflicts = Conflicts(start.instance)
        self._homes = [bits([start.instance.index[task] for task in s.tasks]) for s in start.stations]
        self._locked = {number - 1 for number in locked}

    def for_each_count(self, fewest_stations: int) -> Iterator[Balance]:
        """The line with the fewest moves, and then one for ever fewer stations."""
        stations, moves = len(self.start.instance.tasks), 0
        while stations >= fewest_stations and moves <= MOST_MOVES and not self.is_spent:
            if found := self.within(moves, stations):
                yield found
                stations = len(found.stations) - 1
            elif self._needs_more_moves:
                moves += 1
            else:
                return

    def within(self, moves: int, stations: int) -> Balance | None:
        """A line that holds, with at most so many moves and stations, if one is found."""
        self._needs_more_moves = False
        assignments = islice(self._assignments(moves, stations), _MOST_COMPARED)
        if (best := min(assignments, key=self._merit, default=None)) is None:
            return None
        tasks, tasks_in = self.start.instance.tasks, self._conflicts.tasks_in
        found = rearranged(self.start, [[tasks[task].id for task in tasks_in(mask)] for _, mask in best])
        return found if found.feasible else None

    def _merit(self, assignment: Assignment) -> tuple[int, bool, int]:
        """Few stations, in their old order, with even loads."""
        loads = [self._conflicts.load(mask) for _, mask in assignment]
        old = [home for home, _ in assignment if home < len(self._homes)]
        return len(assignment), old != sorted(old), sum((max(loads) - load) ** 2 for load in loads)

    def _assignments(self, moves: int, stations: int) -> Iterator[Assignment]:
        homes = self._homes
        free = sum(home for place, home in enumerate(homes) if place not in self._locked)
        open_count = len(homes)
        closable = [place for place in range(len(homes)) if place not in self._locked]
        closable.sort(key=lambda place: homes[place].bit_count())
        self._needs_more_moves |= stations - open_count > moves
        for gone in map(set, self._closings(closable, open_count - stations, moves)):
            masks = [0 if place in gone else home for place, home in enumerate(homes)]
            masks += [0] * min(stations - open_count, moves)
            targets = [place for place in range(len(masks)) if place not in gone | self._locked]
            yield from self._settle(masks, targets, sum(homes[place] for place in gone), free, moves)

    def _closings(self, closable: Sequence[int], count: int, moves: int) -> Iterator[tuple[int, ...]]:
        """The ways to close so many stations within so many moves. `closable` has the smallest first."""
        if count <= 0:
            yield ()
            return
        for rank, place in enumerate(closable[: max(0, len(closable) - count + 1)]):
            if (
                self.is_spent
                or sum(self._homes[k].bit_count() for k in closable[rank : rank + count]) > moves
            ):
                self._needs_more_moves = True
                return
            others = self._closings(closable[rank + 1 :], count - 1, moves - self._homes[place].bit_count())
            yield from ((place, *more) for more in others)

    def _settle(
        self, masks: list[int], targets: Sequence[int], homeless: int, free: int, moves: int
    ) -> Iterator[Assignment]:
        """Every way to settle the conflicts within so many moves. Each task moves once at most.

        masks: each station's tasks. targets: the stations that may take one.
        homeless: the tasks of closed stations. free: the tasks that may still move.
        """
        if self.is_spent or not self._may_go_on():
            self.is_spent = True
            return
        suspects = self._suspects(masks, homeless, free, moves)
        if suspects is None:
            if assignment := self._in_order(masks):
                yield assignment
                return
            suspects = free  # only the rule for allowed stations is left, and any move may help with that
        if suspects and not moves:
            self._needs_more_moves = True
            return
        times = self.start.instance.ticks.remainders
        for task in sorted(self._conflicts.tasks_in(suspects), key=lambda task: -times[task]):
            bit = 1 << task
            # Every move of this task is tried here, so the later branches leave it where it is.
            free &= ~bit
            without = [mask & ~bit for mask in masks]
            for target in self._targets(masks, targets, bit, free):
                moved = [*without[:target], without[target] | bit, *without[target + 1 :]]
                yield from self._settle(moved, targets, homeless & ~bit, free, moves - 1)
                if self.is_spent:
                    return

    def _suspects(self, masks: Sequence[int], homeless: int, free: int, moves: int) -> int | None:
        """The smallest set of tasks of which one must move. Empty if no move helps; None if all is well."""
        conflicts, least, unsettled = self._conflicts, homeless.bit_count(), 0
        times, found = self.start.instance.ticks.remainders, []
        if homeless:
            found.append(1 << max(conflicts.tasks_in(homeless), key=times.__getitem__))
        for mask in masks:
            leaving, suspects = conflicts.within(mask, mask & free)
            if leaving:
                least, unsettled = least + leaving, unsettled | mask & free
                found.append(suspects)
        if least > moves:
            self._needs_more_moves |= least < HOPELESS
            return 0
        # With no move to spare, the tasks of all other stations stay, and must already fit together.
        staying = [mask & ~unsettled for mask in masks] if least == moves else masks
        for check in (conflicts.split_group, conflicts.order_conflict):
            if (conflict := check(staying, free)) is not None:
                if least == moves or not conflict:
                    self._needs_more_moves |= bool(conflict)
                    return 0
                found.append(conflict)
        return min(found, key=int.bit_count, default=None)

    def _targets(self, masks: Sequence[int], targets: Sequence[int], bit: int, free: int) -> list[int]:
        """The stations to try for a task: first those that must give least away, then the least loaded."""
        new = next((k for k in targets if k >= len(self._homes) and not masks[k]), None)
        others = (k for k in targets if not masks[k] & bit and (masks[k] or k < len(self._homes) or k == new))
        burden = {k: self._conflicts.within(masks[k] | bit, masks[k] & free)[0] for k in others}
        able = (k for k in burden if burden[k] < HOPELESS)
        return sorted(able, key=lambda k: (burden[k], not masks[k], self._conflicts.load(masks[k])))

    def _in_order(self, masks: Sequence[int]) -> Assignment | None:
        """The stations in their old order where that works. A new one goes beside the one it relieves."""

        def usual_place(place: int) -> float:
            if place < len(self._homes):
                return place
            return next(old for old, home in enumerate(self._homes) if home & masks[place]) - 0.5

        places = sorted((place for place, mask in enumerate(masks) if mask), key=usual_place)
        order = self._conflicts.nesting.order([masks[place] for place in places])
        return [(places[rank], masks[places[rank]]) for rank in order] if order else None
